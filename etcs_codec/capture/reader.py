"""`read`: the records of any capture."""

from __future__ import annotations

import io
import os
import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

from etcs_codec.capture.containers.folders import files_of
from etcs_codec.capture.containers.limits import MAX_NESTING, Budget
from etcs_codec.capture.containers.streams import BUFFER_BYTES, stream_of
from etcs_codec.capture.options import Options
from etcs_codec.capture.record import Record
from etcs_codec.capture.textfile import UnreadableError, is_text
from etcs_codec.errors import EtcsError
from etcs_codec.stubs import AnyKind, Issue, Version
from etcs_codec.text import printable

if TYPE_CHECKING:
    from etcs_codec.airgap.euroradio import Keys
    from etcs_codec.capture.containers.workbooks import Sheet

__all__ = ["BUFFER_BYTES", "open_file", "parts_of", "read", "read_file", "read_stream"]

Reader = Callable[[io.BufferedReader, str, Options], Iterator[Record]]

_CONTAINERS = {
    "gzip": rb"\x1f\x8b\x08",
    "bzip2": rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)",
    "xz": rb"\xfd7zXZ\x00",
    "zip": rb"PK(?:\x03\x04|\x05\x06\x00\x00)",
    "tar": rb"(?s).{257}ustar(?:\x0000|  \x00)",
}
_LONGEST_NAME = 300  # of a member, as it is shown
_SHARE_OF_FRAMES = 0.05  # of a serial line, however many are damaged and whatever the modem said
_PCAP = (b"\x0a\x0d\x0d\x0a", b"\xa1\xb2\xc3\xd4", b"\xa1\xb2\x3c\x4d")  # or their reverse
_FOREIGN = {
    b"Rar!\x1a\x07": "a RAR archive; unpack it",
    b"\x28\xb5\x2f\xfd": "packed with Zstandard; unpack it",
    b"\xd0\xcf\x11\xe0\xa1\xb1": "an old or encrypted Office file; save it as CSV or xlsx",
    b"\x00\x01\x00\x00Standard ": "an Access database; export a table with hex as CSV",
    b"7z\xbc\xaf\x27\x1c": "a 7z archive; unpack it",
    b"%PDF-": "a PDF document; copy its hex into a text file",
}


class Part(NamedTuple):
    """One file or sheet. Its records must be read before the next part is asked for."""

    source: str
    records: Iterator[Record]


def read(
    path: str | os.PathLike[str],
    kind: AnyKind | None = None,
    version: Version | None = None,
    *,
    input_format: str | None = None,
    jru_issue: Issue | None = None,
    encoding: str | None = None,
    column: str | None = None,
    date_order: str | None = None,
    keys: Keys | None = None,
    link_events: bool = False,
) -> Iterator[Record]:
    """The records of a JRU file, text trace or pcap, as they are read.

    A bad record has an `error`. A file that needs one of the options raises an EtcsError.
    `path` may be a folder, an archive or a workbook. An unreadable file in it gives a bad record.
    """
    options = Options(
        kind, version, input_format, jru_issue, encoding, column, date_order, keys, link_events
    )
    return read_file(path, options)


def read_file(path: str | os.PathLike[str], options: Options) -> Iterator[Record]:
    """Of a file or a folder."""
    stream: Any
    source = os.fspath(path)
    if not os.path.isdir(source):
        with open(source, "rb", BUFFER_BYTES) as stream:
            yield from read_stream(stream, source, options)
        return
    for file in files_of(source):
        yield from _joined(_parts_of_file(file, options), source)


def read_stream(stream: io.BufferedReader, source: str, options: Options) -> Iterator[Record]:
    return _joined(parts_of(stream, source, options), source)


def open_file(path: str) -> io.BufferedReader:
    try:
        if os.path.isdir(path):  # as `files_of` leaves one
            os.listdir(path)
            raise UnreadableError("the folder holds no files")
        return open(path, "rb")
    except OSError as error:
        raise UnreadableError(error.strerror or str(error)) from None


