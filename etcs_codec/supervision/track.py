"""All that a train was told about the track ahead, and how newer data replaces it (3.7)."""

from dataclasses import dataclass, field

from etcs_codec.supervision.authority import Authority
from etcs_codec.supervision.conditions import Inhibition
from etcs_codec.supervision.crossings import Crossing
from etcs_codec.supervision.linking import Link
from etcs_codec.supervision.national_values import NationalValues
from etcs_codec.supervision.profiles import (
    NOT_REVOCABLE,
    Profile,
    Restriction,
    Step,
    cut_restrictions,
)
from etcs_codec.supervision.terms import INFINITY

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
        self.links = [each for each in self.links if each.at <= beyond] + links

    def pass_link(self) -> Link:
        return self.links.pop(0)

    def describe_speeds(self, newer: Profile, rear: float) -> None:
        self.speeds = self.speeds.updated(newer).since(rear)

    def describe_gradients(self, newer: Profile, rear: float) -> None:
        self.gradients = self.gradients.updated(newer).since(rear)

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

    def restrict_axle_load(self, start: float, new: list[Restriction], rear: float) -> None:
        kept = (each for each in self.axle_loads if each.end > rear)
        self.axle_loads = cut_restrictions(list(kept), start) + new

    def describe_crossing(self, number: int, crossing: Crossing | None) -> None:
        """3.12.5.3."""
        others = {its: each for its, each in self.crossings.items() if its != number}
        self.crossings = others | ({number: crossing} if crossing else {})

    def describe_adhesion(self, start: float, end: float | None, rear: float) -> None:
        """From `start` on, only the rails up to `end` are slippery (3.7.3.1 l)."""
        kept = (
            (low, min(high, start)) for low, high in self.slippery if low < start and high > rear
        )
        self.slippery = (*kept, *([] if end is None else [(start, end)]))

    def inhibit_brakes(self, start: float, new: list[Inhibition], rear: float) -> None:
        """3.7.3.1 g)."""
        kept = (each for each in self.inhibitions if each.start < start and each.end > rear)
        self.inhibitions = (*(each._replace(end=min(each.end, start)) for each in kept), *new)

    def set_default_gradient(self, gradient: float) -> None:
        self.default_gradient = gradient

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
        self.axle_loads = cut_restrictions(self.axle_loads, place)
        self.signalled = Profile(self.signalled.cut(place).steps, INFINITY)
        self.inhibit_brakes(place, [], -INFINITY)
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
