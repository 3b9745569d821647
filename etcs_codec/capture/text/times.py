"""Time stamps, as logs and spreadsheets write them."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from datetime import time as time_of_day

from etcs_codec.capture.options import DATE_ORDERS
from etcs_codec.capture.record import TimeOfDay
from etcs_codec.capture.textfile import UnreadableError
from etcs_codec.errors import EtcsError
from etcs_codec.text import listed, shown

LOOK_AHEAD = 10_000_000  # characters searched for a date that tells day from month

Time = datetime | timedelta

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_ZONES = {"Z": 0, "UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "CET": 1, "MEZ": 1}
_ZONES |= {"CEST": 2, "MESZ": 2, "EET": 2, "EEST": 3, "BST": 1, "MSK": 3}
_HALF = r"[AaPp]\.?[Mm]\b\.?"
_MONTH = f"(?i:{'|'.join(_MONTHS)})[A-Za-z]{{0,6}}+"
_HAN = "(?:[年月日]|\ufffd{1,2})"  # also as read without their code page
_UNORDERED = r"\d\d?(?P<mark>[./-])\d\d?(?P=mark)\d\d(?:\d\d)?"
_PACKED_DAY = r"(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])"
_PACKED_CLOCK = r"(?:[01]\d|2[0-3])[0-5]\d[0-5]\d"
# The look-arounds keep a stamp from being found within hex such as 18:02:40:00 or 18-02-40-00.
_DATE = rf"""(?P<date>
    \d{{4}}[./-]\d\d?[./-]\d\d? | {_UNORDERED} | (?:19|20)\d{{6}}(?=T\d)
    | {_PACKED_DAY}(?=[\ _,;-]\d\d?:\d\d|[\ _,;-]?{_PACKED_CLOCK}(?:\d{{3}})?\b)
    | \d{{4}}{_HAN}\d\d?{_HAN}\d\d?{_HAN}
    | \d\d?\.?[ /-]{_MONTH}\.?[ /-]\d\d(?:\d\d)?
    | {_MONTH}\.?\ \ ?\d\d?(?:,?\ \d{{4}}|(?=\ [\d:.]{{8,18}}\ (?P<year>20\d\d)\b))
)(?![./-][0-9A-Fa-f]{{2}}(?!:|\d{{4}}\b))"""
_CLOCK = rf"""(?:
    (?P<hour>\d\d?):(?P<minute>\d\d)(?(date)|(?=:))
    (?::(?P<second>\d\d)(?:(?:\.|,(?!\d+,\w\w,)|:(?=\d{{3}}\b))(?P<fraction>\d{{1,9}}))?)?
    | (?(date)|(?!))(?P<compact>(?<=\dT)\d{{6}}|{_PACKED_CLOCK})
      (?:(?:\.|,(?=\d{{1,9}}\b)|(?=\d{{3}}\b))(?P<compact_fraction>\d{{1,9}}))?
)(?:\ ?(?P<half>{_HALF}))?
(?:\ ?(?P<zone>{"|".join(_ZONES)}))?
(?:(?P<offset>\ ?[+-](?:[01]\d:?[0-5]\d)|[+-][01]?\d))?(?!:[0-9A-Fa-f]{{2}}(?:[:\s]|$))"""
STAMP = re.compile(
    rf"""(?=[\dADFJMNOS])(?<![0-9A-Za-z])(?<![0-9A-Fa-f][:./-])
    (?:{_DATE}(?:(?:[T_:-]|[\s,;"|]{{0,4}})(?=\d\d?:|(?<=T)\d|\d{{6}}(?:\d{{3}})?\b))?)?
    (?P<clock>{_CLOCK})?(?(year)\ \d{{4}})(?(date)|(?(clock)|(?!)))(?![0-9A-Za-z])""",
    re.VERBOSE | re.ASCII,
)
ISO = re.compile(
    r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.\d{1,9}|,\d{3})?(?:Z|[+-]\d\d:?\d\d)?", re.ASCII
)
_USUAL_CLOCK = r"(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{1,9})?"
USUAL_STAMP = rf"{ISO.pattern}|{_USUAL_CLOCK}"
ZONE_OR_HALF = rf"[+-]\d|(?:{'|'.join(_ZONES)})\b|{_HALF}"
"""What may belong to such a stamp, after a space."""
_ANY_UNORDERED = re.compile(rf"(?<![\w./-]){_UNORDERED}(?![\d./-])", re.ASCII)
_NUMBER = re.compile(r"([+-]?\d{1,19}(?:[.,]\d{1,20})?(?:[Ee][+-]?\d\d?)?) ?(m?s)?", re.ASCII)
_GROUPED = re.compile(  # one mark between the thousands, and another before the fraction
    r"[+-]?[1-9]\d{0,2}(?P<mark>[,.' ])\d{3}(?P<more>(?:(?P=mark)\d{3}){0,5})"
    r"(?P<fraction>(?!(?P=mark))[.,]\d{1,20})?(?= ?m?s$|$)",
    re.ASCII,
)
_PACKED = re.compile(rf"{_PACKED_DAY}{_PACKED_CLOCK}(?:\d{{3}}|[.,]\d{{1,9}})?", re.ASCII)
_DAYS = re.compile(r"[3-6]\d{4}(?:[.,]\d{1,20})?", re.ASCII)
_DIGIT = re.compile(r"\d")
_FRACTION = re.compile(r"\d++([.,])\d++")
_PLAIN_CLOCK = re.compile(_USUAL_CLOCK, re.ASCII)
_PART_OF_DAY = re.compile(r"0(?:[.,]\d{1,20})?", re.ASCII)
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_EPOCH_SECONDS = (1e9, 4e9)  # 2001 to 2096


class Clock:
    """Reads the stamps of one source. `ahead` gives the text that is yet to be read."""

    def __init__(self, order: str | None, ahead: Callable[[], Iterable[str]]) -> None:
        self._given, self._ahead = order, ahead
        self._orders: tuple[str, ...] = (order,) if order else DATE_ORDERS
        self._last: tuple[str, date] = ("", date.min)
        self._decimal_marks = ".,"

    def read(self, text: str, place: str, per_second: int = 1) -> Time | None:
        """None if `text` is no kind of time stamp, and an error if it is an impossible one."""
        try:
            if ":" in text and ISO.fullmatch(text):
                time = datetime.fromisoformat(text)
                return time if time.tzinfo is UTC or not time.tzinfo else time.astimezone(UTC)
            if ":" in text and _PLAIN_CLOCK.fullmatch(text):
                clock = time_of_day.fromisoformat(text)
                seconds = clock.hour * 3600 + clock.minute * 60 + clock.second
                return TimeOfDay(0, seconds, clock.microsecond)
            is_stamp = ":" in text or (len(text) > 13 and _PACKED.fullmatch(text))
            if not is_stamp and (number := _NUMBER.fullmatch(self._ungrouped(text))):
                unit = {"s": 1, "ms": 1000}.get(number[2], per_second)
                return _from_number(float(number[1].replace(",", ".")), unit)
            stamp = STAMP.search(text)
            if stamp is None or _DIGIT.search(text, stamp.end()):
                return None
            return self._from_stamp(stamp, place)
        except EtcsError:
            raise
        except (ValueError, OverflowError):
            raise EtcsError(f"expected a time, found {shown(text)}") from None

    def _ungrouped(self, text: str) -> str:
        """1,234 has a fraction, unless another number of the source has shown its decimal mark."""
        grouped = _GROUPED.match(text)
        if grouped and (
            grouped["fraction"] or grouped["more"] or grouped["mark"] not in self._decimal_marks
        ):
            text = text.replace(grouped["mark"], "")
            grouped = None
        if not grouped and (fraction := _FRACTION.fullmatch(text)):
            self._decimal_marks = fraction[1]
        return text

    def _from_stamp(self, stamp: re.Match[str], place: str) -> Time:
        clock = _time_of_day(stamp) if stamp["clock"] else timedelta()
        if not stamp["date"]:
            return clock
        if clock.days:
            raise ValueError
        day = f"{stamp['date']} {stamp['year']}" if stamp["year"] else stamp["date"]
        if day != self._last[0]:
            self._last = day, self._date(day, place)
        time = datetime.fromordinal(self._last[1].toordinal()) + clock
        if not stamp["zone"] and not stamp["offset"]:
            return time
        offset = timedelta(hours=_ZONES.get(stamp["zone"], 0)) + _offset(stamp["offset"] or "+0")
        return (time - offset).replace(tzinfo=UTC)

    def _date(self, text: str, place: str) -> date:
        numbers = re.findall(r"\d+", text)
        if month := re.search(_MONTH, text):
            return _checked(numbers[1], str(_MONTHS.index(month[0][:3].lower()) + 1), numbers[0])
        if len(numbers[0]) > 2:
            return date.fromisoformat(text) if len(numbers) == 1 else _checked(*numbers)
        readings = self._readings(text)
        if not readings:
            order = f" {listed(self._orders)}" if len(self._orders) == 1 else ""
            raise EtcsError(f"expected a date{order}, found {shown(text)}")
        self._orders = tuple(readings)
        if len(set(readings.values())) > 1:
            self._settle(readings, place, text)
        return readings[self._orders[0]]

    def _readings(self, text: str) -> dict[str, date]:
        """What a date means in each order that is still possible."""
        first, second, third = re.split("[./-]", text)
        parts = (third, second, first), (third, first, second), (first, second, third)
        readings = {}
        for order, (year, month, day) in zip(DATE_ORDERS, parts, strict=True):
            if order in self._orders and len(day) <= 2:
                try:
                    readings[order] = _checked(year, month, day)
                except ValueError:
                    continue
        if "." in text and "day-first" in readings:  # wherever dates have points, the day is first
            return {"day-first": readings["day-first"]}
        return readings

    def _settle(self, readings: dict[str, date], place: str, text: str) -> None:
        left, last = LOOK_AHEAD, text
        for piece in self._ahead():
            for other in () if piece.startswith("#") else _ANY_UNORDERED.finditer(piece):
                if other[0] != last and other["mark"] in text:
                    last = other[0]
                    self._orders = tuple(self._readings(last)) or self._orders
            if len({readings[order] for order in self._orders}) == 1:
                return
            if (left := left - len(piece)) < 0:
                break
        meanings = listed(dict.fromkeys(readings[order] for order in self._orders))
        raise UnreadableError(
            f"{place}: the date {shown(text)} may be {meanings}, and no later one tells; "
            f"settle it with --date-order {listed(self._orders)}"
        )


def spreadsheet_day(text: str) -> datetime | None:
    """A date that has lost its format shows as a count of days."""
    return datetime(1899, 12, 30) + _days(text) if _DAYS.fullmatch(text) else None


def compact_day(text: str) -> datetime | None:
    """Such as 20240513."""
    with suppress(ValueError):
        return datetime.fromisoformat(text) if re.fullmatch(_PACKED_DAY, text) else None
    return None


def compact_time(text: str) -> timedelta | None:
    """Such as 080001.25, from which a spreadsheet drops the first zero."""
    whole, _, fraction = text.replace(",", ".").partition(".")
    stamp = whole and STAMP.fullmatch(f"20000101 {whole:0>6}.{fraction or 0}")
    return _time_of_day(stamp) if stamp else None


def spreadsheet_time(text: str) -> timedelta | None:
    """A time of day that has lost its format shows as a part of a day."""
    return _days(text) if _PART_OF_DAY.fullmatch(text) else None


def _days(text: str) -> timedelta:
    return timedelta(milliseconds=round(float(text.replace(",", ".")) * 86_400_000))


def _checked(year: str, month: str, day: str) -> date:
    century = 0 if len(year) == 4 else 2000 if int(year) < 90 else 1900
    return date(century + int(year), int(month), int(day))


def _time_of_day(stamp: re.Match[str]) -> timedelta:
    if compact := stamp["compact"]:
        hour, minute, second = int(compact[:2]), int(compact[2:4]), int(compact[4:])
    else:
        hour, minute, second = int(stamp["hour"]), int(stamp["minute"]), int(stamp["second"] or 0)
    if minute > 59 or second > 60 or (stamp["half"] and hour > 12):
        raise ValueError
    if stamp["half"]:
        hour = hour % 12 + 12 * (stamp["half"][0] in "Pp")
    fraction = stamp["fraction"] or stamp["compact_fraction"] or ""
    return TimeOfDay(0, hour * 3600 + minute * 60 + second, int(fraction[:6].ljust(6, "0")))


def _offset(text: str) -> timedelta:
    digits = text.strip(" +-").replace(":", "")
    offset = timedelta(hours=int(digits[:2]), minutes=int(digits[2:] or 0))
    return -offset if "-" in text else offset


def _from_number(number: float, per_second: int) -> Time | None:
    """Seconds since the start, or Unix time, whose size tells its unit."""
    earliest, latest = _EPOCH_SECONDS
    for unit in (1, 1e3, 1e6, 1e9):
        if earliest <= number / unit < latest and unit >= per_second:
            return _EPOCH + timedelta(seconds=number / unit)
    seconds = number / per_second
    return timedelta(seconds=seconds) if abs(seconds) < earliest else None
