"""Fixed-width variables, the leaves of every schema.

All constructs here work on construct's bit streams (one byte per bit). The context holds the
last value of each variable by name, the `start` and `end` of the enclosing group, the `limit` that
sets this end in words, and in `cut` the start of a group that is longer than the data.
Its `_params` hold `version` and, if wanted, a `trace` list for the fields read, and
`by_layouts`, which lets a packet end where its layout does, whatever its length says.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from copy import copy
from typing import IO, Any, Self

from construct import BitsInteger, Construct

from etcs_codec.schema.errors import DecodeError
from etcs_codec.schema.field import Field
from etcs_codec.schema.long_values import JSON_EXACT_BITS, HexValue, Letters
from etcs_codec.schema.meaning import SCALE, Bcd, Digits, Label, Number
from etcs_codec.text import counted

Stream = IO[bytes]
Versions = frozenset[str]


class Element(Construct):
    """A part of a schema. `name` is its key in a node; `"key" / element` sets it.

    An element without a name puts its values straight into the enclosing node.
    """

    name: str
    takes_the_rest = False  # of the enclosing group
    _parsereport: Callable[[Stream, Any, str], Any]

    def __init__(self, name: str = "") -> None:
        Construct.__init__(self)
        self.name = name

    def __rtruediv__(self, name: str) -> Self:
        renamed = copy(self)
        renamed.name = name
        return renamed

    def keys(self, version: str) -> dict[str, Element]:
        """The keys that the element can add to a node."""
        return {self.name: self}

    def _build(self, obj: Any, stream: Stream, context: Any, path: str) -> None:
        raise NotImplementedError


class Variable(Element, BitsInteger):
    """A variable of a specification.

    `default` stands in where a document leaves the variable out, and `usual` where a template or
    a builder needs any valid value. An `implied` qualifier only says what follows it, so a
    document may leave it out too. `formerly` lists older names.
    """

    def __init__(
        self,
        clause: str,
        title: str,
        meaning: Number,
        *,
        default: int | None = None,
        usual: int = 0,
        implied: bool = False,
        formerly: tuple[str, ...] = (),
    ) -> None:
        Element.__init__(self)
        self.official_name = ""
        self.clause = clause
        self.title = title
        self.default = default
        self.usual = usual if default is None else default
        self.implied = implied
        self.formerly = formerly
        self.swapped = False
        self.variants: list[tuple[Versions, str, Number]] = []
        self._mean(meaning)

    def _mean(self, meaning: Number) -> None:
        self.meaning = meaning
        self.width = self.length = meaning.width
        self.signed = meaning.signed

    def __rtruediv__(self, name: str) -> Self:
        """A second use in one node. It serves another purpose, so the default is not its own."""
        renamed = super().__rtruediv__(name)
        renamed.default = None
        return renamed

    def differs(self, versions: Versions, clause: str, meaning: Number) -> Self:
        """The variable, with another width or meaning in some versions."""
        variable = copy(self)
        variable.variants = [*self.variants, (versions, clause, meaning)]
        return variable

    def titled(self, title: str) -> Self:
        """The variable as one packet uses it."""
        variable = copy(self)
        variable.title = title
        return variable

    def at(self, version: str) -> Self:
        for versions, clause, meaning in self.variants:
            if version in versions:
                variant = copy(self)
                variant.clause = clause
                variant._mean(meaning)
                if self.usual >> meaning.width:
                    variant.usual = 0
                return variant
        return self

    def typed(self, raw: int) -> Any:
        """`raw` as a node holds it."""
        if isinstance(self.meaning, Digits):
            return Bcd(raw, self.meaning.count)
        if isinstance(self.meaning, Letters):
            return self.meaning.letters(raw)
        return HexValue(raw) if self.width > JSON_EXACT_BITS else raw

    def untyped(self, held: Any) -> int:
        return self.meaning.parse(held) if isinstance(self.meaning, Letters) else held

    def note(self, raw: int, seen: dict[str, Any]) -> None:
        """Keep the value for those that depend on it. Any Q_SCALE_... scales what follows it."""
        seen[self.official_name] = raw
        if self.official_name.startswith(SCALE):
            seen[SCALE] = raw

    def field(self, offset: int, raw: int, path: str, seen: Mapping[str, Any]) -> Field:
        unsigned = raw & (1 << self.width) - 1
        scale = seen.get(SCALE, 1)
        return Field(self.official_name, offset, self.width, unsigned, path, self.meaning, scale)

    def _parse(self, stream: Stream, context: Any, path: str) -> int:
        offset = stream.tell()
        if offset + self.width > context.end:
            found = f"{self.official_name} needs {counted(self.width, 'bit')}"
            left = context.end - offset
            raise DecodeError(f"{context.limit}; {found}, with {left} left", offset, path)
        raw: int = BitsInteger._parse(self, stream, context, path)
        self.note(raw, context)
        if "trace" in context._params:
            context._params.trace.append(self.field(offset, raw, path, context))
        return self.typed(raw)  # type: ignore[no-any-return]

    def _build(self, obj: int, stream: Stream, context: Any, path: str) -> None:
        self.note(raw := self.untyped(obj), context)
        BitsInteger._build(self, raw, stream, context, path)


class Tag(Variable):
    """A variable with one possible value, which stands for `title`."""

    def __init__(self, variable: Variable, value: int, title: str) -> None:
        meaning = Label(variable.width, special={value: title})
        super().__init__(variable.clause, variable.title, meaning, default=value)
        self.name = self.official_name = variable.name
        self.value = value

    def _parse(self, stream: Stream, context: Any, path: str) -> int:
        raw = super()._parse(stream, context, path)
        if raw != self.value:
            expected = f"{self.value} ({self.meaning.text(self.value)})"
            raise DecodeError(f"expected {expected}, found {raw}", stream.tell() - self.width, path)
        return raw


class Length(Variable):
    """The length of the enclosing group, in units of `unit` bits. No node holds it."""

    def __init__(self, clause: str, title: str, width: int, unit: int) -> None:
        super().__init__(clause, title, Number(width))
        self.unit = unit
        self.noun = "bit" if unit == 1 else "byte"

    def says(self, length: int) -> str:
        return f"length mismatch: {self.name} says {counted(length, self.noun)}"

    def _parse(self, stream: Stream, context: Any, path: str) -> int:
        length = super()._parse(stream, context, path)
        if context.get("self_delimiting"):
            return length
        end = context.start + length * self.unit
        offset = stream.tell() - self.width
        if end < stream.tell():
            raise DecodeError(f"{self.says(length)}, less than its own header", offset, path)
        if end <= context.end:
            context.end, context.limit, context.cut = end, self.says(length), None
            context.holder = f"{self.name} leaves"
        else:  # read on as far as the data goes; the group raises at the latest
            if context.cut is None:
                there = (context.end - context.start) // self.unit
                holder = context.get("holder", "the data has")
                context.limit = f"{self.says(length)}, but {holder} {there}"
            context.cut = context.start
        return length

    def _build(self, obj: int, stream: Stream, context: Any, path: str) -> None:
        context.length_at = stream.tell()
        super()._build(obj, stream, context, path)


def name_variables(namespace: Mapping[str, object]) -> None:
    """Name each variable of a module after the global that holds it."""
    for name, variable in namespace.items():
        if isinstance(variable, Variable) and not variable.name:
            variable.name = variable.official_name = name
