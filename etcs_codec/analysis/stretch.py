"""A piece of line that a train ran in one direction, and what it was told about it.

Unlike the on-board's store, it keeps what the train has left behind. Each value has the number of
the record that it comes from.
"""

from dataclasses import dataclass, field, replace
from enum import Enum
from typing import NamedTuple

from etcs_codec.codec.message import Message
from etcs_codec.language.variables import V_EMA, V_STATIC, V_TSR
from etcs_codec.schema.node import Packet
from etcs_codec.supervision.authority import Authority, read_authority
from etcs_codec.supervision.linking import read_links
from etcs_codec.supervision.profiles import (
    NOT_REVOCABLE,
    Profile,
    read_gradients,
    read_restriction,
    read_speeds,
)
from etcs_codec.supervision.terms import INFINITY, NOMINAL, REVERSE, identity, metres

PLACED = (5, 12, 15, 21, 27, 31, 65, 131)  # the packets whose distances `Stretch.take` reads
_SHORTENING = 9  # the message, whose authority holds only if the train agrees


class Break(Enum):
    """Why a stretch does not join the one before it. The values are words for display."""

    DISTANCE_UNKNOWN = "distance unknown"
    ENDS_CHANGED = "the train changes ends"
    GOES_BACK = "the position goes back"


class Lifted(Enum):
    REVOKED = "revoked"
    REPLACED = "replaced"


@dataclass(slots=True)
class Group:
    """`heading` is the direction in which the train passes it, if that is known."""

    place: float
    heading: int | None
    record: int
    estimated: bool = False
    passed: bool = False


@dataclass(slots=True)
class Span:
    """A speed or a gradient. A temporary restriction also has its NID_TSR, and may be lifted."""

    start: float
    end: float
    value: float
    record: int
    number: int | None = None
    lifted: Lifted | None = None

    @property
    def extent(self) -> tuple[int, int, float]:
        return round(self.start), round(self.end), self.value


class Point(NamedTuple):
    """A border with the identity of the next RBC, or an emergency stop with its NID_EM."""

    place: float
    number: int
    record: int


class GivenAuthority(NamedTuple):
    """Its timers count from the time of its record."""

    authority: Authority
    record: int
    has_spare_speed: bool
    is_proposed: bool
    is_trip_order: bool


@dataclass
class Stretch:
    """Places grow as the train runs, from 0 at its first balise group."""

    cause: Break
    least: float = 0
    reached: float = -INFINITY
    groups: dict[int, Group] = field(default_factory=dict)
    speeds: list[Span] = field(default_factory=list)
    gradients: list[Span] = field(default_factory=list)
    restrictions: list[Span] = field(default_factory=list)
    authorities: list[GivenAuthority] = field(default_factory=list)
    borders: list[Point] = field(default_factory=list)
    stops: list[Point] = field(default_factory=list)
    # The restrictions by NID_TSR or, if they cannot be revoked, by their extent.
    _in_force: dict[object, Span] = field(default_factory=dict)

    def take(
        self,
        data: Packet | Message,
        reference: int,
        origin: float,
        record: int,
        carrier: int | None,
    ) -> None:
        """A packet or a conditional emergency stop for the running direction.

        Its distances count from `origin`. `carrier` is the NID_MESSAGE that brought it.
        """
        if isinstance(data, Message):
            place = origin + metres(data, data.D_EMERGENCYSTOP)
            self.stops.append(Point(place, data.NID_EM, record))
            return
        match data.NID_PACKET:
            case 5:
                self._link(data, reference, origin, record)
            case 21:
                self._replace(self.gradients, read_gradients(data, origin), record)
            case 27 if not any(V_STATIC.meaning.is_spare(each.V_STATIC) for each in data.speeds):
                self._replace(self.speeds, read_speeds(data, origin), record)
            case 12 | 15:
                authority = read_authority(data, None, origin, 0)
                spare, trips = V_EMA.meaning.is_spare(data.V_EMA), vars(data).get("V_MAIN") == 0
                given = GivenAuthority(authority, record, spare, carrier == _SHORTENING, trips)
                self.authorities.append(given)
            case 65 if not V_TSR.meaning.is_spare(data.V_TSR):
                new = read_restriction(data, origin)
                self._restrict(Span(new.start, new.end, new.speed, record, new.number))
            case 66:
                self._lift(data.NID_TSR, Lifted.REVOKED)
            case 31 | 131:
                place = origin + metres(data, data.D_RBCTR)
                self.borders.append(Point(place, identity(data.NID_C, data.NID_RBC), record))

    def _restrict(self, new: Span) -> None:
        """A revocable restriction replaces that of the same identity (3.11.5.9)."""
        key = new.extent if new.number == NOT_REVOCABLE else new.number
        if key not in self._in_force or self._in_force[key].extent != new.extent:
            self._lift(key, Lifted.REPLACED)
            self._in_force[key] = new
            self.restrictions.append(new)

    def _lift(self, key: object, how: Lifted) -> None:
        """What the train has run of a restriction stays as it was."""
        span = self._in_force.pop(key, None)
        if span and span.end > self.reached:
            if span.start < self.reached:
                self.restrictions.append(replace(span, end=self.reached))
                span.start = self.reached
            span.lifted = how

    def _replace(self, spans: list[Span], profile: Profile, record: int) -> None:
        """New data replaces the old from its start (3.7.3.1), but not where the train has been."""
        start = profile.steps[0].at if profile.steps else profile.end
        if spans:
            start = max(start, min(self.reached, spans[-1].end))
        while spans and spans[-1].start >= start:
            spans.pop()
        if spans:
            spans[-1].end = min(spans[-1].end, start)
        for at, end, value in profile.limits(0):
            if at < start and end <= start:
                continue
            begin = max(at, start)
            if spans and (spans[-1].end, spans[-1].value) == (begin, value):
                spans[-1].end = end
            else:
                spans.append(Span(begin, end, value, record))

    def _link(self, packet: Packet, reference: int, origin: float, record: int) -> None:
        for link in read_links(packet, origin, reference):
            known = self.groups.get(link.group)
            if not link.is_repositioning and not (known and known.passed):
                heading = NOMINAL if link.nominal else REVERSE
                self.groups[link.group] = Group(link.at, heading, record)
