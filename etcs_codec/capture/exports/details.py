"""What a message puts into its row: the usual values, each in a column, and the rest in words.

`plain_details` says it with fields, and is the reference for the compiled view.
"""

from collections.abc import Iterable
from functools import cache
from typing import Any

from etcs_codec.capture.contents import layers, packet_labels
from etcs_codec.capture.exports.readings import reading_of, readings
from etcs_codec.codec.message import Message
from etcs_codec.codec.notation.display import packet_title
from etcs_codec.codec.viewing import MessageView
from etcs_codec.schema.compile_encoder import REFUSALS
from etcs_codec.schema.field import Field
from etcs_codec.schema.meaning import Number, Quantity
from etcs_codec.schema.view import Place, Show
from etcs_codec.text import quoted

USUAL = {
    "train": int,
    "lrbg": str,
    "distance_m": float,
    "speed_kmh": float,
    "mode": str,
    "level": str,
    "stamp_s": float,
}
_COLUMN_OF = {
    "NID_ENGINE": "train",
    "NID_LRBG": "lrbg",
    "D_LRBG": "distance_m",
    "V_TRAIN": "speed_kmh",
    "M_MODE": "mode",
    "M_LEVEL": "level",
    "T_TRAIN": "stamp_s",
    "T_RBC": "stamp_s",
}
_LRBG_IS_SOLR = 1  # Q_LRBG (SUBSET-027 4.0.0 4.2.3.5)
_COLUMN_BY_SOLR = _COLUMN_OF | {"NID_SOLR": "lrbg", "D_SOLR": "distance_m"}
# What other columns say, or what only serves to read the bits.
_STRUCTURE = {"NID_MESSAGE", "NID_NRBCMESSAGE", "L_MESSAGE", "L_PACKET", "L_TEXT", "N_ITER"}
_STRUCTURE_AND_CLOCK = _STRUCTURE | {"YEAR", "MONTH", "DAY", "HOUR", "MINUTES", "SECONDS", "TTS"}
_LAST_OF_HEADER = "M_MODE"  # in every issue


def details(message: Message, usual: dict[str, Any]) -> str:
    """Fill in the usual values, and give the others in words, a part for each packet.

    What is left of a JRU header comes last, since it is much the same in every row.
    """
    try:
        if message.kind == "jru":
            return _view(*_variant(message)).of_record(message, usual)
        return _AIR_GAP.of(message, usual)
    except REFUSALS:
        usual.clear()
        return plain_details(message, usual)


def plain_details(message: Message, usual: dict[str, Any]) -> str:
    header: list[str] = []
    parts: list[tuple[str, list[str]]] = [("", [])]
    is_jru, labels = message.kind == "jru", iter(packet_labels(message))
    values = header if is_jru else parts[0][1]
    skipped, columns = _choices(*_variant(message))
    for field, reading in readings(message.fields()):
        key = field.path.rpartition(".")[2]
        is_taken = False
        if column := columns.get(key):  # it takes the first value, if that is of its type
            cell = _usual(column, field._meaning)(field._value, field._scale)
            is_taken = usual.setdefault(column, cell) == cell and cell is not None
        if key == "NID_PACKET":
            parts.append(
                (f"{next(labels)} {packet_title(field._meaning, field.raw)}", values := [])
            )
        elif field.name not in skipped and not is_taken:
            values.append(f"{key.partition('[')[0]}={reading.text}")
        if values is header and key == _LAST_OF_HEADER:
            values = parts[0][1]
    parts += [("", [_surplus(message)]), *[("header", header)] * is_jru]
    texts = (": ".join(filter(None, [title, ", ".join(values)])) for title, values in parts)
    return " | ".join(filter(None, texts))


def _variant(message: Message) -> tuple[bool, bool]:
    """Whether the time has a column of its own, and whether the SOLR stands for the LRBG."""
    has_time = message.kind == "jru" and message.time is not None
    return has_time, message.__dict__.get("Q_LRBG") == _LRBG_IS_SOLR


def _choices(has_time: bool, by_solr: bool) -> tuple[set[str], dict[str, str]]:
    skipped = _STRUCTURE_AND_CLOCK if has_time else _STRUCTURE
    return skipped, _COLUMN_BY_SOLR if by_solr else _COLUMN_OF


def _usual(column: str, meaning: Number) -> Show:
    """Gives a value in the type of its column, or None."""
    if USUAL[column] is int:
        return lambda raw, scale: raw
    if USUAL[column] is str:
        return lambda raw, scale: reading_of(meaning, raw, scale).words
    return meaning.amount if isinstance(meaning, Quantity) else lambda raw, scale: None


def _surplus(message: Message) -> str:
    surplus = b"".join([each.surplus for each in reversed(layers(message))])
    return f"surplus=0x{surplus.hex().upper()}" if surplus else ""


class _Details(MessageView[None]):
    """A value's cell starts with a comma. A title's ends with a line break, which none else has."""

    def __init__(self, has_time: bool, by_solr: bool) -> None:
        super().__init__()
        self._skipped, self._columns = _choices(has_time, by_solr)

    def of(self, message: Message, usual: dict[str, Any]) -> str:
        cells: list[str] = []
        self.walk(message, cells, usual)
        if message.surplus:
            cells += " | ", _surplus(message)
        return _joined(cells)

    def of_record(self, record: Message, usual: dict[str, Any]) -> str:
        cells: list[str] = []
        self.walk(record, cells, usual)
        if record.surplus or (record.message and record.message.surplus):
            cells += " | ", _surplus(record)
        end = cells.index("")
        return _joined([*cells[end:], " | header\n", *cells[:end]])

    def cell(self, place: Place) -> Show | None:
        meaning = place.meaning
        if place.key == "NID_PACKET":
            prefix = place.catalogue.prefix  # type: ignore[union-attr]
            return lambda raw, _: f" | {prefix}{raw} {packet_title(meaning, raw)}\n"
        if place.name in self._skipped:
            return None
        start = f", {place.key.partition('[')[0]}="
        return lambda raw, scale: start + meaning.text(raw, scale)

    def pick(self, place: Place) -> tuple[str, Show] | None:
        column = self._columns.get(place.key)
        return (column, _usual(column, place.meaning)) if column else None

    def mark(self, place: Place) -> object:
        return "" if place.path == _LAST_OF_HEADER else None

    def text(self, place: Place, text: str) -> Iterable[str]:
        return [f", {place.key}={quoted(text)}"]

    def free(self, field: Field) -> Iterable[str]:
        return [f", {field.name}={field.text}"]


def _joined(cells: list[str]) -> str:
    text = "".join(cells).replace("\n,", ":")
    return (text.replace("\n", "") if "\n" in text else text).lstrip(", |")


_view = cache(_Details)
_AIR_GAP = _Details(has_time=False, by_solr=False)
