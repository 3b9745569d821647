"""CSV, TSV and Markdown: the header, the cells of a row, and which of them holds the message."""

import csv
import re
from collections.abc import Iterator
from typing import NamedTuple

from etcs_codec.capture.hdlc_signs import is_surely_hdlc
from etcs_codec.capture.record import Aside
from etcs_codec.capture.text.entry import Entry, failure
from etcs_codec.capture.text.frame_lines import bytes_of
from etcs_codec.capture.text.literals import as_hex, bare
from etcs_codec.capture.text.logs import LogLines
from etcs_codec.capture.text.names import PER_SECOND, is_surely_data, role_of, simplified
from etcs_codec.capture.text.pairs import is_pair
from etcs_codec.capture.text.recognition import OTHER_NAME, is_hexlike, resembles_data, whole
from etcs_codec.capture.text.times import STAMP
from etcs_codec.capture.textfile import UnreadableError
from etcs_codec.errors import EtcsError
from etcs_codec.text import counted, listed, shown

SEPARATORS = "\t;,|"
MOST_ROW_LINES = 100  # that a quoted cell may span

_LONGEST_HEADER = 100_000
_RULE = re.compile(r"[|:+ ]*+-[|:+ -]*+")  # under the header of a Markdown table
_OWN_EXPORT = {"source", "place", "hex"}
_SPREADSHEET_ERROR = re.compile(r"#(?:[A-Z/0]{3,7}[!?]|N/A|#+)")
_DAYS_OR_SECONDS = re.compile(r"[45]\d{4}[.,]\d{5,20}")
_WRAPPERS = re.compile(r'[`*\[{("]')
_ROUNDED = re.compile(r"[1-9]\d{14}0{5,}")  # a spreadsheet keeps 15 digits


class Header(NamedTuple):
    separator: str
    names: list[str]
    score: int
    """How many of the names mean something."""


def header_in(line: str, separators: str, column: str | None) -> Header | None:
    """The likeliest reading of a line without a message as a header."""
    candidates = [each for each in separators if each in line] or [" "] * bool(column)
    if not candidates or len(line) > _LONGEST_HEADER or STAMP.search(line):
        return None
    best = None
    for separator in candidates:
        names = cells_of(line.lstrip("# ") if line.startswith("# ") else line, separator)[0]
        score = sum(role_of(name) is not None for name in names)
        score += 100 * (column is not None and _position(column, names) is not None)
        if (score or column) and (best is None or score > best.score):
            best = Header(separator, names, score)
    return best


def cells_of(text: str, separator: str) -> tuple[list[str], bool]:
    """The cells, without a spreadsheet's guards, and whether the last one's quote is still open."""
    if separator == " ":
        return as_hex(text).split(), False
    if '"' not in text:
        cells, is_open = as_hex(text).split(separator), False
    else:
        rows = csv.reader([text, ""], delimiter=separator, skipinitialspace=True)
        try:
            cells, is_open = next(rows), rows.line_num > 1
        except csv.Error:  # a cell of over 128 kB
            cells, is_open = text.split(separator), False
        cells = [cell[2:-1] if cell[:2] == '="' and cell[-1] == '"' else cell for cell in cells]
        cells = list(map(as_hex, cells))
    if _WRAPPERS.search(text):
        cells = [bare(cell.strip().strip("*")) for cell in cells]
    if "'" in text or "\0" in text:
        return [cell.strip().strip("'\0") for cell in cells], is_open
    return list(map(str.strip, cells)), is_open


def _position(column: str, names: list[str]) -> int | None:
    for spell in (str, simplified):
        if spell(column) and spell(column) in (spelt := list(map(spell, names))):
            return spelt.index(spell(column))
    return None


