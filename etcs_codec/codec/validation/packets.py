"""Rules about which packets a message holds."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from operator import itemgetter
from typing import Any, NamedTuple

from etcs_codec.codec.kinds import PACKET_KINDS, span
from etcs_codec.codec.message import Message, definition_of
from etcs_codec.codec.validation.rule import Rule, Table, Violation
from etcs_codec.codec.validation.values import Values
from etcs_codec.language import variables as v
from etcs_codec.language.handover import NON_LEADING
from etcs_codec.language.versions import X1, until
from etcs_codec.language.vocabulary import MessageType, PacketType
from etcs_codec.schema.catalogue import Definition
from etcs_codec.text import listed

RULES = Table("Packets")
UNKNOWN_PACKET = RULES.error(
    "unknown-packet", "7.3.3.4", "The version in use has no such packet. L_PACKET skips it."
)
NEWER_PACKET = RULES.warning(
    "newer-packet", "3.17.3.11", "A telegram of a later version has a packet that is not known."
)
IGNORED_PACKET = RULES.warning(
    "ignored-packet", "6.6.3.1.1.1", "Packet 76 comes in version 1.0 or 1.1, which ignore it."
)
MISSING_PACKET = RULES.error(
    "missing-packet", "8.4.4", "A packet that the message or another packet needs is not there."
)
FORBIDDEN_PACKET = RULES.error(
    "forbidden-packet",
    "8.4.4.4",
    "The message, the medium, the version or another packet does not allow this packet.",
)
WITHDRAWN_PACKET = RULES.warning(
    "withdrawn-packet", "7.4.2.18", "Packet 66 comes as infill, which only issue 3.6.0 allows."
)
PACKET_ORDER = RULES.error(
    "packet-order", "8.4.1.2", "A required packet or a cover marker comes after another packet."
)
REPEATED_PACKET = RULES.error(
    "repeated-packet", "8.4.1.4", "A message or balise group has a packet twice for one direction."
)

COVER_MARKERS = (0, 200)  # 8.4.2.3
_BOTH_DIRECTIONS = 2
_NOT_REVOCABLE = 255
_INFILL_MA = 37
_WAS_ALLOWED = "is allowed here by issue 3.6.0, but not by issue 4.0.0"

# All that the rules of one message may see of a packet, so that their verdicts can be kept.
Outline = tuple[Any, ...]


class Carried(NamedTuple):
    """A packet in its place. `telegram` is the index within a balise group."""

    number: int
    definition: PacketType
    values: Values
    path: str
    telegram: int

    def breaks(self, rule: Rule, text: str, clause: str = "", reason: str = "") -> Violation:
        path, text = f"{self.path}.NID_PACKET", f"packet {self.number} {text}"
        return Violation(rule, path, text, clause, reason, self.telegram)


def carried_by(
    message: MessageType, version: str, packets: Sequence[Values], telegram: int = 0
) -> Iterator[Carried]:
    for position, values in enumerate(packets):
        yield _carried(message, version, values, position, telegram)


def _carried(
    message: MessageType, version: str, values: Values, position: int, telegram: int = 0
) -> Carried:
    definition = message.packets.definition(number := values["NID_PACKET"], version)
    assert isinstance(definition, PacketType)
    return Carried(number, definition, values, f"packets[{position}]", telegram)


def _outlined(definition: Definition, version: str) -> list[str]:
    assert isinstance(definition, PacketType)
    names = ("NID_PACKET", "Q_DIR", "Q_NETWORKTYPE", *(definition.repeats or ()))
    return [each.name for each in definition.members(version) if each.name in names]


def outliner(definition: Definition, version: str) -> Callable[[Values], Outline]:
    """An outline is the packet's number, and then its values of the names that `_outlined` has."""
    return itemgetter("NID_PACKET", *_outlined(definition, version))


@lru_cache(maxsize=4096)
def check_packets(
    kind: str,
    message: MessageType,
    version: str,
    total: int,
    mode: int,
    outlines: tuple[Outline, ...],
) -> list[Violation]:
    """What is wrong with the known packets together. `total` is N_TOTAL, and `mode` M_MODE."""
    if kind in PACKET_KINDS:  # what they would stand in is not known
        return []
    values = [
        dict(zip(_outlined(message.packets.definition(number, version), version), its, strict=True))
        for number, *its in outlines
    ]
    packets = carried_by(message, version, values)
    known = [each for each in packets if each.definition.number is not None]
    if kind in ("balise", "loop"):
        violations = list(_in_telegram(kind, version, known))
    else:
        violations = list(_in_message(kind, message, version, known, mode == NON_LEADING))
    violations += _handover_repeats(known) if kind == "handover" else check_repeats(kind, known)
    if not total:  # otherwise another telegram of the group may hold the companion
        violations += check_companions(known)
    return violations


def unknown_packet(message: Message, position: int) -> Violation:
    version = message.version
    carried = _carried(definition_of(message), version, vars(message.packets[position]), position)
    if carried.number == 76 and version in X1:
        return carried.breaks(IGNORED_PACKET, f"is ignored in version {version}")
    rule, what, clause = UNKNOWN_PACKET, "is unknown", ""
    stated = message.M_VERSION if message.kind in ("balise", "loop") else None
    meaning = v.M_VERSION.meaning
    if stated is not None and meaning.text(stated) != version and not meaning.is_spare(stated):
        rule, what = NEWER_PACKET, f"may be new in version {meaning.text(stated)}"
    elif others := definition_of(message).packets.catalogue.numbered(carried.number):
        what = f"belongs to {span(others[0].versions)}, not to {version}"
        if version in others[0].versions:
            what, clause = "is not for radio", "7.3.3.10"
    text, reason = f"{what}, and was skipped by L_PACKET", f"packet {carried.number} is unknown"
    return carried.breaks(rule, text, clause, reason)


