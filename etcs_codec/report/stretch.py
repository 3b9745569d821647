"""A piece of line that a train ran in one direction, and the track description along it."""

from dataclasses import dataclass, field

from etcs_codec.language.variables import NID_BG, NID_TSR, V_STATIC, V_TSR
from etcs_codec.report.shapes import Shape
from etcs_codec.schema.node import Packet
from etcs_codec.session import track
from etcs_codec.session.terms import NOMINAL, REVERSE, identity, label, metres, parts

DRAWN = (5, 12, 15, 21, 27, 31, 65, 131)  # the packets that `Stretch.take` reads
_SHORTENING = 9  # the message, whose authority holds only if the train agrees


@dataclass(slots=True)
class Group:
    """`heading` is the direction in which the train passes it, if that is known."""

    place: float
    heading: int | None
    record: int
    estimated: bool = False
    passed: bool = False


@dataclass
class Stretch:
    """Places grow as the train runs, from 0 at its first balise group."""

    cause: str
    """Why it does not join the stretch before it."""
    least: float = 0
    reached: float = float("-inf")
    groups: dict[int, Group] = field(default_factory=dict)
    speeds: list[Shape] = field(default_factory=list)
    gradients: list[Shape] = field(default_factory=list)
    restrictions: dict[tuple[int, int, int, int], Shape] = field(default_factory=dict)
    ends: dict[tuple[int, str], Shape] = field(default_factory=dict)
    borders: dict[tuple[int, str], Shape] = field(default_factory=dict)

    @property
    def end(self) -> float:
        """As far as the train came or was told of. A profile alone may go on for ever."""
        told = (*self.ends.values(), *self.borders.values(), *self.restrictions.values())
        places = (group.place for group in self.groups.values())
        return max(self.reached, *places, *(shape.end for shape in told))

    def take(
        self, packet: Packet, reference: int, origin: float, record: int, message: int | None
    ) -> None:
        """A packet that holds in the running direction, with its distances from `origin`."""
        match packet.NID_PACKET:
            case 5:
                self._link(packet, reference, origin, record)
            case 21:
                _replace(self.gradients, track.read_gradients(packet, origin), "‰", record)
            case 27 if not any(V_STATIC.meaning.is_spare(each.V_STATIC) for each in packet.speeds):
                _replace(self.speeds, track.read_speeds(packet, origin), "km/h", record)
            case 12 | 15:
                end, speed = track.read_end(packet, origin), 5 * packet.V_EMA
                name = f"Limit of authority, {speed} km/h" if speed else "End of authority"
                proposed = message == _SHORTENING
                shape = Shape(end, end, name + ", proposed" * proposed, record, speed, proposed)
                self.ends.setdefault((round(end), shape.label), shape)
            case 65 if not V_TSR.meaning.is_spare(packet.V_TSR):
                start, speed = origin + metres(packet, packet.D_TSR), 5 * packet.V_TSR
                end = start + metres(packet, packet.L_TSR)
                name = f"Temporary restriction ({NID_TSR.meaning.text(packet.NID_TSR)})"
                shape = Shape(start, end, f"{name}, {speed} km/h", record, speed)
                key = packet.NID_TSR, round(start), round(end), speed
                if key not in self.restrictions or self.restrictions[key].doubtful:
                    self.restrictions[key] = shape
            case 31 | 131:
                place = origin + metres(packet, packet.D_RBCTR)
                name = f"RBC {label(identity(packet.NID_C, packet.NID_RBC))}"
                self.borders.setdefault((round(place), name), Shape(place, place, name, record))

    def revoke(self, number: int) -> None:
        """Packet 66. A restriction that the train has left behind stays as it was."""
        for key, shape in self.restrictions.items():
            revocable = key[0] == number and number not in NID_TSR.meaning.names
            if revocable and shape.end > self.reached and not shape.doubtful:
                shape.label, shape.doubtful = f"{shape.label}, revoked", True

    def _link(self, packet: Packet, reference: int, origin: float, record: int) -> None:
        for link in track.read_links(packet, origin, reference):
            known = self.groups.get(link.group)
            if parts(link.group)[1] not in NID_BG.meaning.names and not (known and known.passed):
                self.groups[link.group] = Group(
                    link.at, NOMINAL if link.nominal else REVERSE, record
                )

    def shapes(self) -> dict[str, list[Shape]]:
        groups = [
            Shape(each.place, each.place, _group_label(number, each), each.record, 0, doubtful)
            for number, each in self.groups.items()
            for doubtful in [each.estimated or not each.passed]
        ]
        return {
            "speeds": self.speeds,
            "gradients": self.gradients,
            "restrictions": list(self.restrictions.values()),
            "ends": list(self.ends.values()),
            "borders": list(self.borders.values()),
            "groups": groups,
        }


def _group_label(number: int, group: Group) -> str:
    remark = ", place estimated" if group.estimated else "" if group.passed else ", only announced"
    return label(number) + remark


def _replace(shapes: list[Shape], profile: track.Profile, unit: str, record: int) -> None:
    """New data replaces the old from its start (SUBSET-026 3.7.3.1)."""
    start = profile.steps[0].at if profile.steps else profile.end
    while shapes and shapes[-1].start >= start:
        shapes.pop()
    if shapes:
        shapes[-1].end = min(shapes[-1].end, start)
    for begin, end, value in profile.limits(0):
        if shapes and (shapes[-1].end, shapes[-1].value) == (begin, value):
            shapes[-1].end = end
        else:
            shapes.append(Shape(begin, end, f"{value:g} {unit}", record, value))