class Table:
    """Reads the rows under a header. One that does not fit it is read as a log line.

    `option` is what --column says.
    """

    def __init__(self, header: Header, option: str | None, logs: LogLines) -> None:
        self.header, self._option, self._logs = header, option, logs
        self.in_use = False
        self._open: list[tuple[int, str]] = []
        names = [simplified(name) for name in header.names]
        self._is_own = set(names) >= _OWN_EXPORT
        self._roles: dict[str, int] = {}
        for at, name in enumerate(names):
            # Beside "place" or "sender", a source is a file.
            is_file = name == "source" and {"place", "sender"} & set(names)
            if (role := role_of(name)) and role != "data" and not is_file:
                self._roles.setdefault(role, at)
        if self._is_own:
            self._roles.pop("link", None)  # filled only where the message names its train
            self._roles.pop("utc", None)  # true or false
        self._others = [at for at, name in enumerate(header.names) if not OTHER_NAME.search(name)]
        sure = [at for at in self._others if is_surely_data(names[at])]
        self._column = names.index("hex") if "hex" in names else next(iter(sure), None)
        self._is_fixed = self._is_own or bool(option)
        if column := option:
            self._column = _position(column, header.names)
            if self._column is None and column.isdecimal() and len(column) < 9 and int(column):
                self._column = int(column) - 1

    @property
    def is_waiting(self) -> bool:
        return bool(self._open)

    def feed(self, number: int, line: str) -> Iterator[Entry | None]:
        """An entry, or None, for each row that this line ends."""
        separator = self.header.separator
        if self._open and (len(self._open) >= MOST_ROW_LINES or self._is_row(line)):
            yield from self.finish()
        if self._open:
            self._open.append((number, line))
            if '"' not in line:
                return
            number, line = self._open[0][0], "\n".join(text for _, text in self._open)
        cells, is_open = cells_of(line, separator)
        if is_open:
            self._open = self._open or [(number, line)]
        else:
            self._open = []
            yield self._row(number, cells, line)

    def finish(self) -> Iterator[Entry | None]:
        """A quote that is never closed was an ordinary character."""
        lines, self._open = self._open, []
        for number, line in lines:
            line = line.replace('"', "")
            yield self._row(number, cells_of(line, self.header.separator)[0], line)

    def _is_row(self, line: str) -> bool:
        cells, is_open = cells_of(line, self.header.separator)
        if is_open or line.count('"') % 2 or len(cells) < len(self.header.names):
            return False
        return any(whole(cell) or resembles_data(cell) for cell in cells)

    def _row(self, number: int, cells: list[str], line: str) -> Entry | None:
        width, column = len(self.header.names), self._column
        if _RULE.fullmatch(line):
            return None
        if " #" in line and '"' not in line:
            cells[-1] = cells[-1].partition(" #")[0].rstrip()
        if self._is_fixed:
            if column is None or column >= len(cells) or (width and any(cells[width:])):
                return self._misfit(number, cells, line)
            found = {column: whole(cells[column])}
        elif len(cells) < min(width, (column or 1) + 1) or any(cells[width:]):
            return self._logs.read(number, line)
        else:
            found = self._messages(number, cells)
        items = [data or self._damaged(cells[at]) for at, data in found.items()]
        if not (filled := [item for item in items if item]):
            return self._without_message(number, cells, line)
        if not self.in_use:
            self._begin(number, cells, found)
        fields = {role: cells[at] for role, at in self._roles.items() if at < len(cells)}
        cell = cells[next(iter(found))]
        rounded = cell.endswith("00000") and _ROUNDED.fullmatch(cell) and f"'{cell}" not in line
        notes = ("a spreadsheet may have rounded these digits",) if rounded else ()
        return Entry(number, filled, fields, None, notes)

    def _messages(self, number: int, cells: list[str]) -> dict[int, bytes | None]:
        """The cells that hold a message, with its bytes if it is whole."""
        column = self._column
        for at in () if self.in_use else (at for at in self._others if at < len(cells)):
            if (frame := bytes_of(cells[at])) and is_surely_hdlc(frame):
                return {at: frame}
        long = [at for at in self._others if at < len(cells) and len(cells[at]) >= 14]
        if long == [column] and (data := whole(cells[long[0]])):
            return {long[0]: data}
        sound = {at: data for at in long if (data := whole(cells[at]))}
        if is_pair(list(sound.values())):
            return dict(sound)
        halves = [at for at in self._others if at < len(cells) and self._is_half(at, cells[at])]
        if len(halves) > 1 or (halves and halves != [column] and set(sound) <= set(halves)):
            return {at: sound.get(at) for at in halves}
        is_filled = column is not None and (self.in_use or resembles_data(cells[column]))
        if len(rivals := {*sound, column} if is_filled and column is not None else {*sound}) > 1:
            names = listed(map(self._name, sorted(rivals)), "and")
            raise UnreadableError(
                f"line {number}: the columns {names} hold messages; choose one with --column"
            )
        if sound:
            return dict(sound)
        if column is not None and (self.in_use or cells[column]):
            return {column: None}
        return {at: None for at in self._others if at < len(cells) and resembles_data(cells[at])}

    def _is_half(self, at: int, cell: str) -> bool:
        name = simplified(self.header.names[at])
        return bool(cell) and name in ("user", "userdata", "deshaped", "shaped") and len(cell) > 20

    def _begin(self, number: int, cells: list[str], found: dict[int, bytes | None]) -> None:
        self.in_use, self._column = True, next(iter(found))
        self._roles = {role: at for role, at in self._roles.items() if at not in found}
        spare = [at for at in range(len(cells)) if at not in (*found, *self._roles.values())]
        if not self._roles.keys() & {"time", "utc", *PER_SECOND}:
            for at in spare:
                if stamp := STAMP.fullmatch(cells[at]):
                    self._roles.setdefault("time" if stamp["clock"] else "date", at)
        for at in spare:
            if "->" in cells[at] and not self._is_own:
                self._roles.setdefault("direction", at)
        self._others = [at for at in self._others if at not in self._roles.values()]
        for at in (at for role, at in self._roles.items() if role in ("time", "utc")):
            if at < len(cells) and _DAYS_OR_SECONDS.fullmatch(cells[at]):
                raise UnreadableError(
                    f"line {number}: the time {cells[at]} may count seconds or a spreadsheet's "
                    f'days; rename the column {self._name(at)} to "seconds" or "date"'
                )

    def _damaged(self, cell: str) -> str | EtcsError | None:
        """None for a cell that is empty or in words, as in a row of units or totals."""
        if _SPREADSHEET_ERROR.fullmatch(cell):
            return EtcsError(f"expected a message, found the spreadsheet's {shown(cell)}")
        is_short = self.in_use and (any(map(str.isdecimal, cell)) or bytes_of(cell))
        return cell if is_short or is_hexlike(cell) or resembles_data(cell) else None

    def _without_message(self, number: int, cells: list[str], line: str) -> Entry | None:
        if not self.in_use and not self._is_fixed and (record := self._logs.read(number, line)):
            return record
        words = "" if self._column is None else cells[self._column]
        is_event = self.in_use or STAMP.search(line)
        if words and is_event and words not in self.header.names:
            return failure(number, Aside(f"no message: {shown(words)}"))
        return None

    def _misfit(self, number: int, cells: list[str], line: str) -> Entry | None:
        if not any(whole(word) or resembles_data(word) for word in (*cells, *line.split())):
            return None
        if self._column is None or (self._column >= len(cells) and not self.in_use):
            names = self.header.names[:40]
            header = f"named {listed(map(shown, names), 'and')}" if names else "and no header"
            raise UnreadableError(
                f"line {number}: --column {shown(self._option)} is not there; "
                f"found {counted(len(cells), 'column')} {header}"
            )
        expected = len(self.header.names) or self._column + 1
        reason = f"expected {max(expected, self._column + 1)} columns, found {len(cells)}"
        return failure(number, EtcsError(reason))

    def _name(self, at: int) -> str:
        name = self.header.names[at]
        return shown(name) if name and self.header.names.count(name) == 1 else str(at + 1)
