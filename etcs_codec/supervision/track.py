"""All that a train was told about the track ahead, and how newer data replaces it (3.7)."""

from dataclasses import dataclass, field

from etcs_codec.schema.node import Packet
from etcs_codec.supervision.announcements import Crossing, Inhibition, read_inhibitions
from etcs_codec.supervision.authority import Authority
from etcs_codec.supervision.categories import Categories
from etcs_codec.supervision.linking import Link
from etcs_codec.supervision.national_values import NationalValues
from etcs_codec.supervision.profiles import (
    NOT_REVOCABLE,
    Profile,
    Restriction,
    Step,
    cut_restrictions,
    read_axle_loads,
    read_gradients,
    read_speeds,
)
from etcs_codec.supervision.terms import INFINITY, metres

_MAX_RESTRICTIONS = 255


@dataclass(slots=True)
class Track:
    national: NationalValues = field(default_factory=NationalValues)
    next_national: tuple[float, NationalValues] | None = None  # with the place where they begin
    links: list[Link] = field(default_factory=list)  # those still ahead
    authority: Authority | None = None
    speeds: Profile = field(default_factory=Profile)
    gradients: Profile = field(default_factory=Profile)
    restrictions: list[Restriction] = field(default_factory=list)
    emergency_stops: frozenset[int] = frozenset()
    signalled: Profile = field(default_factory=Profile)  # V_MAIN
    axle_loads: list[Restriction] = field(default_factory=list)
    crossings: dict[int, Crossing] = field(default_factory=dict)  # by NID_LX
    slippery: tuple[tuple[float, float], ...] = ()
    inhibitions: tuple[Inhibition, ...] = ()
    default_gradient: float | None = None  # for temporary restrictions
    shunting_speed: float | None = None  # of the mode profile that ordered Shunting

    @property
    def described_from(self) -> float:
        """Where the later of the two profiles begins."""
        speeds, gradients = self.speeds.steps, self.gradients.steps
        return max(speeds[0].at, gradients[0].at) if speeds and gradients else -INFINITY

    def announce_national_values(self, start: float, values: NationalValues) -> None:
        self.next_national = start, values

    def apply_national_values(self, front: float) -> bool:
        """Whether other values hold from here on."""
        if not self.next_national or front < self.next_national[0]:
            return False
        before, self.national, self.next_national = self.national, self.next_national[1], None
        return self.national != before

    def use_values(self, values: NationalValues) -> None:
        self.national = values

    def link(self, links: list[Link], beyond: float = -INFINITY) -> None:
        """Infill keeps the links up to its main signal (3.7.3.1 n)."""
        kept = [each for each in self.links if each.at <= beyond] if beyond > -INFINITY else []
        self.links = kept + links

    def pass_link(self) -> Link:
        return self.links.pop(0)

    def describe(
        self, packet: Packet, origin: float, rear: float, train: Categories, version: str
    ) -> None:
        """Profiles, track conditions and the default gradient. What is behind `rear` may go."""
        match packet.NID_PACKET:
            case 21:
                self.gradients = self.gradients.updated(read_gradients(packet, origin)).since(rear)
            case 27:
                self.speeds = self.speeds.updated(read_speeds(packet, origin, train)).since(rear)
            case 51:
                start, loads = read_axle_loads(packet, origin, train, version)
                ahead = [each for each in self.axle_loads if each.end > rear]
                self.axle_loads = cut_restrictions(ahead, start) + loads
            case 68:
                self._inhibit_brakes(*read_inhibitions(packet, origin), rear)
            case 71:  # from its start on, only its own rails are slippery (3.7.3.1 l)
                start = origin + metres(packet, packet.D_ADHESION)
                kept = [(a, min(b, start)) for a, b in self.slippery if a < start and b > rear]
                area = start, start + metres(packet, packet.L_ADHESION)
                self.slippery = tuple(kept) if packet.M_ADHESION else (*kept, area)
            case 141:
                self.default_gradient = packet.G_TSR if packet.Q_GDIR else -packet.G_TSR

    def restrict(self, new: Restriction, least: float, train_length: float) -> None:
        """3.11.5.9. Restrictions that the train has left are forgotten."""
        self.revoke(new.number)
        ahead = [each for each in self.restrictions if each.limit(train_length)[1] > least]
        self.restrictions = [*ahead[-_MAX_RESTRICTIONS:], new]

    def revoke(self, number: int) -> None:
        if number != NOT_REVOCABLE:
            self.restrictions = [each for each in self.restrictions if each.number != number]

    def signal(self, speed: float | None, start: float = -INFINITY) -> None:
        """3.11.6.2. An authority from an RBC ends the restriction (3.11.6.3.1)."""
        steps = () if speed is None else (Step(start, speed),)
        self.signalled = self.signalled.updated(Profile(steps, INFINITY if steps else start))

    def describe_crossing(self, number: int, crossing: Crossing | None) -> None:
        """3.12.5.3."""
        others = {its: each for its, each in self.crossings.items() if its != number}
        self.crossings = others | ({number: crossing} if crossing else {})

    def _inhibit_brakes(self, start: float, new: list[Inhibition], rear: float) -> None:
        """3.7.3.1 g)."""
        kept = (each for each in self.inhibitions if each.start < start and each.end > rear)
        self.inhibitions = (*(each._replace(end=min(each.end, start)) for each in kept), *new)

    def limit_shunting(self, speed: float | None) -> None:
        self.shunting_speed = speed

    def authorise(self, new: Authority) -> None:
        self.authority = new

    def accept_stop(self, number: int) -> None:
        self.emergency_stops |= {number}

    def revoke_stop(self, number: int) -> None:
        self.emergency_stops -= {number}

    def delete_beyond(self, place: float) -> None:
        """A.3.4. Temporary restrictions, adhesion and level crossings stay."""
        self.speeds, self.gradients = self.speeds.cut(place), self.gradients.cut(place)
        self.links = [link for link in self.links if link.at <= place]
        if self.axle_loads:
            self.axle_loads = cut_restrictions(self.axle_loads, place)
        if self.signalled.steps:
            self.signalled = Profile(self.signalled.cut(place).steps, INFINITY)
        if self.inhibitions:
            self._inhibit_brakes(place, [], -INFINITY)
        if self.next_national and self.next_national[0] > place:
            self.next_national = None

    def delete(
        self,
        *,
        stops: bool,
        restrictions: bool,
        conditions: bool = True,
        announced_values: bool = False,
    ) -> None:
        """The authority, the profiles and linking, and whatever else is named (4.10)."""
        self.authority, self.speeds, self.gradients, self.links = None, Profile(), Profile(), []
        self.signalled, self.axle_loads, self.crossings = Profile(), [], {}
        self.shunting_speed = None
        if conditions:
            self.inhibitions = ()
        if stops:
            self.emergency_stops = frozenset()
        if restrictions:
            self.restrictions, self.slippery, self.default_gradient = [], (), None
        if announced_values:
            self.next_national = None
