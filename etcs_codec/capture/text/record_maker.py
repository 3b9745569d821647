"""From an entry to its records: bytes, then units, then messages."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import starmap

from etcs_codec.capture.decoder import MAX_LINKS, Decoder
from etcs_codec.capture.hdlc_signs import holds_hdlc, is_surely_hdlc
from etcs_codec.capture.options import Options
from etcs_codec.capture.pcap.network import Datagram, endpoints, name_of
from etcs_codec.capture.pcap.payloads import direction_of
from etcs_codec.capture.record import Aside, Record
from etcs_codec.capture.text.entry import Entry, Item, Rows
from etcs_codec.capture.text.frame_lines import bytes_of
from etcs_codec.capture.text.framing import Form, Unit, cutter_for, starts_telegram
from etcs_codec.capture.text.pairs import Half, broken_pair, decode_pair, is_pair
from etcs_codec.capture.text.parties import is_train, parties_of
from etcs_codec.capture.text.recognition import (
    UnreadData,
    filled_telegram,
    is_whole,
    packet_bits,
    starts_like_message,
    to_data,
)
from etcs_codec.capture.text.times import Clock
from etcs_codec.capture.text.timing import Timing
from etcs_codec.capture.text.transport import Transport, link_type
from etcs_codec.capture.textfile import UnreadableError
from etcs_codec.codec.reading import stated_length
from etcs_codec.errors import EtcsError
from etcs_codec.language.telegrams import TELEGRAM_BYTES
from etcs_codec.language.versions import VERSIONS
from etcs_codec.text import counted, shown

_KINDS = {kind: kind for kind in ("radio", "balise", "loop", "handover", "jru")}
_KINDS |= {"rtm": "radio", "btm": "balise", "ltm": "loop", "eurobalise": "balise"}

_Decoding = tuple[Decoder, Record, str | None, Hashable]  # the arguments of `Decoder.decode`


class RecordMaker:
    """Makes the records of one source, in order. `ahead` gives the text yet to be read."""

    def __init__(
        self,
        source: str,
        unit: str,
        options: Options,
        decoder: Decoder,
        ahead: Callable[[], Iterable[str]],
    ) -> None:
        self.unit, self.options = unit, options
        self.cutter = cutter_for(options.kind, options.jru_issue)
        self.found = self.saw_variables = self._has_calls = False
        self._source, self._decoder = source, decoder
        self._timing = Timing(Clock(options.date_order, ahead))
        self._stated: dict[str, Decoder] = {}  # by version
        self._addressed: set[str] = set()

    @cached_property
    def _transport(self) -> Transport:
        transport = Transport(self._source, self.options)
        if not self.options.kind:  # so that framed and bare messages share their version
            transport.decoder = self._decoder
        return transport

    def records(self, entries: Iterable[Entry]) -> Iterator[Record]:
        """Of entries that are at hand. Plain messages are decoded together, which is faster."""
        waiting: list[_Decoding] = []
        try:
            for entry in entries:
                record, data, fault = self._blank(entry), entry.items[0], None
                try:
                    record.time = self._timing.of(record, entry.fields)
                except UnreadableError:
                    raise
                except EtcsError as error:
                    fault = error
                is_alone = len(entry.items) == 1 and not (fault or entry.tcp or self._has_calls)
                if is_alone and type(data) is bytes and _is_plain(data):
                    self.found, record.raw = True, data
                    kind = self._kind(entry) if "kind" in entry.fields else self.options.kind
                    waiting.append(self._decoding(record, entry, kind))
                    continue
                yield from _all_decoded(waiting)
                for each in self._from_items(record, entry, fault):
                    self.found = self.found or not isinstance(each.error, Aside)
                    yield each
        except (EtcsError, OSError):
            yield from _all_decoded(waiting)
            raise
        yield from _all_decoded(waiting)

    def _kind(self, entry: Entry) -> str | None:
        return self.options.kind or _KINDS.get(entry.fields.get("kind", "").lower())

    def finish(self) -> Iterator[Record]:
        """The records that are still held. A source without any is an error."""
        for record in self._transport.finish():
            self.found = True
            yield record
        if self.found:
            return
        if self.saw_variables:
            raise UnreadableError(
                "this export lists decoded values, without their bits; "
                "export the raw recording, or its messages as hex"
            )
        if self.options.column:
            raise UnreadableError(f"found no data in the column {shown(self.options.column)}")
        if not self._transport.link_events:
            raise UnreadableError("found no message in hex, base64 or bits")
        raise UnreadableError("no messages, only Euroradio set-up and release; see --link-events")

    def _from_items(
        self, record: Record, entry: Entry, fault: EtcsError | None
    ) -> Iterable[Record]:
        found = [self._read(record, each) for each in entry.items]
        if fault:
            return [_failed(record, found, fault)]
        if len(found) == 1:
            return self._from_item(record, found[0], entry)
        if is_pair(found):
            return [decode_pair(record, found, self._decoder_for(record, entry))]
        if fault := broken_pair(found):
            return [_failed(record, found, fault)]
        return (each for item in found for each in self._from_item(replace(record), item, entry))

    def _blank(self, entry: Entry) -> Record:
        fields = entry.fields
        direction, sender, receiver, notes = entry.parties or parties_of(
            fields.get("direction", ""), fields.get("sender", ""), fields.get("receiver", "")
        )
        notes += entry.notes
        if (sender and "\ufffd" in sender) or (receiver and "\ufffd" in receiver):
            notes += ("a name is in another code page; give it with --encoding",)
        place = f"{self.unit} {entry.line}"
        return Record(
            self._source, place, b"", None, None, None, direction, sender, receiver, notes
        )

    def _read(self, record: Record, item: Item) -> Half:
        if not isinstance(item, str):
            return item
        if (self.options.kind or "").endswith("packet") and (data := packet_bits(item)):
            return data
        if (data := bytes_of(item)) and (self._has_calls or is_surely_hdlc(data)):
            return data
        try:
            return to_data(item)
        except EtcsError as error:
            if data := filled_telegram(item):
                remark = "an odd number of digits; one more digit of filler is assumed"
                record.notes, record.warnings = (*record.notes, remark), (remark,)
            return data or error

    def _from_item(self, record: Record, data: Half, entry: Entry) -> Iterable[Record]:
        if isinstance(data, EtcsError):
            record.error = data.with_traceback(None)
            record.warnings += (str(data),) * isinstance(data, UnreadData)
            return [record]
        if entry.tcp:
            return self._transport.segment(record, entry.tcp._replace(data=data))
        kind = self._kind(entry)
        cutter = (
            self.cutter if kind == self.options.kind else cutter_for(kind, self.options.jru_issue)
        )
        if self._transport.is_serial(record, data, entry.fields.get("link"), cutter):
            self._has_calls = True
            return self._transport.serial(record, data, entry.fields.get("link"))
        if link := link_type(data):
            return self._from_frame(record, self._transport.frame(record, data, link), entry)
        if cutter.is_single(data):
            return [self._decoded(record, data, entry, kind)]
        rows = entry.rows or {}
        return self._from_units(
            record, data, _with_surplus(cutter.cut(data, rows), data, rows), entry, kind
        )

    def _from_frame(
        self, blank: Record, found: Iterable[Record | Datagram], entry: Entry
    ) -> Iterator[Record]:
        for each in found:
            if isinstance(each, Record):
                yield each
                continue
            _, ends, data, *_ = each
            if data:
                sender, receiver = map(name_of, endpoints(ends))
                record = replace(blank, sender=sender, receiver=receiver)
                yield from self._from_item(record, data, replace(entry, rows=None))

    def _from_units(
        self, blank: Record, data: bytes, units: list[Unit], entry: Entry, kind: str | None
    ) -> Iterator[Record]:
        starts = iter((entry.rows or {}).items())
        line, row = entry.line, next(starts, None)
        for unit in units:
            while row and row[0] <= unit.start:
                line, row = row[1], next(starts, None)
            record, content = replace(blank, place=f"{self.unit} {line}"), unit.content(data)
            # Both directions belong to one connection.
            link = entry.fields.get("link") or self._link(record)
            if unit.form is Form.ALE:
                yield from self._transport.ale_packet(record, content, link)
            elif unit.form is Form.SAPDU or (
                unit.form is Form.UNKNOWN and not kind and self._transport.is_link_event(content)
            ):
                yield from self._transport.bare_pdu(record, content, link)
            elif unit.form is Form.UNKNOWN and not is_whole(content) and len(units) > 1:
                reason = f"skipped {counted(len(content), 'byte')}: they form no whole message"
                yield _failed(record, [content], EtcsError(reason))
            else:
                if unit.padding:
                    record.notes += (f"followed by {counted(unit.padding, 'byte')} of padding",)
                yield self._decoded(
                    record, content, entry, "jru" if unit.form is Form.JRU else kind
                )

    def _decoded(self, record: Record, data: bytes, entry: Entry, kind: str | None) -> Record:
        record.raw = data
        return Decoder.decode(*self._decoding(record, entry, kind))

    def _decoding(self, record: Record, entry: Entry, kind: str | None) -> _Decoding:
        fields = entry.fields
        decoder = self._decoder_for(record, entry) if "version" in fields else self._decoder
        return decoder, record, kind, fields.get("link") or self._link(record)

    def _decoder_for(self, record: Record, entry: Entry) -> Decoder:
        """A spreadsheet turns 2.0 into 2, and 2.1 into 2,1."""
        text = entry.fields.get("version")
        if not text or self.options.version or text.count(".") == 2:  # the issue of a JRU record
            return self._decoder
        version = text.lstrip("vV").replace(",", ".")
        version += ".0" * (len(version) == 1)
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


def _is_plain(data: bytes) -> bool:
    """The quickest tests, which most data passes: one message, or one telegram and no frame."""
    size = len(data)
    if size > 2 and stated_length(data) == size and direction_of(data):
        return True
    is_telegram = size in TELEGRAM_BYTES and starts_telegram(data)
    return is_telegram and not (link_type(data) or holds_hdlc(data))


def _all_decoded(waiting: list[_Decoding]) -> list[Record]:
    """It leaves none waiting."""
    records = [*starmap(Decoder.decode, waiting)]
    waiting.clear()
    return records


def _failed(record: Record, found: list[Half], error: EtcsError) -> Record:
    record.raw = b"".join(each for each in found if isinstance(each, bytes))
    record.error = error.with_traceback(None)
    return record


def _with_surplus(units: list[Unit], data: bytes, rows: Rows) -> list[Unit]:
    """Bytes that form no message stay with the one before them, as its surplus.

    Over several lines they may be what damage has left of a message, and so stand for themselves.
    """
    joined: list[Unit] = []
    for unit in units:
        rest = unit.content(data)
        if joined and unit.form is Form.UNKNOWN and not is_whole(rest):
            before = joined[-1]
            is_alone = len(units) == 2
            takes_it = before.form in (Form.MESSAGE, Form.JRU) and not before.padding
            takes_it |= before.form is Form.TELEGRAM and is_alone and not rows
            if takes_it and (not rows or (is_alone and not starts_like_message(rest))):
                joined[-1] = before._replace(end=unit.end)
                continue
        joined.append(unit)
    return joined
