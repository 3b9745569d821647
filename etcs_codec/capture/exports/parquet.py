"""Tables as Parquet, written a row group at a time."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from types import GenericAlias
from typing import IO, Any

from etcs_codec.capture.exports import Format
from etcs_codec.capture.exports.table import Row, Table
from etcs_codec.errors import EtcsError

_BATCH_ROWS = 2048  # held as Python objects
_GROUP_BYTES = 32 << 20  # held by Arrow


def format_of(table: Table, to_file: bool) -> Format:
    if find_spec("pyarrow") is None:
        raise EtcsError("Parquet needs pyarrow: pip install pyarrow, or use csv")
    return Format(table.rows, partial(_write, table))


def arrow_table(table: Table, pieces: Iterable[list[Row]]) -> Any:
    if find_spec("pyarrow") is None:
        raise EtcsError("a table needs pyarrow: pip install pyarrow")
    schema = _schema(table)
    return _arrow().Table.from_batches(_arrow_batches(schema, pieces), schema)


def _arrow() -> Any:
    return import_module("pyarrow")


def _schema(table: Table) -> Any:
    pa = _arrow()
    types: dict[object, Any] = {
        datetime: pa.timestamp("us"),  # without a zone, since not every source names one
        float: pa.float64(),
        int: pa.int64(),
        bool: pa.bool_(),
        str: pa.string(),
    }
    types |= {GenericAlias(list, kind): pa.list_(its) for kind, its in types.items()}
    return pa.schema({name: types[kind] for name, kind in table.columns.items()})


def _arrow_batches(schema: Any, pieces: Iterable[list[Row]]) -> Iterator[Any]:
    for rows in _batches(pieces):
        yield _arrow().record_batch(list(zip(*rows, strict=True)), schema=schema)


def _write(table: Table, pieces: Iterable[list[Row]], stream: IO[bytes]) -> int:
    pa, schema = _arrow(), _schema(table)
    with import_module("pyarrow.parquet").ParquetWriter(
        stream, schema, compression="zstd"
    ) as writer:
        group, size = [], 0
        for batch in _arrow_batches(schema, pieces):
            group.append(batch)
            size += group[-1].nbytes
            if size >= _GROUP_BYTES:
                writer.write_table(pa.Table.from_batches(group))
                group, size = [], 0
        if group:
            writer.write_table(pa.Table.from_batches(group))
    return 0


def _batches(pieces: Iterable[list[Row]]) -> Iterator[list[Row]]:
    rows: list[Row] = []
    for piece in pieces:
        rows += piece
        if len(rows) >= _BATCH_ROWS:
            yield rows
            rows = []
    if rows:
        yield rows
