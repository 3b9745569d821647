"""The line as one train met it, rebuilt from its records alone.

Every distance in the data counts from a balise group. Linking gives the place of a group. Failing
that, it is estimated from the train's last position and speed. Failing that too, or when the train
turns back or changes ends, a new stretch begins, at an unknown distance from the last.
"""

from dataclasses import dataclass, replace
from operator import attrgetter

from etcs_codec.analysis.positions import BOTH_WAYS, Position
from etcs_codec.analysis.stretch import PLACED, Break, Group, Stretch
from etcs_codec.codec.message import Message
from etcs_codec.schema.meaning import Distance
from etcs_codec.schema.node import Packet
from etcs_codec.supervision.terms import BOTH, KM_H, NOMINAL, REVERSE, identity, metres, parts

CONDITIONAL_STOP = 15  # the message
_SETBACK = 100  # metres by which a position may fall back, as when a group corrects the odometer
LINKING, _INFILL, _REVOCATION = 5, 136, 66


@dataclass(slots=True)
class Waiting:
    """A packet, or an emergency stop, whose reference has no place or no heading yet."""

    data: Packet | Message
    direction: int
    shift: float
    """Nominal positive."""
    infill: dict[int, int]
    """For each direction that has one, the group that the distances count from instead."""
    record: int
    carrier: int | None


