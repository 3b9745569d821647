"""Masking of driver identities and phone numbers.

The values are replaced, and the bytes are encoded anew from them. Bits whose meaning is unknown
could hold either, so they are withheld: zeros take their place, or the record loses its bytes.
"""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from copy import copy
from dataclasses import replace
from typing import Any

from etcs_codec.capture.contents import layers
from etcs_codec.capture.record import DESHAPED, Aside, Record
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
_NO_REASON = "not decoded; masking withholds why"
_DOUBT = "may be damaged"  # as the JRU reader notes it
_DRIVER, _PHONE = "DRIVER_ID", "NID_RADIO"
_NO_NUMBER = NID_RADIO.typed(0)  # all F would say "use the short number"
_OCTET = r"(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)"
_GAP = r"(?:[^\w,:;<=>]|_){0,8}"  # between the digits of one number, as in 0345 / 215 - 3344
_ADDRESS_OR_PHONE = re.compile(
    rf"(?<![\d.])(?P<address>{_OCTET}(?:\.{_OCTET}){{3}})(?!{_GAP}\d)|\d(?:{_GAP}\d){{6,}}"
)
_IDENTITY = re.compile(r"(?:engine|rbc|riu|balise|loop) \d{1,8}(?:/\d{1,5})?")
_QUOTATION = re.compile(r'"(?:[^"\\]|\\.)*+"')


def masked(record: Record) -> Record:
    """A copy that can be passed on. Its notes say what was masked or withheld."""
    fault = getattr(record.message, "fault", None)  # of what a JRU record carries
    notes = (note.replace(fault.reason, _NO_REASON) if fault else note for note in record.notes)
    record = replace(
        record,
        sender=record.sender and _without_phones(record.sender),
        receiver=record.receiver and _without_phones(record.receiver),
        notes=tuple(_without_phones(without_quotations(note)) for note in notes),
    )
    if record.message is None:
        return _withheld(record)
    message = normalised(record.message)
    if any(note.startswith(_DOUBT) for note in record.notes):
        return _withheld(record, f"{_DOUBT}, so any of its values could be bits of another")
    if any(map(_hides_secret, layers(message))):
        return _withheld(record, "another version would read a phone number or a driver here")
    changes: dict[str, None] = {}
    record.message = _node(message, changes)
    if fault:
        record.message.fault = _unexplained(fault)
    if record.error:
        record.error = _unexplained(record.error)
    if changes:
        record.raw = encode(record.message)
        # Shaped bits hold the data too, and the choice of shaping depends on it.
        notes = (DESHAPED if note.startswith(f"{DESHAPED}:") else note for note in record.notes)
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
    """Seven digits or more are taken for a phone number, but no IP address. The length stays."""
    if _IDENTITY.fullmatch(text):
        return text
    return _ADDRESS_OR_PHONE.sub(lambda it: it["address"] or re.sub(r"\d", "X", it[0]), text)


def _unexplained(error: EtcsError) -> EtcsError:
    """A reason gives the values that were found."""
    if isinstance(error, DecodeError):
        return DecodeError(_NO_REASON, error.offset, error.path)
    return EtcsError(_NO_REASON)


def _withheld(record: Record, reason: str = "") -> Record:
    error, what = record.error, counted(len(record.raw), "byte") if record.raw else "its text"
    if isinstance(error, Aside):
        record.error = Aside(without_quotations(str(error)))
        if not record.raw:
            return record
    else:
        record.error = _unexplained(error) if error else EtcsError(reason)
    if record.message:  # which named them
        record.sender = record.receiver = None
    record.message, record.raw = None, b""
    record.notes += (_WITHHELD + what,)
    return record


def _hides_secret(message: Message) -> bool:
    """Whether a reading that was not chosen has a secret where this one shows other values."""
    if not message.assumed or not message.assumed.differing:
        return False
    data, covered = encode(message), _bits_of(message, (_DRIVER, _PHONE, "OTHER_DATA", "DATA"))
    for version in message.assumed.differing:
        with suppress(DecodeError):
            if _bits_of(decode(data, message.kind, version), (_DRIVER, _PHONE)) - covered:
                return True
    return False


def _bits_of(message: Message, names: tuple[str, ...]) -> set[int]:
    fields = (field for field in message.fields() if field.name in names)
    return {field.offset + bit for field in fields for bit in range(field.width)}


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
    elif isinstance(value, bytes):
        note, result = f"{_WITHHELD}{name}, now zeros", bytes(len(value))
    elif is_bits(value) and name != "padding" and split_bits(value)[0]:
        note, result = f"{_WITHHELD}{name}, now zeros", make_bits(0, len(value))
    if result != value:
        changes[note] = None
    return result


def _no_driver(identity: str | int) -> str | int:
    """Older issues hold a number. "Unknown" is a row of question marks, and gives nothing away."""
    if isinstance(identity, int):
        return type(identity)(0)
    return "MASKED" if identity.strip("?") else identity
