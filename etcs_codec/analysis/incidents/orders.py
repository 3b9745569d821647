"""The information in a message, put into the track store as an on-board would (3.7, 3.8, 4.8)."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from etcs_codec.analysis.incidents.bearings import Fix, Mark
from etcs_codec.analysis.incidents.contact import Handover
from etcs_codec.analysis.incidents.incident import Cause
from etcs_codec.analysis.incidents.situation import Situation
from etcs_codec.analysis.incidents.told import Sources
from etcs_codec.supervision.acceptance import RULES
from etcs_codec.supervision.announcements import (
    RADIO_HOLE,
    read_conditions,
    read_listed_groups,
    read_unprotected_crossing,
)
from etcs_codec.supervision.authority import Authority, read_authority
from etcs_codec.supervision.linking import read_links
from etcs_codec.supervision.national_values import is_valid_now, read_national_values
from etcs_codec.supervision.profiles import profile_end, read_restriction
from etcs_codec.supervision.terms import INFINITY, L2, Mode, identity, label, metres

_LEVEL_LETTERS = "12B"  # of a rule, for what is kept until a level transition


@dataclass(slots=True)
class Information:
    """The packets of one message or one balise group that hold for the train's direction."""

    packets: dict[int, list[Any]]
    group: int
    reference: Mark
    origin: float
    time: float
    records: Sources
    version: str
    by_radio: bool
    is_infill: bool = False

    def first(self, number: int) -> Any:
        return self.packets[number][0] if number in self.packets else None


_Handler = Callable[[Situation, Any, Information], None]


def obey(now: Situation, information: Information) -> Information | None:
    """Use what the level and the mode accept. Returns what is kept for another level."""
    told, packets = now.told, information.packets
    accepted, kept = _acceptance(information.by_radio, told.level, told.mode)
    for number in filter(packets.__contains__, accepted):
        for packet in packets[number]:
            _HANDLERS[number](now, packet, information)
        told.sources[number] = information.records
        told.changed()
    return None if kept.isdisjoint(packets) else information


@cache
def _acceptance(by_radio: bool, level: int, mode: Mode | None) -> tuple[list[int], set[int]]:
    """The packets that are used, in that order, and those that are kept for another level."""
    accepted, kept = [], set()
    for number in _HANDLERS:
        rule = RULES[f"P{number}"]
        letter = (rule.from_rbc if by_radio else rule.from_balise)[min(level, L2)]
        if letter in _LEVEL_LETTERS:
            kept.add(number)
        elif letter == "A" and mode is not None and mode.name in rule.modes:
            accepted.append(number)
    return accepted, kept


def withdraw(now: Situation, end: float, words: str) -> None:
    """A.3.4."""
    told = now.told
    if told.track.authority:
        told.track.authority.withdraw(end)
        told.track.delete_beyond(end)
        told.end_set_by = words
        told.changed()


def follow_timers(now: Situation, authority: Authority, fix: Fix) -> None:
    """3.8.4. A timer runs out on board between two records, so its place is not exact."""
    time, told = fix.time, now.told
    if section := authority.expired_section(fix.least, time):
        withdraw(now, section.entry, "a section time-out")
    authority.start_timers(fix.most, time)
    if authority.end_timer and time >= authority.end_timer.due and fix.front is not None:
        then = now.before.reckon(authority.end_timer.due)[0] if now.before else fix.front
        withdraw(now, min(then, fix.front), "the end section's time-out")
    if authority.expire_target(time, fix.position.speed == 0):
        told.changed()


def _authority(now: Situation, packet: Any, information: Information) -> None:
    told, track, origin = now.told, now.told.track, information.origin
    signalled = vars(packet).get("V_MAIN")
    if signalled == 0 and not information.is_infill:
        words = f"group {label(information.group)} gave a trip order: its signal was at stop"
        now.clue(Cause.TRIP_ORDER, words, information.records, group=information.group)
        return
    if signalled:
        track.signal(5 * signalled, origin if information.is_infill else -INFINITY)
    new, old = (
        read_authority(packet, information.first(80), origin, information.time),
        track.authority,
    )
    if information.is_infill and old:
        new.continue_from(old, origin)
    if track.emergency_stops or (told.is_whole and not _is_described(now, new, information)):
        told.is_in_doubt = True
        return
    if old and not new.target_speed and new.supervised_location < old.supervised_location:
        track.delete_beyond(new.supervised_location)
    if fix := now.fix:
        new.follow(old, fix.least, fix.most, now.clock.now)
    track.authorise(new)
    if information.by_radio and track.signalled.steps:
        track.signal(None)
    if new.areas and any(area.mode is Mode.SH for area in new.areas):
        told.listed[Mode.SH] = read_listed_groups(information.first(49), information.group)
    told.new_authority()
    told.drift = information.reference.drift
    told.sources["authority"] = information.records


