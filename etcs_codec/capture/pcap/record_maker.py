"""Making the records of one capture."""

from collections.abc import Hashable, Iterator
from dataclasses import replace

from etcs_codec.capture.decoder import Decoder
from etcs_codec.capture.options import Options
from etcs_codec.capture.pcap.files import Stamp
from etcs_codec.capture.pcap.payloads import LEAST_RECORD, direction_of, records_in
from etcs_codec.capture.record import Aside, Record
from etcs_codec.errors import EtcsError
from etcs_codec.text import counted

Parties = tuple[str | None, str | None]


class RecordMaker:
    def __init__(self, source: str, options: Options) -> None:
        self.options = options
        self.link_events = 0  # that were not asked for
        self._source = source
        # Euroradio holds radio messages, whatever `kind` says of the other traffic.
        self.decoder = Decoder(replace(options, kind=None))

    def record(
        self, stamp: Stamp, parties: Parties, raw: bytes, error: EtcsError | None = None
    ) -> Record:
        record = Record(self._source, f"frame {stamp.number}", raw, None, error, stamp.time)
        record.sender, record.receiver = parties
        return record

    def fault(self, stamp: Stamp, parties: Parties, raw: bytes, reason: str) -> Record:
        return self.record(stamp, parties, raw, EtcsError(reason))

    def decoded(self, record: Record, kind: str, link: Hashable) -> Record:
        self.decoder.decode(record, kind, link)
        if record.error and kind in ("radio", "handover"):
            record.direction = direction_of(record.raw)
        return record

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
