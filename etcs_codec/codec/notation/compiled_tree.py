"""The tree of `display`, as a compiled view whose cells are finished lines in UTF-8."""

from collections.abc import Callable, Iterable
from typing import Any

from etcs_codec.codec.kinds import called
from etcs_codec.codec.message import Message, plain, tail
from etcs_codec.codec.notation import display
from etcs_codec.codec.notation.display import Paint, field_row, packet_heading, raw_column, row
from etcs_codec.codec.viewing import MessageView
from etcs_codec.schema.compile_encoder import REFUSALS
from etcs_codec.schema.field import Field
from etcs_codec.schema.meaning import Quantity
from etcs_codec.schema.view import Place, Show
from etcs_codec.text import quoted


class Tree(MessageView[tuple[str, bytes]]):
    def __init__(self, paint: Paint) -> None:
        super().__init__()
        self._paint = paint

    def of(self, message: Message) -> bytes:
        """The lines of `display.tree`, each with its end."""
        lines: list[bytes] = []
        try:
            self._add(message, lines)
        except REFUSALS:
            lines = [*map(_ended, display.tree(message, self._paint))]
        return b"".join(lines)

    def _add(self, message: Message, lines: list[bytes]) -> int:
        """To an empty list. It gives the bits before the filler."""
        lines.append(b"")
        (opening, title), width = self.walk(message, lines, {})
        lines[0] = _ended(f"{opening}{message.assumed})") if message.assumed else title
        values = message.__dict__
        if "size" in values or "padding" in values or message.surplus:
            ending = {key: plain(values[key]) for key in ("size", "padding") if key in values}
            for key, text in (ending | tail(message)).items():
                lines.append(_ended(row(1, key, str(text), "", "raw", self._paint)))
        return width

    def of_type(self, message: Message) -> tuple[str, bytes]:
        """The first line as far as the version, and the whole of it."""
        opening = f"{self._paint(display.heading(message), 'heading')} ({message.direction}, "
        return opening, _ended(f"{opening}{called(message.version)})")

    def carried(self, message: Message, cells: list[Any], picked: dict[str, Any]) -> int:
        lines: list[bytes] = []
        width = self._add(message, lines)
        cells += b"  ", b"  ".join(lines)  # each is one line
        return width

    def cell(self, place: Place) -> Show:
        meaning, paint = place.meaning, self._paint
        if place.name == "NID_PACKET":
            return lambda raw, _: _ended(f"  {paint(packet_heading(meaning, raw), 'heading')}")
        start = row(_depth(place.path), place.key, "", "", "", paint)
        text_of, is_spare, raw_of = meaning.text, meaning.is_spare, raw_column(meaning)
        unsigned = (1 << meaning.width) - 1
        opening, closing = f" {paint('[{}]', 'raw')}".split("{}")

        def line(value: int, scale: int) -> bytes:
            text = text_of(value, scale)
            raw = raw_of(value & unsigned, text)
            text = paint(text, "spare") if is_spare(value) else text
            return _ended(f"{start}{text}{opening}{raw}{closing}" if raw else f"{start}{text}")

        def amount(value: int, scale: int) -> bytes:
            """Amounts have the most values, and so are made most often."""
            if value > meaning.maximum:
                return line(value, scale)
            return f"{start}{text_of(value, scale)}{opening}{value & unsigned}{closing}\n".encode()

        return amount if isinstance(meaning, Quantity) else line

    def heading(self, path: str) -> Callable[[int | None], bytes]:
        indent, name, paint = "  " * _depth(path), path.rpartition(".")[2], self._paint
        return lambda index: _ended(indent + paint(name.replace("[]", f"[{index}]"), "heading"))

    def text(self, place: Place, text: str) -> Iterable[bytes]:
        return [_ended(row(_depth(place.path), place.name, quoted(text), "", "", self._paint))]

    def free(self, field: Field) -> Iterable[bytes]:
        return [_ended(field_row(field, self._paint))]


def _ended(line: str) -> bytes:
    return f"{line}\n".encode()


def _depth(path: str) -> int:
    return path.count(".") + 1
