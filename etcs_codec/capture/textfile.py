"""Lines of text from a stream of bytes, whatever its encoding and line ends."""

import codecs
import io
from collections.abc import Iterator

from etcs_codec.errors import EtcsError

MAX_LINE = 1_000_000  # characters

_CONTROLS = bytes(set(range(32)) - set(b"\t\n\f\r\x1a\x1b"))
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class UnreadableError(EtcsError):
    """A whole file, or the rest of it, cannot be read as it is or without a further option."""


def marked_encoding(head: bytes) -> str | None:
    """What a byte-order mark says, or the zero bytes of UTF-16 without one."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0:64:2], head[1:64:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if len(head) >= 4 and 0 not in low and high.count(0) > len(high) * 3 // 4:
            return encoding
    return None


def text_lines(stream: io.BufferedReader, encoding: str | None = None) -> Iterator[str]:
    """Lines as they arrive. Bytes that the encoding lacks become U+FFFD."""
    encoding = marked_encoding(stream.peek(64)) or encoding or "utf-8"
    text = io.TextIOWrapper(stream, encoding, errors="replace")
    try:
        number = 0
        while line := text.readline(MAX_LINE + 1):
            number += 1
            if len(line) > MAX_LINE:
                raise UnreadableError(f"line {number} is longer than {MAX_LINE:,} characters")
            yield line
    finally:
        if not stream.closed:
            text.detach()


def is_text(head: bytes) -> bool:
    """Text has next to no control characters, whatever its code page."""
    controls = len(head) - len(head.translate(None, _CONTROLS))
    return marked_encoding(head) is not None or controls <= len(head) // 100
