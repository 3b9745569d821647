"""The movement between two readings, and the exact times at which it crosses a threshold."""

from collections.abc import Iterable, Iterator
from math import copysign, inf, sqrt
from typing import NamedTuple

NUDGE = 1e-6  # seconds after a crossing at which it is looked at
SLACK = 1e-5  # seconds or metres by which rounding and nudges may miss a mark


class Reading(NamedTuple):
    """Seconds, metres run in either direction, and km/h."""

    time: float
    distance: float
    speed: float

    def is_after(self, time: float) -> bool:
        return self.time >= time - SLACK

    def is_beyond(self, distance: float) -> bool:
        return self.distance >= distance - SLACK


class Curve(NamedTuple):
    """A speed that falls evenly over `span` metres from `origin`, or seconds if it is `timed`."""

    first: float
    last: float
    span: float = 1
    timed: bool = False
    origin: float = 0

    def starting(self, origin: float) -> "Curve":
        return self._replace(origin=origin)

    def from_speed(self, speed: float) -> "Curve":
        """The rest of the curve, from where it has fallen to `speed`."""
        share = (speed - self.last) / (self.first - self.last)
        return self._replace(first=speed, span=self.span * share or 1)

    def at(self, reading: Reading) -> float:
        run = (reading.time if self.timed else reading.distance) - self.origin
        return self.first + (self.last - self.first) * min(run / self.span, 1)

    def __str__(self) -> str:
        return f"{self.first:.0f} falling to " * (self.first != self.last) + f"{self.last:g} km/h"


def constant(speed: float) -> Curve:
    return Curve(speed, speed)


class BrakingCurve(NamedTuple):
    """It falls to `speed` at `distance` with `deceleration` in m/s², and stays there."""

    speed: float
    distance: float
    deceleration: float

    @property
    def fall(self) -> float:
        """Of the square of the speed, with each metre."""
        return 2 * self.deceleration * 3.6**2

    def at(self, distance: float) -> float:
        return sqrt(self.speed**2 + self.fall * max(self.distance - distance, 0))


class Motion:
    """The speed changes evenly. The distance follows it, scaled to agree with both readings."""

    def __init__(self, start: Reading, end: Reading) -> None:
        self._start, self._end = start, end
        seconds, run = end.time - start.time, end.distance - start.distance
        mean = (start.speed + end.speed) / 2
        self._slope = (end.speed - start.speed) / seconds
        # After t seconds the train has run _linear * t + _square * t².
        self._linear = run / seconds * (start.speed / mean if mean else 1)
        self._square = (run / seconds - self._linear) / seconds

    def at(self, time: float) -> Reading:
        if time >= self._end.time:
            return self._end
        start, t = self._start, time - self._start.time
        run = (self._linear + self._square * t) * t
        return Reading(time, start.distance + run, start.speed + self._slope * t)

    def reaches(self, distance: float) -> Iterator[float]:
        return self._zeros(self._start.distance - distance, self._linear, self._square)

    def passes(self, speed: float) -> Iterator[float]:
        return self._zeros(self._start.speed - speed, self._slope, 0)

    def meets(self, curve: Curve) -> Iterator[float]:
        """When the speed is on the curve's level part, or on the line of its falling part."""
        yield from self.passes(curve.last)
        start, fall = self._start, (curve.first - curve.last) / curve.span
        run = (start.time if curve.timed else start.distance) - curve.origin
        if fall and run < curve.span:
            linear, square = (1, 0) if curve.timed else (self._linear, self._square)
            gap = start.speed - curve.first + fall * run
            yield from self._zeros(gap, self._slope + fall * linear, fall * square)

    def exceeds(self, curve: BrakingCurve, margin: float) -> Iterator[float]:
        """When the speed is `margin` above the curve's level part, or above its parabola."""
        yield from self.passes(curve.speed + margin)
        speed, slope, fall = self._start.speed - margin, self._slope, curve.fall
        gap = speed**2 - curve.speed**2 - fall * (curve.distance - self._start.distance)
        yield from self._zeros(
            gap, 2 * speed * slope + fall * self._linear, slope**2 + fall * self._square
        )

    @staticmethod
    def just_after(times: Iterable[float], now: float) -> float:
        """The first of the `times` from `now` on, nudged so that its threshold is found crossed."""
        return min((each for each in times if each > now - NUDGE / 2), default=inf) + NUDGE

    def _zeros(self, c: float, b: float, a: float) -> Iterator[float]:
        """Of a t² + b t + c, in the form that stays accurate when `a` is tiny."""
        if (discriminant := b * b - 4 * a * c) >= 0:
            q = -(b + copysign(sqrt(discriminant), b)) / 2
            if q:
                yield self._start.time + c / q
            if a:
                yield self._start.time + q / a
