"""Hex, base64 or bits wrapped over lines.

Nothing marks such lines, and a list of faulty messages looks the same. So lines are joined only if
their widths are regular, and a sound unit runs from one into the next.
"""

import re
from base64 import b64decode
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import pairwise

from etcs_codec.capture.text.framing import LONGEST_UNIT, Cutter, Form
from etcs_codec.capture.text.literals import as_hex
from etcs_codec.capture.text.recognition import is_whole
from etcs_codec.language.telegrams import TELEGRAM_BYTES

MOST_BYTES = 1 << 20  # that are joined at a time

_NARROWEST = 8  # digits in a line
_ANY_DATA = re.compile(r"""[\w+/ \t,:-]*+$|b?["'\\]""")
_AROUND = "\"'`\\,;()[]{} \t"  # the ends of a line of source code
_MARKS = re.compile(r"(?<![0-9A-Za-z])0[Xx]|^0b(?=[01]{16})")
_SEPARATORS = re.compile(r"[\s:,_-]++")
_BITS, _HEX, _BASE64 = 1, 4, 6  # bits in a character
_ALPHABETS = {
    _BITS: re.compile("[01]++"),
    _HEX: re.compile("[0-9A-Fa-f]++"),
    _BASE64: re.compile("[A-Za-z0-9+/]++={0,2}|={1,2}"),
}


@dataclass
class Wrapped:
    notation: int
    lines: list[str] = field(default_factory=list)
    rows: dict[int, int] = field(default_factory=dict)
    bits: int = 0
    is_confirmed: bool = False

    def add(self, number: int, digits: str) -> None:
        if not self.bits % 8:
            self.rows[self.bits // 8] = number
        self.lines.append(digits)
        self.bits += len(digits.rstrip("=")) * self.notation

    @property
    def data(self) -> bytes:
        digits = "".join(self.lines).rstrip("=")
        if self.notation == _BASE64:
            return b64decode(digits[: len(digits) - (len(digits) % 4 == 1)] + "==")
        value = int(digits, 1 << self.notation)
        return (value << -self.bits % 8).to_bytes((self.bits + 7) // 8)

    @property
    def is_cut_within_a_byte(self) -> bool:
        """Only a short telegram, of 210 bits, may end with half a byte of hex."""
        return self.notation == _HEX and bool(self.bits % 8) and self.bits // 8 != 26


def digits_of(text: str, notation: int | None = None) -> tuple[str, int] | None:
    """The digits and the notation of a line that holds nothing else."""
    text = text.strip()
    if '"' in text or "'" in text or "\\" in text or "," in text or text.endswith(("]", ")")):
        text = as_hex(text).removesuffix('" +').removeprefix('+ "').strip(_AROUND)
    groups = _SEPARATORS.split(_MARKS.sub("", text).strip(":,_- "))
    if any(len(a) != len(b) for a, b in pairwise(groups[:-1])) or len(groups[-1]) > len(groups[0]):
        return None
    for each, alphabet in _ALPHABETS.items():
        digits = text if each == _BASE64 else "".join(groups)
        is_likely = notation == each if notation else each != _BITS or len(digits) >= 16
        if is_likely and alphabet.fullmatch(digits):
            return digits, each
    return None


def gathered(
    number: int, text: str, following: Callable[[], Iterable[str]], cutter: Cutter, has_head: bool
) -> Wrapped | None:
    """The lines that may go on from `text`; None if that needs no more, or is no data.

    All have one width but the last, and the first if it `has_head`, such as a time stamp.
    """
    first = digits_of(text) if _ANY_DATA.match(text) else None
    if not first or len(first[0]) < _NARROWEST or first[0].endswith("="):
        return None
    wrapped = Wrapped(first[1])
    wrapped.add(number, first[0])
    if cutter.is_single(wrapped.data) or cutter.is_sound(wrapped.data):
        return None
    width = 0 if has_head else len(first[0])
    is_interrupted = False
    for line in following():
        digits, _ = digits_of(line, wrapped.notation) or ("", 0)
        width = width or len(digits)
        if not 0 < len(digits) <= width or _starts_anew(digits, wrapped, cutter):
            is_interrupted = not digits and _is_damaged(line, wrapped)
            break
        wrapped.add(number + len(wrapped.lines), digits)
        if len(digits) < width or digits.endswith("=") or wrapped.bits > 8 * MOST_BYTES:
            break
        if wrapped.bits <= 8 * LONGEST_UNIT and _is_complete(wrapped, cutter):
            break
    wrapped.is_confirmed = bool(wrapped.lines[1:]) and _belong_together(
        wrapped, cutter, is_interrupted
    )
    return wrapped


def _starts_anew(digits: str, wrapped: Wrapped, cutter: Cutter) -> bool:
    """One line in thousands starts like a message by chance, so a later one must be no more."""
    line = Wrapped(wrapped.notation)
    line.add(0, digits)
    if line.bits < 64 or wrapped.bits > 8 * LONGEST_UNIT:
        return False
    if len(wrapped.lines) == 1:
        return cutter.unit_at(line.data, 0) is not None
    return is_whole(data := line.data) and cutter.is_sound(data)


def _is_damaged(line: str, wrapped: Wrapped) -> bool:
    digits = sum(map(len, _ALPHABETS[wrapped.notation].findall(line)))
    return len(wrapped.lines) > 1 and digits * 4 >= len("".join(line.split())) * 3 > 0


def _is_complete(wrapped: Wrapped, cutter: Cutter) -> bool:
    """At the end of a full line. Up to seven bits may be missing only as a telegram's last."""
    data = wrapped.data
    may_go_on = len(data) == min(TELEGRAM_BYTES) and data[-1] == 0xFF
    spare = wrapped.bits % 8
    is_at_end = not spare or wrapped.bits in (210, 212, 830, 341, 1023)
    return is_at_end and not may_go_on and cutter.is_sound(data)


def _belong_together(wrapped: Wrapped, cutter: Cutter, is_interrupted: bool) -> bool:
    first, *others = wrapped.lines
    if wrapped.is_cut_within_a_byte and not is_interrupted:
        return False
    if all(line[:4] == first[:4] for line in others) and wrapped.notation == _HEX:
        return False  # one message, cut short again and again
    data = wrapped.data
    if cutter.is_sound(data):
        return True
    if is_whole(data) and cutter.is_single(data) and others[-1][:2] != first[:2]:
        return True  # a faulty message of the right length
    units = cutter.cut(data, wrapped.rows)
    line_bits = len(others[0]) * wrapped.notation
    for unit, after in zip(units, [*units[1:], None], strict=True):
        inside = range(unit.start + 1, unit.end)
        spans = any(at in wrapped.rows for at in inside) or 8 * len(inside) >= line_bits
        is_followed = after is None or after.form is not Form.UNKNOWN or unit.end in wrapped.rows
        is_firm = is_followed or is_interrupted or unit.form is not Form.MESSAGE
        if unit.form is not Form.UNKNOWN and (spans or unit.start not in wrapped.rows) and is_firm:
            return True
    return False
