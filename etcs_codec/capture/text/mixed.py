"""The lines that are not one message in bare hex: each goes to the reader of its layout."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice, tee
from operator import itemgetter

from etcs_codec.capture.decoder import Decoder
from etcs_codec.capture.options import Options
from etcs_codec.capture.record import Aside, Record
from etcs_codec.capture.text.dumps import RULER, dump_at
from etcs_codec.capture.text.entry import Entry, failure
from etcs_codec.capture.text.frame_lines import FrameLines
from etcs_codec.capture.text.headings import Heading
from etcs_codec.capture.text.literals import whole_list
from etcs_codec.capture.text.logs import LogLines
from etcs_codec.capture.text.lone_packets import packet_entry
from etcs_codec.capture.text.noise import SAMPLE_BYTES, is_noise
from etcs_codec.capture.text.programming import SIGN, ProgrammingFile
from etcs_codec.capture.text.recognition import VARIABLE, unread_data
from etcs_codec.capture.text.record_maker import RecordMaker
from etcs_codec.capture.text.tables import SEPARATORS, Header, Table, header_in
from etcs_codec.capture.text.wrapping import gathered, gathered_unevenly, holds_a_unit
from etcs_codec.capture.textfile import UnreadableError, visible
from etcs_codec.errors import EtcsError
from etcs_codec.text import shown

# "#12 08:00:01" is a counter, and "#N/A" a spreadsheet's cell.
_COMMENT = re.compile(r"#(?!\d{1,9}[\s;,]+\[?\d+[:./-]\d|N/A|[A-Z/0]{3,7}[!?])|//|```")
_SEPARATOR_LINE = re.compile(r'(?i)"?sep=(.)"?[;,\t]*')
_BATCH = 64  # usual lines or rows that are read together, which is faster than one by one
_GARBAGE = re.compile("[\0-\x08\x0e-\x19]{4}|[\0-\x08\x0e-\x19].*[\0-\x08\x0e-\x19\ufffd]")


class MixedLines:
    """Where data goes on over further lines, it takes them from `lines` itself."""

    def __init__(
        self,
        source: str,
        unit: str,
        options: Options,
        decoder: Decoder,
        lines: Iterator[tuple[int, str]],
        gap: int | None,
    ) -> None:
        self.maker = RecordMaker(source, unit, options, decoder, self._following)
        self.gap = gap
        """The spaces between bytes, if the last message was bare hex."""
        self._lines = lines
        self._logs, self._heading = LogLines(unit), Heading()
        self._frames = FrameLines(self._following, self._take)
        self._separators = SEPARATORS
        self._table: Table | None = None
        self._programming: ProgrammingFile | None = None
        self._unusual = 0  # the line at which the last batch of usual ones ended
        self._unwrapped = 0  # the last line that is known to go on from no other
        self._resumed = 0  # up to this line, wrapped data may go on after a damaged line

    def feed(self, number: int, line: str, raw: bytes | None, at_hand: int) -> Iterable[Record]:
        """`raw` holds the bytes of a line of bare hex. `at_hand` more lines have arrived."""
        is_log = raw is None and not (self._table or self._programming or self._frames.has_begun)
        text = visible(line)
        if is_log and number != self._unusual and (usual := self._logs.read_usual(number, text)):
            self.gap = None
            self._heading.lend_to(usual, line)
            return self.maker.records(self._usual_from(usual, at_hand))
        if self._is_tabular:
            lines = chain([(number, line)], islice(self._lines, min(at_hand, _BATCH)))
            return self.maker.records(self._rows(lines))
        entries = self._entries(number, line, text, raw)
        return self.maker.records(entries) if entries else ()

    def _rows(self, lines: Iterable[tuple[int, str]]) -> Iterator[Entry]:
        for number, line in lines:
            yield from self._entries(number, line, visible(line), None)
            if not self._is_tabular:
                return

    def _usual_from(self, first: Entry, at_hand: int) -> Iterator[Entry]:
        """Each further line is taken only with its entry, since a date may have to look ahead."""
        entries = []
        for number, line in islice(tee(self._lines)[1], min(at_hand, _BATCH)):
            if not (entry := self._logs.read_usual(number, visible(line))):
                self._unusual = number
                break
            self._heading.lend_to(entry, line)
            entries.append(entry)
        return chain([first], map(itemgetter(0), zip(entries, self._lines, strict=False)))

    def finish(self) -> Iterator[Record]:
        for layout in (self._table, self._programming):
            yield from self.maker.records(filter(None, layout.finish() if layout else ()))
        yield from self.maker.finish()

    def _following(self) -> Iterator[str]:
        """The lines ahead, which stay to be read."""
        if self.maker.unit != "argument":
            for _, line in tee(self._lines)[1]:
                yield visible(line)

    def _take(self, count: int) -> None:
        next(islice(self._lines, count, count), None)

    def _entries(self, number: int, line: str, text: str, raw: bytes | None) -> Iterable[Entry]:
        table, maker = self._table, self.maker
        if RULER.match(text) and maker.unit != "argument":
            return ()
        if raw is not None:
            return self._frame(number, text) or [self._unwrap(Entry(number, [raw]), text)]
        if "\t" in line and (table or not maker.found):  # which may stand for empty cells
            text = visible(f"|{line.rstrip(chr(10))}|")[1:-1].strip(" ")
        if table and table.is_waiting:
            return filter(None, table.feed(number, text))
        if not text or text.isspace():
            return ()
        if _COMMENT.match(text):
            if not (not maker.found and text[0] == "#" and self._try_header(text)):
                self._note_heading(text, is_comment=True)
            return ()
        if not maker.found and VARIABLE.search(text):
            maker.saw_variables = True
        if self._programming or (not self._is_tabular and SIGN.search(text)):
            self._programming = self._programming or ProgrammingFile()
            self.gap = None
            return self._programming.feed(number, text)
        entries: list[Entry] = []
        joined: list[Entry] = []
        if not (maker.options.column or self._is_tabular):
            joined = (
                self._dump(number, text) or self._frame(number, text) or self._wrapped(number, text)
            )
            text, further = (text, 0) if joined else whole_list(text, self._following)
            if further:
                self._take(further)
        for entry in joined or self._laid_out(number, text):
            if entry and not self._is_tabular and self._heading.lend_to(entry, line):
                self.gap = None
            if entry := entry or self._without_message(number, text):
                entries.append(entry)
        return entries

    @property
    def _is_tabular(self) -> bool:
        return bool(self._table and self._table.in_use)

    def _laid_out(self, number: int, text: str) -> Iterable[Entry | None]:
        """None stands for a line or a row without a message."""
        column = self.maker.options.column
        if column and not (self._table and (self._table.in_use or self._table.header.score)):
            names = self._table.header.names if self._table else []
            separator = next((each for each in self._separators if each in text), " ")
            keep = self._table and self._table.header.separator == separator
            self._use(Header(separator, names if keep and not column.isdecimal() else [], 0))
        table = self._table
        found = list(table.feed(number, text)) if table else [self._logs.read(number, text.strip())]
        if table and (table.in_use or table.is_waiting or column):
            self.gap = None
        elif found and (last := found[-1]):  # so any header was a title
            self.gap = int(" " in text) if self._logs.was_bare else None
            if self._logs.open_end and last.line == number and not self._logs.was_bare:
                self._unwrap(last, self._logs.open_end, has_head=True)
        return found

    def _dump(self, number: int, text: str) -> list[Entry]:
        dump = dump_at(number, text, self._following, self.maker.cutter)
        if not dump:
            return []
        self._take(dump.lines)
        self.gap = None
        if is_noise(bytes(dump.data), dump.rows, self.maker.cutter):
            return [failure(number, self._noise(number, number + dump.lines))]
        if dump.lead:
            self._heading.note(dump.lead)
        is_one_row = len(dump.rows) == 1 and not dump.start.strip("0")
        entry = Entry(number, [bytes(dump.data)], rows=None if is_one_row else dump.rows)
        return [entry, *(failure(*each) for each in dump.damage)]

    def _frame(self, number: int, text: str) -> list[Entry]:
        """A row under a header is left to its table."""
        is_row = self._table and self._table.header.separator in text
        entry = None if is_row else self._frames.read(number, text)
        if entry:
            self.gap = None
        return [entry] if entry else []

    def _wrapped(self, number: int, text: str) -> list[Entry]:
        entry = Entry(number, ())
        return [entry] if not self._logs.is_counting and self._unwrap(entry, text).items else []

    def _unwrap(self, entry: Entry, text: str, has_head: bool = False) -> Entry:
        """Puts the data of all lines into the entry, if `text` goes on in the next ones."""
        if entry.line <= self._unwrapped:
            return entry
        cutter = self.maker.cutter
        wrapped = gathered(entry.line, text, self._following, cutter, has_head)
        if not wrapped:
            return entry
        if wrapped.is_noise:
            self._take(len(wrapped.lines) - 1)
            entry.items = [self._noise(entry.line, entry.line + len(wrapped.lines) - 1)]
            return entry
        if not (wrapped.is_confirmed and cutter.is_sound(wrapped.data)):
            wrapped = gathered_unevenly(entry.line, text, self._following, cutter) or wrapped
        last = entry.line + len(wrapped.lines) - 1
        if wrapped.is_confirmed or (entry.line <= self._resumed and holds_a_unit(wrapped, cutter)):
            self._take(last - entry.line)
            entry.items, entry.rows, entry.notes = [wrapped.data], wrapped.rows, ()
            self._resumed = 0 if cutter.is_sound(wrapped.data) else last + 2
        else:
            self._unwrapped = last - 1  # the last line may start something
        return entry

    def _noise(self, first: int, last: int) -> EtcsError:
        """It ends a source that has given nothing yet."""
        unit, reason = self.maker.unit, f"found no ETCS data in the first {SAMPLE_BYTES:,} bytes"
        if not self.maker.found:
            raise UnreadableError(f"{unit} {first}: {reason}")
        return EtcsError(f"{reason}, and skipped all up to {unit} {last}")

    def _without_message(self, number: int, text: str) -> Entry | None:
        maker = self.maker
        if entry := packet_entry(number, text, maker.options.kind):
            return entry
        if maker.unit == "argument":
            return Entry(number, [text])
        if len(text) < 10_000 and not text.isprintable() and _GARBAGE.search(text):
            return failure(number, EtcsError(f"expected text, found {shown(text)}"))
        if stated := _SEPARATOR_LINE.fullmatch(text):
            self._separators = stated[1].replace('"', ",")
            return None
        if self._try_header(text):
            return None
        is_amid_hex = maker.found and self.gap is not None and text.strip(";,\t()[]{}")
        is_heading = self._note_heading(text)
        is_export = (maker.saw_variables and not maker.found) or self._is_tabular
        if not is_export and (doubt := unread_data(text)):
            return failure(number, doubt)
        if is_amid_hex and not is_heading:
            return failure(number, Aside(f"no message: {shown(text)}"))
        return None

    def _note_heading(self, text: str, is_comment: bool = False) -> bool:
        is_heading = self._heading.note(text.lstrip("#/ ") if is_comment else text, is_comment)
        if is_heading:
            self.gap = None
        return is_heading

    def _try_header(self, text: str) -> bool:
        """Of the lines above the first row, the header has the most known names."""
        table = self._table
        header = header_in(text, self._separators, self.maker.options.column)
        needed = 0 if not table else max(table.header.score, 2 * table.in_use)
        if header and header.score >= (min(needed, 2) if table and table.in_use else needed):
            self._use(header)
            return True
        return False

    def _use(self, header: Header) -> None:
        self.gap = None
        self._table = Table(header, self.maker.options.column, self._logs)
