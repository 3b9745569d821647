"""Telling a record's issue from its bits.

Each issue's reading collects penalty points for what a recorder would not write. The headers of
3.1.0 and 3.3.0 are laid out alike, so only some records tell those two apart.
"""

from collections.abc import Callable
from functools import cache, lru_cache
from operator import attrgetter
from typing import Any, NamedTuple

from etcs_codec.codec.assumption import compared
from etcs_codec.codec.juridical.embedding import is_message
from etcs_codec.codec.juridical.message import EMBEDDED, UNREAD, JruMessage
from etcs_codec.codec.juridical.reading import CARRIED_KINDS, attempt, stated_length
from etcs_codec.codec.kinds import layout_for
from etcs_codec.codec.message import Assumption
from etcs_codec.language.juridical import JRU, UNKNOWN, record_type
from etcs_codec.language.juridical.issues import SECOND_HAND, SYSTEM_VERSION
from etcs_codec.schema.compile_decoder import decoder
from etcs_codec.schema.field import Field
from etcs_codec.schema.layout import Layout
from etcs_codec.schema.variable import Length, Variable

_ODD_VALUE, _BAD_MESSAGE, _MISFIT, _UNKNOWN_NUMBER = 2, 2, 3, 3
_UNCHECKED = 4  # an old issue's short header and a body of any length: most bytes fit that
_CHANGE = 1  # of issue, within one recording


class Reading(NamedTuple):
    issue: str
    record: JruMessage | None
    """Not unpacked yet; None if the body does not fit."""
    oddities: frozenset[str]
    penalty: int


@cache
def _checked(issue: str) -> list[tuple[str, Callable[[Any], bool]]]:
    """The header's variables that have spare values, each with the test for one."""

    def test(variable: Variable) -> Callable[[Any], bool]:
        return lru_cache(maxsize=256)(lambda it: variable.meaning.is_spare(variable.untyped(it)))

    return [
        (each.name, test(each))
        for each in UNKNOWN[issue].walk(issue)
        if isinstance(each, Variable) and not isinstance(each, Length) and each.meaning.spare()
    ]


@cache
def system_versions(issue: str) -> frozenset[int]:
    """The values of M_VERSION that an on-board of the issue can operate."""
    highest = SYSTEM_VERSION[issue]
    return frozenset(
        raw for raw in range(128) if layout_for(raw) == f"{raw >> 4}.{raw & 15}" <= highest
    )


def oddities(values: dict[str, Any], issue: str) -> frozenset[str]:
    """The names of the header's variables that hold what they should not."""
    odd = {name for name, is_spare in _checked(issue) if name in values and is_spare(values[name])}
    if "M_VERSION" in values and values["M_VERSION"] not in system_versions(issue):
        odd.add("M_VERSION")
    return frozenset(odd)


def is_checked(record: JruMessage) -> bool:
    """Whether a layout bears out the length, as it cannot for free data or a broken message."""
    values = vars(record)
    if EMBEDDED in values:
        value, width = values[EMBEDDED]
        return is_message(value, width, CARRIED_KINDS[record.NID_MESSAGE])
    return not values.keys() & {"DATA", UNREAD}


def _read(data: bytes, issue: str) -> Reading | None:
    """None if not even the header fits."""
    if stated_length(data, issue) != len(data):
        return None
    record = attempt(data, issue)
    try:
        values = vars(record) if record else _header(data, issue)
    except ValueError:
        return None
    odd = oddities(values, issue)
    penalty = _ODD_VALUE * len(odd)
    if record is None:
        penalty += _MISFIT
    elif JRU.get(data[0], issue) is None:
        penalty += _UNKNOWN_NUMBER
    if issue in SECOND_HAND and "DATA" in values:
        penalty += _UNCHECKED
    return Reading(issue, record, odd, penalty)


def _header(data: bytes, issue: str) -> dict[str, Any]:
    return decoder(UNKNOWN[issue], issue)(int.from_bytes(data), 8 * len(data))


def _with_body(reading: Reading, data: bytes) -> Reading:
    """The reading with the penalty for its body, which takes longer to work out."""
    issue, record, odd, penalty = reading
    if record is None or "DATA" in vars(record):
        return reading
    if EMBEDDED not in vars(record):
        spare = sum(field.spare and field.name not in odd for field in _fields(data, issue))
        penalty += min(spare, _MISFIT)
    elif not is_checked(record):
        penalty += _UNCHECKED if issue in SECOND_HAND else _BAD_MESSAGE
    return reading._replace(penalty=penalty)


def _with_bodies(readings: list[Reading], data: bytes) -> list[Reading]:
    """A body only adds points, so one that is behind the leader already needs no closer look."""
    first = min(readings, key=attrgetter("penalty"))
    leader = _with_body(first, data)
    return [
        leader if each is first else _with_body(each, data)
        for each in readings
        if each.penalty <= leader.penalty
    ]


def _fields(data: bytes, issue: str) -> list[Field]:
    return Layout(record_type(data[0], issue), vars(attempt(data, issue)), issue).fields


def best_readings(data: bytes, issues: tuple[str, ...], so_far: tuple[str, ...]) -> list[Reading]:
    """Those with the fewest points, oldest first. `so_far` is what earlier records left open."""
    readings = [
        reading._replace(penalty=reading.penalty + _CHANGE * (issue not in so_far))
        for issue in issues
        if (reading := _read(data, issue)) and (issue in so_far or len(reading.oddities) <= 1)
    ]
    if not readings:
        return []
    # No body adds more than this, so the readings beyond it need no closer look.
    reach = min(reading.penalty for reading in readings) + _UNCHECKED
    readings = [reading for reading in readings if reading.penalty <= reach]
    if len(readings) > 1 and any(len(reading.oddities) <= 1 for reading in readings):
        readings = _with_bodies(readings, data)
    fewest = min(reading.penalty for reading in readings)
    best = [reading for reading in readings if reading.penalty == fewest]
    best = [reading for reading in best if reading.issue in so_far] or best
    return [reading for reading in best if reading.record] or best


@cache
def read_alike(number: int, issues: tuple[str, ...]) -> bool:
    """Whether the issues lay out a message alike, and mean the same by each value."""
    forms = {
        tuple(
            (each.name, id(each.meaning) if isinstance(each, Variable) else None)
            for each in record_type(number, issue).walk(issue)
        )
        for issue in issues
    }
    return len(forms) == 1


def assumption(data: bytes, issues: tuple[str, ...]) -> Assumption:
    """That the last of the issues holds, all of which fit."""
    *others, chosen = issues
    if read_alike(data[0], issues):
        return Assumption(chosen, tuple(others), {})
    return compared(chosen, {issue: _fields(data, issue) for issue in issues})
