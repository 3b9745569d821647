"""Speed profiles, gradients and temporary speed restrictions (3.11)."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import sqrt
from typing import NamedTuple

from etcs_codec.schema.node import Packet
from etcs_codec.supervision.terms import END_OF_GRADIENTS, END_OF_SPEEDS, INFINITY, KM_H, metres

NOT_REVOCABLE = 255  # NID_TSR

Limit = tuple[float, float, float]  # start, end and speed, for the front end


class Step(NamedTuple):
    """A speed or gradient from `at` on. With `whole_train` it holds until the rear has left it."""

    at: float
    value: float
    whole_train: bool = False


@dataclass(frozen=True)
class Profile:
    steps: tuple[Step, ...] = ()
    end: float = -INFINITY

    def updated(self, newer: "Profile") -> "Profile":
        """New data replaces the old from its start (3.7.3.1); a gap ends the old."""
        start = newer.steps[0].at if newer.steps else newer.end
        if self.end < start:
            return newer
        return Profile((*self.cut(start).steps, *newer.steps), newer.end)

    def cut(self, end: float) -> "Profile":
        return Profile(tuple(step for step in self.steps if step.at < end), min(self.end, end))

    def since(self, start: float) -> "Profile":
        """Without the steps that end before `start`."""
        passed = sum(step.at <= start for step in self.steps)
        return Profile(self.steps[max(passed - 1, 0) :], self.end)

    def limits(self, train_length: float) -> Iterator[Limit]:
        """Start, end and value of each step, for the front end."""
        ends = [*(step.at for step in self.steps[1:]), self.end]
        for step, end in zip(self.steps, ends, strict=False):
            yield step.at, end + train_length * step.whole_train, step.value


class Restriction(NamedTuple):
    """A temporary speed restriction (3.11.5)."""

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


def read_speeds(packet: Packet, origin: float) -> Profile:
    """Packet 27, without the limits for train categories."""
    steps: list[Step] = []
    for speed in packet.speeds:
        origin += metres(packet, speed.D_STATIC)
        if speed.V_STATIC == END_OF_SPEEDS:
            return Profile(tuple(steps), origin)
        steps.append(Step(origin, 5 * speed.V_STATIC, not speed.Q_FRONT))
    return Profile(tuple(steps), INFINITY)


def read_gradients(packet: Packet, origin: float) -> Profile:
    """Packet 21."""
    steps: list[Step] = []
    for gradient in packet.gradients:
        origin += metres(packet, gradient.D_GRADIENT)
        if gradient.G_A == END_OF_GRADIENTS:
            return Profile(tuple(steps), origin)
        steps.append(Step(origin, gradient.G_A if gradient.Q_GDIR else -gradient.G_A))
    return Profile(tuple(steps), INFINITY)


def read_restriction(packet: Packet, origin: float) -> Restriction:
    """Packet 65."""
    start = origin + metres(packet, packet.D_TSR)
    end = start + metres(packet, packet.L_TSR)
    return Restriction(packet.NID_TSR, start, end, 5 * packet.V_TSR, not packet.Q_FRONT)
