"""The line as one train met it, rebuilt from its records alone.

Every distance in the data counts from a balise group. Linking gives the place of a group. Failing
that, it is estimated from the train's last position and speed. Failing that too, or when the train
turns back, a new stretch begins, at an unknown distance from the last.
"""

from typing import NamedTuple

from etcs_codec.codec.message import Message
from etcs_codec.report.fixes import Fix
from etcs_codec.report.stretch import DRAWN, Group, Stretch
from etcs_codec.schema.meaning import Distance
from etcs_codec.schema.node import Packet
from etcs_codec.session.terms import BOTH, KM_H, NOMINAL, REVERSE, identity, metres, parts

_SETBACK = 100  # metres by which a position may fall back, as when a group corrects the odometer
_INFILL, _REVOCATION = 136, 66


class _Waiting(NamedTuple):
    """A packet whose reference has no place or no heading yet. `shift` is nominal positive."""

    packet: Packet
    shift: float
    record: int
    message: int | None


class Line:
    def __init__(self) -> None:
        self.stretches: list[Stretch] = []
        self._groups: dict[int, Group] = {}  # of the last stretch
        # By group, and by whether they need its heading.
        self._waiting: dict[tuple[int, bool], list[_Waiting]] = {}
        self._last: Fix | None = None
        self._balise = (-1, 0)  # the group and N_PIG of the last telegram

    def locate(self, fix: Fix) -> None:
        """Give the fix its place, if it names a group."""
        if fix.group is None:
            return
        stated = next((d for d in (fix.running, fix.facing, fix.side) if d is not None), None)
        group = self._groups.get(fix.group)
        if group is None:
            front = self._reckoned(fix)
            if front is None:
                group = self._begin(fix.group, fix.record, "distance unknown")
            else:
                group = Group(front - _beyond(fix, stated), None, fix.record, estimated=True)
                self._groups[fix.group] = group
        heading = stated if group.heading is None or fix.on_two_groups else group.heading
        if group.place + _beyond(fix, heading) < self.stretches[-1].reached - _SETBACK:
            last = self._last
            turned = last is not None and fix.follows(last) and heading is not None
            heading = int(not heading) if turned and fix.running is None else stated
            group = self._begin(fix.group, fix.record, "the position goes back")
        if not fix.on_two_groups:
            group.heading = heading
        stretch = self.stretches[-1]
        fix.place, fix.stretch = group.place + _beyond(fix, heading), len(self.stretches) - 1
        stretch.least = min(stretch.least, fix.place)
        stretch.reached = max(stretch.reached, fix.place)
        self._last = fix
        self._pass(fix.group, fix.record)

    def describe(self, message: Message, record: int, time: float | None) -> None:
        """Take a telegram or a message from the track."""
        values = vars(message)
        reference, shift = values.get("NID_LRBG"), 0.0
        if message.kind == "balise":
            reference = identity(message.NID_C, message.NID_BG)
            self._read_balise(reference, message.N_PIG, Fix(record, time, None))
        elif "D_REF" in values:
            if not _has_scale(message):
                return
            shift = metres(message, message.D_REF)
        for packet in message.packets:
            number = packet.NID_PACKET
            if "OTHER_DATA" in vars(packet):  # unknown in this version
                continue
            if number == _INFILL:  # what follows counts from the group that it names
                own = values.get("NID_C", parts(values.get("NID_LRBG", 0))[0])
                reference = identity(vars(packet).get("NID_C", own), packet.NID_BG)
            elif reference is not None and (
                number == _REVOCATION or (number in DRAWN and _has_scale(packet))
            ):
                waiting = _Waiting(packet, shift, record, values.get("NID_MESSAGE"))
                needs_heading = packet.Q_DIR != BOTH or shift != 0
                self._waiting.setdefault((reference, needs_heading), []).append(waiting)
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

    def _begin(self, number: int, record: int, cause: str) -> Group:
        self.stretches.append(Stretch(cause))
        self._groups = self.stretches[-1].groups
        self._groups[number] = Group(0, None, record)
        self._waiting = {key: each for key, each in self._waiting.items() if key[0] == number}
        return self._groups[number]

    def _release(self, number: int) -> None:
        """Draw the packets that wait for this group, as far as its place and heading allow."""
        group = self._groups.get(number)
        if group is None:
            return
        ready = self._waiting.pop((number, False), [])
        if group.heading is not None:
            ready += self._waiting.pop((number, True), [])
        for each in sorted(ready, key=lambda each: each.record):
            if each.packet.Q_DIR not in (BOTH, group.heading):
                continue
            if each.packet.NID_PACKET == _REVOCATION:
                self.stretches[-1].revoke(each.packet.NID_TSR)
            else:
                origin = group.place + (each.shift if group.heading == NOMINAL else -each.shift)
                self.stretches[-1].take(each.packet, number, origin, each.record, each.message)


def _beyond(fix: Fix, heading: int | None) -> float:
    """How far the front end is past its group. It is short of it only if the fix says so."""
    is_short = heading is not None and fix.side not in (None, heading)
    return -fix.distance if is_short else fix.distance


def _has_scale(holder: Message | Packet) -> bool:
    return holder.Q_SCALE in range(len(Distance.STEPS))
