"""An STM packet as message 14 holds it: without its NID_PACKET, and up to the record's padding."""

import io
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import groupby
from typing import Any

from construct import ConstructError
from construct.lib import bits2integer, integer2bits

from etcs_codec.errors import EtcsError
from etcs_codec.language.stm import PACKETS, VARIABLES
from etcs_codec.language.variables import Q_SCALE
from etcs_codec.language.versions import JRU_ISSUES
from etcs_codec.schema.catalogue import Definition
from etcs_codec.schema.errors import DecodeError, EncodeError
from etcs_codec.schema.field import Field
from etcs_codec.schema.meaning import SCALE
from etcs_codec.schema.node import Node
from etcs_codec.schema.payload import Payload, frozen
from etcs_codec.text import counted, quoted

_NUMBER_BITS = 8
_ISSUE = JRU_ISSUES[-1]  # the packets are the same in all
_IMPLIED = ("NID_PACKET", "L_PACKET", "N_ITER", "N_LITER", "L_TEXT", "L_CAPTION")
_STRINGS = ("X_TEXT", "X_CAPTION", "M_DATA")


class StmPayload(Payload):
    schema: Any

    def __init__(self, definition: Definition) -> None:
        self.schema = definition
        self.clause = definition.clause

    def parse(self, raw: int, width: int) -> Any:
        values = _plain(self._read(raw, width, []))
        del values["NID_PACKET"]
        return frozen(values)

    def fields(self, raw: int, width: int) -> list[Field]:
        fields: list[Field] = []
        self._read(raw, width, fields)
        return fields

    def text(self, raw: int, width: int) -> str:
        return ", ".join(_assignments(self.fields(raw, width))) or "no variables"

    def brief(self, raw: int, width: int) -> str:
        return (
            super().brief(raw, width) if self.misfit(raw, width) else f"({self.text(raw, width)})"
        )

    def fault(self, raw: int, width: int) -> str:
        try:
            fields = self.fields(raw, width)
        except EtcsError as error:
            return str(error)
        spare = (f"{x.path} has the spare value {x.raw}" for x in fields if x.spare)
        return next(spare, "")

    def build(self, values: Any) -> tuple[int, int]:
        stream = io.BytesIO()
        try:
            given = _raw_values(values) | {"NID_PACKET": self.schema.number}
            self.schema.build_stream(given, stream, version=_ISSUE)
        except EncodeError:
            raise
        except KeyError as error:
            raise EncodeError(f"the STM packet lacks {error.args[0]}") from None
        except (ConstructError, TypeError, ValueError) as error:
            reason = f"expected the values of STM packet {self.schema.number}, by their names"
            raise EncodeError(reason) from error
        bits = stream.getvalue()[_NUMBER_BITS:]
        raw, width = bits2integer(bits), len(bits)
        known = {field.path.partition("[")[0] for field in self.fields(raw, width)}
        for name in (name for name, value in values.items() if value and name not in known):
            raise EncodeError(f"{name} has no place in this STM packet")
        return raw, width

    def _read(self, raw: int, width: int, trace: list[Field]) -> Node:
        stream = io.BytesIO(integer2bits(self.schema.number << width | raw, _NUMBER_BITS + width))
        try:
            packet: Node = self.schema.parse_stream(stream, version=_ISSUE, trace=trace)
        except DecodeError as error:
            raise EtcsError(f"the STM packet does not fit its layout: {error.reason}") from None
        if (left := len(stream.read())) >= 8:
            raise EtcsError(f"{counted(left, 'bit')} follow the STM packet")
        return packet


PAYLOADS: dict[tuple[int | None, ...], Payload] = {
    (number,): StmPayload(definition) for number, definition in PACKETS.items()
}


def _plain(value: Any) -> Any:
    """Nodes as dicts, and strings as bytes."""
    if isinstance(value, Node):
        return {k: bytes(v) if k in _STRINGS else _plain(v) for k, v in vars(value).items()}
    return [*map(_plain, value)] if isinstance(value, list) else value


def _raw_values(value: Any, name: str = "", scale: Any = 1) -> Any:
    """A value may be written as it is shown: "Hot Standby", "80 km/h"."""
    if isinstance(value, Mapping):
        scale = _raw_values(value.get(SCALE, 1), SCALE)
        return {key: _raw_values(item, key, scale) for key, item in value.items()}
    if name in _STRINGS:
        return list(value.encode() if isinstance(value, str) else value)
    if isinstance(value, list | tuple):
        return [*map(_raw_values, value)]
    variable = Q_SCALE if name == SCALE else VARIABLES.get(name)
    return variable.meaning.parse(value, scale) if variable and isinstance(value, str) else value


def _assignments(fields: list[Field]) -> Iterator[str]:
    for name, group in groupby(fields, lambda field: field.name):
        if name in _STRINGS:
            yield f"{name}={_string(bytes(field.raw for field in group))}"
        elif name not in _IMPLIED:
            yield from (f"{name}={field.text}" for field in group)


def _string(data: bytes) -> str:
    with suppress(UnicodeDecodeError):
        if (text := data.decode()).isprintable():
            return quoted(text)
    return f"0x{data.hex().upper()}"
