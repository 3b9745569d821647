"""Filters by value: `V_TRAIN > 100 km/h and M_MODE == 'Full Supervision'`.

A filter is a compiled view. Each comparison has a bit, and the cell of a value holds the bits of
the comparisons that this value meets. The bits of a whole message together decide.
"""

from functools import lru_cache, partial
from typing import Any

from etcs_codec.codec.message import Message
from etcs_codec.codec.picking import Picker, names_at
from etcs_codec.codec.where.comparisons import Comparison, Test
from etcs_codec.codec.where.syntax import Chain, Logic, parse
from etcs_codec.errors import EtcsError
from etcs_codec.schema.view import Place, Show

_MOST_VERDICTS = 4096  # that are remembered

_Tree = int | tuple[str, list["_Tree"]]  # the bit of a comparison, or a word with its parts


class Where(Picker):
    """`doubts` names the bare numbers that were probably meant as something else."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._comparisons: list[Comparison] = []
        try:
            tree = self._tree(parse(text))
        except EtcsError as error:
            raise EtcsError(f"in the filter: {error}") from None
        super().__init__(each.name for each in self._comparisons)
        self._verdict = lru_cache(_MOST_VERDICTS)(partial(_decide, tree))
        self.doubts = [doubt for each in self._comparisons for doubt in each.doubts()]

    def __reduce__(self) -> tuple[Any, ...]:
        return Where, (self._text,)

    def holds(self, message: Message) -> bool:
        bits = 0
        for cell in self.cells_of(message):
            bits |= cell
        return self._verdict(bits)

    def cell(self, place: Place) -> Show | None:
        tests = [
            (1 << number, each.test(place.meaning))
            for number, each in enumerate(self._comparisons)
            if each.name in names_at(place)
        ]
        return partial(_bits, tests) if tests else None

    def _tree(self, condition: Logic | Chain) -> _Tree:
        if isinstance(condition, Logic):
            return condition.word, [self._tree(part) for part in condition.parts]
        self._comparisons.append(Comparison(condition))
        return 1 << len(self._comparisons) - 1


def _bits(tests: list[tuple[int, Test]], value: Any, scale: int) -> int:
    bits = 0
    for bit, test in tests:
        if test(value, scale):
            bits |= bit
    return bits


def _decide(tree: _Tree, bits: int) -> bool:
    if isinstance(tree, int):
        return bool(tree & bits)
    word, parts = tree
    verdicts = (_decide(part, bits) for part in parts)
    return any(verdicts) if word == "or" else all(verdicts) != (word == "not")
