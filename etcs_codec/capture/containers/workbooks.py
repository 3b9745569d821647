"""The sheets of an xlsx workbook, as the lines of a table with tabs."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time, timedelta
from itertools import islice
from typing import IO, Any

import openpyxl

from etcs_codec.capture.containers.archives import check_method
from etcs_codec.capture.containers.limits import Budget
from etcs_codec.capture.textfile import UnreadableError
from etcs_codec.errors import EtcsError

MAX_ROWS = 1 << 20  # as in Excel
MAX_HELD = 256 << 20  # bytes of XML beside the sheets; the texts are there, and are held in memory

_EXACT = 1e15  # a spreadsheet keeps 15 digits
_NUMBER, _ERROR, _FORMULA = "n", "e", "f"
_LIKE_DATA = re.compile(r"(?:[0-9A-Fa-f][ ,:x\\]{0,4}){18}|(?=[A-Za-z+/]{0,13}\d)[\w+/]{14}|\dE\+")


class Sheet:
    def __init__(self, file: IO[bytes], cells: Any, budget: Budget) -> None:
        self.name: str = cells.title
        self._file, self._cells, self._budget = file, cells, budget

    def is_like_data(self) -> bool:
        """A cover sheet or a legend is not."""
        return any(map(_LIKE_DATA.search, self.lines()))

    def lines(self) -> Iterator[str]:
        """One for each row, so that they have the same numbers."""
        width, has_blanks = 0, False
        for row in _rows(self._cells):
            has_blanks = has_blanks or any(map(_is_blank, row))
            texts = [_text(cell.value) for cell in row]
            while texts and not texts[-1]:
                texts.pop()
            width = max(width, len(texts))
            if width > 1 and texts:
                texts = [*map(_quoted, texts, row), *[""] * (width - len(texts))]
            line = "\t".join(texts) + "\n"
            self._budget.spend(len(line) + len(row))  # many cells can share one long text
            yield line
        if has_blanks:
            self._refuse_bare_formulas()

    def _refuse_bare_formulas(self) -> None:
        """A program may write a formula without its result, which looks like an empty cell."""
        formulas = _opened(self._file, data_only=False)[self.name]
        for results, row in zip(_rows(self._cells), _rows(formulas), strict=True):
            for result, cell in zip(results, row, strict=True):
                if cell.data_type == _FORMULA and _is_blank(result):
                    raise UnreadableError(
                        f"cell {cell.coordinate} has a formula without a result; "
                        "open the workbook in a spreadsheet and save it"
                    )


def sheets(archive: zipfile.ZipFile, file: IO[bytes], budget: Budget) -> list[Sheet]:
    held = 0
    for member in archive.infolist():
        check_method(member)
        held += member.file_size * (not member.filename.startswith(("xl/worksheets", "xl/media")))
    if held > MAX_HELD:
        raise UnreadableError(f"its texts take more than {MAX_HELD >> 20} MiB; save it as CSV")
    return [Sheet(file, each, budget) for each in _opened(file, data_only=True).worksheets]


def _opened(file: IO[bytes], data_only: bool) -> Any:
    with _damage():
        return openpyxl.load_workbook(file, read_only=True, data_only=data_only, keep_links=False)


def _rows(cells: Any) -> Iterator[tuple[Any, ...]]:
    cells.reset_dimensions()  # some programs state too few rows
    rows, count = cells.iter_rows(), 0
    while True:
        with _damage():
            batch = list(islice(rows, 64))
        if not batch:
            return
        if (count := count + len(batch)) > MAX_ROWS:
            raise UnreadableError(f"a sheet may have {MAX_ROWS:,} rows at most")
        yield from batch


@contextmanager
def _damage() -> Iterator[None]:
    """openpyxl has no error of its own, and warns about styles, which do not matter here."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except EtcsError:
        raise
    except Exception as error:
        reason = str(error.__cause__ or error)[:200]
        raise UnreadableError(f"the workbook is damaged: {reason}") from None


def _is_blank(cell: Any) -> bool:
    """Written into the file, but without a value."""
    return cell.value is None and cell.data_type == _NUMBER and hasattr(cell, "coordinate")


def _text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return " ".join(value.replace("_x000D_", "").split())  # that is how Excel stores a CR
    if isinstance(value, int | float) and abs(value) >= _EXACT:
        # Such digits may have been hex. In this form the table reader reports them as lost.
        return f"{min(value, 1e308):.15E}"
    if isinstance(value, datetime):
        return str(value.date() if value.time() == time() else value)
    if isinstance(value, timedelta) and value >= timedelta():
        hours, rest = divmod(value, timedelta(hours=1))
        return f"{hours:02}:{(datetime.min + rest):%M:%S.%f}"
    return str(value)


def _quoted(text: str, cell: Any) -> str:
    """An error such as #REF! would make a comment of its row."""
    return (
        '"{}"'.format(text.replace('"', '""')) if '"' in text or cell.data_type == _ERROR else text
    )
