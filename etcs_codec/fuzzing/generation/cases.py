"""A test case, and the messages that a set of them is about."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from etcs_codec.codec.message import Message
from etcs_codec.codec.notation.names import NamedMessage, NamedPacket, find
from etcs_codec.errors import EtcsError
from etcs_codec.fuzzing.generation.choices import Choices
from etcs_codec.fuzzing.generation.composing import Order, compose, compose_group
from etcs_codec.fuzzing.generation.orders import check_names, message_orders
from etcs_codec.fuzzing.generation.walk import Pins
from etcs_codec.schema.node import Packet
from etcs_codec.text import shown

AIR_GAP = ("radio", "balise", "loop")


@dataclass(frozen=True)
class Breach:
    """The rule that a case breaks. The receiver need not look for one that is not `mandatory`."""

    rule: str
    detail: str
    clause: str
    reaction: str
    mandatory: bool


@dataclass(frozen=True)
class Case:
    """One message, or the telegrams of one balise group. Bytes stand where no layout fits."""

    kind: str
    version: str
    frames: tuple[Message | bytes, ...]
    breach: Breach | None = None


def made(choices: Choices, order: Order) -> tuple[Message, ...]:
    """A telegram comes with the rest of its group, without which an on-board rejects it."""
    if order.kind == "balise":
        return tuple(compose_group(choices, order))
    return (compose(choices, order),)


def stamps(order: Order, time: int) -> dict[str, int]:
    """The pin for a message's own time stamp."""
    name = {"radio": "T_TRAIN", "handover": "T_RBC"}.get(order.kind)
    return {name: time} if name else {}


def selected(names: Iterable[str], version: str, pins: Pins, within_limits: bool) -> list[Order]:
    """Orders for kinds, messages and packets by name. A pin holds wherever its name occurs."""
    orders = [order for name in names for order in _named(name, version)]
    check_names(pins, sorted({name for order in orders for name in order.names()}))
    return [
        replace(order, pins={n: pins[n] for n in pins if n in known}, within_limits=within_limits)
        for order in orders
        for known in [order.names()]
    ]


def _named(name: str, version: str) -> list[Order]:
    if name.lower() in (*AIR_GAP, "handover"):
        return message_orders(name.lower(), None, version)
    found = find(name)
    for named in found:
        if isinstance(named, NamedMessage):
            return message_orders(named.kind, named.definition.number, version)
        if isinstance(named, NamedPacket) and (orders := list(_carriers(named, version))):
            return orders
    if isinstance(found[0], NamedPacket):
        raise EtcsError(f"nothing may carry {found[0].label} in version {version}")
    raise EtcsError(f"{shown(name)} is a variable; name a kind, a message or a packet")


def _carriers(named: NamedPacket, version: str) -> Iterator[Order]:
    number = named.definition.number or 0
    for kind in AIR_GAP:
        for order in message_orders(kind, None, version):
            if order.packet_type(number) is named.definition and number in order.carried():
                yield replace(order, packets=[Packet(number)])


def subjects(orders: list[Order]) -> Iterator[Order]:
    """Each message alone, then each packet once for each kind, in the plainest of its carriers."""
    yield from (replace(order, others=False) for order in orders if not order.packets)
    done = set()
    for order in sorted(orders, key=lambda each: len(each.definition.content.required)):
        for number in [each.NID_PACKET for each in order.packets] or order.carried():
            if (key := (order.kind, order.packet_type(number))) not in done:
                done.add(key)
                alone = {"N_TOTAL": 0} if order.kind == "balise" else {}
                pins = {**alone, **order.pins}
                yield replace(order, pins=pins, packets=[Packet(number)], others=False)
