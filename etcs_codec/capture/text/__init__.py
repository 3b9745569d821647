"""Text traces."""

import io
from collections.abc import Iterable, Iterator

from etcs_codec.capture.decoder import Decoder
from etcs_codec.capture.options import Options
from etcs_codec.capture.record import Record
from etcs_codec.capture.textfile import text_lines
from etcs_codec.codec.hexadecimal import from_hex
from etcs_codec.errors import EtcsError


def read(stream: io.BufferedReader, source: str, options: Options) -> Iterator[Record]:
    return read_lines(text_lines(stream, options.encoding), source, "line", options)


def read_lines(lines: Iterable[str], source: str, unit: str, options: Options) -> Iterator[Record]:
    """`unit` is what a place is counted in: "line" or "argument"."""
    decode = Decoder(options).decode
    for number, line in enumerate(lines, 1):
        text = line.partition("#")[0]
        if text and not text.isspace():
            try:
                raw = from_hex(text)
            except EtcsError as error:
                yield Record(source, f"{unit} {number}", b"", error=error)
            else:
                yield decode(Record(source, f"{unit} {number}", raw))
