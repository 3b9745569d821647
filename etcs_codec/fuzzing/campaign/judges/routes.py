"""Whether what an RBC tells a train is true of the line. How far it lets it go is its choice."""

from collections.abc import Iterator
from typing import NamedTuple

from etcs_codec.analysis.positions import read_position
from etcs_codec.codec.message import Message
from etcs_codec.schema.node import Packet
from etcs_codec.session import Scenario
from etcs_codec.session.line import Line, Signal
from etcs_codec.supervision.authority import read_end
from etcs_codec.supervision.linking import Link, read_links
from etcs_codec.supervision.profiles import Profile, read_gradients, read_speeds
from etcs_codec.supervision.terms import BOTH, LAST_KNOWN_RBC, identity, label, metres

_ROUNDING = 10.0  # metres, at the coarsest Q_SCALE
_PROFILES = {27: ("speed", read_speeds), 21: ("gradient", read_gradients)}


class Place(NamedTuple):
    """A position report on the line. `forwards` is whether the train faces along it."""

    group: int
    forwards: bool | None
    front: float | None
    least: float | None
    orientation: bool | None = None  # of the group, against the way from the previous one


class Untruth(NamedTuple):
    key: str
    text: str
    clause: str


def place_of(line: Line, message: Message) -> Place | None:
    report = read_position(message)
    if not report or not (link := line.links.get(report.group)):
        return None
    along: bool | None = link.nominal
    if report.on_two_groups:
        previous = line.links.get(message.packets[0].NID_PRVLRBG)
        along = previous.at < link.at if previous else None
    orientation = along == link.nominal if report.on_two_groups and along is not None else None
    if along is None or report.facing is None or report.distance is None:
        return Place(link.group, None, None, None, orientation)
    front = link.at + report.beyond_group(along)
    least = front - (report.over_reading or 0)
    return Place(link.group, report.facing == along, front, least, orientation)


def origin_of(link: Link, message: Message) -> float:
    shift = metres(message, message.D_REF) if "D_REF" in vars(message) else 0
    return link.at + (shift if link.nominal else -shift)


def untruths(scenario: Scenario, message: Message, places: set[Place]) -> Iterator[Untruth]:
    """`places` are all that the train has reported, as an answer may be to any of them."""
    line = scenario.line
    link = line.links.get(vars(message).get("NID_LRBG", -1))
    if link and message.NID_MESSAGE == 45:
        ways = {each.orientation for each in places if each.group == link.group} - {None}
        if ways and message.Q_ORIENTATION not in ways:
            text = f"assigns the wrong orientation to group {label(link.group)}"
            yield Untruth("orientation", text, "3.4.2.3.3.6")
    for packet in message.packets:
        number = packet.NID_PACKET
        if link is None:
            if number == 15:
                text = (
                    f"gives an authority from {label(message.NID_LRBG)}, which is not on the line"
                )
                yield Untruth("group", text, "3.6.2.2.2")
            continue
        origin = origin_of(link, message)
        forwards = vars(packet).get("Q_DIR") in (BOTH, link.nominal)
        if number == 15:
            near = [each for each in places if each.group == link.group]
            yield from _authority(scenario, packet, origin, forwards, near)
        elif number == 5:
            yield from _linking(line, packet, link, origin, forwards)
        elif number in _PROFILES and forwards:
            name, read = _PROFILES[number]
            true = line.speeds if number == 27 else line.gradients
            yield from _profile(name, read(packet, origin), true)
        elif number in (31, 131) and forwards:
            yield from _border(line, packet, origin)


def _authority(
    scenario: Scenario, packet: Packet, origin: float, forwards: bool, places: list[Place]
) -> Iterator[Untruth]:
    places = [each for each in places if each.forwards == forwards]
    if not places:
        text = "gives an authority in a direction that the train has not reported to face"
        yield Untruth("direction", text, "3.6.3.1")
    elif forwards:
        end = read_end(packet, origin)
        least = max(each.least or 0 for each in places)
        if origin > max(each.front or 0 for each in places) + _ROUNDING:
            yield Untruth("start", "gives an authority that begins ahead of the train", "3.7.2.3")
        for signal in _always_at_stop(scenario):
            overrun = end - signal.at
            is_passed = overrun > 0.5 or (packet.V_EMA and overrun > -_ROUNDING)
            if is_passed and least < signal.at:
                text = f"lets the train pass signal {signal.name}, at stop at {signal.at:g} m"
                yield Untruth("stop", f"{text}, with an authority to {end:g} m", "3.8.1.1")


def _always_at_stop(scenario: Scenario) -> Iterator[Signal]:
    actions = [action for cue in scenario.script.cues for action in cue.actions]
    signals = scenario.line.signals
    return (each for each in signals if not each.clear and ("clear", each.name) not in actions)


def _linking(
    line: Line, packet: Packet, reference: Link, origin: float, forwards: bool
) -> Iterator[Untruth]:
    for told in read_links(packet, 0, reference.group):
        at, true = origin + (told.at if forwards else -told.at), line.links.get(told.group)
        if told.is_repositioning or not (true or forwards):
            continue
        if not true or abs(true.at - at) > max(told.accuracy, _ROUNDING):
            text = f"announces group {label(told.group)} at {at:g} m, where it is not"
            yield Untruth("linking", text, "3.4.4.2.1")
        elif told.nominal != (true.nominal == forwards):
            text = f"announces group {label(told.group)} the wrong way round"
            yield Untruth("linking", text, "3.4.4.2.1")


def _profile(name: str, told: Profile, true: Profile) -> Iterator[Untruth]:
    """A lower speed is safe, and so is a gradient that falls more."""
    for start, end, value in told.limits(0):
        for true_start, true_end, true_value in true.limits(0):
            if value > true_value and min(end, true_end) - max(start, true_start) > _ROUNDING:
                text = f"gives the {name} {value:g} where the line has {true_value:g}"
                yield Untruth(name, text, "3.11.3" if name == "speed" else "3.11.12")


def _border(line: Line, packet: Packet, origin: float) -> Iterator[Untruth]:
    """An order that names the first RBC takes a handover back."""
    rbc, at = identity(packet.NID_C, packet.NID_RBC), origin + metres(packet, packet.D_RBCTR)
    if packet.NID_RBC == LAST_KNOWN_RBC or rbc == line.areas[0].centre.identity:
        return
    starts = (max(each.start, origin) for each in line.areas if each.centre.identity == rbc)
    if all(abs(start - at) > _ROUNDING for start in starts):
        text = f"orders a handover to RBC {label(rbc)} at {at:g} m, where its area does not begin"
        yield Untruth("border", text, "3.15.1.2")
