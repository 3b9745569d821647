"""Raw values as a table wants them: in words, and as numbers with units."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from etcs_codec.schema.field import Field
from etcs_codec.schema.meaning import Digits, Number, Pair, Quantity
from etcs_codec.text import quoted


class Reading(NamedTuple):
    """A raw value as text, and as a number if it is a quantity.

    `words` is the meaning where it is no number, spelt so that no reader takes it for one.
    """

    text: str
    words: str | None
    value: float | None = None
    unit: str | None = None


def readings(fields: Sequence[Field]) -> Iterator[tuple[Field, Reading]]:
    """The characters of a text are made one field."""
    for is_text, run in groupby(fields, lambda field: field.is_character):
        if not is_text:
            for field in run:
                yield field, _kept_reading(field._meaning, field._value, field._scale)
            continue
        first, *_ = characters = list(run)
        data = bytes(each.raw for each in characters)
        path, width = first.path.rpartition("[")[0], 8 * len(data)
        whole = Field(first.name, first.offset, width, int.from_bytes(data), path, first._meaning)
        text = quoted(data.decode("latin-1"))
        yield whole, Reading(text, text)


def reading_of(meaning: Number, raw: int, scale: int) -> Reading:
    text = meaning.text(raw, scale)
    if isinstance(meaning, Quantity) and (amount := meaning.amount(raw, scale)) is not None:
        return Reading(text, meaning.names.get(raw), amount, meaning.unit or None)
    if isinstance(meaning, Pair) and text[0].isdigit():
        return Reading(text, f"balise {text}" if meaning.separator == "/" else f"v{text}")
    if isinstance(meaning, Digits) and text.isdigit():
        return Reading(text, quoted(text))
    return Reading(text, None if text == str(raw) else text)


_kept_reading = lru_cache(maxsize=1 << 14)(reading_of)
