"""Messages as bare bytes: one telegram, as in a `.tlg` file, or messages back to back."""

import io
import re
from collections.abc import Iterator

from etcs_codec.capture.decoder import Decoder
from etcs_codec.capture.options import Options
from etcs_codec.capture.record import Record
from etcs_codec.codec.kinds import KINDS, Numbered
from etcs_codec.codec.normalise import MAX_BYTES
from etcs_codec.codec.reading import stated_length
from etcs_codec.errors import EtcsError

_HEADER_BYTES = 3
_TLG = re.compile(r"\.tlg(?:\.gz|\.bz2|\.xz)?$", re.IGNORECASE)
_SAMPLE = 4  # messages that must decode for a file to be taken as a row of them


def are_messages(head: bytes, source: str, options: Options) -> bool:
    if _TLG.search(source) or options.kind:
        return options.kind != "jru"
    if options.jru_issue:
        return False
    sample = zip(
        range(_SAMPLE), read(io.BufferedReader(io.BytesIO(head)), "", options), strict=False
    )
    return all(record.message and not record.message.surplus for _, record in sample)


def read(stream: io.BufferedReader, source: str, options: Options) -> Iterator[Record]:
    decoder, start = Decoder(options), 0

    def record_of(data: bytes) -> Record:
        span = range(start, start + len(data))
        return Record(source, f"bytes {start}-{span[-1]}", data, span=span)

    head = stream.peek(MAX_BYTES + 1)
    if 0 < len(head) <= MAX_BYTES and not isinstance(KINDS.get(options.kind or ""), Numbered):
        whole = Decoder(options).decode(record_of(head))
        is_telegram = options.kind or _TLG.search(source)
        if is_telegram or (whole.message and whole.message.kind in ("balise", "loop")):
            yield whole
            start = len(stream.read(len(head)))
    while data := stream.read(_HEADER_BYTES):
        length = stated_length(data)
        if length < _HEADER_BYTES or options.kind in ("balise", "loop"):
            break
        data += stream.read(length - _HEADER_BYTES)
        yield decoder.decode(record_of(data))
        start += len(data)
    while data := data + stream.read(1 << 16):
        record = record_of(data)
        record.error = EtcsError("skipped: no L_MESSAGE tells where the next message starts")
        yield record
        start, data = start + len(data), b""
