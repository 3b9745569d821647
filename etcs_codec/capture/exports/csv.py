"""Tables as CSV (RFC 4180), in which text stays text when a spreadsheet opens it."""

import codecs
import re
from collections.abc import Callable, Iterable
from datetime import datetime
from functools import cache, partial
from itertools import groupby
from typing import IO, Any

from etcs_codec.capture.batches import TwoSteps
from etcs_codec.capture.exports import Format, concatenate
from etcs_codec.capture.exports.hex import time_text
from etcs_codec.capture.exports.table import Row, Table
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
_PLAIN_STARTS = ("frame ", "line ", "bytes ")  # of places, which need no such test
# Where the list separator is a semicolon, a spreadsheet starts a cell there, quoted or not.
_FORMULA_WITHIN = re.compile(r';(?=[\s"]*+[=+\-@])')
_MAX_CELLS, _LONGEST_KEPT = 4096, 256
# Neighbours among these columns have few combinations, and so are looked up together.
_FEW = {"direction", "sender", "receiver", "kind", "version", "number", "title", "packets", "train"}
_FEW |= {"mode", "level", "notes", "error"}
# These columns are not worth a cache, so here is the source text for each cell.
_EVER_NEW = {name: name for name in ("seconds", "stamp_s", "hex", "run_m", "stretch_m")} | {
    "time": "time_text(time, True)",  # of one length: pandas takes its format from the first row
    "place": "text(place)",
    "details": "printable_text(details) if kind else text(details)",  # a message's are printable
}


def format_of(table: Table, to_file: bool) -> Format:
    """Excel needs a byte-order mark to read UTF-8. Tools in a pipe would trip over it."""
    header = codecs.BOM_UTF8 * to_file + f"{','.join(table.columns)}\n".encode()
    return Format(TwoSteps(table.rows, _Lines(table.columns).of), partial(_write, header))


def line_of(row: Iterable[Any]) -> str:
    """For a few rows whose columns have no fixed types."""
    return ",".join(_cell(type(each), each) for each in row) + "\n"


class _Lines:
    """It can be sent to another process."""

    def __init__(self, columns: dict[str, type]) -> None:
        self._columns, self._line = columns, _compiled(tuple(columns.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return _Lines, (self._columns,)

    def of(self, rows: list[Row]) -> bytes:
        text = ""
        for row in rows:
            text += self._line(row)
        return text.encode()


@cache
def _compiled(columns: tuple[tuple[str, type], ...]) -> Callable[[Row], str]:
    """A function from a row to its line. Only our own names reach its source."""
    names: dict[str, Any] = {
        "text": _text,
        "printable_text": _printable_text,
        "time_text": time_text,
    }
    cells = []
    for _, run in groupby(columns, lambda column: column[0] in _FEW or column):
        (first, *others), kinds = zip(*run, strict=True)
        if first in _EVER_NEW:
            cells.append(f"'' if {first} is None else {_EVER_NEW[first]}")
            continue
        write = partial(_cells, kinds) if others else partial(_cell, *kinds)
        names[f"{first}_cells"] = _Written(write)
        cells.append(f"{first}_cells[{', '.join([first, *others])}]")
    line = ",".join(f"{{{cell}}}" for cell in cells)
    exec(f'def line(row):\n {", ".join(dict(columns))} = row\n return f"{line}\\n"', names)
    return names["line"]  # type: ignore[no-any-return]


def _write(header: bytes, pieces: Iterable[bytes], stream: IO[bytes]) -> int:
    stream.write(header)
    return concatenate(pieces, stream)


class _Written(dict[Any, str]):
    """The latest cells of a column, or of a few."""

    def __init__(self, write: Callable[[Any], str]) -> None:
        self._write = write

    def __missing__(self, value: object) -> str:
        cell = self._write(value)
        if len(self) >= _MAX_CELLS:
            self.clear()
        if len(cell) <= _LONGEST_KEPT:
            self[value] = cell
        return cell


def _cells(kinds: Iterable[type], values: Iterable[Any]) -> str:
    return ",".join(map(_cell, kinds, values))


def _cell(kind: type, value: Any) -> str:
    return "" if value is None else _WRITERS[kind](value)


def _text(text: str) -> str:
    return _printable_text(printable(text))


def _printable_text(text: str) -> str:
    is_plain = text[0].isalnum() if "=" in text else text.startswith(_PLAIN_STARTS)
    if not is_plain and _NO_TEXT.match(text):
        text = f"'{text}"
    if ";" in text:
        text = _FORMULA_WITHIN.sub(";'", text)
    if '"' in text:
        return '"' + text.replace('"', '""') + '"'
    return f'"{text}"' if "," in text else text


def _flag(flag: bool) -> str:
    return "true" if flag else "false"


_WRITERS: dict[type, Callable[[Any], str]] = {
    str: _text,
    int: repr,
    float: repr,
    bool: _flag,
    datetime: partial(time_text, in_full=True),
}
