"""From what a recorder wrote to HDLC frames.

A recorder keeps the bytes of the line in pieces of any size, or one frame at a time without flags
and escapes, and then perhaps without the FCS. It may draw the flags all the same. The first pieces
show which.
"""

import re
from collections.abc import Hashable, Iterator
from enum import Enum, auto
from itertools import pairwise
from typing import Any, NamedTuple

from etcs_codec.airgap.euroradio import sapdu
from etcs_codec.airgap.euroradio.circuit import hdlc
from etcs_codec.airgap.euroradio.circuit.hdlc import ESCAPE, FLAG
from etcs_codec.airgap.euroradio.mac import BLOCK

MAX_FRAME = 4096  # bytes between two flags; a receiver need only take 128 (SUBSET-037 table 44)
MAX_UNDECIDED = 8  # pieces that are held until one shows the form
MAX_SIDES = 8

_BEFORE_MESSAGE = 11  # bytes of all headers, in a frame that holds a whole message
_FILL = b"\xff\x00\r\n"  # an idle line, a break, and what the modem puts around its words
_MODEM_LINE = re.compile(rb"[\xff\x00\r\n]*+([ -|]{2,200}+)[\r\n]")


class Form(Enum):
    LINE = auto()
    WITH_FCS = auto()
    WITHOUT_FCS = auto()
    FLAGS_WITHOUT_FCS = auto()


class Good(NamedTuple):
    frame: bytes  # without the FCS


class Bad(NamedTuple):
    raw: bytes
    reason: str


class ModemText(NamedTuple):
    """An AT command or a result code, before or after the call."""

    raw: bytes


Piece = tuple[Hashable, Any, Good | Bad | ModemText]
"""With its side, and the mark of its last byte."""


def form_of(data: bytes) -> Form | None:
    """What one piece shows beyond doubt."""
    if hdlc.checked(data) or hdlc.checked(hdlc.unescaped(data)):
        return Form.WITH_FCS
    if any(hdlc.checked(hdlc.unescaped(x)) for x in data.split(FLAG)):
        return Form.LINE
    if data.startswith(FLAG):
        return None if hdlc.parse(_within_flags(data)) else Form.LINE
    return Form.WITHOUT_FCS if _lacks_fcs(data) else None


def _within_flags(data: bytes) -> bytes:
    return data[1:-1] if data[:1] == data[-1:] == FLAG else b""


def _lacks_fcs(data: bytes) -> bool:
    """Whether it is a frame whose length leaves no room for one."""
    is_exact = len(data) <= 3 or sapdu.is_framed(data[_BEFORE_MESSAGE:-BLOCK])
    return is_exact and bool(hdlc.parse(data))


def _likeliest_form(pieces: list[bytes]) -> Form:
    """Damaged frames must not pass for frames without an FCS, so those must count up."""
    inner = [_within_flags(each) for each in pieces]
    if all(inner) and sum(map(_lacks_fcs, inner)) > 1:  # damage may explain one
        return Form.FLAGS_WITHOUT_FCS
    frames = [hdlc.parse(each) for each in pieces]
    numbers = [each.control.get("sent") for each in frames if each]
    counts_up = all(b is not None and a == (b - 1) % hdlc.MODULUS for a, b in pairwise(numbers))
    if len(numbers) == MAX_UNDECIDED and counts_up:
        return Form.WITHOUT_FCS
    return Form.WITH_FCS if all(frames) else Form.LINE


