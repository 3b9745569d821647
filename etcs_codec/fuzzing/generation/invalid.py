"""Cases that break exactly one rule: each is a valid case with one change."""

from collections.abc import Iterator
from dataclasses import replace
from random import Random
from typing import Any

from etcs_codec.codec.building import from_dict
from etcs_codec.codec.kinds import KINDS, Numbered
from etcs_codec.codec.message import Message
from etcs_codec.codec.validation.groups import (
    COUNTER_FITS_NONE,
    COUNTER_MISMATCH,
    FITS_NONE,
    MISSING_BALISE,
)
from etcs_codec.codec.validation.messages import (
    MESSAGE_LENGTH,
    PACKET_LENGTH,
    SURPLUS_BYTES,
    UNKNOWN_MESSAGE,
)
from etcs_codec.codec.validation.packets import (
    COVER_MARKERS,
    FORBIDDEN_PACKET,
    MISSING_PACKET,
    PACKET_ORDER,
    REPEATED_PACKET,
    UNKNOWN_PACKET,
    companion,
    once_clause,
)
from etcs_codec.codec.validation.rule import Rule
from etcs_codec.codec.validation.values import FORBIDDEN_VALUE, SPARE_VALUE
from etcs_codec.fuzzing.generation.cases import Case, stamps, subjects
from etcs_codec.fuzzing.generation.choices import Choices
from etcs_codec.fuzzing.generation.composing import Order, compose, compose_group, compose_packet
from etcs_codec.fuzzing.generation.domains import domain, spare_value
from etcs_codec.fuzzing.generation.reactions import breach
from etcs_codec.fuzzing.generation.valid import retrying
from etcs_codec.fuzzing.generation.walk import pinnable, widest
from etcs_codec.language.vocabulary import END_OF_INFORMATION, PacketType
from etcs_codec.schema.catalogue import Definition
from etcs_codec.schema.free_bits import RemainingBits
from etcs_codec.schema.node import Packet
from etcs_codec.schema.structure import Repeat
from etcs_codec.schema.variable import Variable

_ROOM = 200  # bits kept free for one more packet
_UNUSED_PACKET = 100
_UNUSED_MESSAGES: dict[int | None, int] = {24: 30, 136: 142, 223: 226}  # for one of each direction
# Issue 3.6.0 allows packet 66 in more places, and the others have rules of their own.
_SPECIAL = (66, 136, 245, *COVER_MARKERS, END_OF_INFORMATION)


def invalid(orders: list[Order], chance: Random, clock: Iterator[int]) -> Iterator[Case]:
    """`clock` gives the time stamps, which must rise if no second rule is to be broken."""
    for order in subjects(orders):
        breaker = _Breaker(order, chance, clock)
        yield from breaker.of_packet() if order.packets else breaker.of_message()


def _with(message: Message, **changes: Any) -> Message:
    return from_dict(message.to_dict() | changes)


def _content(message: Message) -> list[Packet]:
    return [each for each in message.packets if each.NID_PACKET != END_OF_INFORMATION]


