"""`table`: records for pandas, Polars and DuckDB. The imports wait, as every run loads this."""

import os
from collections.abc import Iterable, Iterator
from typing import Any

from etcs_codec.capture.places import LOCATORS, located
from etcs_codec.capture.reader import read
from etcs_codec.capture.record import Record
from etcs_codec.errors import EtcsError
from etcs_codec.text import shown

Path = str | os.PathLike[str]


def table(
    source: Path | Record | Iterable[Path | Record],
    variables: str | Iterable[str] = (),
    *,
    where: str | None = None,
    per_field: bool = False,
) -> Any:
    """A `pyarrow.Table` with the columns of the Parquet export, from paths or from records.

    Each of `variables` adds a column with its first value in the message, or after a name like
    "V_STATIC[]" with a list of them all. `where` filters after `run_m` has been worked out.
    """
    from etcs_codec.capture.exports.parquet import arrow_table
    from etcs_codec.capture.exports.table import FIELD_TABLE, RECORD_TABLE
    from etcs_codec.capture.exports.variables import with_variables
    from etcs_codec.capture.selection import Selection

    names = [variables] if isinstance(variables, str) else variables
    layout = with_variables(FIELD_TABLE if per_field else RECORD_TABLE, names)
    if isinstance(source, str | os.PathLike):
        records = located(read(source), are_raw=True)
    else:
        records = located(_records([source] if isinstance(source, Record) else source))
    if where is not None:
        records = Selection(where=where).select(records)
    return arrow_table(layout, map(layout.rows, records))


def _records(sources: Iterable[Path | Record]) -> Iterator[Record]:
    for each in sources:
        if isinstance(each, Record):
            yield each
        elif isinstance(each, str | os.PathLike):
            yield from read(each)
        else:
            raise EtcsError(f"expected a path or a record, found {shown(each)}")


def _locate(records: Iterable[Record], are_raw: bool) -> Iterator[Record]:
    from etcs_codec.analysis.run_distance import locate

    return locate(records, are_raw)


LOCATORS.append(_locate)
