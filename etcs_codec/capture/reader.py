"""`read`: the records of a file."""

import os
from collections.abc import Iterable, Iterator

from etcs_codec.capture.record import Record
from etcs_codec.capture.textfile import text_lines
from etcs_codec.codec.connection import Connection
from etcs_codec.codec.hexadecimal import from_hex
from etcs_codec.codec.kinds import check_kind, check_version
from etcs_codec.errors import EtcsError


def read(
    path: str | os.PathLike[str], kind: str | None = None, version: str | None = None
) -> Iterator[Record]:
    """The records of a file of hex, one a line, as they are read."""
    with open(path, "rb") as stream:
        yield from read_hex(
            text_lines(stream),
            os.fspath(path),
            "line",
            kind and check_kind(kind),
            check_version(version),
        )


def read_hex(
    lines: Iterable[str], source: str, unit: str, kind: str | None, version: str | None
) -> Iterator[Record]:
    connection = Connection(version)
    for number, line in enumerate(lines, 1):
        text = line.partition("#")[0]
        if text and not text.isspace():
            record = Record(source, f"{unit} {number}", b"")
            try:
                record.raw = from_hex(text)
                record.message = connection.decode(record.raw, kind)
            except EtcsError as error:
                record.error = error
            yield record
