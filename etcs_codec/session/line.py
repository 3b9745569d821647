"""A line as its RBCs know it. Places are metres in the running direction, speeds km/h."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from etcs_codec.schema.node import Packet
from etcs_codec.supervision.linking import Link
from etcs_codec.supervision.profiles import Profile
from etcs_codec.supervision.terms import Level


class Group(NamedTuple):
    """A balise group. `balises` are the places and user bits of its balises, as they are met."""

    link: Link
    linked: bool
    balises: tuple[tuple[float, bytes], ...]


class Signal(NamedTuple):
    """A place where an authority can end. Without a `release_speed` the national value holds."""

    name: str
    at: float
    danger_point: float = 0
    release_speed: float | None = None
    clear: bool = True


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
    """All lists are in the order of the line."""

    groups: list[Group] = field(default_factory=list)
    signals: list[Signal] = field(default_factory=list)
    speeds: Profile = field(default_factory=Profile)
    gradients: Profile = field(default_factory=Profile)
    transitions: list[Transition] = field(default_factory=list)
    stretches: list[Stretch] = field(default_factory=list)
    areas: list[Area] = field(default_factory=list)
    end: float = 0

    @cached_property
    def links(self) -> dict[int, Link]:
        """The linked groups by identity."""
        return {group.link.group: group.link for group in self.groups if group.linked}

    @cached_property
    def centres(self) -> dict[int, Centre]:
        return {area.centre.identity: area.centre for area in self.areas}

    def after(self, area: Area) -> Area | None:
        return next((each for each in self.areas if each.start == area.end), None)
