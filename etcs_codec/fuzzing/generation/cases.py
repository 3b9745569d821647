"""A test case, and the messages that a set of them is about."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from etcs_codec.codec.message import Message
from etcs_codec.codec.notation.names import NamedMessage, NamedPacket, find
from etcs_codec.errors import EtcsError
from etcs_codec.fuzzing.generation.choices import Choices
from etcs_codec.fuzzing.generation.composing import Order, compose, compose_group
from etcs_codec.fuzzing.generation.orders import check_names, message_orders
from etcs_codec.fuzzing.generation.walk import Pins
from etcs_codec.schema.node import Packet
from etcs_codec.text import listed, shown

AIR_GAP = ("radio", "balise", "loop")
_KINDS = (*AIR_GAP, "handover")


@dataclass(frozen=True)
class Breach:
    """The rule that a case breaks. The receiver need not look for one that is not `mandatory`."""

    rule: str
    detail: str
    clause: str
    reaction: str
    mandatory: bool


@dataclass(frozen=True)
class Expectation:
    """The `reaction` to the last message of a case, from a receiver in the `given` state.

    An on-board is then in `mode`. Each of `answers` names raw values of a message that must come.
    """

    given: str
    reaction: str
    clause: str
    mode: str | None = None
    answers: tuple[dict[str, int], ...] = ()


@dataclass(frozen=True)
class Case:
    """A message with those that lead up to it, or the telegrams of one balise group.

    Bytes stand where no layout fits. `covers` is what no earlier case of a covering set has.
    """

    kind: str
    version: str
    frames: tuple[Message | bytes, ...]
    breach: Breach | None = None
    expected: Expectation | None = None
    covers: tuple[str, ...] = ()


def made(choices: Choices, order: Order) -> tuple[Message, ...]:
    """A telegram comes with the rest of its group, without which an on-board rejects it."""
    if order.kind == "balise":
        return tuple(compose_group(choices, order))
    return (compose(choices, order),)


def stamps(order: Order, time: int) -> dict[str, int]:
    """The pin for a message's own time stamp."""
    name = {"radio": "T_TRAIN", "handover": "T_RBC"}.get(order.kind)
    return {name: time} if name else {}


def selected(
    names: Sequence[str], version: str, pins: Pins, within_limits: bool, packets: Sequence[str] = ()
) -> list[Order]:
    """Orders for kinds, messages and packets by name. A pin holds wherever its name occurs.

    With `packets`, only messages that may hold them all are ordered, and each will hold them.
    """
    found = {name: _holding(_named(name, version), packets) for name in names}
    lacking = [name for name in found if not found[name]]
    if len(lacking) == len(found) or (lacking := [n for n in lacking if n.lower() not in _KINDS]):
        raise EtcsError(
            f"{listed(lacking)} cannot hold {listed(packets, 'and')} in version {version}"
        )
    orders = [order for name in names for order in found[name]]
    check_names(pins, sorted({name for order in orders for name in order.names()}))
    return [
        replace(order, pins={n: pins[n] for n in pins if n in known}, within_limits=within_limits)
        for order in orders
        for known in [order.names()]
    ]


def packets_named(name: str) -> list[NamedPacket]:
    """Those of both directions, if the name does not tell them apart."""
    if found := [each for each in find(name) if isinstance(each, NamedPacket)]:
        return found
    raise EtcsError(f"expected a packet, like P27 or T5, found {shown(name)}")


def _holding(orders: list[Order], packets: Sequence[str]) -> list[Order]:
    for name in packets:
        types = [each.definition for each in packets_named(name)]
        number = types[0].number or 0
        orders = [
            replace(order, always=tuple(dict.fromkeys((*order.always, number))))
            for order in orders
            if number in order.carried() and order.packet_type(number) in types
        ]
    return [order for order in orders if not packets or order.senders()]


def _named(name: str, version: str) -> list[Order]:
    if name.lower() in _KINDS:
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
            pins = {"N_TOTAL": 0, **order.pins} if order.kind == "balise" else order.pins
            subject = replace(order, pins=pins, packets=[Packet(number)], others=False)
            if (key := (order.kind, order.packet_type(number))) not in done and subject.senders():
                done.add(key)
                yield subject