class _Breaker:
    def __init__(self, order: Order, chance: Random, clock: Iterator[int]) -> None:
        self.order = order
        self.chance = chance
        self.choices = Choices(chance.randrange)
        self.clock = clock

    def valid(self, *packets: Packet, reserve: int = 0, **pins: Any) -> Message:
        order = self.order
        usual = stamps(order, next(self.clock))
        if order.kind == "balise":
            pins["N_TOTAL"] = 0  # so that no balise is missed
        if order.kind == "handover" and order.definition.number == 201:
            usual["M_MODE"] = 0  # in which the train data is required
        pins = {**usual, **order.pins, **pins}
        order = replace(order, pins=pins, packets=packets or order.packets, reserve=reserve)
        return retrying(lambda: compose(self.choices, order))

    def case(self, rule: Rule, detail: str, *frames: Message, clause: str = "") -> Case:
        order = self.order
        return Case(order.kind, order.version, frames, breach(rule, detail, clause, frames[0]))

    def of_packet(self) -> Iterator[Case]:
        number = self.order.packets[0].NID_PACKET
        definition = self.order.packet_type(number)
        label = f"packet {number}"
        parts = pinnable(definition, self.order.version).items()
        for variable, raw in self.spare_values(definition):
            # A pin holds for every item, so each list around the variable has only one.
            lists = (n for n, each in parts if variable.name in pinnable(each, self.order.version))
            pins = dict.fromkeys(lists, 1) | {variable.name: variable.typed(raw)}
            message = self.valid(Packet(number, **pins))
            detail = f"{variable.name} is {variable.typed(raw)!r} in {label}"
            yield self.case(SPARE_VALUE, detail, message, clause=variable.clause)
        if definition.length and not isinstance(definition.subcons[-1], RemainingBits):
            message = self.valid()
            packet = next(each for each in message.packets if number == each.NID_PACKET)
            right = packet.L_PACKET
            wrong = self.chance.choice((0, right - 1, right + 1))
            packet.L_PACKET = f"force {wrong}"
            detail = f"L_PACKET is {wrong} in {label}, which has {right} bits"
            yield self.case(PACKET_LENGTH, detail, _with(message))
        if self.is_plain(definition) and definition.repeats is None:
            message = self.valid(reserve=_ROOM)
            packet = next(each for each in message.packets if number == each.NID_PACKET)
            detail, clause = f"{label} is there twice", once_clause(self.order.kind, vars(packet))
            yield self.case(REPEATED_PACKET, detail, message / packet, clause=clause)
        needy = Packet(number, **{"Q_NETWORKTYPE": 1} if number == 245 else {})
        if other := companion(vars(needy)):
            message = self.valid(needy)
            rest = [each for each in message.packets if other.number != each.NID_PACKET]
            detail = f"{label} comes without packet {other.number}"
            yield self.case(
                MISSING_PACKET, detail, _with(message, packets=rest), clause=other.clause
            )
        if number in COVER_MARKERS and self.order.kind == "balise":
            message = self.valid(Packet(number), Packet(132))
            message = _with(message, packets=_content(message)[::-1])
            yield self.case(PACKET_ORDER, f"{label} is not the first", message, clause="8.4.2.3")

    def of_message(self) -> Iterator[Case]:
        order, definition = self.order, self.order.definition
        for variable, raw in self.spare_values(definition):
            message = self.valid(**{variable.name: variable.typed(raw)})
            detail = f"{variable.name} is {variable.typed(raw)!r}"
            yield self.case(SPARE_VALUE, detail, message, clause=variable.clause)
        for name, values in definition.content.fixed.items():
            if isinstance(own := pinnable(definition, order.version).get(name), Variable):
                raw = next(each for each in domain(own.meaning).landmarks if each not in values)
                message = self.valid(**{name: raw})
                yield self.case(
                    FORBIDDEN_VALUE, f"{name} is {raw}", message, clause=definition.clause
                )
        for place in range(len(definition.content.required)):
            message = self.valid()
            detail = f"packet {message.packets.pop(place).NID_PACKET} is left out"
            yield self.case(MISSING_PACKET, detail, message, clause=definition.clause)
        yield from self.extra_packets()
        if isinstance(KINDS[order.kind], Numbered):
            yield from self.lengths()
        elif order.kind == "balise":
            yield from self.telegram_header()
            yield from self.groups()

    def spare_values(self, definition: Definition) -> Iterator[tuple[Variable, int]]:
        """Another M_VERSION has its own reactions (3.17.3), and changes how all else is read."""
        for element in pinnable(definition, self.order.version).values():
            if isinstance(element, Variable) and element.name != "M_VERSION":
                raw = spare_value(element.meaning)
                if raw is not None:
                    yield element, raw

    def is_plain(self, packet: PacketType) -> bool:
        """Whether it fits the room kept, and breaks no other rule by being added."""
        version = self.order.version
        return (
            packet.number not in _SPECIAL
            and widest(packet, version) <= _ROOM
            and not any(isinstance(each, Repeat | RemainingBits) for each in packet.walk(version))
        )

    def extra_packets(self) -> Iterator[Case]:
        order, definition = self.order, self.order.definition
        unknown = Packet(_UNUSED_PACKET, OTHER_DATA=self.chance.randbytes(2))
        message = self.valid(reserve=_ROOM) / unknown
        yield self.case(UNKNOWN_PACKET, f"there is no packet {_UNUSED_PACKET}", message)
        listed = {n for each in definition.content.optional for n in each}.union(order.carried())
        forbidden = [
            each
            for each in definition.packets.catalogue
            if order.version in each.versions and self.is_plain(each)
            if each.number not in listed and order.kind not in each.media
        ]
        if forbidden:
            stranger = self.chance.choice(forbidden)
            packet = compose_packet(self.choices, stranger, order.version, {}, True)
            clause = {"radio": FORBIDDEN_PACKET.clause, "handover": definition.clause}.get(
                order.kind
            )
            detail = f"packet {stranger.number} has no place here"
            message = self.valid(reserve=_ROOM) / packet
            yield self.case(FORBIDDEN_PACKET, detail, message, clause=clause or stranger.clause)

    def lengths(self) -> Iterator[Case]:
        for step in -1, +1:
            message = self.valid()
            size = message.L_MESSAGE
            detail = f"L_MESSAGE is {size + step} for {size} bytes"
            message = _with(message, L_MESSAGE=f"force {size + step}")
            yield self.case(MESSAGE_LENGTH, detail, message)
        message = _with(self.valid(reserve=8), surplus="0xFF")
        yield self.case(SURPLUS_BYTES, "a byte follows the message", message)
        if number := _UNUSED_MESSAGES.get(self.order.definition.number):
            message = self.valid()
            case = self.case(UNKNOWN_MESSAGE, f"there is no message {number}", message)
            yield replace(case, frames=(bytes([number]) + bytes(message)[1:],))

    def telegram_header(self) -> Iterator[Case]:
        only = self.valid()
        detail = "a second telegram follows in a group of one"
        yield self.case(
            FORBIDDEN_VALUE, detail, only, _with(only, N_PIG=1, packets=[]), clause="7.5.1.81"
        )
        for changes, detail, clause in (
            ({"M_DUP": 1}, "M_DUP points at no balise", "7.5.1.63"),
            ({"NID_BG": "unknown"}, "NID_BG is unknown", "7.5.1.85"),
        ):
            message = _with(self.valid(), **changes)
            yield self.case(FORBIDDEN_VALUE, detail, message, clause=clause)

    def groups(self) -> Iterator[Case]:
        for linked in 0, 1:
            pins = {**self.order.pins, "N_TOTAL": 2, "M_DUP": 0, "M_MCOUNT": 7, "Q_LINK": linked}
            first, _, last = compose_group(self.choices, replace(self.order, pins=pins))
            detail = "the second of three balises is missed"
            yield self.case(MISSING_BALISE, detail, first, last)
            *others, last = compose_group(self.choices, replace(self.order, pins=pins))
            detail = "M_MCOUNT is 8 in the last telegram, and 7 in the others"
            yield self.case(COUNTER_MISMATCH, detail, *others, _with(last, M_MCOUNT=8))
            message = self.valid(M_MCOUNT=FITS_NONE, Q_LINK=linked)
            yield self.case(COUNTER_FITS_NONE, "M_MCOUNT is 254", message)
