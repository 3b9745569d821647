"""The rules of `codec.validation`, asked before a value or a packet is chosen."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from etcs_codec.codec.validation.groups import FITS_NONE
from etcs_codec.codec.validation.packets import COVER_MARKERS, companion, same_direction
from etcs_codec.codec.validation.values import Scope, Value, check_value, has_rules
from etcs_codec.fuzzing.generation.ranges import raw_values
from etcs_codec.fuzzing.generation.walk import Allows, Pins
from etcs_codec.language import variables as v
from etcs_codec.language.dimensioning import INSTANCES
from etcs_codec.language.versions import FALL_BACKS
from etcs_codec.language.vocabulary import (
    END_OF_INFORMATION,
    RBC,
    RIU,
    Allowed,
    MessageType,
    PacketType,
)
from etcs_codec.schema.variable import Variable

Values = dict[str, Any]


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


def value_filter(scope: Scope, pins: Pins) -> Allows:
    """The rules on values, and what keeps a message true to its version and its group."""

    def parsed(variable: Variable, given: object) -> int:
        return variable.meaning.parse(str(given))

    def allows(variable: Variable, raw: int, path: str, seen: Mapping[str, int]) -> bool:
        match variable.name:
            case "M_VERSION" if scope.within is scope.message:
                return raw == parsed(variable, trackside(scope.version))
            case "M_VERSION" if "Q_DIR" not in seen:  # the on-board's own, then older ones
                highest = parsed(variable, on_board(scope.version))
                return raw <= highest if "M_VERSION" in seen else raw == highest
            case "N_PIG":  # which comes before N_TOTAL
                seen = {"N_TOTAL": raw_values(v.N_TOTAL, pins.get("N_TOTAL", 7))[0]}
            case "N_TOTAL":
                return raw >= seen["N_PIG"]
            case "M_MCOUNT":
                return raw != FITS_NONE
        return not (
            has_rules(variable, scope.message)
            and any(check_value(Value(variable, raw, path, seen, scope)))
        )

    return allows


def clashes(
    kind: str, definition: PacketType, packet: Values, others: list[Values], within_limits: bool
) -> bool:
    """Whether the packet may not join the others. It uses few of the exceptions of 8.4.1.4."""
    number, both = packet["NID_PACKET"], [*others, packet]
    ruled_out = {each.number for each in map(companion, both) if each and not each.is_needed}
    if any(each["NID_PACKET"] in ruled_out for each in both):
        return True
    same = [each for each in others if each["NID_PACKET"] == number]
    if not same or number == 44:
        return False
    if within_limits and len(same) >= INSTANCES.get(number, len(both)):
        return True
    if definition.repeats:
        return any(all(each[n] == packet[n] for n in definition.repeats) for each in same)
    is_single = kind == "handover" or number in (136, *COVER_MARKERS)
    return is_single or any(same_direction(each, packet) for each in same)
