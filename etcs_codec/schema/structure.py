"""Constructs that arrange variables: groups, conditions, lists and text."""

from __future__ import annotations

import io
from collections.abc import Iterator
from functools import cached_property
from typing import Any, TypeAlias

from construct import Container

from etcs_codec.schema.errors import DecodeError
from etcs_codec.schema.node import Node, make_node
from etcs_codec.schema.variable import Element, Length, Stream, Variable, Versions

FORCE = "force "  # a node holds "force 7" for a length or count to be written whatever the content

# A tuple is a piece of layout that several schemas share.
Part: TypeAlias = "Element | tuple[Part, ...]"


def child(path: str, name: str) -> str:
    """The path of a node's member. construct starts a path at "(parsing)"."""
    return f"{path}.{name}" if path and path[0] != "(" else name


def _flattened(parts: tuple[Part, ...]) -> Iterator[Element]:
    for part in parts:
        yield from _flattened(part) if isinstance(part, tuple) else (part,)


class Block(Element):
    """Elements in wire order."""

    def __init__(self, *parts: Part) -> None:
        super().__init__()
        self.subcons = tuple(_flattened(parts))
        self._members: dict[str, tuple[Element, ...]] = {}

    def members(self, version: str) -> tuple[Element, ...]:
        """The elements as one version has them."""
        if version not in self._members:
            self._members[version] = tuple(self._resolve(version))
        return self._members[version]

    def _resolve(self, version: str) -> Iterator[Element]:
        for subcon in self.subcons:
            if not isinstance(subcon, Only):
                yield subcon.at(version) if isinstance(subcon, Variable) else subcon
            elif version in subcon.versions:
                yield from subcon.members(version)

    def contents(self, version: str) -> dict[str, Element]:
        """What a node of this block can hold, by key."""
        members = self.members(version)
        return {key: held for member in members for key, held in member.keys(version).items()}

    def walk(self, version: str) -> Iterator[Element]:
        """Every element at any depth, short of the packets."""
        for member in self.members(version):
            yield member
            if isinstance(member, Repeat):
                yield member.count
                yield (member := member.item(version))
            if isinstance(member, Block):
                yield from member.walk(version)

    def variables(self) -> Iterator[Variable]:
        """The variables of every version, as they are declared."""
        for subcon in self.subcons:
            element = subcon.unresolved_item if isinstance(subcon, Repeat) else subcon
            if isinstance(element, Block):
                yield from element.variables()
            elif isinstance(element, Variable):
                yield element

    def _parse(self, stream: Stream, context: Any, path: str) -> Any:
        values = {}
        for member in self.members(context._params.version):
            if not member.name:
                values.update(member._parsereport(stream, context, path))
            else:
                value = member._parsereport(stream, context, child(path, member.name))
                if not isinstance(member, Length):
                    values[member.name] = value
        return values

    def _build(self, obj: Any, stream: Stream, context: Any, path: str) -> None:
        for member in self.members(context._params.version):
            if not member.name:
                member._build(obj, stream, context, path)
            else:
                value = 0 if isinstance(member, Length) else obj[member.name]
                member._build(value, stream, context, child(path, member.name))


class Only(Block):
    """Elements that only some versions have."""

    def __init__(self, versions: Versions, *parts: Part) -> None:
        super().__init__(*parts)
        self.versions = versions


class When(Block):
    """Elements that follow only if an earlier qualifier has one of `values`."""

    def __init__(self, qualifier: Variable, values: int | tuple[int, ...] | range, *parts: Part):
        super().__init__(*parts)
        self.qualifier = qualifier.name
        self.values = (values,) if isinstance(values, int) else values

    def keys(self, version: str) -> dict[str, Element]:
        return self.contents(version)

    def __str__(self) -> str:
        if isinstance(self.values, range):
            return f"{self.qualifier} is {self.values.start} or more"
        return f"{self.qualifier} is {' or '.join(map(str, self.values))}"

    def _parse(self, stream: Stream, context: Any, path: str) -> Any:
        present = context[self.qualifier] in self.values
        return super()._parse(stream, context, path) if present else {}

    def _build(self, obj: Any, stream: Stream, context: Any, path: str) -> None:
        if context[self.qualifier] in self.values:
            super()._build(obj, stream, context, path)


