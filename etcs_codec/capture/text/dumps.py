"""Dumps with offsets and a text column, as Wireshark, tcpdump, xxd, hexdump and od write them."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from etcs_codec.capture.text.framing import Cutter, Form
from etcs_codec.capture.text.noise import SAMPLE_BYTES
from etcs_codec.capture.text.recognition import is_hexlike
from etcs_codec.errors import EtcsError
from etcs_codec.text import counted, shown

MOST_BYTES = 1 << 22  # of one dump that are held at a time
MOST_REPEATED = 1 << 16  # bytes that a "*" may stand for

_OFFSET = r"(?:0x)?(?P<offset>[0-9A-Fa-f]{3,16}+)h?"
_ROW = re.compile(rf"{_OFFSET}(?:(?: ?[:|-])?[ \t]++|:)(?P<body>\S.*)")
# A logger may put its own words before each row.
_LED = re.compile(r"[ \t\[](?=(?:0x)?0{4,16}h?(?:: |  )|0{6,16} \w\w \w\w )")
RULER = re.compile(r"(?i)(?:[a-z()]++:?\s++)?" + r"\s++".join(f"0?{n}" for n in range(8)) + r"\b")
"""The heading of the columns."""
_FIRST_CELL = re.compile(r"[\s-]*+[0-9A-Fa-f]++(?![^\s-])")
_END = re.compile(_OFFSET)
_GAP = re.compile(r"  ++|\t| (?=[|>;])")
_LONGEST_ROW = 1200  # characters
_RADIXES = (16, 8, 10)
_OD_DIGITS = 7  # of its offsets, which alone are octal
_REPEAT = "*"


class Cells(NamedTuple):
    """How the bytes of a row are written."""

    pattern: re.Pattern[str]
    base: int
    size: int | None = 1
    """Of a cell in bytes. That of hex goes by its digits."""

    def read(self, text: str) -> bytes | None:
        cells = text.replace(" - ", " ").replace("-", " ").split()
        if not cells or not all(map(self.pattern.fullmatch, cells)):
            return None
        if self.size is None:
            is_even = len({*map(len, cells[:-1])}) < 2 and len(cells[-1]) <= len(cells[0])
            return bytes.fromhex("".join(cells)) if is_even else None
        return b"".join(int(cell, self.base).to_bytes(self.size, "little") for cell in cells)


_HEX = Cells(re.compile("(?:[0-9A-Fa-f]{2})++"), 16, None)
_CELLS = (
    Cells(re.compile("[01]{8}"), 2),
    Cells(re.compile("[01][0-7]{5}"), 8, 2),
    Cells(re.compile("[0-3][0-7]{2}"), 8),
    _HEX,
    Cells(re.compile(r"25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d", re.ASCII), 10),
)


@dataclass
class Dump:
    lead: str
    """What stands before the first offset."""
    start: str
    """That offset."""
    data: bytearray
    rows: dict[int, int]
    word: int
    """The bytes in a cell."""
    lines: int = 0
    """How many it takes after the first."""
    damage: list[tuple[int, EtcsError]] = field(default_factory=list)
    radixes: tuple[int, ...] = _RADIXES
    length: int | None = None
    """Where its last line says that the data ends."""

    def distances(self, offset: str) -> dict[int, int]:
        """How far an offset lies after the data so far, in each radix that it may have."""
        found = {}
        for radix in self.radixes:
            is_possible = radix != 8 or len(offset) == _OD_DIGITS
            if is_possible and max(int(digit, 16) for digit in offset + self.start) < radix:
                found[radix] = int(offset, radix) - int(self.start, radix) - len(self.data)
        return found

    def goes_on_at(self, offset: str) -> bool:
        fitting = tuple(radix for radix, gap in self.distances(offset).items() if not gap)
        self.radixes = fitting or self.radixes
        return bool(fitting)


def dump_at(
    number: int, line: str, following: Callable[[], Iterable[str]], cutter: Cutter
) -> Dump | None:
    """The dump whose first row is `line`, as far as its offsets follow each other."""
    row = _ROW.match(line)
    if not row and "0000" in line and (led := _LED.search(line)):
        row = _ROW.match(line, led.end())
    if not row or len(line) > _LONGEST_ROW or not _FIRST_CELL.match(row["body"]):
        return None
    body, is_zero = row["body"], not row["offset"].strip("0")
    if not (first := next(filter(None, (_body(body, cells) for cells in _CELLS)), None)):
        return None
    data, cells, has_text = first
    if not has_text and not (is_zero and " " in body) and cutter.is_single(data):
        return None  # a counter and a message
    word = cells.size or len(body.split()[0].partition("-")[0]) // 2
    dump = Dump(line[: row.start()], row["offset"], bytearray(data), {0: number}, word)
    _read_on(dump, number, iter(following()), cells)
    is_like_cell = line.startswith(" ", row.end("offset")) and len(body.split()[0]) == len(
        dump.start
    )
    if not (has_text or dump.lines) and (not is_zero or is_like_cell):
        return None
    if cells is _HEX:
        _order_bytes(dump, cutter)
    if dump.length and not any(dump.data[dump.length :]):
        del dump.data[dump.length :]
    return dump


def _read_on(dump: Dump, number: int, following: Iterator[str], cells: Cells) -> None:
    width, last, repeats = len(dump.data), bytes(dump.data), False
    for count, line in enumerate(following, 1):
        text = line[max(len(dump.lead) - 1, 0) :].strip()
        if text == _REPEAT and not repeats:
            repeats = True
            continue
        row = _ROW.match(text) if len(text) <= _LONGEST_ROW else None
        found = row or _END.fullmatch(text)
        offset = found["offset"] if found and len(found["offset"]) == len(dump.start) else ""
        if repeats and offset:
            _repeat(dump, last, offset, is_end=not row)
        if offset and not row:
            dump.lines = count if _ends_at(dump, offset) else dump.lines
            return
        is_further_row = offset.strip("0") if offset else _is_row(text, width, cells)
        if not is_further_row or len(dump.data) % width or len(dump.data) >= MOST_BYTES:
            return
        body = row and _body(row["body"], cells)
        if not (offset and dump.goes_on_at(offset)):
            if len(dump.rows) > 1 or (body and not dump.start.strip("0") and len(offset) > 3):
                _note_jump(dump, number + count, text, offset, width)
            return
        dump.lines = count
        if not body or len(body[0]) > width:
            reason = f"expected a row of a dump, found {shown(text)}"
            dump.damage = [(number + count, EtcsError(reason))]
            return
        dump.rows[len(dump.data)], last, repeats = number + count, body[0], False
        dump.data += last


def _note_jump(dump: Dump, number: int, text: str, offset: str, width: int) -> None:
    """The row itself is read afresh."""
    gaps = [gap for gap in dump.distances(offset).values() if gap > 0] if offset else []
    if missing := next((gap for gap in gaps if not gap % width), 0):
        reason = f"the offsets of the dump leave out {counted(missing, 'byte')}"
    elif len(dump.rows) > 1:
        reason = f"expected the next offset of the dump, found {shown(text)}"
    else:
        return
    dump.damage = [(number, EtcsError(reason))]


def _is_row(text: str, width: int, cells: Cells) -> bool:
    """Whether it would be one, if its offset were sound."""
    offset, _, rest = text.partition(" ")
    body = len(offset) <= 12 and not re.search(r":\d|\.", offset) and _body(rest.strip(), cells)
    return bool(body and is_hexlike(f"0{offset}") and len(body[0]) <= width)


def _repeat(dump: Dump, row: bytes, offset: str, is_end: bool) -> None:
    for gap in dump.distances(offset).values():
        if 0 < gap <= MOST_REPEATED and (is_end or not gap % len(row)):
            dump.data += (row * (gap // len(row) + 1))[:gap]
            return


def _ends_at(dump: Dump, offset: str) -> bool:
    """hexdump and od end with the length. Before it, they fill the last word with zeros."""
    for gap in dump.distances(offset).values():
        if -dump.word < gap <= 0:
            dump.length = len(dump.data) + gap
            return True
    return False


def _body(text: str, cells: Cells) -> tuple[bytes, Cells, bool] | None:
    """The bytes of a row, and whether a text column bears them out.

    That column can look like hex, so it is told by how it agrees with the bytes.
    """
    splits = [(cells.read(text[: gap.start()]), text[gap.end() :]) for gap in _gaps(text)]
    for data, rest in splits:
        if data and _shows(rest, data):
            return data, cells, True
    if data := cells.read(text):
        return data, cells, False
    for data, rest in reversed(splits):  # words in another byte order, or another code page
        is_cells = sum(map(bool, map(cells.pattern.fullmatch, rest.split()))) > 1
        if data and len(data) - 2 <= len(rest) <= len(data) + 2 and "." in rest and not is_cells:
            return data, cells, False
    return None


def without_text_column(text: str) -> str:
    """Of a row of hex that has no offset."""
    body = _body(text, _HEX) if "  " in text and len(text) <= _LONGEST_ROW else None
    return body[0].hex() if body and body[2] else text


def _gaps(text: str) -> list[re.Match[str]]:
    return list(_GAP.finditer(text))[-24:]


def _shows(column: str, data: bytes) -> bool:
    shown_bytes = data.replace(b" ", b"")
    bare = "".join(column.split())
    for characters in (bare, bare[1:-1], bare[1:]):  # with and without bars around it
        pairs = zip(characters, shown_bytes, strict=False)
        if len(characters) == len(shown_bytes) and all(
            ord(character) == byte if 32 < byte < 127 else not character.isalnum()
            for character, byte in pairs
        ):
            return True
    return False


def _order_bytes(dump: Dump, cutter: Cutter) -> None:
    """`od -x`, `xxd -e` and plain `hexdump` show little-endian words, and do not say so."""
    if (word := dump.word) not in (2, 4, 8) or cutter.is_sound(bytes(dump.data[: dump.length])):
        return
    words = (dump.data[at : at + word] for at in range(0, len(dump.data), word))
    swapped = bytearray(b"".join(each[::-1] for each in words))
    if _sound_bytes(swapped[: dump.length], dump, cutter) > _sound_bytes(dump.data, dump, cutter):
        dump.data = swapped


def _sound_bytes(data: bytearray, dump: Dump, cutter: Cutter) -> int:
    units = cutter.cut(bytes(data[:SAMPLE_BYTES]), dump.rows)
    return sum(unit.end - unit.start for unit in units if unit.form is not Form.UNKNOWN)
