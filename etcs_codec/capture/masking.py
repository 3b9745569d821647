"""Masking of driver identities and phone numbers.

The values are replaced, and the bytes are encoded anew from them. Bits whose meaning is unknown
could hold either, so they are withheld: zeros take their place, or the record loses its bytes.
"""

import re
from collections.abc import Iterable, Iterator
from copy import copy
from dataclasses import replace
from typing import Any

from etcs_codec.capture.record import Aside, Record
from etcs_codec.capture.tally import Tally
from etcs_codec.codec.decoding import decode
from etcs_codec.codec.message import Message, encode, normalised
from etcs_codec.errors import EtcsError
from etcs_codec.language.variables import NID_RADIO
from etcs_codec.schema.bits import is_bits, make_bits, split_bits
from etcs_codec.schema.errors import DecodeError
from etcs_codec.schema.node import Node
from etcs_codec.text import counted

_MASKED, _WITHHELD = "masked: ", "withheld by masking: "
_DRIVER, _PHONE = "DRIVER_ID", "NID_RADIO"
_NO_NUMBER = NID_RADIO.typed(0)  # all F would say "use the short number"
_PHONE_IN_TEXT = re.compile(r"(?<![\w.:])\d(?:[ /()-]{0,2}\d){6,}")
_IDENTITY = re.compile(r"(?:engine|rbc|riu|balise|loop) \d{1,8}(?:/\d{1,5})?")
_QUOTATION = re.compile(r'"(?:[^"\\]|\\.)*+"')


def masked(record: Record) -> Record:
    """A copy that can be passed on. Its notes say what was masked or withheld."""
    record = replace(
        record,
        sender=record.sender and _without_phones(record.sender),
        receiver=record.receiver and _without_phones(record.receiver),
        notes=tuple(_without_phones(without_quotations(note)) for note in record.notes),
    )
    if record.message is None:
        return _withheld(record)
    message = normalised(record.message)
    if _hides_secret(message):
        record.error = EtcsError("another system version would read a phone number here")
        return _withheld(record, str(record.error))
    changes: dict[str, None] = {}
    record.message = _node(message, changes)
    if changes:
        record.raw = encode(record.message)
        # Shaped bits hold the data too, and the choice of shaping depends on it.
        notes = (
            note.partition(":")[0] if note[:9] == "deshaped:" else note for note in record.notes
        )
        record.notes = tuple(dict.fromkeys([*notes, *changes]))
    return record


def mask_all(records: Iterable[Record], tally: Tally) -> Iterator[Record]:
    for record in map(masked, records):
        tally.withheld += any(note.startswith(_WITHHELD) for note in record.notes)
        yield record


def without_quotations(text: str) -> str:
    """An error or a note, without what it quotes from the input."""
    return _QUOTATION.sub('"..."', text)


def _without_phones(text: str) -> str:
    """Seven digits or more in a row are taken for a phone number. The length stays."""
    if _IDENTITY.fullmatch(text):
        return text
    return _PHONE_IN_TEXT.sub(lambda number: re.sub(r"\d", "X", number[0]), text)


def _withheld(record: Record, reason: str = "") -> Record:
    """The reason goes too, since it gives the values that were found."""
    error, what = record.error, counted(len(record.raw), "byte") if record.raw else "its text"
    if isinstance(error, Aside):
        record.error = Aside(without_quotations(str(error)))
        if not record.raw:
            return record
    elif isinstance(error, DecodeError):
        record.error = DecodeError("not decoded; masking withholds why", error.offset, error.path)
    else:
        record.error = EtcsError(reason or "not decoded; masking withholds why")
    record.message, record.raw = None, b""
    record.notes += (_WITHHELD + what,)
    return record


def _hides_secret(message: Message) -> bool:
    """Whether a reading that was not chosen has a phone number where this one shows values."""
    inner = getattr(message, "message", None) or message
    if not inner.assumed or not inner.assumed.differing:
        return False
    data = encode(inner)
    covered = {
        bit
        for field in inner.fields()
        if field.name in (_PHONE, "OTHER_DATA")
        for bit in range(field.offset, field.offset + field.width)
    }
    return any(
        field.name == _PHONE and not covered.issuperset(range(field.offset, field.offset + 64))
        for version in inner.assumed.differing
        for field in decode(data, inner.kind, version).fields()
    )


def _node(node: Any, changes: dict[str, None]) -> Any:
    result = copy(node)
    result.__dict__ = {name: _value(name, each, changes) for name, each in vars(node).items()}
    if len(vars(node).get("padding", ())) >= 8:
        del result.padding
        changes[f"{_WITHHELD}the filler"] = None
    if isinstance(node, Message) and node.surplus:
        result.surplus = b""
        changes[f"{_WITHHELD}the surplus"] = None
    return result


def _value(name: str, value: Any, changes: dict[str, None]) -> Any:
    if type(value) is int and not name.startswith((_DRIVER, _PHONE)):
        return value
    if isinstance(value, list):
        return [_value(name, each, changes) for each in value]
    if isinstance(value, Node):
        return _node(value, changes)
    note, result = _MASKED + name, value
    if name.startswith(_PHONE):
        result = value if value in NID_RADIO.meaning.names else _NO_NUMBER
    elif name.startswith(_DRIVER):
        result = _no_driver(value)
    elif name == "X_TEXT":
        result = _without_phones(value)
    elif is_bits(value) and name != "padding" and split_bits(value)[0]:
        note, result = f"{_WITHHELD}{name}, now zeros", make_bits(0, len(value))
    if result != value:
        changes[note] = None
    return result


def _no_driver(identity: Any) -> Any:
    return "X" * len(identity)
