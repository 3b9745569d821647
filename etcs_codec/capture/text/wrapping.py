"""Hex, base64 or bits wrapped over lines.

Nothing marks such lines, and a list of faulty messages looks the same. So lines are joined only if
their widths are regular and a sound unit runs from one into the next, or if they give sound units
and nothing else.
"""

import re
from base64 import b64decode
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import islice, pairwise

from etcs_codec.capture.text.dumps import without_text_column
from etcs_codec.capture.text.framing import LONGEST_UNIT, Cutter, Form
from etcs_codec.capture.text.literals import as_hex
from etcs_codec.capture.text.noise import is_noise
from etcs_codec.capture.text.recognition import has_header, is_whole, starts_like_message
from etcs_codec.language.telegrams import TELEGRAM_BYTES

MOST_BYTES = 1 << 20  # that are joined at a time
MOST_UNEVEN_LINES = 32

_TELEGRAM_BITS = (210, 212, 830, 341, 1023)  # 212 in hex
_NARROWEST = 8  # digits in a line
_ANY_DATA = re.compile(r"""[\w+/ \t,:-]*+$|\(?b?["'\\]""")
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
    is_noise: bool = False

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

    def would_end_within_a_byte(self, digits: str) -> bool:
        """Only a short telegram may end with half a byte of hex."""
        bits = self.bits + len(digits) * self.notation
        return self.notation == _HEX and bool(bits % 8) and bits not in _TELEGRAM_BITS


def digits_of(text: str, notation: int | None = None) -> tuple[str, int] | None:
    """The digits and the notation of a line that holds nothing else."""
    text = without_text_column(text.strip())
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
    wrapped = _first_line(number, text) if _ANY_DATA.match(text) or "  " in text else None
    if not wrapped or cutter.is_single(wrapped.data) or cutter.is_sound(wrapped.data):
        return None
    width = 0 if has_head or text.startswith(("0b0", "0b1", "0x")) else len(wrapped.lines[0])
    is_ragged = "\\x" in text  # as escapes make lines
    is_interrupted = False
    for line in following():
        digits, _ = digits_of(line, wrapped.notation) or ("", 0)
        width = len(digits) if is_ragged and "\\x" in line else width or len(digits)
        if not 0 < len(digits) <= width or _starts_anew(digits, wrapped, cutter):
            is_interrupted = not digits and _is_damaged(line, wrapped)
            break
        if len(digits) < width and wrapped.would_end_within_a_byte(digits):
            is_interrupted = len(wrapped.lines) > 1
            break
        wrapped.add(number + len(wrapped.lines), digits)
        if len(digits) < width or digits.endswith("=") or wrapped.bits > 8 * MOST_BYTES:
            break
        if wrapped.bits <= 8 * LONGEST_UNIT and _is_complete(wrapped, cutter):
            break
    wrapped.is_noise = is_noise(wrapped.data, wrapped.rows, cutter)
    if wrapped.lines[1:] and not wrapped.is_noise:
        wrapped.is_confirmed = _belong_together(wrapped, cutter, is_interrupted)
    return wrapped


def gathered_unevenly(
    number: int, text: str, following: Callable[[], Iterable[str]], cutter: Cutter
) -> Wrapped | None:
    """Lines of any widths, if they give sound units and nothing else."""
    wrapped = _first_line(number, text)
    if not wrapped or not starts_like_message(wrapped.data):
        return None
    is_like_list = True  # of faulty messages, each with its header
    for line in islice(following(), MOST_UNEVEN_LINES - 1):
        digits, _ = digits_of(line, wrapped.notation) or ("", 0)
        start = _one_line(digits, wrapped.notation).data if digits.strip("=") else b""
        if not start or _starts_anew(digits, wrapped, cutter) or wrapped.bits > 8 * LONGEST_UNIT:
            return None
        is_like_list = is_like_list and has_header(start)
        wrapped.add(number + len(wrapped.lines), digits)
        is_padded = wrapped.notation == _BASE64 and wrapped.bits % 8 in (2, 4)
        is_at_end = cutter.is_sound(wrapped.data) if is_padded else _is_complete(wrapped, cutter)
        if is_at_end and not is_like_list:
            wrapped.is_confirmed = True
            return None if _has_a_cut_line(wrapped) else wrapped
        if digits.endswith("=") or (is_like_list and len(wrapped.lines) > 2):
            return None
    return None


