"""The time of a record, from the fields that an entry has for it."""

import re
from collections.abc import Mapping
from datetime import MAXYEAR, UTC, datetime, timedelta

from etcs_codec.capture.record import Record, TimeOfDay
from etcs_codec.capture.text.names import PER_SECOND
from etcs_codec.capture.text.times import (
    Clock,
    Time,
    compact_day,
    compact_time,
    spreadsheet_day,
    spreadsheet_time,
)
from etcs_codec.text import shown

_DAY, _HALF_DAY, _HOUR = timedelta(days=1), timedelta(hours=12), timedelta(hours=1)
# HHMMSS, or as many seconds. Two zeros at the start are padding.
_SIX_DIGITS = re.compile(r"(?:0[1-9]|1\d|2[0-3])[0-5]\d[0-5]\d(?:[.,]\d{1,9})?", re.ASCII)


class Timing:
    """Follows the times of one source."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._last = timedelta()  # time of day, counted from the first midnight
        self._unknown: dict[str, str] = {}  # the first that was not understood
        self._may_be_compact = True  # until a first time has shown that it is not
        self._is_compact = False

    def of(self, record: Record, fields: Mapping[str, str]) -> Time | None:
        time, of_day = None, fields.get("time") or fields.get("utc")
        if of_day and self._may_be_compact and "date" not in fields:
            time = self._compact(record, of_day)
        elif of_day:
            time = self._stamp(record, of_day)
        elif unit := next(filter(fields.get, PER_SECOND), None):
            time = self._stamp(record, fields[unit], PER_SECOND[unit])
        if fields.get("date") and not isinstance(time, datetime):
            time = self._dated(record, fields["date"], time, of_day or "")
        if isinstance(time, TimeOfDay):
            return self._on_its_day(record, time)
        if "utc" in fields and isinstance(time, datetime) and not time.tzinfo:
            return time.replace(tzinfo=UTC)
        return time

    def _compact(self, record: Record, text: str) -> Time | None:
        """The first time of a source settles what six digits without a date mean."""
        if not self._is_compact:
            is_ambiguous = bool(_SIX_DIGITS.fullmatch(text))
            self._may_be_compact = self._is_compact = is_ambiguous and text[0] == "0"
            if is_ambiguous:
                taken = "HHMMSS, not seconds" if self._is_compact else "seconds, not HHMMSS"
                record.warnings += (f"times such as {shown(text)} are taken as {taken}",)
        if not (self._is_compact and text[:6].isdecimal()):
            return self._stamp(record, text)
        if (time := compact_time(text)) is None:
            self._doubt(record, "time", text)
        return time

    def _on_its_day(self, record: Record, clock: timedelta) -> timedelta:
        """A clock that goes back by more than half a day has passed midnight."""
        if clock.days:
            return timedelta() + clock
        time = clock + timedelta(self._last.days)
        if self._last - time > _HALF_DAY:
            time += _DAY
            record.notes += ("the time of day is taken to have passed midnight",)
        elif time.days and time - self._last > _DAY - _HOUR:  # a late line of the day before
            return _of_day(time - _DAY)
        self._last = time
        return _of_day(time)

    def _dated(self, record: Record, text: str, time: timedelta | None, of_day: str) -> Time | None:
        """Joins a column of dates with the time column, whose text is `of_day`."""
        counted_day, packed_day = spreadsheet_day(text), compact_day(text)
        day = counted_day or packed_day or self._stamp(record, text)
        if not isinstance(day, datetime):
            if day is not None:
                self._doubt(record, "date", text)
            return time
        clock = time if ":" in of_day else None
        if clock is None and (counted_day or packed_day):
            clock = spreadsheet_time(of_day) if counted_day else compact_time(of_day)
        if clock is not None and day.year < MAXYEAR:
            return datetime.combine(day, datetime.min.time(), day.tzinfo) + clock
        if time is None or day.time() != day.min.time():
            return day
        if of_day:
            record.notes += (f"the time {shown(of_day)} is taken as seconds, without the date",)
            record.warnings += ("the time is taken as seconds, without the date",)
        return time

    def _stamp(self, record: Record, text: str, per_second: int = 1) -> Time | None:
        time = self._clock.read(text, record.place, per_second)
        if time is None:
            self._doubt(record, "time", text)
        return time

    def _doubt(self, record: Record, what: str, text: str) -> None:
        """The warning stays the same, so that its repeats can be counted."""
        record.notes += (f"the {what} {shown(text)} is not understood",)
        first = self._unknown.setdefault(what, shown(text))
        record.warnings += (f"the {what} is not understood; the first of these was {first}",)


def _of_day(time: timedelta) -> timedelta:
    return TimeOfDay(time.days, time.seconds, time.microseconds) if time.days else time
