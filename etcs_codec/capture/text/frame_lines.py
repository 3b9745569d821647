"""Log lines with HDLC frames, or with the pieces in which a serial port gave its bytes.

These are too short, and cut too freely, to be told from other text as a message is. So one line
must show a frame beyond doubt. From then on, lines with the same words hold bytes of the call.
"""

import re
from itertools import takewhile

from etcs_codec.capture.hdlc_signs import is_surely_hdlc, may_be_hdlc
from etcs_codec.capture.text.entry import Entry
from etcs_codec.capture.text.framing import cutter_for
from etcs_codec.capture.text.literals import as_hex
from etcs_codec.capture.text.logs import unstamped
from etcs_codec.capture.text.parties import parties_in

MOST_LEADS = 256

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


class FrameLines:
    def __init__(self) -> None:
        self._leads: set[tuple[str, ...]] = set()
        self._labels = 0  # counters and lengths that stand just before the bytes

    @property
    def has_begun(self) -> bool:
        return bool(self._leads)

    def read(self, number: int, line: str) -> Entry | None:
        if not (self._leads or _SIGN.search(line)):
            return None
        stamp, text = unstamped(line)
        text = as_hex(_REMARK.sub("", text))
        masked = _PARTY.sub(lambda party: "_" * len(party[0]), text)
        runs = list(_RUN.finditer(masked))
        if not runs:
            return None
        run = runs[-1] if runs[-1].end() == len(text) else max(runs, key=lambda x: len(x[0]))
        head, words = text[: run.start()], _words(run[0])
        lead = tuple(_LETTERS.findall(head))
        data = self._data(words) if self._leads else self._first(words)
        if not data or not (lead in self._leads or may_be_hdlc(data)):
            return None
        if len(self._leads) < MOST_LEADS:
            self._leads.add(lead)
        around = f"{head} ; {text[run.end() :]}"
        return Entry(number, [data], {"time": stamp}, parties_in(around[-800:]))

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


def _is_first_frame(data: bytes) -> bool:
    """A shaped telegram may start with any bytes."""
    return is_surely_hdlc(data) and not cutter_for().is_sound(data)


def _words(run: str) -> list[str]:
    return _SEPARATORS.split(run[2:] if run[:2] in ("0x", "0X") else run)


def _joined(words: list[str]) -> bytes | None:
    return None if any(len(word) % 2 for word in words) else bytes.fromhex("".join(words))
