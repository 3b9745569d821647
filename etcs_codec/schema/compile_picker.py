"""Turns a schema into a function that fetches only the few values that a view has cells for.

It measures nothing and passes over the rest, so it cannot give a length or a count. Like a
viewer, it raises one of REFUSALS where a value that it fetches is not as the decoder makes it.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from etcs_codec.schema.catalogue import Definition, Packets
from etcs_codec.schema.compile_view import look_up
from etcs_codec.schema.free_bits import Embedded
from etcs_codec.schema.meaning import SCALE
from etcs_codec.schema.source import Lazy, Misfit, Source
from etcs_codec.schema.structure import Block, Group, Repeat, Text, When
from etcs_codec.schema.variable import Element, Variable
from etcs_codec.schema.view import Place, View

Pick = Callable[[dict[str, Any], list[Any]], None]  # from a node's values into a list of cells


def picker(view: View, definition: Definition, version: str, carried: Callable[..., None]) -> Pick:
    """`carried` adds the cells of the message in a JRU record."""
    source = _Picker(view, definition, version, carried)
    source.line("scale = 1")
    source.block(definition, "values")
    return source.function("values, cells")  # type: ignore[no-any-return]


class _Picker(Source):
    def __init__(
        self, view: View, definition: Definition, version: str, carried: Callable[..., None]
    ) -> None:
        super().__init__(definition, version)
        self.view, self.carried = view, carried

    def place(self, variable: Variable) -> Place:
        return Place(variable.official_name, variable.name, variable.meaning, None)

    def is_wanted(self, element: Element) -> bool:
        if isinstance(element, Repeat):
            return self.is_wanted(element.item(self.version))
        if isinstance(element, Block):
            return any(map(self.is_wanted, element.members(self.version)))
        return isinstance(element, Variable) and bool(self.view.cell_tables(self.place(element)))

    def block(self, block: Block, values: str) -> None:
        for member in block.members(self.version):
            held = f"{values}[{member.name!r}]"
            if isinstance(member, Packets):
                self.packets(member, held)
            elif isinstance(member, Embedded):
                with self.suite(f"if {member.name!r} in {values}"):
                    self.line(f"{self.constant(self.carried)}({held}, cells)")
            elif isinstance(member, Variable) and member.official_name.startswith(SCALE):
                self.line(f"scale = {held}")
            if self.is_wanted(member):
                self.element(member, values, held)

    def element(self, element: Element, values: str, held: str) -> None:
        match element:
            case When():  # by its keys, so that its qualifier need not be fetched
                keys = list(element.contents(self.version))
                with self.suite(f"if not {values}.keys().isdisjoint({self.constant(keys)})"):
                    self.block(element, values)
            case Group():
                inner = self.local("values")
                self.line(f"{inner} = {held}.__dict__")
                self.block(element, inner)
            case Text():
                place = self.constant(self.place(element.item(self.version)))  # type: ignore[arg-type]
                with self.suite(f"if {held}"):
                    self.line(f"cells += {self.constant(self.view.text)}({place}, {held})")
            case Repeat():
                each = self.local("each")
                with self.suite(f"for {each} in {held}"):
                    self.element(element.item(self.version), values, each)
            case Variable():
                tables = self.view.cell_tables(self.place(element))
                assert tables
                self.line(f"cells.append({look_up(self, tables, element, held)})")

    def packets(self, packets: Packets, held: str) -> None:
        table = self.constant(Lazy(partial(self.of_packet, packets)))
        with (
            self.suite(f"for packet in {held}"),
            self.suite(f"if pick := {table}[packet.NID_PACKET]"),
        ):
            self.line("pick(packet.__dict__, cells)")

    def of_packet(self, packets: Packets, number: int) -> Pick | None:
        if number not in range(256):
            raise Misfit
        definition = packets.definition(number, self.version)
        if not self.is_wanted(definition):
            return None
        return picker(self.view, definition, self.version, self.carried)
