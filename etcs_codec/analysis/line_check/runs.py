"""What a train holds at each group, for every way in which it can have come there."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from etcs_codec.analysis.aspects import (
    Aspect,
    Heading,
    Packets,
    heading_of,
)
from etcs_codec.analysis.line_check.network import Line
from etcs_codec.supervision.announcements import (
    Area,
    read_conditions,
    read_crossing,
    read_traction_change,
)
from etcs_codec.supervision.linking import Link
from etcs_codec.supervision.profiles import NOT_REVOCABLE, Profile, read_restriction
from etcs_codec.supervision.terms import INFINITY

TRACTION_CHANGE = -1  # among the values of M_TRACKCOND
_MOST_WAYS = 8  # kept for each group, which keeps the time linear
_MOST_ITEMS = 64  # kept of each kind: more than any on-board must store
_REPOSITIONING = 16


class Held(NamedTuple):
    """Places count from the group that the train is at."""

    links: tuple[Link, ...] = ()
    profiles: Mapping[int, tuple[Profile, int]] = {}  # by packet number, each with its sender
    authority: tuple[float, int] | None = None  # its end, and its sender
    restrictions: tuple[tuple[Area, int], ...] = ()
    crossings: tuple[tuple[Area, int], ...] = ()
    conditions: tuple[Area, ...] = ()
    is_complete: bool = True  # false if it may have passed groups that the linking does not show

    def told(self, packets: Packets, sender: int, origin: float = 0) -> "Held":
        """New data replaces the old as 3.7.3.1 says."""
        profiles = dict(self.profiles)
        for number, profile in packets.profiles.items():
            old = profiles[number][0] if number in profiles else Profile()
            profiles[number] = old.updated(_moved(profile, origin)), sender
        restrictions, crossings = self.restrictions, self.crossings
        for given in packets.all(66, 65):
            if (number := given.packet.NID_TSR) != NOT_REVOCABLE:
                restrictions = tuple(each for each in restrictions if each[0].number != number)
            if given.packet.NID_PACKET == 65:
                restrictions += ((Area(*read_restriction(given.packet, origin)[:3]), sender),)
        for given in packets.all(88):
            new = read_crossing(given.packet, origin)
            crossings = (
                *(each for each in crossings if each[0].number != new.number),
                (new, sender),
            )
        conditions = self.conditions
        if areas := conditions_of(packets, origin):
            kept = (each for each in conditions if each.start < areas[0].start or each.number < 0)
            conditions = tuple(dict.fromkeys([*kept, *areas]))
        authority = (
            (origin + packets.authority.end, sender) if packets.authority else self.authority
        )
        return Held(
            self.links,
            profiles,
            authority,
            restrictions[-_MOST_ITEMS:],
            crossings[-_MOST_ITEMS:],
            conditions[-_MOST_ITEMS:],
            self.is_complete,
        )

    def after(self, distance: float) -> "Held":
        """At the next group, without what the train has left behind."""
        links = tuple(each._replace(at=round(each.at - distance, 1)) for each in self.links[1:])
        profiles = {
            number: (_moved(profile.since(distance), -distance, 0), sender)
            for number, (profile, sender) in self.profiles.items()
        }
        return Held(
            links,
            profiles,
            self.authority and (round(self.authority[0] - distance, 1), self.authority[1]),
            tuple((new, by) for old, by in self.restrictions for new in _ahead([old], distance)),
            tuple((new, by) for old, by in self.crossings for new in _ahead([old], distance)),
            tuple(_ahead(self.conditions, distance)),
            self.is_complete,
        )


def _moved(profile: Profile, by: float, least: float = -INFINITY) -> Profile:
    if not by:
        return profile
    steps = (step._replace(at=max(round(step.at + by, 1), least)) for step in profile.steps)
    gaps = tuple((round(start + by, 1), round(end + by, 1)) for start, end in profile.gaps)
    return Profile(tuple(steps)[:_MOST_ITEMS], round(profile.end + by, 1), gaps[:_MOST_ITEMS])


def _ahead(areas: Iterable[Area], distance: float) -> Iterator[Area]:
    for number, start, end in areas:
        if end >= distance:
            yield Area(number, round(start - distance, 1), round(end - distance, 1))


def conditions_of(packets: Packets, origin: float = 0) -> list[Area]:
    areas = [area for each in packets.all(68, 206) for area in read_conditions(each.packet, origin)]
    places = (read_traction_change(each.packet, origin) for each in packets.all(39, 239))
    return areas + [Area(TRACTION_CHANGE, place, place) for place in places]


class Passage(NamedTuple):
    """A train reads an aspect. `is_first` if nothing is known to lie in rear."""

    aspect: Aspect
    before: Held
    after: Held
    is_first: bool


def passages(line: Line) -> Iterator[Passage]:
    """Every train follows its linking, and ignores the groups that it leaves out (3.4.4.4.2)."""
    arrivals: dict[Heading, list[Held]] = {}
    givers = (each for each in line.aspects if each.profiles and not each.by_radio)
    pieces = {line.pieces[each.heading.group] for each in givers}
    for heading in line.running_order:
        arrived, aspects = arrivals.pop(heading, []), line.aspects_at(heading)
        is_entry = len(pieces) < 2 and not line.before(heading)
        is_complete = is_entry and not any(each.first(_REPOSITIONING) for each in aspects)
        for aspect in aspects:
            for before in _fitting(arrived, aspect) or [Held(is_complete=is_complete)]:
                after = before.told(aspect, heading.group)
                if aspect.announced:
                    after = after._replace(links=tuple(aspect.links))
                yield Passage(aspect, before, after, not arrived)
                if aspect.is_passable:
                    _run_on(line, aspect, after, arrivals)
        if not any(each.is_passable or each.is_stop for each in aspects):
            for before in arrived:
                _run_on(line, Aspect(heading=heading), before, arrivals)


def _fitting(arrived: list[Held], aspect: Aspect) -> list[Held]:
    """The trains whose linking has already chosen the route of this aspect, if there are any."""
    if not aspect.links:
        return arrived
    following = aspect.links[0].group
    return [
        each for each in arrived if not each.links or each.links[0].group == following
    ] or arrived


def _run_on(line: Line, aspect: Aspect, held: Held, arrivals: dict[Heading, list[Held]]) -> None:
    if aspect.main_signal is not None:
        main = next((each for each in held.links if each.group == aspect.main_signal), None)
        if main and aspect.infill.authority:
            held = held.told(aspect.infill, aspect.heading.group, main.at)
        elif aspect.infill.profiles:
            held = held._replace(profiles={}, is_complete=False)
    link = held.links[0] if held.links else None
    if not link and not aspect.announced:
        link = line.only_link(aspect.heading)
    if link:
        ways, arriving = arrivals.setdefault(heading_of(link), []), held.after(link.at)
        if len(ways) < _MOST_WAYS and arriving not in ways:
            ways.append(arriving)
