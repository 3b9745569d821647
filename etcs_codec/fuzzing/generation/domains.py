"""The values of a variable that have a meaning."""

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

from etcs_codec.language import variables as v
from etcs_codec.language.versions import SYSTEM_VERSIONS
from etcs_codec.schema.meaning import Digits, Flags, Number

ISSUED = tuple(map(v.M_VERSION.meaning.parse, SYSTEM_VERSIONS))


class Domain(NamedTuple):
    """`landmarks` are the boundary and the named values; `nth` counts through `size` others."""

    landmarks: tuple[int, ...]
    size: int = 0
    nth: Callable[[int], int] = int


@cache
def domain(meaning: Number) -> Domain:
    if meaning is v.M_VERSION.meaning:
        return Domain(ISSUED)
    size = meaning.maximum + 1
    marks = {0, max(meaning.maximum, 0), *meaning.names}
    nth: Callable[[int], int] = int
    if isinstance(meaning, Digits):
        size, nth = 10**meaning.count, partial(_digits, meaning)
        marks = {0, nth(0), nth(size - 1), *meaning.names}
    elif isinstance(meaning, Flags):
        marks |= {*meaning.flags, sum(meaning.flags)}
    elif meaning.signed:
        size, nth = 2 * size - 1, _alternating
        marks |= {-1, meaning.raw_range.start}
    valid = (raw for raw in marks if not meaning.is_spare(raw))
    return Domain(tuple(sorted(valid, key=lambda raw: (abs(raw), raw))), size, nth)


def spare_value(meaning: Number) -> int | None:
    """The lowest spare value, or for digits one that is not decimal."""
    if isinstance(meaning, Digits):
        return int("A".ljust(meaning.count, "F"), 16)
    near = {*range(256), meaning.maximum + 1, *(raw + 1 for raw in meaning.names)}
    spare = (raw for raw in near if raw in meaning.raw_range and meaning.is_spare(raw))
    return min(spare, default=None)


def _digits(meaning: Digits, number: int) -> int:
    return int(str(number).ljust(meaning.count, "F"), 16)


def _alternating(index: int) -> int:
    """0, 1, -1, 2, -2 and so on."""
    return (index + 1) // 2 if index % 2 else -(index // 2)
