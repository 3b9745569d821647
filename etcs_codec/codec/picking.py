"""Compiled views that pick a few variables by their names, out of any message."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any

from etcs_codec.codec.message import Message, definition_of
from etcs_codec.codec.per_type import PerType
from etcs_codec.codec.viewing import MessageView
from etcs_codec.schema.compile_encoder import REFUSALS
from etcs_codec.schema.compile_picker import picker
from etcs_codec.schema.field import Field
from etcs_codec.schema.view import Place

# What no node holds as a number. It takes the whole view, which measures the message.
MEASURED = {"L_MESSAGE", "L_PACKET", "L_TEXT", "OTHER_DATA", "DATA"}
_COUNT = "N_"


def names_at(place: Place) -> tuple[str, str]:
    """A second use of a variable goes by both names: T_TRAIN and T_TRAIN_REF."""
    return place.name, place.key.partition("[")[0]


class Picker(MessageView[None]):
    """What `cell` gives for a text is called once, with all of it in place of a raw value."""

    def __init__(self, names: Iterable[str]) -> None:
        super().__init__()
        self._measures = any(name in MEASURED or name.startswith(_COUNT) for name in names)
        self._picker_for = PerType(
            lambda it: picker(self, definition_of(it), it.version, self._pick)
        ).of

    def _pick(self, message: Message, cells: list[Any]) -> None:
        self._picker_for(message)(message.__dict__, cells)

    def cells_of(self, message: Message) -> list[Any]:
        cells: list[Any] = []
        try:
            if self._measures:
                self.walk(message, cells, {})
            else:
                self._picker_for(message)(message.__dict__, cells)
        except REFUSALS:  # edited with text, or with a forced length
            return list(self._of_fields(message.fields()))
        return cells

    def text(self, place: Place, text: str) -> Iterable[Any]:
        show: Any = self.cell(place)
        return [show(text, 1)] if show else ()

    def free(self, field: Field) -> Iterable[Any]:
        return self._of_fields([field])

    def _of_fields(self, fields: list[Field]) -> Iterator[Any]:
        for is_text, run in groupby(fields, lambda field: field.is_character):
            alike = list(run)
            if is_text:
                yield from self.text(_place(alike[0]), "".join(chr(each.raw) for each in alike))
                continue
            for field in alike:
                if show := self.cell(_place(field)):
                    yield show(field._value, field._scale)


def _place(field: Field) -> Place:
    return Place(field.name, field.path, field._meaning, None)
