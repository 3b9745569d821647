"""The bytes of a serial line to a GSM-R modem: of one direction, or of both frame by frame."""

import io
import re
from collections.abc import Iterator

from etcs_codec.capture.options import Options
from etcs_codec.capture.pcap.channel import Channel
from etcs_codec.capture.pcap.files import Stamp
from etcs_codec.capture.pcap.record_maker import Parties, RecordMaker
from etcs_codec.capture.record import Record
from etcs_codec.capture.textfile import UnreadableError
from etcs_codec.errors import EtcsError

_READ = 1 << 16
_UP_TO_A_FLAG = re.compile(rb"\x7e*+[^\x7e]*+\x7e?")


class _Maker(RecordMaker):
    """The number of a stamp holds the offset and the size of its bytes."""

    def record(
        self, stamp: Stamp, parties: Parties, raw: bytes, error: EtcsError | None = None
    ) -> Record:
        record = super().record(stamp, parties, raw, error)
        start, size = divmod(stamp[0], _READ + 1)
        record.place = f"bytes {start}-{start + size - 1}"
        return record


def read(stream: io.BufferedReader, source: str, options: Options) -> Iterator[Record]:
    maker, found = _Maker(source, options), False
    for record in _records(stream, Channel(maker)):
        found = True
        yield record
    if not found:
        hint = "; --link-events shows the rest" * bool(maker.link_events)
        raise UnreadableError(f"found no HDLC frame with data{hint}")


def _records(stream: io.BufferedReader, channel: Channel) -> Iterator[Record]:
    start = 0
    while data := stream.read1(_READ):
        for piece in filter(None, _UP_TO_A_FLAG.findall(data)):
            yield from channel.feed(None, piece, (start * (_READ + 1) + len(piece), None))
            start += len(piece)
    yield from channel.finish()
