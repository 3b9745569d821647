"""A line as its RBCs know it. Places are metres in the running direction, speeds km/h."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from etcs_codec.ntc.pzb.trackside import PzbSignal
from etcs_codec.schema.node import Packet
from etcs_codec.supervision.linking import Link
from etcs_codec.supervision.profiles import Profile
from etcs_codec.supervision.terms import Level

BALISE_SPACING = 3.0
BESIDE = 30.0  # metres by which the group of a signal may lie in rear of it
TOUCH = 1e-6  # metres by which rounding may miss a place


def balise_place(link: Link, position: int) -> float:
    return link.at + position * BALISE_SPACING * (1 if link.nominal else -1)


class Group(NamedTuple):
    """A balise group. `balises` are the places and user bits of its balises, as they are met.

    `telegrams` are by N_PIG, missing balises included, and hold the `packets`.
    """

    link: Link
    linked: bool
    balises: tuple[tuple[float, bytes], ...]
    telegrams: tuple[bytes, ...] = ()
    packets: tuple[Packet, ...] = ()
    version: str = ""

    def sending(self, telegrams: list[bytes]) -> "Group":
        """With other telegrams in the same balises."""
        by_place = {balise_place(self.link, n): each for n, each in enumerate(telegrams)}
        balises = tuple((at, by_place[at]) for at, _ in self.balises)
        return self._replace(balises=balises, telegrams=tuple(telegrams))


class Signal(NamedTuple):
    """A place where an authority can end. Without a `release_speed` the national value holds.

    In level 1 it drives the balise `group` and the `infill` groups, and allows `speed` (V_MAIN).
    """

    name: str
    at: float
    danger_point: float = 0
    release_speed: float | None = None
    clear: bool = True
    group: int | None = None
    infill: tuple[int, ...] = ()
    speed: float = 600


class Station(NamedTuple):
    name: str
    at: float


class Transition(NamedTuple):
    """`levels` are in order of priority."""

    at: float
    levels: tuple[Level, ...]
    acknowledge: float


class Stretch(NamedTuple):
    """A temporary speed restriction, or without a `speed` an On Sight area."""

    start: float
    end: float
    speed: float | None = None
    number: int = 0


class Centre(NamedTuple):
    """An RBC. It looks `reach` metres ahead of a train, and is never silent for `keep_alive` s."""

    identity: int
    version: str
    phone: str
    parameters: tuple[Packet, ...]
    reach: float
    keep_alive: float


class Area(NamedTuple):
    """The part of the line that one RBC supervises, from its `border` group on."""

    centre: Centre
    border: int | None
    start: float
    end: float


@dataclass(frozen=True)
class Line:
    """All lists are in the order of the line.

    `pzb_signals` are all that have a kind. Those that can end an authority are in `signals` too.
    """

    groups: list[Group] = field(default_factory=list)
    signals: list[Signal] = field(default_factory=list)
    speeds: Profile = field(default_factory=Profile)
    gradients: Profile = field(default_factory=Profile)
    transitions: list[Transition] = field(default_factory=list)
    stretches: list[Stretch] = field(default_factory=list)
    areas: list[Area] = field(default_factory=list)
    end: float = 0
    stations: list[Station] = field(default_factory=list)
    pzb_signals: list[PzbSignal] = field(default_factory=list)

    @cached_property
    def signal_named(self) -> dict[str, Signal | PzbSignal]:
        """Of any kind."""
        every: list[Signal | PzbSignal] = [*self.signals, *self.pzb_signals]
        return {signal.name: signal for signal in every}

    @cached_property
    def group_of(self) -> dict[int, Group]:
        return {group.link.group: group for group in self.groups}

    @cached_property
    def signal_of(self) -> dict[int, Signal]:
        """The signal that drives each switchable group."""
        driving = (each for each in self.signals if each.group is not None)
        return {group: each for each in driving for group in (each.group or 0, *each.infill)}

    @cached_property
    def links(self) -> dict[int, Link]:
        """The linked groups by identity."""
        return {group.link.group: group.link for group in self.groups if group.linked}

    @cached_property
    def centres(self) -> dict[int, Centre]:
        return {area.centre.identity: area.centre for area in self.areas}

    def after(self, area: Area) -> Area | None:
        return next((each for each in self.areas if each.start == area.end), None)
