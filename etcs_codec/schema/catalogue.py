"""Numbered layouts, and the construct that reads a sequence of them."""

from __future__ import annotations

import io
from collections.abc import Iterator
from functools import cached_property
from typing import Any, Generic, TypeVar

from construct import Container, Transformed
from construct.lib import bits2bytes, bits2integer, bytes2bits

from etcs_codec.schema.bits import split_bits
from etcs_codec.schema.errors import DecodeError
from etcs_codec.schema.free_bits import RemainingBits
from etcs_codec.schema.node import Node, Packet, make_node
from etcs_codec.schema.structure import Group, Part
from etcs_codec.schema.variable import Element, Stream, Versions


class Definition(Group):
    """The layout of one packet, message or telegram, in the `versions` that have it."""

    node_type: type[Node] = Node

    def __init__(
        self, number: int | None, title: str, clause: str, versions: Versions, *parts: Part
    ) -> None:
        super().__init__(*parts)
        self.number = number
        self.title = title
        self.clause = clause
        self.versions = versions
        _DEFINITIONS[number, title, clause] = self

    def __reduce__(self) -> tuple[Any, ...]:
        """A copied or pickled packet refers to its definition."""
        return _definition, (self.number, self.title, self.clause)

    @cached_property
    def bytewise(self) -> Transformed:
        """The schema as a construct of bytes: `.parse(data, version="2.0")`, and `.build`."""
        return Transformed(self, bytes2bits, None, bits2bytes, None)

    def derive(self, node: Node, version: str, name: str) -> Any:
        """What a packet can tell without holding it: its payload or its length."""
        if name == "payload" and isinstance(rest := self.subcons[-1], RemainingBits):
            payload = rest.payload(vars(node))
            return payload and payload.parse(*split_bits(vars(node)[rest.name]))
        if not self.length or name != self.length.name:
            raise AttributeError(f"this packet has no {name}, or is in no message yet")
        stream = io.BytesIO()
        self._build(node, stream, Container(_params=Container(version=version)), "")
        return stream.tell()

    def node(self, values: dict[str, Any], version: str) -> Node:
        node = make_node(self.node_type, values)
        if isinstance(node, Packet):
            node._layout = (self, version)
        return node


_DEFINITIONS: dict[tuple[int | None, str, str], Definition] = {}


def _definition(number: int | None, title: str, clause: str) -> Definition:
    return _DEFINITIONS[number, title, clause]


D = TypeVar("D", bound=Definition)


class Catalogue(Generic[D]):
    """Definitions by number and version. A number takes the first 8 bits."""

    def __init__(self, noun: str, key: str) -> None:
        self.noun = noun
        self.key = key
        self._by_number: dict[int | None, list[D]] = {}

    def __iter__(self) -> Iterator[D]:
        definitions = (each for same in self._by_number.values() for each in same)
        return iter(sorted(definitions, key=lambda definition: definition.number or 0))

    def add(self, definition: D) -> D:
        self._by_number.setdefault(definition.number, []).append(definition)
        return definition

    def numbered(self, number: int) -> list[D]:
        return self._by_number.get(number, [])

    def get(self, number: int, version: str) -> D | None:
        return next((each for each in self.numbered(number) if version in each.versions), None)


class Packets(Element):
    """A list of packets, up to the one numbered `last`, or else up to the final padding.

    Numbers that the catalogue lacks, and those in `without`, are read as `unknown`.
    """

    takes_the_rest = True

    def __init__(
        self,
        catalogue: Catalogue[Any],
        unknown: Definition,
        last: int | None = None,
        without: tuple[int, ...] = (),
    ) -> None:
        super().__init__("packets")
        self.catalogue = catalogue
        self.unknown = unknown
        self.last = last
        self.without = without

    def definition(self, number: int, version: str) -> Definition:
        known = number not in self.without and self.catalogue.get(number, version)
        return known or self.unknown

    def _parse(self, stream: Stream, context: Any, path: str) -> list[Node]:
        packets: list[Node] = []
        while True:
            offset = stream.tell()
            ahead = stream.read(context.end - offset)
            stream.seek(offset)
            if self.last is None and (len(ahead) < 8 or not any(ahead)):
                return packets  # zero filler is no packet 0
            if len(ahead) < 8 or not any(ahead):
                reason = f"expected packet {self.last} to end the packets, found "
                found = "only zeros" if len(ahead) >= 8 else "the end of the data"
                raise DecodeError(reason + found, offset, path)
            number = bits2integer(ahead[:8])
            definition = self.definition(number, context._params.version)
            packets.append(definition._parsereport(stream, context, f"{path}[{len(packets)}]"))
            if number == self.last:
                return packets

    def _build(self, obj: list[Any], stream: Stream, context: Any, path: str) -> None:
        for packet in obj:
            number = (vars(packet) if isinstance(packet, Node) else packet)[self.catalogue.key]
            self.definition(number, context._params.version)._build(packet, stream, context, path)
