"""The line as one train met it, rebuilt from its records alone.

Every distance in the data counts from a balise group. Linking gives the place of a group. Failing
that, it is estimated from the train's last position and speed. Failing that too, or when the train
turns back or changes ends, a new stretch begins, at an unknown distance from the last.
"""

from typing import NamedTuple

from etcs_codec.codec.message import Message
from etcs_codec.report.fixes import Fix
from etcs_codec.report.stretch import CONDITIONAL_STOP, DRAWN, Group, Stretch
from etcs_codec.schema.meaning import Distance
from etcs_codec.schema.node import Packet
from etcs_codec.supervision.terms import BOTH, KM_H, NOMINAL, REVERSE, identity, metres, parts

_SETBACK = 100  # metres by which a position may fall back, as when a group corrects the odometer
_INFILL, _REVOCATION = 136, 66


class _Waiting(NamedTuple):
    """A packet, or an emergency stop, whose reference has no place or no heading yet."""

    data: Packet | Message
    direction: int
    shift: float
    """Nominal positive."""
    infill: dict[int, int]
    """For each direction that has one, the group that the distances count from instead."""
    record: int
    message: int | None


class Line:
    def __init__(self) -> None:
        self.stretches: list[Stretch] = []
        self.unplaced = 0  # how many packets and emergency stops wait, or waited in vain
        self.opposed: set[tuple[int, int]] = set()  # record and Q_DIR of what does not hold
        self._groups: dict[int, Group] = {}  # of the last stretch
        self._backwards = False  # whether the train runs that stretch against its orientation
        # By group, and by whether they need its heading.
        self._waiting: dict[tuple[int, bool], list[_Waiting]] = {}
        self._last: Fix | None = None
        self._balise = (-1, 0)  # the group and N_PIG of the last telegram

    def locate(self, fix: Fix) -> None:
        """Give the fix its place, if it names a group."""
        if fix.group is None:
            return
        group = self._groups.get(fix.group)
        heading = fix.way if fix.facing is None else fix.facing ^ self._backwards
        if group is None and (front := self._reckoned(fix)) is not None:
            group = Group(front - _beyond(fix, heading), None, fix.record, estimated=True)
            self._groups[fix.group] = group
        cause = "distance unknown" if group is None else None
        if group and group.heading is not None and not fix.on_two_groups:
            if fix.facing is not None and heading != group.heading:
                cause = "the train changes ends"
            heading = group.heading
        if group is None or cause:
            heading = fix.way
        elif self._goes_back(fix, group.place + _beyond(fix, heading)):
            cause = "the position goes back"
            turned = fix.running is None and self._last is not None and fix.follows(self._last)
            heading = int(not heading) if turned and heading is not None else fix.way
        if cause:
            self._begin(fix.group, fix.record, cause)
            self._backwards = fix.facing not in (None, heading)
        group, stretch = self._groups[fix.group], self.stretches[-1]
        if not fix.on_two_groups:
            group.heading = heading
        fix.place, fix.stretch = group.place + _beyond(fix, heading), len(self.stretches) - 1
        stretch.least = min(stretch.least, fix.place)
        stretch.reached = max(stretch.reached, fix.place)
        self._last = fix
        self._pass(fix.group, fix.record)

    def _goes_back(self, fix: Fix, place: float) -> bool:
        runs_forwards = bool(fix.speed) and fix.running is not None and fix.running == fix.facing
        return place < self.stretches[-1].reached - _SETBACK or (self._backwards and runs_forwards)

    def describe(self, message: Message, record: int, time: float | None) -> None:
        """Take a telegram or a message from the track."""
        values = vars(message)
        reference, shift, kind = values.get("NID_LRBG"), 0.0, values.get("NID_MESSAGE")
        if message.kind == "balise":
            reference = identity(message.NID_C, message.NID_BG)
            self._read_balise(reference, message.N_PIG, Fix(record, time, None))
        elif "Q_SCALE" in values and not _has_scale(message):
            return
        elif "D_REF" in values:
            shift = metres(message, message.D_REF)
        if kind == CONDITIONAL_STOP:
            self._offer(reference, _Waiting(message, message.Q_DIR, shift, {}, record, kind))
        infill: dict[int, int] = {}
        for packet in message.packets:
            number = packet.NID_PACKET
            if "OTHER_DATA" in vars(packet):  # unknown in this version
                continue
            if number == _INFILL:  # there may be one for each direction (8.4.1.4.4)
                own = values.get("NID_C", parts(values.get("NID_LRBG", 0))[0])
                signal = identity(vars(packet).get("NID_C", own), packet.NID_BG)
                ways = (NOMINAL, REVERSE) if packet.Q_DIR == BOTH else (packet.Q_DIR,)
                infill = infill | dict.fromkeys(ways, signal)
            elif number == _REVOCATION or (number in DRAWN and _has_scale(packet)):
                self._offer(reference, _Waiting(packet, packet.Q_DIR, shift, infill, record, kind))

    def _offer(self, reference: int | None, each: _Waiting) -> None:
        """A loop has no reference: only its marker tells which way it lies (3.6.2.4.2)."""
        self.unplaced += 1
        if reference is not None:
            needs_heading = each.direction != BOTH or bool(each.shift or each.infill)
            self._waiting.setdefault((reference, needs_heading), []).append(each)
            self._release(reference)

    def _read_balise(self, number: int, position: int, now: Fix) -> None:
        group = self._groups.get(number)
        if group is None and (place := self._reckoned(now)) is not None:
            group = self._groups[number] = Group(place, None, now.record, estimated=True)
        previous, self._balise = self._balise, (number, position)
        if group:
            if group.heading is None and previous[0] == number and previous[1] != position:
                group.heading = NOMINAL if position > previous[1] else REVERSE  # 3.4.2.2.2
            self._pass(number, now.record)

    def _pass(self, number: int, record: int) -> None:
        group = self._groups[number]
        if not group.passed:
            group.passed, group.record = True, record
        self._release(number)

    def _reckoned(self, now: Fix) -> float | None:
        """Where the front end is by now, at the mean of the last speed and the present one."""
        last = self._last
        if last is None or last.speed is None or not now.follows(last):
            return None
        assert now.time is not None and last.time is not None and last.place is not None
        speed = last.speed if now.speed is None else (last.speed + now.speed) / 2
        return last.place + speed * KM_H * (now.time - last.time)

    def _begin(self, number: int, record: int, cause: str) -> None:
        self.stretches.append(Stretch(cause))
        self._groups = self.stretches[-1].groups
        self._groups[number] = Group(0, None, record)
        self._waiting = {key: each for key, each in self._waiting.items() if key[0] == number}

    def _release(self, number: int) -> None:
        """Draw what waits for this group, as far as its place and heading allow.

        Data holds for the train's orientation (3.6.3.1.3), so it waits while the train sets back.
        """
        group = self._groups.get(number)
        if group is None or self._backwards:
            return
        ready = self._waiting.pop((number, False), [])
        if group.heading is not None:
            ready += self._waiting.pop((number, True), [])
        self.unplaced -= len(ready)
        for each in sorted(ready, key=lambda each: each.record):
            if each.direction not in (BOTH, group.heading):
                self.opposed.add((each.record, each.direction))
            elif group.heading in each.infill:  # its direction is the sender's (3.6.2.3.1)
                self._offer(each.infill[group.heading], each._replace(direction=BOTH, infill={}))
            else:
                origin = group.place + (each.shift if group.heading == NOMINAL else -each.shift)
                if isinstance(each.data, Message):
                    self.stretches[-1].stop(each.data, origin, each.record)
                else:
                    self.stretches[-1].take(each.data, number, origin, each.record, each.message)


def _beyond(fix: Fix, heading: int | None) -> float:
    """How far the front end is past its group. It is short of it only if the fix says so."""
    is_short = heading is not None and fix.side not in (None, heading)
    return -fix.distance if is_short else fix.distance


def _has_scale(holder: Message | Packet) -> bool:
    return holder.Q_SCALE in range(len(Distance.STEPS))
