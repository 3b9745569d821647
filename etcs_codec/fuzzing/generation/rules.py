"""What a valid message may hold, beyond the layouts. `validate` states the same as findings."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from etcs_codec.fuzzing.generation import limits
from etcs_codec.fuzzing.generation.walk import Pins, Rule
from etcs_codec.language import variables as v
from etcs_codec.language.versions import FALL_BACKS, X1
from etcs_codec.language.vocabulary import (
    END_OF_INFORMATION,
    RBC,
    RIU,
    Allowed,
    MessageType,
    PacketType,
)
from etcs_codec.schema.catalogue import Definition
from etcs_codec.schema.variable import Variable

Values = dict[str, Any]

COVER_MARKERS = (0, 200)  # 8.4.2.3
FITS_NONE = 254  # M_MCOUNT
_BOTH_DIRECTIONS = 2
_NOW, _UNKNOWN_GROUP = 32767, 16383


def trackside(version: str) -> str:
    return version.partition("/")[0]


def on_board(version: str) -> str:
    return version.rpartition("/")[2]


def packet_type(message: MessageType, number: int, version: str) -> PacketType:
    definition = message.packets.definition(number, version)
    assert isinstance(definition, PacketType)
    return definition


@cache
def places(kind: str, message: MessageType, version: str) -> tuple[list[list[int]], ...]:
    """The packet numbers for each required place, and the optional ones for each sender."""

    def numbers(allowed: Allowed, *media: str) -> list[int]:
        return [
            number
            for number in sorted(message.numbers(allowed, version))
            if any(version in packet_type(message, number, version).media.get(m, ()) for m in media)
        ]

    if message.number is None:
        every = {each.number: each.versions for each in message.packets.catalogue}
        every = {n: message.versions for n in every if n != END_OF_INFORMATION}
        return [], [numbers(every, kind)]
    required = [numbers(each, RBC, RIU) for each in message.content.required]
    if message.number == 159 and version in FALL_BACKS:  # its packet tells the on-board's version
        required = [[3 if on_board(version) == "2.0" else 2]]
    return required, [numbers(each, RBC, RIU) for each in message.content.optional]


def value_rule(
    kind: str, message: MessageType | None, within: Definition, version: str, pins: Pins
) -> Rule:
    """For the variables of a message itself, or `within` one of its packets."""
    fixed = message.content.fixed if message else {}

    def raw(variable: Variable, given: object) -> int:
        return variable.meaning.parse(str(given))

    def allows(path: str, value: int, seen: Mapping[str, int]) -> bool:
        match path.rpartition(".")[2]:
            case name if name in fixed:
                return value in fixed[name]
            case "Q_UPDOWN":
                return value == 1
            case "M_VERSION" if within is message:
                return value == raw(v.M_VERSION, trackside(version))
            case "M_VERSION" if "Q_DIR" not in seen:  # the on-board's own, then older ones
                highest = raw(v.M_VERSION, on_board(version))
                return value <= highest if "M_VERSION" in seen else value == highest
            case "N_PIG":
                return value <= raw(v.N_TOTAL, pins.get("N_TOTAL", 7))
            case "N_TOTAL":
                return value >= seen["N_PIG"]
            case "M_DUP":
                return {1: seen["N_TOTAL"], 2: 0}.get(value) != seen["N_PIG"]
            case "M_MCOUNT":  # 3.16.2.4.7
                return value != FITS_NONE
            case "NID_BG":  # 7.5.1.85
                return value != _UNKNOWN_GROUP or path.startswith("links.")
            case "Q_SUITABILITY" if within.number == 70 and version in X1:  # 6.5.1.7.6
                return value != 0
            case "D_LEVELTR" | "D_VALIDNV" if kind == "handover":  # SUBSET-039 5.3.1.12
                return value != _NOW
        return True

    return allows


def companion(packet: Values) -> int | None:
    """The packet that must go with this one (6.5.1.7.5, 6.5.2.4.4)."""
    if packet["NID_PACKET"] == 245 and packet["Q_NETWORKTYPE"] in (1, 2):
        return 45
    return 3 if packet["NID_PACKET"] == 203 else None


def clashes(
    kind: str, definition: PacketType, packet: Values, others: list[Values], within_limits: bool
) -> bool:
    """Whether the packet may not join the others of its message or balise group."""
    number = packet["NID_PACKET"]
    both = [*others, packet]
    if any(each["NID_PACKET"] == 45 for each in both) and any(
        each["NID_PACKET"] == 245 and each["Q_NETWORKTYPE"] == 0 for each in both
    ):
        return True  # 6.5.2.4.5
    same = [each for each in others if each["NID_PACKET"] == number]
    if not same or number == 44:
        return False
    if within_limits and len(same) >= limits.INSTANCES.get(number, len(both)):
        return True
    if definition.repeats:  # 8.4.1.4
        return any(all(each[n] == packet[n] for n in definition.repeats) for each in same)
    if kind == "handover" or number in (136, *COVER_MARKERS) or "Q_DIR" not in packet:
        return True
    directions = [each["Q_DIR"] for each in (*same, packet)]
    return _BOTH_DIRECTIONS in directions or len(set(directions)) < len(directions)
