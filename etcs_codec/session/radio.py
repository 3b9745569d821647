"""What both ends of a session use: the names of parties, waiting times and time stamps."""

from functools import lru_cache
from typing import Any

from etcs_codec.codec.message import Draft, encode
from etcs_codec.schema.node import Packet
from etcs_codec.supervision.terms import label

# SUBSET-026 A.3.1
REPETITION_WAIT = 15.0
REPETITIONS = 3
SESSION_HOLD = 300.0

_STAMPS = 1 << 32
_EARLIEST, _LATEST = -_STAMPS // 2, _STAMPS // 2 - 1  # against another stamp


@lru_cache(maxsize=256)  # an on-board asks for it with every message
def rbc_name(identity: int) -> str:
    return f"rbc {label(identity)}"


def engine_name(engine: int) -> str:
    return f"engine {engine}"


def ticks_after(stamp: int, earlier: int) -> int:
    """By how many steps of 10 ms `stamp` is later; the clock wraps round (3.16.3.2.3)."""
    ticks = stamp - earlier
    return ticks if _EARLIEST <= ticks <= _LATEST else (ticks - _EARLIEST) % _STAMPS + _EARLIEST


def next_stamp(clock: int, last: int | None) -> int:
    """Later than the last stamp (3.16.3.3.2), and never the value for "unknown"."""
    stamp = (clock if last is None or ticks_after(clock, last) > 0 else last + 1) % _STAMPS
    return stamp if stamp < _STAMPS - 1 else 0


def compose(kind: str, version: str, packets: list[Packet], **values: Any) -> bytes:
    """Encode raw values. Unlike a builder it fills nothing in, and so is as fast as the encoder."""
    message = Draft()
    message.__dict__ = values | {"packets": packets}
    message.kind, message.version, message.surplus, message.assumed = kind, version, b"", None
    return encode(message)
