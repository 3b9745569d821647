"""The names that the fuzzer imports from here."""

from etcs_codec.session.radio import compose, engine_name, next_stamp, rbc_name, ticks_after
from etcs_codec.supervision.terms import BOTH, INFINITY, L2, Mode, identity, parts, version_number

__all__ = [
    "BOTH",
    "INFINITY",
    "L2",
    "Mode",
    "compose",
    "engine_name",
    "identity",
    "next_stamp",
    "parts",
    "rbc_name",
    "ticks_after",
    "version_number",
]