def holds_a_unit(wrapped: Wrapped, cutter: Cutter) -> bool:
    return any(unit.form is not Form.UNKNOWN for unit in cutter.cut(wrapped.data, wrapped.rows))


def _starts_anew(digits: str, wrapped: Wrapped, cutter: Cutter) -> bool:
    """One line in thousands starts like a message by chance, so mostly it must be all of it."""
    line = _one_line(digits, wrapped.notation)
    if line.bits < 64 or wrapped.bits > 8 * LONGEST_UNIT:
        return False
    if len(wrapped.lines) == 1 and line.bits < wrapped.bits:
        return cutter.unit_at(line.data, 0) is not None
    return is_whole(data := line.data) and cutter.is_sound(data)


def _has_a_cut_line(wrapped: Wrapped) -> bool:
    """One short line amid even ones is damage, though what is left may fit together."""
    widths = [len(line) for line in wrapped.lines]
    full = max(widths)
    return widths.count(full) > 1 and sum(each < full for each in widths[:-1]) == 1


def _is_damaged(line: str, wrapped: Wrapped) -> bool:
    digits = sum(map(len, _ALPHABETS[wrapped.notation].findall(line)))
    return len(wrapped.lines) > 1 and digits * 4 >= len("".join(line.split())) * 3 > 0


def _is_complete(wrapped: Wrapped, cutter: Cutter) -> bool:
    """At the end of a full line, where the padding of a JRU record or filler may yet follow."""
    data = wrapped.data
    is_at_end = not wrapped.bits % 8 or wrapped.bits in _TELEGRAM_BITS
    if not is_at_end or (len(data) == min(TELEGRAM_BYTES) and data[-1] == 0xFF):
        return False
    first = cutter.unit_at(data, 0)
    return first is not None and first.form is not Form.JRU and cutter.is_sound(data)


def _belong_together(wrapped: Wrapped, cutter: Cutter, is_interrupted: bool) -> bool:
    first, second, *others = wrapped.lines
    if wrapped.notation == _HEX and all(line[:4] == first[:4] for line in (second, *others)):
        return False  # one message, cut short again and again
    # Two faulty messages may add up to a length by chance. Three lines show their width.
    start = _one_line(second, wrapped.notation).data if second.strip("=") else b""
    may_be_two = not others and starts_like_message(start) and len(second) > _NARROWEST
    data = wrapped.data
    if cutter.is_sound(data):
        is_usual = not len(first) * wrapped.notation % 32 or not len(first) % 10
        return is_usual or not (may_be_two and has_header(start))
    if is_whole(data) and cutter.is_single(data):  # a faulty message of the right length
        return not may_be_two
    units = cutter.cut(data, wrapped.rows)
    line_bits = max(len(first), len(second)) * wrapped.notation
    for unit, after in zip(units, [*units[1:], None], strict=True):
        inside = range(unit.start + 1, unit.end)
        spans = any(at in wrapped.rows for at in inside) or 8 * len(inside) >= line_bits
        is_adrift = unit.start not in wrapped.rows and bool(others or is_interrupted)
        is_followed = after is None or after.form is not Form.UNKNOWN or unit.end in wrapped.rows
        rest = data[unit.end : unit.end + LONGEST_UNIT]
        is_cut = bool(others) and has_header(rest)
        is_bare = unit.form is Form.MESSAGE or (unit.form is Form.TELEGRAM and not others)
        is_firm = is_followed or is_interrupted or is_cut or not is_bare
        if unit.form is not Form.UNKNOWN and (spans or is_adrift) and is_firm:
            return True
    return False


def _first_line(number: int, text: str) -> Wrapped | None:
    digits, notation = digits_of(text) or ("", 0)
    may_go_on = len(digits) >= _NARROWEST and not digits.endswith("=")
    return _one_line(digits, notation, number) if may_go_on else None


def _one_line(digits: str, notation: int, number: int = 0) -> Wrapped:
    line = Wrapped(notation)
    line.add(number, digits)
    return line