class Deframer:
    def __init__(self) -> None:
        self.form: Form | None = None
        self._undecided: list[tuple[Hashable, bytes, Any]] = []
        self._open: dict[Hashable, tuple[bytes, Any]] = {}  # what has come since the last flag

    @property
    def weight(self) -> int:
        held = [data for data, _ in self._open.values()] + [each[1] for each in self._undecided]
        return sum(map(len, held))

    def is_within_frame(self, side: Hashable) -> bool:
        return side in self._open

    def feed(self, side: Hashable, data: bytes, mark: Any) -> Iterator[Piece]:
        if self.form:
            yield from self._read(side, data, mark)
        elif not self._undecided and _is_modem_text(data):
            yield from self._line(side, data, mark)
        else:
            self._undecided.append((side, data, mark))
            self.form = form_of(data)
            if self.form or len(self._undecided) >= MAX_UNDECIDED:
                yield from self._decide()

    def interrupt(self, side: Hashable) -> Iterator[Piece]:
        """No more of the open frame will come. Only its closing flag may be missing."""
        yield from self._decide()
        data, mark = self._open.pop(side, (b"", None))
        if found := _between_flags(data):
            is_bad = isinstance(found, Bad)
            yield side, mark, Bad(data, "cut short by the recording") if is_bad else found

    def finish(self) -> Iterator[Piece]:
        yield from self._decide()
        for side in list(self._open):
            yield from self.interrupt(side)

    def _decide(self) -> Iterator[Piece]:
        held, self._undecided = self._undecided, []
        if held and not self.form:
            self.form = _likeliest_form([data for _, data, _ in held])
        for piece in held:
            yield from self._read(*piece)

    def _read(self, side: Hashable, data: bytes, mark: Any) -> Iterator[Piece]:
        if self.form is Form.LINE or _is_modem_text(data):
            yield from self._line(side, data, mark)
        elif self.form is Form.WITHOUT_FCS:
            yield side, mark, Good(data)
        elif self.form is Form.FLAGS_WITHOUT_FCS:
            inner = _within_flags(data)
            yield side, mark, Good(inner) if inner else Bad(data, "a flag is missing")
        elif frame := hdlc.checked(data):
            yield side, mark, Good(frame)
        elif found := _between_flags(data):
            yield side, mark, found

    def _line(self, side: Hashable, data: bytes, mark: Any) -> Iterator[Piece]:
        if data[:1] == data[-1:] == FLAG and (frame := hdlc.checked(data[1:-1])):
            data = hdlc.on_the_line(frame)  # a log may show the flags, but not the escapes
        begun, begun_mark = self._open.pop(side, (b"", None))
        *closed, rest = (begun + data).split(FLAG)
        for index, each in enumerate(closed):
            is_old = index == 0 and data.startswith(FLAG) and begun
            texts, each = _modem_lines(each)
            for found in (*texts, _between_flags(each)):
                if found:
                    yield side, begun_mark if is_old else mark, found
        texts, rest = _modem_lines(rest)
        yield from ((side, mark, each) for each in texts)
        if len(rest) > MAX_FRAME:
            if rest.strip(_FILL):
                yield side, mark, Bad(rest, f"no flag in {MAX_FRAME:,} bytes")
        elif rest:
            if len(self._open) >= MAX_SIDES:
                yield from self.interrupt(next(iter(self._open)))
            self._open[side] = rest, mark


def _is_modem_text(data: bytes) -> bool:
    texts, rest = _modem_lines(data)
    return bool(texts) and not rest.strip(_FILL)


def _modem_lines(data: bytes) -> tuple[list[ModemText], bytes]:
    """No frame starts with a letter. Also gives what follows the lines."""
    lines, at = [], 0
    while match := _MODEM_LINE.match(data, at):
        lines.append(ModemText(match[1]))
        at = match.end()
    return lines, data[at:]


def _between_flags(data: bytes) -> Good | Bad | ModemText | None:
    content = data.strip(_FILL)
    if content == b"+++":  # which takes the modem back to commands
        return ModemText(content)
    if not content:
        return None
    if data.endswith(ESCAPE):
        return Bad(data, "aborted by its sender")
    if len(data) > MAX_FRAME:
        return Bad(data, f"no flag in {MAX_FRAME:,} bytes")
    frame = hdlc.checked(hdlc.unescaped(data))
    return Good(frame) if frame else Bad(data, "wrong FCS" if len(data) >= 4 else "too short")
