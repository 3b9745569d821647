"""Records as compact columns for the page.

Each text is stored once and goes by its number. Records with the same fields share a layout, and
the page cuts the raw values out of the hex.
"""

from collections.abc import Iterable, Sequence
from itertools import count
from operator import attrgetter, itemgetter
from typing import Any, NamedTuple

from etcs_codec.airgap import recover
from etcs_codec.capture.contents import carried, layers, message_label, packet_labels
from etcs_codec.capture.exports.hex import time_text
from etcs_codec.capture.exports.readings import readings
from etcs_codec.capture.record import DESHAPED, Aside, Record
from etcs_codec.codec.kinds import called
from etcs_codec.codec.message import Message, encode
from etcs_codec.codec.per_type import PerType
from etcs_codec.codec.viewing import MessageView
from etcs_codec.schema.compile_encoder import REFUSALS
from etcs_codec.schema.field import Field
from etcs_codec.schema.view import Place, Show
from etcs_codec.text import printable, quoted

# The fields that sum a record up in a line.
_TELLING = {
    *("NID_LRBG", "D_LRBG", "V_TRAIN", "M_MODE", "M_LEVEL", "N_PIG", "X_TEXT", "L_ENDSECTION"),
    *("V_TSR", "M_ERROR", "NID_EM"),
}
_STATE = ("M_LEVEL", "M_MODE")
_MOST_OF_BODY = 6


class Layout(NamedTuple):
    """`brief` and `state` are indices of `fields`, which have a path, an offset and a width."""

    label: str
    title: str
    version: str
    packets: str
    fields: tuple[tuple[str, int, int], ...]
    brief: list[int]
    state: list[int]


class Texts(dict[str | None, int]):
    """Numbers the texts as they come. 0 is no text."""

    def __init__(self) -> None:
        super().__init__({None: 0})
        self.listed = [""]

    def __missing__(self, text: str) -> int:
        self[text] = len(self.listed)
        self.listed.append(printable(text))
        return self[text]


class _Words(MessageView[None]):
    """A cell is a mark for its place and width, and the value in words."""

    def __init__(self) -> None:
        super().__init__()
        self._marks = count()

    def cell(self, place: Place) -> Show:
        mark, text = next(self._marks), place.meaning.text
        return lambda raw, scale: (mark, text(raw, scale))

    def text(self, place: Place, text: str) -> Iterable[tuple[object, str]]:
        return [((place.path, len(text)), quoted(text))]

    def free(self, field: Field) -> Iterable[tuple[object, str]]:
        return [((field.path, field.width), field.text)]


_WORDS, _MARK, _TEXT = _Words(), itemgetter(0), itemgetter(1)
_NAMES = PerType(lambda it: (it.kind, it.version, message_label(it)))


def in_words(record: Record) -> tuple[object, Iterable[str]]:
    """A sign that records share only if they have the same fields, and the values in words."""
    if record.message:
        cells: list[tuple[object, str]] = []
        try:
            _WORDS.walk(record.message, cells, {})
        except REFUSALS:
            pass
        else:
            return tuple(map(_MARK, cells)), map(_TEXT, cells)
    read = list(readings(_fields(record)))
    return _places(field for field, _ in read), [reading.text for _, reading in read]


def _fields(record: Record) -> Sequence[Field]:
    if record.message:
        return record.message.fields()
    return record.partial.fields if record.partial else ()


def _places(fields: Iterable[Field]) -> tuple[tuple[str, int, int], ...]:
    return tuple([(field.path, field.offset, field.width) for field in fields])


