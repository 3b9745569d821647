"""Records as a text trace: `[time] [sender -> receiver] HEX` on each line."""

from datetime import UTC, date, datetime, timedelta
from functools import lru_cache

from etcs_codec.capture.record import Aside, Record
from etcs_codec.text import printable

_TWO_DIGITS = [f"{number:02}" for number in range(100)]
_THREE_DIGITS = [first + last for first in "0123456789" for last in _TWO_DIGITS]
_MINUTES = [f":{each}:" for each in _TWO_DIGITS]
_SECONDS = [f"{each}." for each in _TWO_DIGITS]


def render(record: Record) -> bytes:
    if not record.raw or isinstance(record.error, Aside):
        return b""
    parts = [] if record.time is None else [time_text(record.time)]
    if record.sender or record.receiver:
        parts.append(f"{_party(record.sender)} -> {_party(record.receiver)}")
    mark = "# the next line has an error\n" if record.error else ""
    return (mark + " ".join([*parts, f"{record.raw.hex().upper()}\n"])).encode()


def time_text(time: datetime | timedelta, in_full: bool = False) -> str:
    """ISO 8601, or seconds: to the millisecond, or finer if need be or `in_full`.

    A date is put together by hand, since `isoformat` takes three times as long.
    """
    if not isinstance(time, datetime):
        return f"{time.total_seconds():.6f}".removesuffix("000")
    micro, zone = time.microsecond, time.tzinfo
    rest = micro % 1000
    return (
        f"{_day(time.toordinal())}{_TWO_DIGITS[time.hour]}{_MINUTES[time.minute]}"
        f"{_SECONDS[time.second]}{_THREE_DIGITS[micro // 1000]}"
        f"{_THREE_DIGITS[rest] if rest or in_full else ''}"
        f"{'Z' if zone is UTC else '' if zone is None else _zone(time)}"
    )


@lru_cache(maxsize=64)
def _day(ordinal: int) -> str:
    return f"{date.fromordinal(ordinal)}T"


def _zone(time: datetime) -> str:
    offset = time.isoformat("T", "hours")[len("2024-05-01T08") :]
    return offset.replace("+00:00", "Z")


def _party(name: str | None) -> str:
    """A name cannot end the line, start a comment or hold a second arrow."""
    return printable(name).replace("#", "_").replace("->", "_") if name else "?"
