"""Whole messages and balise groups: which packets they hold, and that these fit."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from etcs_codec.codec.building import from_dict
from etcs_codec.codec.kinds import KINDS, Numbered
from etcs_codec.codec.message import Message, assemble
from etcs_codec.codec.normalise import MAX_BYTES, Normaliser, at
from etcs_codec.codec.validation.packets import COVER_MARKERS, companion
from etcs_codec.codec.validation.values import Scope
from etcs_codec.errors import EtcsError
from etcs_codec.fuzzing.generation import rules
from etcs_codec.fuzzing.generation.choices import Choices
from etcs_codec.fuzzing.generation.ranges import raw_values
from etcs_codec.fuzzing.generation.rules import Values
from etcs_codec.fuzzing.generation.walk import Pins, Walk, pinnable, widest
from etcs_codec.language import variables as v
from etcs_codec.language.dimensioning import MESSAGE_BYTES
from etcs_codec.language.handover import NON_LEADING
from etcs_codec.language.messages import RADIO
from etcs_codec.language.telegrams import USER_BITS
from etcs_codec.language.vocabulary import MessageType, PacketType
from etcs_codec.schema.catalogue import Definition
from etcs_codec.schema.errors import EncodeError
from etcs_codec.schema.node import Packet
from etcs_codec.text import listed, shown

MOST_OPTIONAL = 6  # packets that chance adds to a message
_END_BITS = 8  # packet 255
_SHARED = ("N_TOTAL", "M_MCOUNT", "NID_C", "NID_BG", "Q_LINK")  # by the telegrams of a group


class Misfit(EtcsError):
    """These choices gave no valid message. Others may."""


@dataclass(frozen=True)
class Order:
    """What to make. A pin holds for the message's own variable, or else for those of its packets.

    The `packets` will be there, each with its own pins; with `others`, more may join them.
    Packets with the numbers in `always` will be there too, whatever the case is about.
    """

    kind: str
    definition: MessageType
    version: str
    pins: Pins = field(default_factory=dict)
    packets: Sequence[Packet] = ()
    others: bool = True
    within_limits: bool = True
    reserve: int = 0  # bits to leave free
    always: tuple[int, ...] = ()

    def ordered(self) -> list[Packet]:
        numbers = [each.NID_PACKET for each in self.packets]
        return [*self.packets, *(Packet(each) for each in self.always if each not in numbers)]

    def names(self) -> dict[str, Any]:
        """What can be pinned."""
        names: dict[str, Any] = {"size": None} if self.kind == "balise" else {}
        for number in self.carried():
            names |= pinnable(self.packet_type(number), self.version)
        return names | pinnable(self.definition, self.version)

    def carried(self) -> list[int]:
        """The numbers of all the packets that the message may hold."""
        required, optional = rules.places(self.kind, self.definition, self.version)
        return sorted({number for numbers in required + optional for number in numbers})

    def packet_type(self, number: int) -> PacketType:
        return rules.packet_type(self.definition, number, self.version)

    def senders(self) -> list[list[int]]:
        """The lists of optional packets that suit the packets ordered."""
        required, optional = rules.places(self.kind, self.definition, self.version)
        wanted = {each.NID_PACKET for each in self.ordered()}.difference(*required)
        return [numbers for numbers in optional if wanted.issubset(numbers)]


def capacity(within_limits: bool) -> int:
    return 8 * (MESSAGE_BYTES if within_limits else MAX_BYTES)


def compose_packet(
    choices: Choices, definition: PacketType, version: str, pins: Pins, within_limits: bool
) -> Packet:
    """It leaves room for the header of any message."""
    room = capacity(within_limits) - 8 * 32 - widest(definition, version)
    general = RADIO.numbered(24)[0]  # a message that fixes no value
    allows = rules.value_filter(Scope("radio", general, definition, version), pins)
    values = Walk(choices, definition, version, pins, allows, room, within_limits).values()
    packet = definition.node(Normaliser(version).group(definition, values), version)
    assert isinstance(packet, Packet)
    return packet


def compose(choices: Choices, order: Order) -> Message:
    return _Composer(choices, order, []).message()


def compose_group(choices: Choices, order: Order) -> list[Message]:
    """The telegrams of one balise group. The first holds the packets ordered."""
    if "N_PIG" in order.pins or order.pins.get("M_DUP", 0) not in (0, "0", "none"):
        raise EtcsError("in a group N_PIG cannot be pinned, and M_DUP only to 0")
    pins = dict(order.pins)
    with at("N_TOTAL"):
        sizes = raw_values(v.N_TOTAL, pins.get("N_TOTAL", "0..7"))
    last = choices.pick((order.definition, "N_TOTAL"), sizes)
    telegrams: list[Message] = []
    earlier: list[Values] = []
    while (position := len(telegrams)) <= last:
        may_pair = position < last and "M_DUP" not in order.pins
        is_duplicated = may_pair and choices.pick((order.definition, "M_DUP"), (0, 0, 0, 1))
        pins |= {"N_PIG": position, "N_TOTAL": last, "M_DUP": int(is_duplicated)}
        one = (
            replace(order, pins=pins, packets=(), always=())
            if position
            else replace(order, pins=pins)
        )
        telegrams.append(telegram := _Composer(choices, one, earlier).message())
        pins |= {name: getattr(telegram, name) for name in _SHARED}
        if is_duplicated:
            twin = telegram.to_dict() | {"N_PIG": position + 1, "M_DUP": 2}
            telegrams.append(from_dict(twin))
    return telegrams


class _Composer:
    def __init__(self, choices: Choices, order: Order, earlier: list[Values]) -> None:
        self.choices = choices
        self.order = order
        self.earlier = earlier  # the packets in the other telegrams of the group
        self.packets: list[Values] = []
        self.spare = 0
        own = pinnable(order.definition, order.version)
        self.packet_pins = {name: pin for name, pin in order.pins.items() if name not in own}

    def message(self) -> Message:
        order = self.order
        definition, version = order.definition, order.version
        required = rules.places(order.kind, definition, version)[0]
        ordered = order.ordered()
        plan = [self._filling(place, ordered) for place in required] + ordered
        needed = widest(definition, version) + sum(self._widest(each.NID_PACKET) for each in plan)
        size = self._size(needed + _END_BITS + order.reserve)
        room = USER_BITS[size["size"]] if size else capacity(order.within_limits)
        room -= order.reserve
        self.spare = room - needed - _END_BITS * (not isinstance(KINDS[order.kind], Numbered))
        values = self._walk(definition, order.pins) | size
        if order.kind == "handover" and values.get("M_MODE") == NON_LEADING:  # no train data
            if plan[0] in order.ordered():
                raise Misfit("a non-leading engine has no train data")
            del plan[0]
        for packet in plan:
            pins = {name: pin for name, pin in vars(packet).items() if name != "NID_PACKET"}
            if not self._add(packet.NID_PACKET, pins):
                raise Misfit(f"packet {packet.NID_PACKET} may not stand beside the others")
        if not self._add_companions():
            raise Misfit("a packet that must go with the others may not stand beside them")
        if self.spare < 0:
            raise Misfit(f"the content needs {room - self.spare} bits, but there are {room}")
        if order.others:
            self._add_optional()
        self.earlier += self.packets
        if definition.number is None:
            self.packets.sort(key=lambda each: each["NID_PACKET"] not in COVER_MARKERS)
        return assemble(order.kind, version, values | {"packets": self.packets})

    def _filling(self, place: list[int], ordered: list[Packet]) -> Packet:
        """The packet for a required place, which is taken out of those ordered if it is there."""
        for index, packet in enumerate(ordered):
            if packet.NID_PACKET in place:
                return ordered.pop(index)
        return Packet(self.choices.pick((self.order.definition, "NID_PACKET"), place))

    def _size(self, needed: int) -> dict[str, str]:
        if self.order.kind != "balise":
            return {}
        if (size := self.order.pins.get("size")) is None:
            fitting = [bits for bits in USER_BITS.values() if bits >= needed] or [USER_BITS["long"]]
            bits = self.choices.pick((self.order.definition, "user bits"), fitting)
            size = next(name for name in USER_BITS if USER_BITS[name] == bits)
        if size not in list(USER_BITS):
            raise EncodeError(f"expected {listed(USER_BITS)}, found {shown(size)}", "size")
        return {"size": size}

    def _widest(self, number: int) -> int:
        return widest(self.order.packet_type(number), self.order.version)

    def _walk(self, definition: Definition, pins: Pins) -> Values:
        order = self.order
        scope = Scope(order.kind, order.definition, definition, order.version)
        allows = rules.value_filter(scope, pins)
        walk = Walk(
            self.choices, definition, order.version, pins, allows, self.spare, order.within_limits
        )
        values, self.spare = walk.values(), walk.spare
        return values

    def _add(self, number: int, pins: Pins) -> bool:
        """A packet whose widest form is paid for already."""
        order, definition = self.order, self.order.packet_type(number)
        # A long list must leave room for a packet that has to go with this one.
        kept = self._widest(3) if number == 203 else 0
        self.spare -= kept
        packet = self._walk(definition, {**self.packet_pins, **pins})
        self.spare += kept
        others = self.earlier + self.packets
        self.packets.append(packet)
        return not rules.clashes(order.kind, definition, packet, others, order.within_limits)

    def _add_companions(self) -> bool:
        companions = map(companion, self.packets)
        for number in [each.number for each in companions if each and each.is_needed]:
            if all(each["NID_PACKET"] != number for each in self.earlier + self.packets):
                self.spare -= self._widest(number)
                if not self._add(number, {}):
                    return False
        return True

    def _add_optional(self) -> None:
        senders = self.order.senders()
        numbers = senders[self.choices.below(len(senders))]
        for _ in range(MOST_OPTIONAL if numbers else 0):
            self.choices.unit(lambda: self._perhaps_add(numbers))

    def _perhaps_add(self, numbers: list[int]) -> None:
        if self.choices.below(5) < 3:
            return
        number = numbers[self.choices.below(len(numbers))]
        count, spare = len(self.packets), self.spare
        self.spare -= self._widest(number)
        if not (self._add(number, {}) and self._add_companions() and self.spare >= 0):
            self.spare = spare
            del self.packets[count:]
