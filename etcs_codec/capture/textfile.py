"""Lines of text from a stream of bytes, whatever its encoding and line ends."""

import codecs
import io
import re
from collections.abc import Iterator
from itertools import chain

from etcs_codec.errors import EtcsError

MAX_LINE = 1_000_000  # characters

_BATCH_BYTES = 1 << 16
_CONTROLS = bytes(set(range(32)) - set(b"\t\n\f\r\x1a\x1b"))
_ASCII_RUN = re.compile(rb"[ -~]{16}")
# Colour codes, the marks of joined files, and what comes along when text is copied.
_INVISIBLE = re.compile("\x1b\\[[0-9;]{0,24}[mK]|[\ufeff\u200b-\u200f\u2060\xad\x1a]")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class UnreadableError(EtcsError):
    """A whole file, or the rest of it, cannot be read as it is or without a further option."""


class EmptyError(UnreadableError):
    def __init__(self, reason: str = "the input is empty") -> None:
        super().__init__(reason)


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


class TextLines:
    """Lines as they arrive. Bytes that the encoding lacks become U+FFFD."""

    def __init__(self, stream: io.BufferedReader, encoding: str | None = None) -> None:
        self._stream, self._encoding = stream, encoding
        self.arrived = 0
        """The number of the last line that can be had without reading on."""

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(self._batches())

    def _batches(self) -> Iterator[list[str]]:
        encoding = marked_encoding(self._stream.peek(64)) or self._encoding or "utf-8"
        characters = codecs.getincrementaldecoder(encoding)("replace")
        decoder = io.IncrementalNewlineDecoder(characters, True)
        rest, is_last = "", False
        while not is_last:
            data = self._stream.read1(_BATCH_BYTES)
            is_last = not data
            lines = io.StringIO(rest + decoder.decode(data, is_last)).readlines()
            if lines and len(lines[0]) > MAX_LINE:  # the others lie within the batch
                number = self.arrived + 1
                raise UnreadableError(f"line {number} is longer than {MAX_LINE:,} characters")
            rest = lines.pop() if data and lines and not lines[-1].endswith("\n") else ""
            self.arrived += len(lines)
            yield lines


def text_lines(stream: io.BufferedReader, encoding: str | None = None) -> Iterator[str]:
    return iter(TextLines(stream, encoding))


def visible(line: str) -> str:
    """A line as it looks: trimmed, with plain spaces, plain digits and nothing invisible."""
    if line.isascii():
        return (_INVISIBLE.sub("", line) if "\x1b" in line or "\x1a" in line else line).strip()
    from unicodedata import normalize

    return normalize("NFKC", _INVISIBLE.sub("", line)).strip()


def is_text(head: bytes) -> bool:
    """Text has next to no control characters, whatever its code page. A telegram may have none."""
    if marked_encoding(head):
        return True
    controls = len(head) - len(head.translate(None, _CONTROLS))
    if controls <= len(head) // 100:
        return head.isascii() or head.endswith(b"\n") or bool(_ASCII_RUN.search(head))
    # A logger that was cut off leaves a stretch of NULs, and a fixed-width export pads with them.
    rest = head.replace(b"\0", b"")
    is_clean = rest.isascii() and rest == rest.translate(None, _CONTROLS)
    return is_clean and b"\n" in rest and bool(_ASCII_RUN.search(head))
