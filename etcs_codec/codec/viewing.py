"""Running a compiled view over a whole message."""

from typing import Any, Generic, TypeVar

from etcs_codec.codec.message import Message, definition_of
from etcs_codec.codec.per_type import PerType
from etcs_codec.schema.bits import split_bits
from etcs_codec.schema.compile_encoder import REFUSALS
from etcs_codec.schema.compile_view import viewer
from etcs_codec.schema.free_bits import Embedded, free_field
from etcs_codec.schema.source import Misfit
from etcs_codec.schema.view import Place, Show, View

T = TypeVar("T")

_UNREAD = "OTHER_DATA"  # what a JRU record holds in place of a message that does not decode


class MessageView(View, Generic[T]):
    """`T` is what the view says of all messages of one type, if anything."""

    def __init__(self) -> None:
        super().__init__()
        self._compiled_for = PerType(
            lambda it: (viewer(self, definition_of(it), it.version), self.of_type(it))
        ).of

    def of_type(self, message: Message) -> T:
        return None  # type: ignore[return-value]

    def walk(self, message: Message, cells: list[Any], picked: dict[str, Any]) -> tuple[T, int]:
        """Add the cells, and give `of_type` and the bits before the filler.

        It raises one of REFUSALS for a message that was edited with text or has a forced length.
        """
        show, of_type = self._compiled_for(message)
        return of_type, show(message.__dict__, cells, picked, 1)[0]

    def carried(self, message: Message, cells: list[Any], picked: dict[str, Any]) -> int:
        """Add the message in a JRU record, and give its bits before the filler."""
        return self.walk(message, cells, picked)[1]

    def embedded(
        self, element: Embedded, values: dict[str, Any], cells: list[Any], picked: dict[str, Any]
    ) -> int:
        if element.name not in values:
            raw, width = split_bits(values[_UNREAD])
            cells += self.free(free_field(_UNREAD, 0, raw, width, _UNREAD)) if width else ()
            return width
        message = values[element.name]
        if message.kind != element.kind:
            raise Misfit
        width = self.carried(message, cells, picked)
        if message.kind == "radio":
            return width + -width % 8 + 8 * len(message.surplus)
        if "size" in message.__dict__ or "padding" in message.__dict__:
            from etcs_codec.codec.juridical.embedding import to_bits  # most runs never need it

            return to_bits(message)[1]
        return width


class _RawValues(MessageView[None]):
    """Looks at every value, and makes nothing of it."""

    def cell(self, place: Place) -> Show:
        return lambda raw, scale: None


_RAW_VALUES = _RawValues()


def is_raw(message: Message) -> bool:
    """Whether it is as a decoder gives it, with any message in it. Encoding takes longer."""
    try:
        _RAW_VALUES.walk(message, [], {})
    except REFUSALS:
        return False
    return True
