"""JSON and JSON Lines with messages in their values.

The text is taken token by token. So an array of any length is streamed, and damage costs one line.
"""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, tee

from etcs_codec.capture.decoder import Decoder
from etcs_codec.capture.options import Options
from etcs_codec.capture.record import Record
from etcs_codec.capture.text import tshark
from etcs_codec.capture.text.entry import Entry, failure
from etcs_codec.capture.text.logs import LogLines
from etcs_codec.capture.text.names import Holders, role_of
from etcs_codec.capture.text.pairs import is_pair
from etcs_codec.capture.text.parties import NOBODY
from etcs_codec.capture.text.recognition import VARIABLE, unread_data, whole
from etcs_codec.capture.text.record_maker import RecordMaker
from etcs_codec.capture.textfile import UnreadableError, visible
from etcs_codec.errors import EtcsError
from etcs_codec.text import shown

MAX_DEPTH = 100
MOST_HELD = 10_000  # messages that wait for a time after them, and numbers of an array

_TOKEN = re.compile(
    r"""[\s,]*+(?:"(?P<string>(?:[^"\\]|\\.)*+)"(?P<key>\s*+:)?|(?P<open>[\[{])|(?P<close>[\]}])
    |(?P<scalar>-?\d[\d.eE+-]*+(?!\w)|true|false|null|NaN)|(?P<stray>[^\s,"\[\]{}]++|".*))""",
    re.VERBOSE,
)
_TIMES = {"time", "utc", "seconds", "milliseconds", "microseconds"}


@dataclass
class _Level:
    """An object or an array that is open."""

    name: str
    is_array: bool
    line: int
    key: str = ""
    is_keyed_by_data: bool = False
    fields: dict[str, str] = field(default_factory=dict)
    numbers: list[str] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)


def read(lines: Iterable[str], source: str, options: Options) -> Iterator[Record]:
    (lines,) = tee(lines, 1)
    line = ""
    maker = RecordMaker(
        source, "line", options, Decoder(options), lambda: chain([line], tee(lines)[1])
    )
    document = _Document(maker)
    for number, line in enumerate(lines, 1):
        yield from maker.records(document.feed(number, line))
    yield from maker.records(document.finish())
    yield from maker.finish()


class _Document:
    def __init__(self, maker: RecordMaker) -> None:
        self._maker, self._logs = maker, LogLines("line")
        self._holders = Holders(maker.options)
        self._open: list[_Level] = []
        self._packet: dict[str, str] | None = None  # the fields of tshark's packet
        self._is_by_line: bool | None = None

    def feed(self, number: int, line: str) -> Iterator[Entry]:
        is_damaged = False
        for token in _TOKEN.finditer(line := visible(line)):
            kind = token.lastgroup
            if kind == "open":
                self._begin(number, token[kind] == "[")
            elif not self._open or kind == "stray":
                is_damaged = True
            elif kind == "close":
                yield from self._end()
            elif kind == "key":
                self._key(number, token["string"])
            else:
                self._value(number, token["scalar"] or _unescaped(token["string"]), token["scalar"])
        if self._is_by_line is None and line:
            self._is_by_line = not self._open
        if self._is_by_line and self._open:
            is_damaged = True
            yield from self._close_all()
        if is_damaged and not line.startswith(("#", "//")):
            yield failure(number, EtcsError(f"expected JSON, found {shown(line)}"))

    def finish(self) -> Iterator[Entry]:
        if self._open:
            line = self._open[-1].line
            yield from self._close_all()
            yield failure(line, EtcsError("the JSON that starts here is not closed"))

    def _close_all(self) -> Iterator[Entry]:
        while self._open:
            yield from self._end()

    def _key(self, number: int, key: str) -> None:
        level = self._open[-1]
        data = None if self._packet is not None or self._maker.options.column else whole(key)
        level.key, level.is_keyed_by_data = key, data is not None
        if data is not None:
            level.entries.append(Entry(number, [data]))

    def _begin(self, number: int, is_array: bool) -> None:
        if len(self._open) >= MAX_DEPTH:
            raise UnreadableError(f"line {number}: JSON is nested more than {MAX_DEPTH} deep")
        name = self._name() if self._open else ""
        level = _Level(name, is_array, number)
        if self._open and self._open[-1].is_keyed_by_data:  # then this tells about that message
            level.entries.append(self._open[-1].entries.pop())
            self._open[-1].is_keyed_by_data = False
        self._open.append(level)
        if name == tshark.LAYERS and not self._maker.options.column:
            self._packet = {}

    def _name(self) -> str:
        level = self._open[-1]
        return level.name if level.is_array else level.key

    def _value(self, number: int, text: str, scalar: str | None) -> None:
        level, name = self._open[-1], self._name()
        level.is_keyed_by_data = False
        if self._packet is not None:
            self._packet.setdefault(name, text)
        elif (
            (scalar or len(text) <= len("0xFF"))
            if level.is_array
            else scalar and name == str(len(level.numbers))  # as JavaScript writes a Uint8Array
        ):
            level.numbers += [text.removesuffix(".0")] * (len(level.numbers) < MOST_HELD)
        elif entry := self._entry(number, name, text, is_number=bool(scalar)):
            level.entries.append(entry)
        elif (role := role_of(name)) and role != "data" and scalar != "null":
            level.fields.setdefault(role, text)

    def _entry(self, number: int, name: str, text: str, is_number: bool = False) -> Entry | None:
        self._maker.saw_variables |= not self._maker.found and bool(VARIABLE.search(name))
        if role_of(name) in _TIMES or (is_number and len(text) < 20):
            return None
        item = self._holders.item(name, text)
        if isinstance(item, bytes) or self._maker.options.column or len(text) < 16:
            return Entry(number, [item]) if item else None
        if " " in text and (entry := self._logs.read(number, text)):
            entry.fields = {role: value for role, value in entry.fields.items() if value}
            entry.parties = None if entry.parties is NOBODY else entry.parties
            return entry
        if item:
            return Entry(number, [item])
        unread = unread_data(text)
        return failure(number, unread) if unread else None

    def _end(self) -> Iterator[Entry]:
        level = self._open.pop()
        if level.name == tshark.LAYERS and self._packet is not None:
            packet, self._packet = self._packet, None
            yield from tshark.entries(level.line, packet)
        if level.numbers and (
            entry := self._entry(level.line, level.name, f"[{', '.join(level.numbers)}]")
        ):
            level.entries.append(entry)
        if not level.is_array and len(level.entries) == 2:
            first, second = level.entries
            halves = [item for item in (*first.items, *second.items) if isinstance(item, bytes)]
            if is_pair(halves):
                first.items, level.entries = halves, [first]
        for entry in level.entries:
            entry.fields = level.fields | entry.fields
        parent = self._open[-1] if self._open else None
        if parent and not parent.is_array and not level.entries and not level.is_array:
            parent.fields = level.fields | parent.fields
        if parent is None:
            yield from level.entries
            return
        parent.entries += level.entries
        # The fields of the objects around them may yet follow, unless they have their own time.
        is_item = parent.is_array and (len(self._open) == 1 or _TIMES & level.fields.keys())
        if is_item or len(parent.entries) >= MOST_HELD:
            around = {role: text for each in self._open for role, text in each.fields.items()}
            around.pop("version", None)  # there it is that of the format
            for each in self._open:
                for entry in each.entries:
                    entry.fields = around | entry.fields
                    yield entry
                each.entries = []


def _unescaped(text: str) -> str:
    try:
        return str(json.loads(f'"{text}"', strict=False)) if "\\" in text else text
    except ValueError:
        return text
