"""Identities, levels and quantities as users write them."""

import re
from collections.abc import Mapping

from etcs_codec.errors import EtcsError
from etcs_codec.supervision.terms import L0, L1, L2, L3, NTC, Level, identity
from etcs_codec.text import listed, shown

_IDENTITY = re.compile(r"(?:rbc |balise )?([0-9]{1,4}) ?/ ?([0-9]{1,5})")
_LEVEL = re.compile(r"(?:level |l)?(?:([0-3])|ntc ?([0-9]{1,3}))")
_QUANTITY = re.compile(r"([+-]?[0-9]{1,12}(?:\.[0-9]{1,12})?) ?(.*)")

METRES = {"m": 1, "km": 1000}
SECONDS = {"s": 1, "ms": 0.001, "min": 60, "h": 3600}
KM_PER_HOUR = {"km/h": 1}
ACCELERATION = {"m/s2": 1, "m/s²": 1}
PER_MILLE = {"‰": 1, "permille": 1}
SHARE = {"%": 0.01}


def parse_identity(text: object) -> int:
    """Of a balise group or an RBC."""
    match = isinstance(text, str) and _IDENTITY.fullmatch(text.strip().lower())
    if not match or int(match[1]) > 1023 or int(match[2]) > 16382:
        raise EtcsError(f"expected an identity from 0/0 to 1023/16382, found {shown(text)}")
    return identity(int(match[1]), int(match[2]))


def parse_level(text: object) -> Level:
    match = isinstance(text, str) and _LEVEL.fullmatch(text.strip().lower())
    if not match or int(match[2] or 0) > 255:
        raise EtcsError(
            f"expected the level 0, 1, 2, 3, or NTC with its number; found {shown(text)}"
        )
    return Level(NTC, int(match[2])) if match[2] else Level((L0, L1, L2, L3)[int(match[1])])


def parse_quantity(text: object, units: Mapping[str, float]) -> float:
    """In the first of `units`, one of which must be given."""
    match = isinstance(text, str) and _QUANTITY.fullmatch(text.strip())
    if not match or match[2] not in units:
        raise EtcsError(f"expected a number with the unit {listed(units)}, found {shown(text)}")
    return round(float(match[1]) * units[match[2]], 9)
