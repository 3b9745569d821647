"""Variables too long for a number in JSON, whose readers round from 2^53."""

from etcs_codec.errors import EncodeError
from etcs_codec.schema.meaning import Code
from etcs_codec.text import quoted, shown

JSON_EXACT_BITS = 53


class HexValue(int):
    """A raw value that documents write in hex, as text."""

    def __repr__(self) -> str:
        return f"0x{self:X}"


class Letters(Code):
    """Characters of ISO 8859-1, filled with NUL on the right. A node holds them as a string."""

    def __init__(self, count: int, unknown: str) -> None:
        self.count = count
        super().__init__(8 * count, special={self.parse(unknown): "unknown"})

    def letters(self, raw: int) -> str:
        return raw.to_bytes(self.count).rstrip(b"\0").decode("latin-1")

    def parse(self, text: str, scale: int = 1) -> int:
        """Any text stands for itself, digits too."""
        if not isinstance(text, str) or len(text) > self.count or max(text + " ") > "\xff":
            raise EncodeError(f"expected {self.ordinary()}, as text; found {shown(text)}")
        return int.from_bytes(text.encode("latin-1").ljust(self.count, b"\0"))

    def written(self, raw: int, scale: int = 1) -> int | str:
        return self.letters(raw)

    def is_spare(self, raw: int) -> bool:
        return not self.letters(raw).isprintable()

    def text(self, raw: int, scale: int = 1) -> str:
        return self.names.get(raw) or quoted(self.letters(raw))

    def ordinary(self) -> str:
        return f"up to {self.count} characters of ISO 8859-1"

    def spare(self) -> str:
        return "control characters"
