"""The JRU record as a message."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from datetime import UTC, datetime
from math import inf
from typing import Any

from etcs_codec.codec.building import from_dict
from etcs_codec.codec.juridical.embedding import to_bits
from etcs_codec.codec.kinds import check_version
from etcs_codec.codec.message import Message, assemble, lay_out, normalised, tail
from etcs_codec.codec.normalise import at, raw_value
from etcs_codec.errors import EtcsError, together
from etcs_codec.language.juridical import RecordType, header, record_type
from etcs_codec.language.juridical.issues import MODERN, SYSTEM_VERSION
from etcs_codec.language.juridical.messages import STM_PACKET
from etcs_codec.schema.bits import make_bits, read_bits, split_bits
from etcs_codec.schema.errors import DecodeError, EncodeError
from etcs_codec.schema.field import Field
from etcs_codec.schema.node import Packet
from etcs_codec.text import shown

EMBEDDED, UNREAD = "message", "OTHER_DATA"
_CENTURY = 2000
_TICK = 50_000  # microseconds in a step of TTS
_CLOCK = (header.YEAR, header.MONTH, header.DAY, header.HOUR, header.MINUTES, header.SECONDS)
_CLOCK_NAMES = (*(each.name for each in _CLOCK), header.TTS.name)
_YEARS = {year: _CENTURY + year for year in range(100)}
_MICROSECONDS = {tick: tick * _TICK for tick in range(20)} | {31: 0}


class JruMessage(Message):
    """A JRU record, whose `version` is an issue of SUBSET-027.

    `message` is the telegram, loop or radio message that it carries, or None. Bits that should
    be one and do not decode are kept as OTHER_DATA, and `fault` says why.
    """

    __slots__ = ("fault",)
    fault: DecodeError | None
    message: Message | None = None
    _most_bytes = inf  # L_MESSAGE alone sets the limit

    @property
    def packets(self) -> list[Packet]:  # type: ignore[override]
        """Those of the message that it carries."""
        return self.message.packets if self.message else []

    @property
    def payload(self) -> Any:
        """The raw values of the STM packet in message 14, read-only; None in other records."""
        held = self.__dict__
        payload = STM_PACKET.payload(held)
        return payload and payload.parse(*split_bits(held[UNREAD]))

    @property
    def time(self) -> datetime | None:
        """In UTC, or None if it is unknown or no real time. Setting it cuts it to 50 ms."""
        held = self.__dict__
        try:
            return datetime(
                _YEARS[held["YEAR"]],
                held["MONTH"],
                held["DAY"],
                held["HOUR"],
                held["MINUTES"],
                held["SECONDS"],
                _MICROSECONDS[held["TTS"]],
                UTC,
            )
        except (ValueError, KeyError, TypeError):
            is_raw = all(type(held.get(name)) is int for name in _CLOCK_NAMES)
            return None if is_raw else assemble(self.kind, self.version, held).time

    @time.setter
    def time(self, time: datetime) -> None:
        self.__dict__.update(_clock(time))

    def fields(self) -> list[Field]:
        """Every variable in wire order. Those of the message have paths that start `message.`."""
        record = normalised(self)
        fields = lay_out(record).fields
        if record.message:
            start = fields.pop().offset
            fields += (
                replace(field, offset=start + field.offset, path=f"{EMBEDDED}.{field.path}")
                for field in record.message.fields()
            )
        elif fields[-1].name == EMBEDDED:
            fields[-1].name = fields[-1].path = UNREAD
        return fields

    def to_dict(self) -> dict[str, Any]:
        document = super().to_dict()
        if isinstance(self.message, Message) and "size" not in vars(self.message):
            document[EMBEDDED].pop("size", None)
        return document

    def __truediv__(self, packet: Packet) -> Message:
        raise EncodeError("a JRU record has no packets of its own; add the packet to its message")

    def _wire(self) -> dict[str, Any]:
        values = self.__dict__
        if EMBEDDED in values:
            return values | {EMBEDDED: to_bits(self._checked(values[EMBEDDED]))}
        if UNREAD in values and self._type(values).embedded:
            values = dict(values)
            values[EMBEDDED] = split_bits(values.pop(UNREAD))
        return values

    def _type(self, values: Mapping[str, Any]) -> RecordType:
        with at("NID_MESSAGE"):
            number = raw_value(header.NID_MESSAGE, values.get("NID_MESSAGE"))
        return record_type(number, self.version)

    def _checked(self, message: object, values: Mapping[str, Any] | None = None) -> Message:
        embedded = self._type(values or vars(self)).embedded
        if not (embedded and isinstance(message, Message) and message.kind == embedded.kind):
            found = f"a {message.kind} message" if isinstance(message, Message) else shown(message)
            expected = f"a {embedded.kind} message" if embedded else "none in this record"
            raise EncodeError(f"expected {expected}, found {found}", EMBEDDED)
        return message

    def _assemble(
        self, kind: object, version: object, given: Mapping[str, Any], fill: bool
    ) -> None:
        values = dict(given)
        if "time" in values:
            clock = _clock(values.pop("time"))
            for name in clock.keys() & values.keys():
                raise EncodeError(f"is given beside {name}; keep one of the two", "time")
            values |= clock
        self.fault, self.version = None, check_version(version, "jru") or ""
        carried: dict[str, Any] = {}
        faults = []
        if self.version and (self._type(values).embedded or EMBEDDED in values):
            try:
                carried = self._carried(values)
            except EncodeError as fault:
                if not self._type(values).embedded:
                    raise
                faults.append(fault)  # and go on, for those of the header
                values.pop(UNREAD, None)
                values[EMBEDDED] = 0, 0
        if fill and self.version in MODERN:
            message = carried.get(EMBEDDED)
            operated = message.version if message and message.kind == "radio" else ""
            values.setdefault("M_VERSION", operated[:3] or SYSTEM_VERSION[self.version])
        try:
            super()._assemble(kind, version, values, fill)
        except EncodeError as fault:
            faults.append(fault)
        if faults:
            raise together(faults)
        if carried:
            held = self.__dict__
            del held[EMBEDDED]
            held |= carried | ({"padding": held.pop("padding")} if "padding" in held else {})

    def _carried(self, values: dict[str, Any]) -> dict[str, Any]:
        """Put the message into `values` as bits, and return what the record holds for it."""
        if (EMBEDDED in values) == (UNREAD in values):
            raise EncodeError(f"give either the message, or its bits as {UNREAD}", EMBEDDED)
        if UNREAD in values:
            with at(UNREAD):
                values[EMBEDDED] = split_bits(read_bits(values.pop(UNREAD)))
            return {UNREAD: make_bits(*values[EMBEDDED])}
        message = self._checked(_inner(values[EMBEDDED]), values)
        values[EMBEDDED] = to_bits(message)
        return {EMBEDDED: message}


def _inner(given: object) -> object:
    """The message that was given as one or as a document, in raw values."""
    try:
        if isinstance(given, Message) and given.kind != "jru":
            written = vars(given)
            message = assemble(given.kind, given.version, written | tail(given))
        elif isinstance(given, Mapping) and "YEAR" not in given and given.get("kind") != "jru":
            message, written = from_dict(given), dict(given)
        else:
            return given
    except EncodeError as error:
        raise error.under(EMBEDDED) from None
    except EtcsError as error:
        raise EncodeError(str(error), EMBEDDED) from None
    if "size" not in written:
        vars(message).pop("size", None)
    return message


def _clock(time: object) -> dict[str, int]:
    if not isinstance(time, datetime) or time.utcoffset() is None:
        found = "one without" if isinstance(time, datetime) else shown(time)
        raise EncodeError(f"expected a datetime with a time zone, found {found}", "time")
    year, *rest = time.utctimetuple()[:6]
    if year - _CENTURY not in _YEARS:
        raise EncodeError(f"expected a year from 2000 to 2099, found {year}", "time")
    return dict(zip(_CLOCK_NAMES, (year - _CENTURY, *rest, time.microsecond // _TICK), strict=True))
