"""`read`: the records of any capture."""

from __future__ import annotations

import io
import os
from collections.abc import Callable, Iterator
from importlib import import_module
from typing import TYPE_CHECKING, Any

from etcs_codec.capture.options import Options
from etcs_codec.capture.record import Record
from etcs_codec.capture.textfile import UnreadableError, is_text

if TYPE_CHECKING:
    from etcs_codec.airgap.euroradio import Keys

BUFFER_BYTES = 1 << 16  # also how far a format's first sign may lie

Reader = Callable[[io.BufferedReader, str, Options], Iterator[Record]]

_GZIP = b"\x1f\x8b\x08"
_PCAP = (b"\x0a\x0d\x0d\x0a", b"\xa1\xb2\xc3\xd4", b"\xa1\xb2\x3c\x4d")  # or their reverse
_FOREIGN = {
    b"PK\x03\x04": "a spreadsheet or a zip archive; save it as CSV, or unpack it",
    b"\xd0\xcf\x11\xe0\xa1\xb1": "a spreadsheet or other Office file; save it as CSV",
    b"\x00\x01\x00\x00Standard ": "an Access database; export a table with hex as CSV",
    b"7z\xbc\xaf\x27\x1c": "a 7z archive; unpack it",
    b"%PDF-": "a PDF document; copy its hex into a text file",
}


def read(
    path: str | os.PathLike[str],
    kind: str | None = None,
    version: str | None = None,
    *,
    input_format: str | None = None,
    jru_issue: str | None = None,
    encoding: str | None = None,
    column: str | None = None,
    date_order: str | None = None,
    keys: Keys | None = None,
    link_events: bool = False,
) -> Iterator[Record]:
    """The records of a JRU file, text trace or pcap, as they are read.

    A bad record has an `error`. A file that needs one of the options raises an EtcsError.
    """
    options = Options(
        kind, version, input_format, jru_issue, encoding, column, date_order, keys, link_events
    )
    return read_file(path, options)


def read_file(path: str | os.PathLike[str], options: Options) -> Iterator[Record]:
    stream: Any
    with open(path, "rb", BUFFER_BYTES) as stream:
        yield from read_stream(stream, os.fspath(path), options)


def read_stream(stream: io.BufferedReader, source: str, options: Options) -> Iterator[Record]:
    if stream.peek(len(_GZIP)).startswith(_GZIP):
        stream = io.BufferedReader(_Unpacked(stream), BUFFER_BYTES)
    return _read_plain(stream, source, options)


class _Unpacked(io.RawIOBase):
    """The content of a gzip stream. What precedes any damage is given before the error."""

    def __init__(self, stream: io.BufferedReader) -> None:
        import gzip

        self._file = gzip.GzipFile(fileobj=stream)
        self._damage: Exception | None = None

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        import gzip
        import zlib

        size = 0
        try:
            while not self._damage and (data := self._file.read1(len(buffer) - size)):
                buffer[size : size + len(data)] = data
                size += len(data)
        except (EOFError, gzip.BadGzipFile, zlib.error) as error:
            self._damage = error
        if self._damage and not size:
            raise UnreadableError(f"the gzip data is damaged: {self._damage}")
        return size


def _read_plain(stream: io.BufferedReader, source: str, options: Options) -> Iterator[Record]:
    """Each format is the `read` of the module of its name, imported only when it is met."""
    name = options.input_format or _format_of(stream.peek(BUFFER_BYTES), source, options)
    reader: Reader = import_module(f"{__package__}.{name}").read
    return reader(stream, source, options)


def _format_of(head: bytes, source: str, options: Options) -> str:
    if head[:4] in _PCAP or head[:4][::-1] in _PCAP:
        return "pcap"
    for sign, what in _FOREIGN.items():
        if head.startswith(sign):
            raise UnreadableError(f"this is {what}")
    if is_text(head) or options.encoding:
        from etcs_codec.capture.documents import are_documents

        return "documents" if are_documents(head) else "text"
    from etcs_codec.capture.binary import are_messages

    return "binary" if are_messages(head, source, options) else "jru"
