"""Hypothesis strategies for valid variables, packets, messages, telegrams and balise groups.

A keyword pins a variable: to a raw value, to text such as "80 km/h", or to a strategy. The name of
a list pins its length. Without a `version`, examples come from every version that fits.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import lru_cache, partial
from operator import call
from random import Random
from typing import Any, TypeVar

try:
    from hypothesis import reject
    from hypothesis import strategies as st
except ModuleNotFoundError:
    raise ModuleNotFoundError(
        "the strategies need Hypothesis: pip install hypothesis", name="hypothesis"
    ) from None

from etcs_codec.codec.message import Message
from etcs_codec.codec.notation.names import VARIABLES
from etcs_codec.errors import EtcsError
from etcs_codec.fuzzing.generation.choices import Choices
from etcs_codec.fuzzing.generation.composing import (
    Misfit,
    Order,
    compose,
    compose_group,
    compose_packet,
)
from etcs_codec.fuzzing.generation.domains import domain
from etcs_codec.fuzzing.generation.orders import message_orders, packet_orders, versions
from etcs_codec.fuzzing.generation.valid import retrying
from etcs_codec.language.vocabulary import TRAIN_TO_TRACK
from etcs_codec.schema.node import Packet
from etcs_codec.text import shown, suggestion

__all__ = [
    "balise_groups",
    "balise_telegrams",
    "handover_messages",
    "loop_messages",
    "packets",
    "radio_messages",
    "variables",
]

_T = TypeVar("_T")
_Packets = Iterable[int | Packet]
_Resolve = Callable[[dict[str, Any]], dict[str, Any]]  # draws the pins that are strategies


def variables(name: str, version: str | None = None) -> st.SearchStrategy[int]:
    """The raw values of a variable that are not spare."""
    if name not in VARIABLES:
        raise EtcsError(f"there is no variable {shown(name)}{suggestion(name, VARIABLES)}")

    def of(each: str) -> st.SearchStrategy[int]:
        variable = VARIABLES[name].at(each)
        landmarks, size, nth = domain(variable.meaning)
        ordinary = st.integers(0, size - 1).map(nth) if size > 0 else st.nothing()
        valid = ordinary.filter(lambda raw: not variable.meaning.is_spare(raw))
        return (valid | st.sampled_from(landmarks)).map(variable.typed)

    return st.one_of([of(each) for each in versions(version)])


def packets(
    number: int | None = None,
    version: str | None = None,
    *,
    from_train: bool = False,
    within_limits: bool = True,
    **pins: Any,
) -> st.SearchStrategy[Packet]:
    """Packets from the track, or `from_train`."""
    found = packet_orders(number, version, from_train, pins)

    def make(choices: Choices, resolve: _Resolve) -> Packet:
        definition, layout = found[choices.below(len(found))]
        return compose_packet(choices, definition, layout, resolve(pins), within_limits)

    return _strategy(make)


def radio_messages(
    number: int | None = None,
    version: str | None = None,
    *,
    packets: _Packets | None = None,
    from_train: bool | None = None,
    within_limits: bool = True,
    **pins: Any,
) -> st.SearchStrategy[Message]:
    """With `packets`, a message holds those and what it needs besides, and no others."""
    orders = _orders("radio", number, version, packets, within_limits, pins)
    orders = [o for o in orders if from_train in (None, o.definition.direction == TRAIN_TO_TRACK)]
    if not orders:
        raise EtcsError(f"no such message comes from the {'train' if from_train else 'track'}")
    return _composed(compose, orders)


def handover_messages(
    number: int | None = None,
    version: str | None = None,
    *,
    packets: _Packets | None = None,
    within_limits: bool = True,
    **pins: Any,
) -> st.SearchStrategy[Message]:
    """Messages between RBCs."""
    return _composed(compose, _orders("handover", number, version, packets, within_limits, pins))


def balise_telegrams(
    version: str | None = None,
    *,
    packets: _Packets | None = None,
    within_limits: bool = True,
    **pins: Any,
) -> st.SearchStrategy[Message]:
    """Long and short telegrams; pin `size` for one of the two."""
    return _composed(compose, _orders("balise", None, version, packets, within_limits, pins))


def balise_groups(
    version: str | None = None,
    *,
    packets: _Packets | None = None,
    within_limits: bool = True,
    **pins: Any,
) -> st.SearchStrategy[list[Message]]:
    """The telegrams of a consistent group, in nominal order. The first holds the `packets`."""
    return _composed(compose_group, _orders("balise", None, version, packets, within_limits, pins))


def loop_messages(
    version: str | None = None,
    *,
    packets: _Packets | None = None,
    within_limits: bool = True,
    **pins: Any,
) -> st.SearchStrategy[Message]:
    """Euroloop messages."""
    return _composed(compose, _orders("loop", None, version, packets, within_limits, pins))


def _orders(
    kind: str,
    number: int | None,
    version: str | None,
    packets: _Packets | None,
    within_limits: bool,
    pins: dict[str, Any],
) -> list[Order]:
    others = packets is None
    return message_orders(kind, number, version, packets or (), pins, others, within_limits)


def _composed(how: Callable[[Choices, Order], _T], orders: list[Order]) -> st.SearchStrategy[_T]:
    def make(choices: Choices, resolve: _Resolve) -> _T:
        order = orders[choices.below(len(orders))]
        wanted = [Packet(each.NID_PACKET, **resolve(vars(each))) for each in order.packets]
        return how(choices, replace(order, pins=resolve(dict(order.pins)), packets=wanted))

    return _strategy(make)


def _strategy(make: Callable[[Choices, _Resolve], _T]) -> st.SearchStrategy[_T]:
    # One trial, so that pins that cannot be met raise here, and not as a failed health check.
    retrying(partial(make, Choices(Random(0).randrange), _constants))

    @st.composite
    def etcs(draw: st.DrawFn) -> _T:
        def resolve(pins: dict[str, Any]) -> dict[str, Any]:
            return {name: draw(pin) if _is_drawn(pin) else pin for name, pin in pins.items()}

        try:
            return make(_Drawn(draw), resolve)
        except Misfit:
            reject()

    return etcs()


class _Drawn(Choices):
    def __init__(self, draw: st.DrawFn) -> None:
        super().__init__(lambda count: draw(_below(count)))
        self._draw = draw

    def unit(self, make: Callable[[], _T]) -> _T:
        return self._draw(st.just(make).map(call))


@lru_cache(maxsize=4096)
def _below(count: int) -> st.SearchStrategy[int]:
    return st.integers(0, count - 1)


def _is_drawn(pin: object) -> bool:
    return isinstance(pin, st.SearchStrategy)


def _constants(pins: dict[str, Any]) -> dict[str, Any]:
    return {name: pin for name, pin in pins.items() if not _is_drawn(pin)}
