"""Users' own construct schemas for free data."""

from __future__ import annotations

import io
from collections.abc import Iterator, Mapping
from types import MappingProxyType
from typing import Any

from construct import BitsInteger, Construct, Restreamed, Transformed
from construct.lib import bits2bytes, bits2integer, bytes2bits, integer2bits

from etcs_codec.errors import EncodeError, EtcsError
from etcs_codec.schema.meaning import integer
from etcs_codec.text import counted, printable


class Payload:
    """A schema of bytes, a BitStruct, or a Struct of BitsInteger, of any number of bits."""

    clause = ""  # of a specification that lays it out

    def __init__(self, schema: Construct) -> None:
        if not isinstance(schema, Construct):
            raise TypeError(f"expected a construct schema, found {type(schema).__name__}")
        bitwise = _is_bitwise(schema)
        self.schema = schema.subcon if bitwise else schema  # type: ignore[attr-defined]
        self.on_bits = bitwise or _has_bit_fields(schema)

    def parse(self, raw: int, width: int) -> Any:
        """The values, read-only: they are a view of the bits."""
        bits = integer2bits(raw, width) if width else b""
        try:
            stream = io.BytesIO(bits if self.on_bits else bits2bytes(bits))
            values = self.schema.parse_stream(stream)
        except Exception as error:  # a user's schema can raise anything
            raise EtcsError(f"the payload does not fit its schema: {_line(error)}") from error
        if left := len(stream.read()) * (1 if self.on_bits else 8):
            raise EtcsError(f"the payload's schema leaves {counted(left, 'bit')} unread")
        return frozen(values)

    def misfit(self, raw: int, width: int) -> str:
        """Why the bits do not fit the schema, or nothing."""
        try:
            self.parse(raw, width)
        except EtcsError as error:
            return str(error)
        return ""

    def fault(self, raw: int, width: int) -> str:
        """What a check should report, or nothing."""
        return self.misfit(raw, width)

    def brief(self, raw: int, width: int) -> str:
        """For a summary of one line."""
        return f"{width} bits"

    def text(self, raw: int, width: int) -> str:
        return printable(", ".join(_assignments(self.parse(raw, width), "")))

    def build(self, values: Any) -> tuple[int, int]:
        """The value and width of the bits."""
        try:
            try:
                data = self.schema.build(_thawed(values, numbers=False))
            except Exception:  # YAML gives numbers as text
                data = self.schema.build(_thawed(values, numbers=True))
        except Exception as error:
            raise EncodeError(f"the values do not fit the schema: {_line(error)}") from error
        bits = data if self.on_bits else bytes2bits(data)
        return bits2integer(bits) if bits else 0, len(bits)


def _is_bitwise(schema: Construct) -> bool:
    decoder = vars(schema).get("decodefunc") or vars(schema).get("decoder")
    return decoder is bytes2bits


def _has_bit_fields(part: object) -> bool:
    if isinstance(part, list | dict):
        return any(map(_has_bit_fields, part.values() if isinstance(part, dict) else part))
    if not isinstance(part, Construct) or isinstance(part, Transformed | Restreamed):
        return False
    return isinstance(part, BitsInteger) or _has_bit_fields(vars(part))


def frozen(value: Any) -> Any:
    if isinstance(value, Mapping):
        return MappingProxyType({k: frozen(v) for k, v in value.items() if k != "_io"})
    return tuple(map(frozen, value)) if isinstance(value, list) else value


def _thawed(value: Any, numbers: bool) -> Any:
    if isinstance(value, Mapping):
        return {key: _thawed(item, numbers) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_thawed(item, numbers) for item in value]
    if isinstance(value, str) and value in ("true", "false"):
        return value == "true"  # construct's Flag would take "false" as set
    number = integer(value) if numbers and isinstance(value, str) else None
    return value if number is None else number


def _assignments(value: Any, path: str) -> Iterator[str]:
    if isinstance(value, Mapping):
        for key, item in value.items():
            yield from _assignments(item, f"{path}.{key}".lstrip("."))
    elif isinstance(value, tuple):
        for index, item in enumerate(value):
            yield from _assignments(item, f"{path}[{index}]")
    else:
        yield f"{path}={value}" if path else str(value)


def _line(error: Exception) -> str:
    return printable(" ".join(f"{type(error).__name__}: {error}".split()))
