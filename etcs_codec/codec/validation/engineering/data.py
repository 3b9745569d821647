"""The rules of SUBSET-040 4.2.4 and 6.2.1 about single kinds of data."""

from collections.abc import Iterator

from etcs_codec.codec.message import Message
from etcs_codec.codec.validation.engineering import rules
from etcs_codec.codec.validation.engineering.content import (
    FREE_DATA,
    INFILL_REFERENCE,
    Content,
    Placed,
)
from etcs_codec.codec.validation.rule import Violation
from etcs_codec.language.packets.free_data import NATIONAL_SYSTEM
from etcs_codec.language.versions import X1, until
from etcs_codec.schema.node import Packet

_NOW = 32767
_FIRST_OF_RBC, _NOT_REVOCABLE = 127, 255
_LAST_KNOWN = 16383
_SM_AUTHORISATION, _INFILL_MA = 4, 37
_STOP_AT_ZERO = {12: "V_MAIN", 132: "Q_ASPECT", 137: "Q_SRSTOP"}
_FROM_LOOP = {13, 44, 180, 254}
_ALWAYS_INFILL = {5, 12, 21, 27, 39, 41, 44, 49, 51, 65, 67, 68, 70, 71, 80, 136, 138, 139}
_INFILL_X1 = _ALWAYS_INFILL | {206, 207, 239}
_INFILL = _ALWAYS_INFILL | {40, 52, 69, 88, 133}
_REVOCATION_AS_INFILL = until("2.1")  # issue 3.6.0 allows it
EXCLUDED = {
    32: (42, "SUBSET-040 4.2.4.16"),
    31: (131, "SUBSET-040 4.2.4.17"),
    46: (41, "SUBSET-040 6.2.1.3.1"),
    16: (12, "3.8.5.2.3"),
}


def infill(placed: Placed, content: Content) -> Iterator[Violation]:
    """Of the packets that follow this packet 136."""
    version = placed.message.version
    allowed, clause = (_INFILL_X1, "SUBSET-040 6.2.1.1.1") if version in X1 else (_INFILL, "")
    for each in content.packets:
        number, packet = each.number, each.packet
        if each.reference is not placed.packet or (
            number == 66 and version in _REVOCATION_AS_INFILL
        ):
            continue
        if number not in allowed or (number == FREE_DATA and packet.NID_XUSER == NATIONAL_SYSTEM):
            text = f"packet {number} may not be infill"
            yield each.breaks(rules.NOT_FOR_INFILL, "NID_PACKET", text, clause)
        elif number == 41 and packet.D_LEVELTR == _NOW:
            yield each.breaks(rules.INFILL_TRANSITION_NOW, "D_LEVELTR", 'is "now" in infill')


def loop(content: Content) -> Iterator[Violation]:
    for each in content.packets:
        if each.number not in (*_FROM_LOOP, INFILL_REFERENCE) and not each.reference:
            text = f"a loop sends packet {each.number} only as infill"
            yield each.breaks(rules.NOT_FOR_LOOP, "NID_PACKET", text)


def inhibition(placed: Placed, content: Content) -> Iterator[Violation]:
    for other in content.beside(placed, 65, 88, *_STOP_AT_ZERO):
        if other.number not in _STOP_AT_ZERO or not getattr(
            other.packet, _STOP_AT_ZERO[other.number]
        ):
            text = f"lets a train miss packet {other.number} without a reaction"
            yield placed.breaks(rules.REACTION_INHIBITED, "NID_PACKET", text)
            return


def is_from_unlinked_group(message: Message, packet: Packet) -> bool:
    return message.__dict__.get("Q_LINK") == 0


def linking(placed: Placed, content: Content) -> Iterator[Violation]:
    """Of a packet 5 that `is_from_unlinked_group`."""
    if not placed.reference:
        yield placed.breaks(rules.LINKING_FROM_UNLINKED, "NID_PACKET", "an unlinked group links")


def identity_range(placed: Placed, content: Content) -> Iterator[Violation]:
    name, clause = ("NID_LX", "7.5.1.90.2") if placed.number == 88 else ("NID_TSR", "7.5.1.99")
    number, message = getattr(placed.packet, name), placed.message
    by_rbc = message.kind == "radio" and message.NID_MESSAGE != _INFILL_MA
    if by_rbc != (number >= _FIRST_OF_RBC) and (name, number) != ("NID_TSR", _NOT_REVOCABLE):
        owner = "balises, loops and radio infill" if by_rbc else "an RBC"
        yield placed.breaks(rules.IDENTITY_RANGE, name, f"{number} is reserved for {owner}", clause)


def revocation(placed: Placed, content: Content) -> Iterator[Violation]:
    number = placed.packet.NID_TSR
    if any(number == each.packet.NID_TSR for each in content.beside(placed, 65)):
        text = f"revokes restriction {number}, which the same message gives"
        yield placed.breaks(rules.GIVEN_AND_REVOKED, "NID_TSR", text)


def is_in_manoeuvre(message: Message, packet: Packet) -> bool:
    return message.__dict__.get("NID_MESSAGE") == _SM_AUTHORISATION


def manoeuvre(placed: Placed, content: Content) -> Iterator[Violation]:
    """Of the message around a packet 15 that `is_in_manoeuvre`."""
    for each in content.packets:
        if each.packet.Q_DIR != placed.packet.Q_DIR or each.packet.Q_DIR > 1:
            text = "is not the one direction of the authorisation"
            yield each.breaks(rules.MANOEUVRE_DIRECTION, "Q_DIR", text)
            return


def named_rbc(placed: Placed, content: Content) -> Iterator[Violation]:
    if vars(placed.packet).get("NID_RBC") == _LAST_KNOWN:
        clause = "" if placed.number == 131 else "SUBSET-040 4.2.4.14.3"
        yield placed.breaks(rules.LAST_KNOWN_RBC, "NID_RBC", 'may not be "last known RBC"', clause)


def crossing(placed: Placed, content: Content) -> Iterator[Violation]:
    start, end = _decimetres(placed)
    for other in content.beside(placed, 88):
        first, last = _decimetres(other)
        is_earlier = (other.telegram, other.position) < (placed.telegram, placed.position)
        is_same_origin = bool(other.reference) == bool(placed.reference)
        if is_earlier and is_same_origin and (start == first or (start < last and first < end)):
            text = f"crossing {placed.packet.NID_LX} overlaps crossing {other.packet.NID_LX}"
            yield placed.breaks(rules.CROSSINGS_OVERLAP, "D_LX", text)


def _decimetres(placed: Placed) -> tuple[int, int]:
    packet = placed.packet
    return packet.D_LX * 10**packet.Q_SCALE, (packet.D_LX + packet.L_LX) * 10**packet.Q_SCALE


def exclusion(placed: Placed, content: Content) -> Iterator[Violation]:
    number, clause = EXCLUDED[placed.number]
    if placed.number == 46 and placed.message.version not in X1:
        return
    for other in content.beside(placed, number):
        if not (number == 12 and other.reference):  # 3.8.5.2.3.1
            text = f"packet {placed.number} may not come with packet {number}"
            yield placed.breaks(rules.EXCLUSIVE_PACKETS, "NID_PACKET", text, clause)


def national_values(placed: Placed, content: Content) -> Iterator[Violation]:
    if not placed.packet.NID_C:
        yield placed.breaks(rules.VALUES_WITHOUT_COUNTRY, "NID_PACKET", "packet 3 names no country")
