"""A piece of line that a train ran in one direction, and the track description along it."""

from dataclasses import dataclass, field, replace

from etcs_codec.codec.message import Message
from etcs_codec.language.variables import NID_BG, NID_TSR, V_EMA, V_STATIC, V_TSR
from etcs_codec.report.shapes import Shape
from etcs_codec.schema.node import Packet
from etcs_codec.supervision.authority import read_end
from etcs_codec.supervision.linking import read_links
from etcs_codec.supervision.profiles import Profile, read_gradients, read_speeds
from etcs_codec.supervision.terms import NOMINAL, REVERSE, identity, label, metres, parts

DRAWN = (5, 12, 15, 21, 27, 31, 65, 131)  # the packets that `Stretch.take` places
CONDITIONAL_STOP, UNCONDITIONAL_STOP = 15, 16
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
    restrictions: list[Shape] = field(default_factory=list)
    ends: dict[tuple[int, str], Shape] = field(default_factory=dict)
    borders: dict[tuple[int, str], Shape] = field(default_factory=dict)
    stops: dict[tuple[int, str], Shape] = field(default_factory=dict)
    # By NID_TSR or, if they cannot be revoked, by what they say.
    _in_force: dict[object, Shape] = field(default_factory=dict)

    @property
    def end(self) -> float:
        """As far as the train came or was told of. A profile alone may go on for ever."""
        told = (*self.ends.values(), *self.borders.values(), *self.stops.values())
        places = (group.place for group in self.groups.values())
        return max(self.reached, *places, *(shape.end for shape in (*told, *self.restrictions)))

    def take(
        self, packet: Packet, reference: int, origin: float, record: int, message: int | None
    ) -> None:
        """A packet that holds in the running direction, with its distances from `origin`."""
        match packet.NID_PACKET:
            case 5:
                self._link(packet, reference, origin, record)
            case 21:
                self._replace(self.gradients, read_gradients(packet, origin), "‰", record)
            case 27 if not any(V_STATIC.meaning.is_spare(each.V_STATIC) for each in packet.speeds):
                self._replace(self.speeds, read_speeds(packet, origin), "km/h", record)
            case 12 | 15:
                shape = _authority(packet, origin, record, message)
                self.ends.setdefault((round(shape.end), shape.label), shape)
            case 65 if not V_TSR.meaning.is_spare(packet.V_TSR):
                self._restrict(packet, origin, record)
            case 66:
                self._lift(packet.NID_TSR, "revoked")
            case 31 | 131:
                place = origin + metres(packet, packet.D_RBCTR)
                name = f"RBC {label(identity(packet.NID_C, packet.NID_RBC))}"
                self.borders.setdefault((round(place), name), Shape(place, place, name, record))

    def stop(self, message: Message, origin: float, record: int) -> None:
        """A conditional emergency stop."""
        place, name = origin + metres(message, message.D_EMERGENCYSTOP), stop_name(message)
        self.stops.setdefault((round(place), name), Shape(place, place, name, record))

    def _restrict(self, packet: Packet, origin: float, record: int) -> None:
        """A revocable restriction replaces that of the same identity (3.11.5.9)."""
        start, speed = origin + metres(packet, packet.D_TSR), 5 * packet.V_TSR
        name = f"Temporary restriction ({NID_TSR.meaning.text(packet.NID_TSR)}), {speed} km/h"
        shape = Shape(start, start + metres(packet, packet.L_TSR), name, record, speed)
        key = _extent(shape) if packet.NID_TSR in NID_TSR.meaning.names else packet.NID_TSR
        if key not in self._in_force or _extent(self._in_force[key]) != _extent(shape):
            self._lift(key, "replaced")
            self._in_force[key] = shape
            self.restrictions.append(shape)

    def _lift(self, key: object, reason: str) -> None:
        """What the train has run of a restriction stays as it was."""
        shape = self._in_force.pop(key, None)
        if shape and shape.end > self.reached:
            if shape.start < self.reached:
                self.restrictions.append(replace(shape, end=self.reached))
                shape.start = self.reached
            shape.label, shape.doubtful = f"{shape.label}, {reason}", True

    def _replace(self, shapes: list[Shape], profile: Profile, unit: str, record: int) -> None:
        """New data replaces the old from its start (3.7.3.1), but not where the train has been."""
        start = profile.steps[0].at if profile.steps else profile.end
        if shapes:
            start = max(start, min(self.reached, shapes[-1].end))
        while shapes and shapes[-1].start >= start:
            shapes.pop()
        if shapes:
            shapes[-1].end = min(shapes[-1].end, start)
        for at, end, value in profile.limits(0):
            if at < start and end <= start:
                continue
            begin = max(at, start)
            if shapes and (shapes[-1].end, shapes[-1].value) == (begin, value):
                shapes[-1].end = end
            else:
                shapes.append(Shape(begin, end, f"{value:g} {unit}", record, value))

    def _link(self, packet: Packet, reference: int, origin: float, record: int) -> None:
        for link in read_links(packet, origin, reference):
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
            "restrictions": self.restrictions,
            "stops": list(self.stops.values()),
            "ends": list(self.ends.values()),
            "borders": list(self.borders.values()),
            "groups": groups,
        }


def _group_label(number: int, group: Group) -> str:
    remark = ", place estimated" if group.estimated else "" if group.passed else ", only announced"
    return label(number) + remark


def stop_name(message: Message) -> str:
    return f"{message.title} {message.NID_EM}"


def _extent(shape: Shape) -> tuple[int, int, float]:
    return round(shape.start), round(shape.end), shape.value


def _authority(packet: Packet, origin: float, record: int, message: int | None) -> Shape:
    is_spare = V_EMA.meaning.is_spare(packet.V_EMA)
    end, speed = read_end(packet, origin), 0 if is_spare else 5 * packet.V_EMA
    name = "Limit of authority" if packet.V_EMA else "End of authority"
    name += f", {speed} km/h" * bool(speed)
    doubts = ", spare speed" * is_spare + ", proposed" * (message == _SHORTENING)
    doubts += ", trip order" * (vars(packet).get("V_MAIN") == 0)
    return Shape(end, end, name + doubts, record, speed, bool(doubts))
