"""Turns a schema into a straight-line function that shows it.

A view says what each variable becomes: a row of the tree, say. We call that a cell. The compiled
function walks over a node's values in wire order, and looks each one up in its variable's table of
finished cells. It gives what `Layout` and a pass over the fields would give, without any `Field`.

Like the encoder, it takes only nodes as the decoder makes them, and else raises one of REFUSALS.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from etcs_codec.schema.bits import split_bits
from etcs_codec.schema.catalogue import Catalogue, Definition, Packets
from etcs_codec.schema.free_bits import Embedded, Filler, RemainingBits, RemainingBytes, free_field
from etcs_codec.schema.long_values import Letters
from etcs_codec.schema.meaning import SCALE, Bcd, Digits, Distance
from etcs_codec.schema.source import Lazy, Misfit, Source
from etcs_codec.schema.structure import Block, Group, Repeat, Text, When, child
from etcs_codec.schema.variable import Element, Length, Variable
from etcs_codec.schema.view import Place, Tables, View

_NARROW = 4  # bits of a variable whose cells are all made at once

# From values, cells, picked values and the scale so far, to the bits before the filler and the
# scale at the end.
Viewer = Callable[[dict[str, Any], list[Any], dict[str, Any], int], tuple[int, int]]


def viewer(
    view: View, definition: Definition, version: str, catalogue: Catalogue[Any] | None = None
) -> Viewer:
    """A function that appends the cells of a message, or of a packet from `catalogue`."""
    key = definition, version, catalogue
    if key not in view.compiled:
        source = _Viewer(view, *key)
        source.line("width = 0")
        source.group(definition, "values", "packets[]" if catalogue else "")
        source.flush()
        source.finish()
        view.compiled[key] = source.function("values, cells, picked, scale")
    return view.compiled[key]  # type: ignore[no-any-return]


def look_up(source: Source, by_scale: Tables, variable: Variable, value: str) -> str:
    """An expression for the cell of `value`."""
    if isinstance(variable.meaning, Distance):
        return f"{source.constant(by_scale)}[scale][{value}]"
    if variable.width <= _NARROW:  # a plain dict is searched faster
        cells = {raw: by_scale[1][raw] for raw in variable.meaning.raw_range}
        return f"{source.constant(cells)}[{value}]"
    if by_scale[1].keeps:
        return f"{source.constant(by_scale[1])}[{value}]"
    return f"{source.constant(by_scale[1].__missing__)}({value})"  # which spares the search


class _Viewer(Source):
    def __init__(
        self, view: View, definition: Definition, version: str, catalogue: Catalogue[Any] | None
    ) -> None:
        super().__init__(definition, version)
        self.view, self.catalogue = view, catalogue
        # Cells and bits wait here, so that a run of variables takes one statement.
        self._cells: list[str] = []
        self._width = 0
        self._length: str | None = None  # the table of its cells

    def flush(self) -> None:
        self.flush_cells()
        if self._width:
            self.line(f"width += {self._width}")
        self._width = 0

    def flush_cells(self) -> None:
        if len(self._cells) == 1:
            self.line(f"cells.append({self._cells[0]})")
        elif self._cells:
            self.line(f"cells += ({', '.join(self._cells)},)")
        self._cells = []

    @contextmanager
    def branch(self, header: str) -> Iterator[None]:
        self.flush()
        with self.suite(header):
            yield
            self.flush()

    def finish(self) -> None:
        """The length is known only at the end, so its cell is put in afterwards."""
        if length := self.definition.length:
            measured = "width + 7 >> 3" if length.unit == 8 else "width"
            self.refuse(f"{measured} > {length.meaning.maximum}")
            if self._length:
                self.line(f"cells[length_at] = {self._length}[{measured}]")
        self.line("return width, scale")

    def group(self, group: Group, values: str, path: str) -> None:
        self.block(group, values, path, "=")
        self.refuse(f"len({values}) != {values}_keys")  # a forced length or count, for one

    def node(self, group: Group, node: str, path: str, index: str = "None") -> None:
        values = self.local("values")
        self.line(f"{values} = {node}.__dict__")
        if heading := self.view.heading(path):
            self._cells.append(f"{self.constant(Lazy(heading))}[{index}]")
        self.group(group, values, path)

    def block(self, block: Block, values: str, path: str, counting: str = "+=") -> None:
        members = block.members(self.version)
        held = sum(bool(member.name) and not isinstance(member, Length) for member in members)
        self.line(f"{values}_keys {counting} {held}")
        for member in members:
            self.element(member, values, path)

    def element(self, element: Element, values: str, stem: str) -> None:
        held, path = f"{values}[{element.name!r}]", child(stem, element.name)
        match element:
            case Length():
                self.length(element, path)
            case Variable():
                self.variable(element, held, path)
            case When():
                with self.branch(self.condition(element)):
                    self.block(element, values, stem)
            case Group():
                self.node(element, held, path)
            case Text():
                self.text(element, held, path)
            case Repeat():
                self.repeat(element, held, path)
            case RemainingBits():
                self.line(f"raw, bits = {self.constant(split_bits)}({held})")
                self.free(f"{self.constant(element.field)}(0, raw, bits, {path!r}, {values})")
            case RemainingBytes():
                self.refuse(f"type({held}) is not bytes")
                self.line(f"raw, bits = int.from_bytes({held}), 8 * len({held})")
                self.free(f"{self.constant(free_field)}({element.name!r}, 0, raw, bits, {path!r})")
            case Embedded():
                self.flush()
                embedded = self.constant(partial(self.view.embedded, element))
                self.line(f"width += {embedded}({values}, cells, picked)")
            case Packets():
                self.packets(element, held)
            case Filler():
                for key in element.keys(self.version):
                    with self.branch(f"if {key!r} in {values}"):
                        self.line(f"{values}_keys += 1")
                        self.line(f"{self.constant(element.write)}({values}, width)  # may refuse")
            case _:
                raise TypeError(f"cannot compile {element!r}")

    def place(self, variable: Variable, path: str) -> Place:
        return Place(variable.official_name, path, variable.meaning, self.catalogue)

    def length(self, length: Length, path: str) -> None:
        self._width += length.width
        if tables := self.view.cell_tables(self.place(length, path)):
            self._length = self.constant(tables[1])
            self.line(f"length_at = len(cells) + {len(self._cells)}")
            self._cells.append("None")

    def variable(self, variable: Variable, value: str, path: str) -> None:
        self._width += variable.width
        if variable.name in self.qualifiers:
            self.line(f"{variable.name} = {value}")
            value = variable.name
        if variable.official_name.startswith(SCALE):
            self.flush_cells()
            self.line(f"scale = {value}")
            value = "scale"
        self.check_type(variable, value)
        place = self.place(variable, path)
        tables = self.view.cell_tables(place)
        cell = tables and look_up(self, tables, variable, value)
        if pick := self.view.pick_tables(place):
            name, chosen = pick[0], look_up(self, pick[1], variable, value)
            if cell:
                self.flush_cells()
                self.line(f"value = {chosen}")
                with self.suite(f"if picked.setdefault({name!r}, value) != value or value is None"):
                    self.line(f"cells.append({cell})")
            else:
                self.line(f"picked.setdefault({name!r}, {chosen})")
        elif cell:
            self._cells.append(cell)
        if (mark := self.view.mark(place)) is not None:
            self._cells.append(self.constant(mark))

    def check_type(self, variable: Variable, value: str) -> None:
        """A plain number in such a variable stands for its digits, and is no raw value."""
        if isinstance(variable.meaning, Digits):
            self.refuse(f"type({value}) is not {self.constant(Bcd)}")
        elif isinstance(variable.meaning, Letters):
            self.refuse(f"type({value}) is not str")

    def count(self, repeat: Repeat, items: str, path: str) -> None:
        self.variable(repeat.count, f"len({items}) - {repeat.least}", repeat.count_path(path))

    def text(self, text: Text, held: str, path: str) -> None:
        self.refuse(f"len({held}.encode('latin-1')) > {text.most}")
        self.count(text, held, path)
        with self.branch(f"if {held}"):
            character = text.item(self.version)
            assert isinstance(character, Variable)
            place = self.constant(self.place(character, path))
            self.line(f"cells += {self.constant(self.view.text)}({place}, {held})")
            self.line(f"width += 8 * len({held})")

    def free(self, field: str) -> None:
        with self.branch("if bits"):
            self.line(f"cells += {self.constant(self.view.free)}({field})")
            self.line("width += bits")

    def repeat(self, repeat: Repeat, held: str, path: str) -> None:
        items, index, each = self.local("items"), self.local("index"), self.local("each")
        item = repeat.item(self.version)
        self.line(f"{items} = {held}")
        self.refuse(
            f"type({items}) is not list or not {repeat.least} <= len({items}) <= {repeat.most}"
        )
        if not repeat.lead:
            self.count(repeat, items, path)
        with self.branch(f"for {index}, {each} in enumerate({items})"):
            if isinstance(item, Group):
                self.node(item, each, f"{path}[]", index)
            else:
                self.listed(item, each, path, index)
            if repeat.lead:
                with self.branch(f"if not {index}"):
                    self.count(repeat, items, path)

    def listed(self, variable: Variable, value: str, path: str, index: str) -> None:
        """A variable in a list of bare values, where each index is a place of its own."""
        self._width += variable.width
        self.check_type(variable, value)
        first = self.place(variable, f"{path}[0]")
        if self.view.cell_tables(first):
            cell_tables = self.view.cell_tables
            tables: Lazy[int, Any] = Lazy(
                lambda at: cell_tables(first._replace(path=f"{path}[{at}]"))
            )
            self._cells.append(f"{self.constant(tables)}[{index}][scale][{value}]")

    def packets(self, packets: Packets, held: str) -> None:
        view, version, key = self.view, self.version, packets.catalogue.key

        def find(number: int) -> Viewer:
            if number not in range(256):
                raise Misfit
            return viewer(view, packets.definition(number, version), version, packets.catalogue)

        self.refuse(f"type({held}) is not list")
        if packets.last is not None:
            self.refuse(f"{held}[-1].{key} != {packets.last}")
        with self.branch(f"for packet in {held}"):
            table = self.constant(Lazy(find))
            self.line("packet = packet.__dict__")
            self.line(f"bits, scale = {table}[packet[{key!r}]](packet, cells, picked, scale)")
            self.line("width += bits")
