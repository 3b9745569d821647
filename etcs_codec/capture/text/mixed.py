"""The lines that are not bare hex: each goes to the reader of its shape, as soon as it is in."""

import re
from collections.abc import Iterable, Iterator
from itertools import tee

from etcs_codec.capture.decoder import Decoder
from etcs_codec.capture.options import Options
from etcs_codec.capture.record import Aside, Record
from etcs_codec.capture.text.logs import LogLines
from etcs_codec.capture.text.programming import SIGN, ProgrammingFile
from etcs_codec.capture.text.recorder import Recorder
from etcs_codec.capture.text.spotting import VARIABLE
from etcs_codec.capture.text.tables import SEPARATORS, Header, Table, header_in
from etcs_codec.capture.textfile import visible
from etcs_codec.errors import EtcsError
from etcs_codec.text import shown

# "#12 08:00:01" is a counter, and "#N/A" a spreadsheet's cell.
_COMMENT = re.compile(r"#(?!\d{1,9}[\s;,]+\[?\d+[:./-]\d|N/A|[A-Z/0]{3,7}[!?])|//|```")
_SEPARATOR_LINE = re.compile(r'(?i)"?sep=(.)"?[;,\t]*')
_GARBAGE = re.compile("[\0-\x08\x0e-\x19]{4}|[\0-\x08\x0e-\x19].*[\0-\x08\x0e-\x19\ufffd]")


class MixedLines:
    def __init__(
        self,
        source: str,
        unit: str,
        options: Options,
        decoder: Decoder,
        lines: Iterable[str],
        gap: int | None,
    ) -> None:
        self.recorder = Recorder(source, unit, options, decoder, lambda: tee(lines)[1])
        self.gap = gap
        """The spaces between bytes, if the last message was bare hex."""
        self._logs = LogLines(self.recorder)
        self._separators = SEPARATORS
        self._table: Table | None = None
        self._programming: ProgrammingFile | None = None

    def feed(self, number: int, line: str, found: bool) -> Iterator[Record]:
        """`found` tells whether any message came before."""
        table = self._table
        text = visible(line)
        if "\t" in line and (table or not found):  # which may stand for empty cells
            text = visible(f"|{line.rstrip(chr(10))}|")[1:-1].strip(" ")
        if table and table.is_waiting:
            yield from filter(None, table.feed(number, text))
        elif not text or text.isspace():
            return
        elif _COMMENT.match(text):
            if not found and text[0] == "#":
                self._try_header(text)
        elif self._programming or (not (table and table.in_use) and SIGN.search(text)):
            self._programming = self._programming or ProgrammingFile(self.recorder)
            self.gap = None
            yield from self._programming.feed(number, text)
        else:
            for record in self._records(number, text):
                if record := record or self._without_message(number, text, found):
                    yield record

    def finish(self) -> Iterator[Record]:
        if self._table:
            yield from filter(None, self._table.finish())
        if self._programming:
            yield from self._programming.finish()

    def _records(self, number: int, text: str) -> Iterable[Record | None]:
        column = self.recorder.options.column
        if column and not (self._table and (self._table.in_use or self._table.header.score)):
            names = self._table.header.names if self._table else []
            separator = next((each for each in self._separators if each in text), " ")
            keep = self._table and self._table.header.separator == separator
            self._use(Header(separator, names if keep and not column.isdecimal() else [], 0))
        if self._table:
            records = list(self._table.feed(number, text))
            if self._table.in_use or self._table.is_waiting or column:
                self.gap = None
            elif any(records):  # the header was a title
                self.gap = int(" " in text) if self._logs.was_bare else None
            return records
        if record := self._logs.read(number, text.strip()):
            self.gap = int(" " in text) if self._logs.was_bare else None
        return (record,)

    def _without_message(self, number: int, text: str, found: bool) -> Record | None:
        if self.recorder.unit == "argument":
            return self.recorder.record(number, [text], {})
        if len(text) < 10_000 and _GARBAGE.search(text):
            return self.recorder.failure(number, EtcsError(f"expected text, found {shown(text)}"))
        if stated := _SEPARATOR_LINE.fullmatch(text):
            self._separators = stated[1].replace('"', ",")
        elif not self._try_header(text) and found and self.gap is not None and text.strip(";,\t"):
            return self.recorder.failure(number, Aside(f"no message: {shown(text)}"))
        if not found and VARIABLE.search(text):
            self.recorder.saw_variables = True
        return None

    def _try_header(self, text: str) -> bool:
        """Of the lines above the first row, the header has the most known names."""
        table = self._table
        header = header_in(text, self._separators, self.recorder.options.column)
        needed = 0 if not table else max(table.header.score, 2 * table.in_use)
        if header and header.score >= (min(needed, 2) if table and table.in_use else needed):
            self._use(header)
            return True
        return False

    def _use(self, header: Header) -> None:
        self.gap = None
        self._table = Table(header, self.recorder, self._logs)
