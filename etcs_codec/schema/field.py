"""One variable as it stands in the bits."""

from dataclasses import dataclass, field

from etcs_codec.schema.meaning import Character, Number


@dataclass(slots=True)
class Field:
    """`raw` is unsigned, `offset` counts bits from 0, and `path` leads to the value."""

    name: str
    offset: int
    width: int
    raw: int
    path: str
    _meaning: Number = field(repr=False, compare=False)
    _scale: int = field(default=1, repr=False, compare=False)

    @property
    def text(self) -> str:
        """What the value means: "211 m", "Level 2", "75/3", "spare"."""
        return self._meaning.text(self._value, self._scale)

    @property
    def value(self) -> float | None:
        """The number in `unit`, with Q_SCALE applied. None for a name, a code or a spare value."""
        return self._meaning.amount(self._value, self._scale)

    @property
    def unit(self) -> str | None:
        """That of a quantity: "m", "km/h", "s"."""
        return self._meaning.unit or None

    @property
    def spare(self) -> bool:
        """Whether the specification gives this value no meaning."""
        return self._meaning.is_spare(self._value)

    @property
    def is_character(self) -> bool:
        """Whether it is one character of a text."""
        return isinstance(self._meaning, Character)

    def means(self, text: str) -> bool:
        """Whether `text` is its value, as a document may write it. Raises if it can be none."""
        return self._meaning.parse(text, self._scale) == self._value

    @property
    def _written(self) -> int | str:
        return self._meaning.written(self._value, self._scale)

    @property
    def _value(self) -> int:
        negative = self._meaning.signed and self.raw >> self.width - 1
        return self.raw - (1 << self.width) if negative else self.raw
