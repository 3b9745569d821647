"""Where the train is, on one axis for all that it was told (3.6).

Places grow in the direction that the train faces. Linking gives the place of a group. Any other is
placed by speed and time, and what that may be wrong by is added up as its `drift`.
"""

from dataclasses import dataclass

from etcs_codec.analysis.positions import Position
from etcs_codec.capture.record import Record
from etcs_codec.supervision.linking import Link
from etcs_codec.supervision.terms import INFINITY, KM_H

ANTENNA = 12.5  # metres behind the front end, at most (SUBSET-040 4.1.2.2)
MOST_ACCELERATION = 1.5  # m/s²
_MOST_ERROR = 100.0  # metres; beyond that, a new group has nothing to do with the old ones
_KEPT_GROUPS = 32


@dataclass(slots=True)
class Mark:
    """A group that was passed. `heading` is the train's orientation against it."""

    place: float
    heading: int | None
    drift: float


@dataclass(slots=True)
class Fix:
    """A position on the axis. `step` is how far its speed may be from the true one."""

    record: Record
    time: float
    position: Position
    step: float
    least: float = -INFINITY
    front: float | None = None
    most: float = INFINITY
    drift: float = 0.0

    def reckon(self, time: float, speed: float | None = None) -> tuple[float, float]:
        """The front end at a later time and speed, and how far that may be wrong."""
        own = self.position.speed
        if self.front is None or own is None:
            return 0.0, INFINITY
        elapsed = abs(time - self.time)
        if speed is None:
            speed, unseen = own, MOST_ACCELERATION * elapsed / 2.0
        else:
            unseen = MOST_ACCELERATION * elapsed / 4.0
        way = (own + speed) / 2 * KM_H * elapsed
        return self.front + way, (self.step * KM_H + unseen) * elapsed


class Bearings:
    def __init__(self) -> None:
        self.marks: dict[int, Mark] = {}  # in the order of passing
        self.antenna = ANTENNA  # how far behind the front end it can be
        self._lrbg: int | None = None
        self._read: int | None = None  # the group whose telegrams came last

    def is_new(self, group: int) -> bool:
        """Whether a position that counts from this group needs `mark` first."""
        return group not in self.marks or group not in (self._lrbg, self._read)

    def mark(self, group: int, mark: Mark, is_read: bool = False) -> Mark:
        self.marks.pop(group, None)
        self.marks[group] = mark
        if len(self.marks) > _KEPT_GROUPS:
            del self.marks[next(iter(self.marks))]
        if is_read:
            self._read = group
        return mark

    def locate(self, fix: Fix, beyond: float) -> None:
        """`beyond` is how far the front end is past its group."""
        position = fix.position
        if abs(beyond) < self.antenna and self._lrbg not in (None, position.group):
            self.antenna = abs(beyond)
        self._lrbg = position.group
        mark = self.marks[position.group]
        if mark.heading is None and not position.on_two_groups:
            mark.heading = position.facing
        fix.front = front = mark.place + beyond
        if position.over_reading is not None:
            fix.least = front - position.over_reading
        if position.under_reading is not None:
            fix.most = front + position.under_reading
        fix.drift = mark.drift

    def has_turned(self, position: Position) -> bool:
        """Whether the train faces the other way than it did, against the same LRBG."""
        if position.group != self._lrbg or position.on_two_groups or position.facing is None:
            return False
        return self.marks[position.group].heading not in (None, position.facing)

    def relocate(self, links: list[Link], reference: Mark) -> list[Link]:
        """Groups that were passed while linking was on its way take their announced places.

        Returns the links that are still ahead.
        """
        ahead = 0
        for index, link in enumerate(links):
            passed = self.marks.get(link.group)
            if passed and passed.place > reference.place:
                passed.place, passed.drift, ahead = link.at, reference.drift, index + 1
        return links[ahead:]

    def forget(self) -> None:
        self.marks, self._lrbg, self._read = {}, None, None


def estimated(last: Fix | None, time: float, speed: float | None = None) -> Mark | None:
    """A mark at the front end, unless too little is known."""
    if last is None:
        return None
    front, error = last.reckon(time, speed)
    return Mark(front, None, last.drift + error) if error <= _MOST_ERROR else None
