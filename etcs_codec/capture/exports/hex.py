"""Records as a text trace: `[time] [sender -> receiver] HEX` on each line."""

from datetime import datetime, timedelta

from etcs_codec.capture.record import Aside, Record
from etcs_codec.text import printable


def render(record: Record) -> bytes:
    if not record.raw or isinstance(record.error, Aside):
        return b""
    parts = [] if record.time is None else [time_text(record.time)]
    if record.sender or record.receiver:
        parts.append(f"{_party(record.sender)} -> {_party(record.receiver)}")
    mark = "# the next line has an error\n" if record.error else ""
    return (mark + " ".join([*parts, f"{record.raw.hex().upper()}\n"])).encode()


def time_text(time: datetime | timedelta) -> str:
    """ISO 8601, or seconds: to the millisecond, or finer if need be."""
    if isinstance(time, timedelta):
        return f"{time.total_seconds():.6f}".removesuffix("000")
    precision = "microseconds" if time.microsecond % 1000 else "milliseconds"
    return time.isoformat(timespec=precision).replace("+00:00", "Z")


def _party(name: str | None) -> str:
    """A name cannot end the line, start a comment or hold a second arrow."""
    return printable(name).replace("#", "_").replace("->", "_") if name else "?"
