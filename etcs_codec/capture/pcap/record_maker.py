"""Making the records of one capture."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from etcs_codec.capture.decoder import Decoder
from etcs_codec.capture.options import Options
from etcs_codec.capture.pcap.files import Stamp
from etcs_codec.capture.pcap.payloads import LEAST_RECORD, direction_of, kind_of, records_in
from etcs_codec.capture.record import Aside, Record
from etcs_codec.codec.partial import UntrustedError
from etcs_codec.errors import EtcsError
from etcs_codec.text import counted

if TYPE_CHECKING:
    from etcs_codec.airgap.euroradio.observer import Observation
    from etcs_codec.airgap.euroradio.redundancy import RedundantLinks

Parties = tuple[str | None, str | None]


class RecordMaker:
    def __init__(self, source: str, options: Options) -> None:
        self.options = options
        self.link_events = 0  # that were not asked for
        self.unread_tls: dict[str, int] = {}  # why connections were not read, and how many
        self.etcs_tls: list[Record] = []  # the first of them on the port of FRMCS
        self._source = source
        # Euroradio holds radio messages, whatever `kind` says of the other traffic.
        self.decoder = Decoder(replace(options, kind=None))

    @cached_property
    def ale_links(self) -> RedundantLinks:
        from etcs_codec.airgap.euroradio.redundancy import RedundantLinks  # slow to import

        return RedundantLinks()

    def record(
        self, stamp: Stamp, parties: Parties, raw: bytes, error: EtcsError | None = None
    ) -> Record:
        number, time = stamp
        sender, receiver = parties
        return Record(
            self._source, f"frame {number}", raw, None, error, time, None, sender, receiver
        )

    def fault(self, stamp: Stamp, parties: Parties, raw: bytes, reason: str) -> Record:
        return self.record(stamp, parties, raw, EtcsError(reason))

    def decoded(self, record: Record, kind: str, link: Hashable) -> Record:
        self.decoder.decode(record, kind, link)
        if record.error and kind in ("radio", "handover"):
            record.direction = direction_of(record.raw)
        return record

    def link_event(
        self, stamp: Stamp, parties: Parties, raw: bytes, text: str, notes: tuple[str, ...] = ()
    ) -> Iterator[Record]:
        if self.options.link_events:
            record = self.record(stamp, parties, raw, Aside(text))
            record.notes += notes
            yield record
        else:
            self.link_events += 1

    def of_safe_frame(
        self, stamp: Stamp, parties: Parties, frame: Observation, link: Hashable
    ) -> Iterator[Record]:
        """A problem gets a record of its own, so that a message which is used still counts."""
        notes = (f"MAC {frame.mac}", *frame.remarks) if frame.mac else frame.remarks
        message = frame.message
        if frame.problem:
            reason = f"Euroradio {frame.kind or 'packet'}: {frame.problem}"
            record = self.fault(stamp, parties, frame.raw, reason)
            record.notes += notes
            if message and not frame.is_used:
                partial = self.decoder.preview(message, kind_of(message), link)
                record.error = UntrustedError(reason, partial)
            yield record
            if not frame.is_used:
                return
        if message:
            record = self.record(stamp, parties, message)
            record.notes += notes
            yield self.decoded(record, kind_of(message), link)
        else:
            why = f": {frame.reason_text}" if frame.reason_text else ""
            text = f"Euroradio {frame.kind}{why}"
            yield from self.link_event(stamp, parties, frame.raw, text, notes)

    def of_jru_frame(
        self, stamp: Stamp, parties: Parties, frame: bytes, link: Hashable
    ) -> Iterator[Record]:
        """A trailer that is too short to be a record, such as a checksum, is no fault."""
        records, rest = records_in(frame)
        for each in records:
            yield self.decoded(self.record(stamp, parties, each), "jru", link)
        if rest:
            reason = f"skipped {counted(len(rest), 'byte')} behind the JRU record in its frame"
            error = Aside if len(rest) < LEAST_RECORD else EtcsError
            yield self.record(stamp, parties, rest, error(reason))
