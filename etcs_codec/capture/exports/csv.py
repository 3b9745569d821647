"""Tables as CSV (RFC 4180), in which text stays text when a spreadsheet opens it."""

import codecs
import re
from collections.abc import Callable, Iterable
from datetime import datetime
from functools import partial
from operator import call
from typing import IO, Any

from etcs_codec.capture.exports import Format, concatenate
from etcs_codec.capture.exports.hex import time_text
from etcs_codec.capture.exports.table import Row, Table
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
_PLAIN_STARTS = ("0x", "frame ", "line ", "bytes ")  # of hex and places, which need no such test
# Where the list separator is a semicolon, a spreadsheet starts a cell there, quoted or not.
_FORMULA_WITHIN = re.compile(r';(?=[\s"]*+[=+\-@])')
_MAX_CELLS, _LONGEST_KEPT = 4096, 64
_EVER_NEW = (
    "time",
    "seconds",
    "place",
    "stamp_s",
    "details",
    "hex",
    "run_m",
    "stretch_m",
)  # columns not worth a cache


def format_of(table: Table, to_file: bool) -> Format:
    """Excel needs a byte-order mark to read UTF-8. Tools in a pipe would trip over it."""
    header = codecs.BOM_UTF8 * to_file + f"{','.join(table.columns)}\n".encode()
    return Format(
        partial(_render, table.rows, [*map(_writer, table.columns.items())]),
        partial(_write, header),
    )


def line_of(row: Iterable[Any]) -> str:
    """For a few rows whose columns have no fixed types."""
    return ",".join("" if each is None else _WRITERS[type(each)](each) for each in row) + "\n"


def _render(
    rows: Callable[[Record], list[Row]], writers: list[Callable[[Any], str]], record: Record
) -> bytes:
    text = ""
    for row in rows(record):
        text += ",".join(map(call, writers, row)) + "\n"
    return text.encode()


def _write(header: bytes, pieces: Iterable[bytes], stream: IO[bytes]) -> int:
    stream.write(header)
    return concatenate(pieces, stream)


def _writer(column: tuple[str, type]) -> Callable[[Any], str]:
    name, kind = column
    return _WRITERS[kind] if name in _EVER_NEW else _Written(_WRITERS[kind]).__getitem__


class _Written(dict[Any, str]):
    """The latest cells of one column."""

    def __init__(self, write: Callable[[Any], str]) -> None:
        self._write = write

    def __missing__(self, value: object) -> str:
        cell = self._write(value)
        if len(self) >= _MAX_CELLS:
            self.clear()
        if len(cell) <= _LONGEST_KEPT:
            self[value] = cell
        return cell


def _text(text: str | None) -> str:
    if text is None:
        return ""
    text = printable(text)
    is_plain = text.startswith(_PLAIN_STARTS) or ("=" in text and text[0].isalnum())
    if not is_plain and _NO_TEXT.match(text):
        text = f"'{text}"
    if ";" in text:
        text = _FORMULA_WITHIN.sub(";'", text)
    return '"' + text.replace('"', '""') + '"' if "," in text or '"' in text else text


def _time(time: datetime | None) -> str:
    """Always of one length, since pandas takes the format from the first row."""
    return "" if time is None else time_text(time, True)


def _number(number: float | None) -> str:
    return "" if number is None else repr(number)


def _flag(flag: bool | None) -> str:
    return "" if flag is None else "true" if flag else "false"


_WRITERS: dict[type, Callable[[Any], str]] = {
    str: _text,
    int: _number,
    float: _number,
    bool: _flag,
    datetime: _time,
}