def _is_described(now: Situation, new: Authority, information: Information) -> bool:
    """3.7.2.3."""
    track, end = now.told.track, new.supervised_location - now.slack(now.fix) if now.fix else 0
    for stored, number in (track.speeds, 27), (track.gradients, 21):
        packet = information.first(number)
        if (profile_end(packet, information.origin) if packet else stored.end) < end:
            return False
    return True


def _repositioning(now: Situation, packet: Any, information: Information) -> None:
    if authority := now.told.track.authority:
        end = information.origin + metres(packet, packet.L_SECTION)
        authority.reposition(information.origin, end)


def _national_values(now: Situation, packet: Any, information: Information) -> None:
    track = now.told.track
    start = information.origin + metres(packet, packet.D_VALIDNV)
    values = read_national_values(packet, track.national, information.packets.get(203, ()))
    track.announce_national_values(-INFINITY if is_valid_now(packet) else start, values)
    apply_national_values(now, max(_front(now), information.reference.place))


def apply_national_values(now: Situation, front: float) -> None:
    told = now.told
    told.track.apply_national_values(front)
    if told.track.next_national is None:
        told.knows_national_values = True
        told.changed()


def _linking(now: Situation, packet: Any, information: Information) -> None:
    links = read_links(packet, information.origin, information.group)
    links = now.bearings.relocate(links, information.reference)
    rear = _rear(now)
    ahead = [each for each in links if each.at + each.accuracy >= rear]
    now.told.track.link(ahead, information.origin if information.is_infill else -INFINITY)


def _description(now: Situation, packet: Any, information: Information) -> None:
    train = now.told.train.categories
    now.told.track.describe(packet, information.origin, _rear(now), train, information.version)


def _restriction(now: Situation, packet: Any, information: Information) -> None:
    now.told.track.restrict(read_restriction(packet, information.origin), _rear(now), 0)


def _revocation(now: Situation, packet: Any, information: Information) -> None:
    now.told.track.revoke(packet.NID_TSR)


def _conditions(now: Situation, packet: Any, information: Information) -> None:
    areas = read_conditions(packet, information.origin)
    now.contact.holes = [(start, end) for kind, start, end in areas if kind == RADIO_HOLE]
    _description(now, packet, information)


def _crossing(now: Situation, packet: Any, information: Information) -> None:
    """Only its start is kept, as no record shows when the on-board lets the train go on."""
    now.told.crossings.pop(packet.NID_LX, None)
    if crossing := read_unprotected_crossing(packet, information.origin):
        now.told.crossings[packet.NID_LX] = crossing.start


def _handover(now: Situation, packet: Any, information: Information) -> None:
    rbc, known = identity(packet.NID_C, packet.NID_RBC), now.contact.handover
    border = information.origin + metres(packet, packet.D_RBCTR)
    if known and known.rbc == rbc:
        now.contact.handover = replace(known, border=border)
    elif now.contact.supervisor != f"rbc {label(rbc)}":
        now.contact.announce(Handover(rbc, border, information.records[0]))


def _stop_if_in_shunting(now: Situation, packet: Any, information: Information) -> None:
    if not packet.Q_ASPECT:
        words = f"group {label(information.group)} ordered a stop in Shunting"
        now.clue(Cause.STOP_IF_IN_SHUNTING, words, information.records, group=information.group)


def _stop_if_in_sr(now: Situation, packet: Any, information: Information) -> None:
    if not packet.Q_SRSTOP and information.group not in (now.told.listed.get(Mode.SR) or ()):
        words = f"group {label(information.group)} ordered a stop in Staff Responsible"
        now.clue(Cause.STOP_IF_IN_SR, words, information.records, group=information.group)


def _front(now: Situation) -> float:
    return -INFINITY if now.fix is None or now.fix.front is None else now.fix.front


def _rear(now: Situation) -> float:
    return now.fix.least - now.told.train.length if now.fix else -INFINITY


# In the order of their use.
_HANDLERS: dict[int, _Handler] = {
    12: _authority,
    15: _authority,
    16: _repositioning,
    3: _national_values,
    5: _linking,
    21: _description,
    27: _description,
    51: _description,
    71: _description,
    68: _conditions,
    88: _crossing,
    141: _description,
    66: _revocation,
    65: _restriction,
    131: _handover,
    31: _handover,
    132: _stop_if_in_shunting,
    137: _stop_if_in_sr,
}
USED_PACKETS = frozenset(_HANDLERS)
