"""Pins that give a range, as in "40 km/h..80 km/h", "40..80 km/h" or "0..5"."""

import re

from etcs_codec.codec.normalise import raw_value
from etcs_codec.fuzzing.generation.choices import Choices, Point
from etcs_codec.fuzzing.generation.domains import domain
from etcs_codec.schema.errors import EncodeError
from etcs_codec.schema.long_values import Letters
from etcs_codec.schema.meaning import Digits, Quantity
from etcs_codec.schema.variable import Variable
from etcs_codec.text import shown

_NUMBER_AND_UNIT = re.compile(r"([-+]?[0-9.]+) *([^0-9. ].*)")
_NUMBER = re.compile(r"[-+]?[0-9.]+")


def ends_of(pin: object) -> tuple[str, str] | None:
    """None if the pin is a single value."""
    if not isinstance(pin, str) or ".." not in pin:
        return None
    low, _, high = pin.partition("..")
    return low.strip(), high.strip()


def raw_values(variable: Variable, pin: object, scale: int = 1) -> range:
    """Those that a pin stands for: one, or all of a range with both its ends."""
    ends = None if isinstance(variable.meaning, Letters) else ends_of(pin)
    if ends is None:
        raw = raw_value(variable, pin, scale)
        return range(raw, raw + 1)
    if isinstance(variable.meaning, Digits):
        raise EncodeError(f"expected digits, which have no range; found {shown(pin)}")
    low, high = ends
    unit = _NUMBER_AND_UNIT.fullmatch(high) if isinstance(variable.meaning, Quantity) else None
    if unit and _NUMBER.fullmatch(low) and not high.lower().startswith(("0x", "0b")):
        low += f" {unit[2]}"
    values = range(raw_value(variable, low, scale), raw_value(variable, high, scale) + 1)
    if not values:
        raise EncodeError(f"expected the lower end first, found {shown(pin)}")
    return values


def pinned(choices: Choices, point: Point, variable: Variable, pin: object, scale: int = 1) -> int:
    """A single value is taken as given. From a range, none is spare."""
    values, meaning = raw_values(variable, pin, scale), variable.meaning
    if ends_of(pin) is None or isinstance(meaning, Letters):
        return values[0]
    marks = sorted({values[0], values[-1], *domain(meaning).landmarks})
    landmarks = [raw for raw in marks if raw in values and not meaning.is_spare(raw)]
    if not landmarks:
        raise EncodeError(f"all values of {shown(pin)} are spare")
    raw = choices.pick(point, landmarks, values.stop - values.start, values.__getitem__)
    return landmarks[0] if meaning.is_spare(raw) else raw
