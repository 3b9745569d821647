"""The sets that need no line, and the opening of any set."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import count, islice
from random import Random

from etcs_codec.codec.building import radio
from etcs_codec.codec.message import Message
from etcs_codec.fuzzing.generation import rules
from etcs_codec.fuzzing.generation.cases import Case, made, stamps
from etcs_codec.fuzzing.generation.choices import Choices
from etcs_codec.fuzzing.generation.composing import Order
from etcs_codec.fuzzing.generation.covering import covering
from etcs_codec.fuzzing.generation.invalid import invalid
from etcs_codec.fuzzing.generation.ranges import ends_of
from etcs_codec.fuzzing.generation.valid import retrying
from etcs_codec.language.versions import FALL_BACKS
from etcs_codec.schema.node import Packet

_TICKS = 100  # of 10 ms, from one time stamp to the next
_LAST_TIME = (1 << 32) - 3  # that leaves room for two more
_INITIATION = 155


def cases(which: str, orders: list[Order], seed: int, size: int) -> Iterator[Case]:
    """`size` is that of a random set. The others have the size that they need."""
    chance = Random(seed)
    if which == "covering":
        return covering(orders, chance)
    if which == "invalid":
        return invalid(orders, chance, count(_TICKS, _TICKS))
    return islice(_random(orders, chance), size)


def _random(orders: list[Order], chance: Random) -> Iterator[Case]:
    # The one layout of a telegram carries as many packets as all the radio messages together.
    pool = [order for order in orders for _ in range(1 if order.definition.number else 8)]
    last_group: Message | None = None
    for time in count(_TICKS, _TICKS):
        order = chance.choice(pool)
        order = replace(order, pins={**stamps(order, time), **order.pins})
        frames = retrying(partial(made, Choices(chance.randrange), order))
        is_group = order.kind == "balise"
        if is_group and last_group and "NID_BG" not in order.pins:
            _set_apart(frames, last_group)
        last_group = frames[0] if is_group else last_group
        yield Case(order.kind, order.version, frames)


def _set_apart(group: tuple[Message, ...], before: Message) -> None:
    """A larger group of the same identity would be read as the rest of the one before it."""
    first = group[0]
    if (first.NID_C, first.NID_BG) == (
        before.NID_C,
        before.NID_BG,
    ) and first.N_TOTAL > before.N_TOTAL:
        for telegram in group:
            telegram.NID_BG = before.NID_BG - 1 if before.NID_BG else 1


def announced(cases: Iterable[Case], engine: object) -> Iterator[Case]:
    """With the messages from which a reader learns the version, wherever a session begins."""
    is_known, time = False, 0
    engine = ends[0] if (ends := ends_of(engine)) else engine
    for case in cases:
        if case.kind == "radio":
            first = case.frames[0]
            is_initiation = bytes(first)[0] == _INITIATION
            if not is_known and not is_initiation:
                yield from _opening(case.version, time % _LAST_TIME, engine)
            is_known, time = not is_initiation, getattr(first, "T_TRAIN", time)
        yield case


def _opening(version: str, time: int, engine: object) -> Iterator[Case]:
    trackside = rules.trackside(version)
    yield Case("radio", version, (radio(32, version, T_TRAIN=time + 1, M_VERSION=trackside),))
    if any(rules.trackside(each) == trackside for each in FALL_BACKS):  # the on-board has a say
        packet = (
            Packet(3)
            if rules.on_board(version) == "2.0"
            else Packet(2, M_VERSION=rules.on_board(version))
        )
        answer = radio(159, version, T_TRAIN=time + 2, NID_ENGINE=engine) / packet
        yield Case("radio", version, (answer,))
