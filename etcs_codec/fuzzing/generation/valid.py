"""Random valid messages and packets. The same seed gives the same ones on every platform."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from random import Random
from typing import Any, TypeVar

from etcs_codec.codec.message import Message
from etcs_codec.fuzzing.generation.choices import Choices
from etcs_codec.fuzzing.generation.composing import Misfit, compose, compose_packet
from etcs_codec.fuzzing.generation.orders import message_orders, packet_orders
from etcs_codec.schema.node import Packet

T = TypeVar("T")
_ATTEMPTS = 200


def retrying(make: Callable[[], T]) -> T:
    """Only pins and ordered packets make a second attempt necessary."""
    for _ in range(_ATTEMPTS):
        with suppress(Misfit):
            return make()
    return make()


def random_message(
    chance: Random,
    kind: str,
    version: str,
    number: int | None = None,
    *,
    packets: Iterable[int | Packet] = (),
    others: bool = True,
    within_limits: bool = True,
    **pins: Any,
) -> Message:
    """A message that holds `packets`, and with `others` any more that it may."""
    orders = message_orders(kind, number, version, packets, pins, others, within_limits)
    return retrying(lambda: compose(Choices(chance.randrange), chance.choice(orders)))


def random_packet(
    chance: Random,
    version: str,
    number: int | None = None,
    *,
    from_train: bool = False,
    within_limits: bool = True,
    **pins: Any,
) -> Packet:
    definition, version = chance.choice(packet_orders(number, version, from_train, pins))
    return compose_packet(Choices(chance.randrange), definition, version, pins, within_limits)
