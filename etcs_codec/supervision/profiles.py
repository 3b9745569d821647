"""Speed profiles, gradients and temporary speed restrictions (3.11)."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from math import sqrt
from operator import attrgetter
from typing import NamedTuple

from etcs_codec.schema.node import Packet
from etcs_codec.supervision.categories import Categories
from etcs_codec.supervision.terms import (
    END_OF_GRADIENTS,
    END_OF_SPEEDS,
    INFINITY,
    KM_H,
    metres,
    named,
)

NOT_REVOCABLE = 255  # NID_TSR

Limit = tuple[float, float, float]  # start, end and speed, for the front end


class Step(NamedTuple):
    """A speed or gradient from `at` on. With `whole_train` it holds until the rear has left it."""

    at: float
    value: float
    whole_train: bool = False


_AT = attrgetter("at")
_ENDINGS = {
    21: (attrgetter("gradients"), attrgetter("D_GRADIENT", "G_A"), END_OF_GRADIENTS),
    27: (attrgetter("speeds"), attrgetter("D_STATIC", "V_STATIC"), END_OF_SPEEDS),
}


class Profile(NamedTuple):
    steps: tuple[Step, ...] = ()  # in the order of their places
    end: float = -INFINITY
    gaps: tuple[tuple[float, float], ...] = ()  # in which the step before them is kept

    def updated(self, newer: "Profile") -> "Profile":
        """New data replaces the old from its start (3.7.3.1)."""
        start = newer.steps[0].at if newer.steps else newer.end
        steps, end, gaps = self.cut(start)
        if steps and end < start:
            gaps += ((end, start),)
        return named(Profile, (steps + newer.steps, newer.end, gaps))

    def cut(self, end: float) -> "Profile":
        steps, own_end, gaps = self
        if gaps:
            end = next((start for start, stop in gaps if start < end <= stop), end)
        if own_end <= end:
            end = own_end
        gaps = gaps and tuple([gap for gap in gaps if gap[0] < end])
        return named(Profile, (steps[: bisect_left(steps, end, key=_AT)], end, gaps))

    def since(self, start: float) -> "Profile":
        """Without the steps that end before `start`."""
        steps, end, gaps = self
        passed = bisect_right(steps, start, key=_AT)
        if passed < 2 and not gaps:
            return self
        gaps = gaps and tuple([gap for gap in gaps if gap[1] > start])
        return named(Profile, (steps[passed - 1 :] if passed else steps, end, gaps))

    def covers(self, start: float, end: float) -> bool:
        if not self.steps or start < self.steps[0].at or self.end < end:
            return False
        return not any(gap[0] < end and start < gap[1] for gap in self.gaps)

    def limits(self, train_length: float) -> list[Limit]:
        """Start, end and value of each step, for the front end."""
        limits, end = [], self.end
        for at, value, whole_train in reversed(self.steps):
            limits.append((at, end + train_length * whole_train, value))
            end = at
        return limits[::-1]


class Restriction(NamedTuple):
    """A temporary speed restriction (3.11.5), or one for an axle load (3.11.4)."""

    number: int
    start: float
    end: float
    speed: float
    whole_train: bool

    def limit(self, train_length: float) -> Limit:
        return self.start, self.end + train_length * self.whole_train, self.speed


def allowed_speed(limits: Iterable[Limit], least: float, most: float, deceleration: float) -> float:
    """For a front end between `least` and `most`."""
    lowest, twice = INFINITY, 2 * deceleration / KM_H**2
    for start, end, speed in limits:
        if speed < lowest and least < end:
            ahead = start - most
            lowest = speed if ahead <= 0 else min(lowest, sqrt(speed * speed + twice * ahead))
    return lowest


def read_speeds(packet: Packet, origin: float, train: Categories | None = None) -> Profile:
    """Packet 27. Without a `train` it gives the basic profile."""
    steps: list[Step] = []
    scale = metres(packet, 1)
    for speed in packet.speeds:
        origin += speed.D_STATIC * scale
        if (basic := speed.V_STATIC) == END_OF_SPEEDS:
            return named(Profile, (tuple(steps), origin, ()))
        value = train.static_speed(speed) if train and speed.categories else 5 * basic
        steps.append(named(Step, (origin, value, not speed.Q_FRONT)))
    return named(Profile, (tuple(steps), INFINITY, ()))


def read_gradients(packet: Packet, origin: float) -> Profile:
    """Packet 21."""
    steps: list[Step] = []
    scale = metres(packet, 1)
    for gradient in packet.gradients:
        origin += gradient.D_GRADIENT * scale
        if (value := gradient.G_A) == END_OF_GRADIENTS:
            return named(Profile, (tuple(steps), origin, ()))
        steps.append(named(Step, (origin, value if gradient.Q_GDIR else -value, False)))
    return named(Profile, (tuple(steps), INFINITY, ()))


def profile_end(packet: Packet, origin: float) -> float:
    """The end of the profile in packet 21 or 27, without its steps."""
    items, read, last = _ENDINGS[packet.NID_PACKET]
    scale = metres(packet, 1)
    for distance, value in map(read, items(packet)):
        origin += distance * scale
        if value == last:
            return float(origin)
    return INFINITY


def read_restriction(packet: Packet, origin: float) -> Restriction:
    """Packet 65."""
    start = origin + metres(packet, packet.D_TSR)
    end = start + metres(packet, packet.L_TSR)
    return Restriction(packet.NID_TSR, start, end, 5 * packet.V_TSR, not packet.Q_FRONT)


def read_axle_loads(
    packet: Packet, origin: float, train: Categories, version: str
) -> tuple[float, list[Restriction]]:
    """Packet 51: from where it replaces older data, and the restrictions for this train."""
    if packet.Q_TRACKINIT:
        return origin + metres(packet, vars(packet).get("D_TRACKINIT", 0)), []
    found = []
    for each in packet.restrictions:
        origin += metres(packet, each.D_AXLELOAD)
        end, speed = origin + metres(packet, each.L_AXLELOAD), train.axle_load_speed(each, version)
        found.append(Restriction(NOT_REVOCABLE, origin, end, speed, not each.Q_FRONT))
    return found[0].start, found


def cut_restrictions(restrictions: list[Restriction], end: float) -> list[Restriction]:
    return [each._replace(end=min(each.end, end)) for each in restrictions if each.start < end]
