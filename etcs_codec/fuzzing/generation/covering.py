"""A small set in which every variable takes each boundary and named value.

That takes in every branch, since a qualifier's values are named, and every list at its shortest,
one longer, and its longest.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from random import Random

from etcs_codec.codec.message import Message
from etcs_codec.fuzzing.generation.cases import Case, made, subjects
from etcs_codec.fuzzing.generation.choices import Choices, Point
from etcs_codec.fuzzing.generation.composing import Order
from etcs_codec.fuzzing.generation.valid import retrying
from etcs_codec.language.packets import TRAIN
from etcs_codec.schema.catalogue import Definition

_PATIENCE = 64  # attempts without news, after which what is left does not fit into this carrier


class _InTurn(Choices):
    """Takes the landmark that it has taken least often at that point."""

    def __init__(self, chance: Random) -> None:
        super().__init__(chance.randrange)
        self.turns: Counter[tuple[Point, int]] = Counter()
        self.taken: set[tuple[Point, int]] = set()
        self.offered: set[tuple[Point, int]] = set()

    def pick(
        self, point: Point, landmarks: Sequence[int], size: int = 0, nth: Callable[[int], int] = int
    ) -> int:
        self.offered.update((point, each) for each in landmarks)
        value = min(landmarks, key=lambda each: self.turns[point, each])
        self.turns[point, value] += 1
        self.taken.add((point, value))
        return value

    def attempt(self, order: Order) -> tuple[Message, ...]:
        self.taken, self.offered = set(), set()
        return made(self, order)


def covering(orders: list[Order], chance: Random) -> Iterator[Case]:
    choices = _InTurn(chance)
    covered: set[tuple[Point, int]] = set()
    for order in subjects(orders):
        subject = order.packet_type(order.packets[0].NID_PACKET) if order.packets else None
        wanted: set[tuple[Point, int]] = set()
        in_vain, is_first = 0, True
        while is_first or (wanted - covered and in_vain < _PATIENCE):
            frames = retrying(partial(choices.attempt, order))
            wanted |= {
                each for each in choices.offered if each[0][0] is (subject or order.definition)
            }
            in_vain += 1
            if is_first or choices.taken & wanted - covered:
                covers = _described(order, choices.taken - covered)
                covered |= choices.taken
                in_vain, is_first = 0, False
                yield Case(order.kind, order.version, frames, covers=covers)


def _described(order: Order, news: set[tuple[Point, int]]) -> tuple[str, ...]:
    """What the case is about, then each value that it is the first to take."""
    message = _label(order, order.definition)
    subjects = [_label(order, order.packet_type(each.NID_PACKET)) for each in order.packets]
    values = (f"{_label(order, owner)} {path}={value}" for (owner, path), value in news)
    return (" in ".join([*subjects, message]), *sorted(values))


def _label(order: Order, definition: Definition) -> str:
    if definition is order.definition:
        return f"M{definition.number}" if definition.number else order.kind
    return f"{'T' if definition in list(TRAIN) else 'P'}{definition.number}"
