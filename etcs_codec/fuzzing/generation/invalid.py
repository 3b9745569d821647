"""Cases that break exactly one rule: each is a valid case with one change."""

from collections.abc import Iterator
from dataclasses import replace
from random import Random
from typing import Any

from etcs_codec.codec.building import from_dict
from etcs_codec.codec.kinds import KINDS, Numbered
from etcs_codec.codec.message import Message
from etcs_codec.fuzzing.generation import rules
from etcs_codec.fuzzing.generation.cases import Case, stamps, subjects
from etcs_codec.fuzzing.generation.choices import Choices
from etcs_codec.fuzzing.generation.composing import Order, compose, compose_group, compose_packet
from etcs_codec.fuzzing.generation.domains import domain, spare_value
from etcs_codec.fuzzing.generation.reactions import breach
from etcs_codec.fuzzing.generation.valid import persevering
from etcs_codec.fuzzing.generation.walk import pinnable, widest
from etcs_codec.language import variables as v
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
_SPECIAL = (66, 136, 245, *rules.COVER_MARKERS, END_OF_INFORMATION)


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
        return persevering(lambda: compose(self.choices, order))

    def case(self, rule: str, detail: str, clause: str, *frames: Message) -> Case:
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
            yield self.case("spare-value", detail, variable.clause, message)
        if definition.length and not isinstance(definition.subcons[-1], RemainingBits):
            message = self.valid()
            packet = next(each for each in message.packets if number == each.NID_PACKET)
            right = packet.L_PACKET
            wrong = self.chance.choice((0, right - 1, right + 1))
            packet.L_PACKET = f"force {wrong}"
            detail = f"L_PACKET is {wrong} in {label}, which has {right} bits"
            yield self.case("packet-length", detail, v.L_PACKET.clause, _with(message))
        if self.is_plain(definition) and definition.repeats is None:
            message = self.valid(reserve=_ROOM)
            packet = next(each for each in message.packets if number == each.NID_PACKET)
            clause = "8.4.1.4" if "Q_DIR" in vars(packet) else "8.4.1.5"
            clause = "SUBSET-039 5.1.1.7" if self.order.kind == "handover" else clause
            yield self.case("repeated-packet", f"{label} is there twice", clause, message / packet)
        if number in (203, 245):
            message = self.valid(Packet(number, **{"Q_NETWORKTYPE": 1} if number == 245 else {}))
            other, clause = (3, "6.5.1.7.5") if number == 203 else (45, "6.5.2.4.4")
            rest = [each for each in message.packets if other != each.NID_PACKET]
            detail = f"{label} comes without packet {other}"
            yield self.case("missing-packet", detail, clause, _with(message, packets=rest))
        if number in rules.COVER_MARKERS and self.order.kind == "balise":
            message = self.valid(Packet(number), Packet(132))
            message = _with(message, packets=_content(message)[::-1])
            yield self.case("packet-order", f"{label} is not the first", "8.4.2.3", message)

    def of_message(self) -> Iterator[Case]:
        order, definition = self.order, self.order.definition
        for variable, raw in self.spare_values(definition):
            message = self.valid(**{variable.name: variable.typed(raw)})
            detail = f"{variable.name} is {variable.typed(raw)!r}"
            yield self.case("spare-value", detail, variable.clause, message)
        for name, values in definition.content.fixed.items():
            if isinstance(own := pinnable(definition, order.version).get(name), Variable):
                raw = next(each for each in domain(own.meaning).landmarks if each not in values)
                message = self.valid(**{name: raw})
                yield self.case("forbidden-value", f"{name} is {raw}", definition.clause, message)
        for place in range(len(definition.content.required)):
            message = self.valid()
            detail = f"packet {message.packets.pop(place).NID_PACKET} is left out"
            yield self.case("missing-packet", detail, definition.clause, message)
        yield from self.strangers()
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

    def strangers(self) -> Iterator[Case]:
        order, definition = self.order, self.order.definition
        unknown = Packet(_UNUSED_PACKET, OTHER_DATA=self.chance.randbytes(2))
        message = self.valid(reserve=_ROOM) / unknown
        yield self.case(
            "unknown-packet", f"there is no packet {_UNUSED_PACKET}", "7.3.3.4", message
        )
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
            clause = {"radio": "8.4.4.4", "handover": definition.clause}.get(order.kind)
            detail = f"packet {stranger.number} has no place here"
            message = self.valid(reserve=_ROOM) / packet
            yield self.case("forbidden-packet", detail, clause or stranger.clause, message)

    def lengths(self) -> Iterator[Case]:
        for step in -1, +1:
            message = self.valid()
            size = message.L_MESSAGE
            detail = f"L_MESSAGE is {size + step} for {size} bytes"
            message = _with(message, L_MESSAGE=f"force {size + step}")
            yield self.case("message-length", detail, "8.4.4.2.1", message)
        message = _with(self.valid(reserve=8), surplus="0xFF")
        yield self.case("surplus-bytes", "a byte follows the message", "8.4.4.2.1", message)
        if number := _UNUSED_MESSAGES.get(self.order.definition.number):
            message = self.valid()
            case = self.case(
                "unknown-message", f"there is no message {number}", "3.16.1.1.1", message
            )
            yield replace(case, frames=(bytes([number]) + bytes(message)[1:],))

    def telegram_header(self) -> Iterator[Case]:
        only = self.valid()
        detail = "a second telegram follows in a group of one"
        yield self.case(
            "forbidden-value", detail, "7.5.1.81", only, _with(only, N_PIG=1, packets=[])
        )
        for changes, detail, clause in (
            ({"M_DUP": 1}, "M_DUP points at no balise", "7.5.1.63"),
            ({"NID_BG": "unknown"}, "NID_BG is unknown", "7.5.1.85"),
        ):
            message = _with(self.valid(), **changes)
            yield self.case("forbidden-value", detail, clause, message)

    def groups(self) -> Iterator[Case]:
        for linked in 0, 1:
            pins = {**self.order.pins, "N_TOTAL": 2, "M_DUP": 0, "M_MCOUNT": 7, "Q_LINK": linked}
            first, _, last = compose_group(self.choices, replace(self.order, pins=pins))
            detail = "the second of three balises is missed"
            yield self.case("missing-balise", detail, "3.16.2.4.1", first, last)
            *others, last = compose_group(self.choices, replace(self.order, pins=pins))
            detail = "M_MCOUNT is 8 in the last telegram, and 7 in the others"
            yield self.case(
                "counter-mismatch", detail, "3.16.2.4.7", *others, _with(last, M_MCOUNT=8)
            )
            message = self.valid(M_MCOUNT=rules.FITS_NONE, Q_LINK=linked)
            yield self.case("counter-fits-none", "M_MCOUNT is 254", "3.16.2.4.7", message)
