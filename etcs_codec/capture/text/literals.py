"""Bytes as programs write them: lists of numbers, and strings with escapes.

They are rewritten as plain hex where they stand, so that they can be anywhere that hex can.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import islice

from etcs_codec.capture.text.framing import cutter_for
from etcs_codec.capture.text.recognition import is_whole, starts_like_message

MOST_LINES = 4096  # of one list

_FEWEST = 8  # numbers in a list
_MOST_LABELS = 3  # numbers before a list without brackets
_LOST = "??"  # stands for a byte that cannot be read

_CAST = re.compile(r"\((?:[su]?byte|(?:unsigned )?char|u?int8(?:_t)?)\) ?|\.toByte\(\)", re.I)
_NUMBER = re.compile(
    r"(?P<minus>-)?(?:(?:0x|16#|&h|\$|#x|8'h)(?P<hex>[\da-f]{1,2}|f{6}[89a-f][\da-f])#?"
    r"|(?P<suffixed>0?[\da-f]{2})h|(?:0b|2#)(?P<bits>[01_]{1,9})#?|0o(?P<octal>[0-7]{1,3})"
    r"|(?P<decimal>\d{1,3}))(?:u8?|i8)?",
    re.IGNORECASE | re.ASCII,
)
_BASES = {"hex": 16, "suffixed": 16, "bits": 2, "octal": 8, "decimal": 10}
_WORD = r"-?[\w#$&'?]{1,13}+"
_GAP = r"(?:[,;][\s,]{0,16}+|\s{1,16}+)"
_WORDS = re.compile(_WORD)
_ROW = re.compile(rf"(?<![\w#$&'?:./-]){_WORD}(?:{_GAP}{_WORD}(?![\w:./])){{{_FEWEST - 1},}}+,?")
# Rules most lines out at once: four numbers in a row, none of them like the bytes of plain hex.
_ANY_ROW = re.compile(
    r"""[ ,;\t](?:(?:-?(?:\d{3}|[1-9]\d?|0)|'?(?:0[xXbo]|16#|2#|&[hH]|\$|\#x|8'h)[\w#']{1,11}+"""
    r"|[\dA-Fa-f]{2,3}[hH]|\d{1,3}[uU]8?)[ ,;\t]\s{0,16}+){3}"
)
_HEX_PAIR = re.compile(r"[\dA-Fa-f?]{2}")
_CLOSING = re.compile(r"\s*+[\]})]")

_ESCAPE = r"\\{1,2}(?:x[\dA-Fa-f]{2}|[0-3][0-7]{2}|u00[\dA-Fa-f]{2})"
_STRING = (
    r"""(?:(?<!\w)[bB])?(?:(?<!\\)"(?:[^"\\]|\\.)*+"|(?:(?<![\w\\])|(?<=b))'(?:[^'\\]|\\.)*+')"""
)
_UNQUOTED = r"""(?:[^\s"'`]|`(?![\s|]|$))*+"""  # up to the end of Markdown's code
_STRINGS = re.compile(rf"(?P<quoted>{_STRING}(?: *+{_STRING})*+)|(?:{_ESCAPE} ?)++{_UNQUOTED}")
_EACH_STRING = re.compile(_STRING)
_CHARACTER = re.compile(r"(?s)\\(?:(?:x|u00)([\dA-Fa-f]{2})|([0-3][0-7]{2}|[0-7]{1,2})|(.))|(.)")
_ESCAPED = dict(zip("abtnvfr\\'\"", b"\a\b\t\n\v\f\r\\'\"", strict=True))
_IS_BYTES = re.compile(_ESCAPE)
_DOUBLED = re.compile(r"(?<!\\)\\\\x[\dA-Fa-f]{2}")  # as in a string within a string
_SINGLE = re.compile(r"(?<!\\)\\x")
_SQL = re.compile(r"\\{1,2}x(?=[\dA-Fa-f]{14})|(?<!\w)[Xx](?='[\dA-Fa-f]{14})")

_BLOCK_REMARK = re.compile(r"/\*.{0,200}?\*/")
_REMARK = re.compile(rf"{_BLOCK_REMARK.pattern}|(?://|(?<!\S)#|(?<!\S)--).*")
_WRAPPED = re.compile(
    r"""(?s)\[(?=.*\]$)|\{(?=.*\}$)|(?:bytearray|bytes)?\((?=.*\)$)|([`"])(?=.+\1$)"""
)
OPEN_LIST = re.compile(r"[\[{(][^\[\]{}()]*+$")
_BRACKETED = re.compile(r"[\[{(]([^\[\]{}()]++)[\]})]")
_ONLY_WORDS = re.compile(rf"(?:\s*+(?:{_WORD}|[,\\]))*+\s*+")
_UP_TO_CLOSING = re.compile(r"[^\[\]{}()]*+")


def as_hex(text: str) -> str:
    """The text with plain hex in the place of each literal."""
    if "\\" in text or "x'" in text or "X'" in text:
        text = _STRINGS.sub(_string, _SQL.sub("", text))
    plain = _CAST.sub("", text) if ")" in text else text
    if _ANY_ROW.search(plain):
        plain = _BLOCK_REMARK.sub(" ", plain)
        if (rewritten := _ROW.sub(_row, plain)) != plain:
            return rewritten
    return text


def literal_bytes(text: str) -> Iterator[bytes]:
    """Those of each string and each list in brackets, however short."""
    for string in _EACH_STRING.findall(text):
        if _LOST not in (digits := _unescaped(string.lstrip("bB")[1:-1])):
            yield bytes.fromhex(digits)
    for inside in _BRACKETED.findall(_CAST.sub("", text)):
        values = [_byte(word) for word in _WORDS.findall(inside)]
        if None not in values:
            yield bytes(each or 0 for each in values)


def bare(text: str) -> str:
    """A value without the brackets or the marks of code around it."""
    for _ in range(2):  # an array within Markdown's mark of code
        text = text[found.end() : -1].strip() if (found := _WRAPPED.match(text)) else text
    return text


def whole_list(line: str, following: Callable[[], Iterable[str]]) -> tuple[str, int]:
    """A line that leaves a list open, joined with its further lines, and how many those are."""
    head = _code(line) if OPEN_LIST.search(line) or "{" in line else ""
    opened = OPEN_LIST.search(head)
    if not opened or not _ONLY_WORDS.fullmatch(head, opened.start() + 1):
        return line, 0
    parts = []
    for text in map(_code, islice(following(), MOST_LINES)):
        inside = _UP_TO_CLOSING.match(text)
        assert inside
        numbers = [_byte(word) is not None for word in _WORDS.findall(inside[0])]
        is_closed = bool(_CLOSING.match(text, inside.end()))
        is_list = sum(numbers) * 2 >= len(numbers) or len(numbers) == 1 == text.count(",")
        if not is_list or (inside.end() < len(text) and not is_closed):
            break
        parts.append(text.rstrip("\\"))
        if is_closed:
            return " ".join([head, *parts]), len(parts)
    return (" ".join([head, *parts, "]"]), len(parts)) if any(parts) else (line, 0)


def _code(line: str) -> str:
    return _CAST.sub("", _REMARK.sub("", line)).strip()


@lru_cache(maxsize=4096)
def _byte(word: str) -> int | None:
    """A negative number is a signed byte, as Java has them."""
    number = _NUMBER.fullmatch(word.strip("'"))
    if not number or not (digits := number[base := str(number.lastgroup)].replace("_", "")):
        return None
    value = int(digits[-2:] if base == "hex" else digits, _BASES[base])
    if number["minus"]:
        return -value % 256 if value <= 128 else None
    return value if value < 256 else None


def _row(row: re.Match[str]) -> str:
    """Decimal numbers may be anything, so they must give messages, or look like a damaged one."""
    texts = _WORDS.findall(row[0])
    if len([*filter(_HEX_PAIR.fullmatch, texts)]) >= len(texts) - 1:
        return row[0]
    words = list(_WORDS.finditer(row[0]))
    values = list(map(_byte, texts))
    numbers = [at for at, value in enumerate(values) if value is not None]
    if len(numbers) < _FEWEST - 1:
        return row[0]
    marked = [at for at in numbers if not texts[at].lstrip("-").isdecimal()]
    is_marked = len(marked) * 2 > len(numbers)
    is_bracketed = row.string[max(row.start() - 8, 0) : row.start()].rstrip()[-1:] in tuple("[{(")
    is_bracketed &= bool(_CLOSING.match(row.string, row.end()))
    first, last = (marked[0], marked[-1]) if is_marked else (numbers[0], numbers[-1])
    spans = [(start, last) for start in range(first, min(first + 1 + _MOST_LABELS, last))]
    span = next((each for each in spans if _is_sound(values[each[0] : each[1] + 1])), None)
    data = bytes(value or 0 for value in values)
    if is_bracketed:
        is_data = is_marked or is_whole(data) or starts_like_message(data) or _is_sound(values)
        span = (0, len(words) - 1) if is_data else None
    elif is_marked and (not span or span[0] != first):  # with any damaged number at either end
        first -= first > 0 and values[first - 1] is None and row[0][words[first - 1].end()] == ","
        last += last + 1 < len(words) and row[0][words[last].end()] == ","
        span = first, last
    if not span:
        return row[0]
    start, end = words[span[0]].start(), words[span[1]].end()
    return row[0][:start] + _digits(values[span[0] : span[1] + 1]) + row[0][end:].rstrip(",")


def _is_sound(values: list[int | None]) -> bool:
    return None not in values and cutter_for().is_sound(bytes(each or 0 for each in values))


def _digits(values: Iterable[int | None]) -> str:
    return "".join(_LOST if each is None or each > 255 else f"{each:02X}" for each in values)


def _string(found: re.Match[str]) -> str:
    text = found[0]
    if not _IS_BYTES.search(text):
        return text
    if not found["quoted"]:
        return _unescaped(text.rstrip(" ,;").replace(" ", "")) + text[len(text.rstrip(" ,;")) :]
    content = [each.lstrip("bB")[1:-1] for each in _EACH_STRING.findall(text)]
    if text[0] not in "bB" and not _IS_BYTES.search(content[0][:5]):  # words, or a cell
        return f"{text[0]}{as_hex(text[1:-1])}{text[-1]}" if len(content) == 1 else text
    digits = "".join(map(_unescaped, content))
    return digits if text[0] in "bB" else f'"{digits}"'


def _unescaped(text: str) -> str:
    if _DOUBLED.search(text) and not _SINGLE.search(text):
        text = text.replace("\\\\", "\\")
    return _digits(map(_character, _CHARACTER.finditer(text)))


def _character(found: re.Match[str]) -> int | None:
    digits, octal, escaped, plain = found.groups()
    if digits or octal:
        return int(digits, 16) if digits else int(octal, 8)
    return _ESCAPED.get(escaped) if escaped else ord(plain)