def _in_telegram(medium: str, version: str, packets: list[Carried]) -> Iterator[Violation]:
    for carried in packets:
        versions, clause = carried.definition.media.get(medium), carried.definition.clause
        if versions is None and medium == "loop" and _was_infill(carried, version):
            yield carried.breaks(WITHDRAWN_PACKET, _WAS_ALLOWED)
        elif versions is None:
            yield carried.breaks(FORBIDDEN_PACKET, f"may not be sent by a {medium}", clause)
        elif version not in versions:
            yield carried.breaks(FORBIDDEN_PACKET, f"needs version {span(versions)}", "6.5.1.7")
        elif carried.number in COVER_MARKERS and carried.path != "packets[0]":
            yield carried.breaks(PACKET_ORDER, "must come first", "8.4.2.3")


def _in_message(
    kind: str, message: MessageType, version: str, packets: list[Carried], non_leading: bool
) -> Iterator[Violation]:
    required = () if non_leading else message.content.required
    for place in (message.numbers(each, version) for each in required):
        found = next((carried for carried in packets if carried.number in place), None)
        if found is None:
            text = f"packet {listed(place)} is missing"
            yield Violation(MISSING_PACKET, "packets", text, message.clause)
            continue
        if found is not packets[0]:
            yield found.breaks(PACKET_ORDER, f"must come before packet {packets[0].number}")
        packets = [carried for carried in packets if carried.number != found.number]
    # The message is held to the list of the sender that it suits best.
    lists = (message.numbers(each, version) for each in message.content.optional)
    strays = min(([each for each in packets if each.number not in ok] for ok in lists), key=len)
    clause = message.clause if kind == "handover" else FORBIDDEN_PACKET.clause
    for carried in strays:
        if message.number == _INFILL_MA and _was_infill(carried, version):
            yield carried.breaks(WITHDRAWN_PACKET, _WAS_ALLOWED, clause)
        else:
            text = f"is not allowed here in message {message.number} of version {version}"
            yield carried.breaks(FORBIDDEN_PACKET, text, clause)


def _was_infill(carried: Carried, version: str) -> bool:
    """Issue 3.6.0 goes up to version 2.1."""
    return carried.number == 66 and version in until("2.1")


def check_repeats(kind: str, packets: list[Carried]) -> Iterator[Violation]:
    """One of a packet for each direction, with the exceptions of 8.4.1.4 and 8.4.1.5."""
    for position, later in enumerate(packets):
        distinct, values = later.definition.repeats, later.values
        if distinct == () and (later.number in (44, 255) or kind == "balise"):
            continue
        if later.number == 65 and values["NID_TSR"] == _NOT_REVOCABLE:
            continue
        for earlier in packets[:position]:
            others = earlier.values
            if earlier.number != later.number or not same_direction(others, values):
                continue
            if later.number == 136 and earlier.telegram != later.telegram:
                if any(values.get(name) != others.get(name) for name in ("NID_C", "NID_BG")):
                    text = "differs from that of another telegram"
                    yield later.breaks(REPEATED_PACKET, text, "8.4.1.4.4")
            elif all(values[name] == others[name] for name in distinct or ()):
                same = f" with the same {listed(distinct, 'and')}" if distinct else ""
                yield later.breaks(REPEATED_PACKET, f"is repeated{same}", once_clause(kind, values))
                break


def _handover_repeats(packets: list[Carried]) -> Iterator[Violation]:
    seen = set()
    for carried in packets:
        if carried.number in seen and carried.number not in (65, 66, 88):
            yield carried.breaks(REPEATED_PACKET, "is repeated", once_clause("handover", {}))
        seen.add(carried.number)


def once_clause(kind: str, packet: Values) -> str:
    """The clause that allows a packet only once."""
    if kind == "handover":
        return "SUBSET-039 5.1.1.7"
    return "8.4.1.5" if packet.get("Q_DIR") is None else REPEATED_PACKET.clause


def same_direction(one: Values, other: Values) -> bool:
    directions = {one.get("Q_DIR"), other.get("Q_DIR")}
    return len(directions) == 1 or _BOTH_DIRECTIONS in directions


class Companion(NamedTuple):
    """A packet that another needs, or rules out, in the same message or balise group."""

    number: int
    is_needed: bool
    clause: str
    text: str


def companion(packet: Values) -> Companion | None:
    match packet["NID_PACKET"], packet.get("Q_NETWORKTYPE"):
        case 203, _:
            return Companion(3, True, "6.5.1.7.5", "needs packet 3 beside it")
        case 245, 1 | 2:
            return Companion(45, True, "6.5.2.4.4", "names GSM-R, and so needs packet 45 beside it")
        case 245, 0:
            return Companion(
                45, False, "6.5.2.4.5", "names FRMCS alone, and so rules out packet 45"
            )
    return None


def check_companions(packets: list[Carried]) -> Iterator[Violation]:
    numbers = {carried.number for carried in packets}
    for carried in packets:
        other = companion(carried.values)
        if other and other.is_needed != (other.number in numbers):
            rule = MISSING_PACKET if other.is_needed else FORBIDDEN_PACKET
            yield carried.breaks(rule, other.text, other.clause)
