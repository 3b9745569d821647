"""From what a user asks for to orders that can be met, or to an error that says why not."""

from collections.abc import Collection, Iterable
from typing import Any

from etcs_codec.codec.kinds import KINDS, check_kind, check_version, span
from etcs_codec.codec.notation.names import messages
from etcs_codec.errors import EtcsError
from etcs_codec.fuzzing.generation import rules
from etcs_codec.fuzzing.generation.composing import Order
from etcs_codec.fuzzing.generation.walk import Pins, pinnable
from etcs_codec.language.packets import TRACK, TRAIN
from etcs_codec.language.versions import SYSTEM_VERSIONS
from etcs_codec.language.vocabulary import END_OF_INFORMATION, PacketType
from etcs_codec.schema.node import Packet
from etcs_codec.text import listed, shown, suggestion


def versions(version: str | None) -> tuple[str, ...]:
    checked = check_version(version)
    return (checked,) if checked else SYSTEM_VERSIONS


def message_orders(
    kind: str,
    number: int | None,
    version: str | None,
    packets: Iterable[int | Packet] = (),
    pins: Pins | None = None,
    others: bool = True,
    within_limits: bool = True,
) -> list[Order]:
    """One for each message and version that can hold the packets and has the pinned names."""
    if check_kind(kind) == "jru":
        raise EtcsError("JRU records are not generated")
    wanted = [each if isinstance(each, Packet) else Packet(each) for each in packets]
    orders = [
        Order(kind, named.definition, layout, pins or {}, wanted, others, within_limits)
        for each in versions(version)
        for named in messages()
        if named.kind == kind and number in (None, named.definition.number)
        for layout in [each if named.definition.number else rules.trackside(each)]
        if layout in named.definition.versions
    ]
    if not orders:
        if number is not None:
            KINDS[kind].resolve(number, versions(version)[0])  # raises, and knows why
        raise EtcsError(f"no such {kind} messages are known in version {span(versions(version))}")
    orders = [each for each in orders if each.senders()]
    if not orders:
        numbers = listed([shown(each.NID_PACKET) for each in wanted], "and")
        where = f"{kind} message{f' {number}' if number else 's'} of {span(versions(version))}"
        raise EtcsError(f"packet {numbers} may not stand in {where}")
    for packet in wanted:
        names = vars(packet).keys() - {"NID_PACKET"}
        known = [pinnable(each.packet_type(packet.NID_PACKET), each.version) for each in orders]
        orders = [orders[index] for index in having(names, known)]
    if pins:
        orders = [orders[index] for index in having(pins, [each.names() for each in orders])]
    return orders


def packet_orders(
    number: int | None, version: str | None, from_train: bool, pins: Pins
) -> list[tuple[PacketType, str]]:
    catalogue = TRAIN if from_train else TRACK
    found = [
        (definition, each)
        for each in versions(version)
        for definition in catalogue
        if number in (None, definition.number)
        and (number or definition.number != END_OF_INFORMATION)
        if any(each in media for media in definition.media.values())
    ]
    if not found:
        where = f"version {span(versions(version))}"
        raise EtcsError(f"there is no {catalogue.noun} {shown(number)} in {where}")
    return [found[index] for index in having(pins, [pinnable(*each) for each in found])]


def check_names(names: Iterable[str], known: Collection[str]) -> None:
    for name in sorted(names):
        if name not in known:
            raise EtcsError(f"there is no {shown(name)} to pin here{suggestion(name, known)}")


def having(names: Collection[str], candidates: list[dict[str, Any]]) -> list[int]:
    """Which candidates have all the names."""
    check_names(names, sorted({name for each in candidates for name in each}))
    found = [index for index, each in enumerate(candidates) if each.keys() >= set(names)]
    if not found:
        raise EtcsError(f"nothing here has {listed(sorted(names), 'and')} together")
    return found
