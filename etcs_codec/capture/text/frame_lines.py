"""Log lines with HDLC frames, or with the pieces in which a serial port gave its bytes.

These are too short, and cut too freely, to be told from other text as a message is. So one line
must show a frame beyond doubt. From then on, lines with the same words hold bytes of the call.
"""

import re
from collections.abc import Callable, Iterator
from itertools import chain, islice, takewhile
from typing import NamedTuple

from etcs_codec.capture.hdlc_signs import CALL_WORDS, is_surely_hdlc, may_be_hdlc
from etcs_codec.capture.text.entry import Entry
from etcs_codec.capture.text.framing import cutter_for
from etcs_codec.capture.text.literals import as_hex
from etcs_codec.capture.text.parties import NOBODY, Parties, parties_in
from etcs_codec.capture.text.stamps import unstamped

MOST_LEADS = 256
LOOK_AHEAD = 100  # lines

_LEAST_ROW = 8  # bytes in a line that may be wrapped
_CALL_WORDS = re.compile(rf"""(?<![^\s"':<>])({CALL_WORDS})(?:\\[rn]|<CR>|<LF>)*+["']?$""")
_PORT = re.compile(r"(?i)\b(?:COM|tty[A-Z]{0,3}|MT|modem|port|ch|channel)[ _=]?\d+\b")

# Rules most lines out: a flag and an address; SABME or UA; or an address and a T.70 header.
_SIGN = re.compile(
    r"7[Ee]_0[13]|0[13]_(?:[67][Ff3]|\w\w_\w\w_01_[08]0)".replace(
        "_", r"(?:[ ,:-]{1,2}+(?:0[Xx])?+|\\x)?+"
    )
)
_PARTY = re.compile(r"(?i)\b(?:engine|train|obu|evc|rbc|riu) (?!7E|0)\d+(?:/\d+)?(?![\w/])(?= )")
_REMARK = re.compile(r"\s(?:#|//).*|\s*(?:\(.{0,80}\)|\|.{0,80}\|)$")
_WORD = r"(?:0[Xx])?[0-9A-Fa-f]++"
_RUN = re.compile(rf"(?<![\w./-])(?<!\d:){_WORD}(?:(?:,? ++|[,:-]){_WORD})*(?![\w./])")
_SEPARATORS = re.compile(r"[ ,:-]++(?:0[Xx])?")
_LETTERS = re.compile(r"[^\W\d_]+|[<>←→]")


def bytes_of(text: str) -> bytes | None:
    """Of plain hex, however short."""
    words = _words(text) if _RUN.fullmatch(text) else None
    return _joined(words) if words else None


class _Line(NamedTuple):
    stamp: str
    head: str
    words: list[str]
    tail: str

    @property
    def parties(self) -> Parties:
        return parties_in(f"{self.head} ; {self.tail}"[-800:])

    @property
    def ends(self) -> frozenset[str | None]:
        parties = self.parties
        return frozenset((parties.sender, parties.receiver))


