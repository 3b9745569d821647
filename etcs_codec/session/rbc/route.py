"""A route ahead of a balise group, from the line or from packets, and back into packets."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from operator import le
from typing import Any

from etcs_codec.schema.node import Node, Packet
from etcs_codec.session.line import Line, Signal, Stretch, Transition
from etcs_codec.supervision.authority import read_end
from etcs_codec.supervision.linking import Link, read_links
from etcs_codec.supervision.profiles import Profile, read_gradients, read_restriction, read_speeds
from etcs_codec.supervision.terms import END_OF_GRADIENTS, END_OF_SPEEDS, FAR, metres, parts

# SUBSET-040 4.3.2.1.1
MOST_LINKS = 29
ROOM = 31, 31, 10, 3  # in the order of `Route.size`
LONGEST = FAR - 1  # metres that a packet can span at a scale of 1 m
_NATIONAL_SPEED = 127


@dataclass(frozen=True)
class Route:
    end: Signal
    links: tuple[Link, ...]
    speeds: Profile
    gradients: Profile
    stretches: tuple[Stretch, ...]

    def joined(self, onward: "Route") -> "Route":
        """This route to a border, then the neighbour's from there."""
        speeds = self.speeds.updated(onward.speeds)
        gradients = self.gradients.updated(onward.gradients)
        stretches = self.stretches + onward.stretches
        return Route(onward.end, self.links + onward.links, speeds, gradients, stretches)

    @property
    def restrictions(self) -> list[Stretch]:
        return [each for each in self.stretches if each.speed is not None]

    @property
    def on_sight(self) -> list[Stretch]:
        return [each for each in self.stretches if each.speed is None]

    @property
    def size(self) -> tuple[int, ...]:
        """How many speeds, gradients, restrictions and On Sight areas it has."""
        lists = self.speeds.steps, self.gradients.steps, self.restrictions, self.on_sight
        return tuple(map(len, lists))

    def fits(self, origin: float, room: Iterable[int] = ROOM) -> bool:
        """Whether one message can hold it."""
        return self.speeds.end - origin <= LONGEST and all(map(le, self.size, room))

    def packets(self, reference: Link, version: str) -> list[Packet]:
        """Packet 15 first."""
        origin, end = reference.at, self.end
        header = {"Q_DIR": int(reference.nominal), "Q_SCALE": 1}
        release = _NATIONAL_SPEED if end.release_speed is None else int(end.release_speed // 5)
        authority = Packet(
            15,
            **header,
            V_EMA=0,
            T_EMA=0,
            sections=[],
            L_ENDSECTION=round(end.at - origin),
            Q_SECTIONTIMER=0,
            Q_ENDTIMER=0,
            Q_DANGERPOINT=1,
            D_DP=round(end.danger_point),
            V_RELEASEDP=release,
            Q_OVERLAP=0,
        )
        packets = [
            authority,
            Packet(5, **header, links=list(_links(self.links[:MOST_LINKS], reference))),
            Packet(21, **header, gradients=list(_gradients(self.gradients, origin))),
            Packet(27, **header, speeds=list(_speeds(self.speeds, origin))),
            *(_restriction(each, origin, header) for each in self.restrictions),
            Packet(80, **header, areas=list(_on_sight(self.on_sight, origin, version))),
        ]
        return [each for each in packets if vars(each).get("links", vars(each).get("areas")) != []]


def route_to(line: Line, origin: float, end: Signal) -> Route:
    reach = end.at + round(end.danger_point)
    return Route(
        end,
        tuple(link for link in line.links.values() if origin < link.at <= end.at),
        _from(origin, line.speeds.cut(reach)),
        _from(origin, line.gradients.cut(reach)),
        tuple(
            each._replace(start=max(each.start, origin), end=min(each.end, end.at))
            for each in line.stretches
            if each.end > origin and each.start < end.at
        ),
    )


def _from(origin: float, profile: Profile) -> Profile:
    first, *rest = profile.since(origin).steps
    return profile._replace(steps=(first._replace(at=origin), *rest))


def ends_ahead(signals: Iterable[Signal], at_stop: Collection[str]) -> Iterator[Signal]:
    """Where an authority can end: up to the first signal at stop."""
    for signal in signals:
        yield signal
        if signal.name in at_stop:
            return


def read_route(packets: list[Packet], border: Link) -> Route:
    """The route related information of a neighbour (SUBSET-039 5.3.1)."""
    origin, by_number = border.at, {packet.NID_PACKET: packet for packet in packets}
    authority = by_number[15]
    end = Signal("", read_end(authority, origin))
    if authority.Q_DANGERPOINT:
        release = 5 * authority.V_RELEASEDP if authority.V_RELEASEDP <= 120 else None
        end = end._replace(danger_point=metres(authority, authority.D_DP), release_speed=release)
    stretches = []
    for packet in packets:
        start = origin
        if packet.NID_PACKET == 65:
            limit = read_restriction(packet, origin)
            stretches.append(Stretch(limit.start, limit.end, limit.speed, limit.number))
        for area in packet.areas if packet.NID_PACKET == 80 else ():
            start += metres(packet, area.D_MAMODE)
            stretches.append(Stretch(start, start + metres(packet, area.L_MAMODE)))
    return Route(
        end,
        tuple(read_links(by_number[5], origin, border.group)) if 5 in by_number else (),
        read_speeds(by_number[27], origin),
        read_gradients(by_number[21], origin),
        tuple(stretches),
    )


def level_order(transition: Transition, reference: Link) -> Packet:
    levels = [
        Node(**level.values("M_LEVELTR"), L_ACKLEVELTR=round(transition.acknowledge))
        for level in transition.levels
    ]
    distance = round(transition.at - reference.at)
    return Packet(41, Q_DIR=int(reference.nominal), Q_SCALE=1, D_LEVELTR=distance, levels=levels)


def _increments(places: list[float], origin: float) -> list[int]:
    whole = [0, *(round(place - origin) for place in places)]
    return [later - earlier for earlier, later in pairwise(whole)]


def _links(links: tuple[Link, ...], reference: Link) -> Iterator[Node]:
    country = parts(reference.group)[0]
    for link, distance in zip(
        links, _increments([each.at for each in links], reference.at), strict=True
    ):
        nid_c, nid_bg = parts(link.group)
        abroad: dict[str, Any] = {"NID_C": nid_c} if nid_c != country else {}
        country = nid_c
        yield Node(
            D_LINK=distance,
            Q_NEWCOUNTRY=len(abroad),
            **abroad,
            NID_BG=nid_bg,
            Q_LINKORIENTATION=int(link.nominal),
            Q_LINKREACTION=link.reaction,
            Q_LOCACC=link.accuracy,
        )


def _with_end(profile: Profile, origin: float) -> Iterator[tuple[int, float | None]]:
    distances = _increments([*(step.at for step in profile.steps), profile.end], origin)
    return zip(distances, [*(step.value for step in profile.steps), None], strict=True)


def _gradients(profile: Profile, origin: float) -> Iterator[Node]:
    for distance, value in _with_end(profile, origin):
        steepness = END_OF_GRADIENTS if value is None else round(abs(value))
        yield Node(D_GRADIENT=distance, Q_GDIR=int((value or 0) >= 0), G_A=steepness)


def _speeds(profile: Profile, origin: float) -> Iterator[Node]:
    for distance, value in _with_end(profile, origin):
        speed = END_OF_SPEEDS if value is None else int(value // 5)
        yield Node(D_STATIC=distance, V_STATIC=speed, Q_FRONT=0, categories=[])


def _restriction(stretch: Stretch, origin: float, header: dict[str, int]) -> Packet:
    start, length = _increments([stretch.start, stretch.end], origin)
    speed = int((stretch.speed or 0) // 5)
    return Packet(
        65, **header, NID_TSR=stretch.number, D_TSR=start, L_TSR=length, Q_FRONT=0, V_TSR=speed
    )


def _on_sight(areas: list[Stretch], origin: float, version: str) -> Iterator[Node]:
    distances = _increments([each.start for each in areas], origin)
    for area, distance in zip(areas, distances, strict=True):
        yield Node(
            D_MAMODE=distance,
            M_MAMODE=0,
            V_MAMODE=_NATIONAL_SPEED,
            L_MAMODE=round(area.end - area.start),
            L_ACKMAMODE=300,
            **({"Q_MAMODE": 0} if version >= "2" else {}),
        )
