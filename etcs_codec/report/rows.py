"""Records as compact columns for the page.

Each text is stored once and goes by its number. Records with the same fields share a layout, and
the page cuts the raw values out of the hex.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import count
from operator import attrgetter
from typing import Any, NamedTuple

from etcs_codec.airgap import recover
from etcs_codec.capture.batches import batches
from etcs_codec.capture.contents import carried, layers, message_label, packet_labels
from etcs_codec.capture.exports.hex import time_text
from etcs_codec.capture.exports.readings import readings
from etcs_codec.capture.record import DESHAPED, Aside, Record
from etcs_codec.codec.kinds import called
from etcs_codec.codec.message import Message, encode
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


class Texts:
    """Numbers the texts as they come. 0 is no text."""

    def __init__(self) -> None:
        self._numbers: dict[str | None, int] = defaultdict(count(1).__next__, {None: 0})
        self.number = self._numbers.__getitem__

    def numbers(self, texts: Iterable[str | None]) -> list[int]:
        return [*map(self.number, texts)]

    def listed(self) -> list[str]:
        texts = [text or "" for text in self._numbers]
        return texts if all(map(str.isprintable, texts)) else [*map(printable, texts)]


def _type_of(message: Message) -> str:
    return f"{message.kind} {message.version} {message_label(message)}"


class _Words(MessageView[str]):
    """A cell is a mark for its place and width, and the value in words."""

    def __init__(self) -> None:
        super().__init__()
        self._marks = count()

    def of_type(self, message: Message) -> str:
        return _type_of(message)

    def cell(self, place: Place) -> Show:
        mark, text = next(self._marks), place.meaning.text
        if place.name == "NID_PACKET":  # since packets may differ in nothing else
            return lambda raw, scale: ((mark, raw), text(raw, scale))
        return lambda raw, scale: (mark, text(raw, scale))

    def text(self, place: Place, text: str) -> Iterable[tuple[object, str]]:
        return [((place.path, len(text)), quoted(text))]

    def free(self, field: Field) -> Iterable[tuple[object, str]]:
        return [((field.path, field.width), field.text)]

    def carried(self, message: Message, cells: list[Any], picked: dict[str, Any]) -> int:
        picked["carried"], width = self.walk(message, cells, picked)
        return width


_WORDS = _Words()


def in_words(record: Record) -> tuple[object, Sequence[str]]:
    """A sign that records share only if they have the same layout, and the values in words."""
    if record.message:
        cells: list[tuple[object, str]] = []
        picked: dict[str, Any] = {}
        try:
            own_type, _ = _WORDS.walk(record.message, cells, picked)
            marks, words = zip(*cells)  # noqa: B905
        except REFUSALS:
            pass
        else:
            return (marks, own_type, picked.get("carried"), type(record.error)), words
    read = list(readings(_fields(record)))
    return _identity(record, [field for field, _ in read]), [reading.text for _, reading in read]


def _identity(record: Record, fields: list[Field]) -> object:
    """What tells the layouts apart."""
    types = map(_type_of, layers(record.message))
    return _places(fields), _packets(record), *types, isinstance(record.error, Aside)


def _packets(record: Record) -> str:
    return " ".join(packet_labels(record.message)) if record.message else ""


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
        self._known: dict[object, int] = {}  # the numbers of layouts, by sign and by identity
        self.layouts: list[Layout] = []
        self.numbers: list[int] = []
        """For each record, that of its layout."""
        self.states: list[tuple[str, str] | None] = []
        """For each record, the level and the mode that it reports, if it does."""
        self._values: list[list[int]] = []
        self._hex: list[str] = []
        self._notes: list[Sequence[int]] = []
        for batch in filter(None, batches(records)):
            self._add(batch)

    def _add(self, records: list[Record]) -> None:
        signs, words = zip(*map(in_words, records), strict=True)
        numbers: list[Any] = [*map(self._known.get, signs)]
        if None in numbers:
            numbers = [*map(self._number_of, signs, records)]
        self.numbers += numbers
        self.states += [
            (its[at[0]], its[at[1]]) if (at := self.layouts[number].state) else None
            for number, its in zip(numbers, words, strict=True)
        ]
        are_read, number_of = self._are_read, self._texts.number
        data = [it.raw if are_read and not it.notes else _data(it, are_read) for it in records]
        self._hex += [each.hex().upper() for each in data]
        for its, notes in zip(words, map(_notes, records, data), strict=True):
            self._values.append([*map(number_of, its)])
            self._notes.append([*map(number_of, notes)] if notes else ())

    def _number_of(self, sign: object, record: Record) -> int:
        if (number := self._known.get(sign)) is None:
            fields = [field for field, _ in readings(_fields(record))]
            number = self._known.setdefault(_identity(record, fields), len(self.layouts))
            self._known[sign] = number
            if number == len(self.layouts):
                self.layouts.append(_layout(record, fields))
        return number

    def title(self, index: int) -> str:
        return self.layouts[self.numbers[index]].title

    def columns(self) -> dict[str, Any]:
        records = self._records
        return {
            "layouts": [layout._asdict() for layout in self.layouts],
            "layout": self.numbers,
            "values": self._values,
            "hex": self._hex,
            "notes": self._notes,
            "time": ["" if each.time is None else time_text(each.time) for each in records],
            **{
                name: self._texts.numbers(map(attrgetter(name), records))
                for name in ("source", "place", "sender", "receiver")
            },
        }


def _data(record: Record, is_read: bool) -> bytes:
    """The bytes in which the offsets of the fields count."""
    was_shaped = record.notes and any(note.startswith(DESHAPED) for note in record.notes)
    if record.message and (was_shaped or not is_read):
        return encode(record.message)
    return recover(record.raw).user if record.raw and was_shaped else record.raw


def _notes(record: Record, data: bytes) -> tuple[str, ...]:
    notes, message = tuple(record.notes), record.message
    if record.error and not message:
        notes = str(record.error), *notes
    for each in layers(message):
        if each.assumed:
            notes += (str(each.assumed),)
    if data != record.raw and record.raw:
        notes += (f"as received: {record.raw.hex().upper()}",)
    return notes


def _layout(record: Record, fields: list[Field]) -> Layout:
    places, message = _places(fields), record.message
    if message is None:
        title = "Note" if isinstance(record.error, Aside) else "Not decoded"
        return Layout("", title, "", "", places, [], [])
    names = [field.name for field in fields]
    inner = carried(message) or message
    state = [names.index(name) for name in _STATE] if set(_STATE) <= set(names) else []
    versions = ", ".join(called(each.version) for each in layers(message))
    packets, brief = _packets(record), _brief(message, fields)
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
