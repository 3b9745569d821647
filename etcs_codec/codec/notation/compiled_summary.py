"""The summary of `display`, as a compiled view."""

from collections.abc import Iterable
from typing import Any

from etcs_codec.codec.message import Message
from etcs_codec.codec.notation import display
from etcs_codec.codec.notation.display import MOST_OF_BODY, STATE, Paint, is_highlight
from etcs_codec.codec.viewing import MessageView
from etcs_codec.schema.compile_encoder import REFUSALS
from etcs_codec.schema.field import Field
from etcs_codec.schema.view import Place, Show
from etcs_codec.text import quoted

_END_OF_HEADER = ("", "")


class _Line(MessageView[str]):
    def __init__(self, paint: Paint) -> None:
        super().__init__()
        self._paint = paint

    def of_type(self, message: Message) -> str:
        return f"{self._paint(display.heading(message), 'heading')}  v{message.version}"

    def _name(self, name: str) -> str:
        return f"  {self._paint(f'{name}=', 'name')}"

    def _surplus(self, message: Message) -> str:
        return f"  {self._paint(f'surplus={len(message.surplus)} bytes', 'spare')}"


class Summary(_Line):
    """It picks the highlights, and its cells are the packet numbers."""

    def __init__(self, paint: Paint) -> None:
        super().__init__(paint)
        self._record = _RecordSummary(paint, self)
        self._packets = self._name("packets")

    def of(self, message: Message) -> str:
        try:
            return self._record.of(message) if message.kind == "jru" else self.line(message)[0]
        except REFUSALS:
            return display.summary(message, self._paint)

    def line(self, message: Message) -> tuple[str, int]:
        """With the bits before the filler."""
        numbers: list[str] = []
        shown: dict[str, str] = {}
        line, width = self.walk(message, numbers, shown)
        line = f"{line}{'?' if message.assumed else ''}{''.join(shown.values())}"
        if message.kind == "radio" and "M_VERSION" in message.__dict__:  # once in a session
            line += self._name("M_VERSION") + message.fields()[-1].text
        if numbers:
            line = f"{line}{self._packets}{','.join(numbers)}"
        return line + self._surplus(message) if message.surplus else line, width

    def cell(self, place: Place) -> Show | None:
        return (lambda raw, _: str(raw)) if place.name == "NID_PACKET" else None

    def pick(self, place: Place) -> tuple[str, Show] | None:
        if not is_highlight(place.name, place.path):
            return None
        name, text = self._name(place.name), place.meaning.text
        return place.name, lambda raw, scale: name + text(raw, scale)


class _RecordSummary(_Line):
    """It picks the train's state, and a cell is a path with its part of the line."""

    def __init__(self, paint: Paint, summary: Summary) -> None:
        super().__init__(paint)
        self._summary = summary

    def of(self, record: Message) -> str:
        cells: list[tuple[str, str]] = []
        state: dict[str, str] = {}
        line = self.walk(record, cells, state)[0]
        carried = state.pop("message", "")
        body = cells.index(_END_OF_HEADER) + 1
        shown = state | dict(cells[body : body + MOST_OF_BODY])
        if "X_TEXT" in record.__dict__:
            shown["X_TEXT"] = self._name("X_TEXT") + quoted(record.X_TEXT)
        line = f"{line}{'?' if record.assumed else ''}{''.join(shown.values())}"
        return f"{line}{self._surplus(record) if record.surplus else ''}{carried}"

    def carried(self, message: Message, cells: list[Any], picked: dict[str, Any]) -> int:
        line, width = self._summary.line(message)
        picked["message"] = f"  |  {line}"
        return width

    def cell(self, place: Place) -> Show | None:
        if not place.path.isidentifier() or place.path in STATE:
            return None
        name, text = self._name(place.path), place.meaning.text
        return lambda raw, scale: (place.path, name + text(raw, scale))

    def pick(self, place: Place) -> tuple[str, Show] | None:
        name, text = self._name(place.path), place.meaning.text
        return (place.path, lambda *value: name + text(*value)) if place.path in STATE else None

    def mark(self, place: Place) -> object:
        return _END_OF_HEADER if place.path == "M_MODE" else None

    def free(self, field: Field) -> Iterable[tuple[str, str]]:
        cell = field.path, f"{self._name(field.path)}{display.brief(field)}"
        return [cell] * field.path.isidentifier()
