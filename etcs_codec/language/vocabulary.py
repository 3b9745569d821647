"""The words in which packets and messages are written down."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from etcs_codec.language import variables as v
from etcs_codec.language.versions import ALL
from etcs_codec.schema.catalogue import Catalogue, Definition, Packets
from etcs_codec.schema.free_bits import Filler, RemainingBits
from etcs_codec.schema.node import Packet
from etcs_codec.schema.structure import Group, Part, Repeat, When
from etcs_codec.schema.variable import Tag, Variable, Versions

BALISE, LOOP, RBC, RIU = "balise", "loop", "RBC", "RIU"
ANY = (BALISE, LOOP, RBC, RIU)
TRACK_TO_TRAIN, TRAIN_TO_TRACK, RBC_TO_RBC = "track to train", "train to track", "RBC to RBC"
END_OF_INFORMATION = 255


class PacketType(Definition):
    """A packet.

    `media` says who sends it, or for a train's packet who receives it, and in which versions.
    A message holds it once for each direction, unless `repeats` names the variables in which
    the instances must differ (8.4.1.4); an empty tuple sets no condition.
    """

    node_type = Packet
    media: Mapping[str, Versions] = {}
    repeats: tuple[str, ...] | None = None


class PacketCatalogue(Catalogue[PacketType]):
    """The packets of one direction. `header` follows NID_PACKET in each (7.3.3.2)."""

    def __init__(self, direction: str, prefix: str, *header: Variable) -> None:
        super().__init__(f"{direction} packet", v.NID_PACKET.name)
        self.direction = direction
        self.prefix = prefix
        self.header = header
        layout = v.NID_PACKET, header, RemainingBits("OTHER_DATA")
        self.unknown = PacketType(None, f"Unknown {self.noun}", "7.3.3.4", ALL, layout)

    def define(
        self,
        number: int,
        title: str,
        clause: str,
        *parts: Part,
        media: tuple[str, ...] | Mapping[str, Versions],
        versions: Versions = ALL,
        repeats: tuple[str, ...] | None = None,
        header: bool = True,
    ) -> None:
        tag = Tag(v.NID_PACKET, number, title)
        packet = PacketType(number, title, clause, versions, tag, self.header * header, *parts)
        packet.media = media if isinstance(media, Mapping) else dict.fromkeys(media, versions)
        packet.repeats = repeats
        self.add(packet)


TRACK = PacketCatalogue(TRACK_TO_TRAIN, "P", v.Q_DIR, v.L_PACKET)
TRAIN = PacketCatalogue(TRAIN_TO_TRACK, "T", v.L_PACKET)

# Packet numbers, each with the versions in which it may stand at some place.
Allowed = Mapping[int, Versions]


def allowed(*entries: int | Allowed) -> Allowed:
    """A number stands for every version that has the packet."""
    merged: dict[int, Versions] = {}
    for entry in entries:
        for number, versions in ({entry: ALL} if isinstance(entry, int) else entry).items():
            merged[number] = merged.get(number, frozenset()) | versions
    return merged


@dataclass(frozen=True)
class Content:
    """The rules of a message beyond its layout.

    `required` has one entry for each leading place. `optional` has one for each possible sender.
    `fixed` gives the only values that a variable may take here.
    """

    required: tuple[Allowed, ...] = ()
    optional: tuple[Allowed, ...] = ()
    fixed: Mapping[str, tuple[int, ...]] = field(default_factory=dict)


class MessageType(Definition):
    """A radio message, a message between RBCs, a balise telegram or a loop message."""

    direction = TRACK_TO_TRAIN
    content = Content()

    @cached_property
    def packets(self) -> Packets:
        return next(part for part in self.subcons if isinstance(part, Packets))

    def numbers(self, allowed: Allowed, version: str) -> list[int]:
        """The packets of a list that one version has and allows."""
        exists = self.packets.catalogue.get
        return [n for n, versions in allowed.items() if version in versions and exists(n, version)]


Numbers = tuple[int | Allowed, ...]


class Messages:
    """The messages of a catalogue that share a header and a set of packets."""

    def __init__(
        self,
        catalogue: Catalogue[MessageType],
        number: Variable,
        direction: str,
        packets: Packets,
        *header: Part,
        versions: Versions = ALL,
    ) -> None:
        self.catalogue = catalogue
        self.number = number
        self.direction = direction
        self.packets = packets
        self.header = header
        self.versions = versions

    def define(
        self,
        number: int,
        title: str,
        clause: str,
        *parts: Part,
        required: Numbers = (),
        optional: Numbers = (),
        optional_from_riu: Numbers = (),
        versions: Versions = ALL,
        **fixed: tuple[int, ...],
    ) -> None:
        tag = Tag(self.number, number, title)
        layout = (tag, v.L_MESSAGE, self.header, parts, self.packets, Filler())
        message = MessageType(number, title, clause, versions & self.versions, *layout)
        message.direction = self.direction
        lists = (optional, optional_from_riu) if optional_from_riu else (optional,)
        message.content = Content(
            tuple(map(allowed, required)), tuple(allowed(*numbers) for numbers in lists), fixed
        )
        self.catalogue.add(message)


def iterated(name: str, *parts: Part) -> Repeat:
    """N_ITER, then that many items."""
    return Repeat(name, Group(*parts), v.N_ITER, lead=0)


def first_and_iterated(name: str, *parts: Part) -> Repeat:
    """One item, N_ITER, then that many more."""
    return Repeat(name, Group(*parts), v.N_ITER, lead=1)


def values_of(variable: Variable, lead: int = 0) -> Repeat:
    """A list of bare values, under the variable's name."""
    return Repeat(variable.name, variable, v.N_ITER, lead)


BALISE_GROUP = (v.Q_NEWCOUNTRY, When(v.Q_NEWCOUNTRY, 1, v.NID_C), v.NID_BG)
TRACTION_SYSTEM = (v.M_VOLTAGE, When(v.M_VOLTAGE, range(1, 16), v.NID_CTRACTION))


def level(variable: Variable) -> Part:
    """A level, with the national system if it is NTC."""
    return variable, When(variable, 1, v.NID_NTC)


def profile_or_reset(name: str, *parts: Part, reset: Part = v.D_TRACKINIT) -> Part:
    """Either where the initial state returns, or a profile."""
    return (
        v.Q_SCALE,
        v.Q_TRACKINIT,
        When(v.Q_TRACKINIT, 1, reset),
        When(v.Q_TRACKINIT, 0, first_and_iterated(name, *parts)),
    )
