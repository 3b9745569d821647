"""Lays a node's raw values out as fields, with lengths and counts worked out or forced."""

from typing import Any

from etcs_codec.errors import EncodeError
from etcs_codec.schema.bits import split_bits
from etcs_codec.schema.catalogue import Packets
from etcs_codec.schema.field import Field
from etcs_codec.schema.free_bits import Embedded, Filler, RemainingBits, RemainingBytes, free_field
from etcs_codec.schema.structure import FORCE, Block, Group, Repeat, Text, When, child
from etcs_codec.schema.variable import Length, Variable
from etcs_codec.text import counted


def _forced(text: str) -> int:
    return int(text.removeprefix(FORCE))


class Layout:
    """The fields of one node, and the filler after them."""

    def __init__(self, group: Group, values: dict[str, Any], version: str, path: str = "") -> None:
        self.fields: list[Field] = []
        self.forced: list[tuple[Field, int]] = []  # each with the value that would be right
        self.width = 0
        self._filler = (0, 0)
        self._version = version
        self._seen: dict[str, int] = {}
        self._group(group, values, path)

    def to_bytes(self) -> bytes:
        bits = 0
        for field in self.fields:
            bits = bits << field.width | field.raw
        filler, width = self._filler
        return (bits << width | filler).to_bytes(self.width // 8)

    def _group(self, group: Group, values: dict[str, Any], path: str) -> None:
        start, first = self.width, len(self.fields)
        self._block(group, values, path)
        if length := group.length:
            field = next(field for field in self.fields[first:] if field.name == length.name)
            measured = (self.width - start) // length.unit
            if length.name in values:
                field.raw = _forced(values[length.name])
                self.forced.append((field, measured))
            elif measured <= length.meaning.maximum:
                field.raw = measured
            else:
                found = counted(measured, length.noun)
                reason = f"the content has {found}, but the most is {length.meaning.maximum}"
                raise EncodeError(reason, field.path)

    def _block(self, block: Block, values: dict[str, Any], path: str) -> None:
        stem = child(path, "")
        for member in block.members(self._version):
            name = member.name
            if isinstance(member, Variable):
                raw = 0 if isinstance(member, Length) else values[name]
                self._variable(
                    member, raw if type(raw) is int else member.untyped(raw), stem + name
                )
            elif isinstance(member, When):
                if self._seen[member.qualifier] in member.values:
                    self._block(member, values, path)
            elif isinstance(member, Group):
                self._group(member, vars(values[name]), stem + name)
            elif isinstance(member, Repeat):
                self._repeat(member, values, stem + name)
            elif isinstance(member, Packets):
                for index, packet in enumerate(values[name]):
                    definition = member.definition(packet.NID_PACKET, self._version)
                    self._group(definition, vars(packet), f"{stem}{name}[{index}]")
            elif isinstance(member, RemainingBits):
                raw, width = split_bits(values[name])
                if width:
                    self._add(member.field(self.width, raw, width, stem + name, values))
            elif isinstance(member, RemainingBytes | Embedded):
                held = values[name]
                raw, width = (int.from_bytes(held), 8 * len(held)) if type(held) is bytes else held
                if width:
                    self._add(free_field(name, self.width, raw, width, stem + name))
            elif isinstance(member, Filler):
                self._filler = member.write(values, self.width)
                self.width += self._filler[1]

    def _repeat(self, repeat: Repeat, values: dict[str, Any], path: str) -> None:
        items = values[repeat.name]
        if isinstance(repeat, Text):
            items = items.encode("latin-1")
        forced = values.get(repeat.count_key)
        count = _forced(forced) if forced else len(items) - repeat.least
        item = repeat.item(self._version)
        for index in range(len(items) + 1):
            if index == repeat.lead:
                self._variable(repeat.count, count, repeat.count_path(path))
                if forced:
                    self.forced.append((self.fields[-1], len(items) - repeat.least))
            if index == len(items):
                break
            if isinstance(item, Group):
                self._group(item, vars(items[index]), f"{path}[{index}]")
            else:
                self._variable(item, items[index], f"{path}[{index}]")

    def _variable(self, variable: Variable, raw: int, path: str) -> None:
        variable.note(raw, self._seen)
        self.fields.append(variable.field(self.width, raw, path, self._seen))
        self.width += variable.width

    def _add(self, field: Field) -> None:
        self.fields.append(field)
        self.width += field.width
