"""What a compiled view is made of: a cell for each variable, and the tables that keep them."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from etcs_codec.schema.catalogue import Catalogue
from etcs_codec.schema.field import Field
from etcs_codec.schema.free_bits import Embedded
from etcs_codec.schema.long_values import HexValue, Letters
from etcs_codec.schema.meaning import Bcd, Distance, Number, TimeStamp
from etcs_codec.schema.source import Misfit

MAX_CELLS = 50_000  # kept by all views together; then they start afresh
_SCALES = range(4)

Show = Callable[[int, int], Any]
"""Makes a cell from a raw value, with its sign, and the scale."""


class Place(NamedTuple):
    """Where a variable stands. The path leaves out the indices of nodes: `packets[].links[].X`."""

    name: str
    path: str
    meaning: Number
    catalogue: Catalogue[Any] | None  # of the packet that it is in

    @property
    def key(self) -> str:
        return self.path.rpartition(".")[2]


class Cells(dict[Any, Any]):
    """The cells of one place and scale, by the value that a node holds. Each is made once."""

    __slots__ = ("_end", "_lowest", "_meaning", "_scale", "_show", "keeps")

    def __init__(self, show: Show, meaning: Number, scale: int) -> None:
        self._show, self._meaning, self._scale = show, meaning, scale
        self._lowest, self._end = meaning.raw_range.start, meaning.raw_range.stop
        self.keeps = not isinstance(meaning, TimeStamp)

    def __missing__(self, held: Any) -> Any:
        raw = held if type(held) is int else self._untyped(held)
        if not self._lowest <= raw < self._end:
            raise Misfit
        cell = self._show(raw, self._scale)
        if self.keeps:
            if len(_kept) >= MAX_CELLS:
                while _kept:
                    _kept.pop().clear()
            _kept.append(self)
            self[held] = cell
        return cell

    def _untyped(self, held: object) -> int:
        if isinstance(held, str) and isinstance(self._meaning, Letters):
            return self._meaning.parse(held)
        if isinstance(held, Bcd | HexValue):
            return int(held)
        raise Misfit


_kept: list[Cells] = []  # for each cell, its table

Tables = tuple[Cells, ...]  # by scale


class View:
    """What becomes of the parts of a message. By default, each is left out."""

    def __init__(self) -> None:
        self.compiled: dict[object, Any] = {}
        self._tables: dict[Place, Tables | None] = {}

    def cell(self, place: Place) -> Show | None:
        return None

    def pick(self, place: Place) -> tuple[str, Show] | None:
        """A name under which the first such value is kept apart from the cells.

        The variable then only gets its cell if the value is None, or differs from the first.
        """
        return None

    def mark(self, place: Place) -> object:
        """A cell that follows the variable, whatever its value."""
        return None

    def heading(self, path: str) -> Callable[[int | None], Any] | None:
        """Makes the cell before a node from its index, which is None outside a list."""
        return None

    def text(self, place: Place, text: str) -> Iterable[Any]:
        """The cells for all characters of a text."""
        return ()

    def free(self, field: Field) -> Iterable[Any]:
        """The cells for bits without a layout."""
        return ()

    def embedded(
        self, element: Embedded, values: dict[str, Any], cells: list[Any], picked: dict[str, Any]
    ) -> int:
        """Add the message that a node carries, and give the bits that it takes up."""
        raise NotImplementedError

    def cell_tables(self, place: Place) -> Tables | None:
        """Shared by all the schemas that have this place."""
        if place not in self._tables:
            show = self.cell(place)
            self._tables[place] = show and _tables(show, place.meaning)
        return self._tables[place]

    def pick_tables(self, place: Place) -> tuple[str, Tables] | None:
        pick = self.pick(place)
        return pick and (pick[0], _tables(pick[1], place.meaning))


def _tables(show: Show, meaning: Number) -> Tables:
    if isinstance(meaning, Distance):
        return tuple(Cells(show, meaning, scale) for scale in _SCALES)
    return (Cells(show, meaning, 1),) * len(_SCALES)