class Line:
    _has_only_groups = False  # and so takes linking alone

    def __init__(self) -> None:
        self.stretches: list[Stretch] = []
        self.unplaced = 0  # how many packets and emergency stops wait, or waited in vain
        self.opposed: set[tuple[int, int]] = set()  # record and Q_DIR of what does not hold
        self._groups: dict[int, Group] = {}  # of the last stretch
        self._backwards = False  # whether the train runs that stretch against its orientation
        # By group, and by whether they need its heading.
        self._waiting: dict[tuple[int, bool], list[Waiting]] = {}
        self._last: Position | None = None
        self._balise = (-1, 0)  # the group and N_PIG of the last telegram

    def locate(self, now: Position) -> None:
        """Give the position its place, if it is known."""
        if now.distance is None:
            return
        group, facing = self._groups.get(now.group), now.facing
        heading = now.way if facing is None else facing ^ self._backwards
        if group is None and (front := self._reckoned(now.time, now.speed)) is not None:
            group = Group(front - now.beyond_group(heading), None, now.record, True)
            self._groups[now.group] = group
        cause = None
        if group and group.heading is not None and not now.on_two_groups:
            if facing is not None and heading != group.heading:
                cause = Break.ENDS_CHANGED
            heading = group.heading
        if group is None or cause:
            heading = now.way
        elif self._goes_back(now, place := group.place + now.beyond_group(heading)):
            cause = Break.GOES_BACK
            turned = now.running is None and self._last and self._last.is_recent(now.time)
            heading = int(not heading) if turned and heading is not None else now.way
        if group is None or cause:
            group = self._begin(now.group, now.record, cause or Break.DISTANCE_UNKNOWN)
            self._backwards = facing not in (None, heading)
            place = group.place + now.beyond_group(heading)
        if not now.on_two_groups:
            group.heading = heading
        stretch = self.stretches[-1]
        now.place, now.stretch, self._last = place, len(self.stretches) - 1, now
        if place < stretch.least:
            stretch.least = place
        if place > stretch.reached:
            stretch.reached = place
        self._pass(now.group, group, now.record)

    def _goes_back(self, now: Position, place: float) -> bool:
        if self._backwards and now.speed and now.running is not None and now.running == now.facing:
            return True  # it runs forwards again
        return place < self.stretches[-1].reached - _SETBACK

    def describe(self, message: Message, record: int, time: float | None) -> None:
        """Take a telegram or a message from the track."""
        values = vars(message)
        reference, shift, kind = values.get("NID_LRBG"), 0.0, values.get("NID_MESSAGE")
        if message.kind == "balise":
            reference = identity(message.NID_C, message.NID_BG)
            self._read_balise(reference, message.N_PIG, record, time)
        elif "Q_SCALE" in values and not _has_scale(message):
            return
        elif "D_REF" in values:
            shift = metres(message, message.D_REF)
        if kind == CONDITIONAL_STOP and not self._has_only_groups:
            self._offer(reference, Waiting(message, message.Q_DIR, shift, {}, record, kind))
        infill: dict[int, int] = {}
        for packet in message.packets:
            number = packet.NID_PACKET
            if self._has_only_groups and number not in (LINKING, _INFILL):
                continue
            if "OTHER_DATA" in vars(packet):  # unknown in this version
                continue
            if number == _INFILL:  # there may be one for each direction (8.4.1.4.4)
                own = values.get("NID_C", parts(values.get("NID_LRBG", 0))[0])
                signal = identity(vars(packet).get("NID_C", own), packet.NID_BG)
                ways = BOTH_WAYS if packet.Q_DIR == BOTH else (packet.Q_DIR,)
                infill = infill | dict.fromkeys(ways, signal)
            elif number == _REVOCATION or (number in PLACED and _has_scale(packet)):
                self._offer(reference, Waiting(packet, packet.Q_DIR, shift, infill, record, kind))

    def _offer(self, reference: int | None, each: Waiting) -> None:
        """A loop has no reference: only its marker tells which way it lies (3.6.2.4.2)."""
        self.unplaced += 1
        if reference is not None:
            needs_heading = each.direction != BOTH or bool(each.shift or each.infill)
            self._waiting.setdefault((reference, needs_heading), []).append(each)
            self._release(reference)

    def _read_balise(self, number: int, n_pig: int, record: int, time: float | None) -> None:
        group = self._groups.get(number)
        if group is None and (place := self._reckoned(time)) is not None:
            group = self._groups[number] = Group(place, None, record, estimated=True)
        previous, self._balise = self._balise, (number, n_pig)
        if group:
            if group.heading is None and previous[0] == number and previous[1] != n_pig:
                group.heading = NOMINAL if n_pig > previous[1] else REVERSE  # 3.4.2.2.2
            self._pass(number, group, record)

    def _pass(self, number: int, group: Group, record: int) -> None:
        if not group.passed:
            group.passed, group.record = True, record
        if self._waiting:
            self._release(number)

    def _reckoned(self, time: float | None, speed: float | None = None) -> float | None:
        """Where the front end is by now, at the mean of the last speed and the present one."""
        last = self._last
        if last is None or last.speed is None or not last.is_recent(time):
            return None
        assert time is not None and last.time is not None and last.place is not None
        mean = last.speed if speed is None else (last.speed + speed) / 2
        return last.place + mean * KM_H * (time - last.time)

    def _begin(self, number: int, record: int, cause: Break) -> Group:
        self.stretches.append(Stretch(cause))
        self._groups = self.stretches[-1].groups
        group = self._groups[number] = Group(0, None, record)
        self._waiting = {key: each for key, each in self._waiting.items() if key[0] == number}
        return group

    def _release(self, number: int) -> None:
        """Place what waits for this group, as far as its place and heading allow.

        Data holds for the train's orientation (3.6.3.1.3), so it waits while the train sets back.
        """
        group = self._groups.get(number)
        if group is None or self._backwards:
            return
        ready = self._waiting.pop((number, False), [])
        if group.heading is not None:
            ready += self._waiting.pop((number, True), [])
        self.unplaced -= len(ready)
        for each in ready and sorted(ready, key=attrgetter("record")):
            if each.direction not in (BOTH, group.heading):
                self.opposed.add((each.record, each.direction))
            elif group.heading in each.infill:  # its direction is the sender's (3.6.2.3.1)
                self._offer(each.infill[group.heading], replace(each, direction=BOTH, infill={}))
            else:
                origin = group.place + (each.shift if group.heading == NOMINAL else -each.shift)
                self.stretches[-1].take(each.data, number, origin, each.record, each.carrier)


def _has_scale(holder: Message | Packet) -> bool:
    return bool(len(Distance.STEPS) > holder.Q_SCALE)
