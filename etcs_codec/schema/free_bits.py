"""Constructs for bits without a layout: free data, and the filler at the end."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from construct.lib import bits2bytes, bits2integer, bytes2bits, integer2bits

from etcs_codec.schema.bits import format_bits, make_bits, split_bits
from etcs_codec.schema.errors import DecodeError, EncodeError
from etcs_codec.schema.field import Field
from etcs_codec.schema.meaning import Code
from etcs_codec.schema.payload import Payload
from etcs_codec.schema.structure import child
from etcs_codec.schema.variable import Element, Stream
from etcs_codec.text import counted


def _read_to_end(stream: Stream, context: Any) -> tuple[int, int]:
    width = context.end - stream.tell()
    return bits2integer(stream.read(width)) if width else 0, width


def _write(stream: Stream, value: int, width: int) -> None:
    if width:
        stream.write(integer2bits(value, width))


class FreeBits(Code):
    """The meaning of free data: its bits, or its values if it fits a user's schema."""

    def __init__(self, width: int, payload: Payload | None) -> None:
        super().__init__(width)
        self.payload = payload

    def brief(self, raw: int) -> str:
        return self.payload.brief(raw, self.width) if self.payload else f"{self.width} bits"

    def _format(self, raw: int, scale: int) -> str:
        if self.payload and not self.payload.misfit(raw, self.width):
            return self.payload.text(raw, self.width)
        return format_bits(raw, self.width)


def free_field(name: str, offset: int, raw: int, width: int, path: str) -> Field:
    return Field(name, offset, width, raw, path, FreeBits(width, None))


class RemainingBits(Element):
    """What is left of the enclosing group's length, held as `bitstring.Bits`.

    `payloads` holds users' schemas for it, by the values of the `selectors` before it.
    """

    takes_the_rest = True

    def __init__(self, name: str, *selectors: str) -> None:
        super().__init__(name)
        self.selectors = selectors
        self.payloads: dict[tuple[int | None, ...], Payload] = {}

    def keys(self, version: str) -> dict[str, Element]:
        return {self.name: self, "payload": self} if self.selectors else {self.name: self}

    def payload(self, values: Mapping[str, Any]) -> Payload | None:
        return self.payloads.get(tuple(map(values.get, self.selectors)))

    def field(
        self, offset: int, raw: int, width: int, path: str, values: Mapping[str, Any]
    ) -> Field:
        return Field(self.name, offset, width, raw, path, FreeBits(width, self.payload(values)))

    def _parse(self, stream: Stream, context: Any, path: str) -> Any:
        raw, width = _read_to_end(stream, context)
        if width and "trace" in context._params:
            context._params.trace.append(self.field(context.end - width, raw, width, path, context))
        return make_bits(raw, width)

    def _build(self, obj: Any, stream: Stream, context: Any, path: str) -> None:
        _write(stream, *split_bits(obj))


class RemainingBytes(Element):
    """The whole bytes that are left of the enclosing group, held as `bytes`."""

    def _parse(self, stream: Stream, context: Any, path: str) -> bytes:
        offset = stream.tell()
        data: bytes = bits2bytes(stream.read((context.end - offset) // 8 * 8))
        if data and "trace" in context._params:
            field = free_field(self.name, offset, int.from_bytes(data), 8 * len(data), path)
            context._params.trace.append(field)
        return data

    def _build(self, obj: bytes, stream: Stream, context: Any, path: str) -> None:
        stream.write(bytes2bits(obj))


class Embedded(Element):
    """The rest of the enclosing group: a message of another `kind`, held as value and width."""

    def __init__(self, name: str, kind: str) -> None:
        super().__init__(name)
        self.kind = kind

    def _parse(self, stream: Stream, context: Any, path: str) -> tuple[int, int]:
        return _read_to_end(stream, context)

    def _build(self, obj: tuple[int, int], stream: Stream, context: Any, path: str) -> None:
        _write(stream, *obj)


class Filler(Element):
    """The bits after the content: zeros to a whole byte, or with `ones`, ones to a `size`.

    A size is a number of bytes or a name from `sizes`, whose capacity in bits is followed by
    zeros to a whole byte; the first name is the default. Where the filler is not as it should
    be, `padding` holds its last bits, from the first that differs.
    """

    takes_the_rest = True

    def __init__(self, ones: bool = False, sizes: Mapping[str, int] | None = None) -> None:
        super().__init__()
        self.ones = ones
        self.sizes = sizes or {}
        self._names = {(bits + 7) // 8: name for name, bits in self.sizes.items()}

    def keys(self, version: str) -> dict[str, Element]:
        return dict.fromkeys(("size", "padding") if self.ones else ("padding",), self)

    def read(self, value: int, width: int, used: int) -> dict[str, Any]:
        """What a node holds for `width` filler bits after `used` bits of content."""
        values: dict[str, Any] = {}
        if self.sizes or width >= 8:
            size = (used + width) // 8
            values["size"] = self._names.get(size, size)
        differing = (value ^ self._standard(values.get("size"), used)[0]).bit_length()
        if differing:
            values["padding"] = make_bits(value & (1 << differing) - 1, differing)
        return values

    def write(self, values: Mapping[str, Any], used: int) -> tuple[int, int]:
        """The value and width of the filler after `used` bits of content."""
        value, width = self._standard(values.get("size"), used)
        if "padding" not in values:
            return value, width
        padding, count = split_bits(values["padding"])
        if count > width:
            raise EncodeError(
                f"{counted(count, 'bit')} given, but the content leaves room for {width}; "
                "remove the padding to get the standard filler",
                "padding",
            )
        return value >> count << count | padding, width

    def _standard(self, size: int | str | None, used: int) -> tuple[int, int]:
        if size is None and self.sizes:
            size = next(iter(self.sizes))
        if size is None:
            capacity = used + -used % 8
        elif isinstance(size, int):
            capacity = self.sizes[self._names[size]] if size in self._names else 8 * size
        else:
            capacity = self.sizes[size]
        if used > capacity:
            raise EncodeError(f"the content has {used} bits, but {size} holds {capacity}", "size")
        fill, zeros = capacity - used, -capacity % 8
        return ((1 << fill) - 1) * self.ones << zeros, fill + zeros

    def _parse(self, stream: Stream, context: Any, path: str) -> dict[str, Any]:
        used = stream.tell() - context.start
        if not self.ones and context.end - stream.tell() >= 8:
            stream.read(-used % 8)
            return {}  # more than padding is left, which the group reports
        try:
            return self.read(*_read_to_end(stream, context), used)
        except EncodeError as error:
            raise DecodeError(error.reason, used, child(path, error.path)) from None

    def _build(self, obj: Any, stream: Stream, context: Any, path: str) -> None:
        _write(stream, *self.write(obj, stream.tell() - context.start))
