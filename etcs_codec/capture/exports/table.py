"""Records as rows of typed columns: one for each record, or one for each field."""

from collections.abc import Callable, Iterator, Sequence
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from itertools import groupby
from typing import Any, NamedTuple

from etcs_codec.capture.contents import (
    carried,
    engine_named,
    layers,
    message_label,
    message_number,
    packet_labels,
)
from etcs_codec.capture.record import Aside, Record
from etcs_codec.codec.message import Message
from etcs_codec.codec.notation.display import partial_summary
from etcs_codec.schema.field import Field
from etcs_codec.schema.long_values import JSON_EXACT_BITS
from etcs_codec.schema.meaning import Character, Digits, Distance, Label, Number, Pair, Quantity
from etcs_codec.text import printable, quoted

Row = tuple[Any, ...]


class Table(NamedTuple):
    """Each column has one type. Any cell may be None."""

    columns: dict[str, type]
    rows: Callable[[Record], list[Row]]


class Reading(NamedTuple):
    """A raw value as text, and as a number if it is a quantity."""

    text: str
    value: float | None = None
    unit: str | None = None


_CONTEXT = {"time": datetime, "seconds": float} | dict.fromkeys(
    ("source", "place", "direction", "sender", "receiver", "kind", "version"), str
)
_CONTEXT |= {"number": int, "title": str}
_USUAL = {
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


def _context(record: Record) -> Row:
    time, message = record.time, record.message
    if isinstance(time, datetime) and time.tzinfo:
        time = time.astimezone(UTC)
    return (
        time if isinstance(time, datetime) else None,
        time.total_seconds() if isinstance(time, timedelta) else None,
        printable(record.source) or None,
        record.place,
        record.direction,
        record.sender,
        record.receiver,
        message and message.kind,
        message and f"v{message.version}",
        message and message_number(message),
        message and ": ".join([each.title for each in layers(message)]),
    )


def _is_utc(record: Record) -> bool | None:
    return record.time.tzinfo is not None if isinstance(record.time, datetime) else None


def _error(record: Record) -> str | None:
    return None if record.error is None or isinstance(record.error, Aside) else str(record.error)


def _record_rows(record: Record) -> list[Row]:
    message = record.message
    usual: dict[str, Any] = {}
    inner = message and carried(message)
    notes = [*record.notes, *(str(each.assumed) for each in layers(message) if each.assumed)]
    if message:
        details = _details(message, usual)
    elif partial := record.partial:  # as text alone, so that no sum or plot takes it in
        details = partial_summary(partial)
    else:
        details = str(record.error) if isinstance(record.error, Aside) else ""
    if "train" not in usual:
        usual["train"] = engine_named(record)
    row = (
        *_context(record),
        (message and " ".join(packet_labels(message))) or None,
        *map(usual.get, _USUAL),
        inner and message_label(inner),
        details or None,
        "; ".join(notes) or None,
        _error(record),
        # In groups, since DuckDB reads up to 16 bytes in one piece as a number.
        f"0x{record.raw.hex(' ', -4).upper()}" if record.raw else None,
        _is_utc(record),
    )
    return [row]


def _details(message: Message, usual: dict[str, Any]) -> str:
    """Fill in the usual values, and give the others in words, a part for each packet.

    What is left of a JRU header comes last, since it is much the same in every row.
    """
    header: list[str] = []
    parts: list[tuple[str, list[str]]] = [("", [])]
    is_jru, labels = message.kind == "jru", iter(packet_labels(message))
    values = header if is_jru else parts[0][1]
    skipped = _STRUCTURE_AND_CLOCK if is_jru and message.time else _STRUCTURE
    columns = _COLUMN_BY_SOLR if vars(message).get("Q_LRBG") == _LRBG_IS_SOLR else _COLUMN_OF
    for field, reading in readings(message.fields()):
        name, key = _names(field.path)
        if name == "NID_PACKET":
            title = reading.text if isinstance(field._meaning, Label) else "unknown"
            parts.append((f"{next(labels)} {title}", values := []))
        elif field.name not in skipped and not (
            name in columns and _is_taken(columns[name], field, reading, usual)
        ):
            values.append(f"{key}={reading.text}")
        if values is header and name == "M_MODE":  # with which every issue's header ends
            values = parts[0][1]
    surplus = b"".join(each.surplus for each in reversed(layers(message)))
    parts += [("", [f"surplus=0x{surplus.hex().upper()}"])] * bool(surplus)
    parts += [("header", header)] * is_jru
    texts = (": ".join(filter(None, [title, ", ".join(values)])) for title, values in parts)
    return " | ".join(filter(None, texts))


@lru_cache(maxsize=4096)
def _names(path: str) -> tuple[str, str]:
    """The last part of a path, with its index and without."""
    name = path.rpartition(".")[2]
    return name, name.partition("[")[0]


def _is_taken(column: str, field: Field, reading: Reading, usual: dict[str, Any]) -> bool:
    """A column takes the first value of its variable, if that is of the column's type."""
    kind, value = _USUAL[column], reading.value
    cell = field.raw if kind is int else value if kind is float else _worded(field, reading)
    if column not in usual:
        usual[column] = cell
    return cell is not None and usual[column] == cell


def _field_rows(record: Record) -> list[Row]:
    context, end = _context(record), (_error(record), _is_utc(record))
    fields = record.message.fields() if record.message else ()
    rows = [
        (
            *context,
            field.path,
            field.name,
            field.offset,
            field.width,
            field.raw if field.width <= JSON_EXACT_BITS else None,  # pandas would round it
            reading.value,
            reading.unit,
            _worded(field, reading),
            *end,
        )
        for field, reading in readings(fields)
    ]
    return rows or [(*context, *[None] * 8, *end)]


def _worded(field: Field, reading: Reading) -> str | None:
    """The meaning, where it is no number, spelt so that no reader takes it for one."""
    meaning, text = field._meaning, reading.text
    if isinstance(meaning, Pair) and text[0].isdigit():
        return f"balise {text}" if meaning.separator == "/" else f"v{text}"
    if isinstance(meaning, Digits) and text.isdigit():
        return quoted(text)
    is_amount = reading.value is not None and field.raw not in meaning.names
    return None if is_amount or text == str(field._value) else text


def readings(fields: Sequence[Field]) -> Iterator[tuple[Field, Reading]]:
    """The characters of a text are made one field."""
    for is_text, run in groupby(fields, lambda field: type(field._meaning) is Character):
        if not is_text:
            for field in run:
                yield field, _reading(field._meaning, field._value, field._scale)
            continue
        first, *_ = characters = list(run)
        data = bytes(each.raw for each in characters)
        path, width = first.path.rpartition("[")[0], 8 * len(data)
        whole = Field(first.name, first.offset, width, int.from_bytes(data), path, first._meaning)
        yield whole, Reading(quoted(data.decode("latin-1")))


@lru_cache(maxsize=1 << 14)
def _reading(meaning: Number, value: int, scale: int) -> Reading:
    text = meaning.text(value, scale)
    if not isinstance(meaning, Quantity):
        return Reading(text)
    if text == "standstill":
        return Reading(text, 0.0, meaning.unit)
    no_scale = isinstance(meaning, Distance) and scale >= len(meaning.STEPS)
    if no_scale or value in meaning.names or meaning.is_spare(value):
        return Reading(text)
    return Reading(text, float(text.partition(" ")[0]), meaning.unit or None)


RECORD_TABLE = Table(
    _CONTEXT
    | {"packets": str}
    | _USUAL
    | dict.fromkeys(("message", "details", "notes", "error", "hex"), str)
    | {"utc": bool},
    _record_rows,
)
FIELD_TABLE = Table(
    _CONTEXT
    | {"path": str, "name": str, "bit_offset": int, "bit_width": int, "raw": int}
    | {"value": float, "unit": str, "meaning": str, "error": str, "utc": bool},
    _field_rows,
)
