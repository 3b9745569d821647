"""Records out, in the formats that other tools read.

A format works in two steps. `render` makes a piece of each record, and may run in another process.
`write` joins the pieces, which may have been sorted in between.
"""

import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from importlib import import_module
from typing import IO, Any, NamedTuple

from etcs_codec.capture.atomic import refuse_overwrite, whole_file
from etcs_codec.capture.places import located
from etcs_codec.capture.record import Record
from etcs_codec.errors import EtcsError
from etcs_codec.text import listed, shown

FORMATS = ("jsonl", "csv", "parquet", "hex", "pcap", "jru", "hdlc")
TABLES = ("csv", "parquet")
BINARY = ("parquet", "pcap", "jru")


class Format(NamedTuple):
    """`write` gives the number of records that the format could not hold."""

    render: Callable[[Record], Any]
    write: Callable[[Iterable[Any], IO[bytes]], int]


def save(
    records: Iterable[Record],
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    per_field: bool = False,
) -> int:
    """Write a file, whole or not at all, and give the number of records that it could not hold.

    `format` is jsonl, csv, parquet, hex, pcap, jru or hdlc; by default, the extension of `path`.
    `per_field` makes a table with a row for each field, not for each record.
    """
    form = format or extension(path)
    render, write = load(form, per_field)
    records = located(records) if form in TABLES else records
    with whole_file(path) as stream:
        return write(map(render, _not_read_from(path, records)), stream)


def extension(path: str | os.PathLike[str]) -> str:
    suffix = os.path.splitext(path)[1][1:].lower()
    return {"ndjson": "jsonl", "yml": "yaml"}.get(suffix, suffix)


def load(name: str, per_field: bool = False, to_file: bool = True) -> Format:
    """Each format is the module of its name, imported only when it is asked for."""
    if name not in FORMATS:
        raise EtcsError(f"expected the format {listed(FORMATS)}, found {shown(name)}")
    if per_field and name not in TABLES:
        raise EtcsError(f"a row per field is for the formats {listed(TABLES, 'and')}")
    module = import_module(f"{__name__}.{name}")
    if name in TABLES:
        from etcs_codec.capture.exports.table import FIELD_TABLE, RECORD_TABLE

        table = FIELD_TABLE if per_field else RECORD_TABLE
        return module.format_of(table, to_file)  # type: ignore[no-any-return]
    if name in ("pcap", "hdlc"):
        return Format(_portable, module.write)
    return Format(module.render, concatenate)


def concatenate(pieces: Iterable[bytes], stream: IO[bytes]) -> int:
    """An empty piece stands for a record that is left out."""
    write, left_out = stream.write, 0
    for piece in pieces:
        if not write(piece):
            left_out += 1
    return left_out


def _portable(record: Record) -> Record:
    """The fields of an error may refer to users' schemas, which cannot be pickled."""
    if getattr(record.error, "fields", ()):
        return replace(record, error=EtcsError(str(record.error)))
    return record


def _not_read_from(path: str | os.PathLike[str], records: Iterable[Record]) -> Iterator[Record]:
    source = ""
    for record in records:
        if record.source != source:
            source = record.source
            refuse_overwrite(path, source)
        yield record