class Rows:
    def __init__(self, records: Sequence[Record], texts: Texts, are_read: bool) -> None:
        """The messages of records that `are_read` were not edited, and need no encoding."""
        self._records, self._texts, self._are_read = records, texts, are_read
        self._numbers: dict[object, int] = {}  # of the layouts, by sign and by their fields
        self._layouts: list[Layout] = []
        self._layout: list[int] = []
        self._values: list[list[int]] = []
        self._hex: list[str] = []
        self._notes: list[list[int]] = []
        for record in records:
            self._add(record)

    def _add(self, record: Record) -> None:
        message, texts = record.message, self._texts
        sign, words = in_words(record)
        held = layers(message)
        packets = " ".join(packet_labels(message)) if message else ""
        rest = (packets, *map(_NAMES.of, held), isinstance(record.error, Aside))
        if (number := self._numbers.get((sign, rest))) is None:
            fields = [field for field, _ in readings(_fields(record))]
            number = self._numbers.setdefault((_places(fields), rest), len(self._layouts))
            self._numbers[sign, rest] = number
            if number == len(self._layouts):
                self._layouts.append(_layout(record, packets, fields))
        self._layout.append(number)
        self._values.append(list(map(texts.__getitem__, words)))
        data = _data(record, self._are_read)
        self._hex.append(data.hex().upper())
        notes = [str(record.error)] if record.error and not message else []
        notes += record.notes
        for each in held:
            if each.assumed:
                notes.append(str(each.assumed))
        if data != record.raw and record.raw:
            notes.append(f"as received: {record.raw.hex().upper()}")
        self._notes.append([texts[note] for note in notes] if notes else [])

    def layout(self, index: int) -> Layout:
        return self._layouts[self._layout[index]]

    def state(self, index: int) -> tuple[str, str] | None:
        """The level and the mode that a record reports, if it does."""
        if not (fields := self._layouts[self._layout[index]].state):
            return None
        values, listed = self._values[index], self._texts.listed
        return listed[values[fields[0]]], listed[values[fields[1]]]

    def columns(self) -> dict[str, Any]:
        records, texts = self._records, self._texts
        return {
            "layouts": [layout._asdict() for layout in self._layouts],
            "layout": self._layout,
            "values": self._values,
            "hex": self._hex,
            "notes": self._notes,
            "time": ["" if each.time is None else time_text(each.time) for each in records],
            **{
                name: list(map(texts.__getitem__, map(attrgetter(name), records)))
                for name in ("source", "place", "sender", "receiver")
            },
        }


def _data(record: Record, is_read: bool) -> bytes:
    """The bytes in which the offsets of the fields count."""
    was_shaped = record.notes and any(note.startswith(DESHAPED) for note in record.notes)
    if record.message and (was_shaped or not is_read):
        return encode(record.message)
    return recover(record.raw).user if record.raw and was_shaped else record.raw


def _layout(record: Record, packets: str, fields: list[Field]) -> Layout:
    places, message = _places(fields), record.message
    if message is None:
        title = "Note" if isinstance(record.error, Aside) else "Not decoded"
        return Layout("", title, "", "", places, [], [])
    names = [field.name for field in fields]
    inner = carried(message) or message
    state = [names.index(name) for name in _STATE] if set(_STATE) <= set(names) else []
    versions = ", ".join(called(each.version) for each in layers(message))
    brief = _brief(message, fields)
    return Layout(message_label(inner), inner.title, versions, packets, places, brief, state)


def _brief(message: Message, fields: list[Field]) -> list[int]:
    """An event on board is told by its body, and anything else by a few telling variables."""
    names = [field.name for field in fields]
    start = names.index("M_MODE") + 1 if message.kind == "jru" else 0  # where any header ends
    if message.kind == "jru" and not message.message:
        body = [index for index in range(start, len(names)) if names[index] != "L_TEXT"]
        return body[:_MOST_OF_BODY] or [names.index(name) for name in ("V_TRAIN", *_STATE)]
    inner = carried(message)
    announces = inner is not None and inner.kind == "radio" and "M_VERSION" in vars(inner)
    wanted = _TELLING | {"M_VERSION"} if announces else _TELLING
    if inner and inner.kind == "balise":
        wanted = wanted | {"NID_C", "NID_BG"}
    return sorted({names.index(name, start) for name in wanted.intersection(names[start:])})
