"""The tree of `display`, as a compiled view whose cells are finished lines."""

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


class Tree(MessageView[tuple[str, str]]):
    def __init__(self, paint: Paint) -> None:
        super().__init__()
        self._paint = paint

    def of(self, message: Message) -> str:
        """The lines of `display.tree`, each with its end."""
        try:
            return self._text(message)[0]
        except REFUSALS:
            return "".join([f"{line}\n" for line in display.tree(message, self._paint)])

    def _text(self, message: Message) -> tuple[str, int]:
        lines = [""]
        (title, version), width = self.walk(message, lines, {})
        lines[0] = f"{title}{message.assumed or version})\n"
        values = message.__dict__
        if "size" in values or "padding" in values or message.surplus:
            ending = {key: plain(values[key]) for key in ("size", "padding") if key in values}
            for key, text in (ending | tail(message)).items():
                lines.append(row(1, key, str(text), "", "raw", self._paint) + "\n")
        return "".join(lines), width

    def of_type(self, message: Message) -> tuple[str, str]:
        title = self._paint(display.heading(message), "heading")
        return f"{title} ({message.direction}, ", called(message.version)

    def carried(self, message: Message, cells: list[Any], picked: dict[str, Any]) -> int:
        text, width = self._text(message)
        cells += "  ", text[:-1].replace("\n", "\n  "), "\n"
        return width

    def cell(self, place: Place) -> Show:
        meaning, paint = place.meaning, self._paint
        if place.name == "NID_PACKET":
            return lambda raw, _: f"  {paint(packet_heading(meaning, raw), 'heading')}\n"
        start = row(_depth(place.path), place.key, "", "", "", paint)
        text_of, is_spare, raw_of = meaning.text, meaning.is_spare, raw_column(meaning)
        unsigned = (1 << meaning.width) - 1
        opening, closing = f" {paint('[{}]', 'raw')}\n".split("{}")

        def line(value: int, scale: int) -> str:
            text = text_of(value, scale)
            raw = raw_of(value & unsigned, text)
            text = paint(text, "spare") if is_spare(value) else text
            return f"{start}{text}{opening}{raw}{closing}" if raw else f"{start}{text}\n"

        def amount(value: int, scale: int) -> str:
            """Amounts have the most values, and so are made most often."""
            if value > meaning.maximum:
                return line(value, scale)
            return f"{start}{text_of(value, scale)}{opening}{value & unsigned}{closing}"

        return amount if isinstance(meaning, Quantity) else line

    def heading(self, path: str) -> Callable[[int | None], str]:
        indent, name = "  " * _depth(path), path.rpartition(".")[2]
        return lambda index: f"{indent}{self._paint(name.replace('[]', f'[{index}]'), 'heading')}\n"

    def text(self, place: Place, text: str) -> Iterable[str]:
        return row(_depth(place.path), place.name, quoted(text), "", "", self._paint), "\n"

    def free(self, field: Field) -> Iterable[str]:
        return field_row(field, self._paint), "\n"


def _depth(path: str) -> int:
    return path.count(".") + 1
