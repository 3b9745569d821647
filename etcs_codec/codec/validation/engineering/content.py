"""The packets of one message or balise group, each in its place, and which of them are infill."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from etcs_codec.codec.message import Message
from etcs_codec.codec.validation.packets import same_direction
from etcs_codec.codec.validation.rule import Rule, Violation
from etcs_codec.language.vocabulary import END_OF_INFORMATION
from etcs_codec.schema.node import Packet

INFILL_REFERENCE, FREE_DATA = 136, 44


@dataclass(slots=True)
class Placed:
    """A packet at its `position` in a message, which is the `telegram` of that index in a group."""

    number: int
    packet: Packet
    message: Message
    telegram: int
    position: int

    @property
    def reference(self) -> Packet | None:
        """The packet 136 that makes this one infill (7.4.2.32)."""
        for earlier in self.message.packets[: self.position]:
            if earlier.NID_PACKET == INFILL_REFERENCE and self.shares_direction(earlier):
                return earlier
        return None

    def shares_direction(self, other: Packet) -> bool:
        return same_direction(vars(self.packet), vars(other))

    def breaks(self, rule: Rule, name: str, text: str, clause: str = "") -> Violation:
        path = f"packets[{self.position}].{name}"
        return Violation(rule, path, text, clause, telegram=self.telegram)


class Content:
    """`is_whole` is false for a part of a balise group. Unknown packets are left out."""

    def __init__(self, messages: Sequence[Message]) -> None:
        self.is_whole = len(messages) > messages[0].__dict__.get("N_TOTAL", 0)
        self.packets = [
            Placed(packet.NID_PACKET, packet, message, index, position)
            for index, message in enumerate(messages)
            if not (index and _is_duplicate(message, messages[:index]))
            for position, packet in enumerate(message.packets)
            if packet.NID_PACKET != END_OF_INFORMATION
            and (packet.NID_PACKET == FREE_DATA or "OTHER_DATA" not in packet.__dict__)
        ]

    def beside(self, placed: Placed, *numbers: int) -> Iterator[Placed]:
        """The other packets of these numbers that hold for the same direction."""
        for other in self.packets:
            if other.number in numbers and other is not placed:  # noqa: SIM102 (one test a line)
                if placed.shares_direction(other.packet):
                    yield other


def _is_duplicate(telegram: Message, earlier: Sequence[Message]) -> bool:
    return any(
        {telegram.M_DUP, each.M_DUP} == {1, 2} and telegram.packets == each.packets
        for each in earlier
    )
