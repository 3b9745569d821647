"""Balise programming files and reader logs, in which a keyword opens each block of hex."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from etcs_codec.capture.text.entry import Entry, failure
from etcs_codec.capture.text.recognition import HEX, OTHER_NAME, VARIABLE, resembles_data
from etcs_codec.capture.text.times import STAMP
from etcs_codec.codec.hexadecimal import from_hex
from etcs_codec.errors import EtcsError
from etcs_codec.text import counted, shown

_BYTES = {"TGML": 128, "TGMS": 43, "DATAL": 104, "DATAS": 27}
_MOST_CHARACTERS = 4096  # kept of a block

_BLOCK = rf"\.(?:{'|'.join(_BYTES)})"
SIGN = re.compile(
    r"(?i)^(?:\.(?:FILETYPE|TGMID|NROFTGMS)\b|\[HEADER\]$|telegram read at)"
    rf"|^{_BLOCK}\b|{_BLOCK}[\s=]*+(?:[0-9A-F]{{2}} ?){{4}}"
)
# Lost line breaks glue a keyword to whatever came before.
_KEYWORD = re.compile(rf"(?i)({_BLOCK}|\.[A-Z]{{3,}}+)")
_NEXT_TELEGRAM = re.compile(r"(?i)\[[^\]]*\]$|\.TGMID|telegram read at")
_LONG_HEX = re.compile(r"(?:[0-9A-Fa-f]{2} ){9}|[0-9A-Fa-f]{20}")
_BYTE_PAIRS = re.compile(r"(?:\S{2} ++)++\S{2}")


@dataclass
class _Block:
    number: int
    keyword: str
    text: str = ""

    def item(self) -> bytes | EtcsError:
        try:
            data = from_hex(self.text)
        except EtcsError as error:
            return error
        if len(data) == (size := _BYTES[self.keyword]):
            return data
        found = "far more" if len(self.text) >= _MOST_CHARACTERS else counted(len(data), "byte")
        return EtcsError(f"expected {size} bytes after .{self.keyword}, found {found}")


@dataclass
class ProgrammingFile:
    """A shaped and a user block that follow each other are one telegram."""

    _blocks: list[_Block] = field(default_factory=list)
    _is_open: bool = False
    _stamp: str = ""

    def feed(self, number: int, line: str) -> Iterator[Entry]:
        first, *rest = _KEYWORD.split(line.replace('"', ""))
        yield from self._text(number, first.strip())
        for keyword, text in zip(rest[::2], rest[1::2], strict=True):
            name, self._is_open = keyword[1:].upper(), False
            is_other_half = [block.keyword[0] for block in self._blocks] in ([], [_other(name)])
            if name == "TGMID" or (name in _BYTES and not is_other_half):
                yield from self.finish()
            if name in _BYTES:
                self._blocks.append(_Block(number, name, text[:_MOST_CHARACTERS].lstrip(" =")))
                self._is_open = True
            elif _LONG_HEX.search(text) and not OTHER_NAME.search(name):
                yield from self._stray(number, keyword + text)

    def finish(self) -> Iterator[Entry]:
        blocks, self._blocks, self._is_open = self._blocks, [], False
        if blocks:
            items = [block.item() for block in blocks]
            fields = {"kind": "balise", "time": self._stamp}
            yield Entry(blocks[0].number, items, fields)

    def _text(self, number: int, text: str) -> Iterator[Entry]:
        """What comes before any keyword on its line."""
        if not text:
            return
        name = text.partition("=")[0].strip()
        is_labelled = OTHER_NAME.search(name) or VARIABLE.search(text) or STAMP.search(text)
        is_data = not is_labelled and resembles_data(text)
        if self._is_open and (is_data or HEX.fullmatch(text) or _BYTE_PAIRS.fullmatch(text)):
            block = self._blocks[-1]
            block.text = f"{block.text} {text}"[:_MOST_CHARACTERS]
            return
        self._is_open = False
        if is_data or (not OTHER_NAME.search(name) and _LONG_HEX.search(text)):
            yield from self._stray(number, text)
        elif _NEXT_TELEGRAM.match(text) or len(self._blocks) == 2:
            yield from self.finish()
            self._stamp = ""
        if text.lower().startswith("telegram read at") and (stamp := STAMP.search(text)):
            self._stamp = stamp[0]

    def _stray(self, number: int, text: str) -> Iterator[Entry]:
        yield from self.finish()
        reason = f"expected .TGML, .TGMS, .DATAL or .DATAS before the hex, found {shown(text)}"
        yield failure(number, EtcsError(reason))


def _other(keyword: str) -> str:
    """The first letter of the keywords for the other half of a pair."""
    return "D" if keyword.startswith("T") else "T"