class FrameLines:
    """`ahead` gives the lines that follow, and `take` passes over a number of them."""

    def __init__(self, ahead: Callable[[], Iterator[str]], take: Callable[[int], None]) -> None:
        self._ahead, self._take = ahead, take
        self._leads: set[tuple[str, ...]] = set()
        self._labels = 0  # counters and lengths that stand just before the bytes
        self._ports: dict[str, bool] = {}  # whether each carries both directions
        self._ends: set[frozenset[str | None]] = set()  # of calls; the modem's words must fit one
        self._searched = 0  # no frame stands up to this line

    @property
    def has_begun(self) -> bool:
        return bool(self._leads)

    def read(self, number: int, text: str) -> Entry | None:
        if (said := _CALL_WORDS.search(text)) and (self._leads or self._frames_follow(number)):
            stamp, head = unstamped(text[: said.start()])
            if (spoken := _Line(stamp, head, [], "")).ends in self._ends:
                return self._entry(number, spoken, f"{said[1]}\r".encode())
        line = _parted(text) if self._leads or _SIGN.search(text) else None
        if not line:
            return None
        lead, rest = tuple(_LETTERS.findall(line.head)), self._continued(line)
        words = line.words + [each.hex() for each in rest]
        data = self._data(words) if self._leads else self._first(words)
        if not data or not (lead in self._leads or may_be_hdlc(data)):
            return None
        if len(self._leads) < MOST_LEADS:
            self._leads.add(lead)
        if len(self._ends) < MOST_LEADS:
            self._ends.add(line.ends)
        self._take(len(rest))
        return self._entry(number, line, data)

    def _entry(self, number: int, line: _Line, data: bytes) -> Entry:
        return Entry(number, [data], {"time": line.stamp, **self._link(line)}, line.parties)

    def _link(self, line: _Line) -> dict[str, str]:
        """A train has two modems. But a tap on one line has two ports too, one a direction."""
        port = _port_of(line)
        if port and port not in self._ports and len(self._ports) < MOST_LEADS:
            later = filter(None, map(_parted, islice(self._ahead(), LOOK_AHEAD)))
            marks = {each.parties for each in chain([line], later) if _port_of(each) == port}
            self._ports[port] = len(marks - {NOBODY}) > 1
        return {"link": port} if self._ports.get(port) else {}

    def _frames_follow(self, number: int) -> bool:
        """A log of bare messages may have the words of the modem too."""
        if number < self._searched:
            return False
        for text in islice(self._ahead(), 2 * LOOK_AHEAD):
            if _SIGN.search(text) and (line := _parted(text)) and self._first(line.words):
                self._ends = {line.ends}
                return True
        self._searched = number + LOOK_AHEAD
        return False

    def _continued(self, line: _Line) -> list[bytes]:
        """The rows of bare hex in which a full line goes on."""
        rows: list[bytes] = []
        width = len("".join(line.words[self._labels :])) // 2
        if line.tail or not (line.stamp or line.head) or width < _LEAST_ROW:
            return rows
        for text in islice(self._ahead(), LOOK_AHEAD):
            row = bytes_of(_REMARK.sub("", text))
            if not row or len(row) > width or is_surely_hdlc(row) or cutter_for().is_sound(row):
                break
            rows.append(row)
            if len(row) < width:
                break
        return rows

    def _first(self, words: list[str]) -> bytes | None:
        numbers = len([*takewhile(str.isdecimal, words[:2])])
        for labels in range(numbers + 1):
            if (data := _joined(words[labels:])) and _is_first_frame(data):
                self._labels = labels
                return data
        return None

    def _data(self, words: list[str]) -> bytes | None:
        is_labelled = all(map(str.isdecimal, words[: self._labels]))
        return _joined(words[self._labels :] if is_labelled else words)


def _parted(line: str) -> _Line | None:
    stamp, text = unstamped(line)
    text = as_hex(_REMARK.sub("", text))
    masked = _PARTY.sub(lambda party: "_" * len(party[0]), text)
    runs = list(_RUN.finditer(masked))
    if not runs:
        return None
    run = runs[-1] if runs[-1].end() == len(text) else max(runs, key=lambda x: len(x[0]))
    return _Line(stamp, text[: run.start()], _words(run[0]), text[run.end() :])


def _port_of(line: _Line) -> str:
    return port[0] if (port := _PORT.search(line.head)) else ""


def _is_first_frame(data: bytes) -> bool:
    """A shaped telegram may start with any bytes."""
    return is_surely_hdlc(data) and not cutter_for().is_sound(data)


def _words(run: str) -> list[str]:
    return _SEPARATORS.split(run[2:] if run[:2] in ("0x", "0X") else run)


def _joined(words: list[str]) -> bytes | None:
    return None if any(len(word) % 2 for word in words) else bytes.fromhex("".join(words))
