"""From what a trace holds on one message to its record."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import MAXYEAR, UTC, datetime, timedelta

from etcs_codec.capture.decoder import MAX_LINKS, Decoder
from etcs_codec.capture.options import Options
from etcs_codec.capture.record import Record
from etcs_codec.capture.text.names import PER_SECOND
from etcs_codec.capture.text.pairs import Half, decode_pair, is_pair
from etcs_codec.capture.text.parties import NOBODY, Parties, is_train, parties_of
from etcs_codec.capture.text.spotting import to_data
from etcs_codec.capture.text.times import Clock, Time, spreadsheet_day, spreadsheet_time
from etcs_codec.capture.textfile import UnreadableError
from etcs_codec.errors import EtcsError
from etcs_codec.language.versions import VERSIONS
from etcs_codec.text import shown

Fields = Mapping[str, str]
"""Text by its role, as in `names`."""

_KINDS = {kind: kind for kind in ("radio", "balise", "loop", "handover", "jru")}
_KINDS |= {"rtm": "radio", "btm": "balise", "ltm": "loop", "eurobalise": "balise"}


class Recorder:
    """Makes the records of one source, in order."""

    def __init__(
        self,
        source: str,
        unit: str,
        options: Options,
        decoder: Decoder,
        ahead: Callable[[], Iterable[str]],
    ) -> None:
        self.unit, self.options = unit, options
        self.saw_variables = False
        self._source, self._decoder = source, decoder
        self._clock = Clock(options.date_order, ahead)
        self._stated: dict[str, Decoder] = {}  # by version
        self._addressed: set[str] = set()

    def record(
        self,
        number: int,
        items: Sequence[bytes | str | EtcsError],
        fields: Fields,
        parties: Parties | None = None,
        notes: tuple[str, ...] = (),
    ) -> Record:
        """`items` is the message or a pair, as bytes, as text, or as the reason why it is lost."""
        get = fields.get
        if parties is None:
            parties = parties_of(get("direction", ""), get("sender", ""), get("receiver", ""))
        record = Record(self._source, f"{self.unit} {number}", b"")
        record.direction, record.sender, record.receiver, record.notes = parties
        record.notes += notes
        if "\ufffd" in (parties.sender or "") or "\ufffd" in (parties.receiver or ""):
            record.notes += ("a name is in another code page; give it with --encoding",)
        try:
            try:
                pair = _fill(record, items)
            finally:
                record.time = self._time(record, fields)
        except UnreadableError:
            raise
        except EtcsError as error:
            record.error = error.with_traceback(None)
            return record
        decoder = self._decoder_for(record, fields["version"]) if get("version") else self._decoder
        if pair:
            return decode_pair(record, pair, decoder)
        kind = _KINDS.get(get("kind", "").lower())
        return decoder.decode(record, kind, get("link") or self._link(record))

    def failure(self, number: int, error: EtcsError) -> Record:
        return self.record(number, [error], {}, NOBODY)

    def nothing_found(self) -> UnreadableError:
        if self.saw_variables:
            return UnreadableError(
                "this export lists decoded values, without their bits; "
                "export the raw recording, or its messages as hex"
            )
        if self.options.column:
            return UnreadableError(f"found no data in the column {shown(self.options.column)}")
        return UnreadableError("found no message in hex, base64 or bits")

    def _time(self, record: Record, fields: Fields) -> Time | None:
        time, of_day = None, fields.get("time") or fields.get("utc")
        if of_day:
            time = self._stamp(record, of_day)
        elif unit := next(filter(fields.get, PER_SECOND), None):
            time = self._stamp(record, fields[unit], PER_SECOND[unit])
        if fields.get("date") and not isinstance(time, datetime):
            time = self._dated(record, fields["date"], time, of_day or "")
        if "utc" in fields and isinstance(time, datetime) and not time.tzinfo:
            return time.replace(tzinfo=UTC)
        return time

    def _dated(self, record: Record, text: str, time: timedelta | None, of_day: str) -> Time | None:
        """Joins a column of dates with the time column, whose text is `of_day`."""
        counted_day = spreadsheet_day(text)
        day = counted_day or self._stamp(record, text)
        if not isinstance(day, datetime):
            record.notes += (f"the date {shown(text)} is not understood",) * (day is not None)
            return time
        part_of_day = spreadsheet_time(of_day) if counted_day else None
        clock = time if ":" in of_day else part_of_day
        if clock is not None and day.year < MAXYEAR:
            return datetime.combine(day, datetime.min.time(), day.tzinfo) + clock
        if time is None or day.time() != day.min.time():
            return day
        if of_day:
            record.notes += (f"the time {shown(of_day)} is taken as seconds, without the date",)
        return time

    def _stamp(self, record: Record, text: str, per_second: int = 1) -> Time | None:
        time = self._clock.read(text, record.place, per_second)
        if time is None:
            record.notes += (f"the time {shown(text)} is not understood",)
        return time

    def _decoder_for(self, record: Record, text: str) -> Decoder:
        """A spreadsheet turns 2.0 into 2, and 2.1 into 2,1."""
        version = text.lstrip("vV").replace(",", ".")
        version += ".0" * (len(version) == 1)
        if self.options.version or text.count(".") == 2:  # the issue of a JRU record
            return self._decoder
        if version not in VERSIONS:
            record.notes += (f"{shown(text)} is no system version",)
            return self._decoder
        if version not in self._stated:
            self._stated[version] = Decoder(replace(self.options, version=version))
        return self._stated[version]

    def _link(self, record: Record) -> Hashable:
        """The train, if the trace also says which messages go to it; else the two addresses."""
        sender, receiver = record.sender, record.receiver
        if receiver and is_train(receiver):
            if len(self._addressed) < MAX_LINKS:
                self._addressed.add(receiver)
            return receiver
        if sender and is_train(sender):
            return sender if sender in self._addressed else None
        return frozenset((sender, receiver)) if sender and receiver else None


def _fill(record: Record, items: Sequence[bytes | str | EtcsError]) -> list[Half] | None:
    """Sets the raw bytes, or gives the halves of a pair."""
    if len(items) == 1 and isinstance(items[0], bytes):
        record.raw = items[0]
        return None
    found = [_read(item) for item in items]
    if is_pair(found):
        return found
    for item in found:
        if isinstance(item, EtcsError):
            raise item
        record.raw += item
    if len(found) > 1:
        sizes = " and ".join(str(len(each)) for each in found[:4] if isinstance(each, bytes))
        raise EtcsError(f"expected one message or a user;shaped pair, found {sizes} bytes")
    return None


def _read(item: bytes | str | EtcsError) -> Half:
    try:
        return to_data(item) if isinstance(item, str) else item
    except EtcsError as error:
        return error