def parts_of(stream: io.BufferedReader, source: str, options: Options) -> Iterator[Part]:
    """The stream itself, or each file and sheet within it. Only a part's records raise errors."""
    return _parts(stream, source, options, Budget(), 0)


def _parts_of_file(path: str, options: Options) -> Iterator[Part]:
    try:
        with open_file(path) as file:
            yield from parts_of(io.BufferedReader(file.raw, BUFFER_BYTES), path, options)
    except UnreadableError as error:
        yield Part(path, _failing(error))


def _joined(parts: Iterator[Part], whole: str) -> Iterator[Record]:
    """An unreadable file within the whole becomes a bad record, so that the next is read."""
    for source, records in parts:
        try:
            yield from records
        except EtcsError as error:
            if source == whole:
                raise
            yield Record(source, "file", b"", error=error)


def _failing(error: EtcsError) -> Iterator[Record]:
    yield from ()
    raise error


def _parts(
    stream: io.BufferedReader, source: str, options: Options, budget: Budget, depth: int
) -> Iterator[Part]:
    try:
        head = stream.peek(BUFFER_BYTES)
        container = next((name for name, sign in _CONTAINERS.items() if re.match(sign, head)), None)
        if container is None:
            yield Part(source, _read_plain(stream, source, options))
        elif depth == MAX_NESTING:
            raise UnreadableError(f"containers may be nested {MAX_NESTING} deep at most")
        elif container in ("zip", "tar"):
            yield from _archive_parts(container, stream, source, options, budget, depth)
        else:
            from etcs_codec.capture.containers.compression import unpacked

            content = unpacked(stream, container, budget, is_input=not depth)
            yield from _parts(content, source, options, budget, depth + 1)
    except EtcsError as error:
        yield Part(source, _failing(error))


def _archive_parts(
    container: str,
    stream: io.BufferedReader,
    source: str,
    options: Options,
    budget: Budget,
    depth: int,
) -> Iterator[Part]:
    from etcs_codec.capture.containers import archives

    with ExitStack() as stack:
        if container == "tar":
            members = archives.tar_members(stream, budget, is_input=not depth)
        else:
            archive, file = stack.enter_context(archives.opened_zip(stream, budget, not depth))
            names = set(archive.namelist())
            if "xl/workbook.xml" in names:
                from etcs_codec.capture.containers.workbooks import sheets

                yield from _sheet_parts(sheets(archive, file, budget), source, options)
                return
            if names & {"[Content_Types].xml", "META-INF/manifest.xml"}:
                raise UnreadableError("this is an office file, but no xlsx; save it as xlsx or CSV")
            members = archives.zip_members(archive)
        name = None
        for name, pieces in members:
            yield from _parts(stream_of(pieces), _within(source, name), options, budget, depth + 1)
            budget.spend()  # a bomb ends the archives around it too
        if name is None:
            raise UnreadableError("the archive holds no files")


def _sheet_parts(sheets: list[Sheet], source: str, options: Options) -> Iterator[Part]:
    """Sheets of mere words are passed over, unless there are no others."""
    from etcs_codec.capture.text import read_lines

    def has_data(sheet: Sheet) -> bool:
        try:
            return sheet.is_like_data()
        except UnreadableError:  # which reading it reports
            return True

    if not sheets:
        raise UnreadableError("the workbook has no sheets")
    for sheet in [*filter(has_data, sheets)] or sheets[:1]:
        name = _within(source, sheet.name)
        yield Part(name, read_lines(sheet.lines(), name, "row", options))


def _within(source: str, name: str) -> str:
    return f"{source}/{printable(name[:_LONGEST_NAME])}"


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
    from etcs_codec.capture.hdlc_signs import holds_hdlc  # its patterns are slow to compile

    if holds_hdlc(head, _SHARE_OF_FRAMES):
        return "serial"
    if is_text(head) or options.encoding:
        from etcs_codec.capture.documents import are_documents

        return "documents" if are_documents(head) else "text"
    from etcs_codec.capture.binary import are_messages

    return "binary" if are_messages(head, source, options) else "jru"
