"""The dimensioning rules of SUBSET-040 4.3.2.1, and of 6.3.1 for older versions."""

from collections.abc import Iterator
from typing import NamedTuple

from etcs_codec.codec.message import Message
from etcs_codec.codec.validation.engineering.content import Content, Placed
from etcs_codec.codec.validation.engineering.rules import DIMENSIONING_LIMIT
from etcs_codec.codec.validation.rule import Violation
from etcs_codec.language.dimensioning import FREE_DATA_BYTES, INSTANCES, ITERATIONS
from etcs_codec.language.packets.free_data import NATIONAL_SYSTEM
from etcs_codec.language.versions import since
from etcs_codec.schema.node import Packet


class Limit(NamedTuple):
    """A list in a packet. `lead` is 1 where its first item stands before N_ITER."""

    name: str
    lead: int
    what: str
    item: str  # of 4.3.2.1


_LIST = "SUBSET-040 4.3.2.1"
ITEMS = {
    5: Limit("links", 1, "linked groups", "i"),
    12: Limit("sections", 0, "sections before the end section", "a"),
    49: Limit("groups", 0, "balise groups", "b"),
    51: Limit("restrictions", 1, "axle load segments", "o"),
    52: Limit("restrictions", 1, "restrictions", "s"),
    58: Limit("locations", 0, "locations", "g"),
    67: Limit("areas", 1, "big metal masses", "k"),
    68: Limit("conditions", 1, "track conditions", "l"),
    69: Limit("platforms", 1, "platforms", "t"),
    70: Limit("changes", 1, "route suitability items", "m"),
    80: Limit("areas", 1, "mode areas", "c"),
}
ITEMS |= {15: ITEMS[12], 63: ITEMS[49], 206: ITEMS[68], 207: ITEMS[70]}
_LOADS = Limit("loads", 0, "axle load speeds", "p")
# Version 3.0 allows a higher N_ITER for these items. The appendix keeps the old one for the rest.
_RAISED = {"s": (5, "SUBSET-040 6.3.1.2"), "p": (13, "SUBSET-040 6.3.1.3")}
_FROM_3_0 = since("3.0")

PACKETS = {65: f"{_LIST} e)", 88: f"{_LIST} v)", 6: f"{_LIST} w)"}


def may_have_too_many(message: Message, packet: Packet) -> bool:
    values = packet.__dict__
    name = ITEMS[number := values["NID_PACKET"]].name
    held = values.get(name)
    return bool(held and (number == 51 or len(held) > ITERATIONS[number, name]))


def items(placed: Placed, content: Content) -> Iterator[Violation]:
    """Of a packet that `may_have_too_many`."""
    limit = ITEMS[placed.number]
    held = getattr(placed.packet, limit.name)
    yield from _within(placed, limit, len(held))
    if placed.number == 51:
        yield from _within(placed, _LOADS, max(len(each.loads) for each in held))


def _within(placed: Placed, limit: Limit, count: int) -> Iterator[Violation]:
    most, clause = ITERATIONS[placed.number, limit.name] + limit.lead, ""
    if limit.item in _RAISED:
        raised, clause = _RAISED[limit.item]
        if placed.message.version in _FROM_3_0:
            most, clause = raised + limit.lead, ""
    if count > most:
        text = f"packet {placed.number} has {count} {limit.what}, but the most is {most}"
        clause = clause or f"{_LIST} {limit.item})"
        yield placed.breaks(DIMENSIONING_LIMIT, "NID_PACKET", text, clause)


def packets(placed: Placed, content: Content) -> Iterator[Violation]:
    alike = [each for each in content.packets if each.number == placed.number]
    most = INSTANCES[placed.number]
    if len(alike) > most and alike[most] is placed:
        text = f"packet {placed.number} comes {len(alike)} times, but the most is {most}"
        yield placed.breaks(DIMENSIONING_LIMIT, "NID_PACKET", text, PACKETS[placed.number])


def stm_data(placed: Placed, content: Content) -> Iterator[Violation]:
    if placed.message.kind == "radio" and placed.packet.NID_XUSER == NATIONAL_SYSTEM:
        size = -(-placed.packet.L_PACKET // 8)
        if size > FREE_DATA_BYTES:
            text = f"packet 44 has {size} bytes for an STM, but the most is {FREE_DATA_BYTES}"
            yield placed.breaks(DIMENSIONING_LIMIT, "NID_PACKET", text, f"{_LIST} x)")
