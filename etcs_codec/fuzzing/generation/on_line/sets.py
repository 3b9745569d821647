"""The sets `line` and `refused`."""

from collections.abc import Collection, Iterator, Sequence
from functools import partial
from random import Random

from etcs_codec.codec.notation.names import NamedMessage, find
from etcs_codec.errors import EtcsError
from etcs_codec.fuzzing.generation.cases import Case, packets_named
from etcs_codec.fuzzing.generation.choices import Choices
from etcs_codec.fuzzing.generation.composing import Misfit
from etcs_codec.fuzzing.generation.on_line import to_rbc, to_train
from etcs_codec.fuzzing.generation.on_line.situation import FREE, Maker, Situation
from etcs_codec.fuzzing.generation.valid import retrying
from etcs_codec.fuzzing.generation.walk import Pins
from etcs_codec.session import Scenario
from etcs_codec.text import listed, shown

_MAKERS = {"line": to_train.ACCEPTED | to_rbc.ACCEPTED, "refused": to_train.REFUSED}


def cases(
    which: str,
    scenario: Scenario,
    names: Sequence[str] = (),
    seed: int = 0,
    pins: Pins | None = None,
    packets: Collection[str] = (),
) -> Iterator[Case]:
    """Without end. Without `names`, they are all the set's cases for an on-board."""
    if fixed := sorted((pins or {}).keys() - FREE.keys()):
        raise EtcsError(
            f"the {which} set takes {shown(fixed[0])} from the scenario or has none, so that its "
            f"reactions hold; you can pin {listed(FREE)}"
        )
    wanted = [packets_named(name)[0].definition.number or 0 for name in packets]
    situation = partial(Situation, scenario, pins=pins or {}, packets=wanted)
    numbers = [_number(which, name) for name in names]
    usual = [number for number in _MAKERS[which] if number in to_train.ACCEPTED]
    trial, makers, reasons = situation(Choices(Random(0).randrange)), [], []
    for number in numbers or usual:
        possible, reason = _possible(_MAKERS[which][number], trial)
        makers += possible
        reasons += [] if possible else [f"there is no case of message {number}: {reason}"]
    if reasons and (numbers or not makers):
        raise EtcsError(reasons[0])
    return _made(makers, situation(Choices(Random(seed).randrange)))


def _number(which: str, name: str) -> int:
    for named in find(name):
        number = (
            isinstance(named, NamedMessage) and named.kind == "radio" and named.definition.number
        )
        if number and number in _MAKERS[which]:
            return number
    known = listed([f"M{number}" for number in _MAKERS[which]])
    raise EtcsError(f"expected {known} for the {which} set, found {shown(name)}")


def _possible(makers: list[Maker], situation: Situation) -> tuple[list[Maker], str]:
    """Those that suit the line and the packets that are asked for, and why another does not."""
    possible, reason = [], ""
    for maker in makers:
        try:
            retrying(partial(maker, situation))
            possible.append(maker)
        except Misfit as misfit:
            reason = str(misfit)
    return possible, reason


def _made(makers: list[Maker], situation: Situation) -> Iterator[Case]:
    while True:
        yield retrying(partial(makers[situation.choices.below(len(makers))], situation))
