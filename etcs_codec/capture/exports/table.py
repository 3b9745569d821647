"""Records as rows of typed columns: one for each record, or one for each field."""

from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from typing import Any, NamedTuple

from etcs_codec.capture.contents import engine_named, labels_for, message_label, message_number
from etcs_codec.capture.exports.details import USUAL, details
from etcs_codec.capture.exports.readings import readings
from etcs_codec.capture.record import Aside, Record
from etcs_codec.codec.message import Message
from etcs_codec.codec.notation.display import partial_summary
from etcs_codec.codec.per_type import PerType
from etcs_codec.schema.long_values import JSON_EXACT_BITS
from etcs_codec.text import printable

Row = tuple[Any, ...]


class Table(NamedTuple):
    """Each column has one type. Any cell may be None."""

    columns: dict[str, type]
    rows: Callable[[Record], list[Row]]


# The columns from kind to title, the label of the message, and those for its packets.
_Names = tuple[Row, str | None, Mapping[int, str]]

_CONTEXT = {"time": datetime, "seconds": float} | dict.fromkeys(
    ("source", "place", "direction", "sender", "receiver", "kind", "version"), str
)
_CONTEXT |= {"number": int, "title": str}
_LAST = {"utc": bool, "run_m": float, "stretch": int, "stretch_m": float}
_UNNAMED: _Names = (None, None, None, None), None, {}


def _work_out_names(message: Message) -> _Names:
    columns = message.kind, f"v{message.version}", message_number(message), message.title
    if message.kind == "jru":
        return columns, None, {}
    return columns, message_label(message), labels_for(message)


_own_names = PerType(_work_out_names).of


def _names(message: Message | None) -> _Names:
    """A JRU record has the labels of its message, and both titles."""
    if message is None:
        return _UNNAMED
    names = _own_names(message)
    if message.kind != "jru" or message.message is None:
        return names
    (kind, version, number, title), _, _ = names
    inner, label, labels = _own_names(message.message)
    return (kind, version, number, f"{title}: {inner[3]}"), label, labels


def _context(record: Record, names: Row) -> tuple[Row, Row]:
    """The first columns of every table, and those that come last."""
    time, error = record.time, record.error
    seconds = is_utc = None
    if isinstance(time, datetime):
        is_utc = time.tzinfo is not None
        if is_utc and time.tzinfo is not UTC:
            time = time.astimezone(UTC)
    elif time is not None:
        seconds, time = time.total_seconds(), None
    kind, version, number, title = names
    first = (
        time,
        seconds,
        printable(record.source) or None,
        record.place,
        record.direction,
        record.sender,
        record.receiver,
        kind,
        version,
        number,
        title,
    )
    reason = None if error is None or isinstance(error, Aside) else str(error)
    if record.run_place is None or record.message is None:
        return first, (reason, is_utc, None, None, None)
    stretch, metres = record.run_place
    return first, (reason, is_utc, metres if stretch == 1 else None, stretch, metres)


def _record_rows(record: Record) -> list[Row]:
    message, notes = record.message, record.notes
    usual: dict[str, Any] = {}
    names, label, labels = _names(message)
    packets = ""
    if message is None:
        words = _undecoded(record)
    else:
        for packet in message.packets:
            packets += f" {labels[packet.NID_PACKET]}"
        words = details(message, usual)
        if message.assumed:
            notes = (*notes, str(message.assumed))
        if message.kind == "jru" and message.message and message.message.assumed:
            notes = (*notes, str(message.message.assumed))
    context, (error, is_utc, run_m, stretch, stretch_m) = _context(record, names)
    value = usual.get
    row = (
        packets[1:] or None,
        usual["train"] if "train" in usual else engine_named(record),
        value("lrbg"),
        value("distance_m"),
        value("speed_kmh"),
        value("mode"),
        value("level"),
        value("stamp_s"),
        label,
        words or None,
        "; ".join(notes) or None,
        error,
        # In groups, since DuckDB reads up to 16 bytes in one piece as a number.
        f"0x{record.raw.hex(' ', -4).upper()}" if record.raw else None,
        is_utc,
        run_m,
        stretch,
        stretch_m,
    )
    return [context + row]


def _undecoded(record: Record) -> str:
    if partial := record.partial:  # as text alone, so that no sum or plot takes it in
        return partial_summary(partial)
    return str(record.error) if isinstance(record.error, Aside) else ""


def _field_rows(record: Record) -> list[Row]:
    message = record.message
    context, end = _context(record, _names(message)[0])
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
            reading.words,
            *end,
        )
        for field, reading in readings(message.fields() if message else ())
    ]
    return rows or [(*context, *[None] * 8, *end)]


RECORD_TABLE = Table(
    _CONTEXT
    | {"packets": str}
    | USUAL
    | dict.fromkeys(("message", "details", "notes", "error", "hex"), str)
    | _LAST,
    _record_rows,
)
FIELD_TABLE = Table(
    _CONTEXT
    | {"path": str, "name": str, "bit_offset": int, "bit_width": int, "raw": int}
    | {"value": float, "unit": str, "meaning": str, "error": str}
    | _LAST,
    _field_rows,
)
