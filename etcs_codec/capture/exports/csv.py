"""Tables as CSV (RFC 4180), in which text stays text when a spreadsheet opens it."""

import codecs
import re
from collections.abc import Iterable
from datetime import datetime
from functools import lru_cache, partial
from typing import IO, Any

from etcs_codec.capture.exports import Format, concatenate
from etcs_codec.capture.exports.table import Table
from etcs_codec.capture.record import Record
from etcs_codec.text import printable

_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
# What a spreadsheet or a CSV reader takes for something else than text.
_NO_TEXT = re.compile(
    rf"""[\s"]*+(?:
        [=+\-@\#]                                           # a formula or an error value
        | [\d\s.,/%$€()-]++(?:e[+-]?\d+)?$                  # a number or a date
        | (?:[\d/-]++[\sT])?\d++:[\d:]++[.,]?\d*+\s?(?:[ap]m|z)?$  # a time
        | [\d\s./-]*+{_MONTH}[\s./-]*+\d[\d\s.,/-]*+$ | \d++[\s./-]*+{_MONTH}$
        | (?:true|false|na|n/a|nan|null|none|inf)$
    )""",
    re.IGNORECASE | re.VERBOSE,
)
# Where the list separator is a semicolon, a spreadsheet starts a cell there, quoted or not.
_FORMULA_WITHIN = re.compile(r';(?=[\s"]*+[=+\-@])')


def format_of(table: Table, to_file: bool) -> Format:
    """Excel needs a byte-order mark to read UTF-8. Tools in a pipe would trip over it."""
    header = codecs.BOM_UTF8 * to_file + f"{','.join(table.columns)}\n".encode()
    return Format(partial(_render, table), partial(_write, header))


def _render(table: Table, record: Record) -> bytes:
    lines = [
        ",".join(["" if value is None else _CELLS[type(value)](value) for value in row])
        for row in table.rows(record)
    ]
    return "\n".join([*lines, ""]).encode()


def _write(header: bytes, pieces: Iterable[bytes], stream: IO[bytes]) -> int:
    stream.write(header)
    return concatenate(pieces, stream)


@lru_cache(maxsize=1024)
def _short_text(text: str) -> str:
    return _guarded(text)


def _guarded(text: str) -> str:
    text = printable(text)
    if _NO_TEXT.match(text):
        text = f"'{text}"
    if ";" in text:
        text = _FORMULA_WITHIN.sub(";'", text)
    return '"' + text.replace('"', '""') + '"' if "," in text or '"' in text else text


def _time(time: datetime) -> str:
    """Always of one length, since pandas takes the format from the first row."""
    return time.isoformat(timespec="microseconds").replace("+00:00", "Z")


_CELLS: dict[type, Any] = {
    str: lambda text: _short_text(text) if len(text) < 64 else _guarded(text),
    int: str,
    float: repr,
    bool: lambda flag: "true" if flag else "false",
    datetime: _time,
}