class Group(Block):
    """Elements that make one node. If one is a Length, they must fill exactly that length."""

    @cached_property
    def length(self) -> Length | None:
        return next((subcon for subcon in self.subcons if isinstance(subcon, Length)), None)

    @property
    def is_self_delimiting(self) -> bool:
        """Whether the layout alone tells where the group ends."""
        return not any(subcon.takes_the_rest for subcon in self.subcons)

    def node(self, values: dict[str, Any], version: str) -> Node:
        return make_node(Node, values)

    def _parse(self, stream: Stream, context: Any, path: str) -> Node:
        start = stream.tell()
        context = Container(context, start=start)
        if "end" not in context:
            end = stream.seek(0, io.SEEK_END)
            stream.seek(start)
            context.end, context.limit, context.cut = end, f"the data has {end} bits", None
        context.self_delimiting = "by_layouts" in context._params and self.is_self_delimiting
        values = super()._parse(stream, context, path)
        if self.length and context.self_delimiting:
            if (stated := context[self.length.name]) != stream.tell() - start:
                values[self.length.name] = f"{FORCE}{stated}"
        elif self.length and (context.cut == start or stream.tell() != context.end):
            found = (stream.tell() - start) // self.length.unit
            reason = context.limit + f", but the content has {found}" * (context.cut != start)
            raise DecodeError(reason, stream.tell(), child(path, self.length.name))
        return self.node(values, context._params.version)

    def _build(self, obj: Any, stream: Stream, context: Any, path: str) -> None:
        context = Container(context, start=stream.tell())
        super()._build(vars(obj) if isinstance(obj, Node) else obj, stream, context, path)
        if self.length:
            end = stream.tell()
            stream.seek(context.length_at)
            self.length._build((end - context.start) // self.length.unit, stream, context, path)
            stream.seek(end)


class Repeat(Element):
    """A list: `lead` items (0 or 1), then a count, then that many more, and `extra` more."""

    def __init__(
        self, name: str, item: Group | Variable, count: Variable, lead: int, extra: int = 0
    ) -> None:
        super().__init__(name)
        self.count = count
        self.count_key = f"{count.name}_{name}"  # where a node holds a forced count
        self.lead = lead
        self.least = lead + extra
        self.usual = self.least + count.usual
        self.most = self.least + count.meaning.raw_range[-1]
        self.unresolved_item = item

    def item(self, version: str) -> Group | Variable:
        item = self.unresolved_item
        return item.at(version) if isinstance(item, Variable) else item

    def keys(self, version: str) -> dict[str, Element]:
        return {self.name: self, self.count_key: self.count}

    def count_path(self, path: str) -> str:
        return path.removesuffix(self.name) + self.count.name

    def _parse(self, stream: Stream, context: Any, path: str) -> list[Any]:
        item = self.item(context._params.version)
        items = [item._parsereport(stream, context, f"{path}[0]") for _ in range(self.lead)]
        count = self.count._parsereport(stream, context, self.count_path(path))
        for _ in range(count + self.least - self.lead):
            items.append(item._parsereport(stream, context, f"{path}[{len(items)}]"))
        return items

    def _build(self, obj: list[Any], stream: Stream, context: Any, path: str) -> None:
        item = self.item(context._params.version)
        for value in obj[: self.lead]:
            item._build(value, stream, context, path)
        self.count._build(len(obj) - self.least, stream, context, path)
        for value in obj[self.lead :]:
            item._build(value, stream, context, path)


class Text(Repeat):
    """A count, then that many characters of ISO 8859-1, held as one string."""

    def __init__(self, character: Variable, count: Variable) -> None:
        super().__init__(character.name, character, count, lead=0)
        self.count_key = count.name

    def _parse(self, stream: Stream, context: Any, path: str) -> Any:
        return bytes(super()._parse(stream, context, path)).decode("latin-1")

    def _build(self, obj: Any, stream: Stream, context: Any, path: str) -> None:
        super()._build(list(obj.encode("latin-1")), stream, context, path)
