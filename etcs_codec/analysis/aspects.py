"""What one message of a group, or of an RBC, tells a train that runs in one direction."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import takewhile
from typing import NamedTuple

from etcs_codec.capture.record import Record
from etcs_codec.codec.message import Message
from etcs_codec.codec.validation.engineering.content import Content
from etcs_codec.schema.node import Packet
from etcs_codec.supervision.announcements import (
    LevelOrder,
    read_infill_reference,
    read_level_order,
)
from etcs_codec.supervision.authority import Authority, read_authority
from etcs_codec.supervision.linking import Link, read_links
from etcs_codec.supervision.profiles import Profile, read_gradients, read_speeds
from etcs_codec.supervision.terms import BOTH, NOMINAL, REVERSE

DEFAULT_INFORMATION = 254
PROFILES = {27: "speed", 21: "gradient"}
ROUNDING = 0.05  # metres, below the finest Q_SCALE
_SPARE_SCALE = 3
_DIRECTIONS = {REVERSE: [False], NOMINAL: [True], BOTH: [True, False]}


class Heading(NamedTuple):
    """A balise group, and the direction in which a train passes it."""

    group: int
    nominal: bool

    @property
    def turned(self) -> "Heading":
        return Heading(self.group, not self.nominal)


def heading_of(link: Link) -> Heading:
    return Heading(link.group, link.nominal)


@dataclass(eq=False, slots=True)
class Sent:
    """A telegram or message, with its first record and that record's `position` in the input."""

    record: Record
    message: Message
    position: int


class Given(NamedTuple):
    """A packet, with its `index` in its telegram or message."""

    packet: Packet
    sent: Sent
    index_: int


def in_metres(place: float) -> str:
    return f"{round(place, 1):.10g} m"


def _profile(packet: Packet) -> Profile:
    return (read_speeds if packet.NID_PACKET == 27 else read_gradients)(packet, 0)


@dataclass(eq=False)
class Packets:
    """Packets by their number. Places count from the group that they refer to."""

    by_number: dict[int, list[Given]] = field(default_factory=dict)

    def all(self, *numbers: int) -> list[Given]:
        return [each for number in numbers for each in self.by_number.get(number, ())]

    def first(self, *numbers: int) -> Given | None:
        return next((self.by_number[each][0] for each in numbers if each in self.by_number), None)

    @cached_property
    def is_stop(self) -> bool:
        """V_MAIN 0 is a trip order, whatever the length (3.11.6.4), unless a mode profile comes."""
        given = self.first(12)
        return given is not None and given.packet.V_MAIN == 0 and 80 not in self.by_number

    @cached_property
    def _stated_authority(self) -> Authority | None:
        given = self.first(12, 15)
        return read_authority(given.packet, None, 0, 0) if given else None

    @property
    def authority(self) -> Authority | None:
        return None if self.is_stop else self._stated_authority

    @cached_property
    def profiles(self) -> dict[int, Profile]:
        return {
            number: _profile(given.packet) for number in PROFILES if (given := self.first(number))
        }

    def short_profiles(self) -> Iterator[str]:
        """A profile replaces all that is stored beyond its start (3.7.3.1): none in rear helps."""
        if authority := self._stated_authority:
            end = authority.supervised_location
            for number, profile in self.profiles.items():
                if profile.end + ROUNDING < end:
                    text = f"the {PROFILES[number]} profile ends at {in_metres(profile.end)}"
                    yield f"{text}, the authority at {in_metres(end)}"


@dataclass(eq=False, kw_only=True)
class Aspect(Packets):
    """`infill` refers to the group `main_signal`, and the rest to the group of `heading`."""

    heading: Heading
    by_radio: bool = False
    infill: Packets = field(default_factory=Packets)
    main_signal: int | None = None

    @cached_property
    def announced(self) -> list[Link]:
        given = self.first(5)
        links = read_links(given.packet, 0, self.heading.group) if given else []
        return [each for each in links if each.at or each.group != self.heading.group]

    @cached_property
    def links(self) -> list[Link]:
        """Up to a repositioning group, beyond which the distances are not known (3.8.5.2)."""
        return list(takewhile(lambda link: not link.is_repositioning, self.announced))

    @cached_property
    def level_orders(self) -> list[tuple[LevelOrder, Given]]:
        return [(read_level_order(each.packet, 0), each) for each in self.all(41, 46)]

    @property
    def is_passable(self) -> bool:
        return not self.is_stop and DEFAULT_INFORMATION not in self.by_number


def aspects_of(group: int, message: Sequence[Sent]) -> Iterable[Aspect]:
    """One for each direction that the message has data for."""
    aspects: dict[bool, Aspect] = {}
    for placed in Content([each.message for each in message]).packets:
        values, reference = vars(placed.packet), placed.reference
        if values.get("Q_SCALE") == _SPARE_SCALE:
            continue
        given = Given(placed.packet, message[placed.telegram], placed.position)
        for nominal in _DIRECTIONS.get(values.get("Q_DIR", -1), ()):
            if nominal not in aspects:
                by_radio = placed.message.kind == "radio"
                aspects[nominal] = Aspect(heading=Heading(group, nominal), by_radio=by_radio)
            packets: Packets = aspects[nominal]
            if reference and nominal in _DIRECTIONS.get(reference.Q_DIR, ()):
                aspects[nominal].main_signal = read_infill_reference(reference, group)
                packets = aspects[nominal].infill
            packets.by_number.setdefault(placed.number, []).append(given)
    return aspects.values()


def infill_linking(aspect: Aspect) -> Iterator[tuple[Given, list[Link]]]:
    if aspect.main_signal is not None and (given := aspect.infill.first(5)):
        links = read_links(given.packet, 0, aspect.heading.group)
        yield given, [each for each in links if each.at or each.group != aspect.main_signal]
