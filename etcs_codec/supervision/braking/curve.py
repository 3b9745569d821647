"""Deceleration by speed and place, and the curves made of it (3.13.8.1.3). Speeds are in m/s.

Along an arc of a parabola the square of the speed is linear in the place. So a curve is the points
where its arcs meet, and interpolating between them is exact.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import pairwise
from math import sqrt
from typing import NamedTuple

from etcs_codec.supervision.step_function import StepFunction
from etcs_codec.supervision.terms import INFINITY, KM_H

# Stands in for no deceleration at all where a curve would never end.
LEAST_DECELERATION = 1e-6

_Point = tuple[float, float]  # a place, and the square of the speed there


class Bands(NamedTuple):
    """A brake's deceleration by speed. `values[n]` holds from `edges[n]` to `edges[n + 1]`."""

    edges: tuple[float, ...]  # squares of speeds, from 0 to infinity
    values: tuple[float, ...]

    @classmethod
    def of(cls, function: StepFunction) -> "Bands":
        edges = ((speed * KM_H) ** 2 for speed, _ in function[1:])
        return cls((0.0, *edges, INFINITY), tuple(value for _, value in function))

    def below(self, square: float) -> int:
        """The band that holds at this speed, and just below it."""
        return max(bisect_left(self.edges, square) - 1, 0)

    def above(self, square: float) -> int:
        return bisect_right(self.edges, square) - 1


class Deceleration(NamedTuple):
    """Stretch n has `brakes[n]` and `slopes[n]`, from `ends[n]` to `ends[n + 1]`."""

    ends: list[float]  # from minus infinity to infinity
    brakes: list[Bands]
    slopes: list[float]  # A_gradient

    def stretch(self, place: float) -> int:
        """The one that holds at this place, and just before it."""
        return max(bisect_left(self.ends, place) - 1, 0)

    def extremes(self, start: float, end: float, slow: float, fast: float) -> tuple[float, float]:
        """The least that the brake gives, and the most that brake and gradient give (A.3.12.2)."""
        least, most = INFINITY, -INFINITY
        for stretch in range(self.stretch(min(start, end)), self.stretch(end) + 1):
            bands = self.brakes[stretch]
            values = bands.values[bands.below(slow * slow) : bands.below(max(slow, fast) ** 2) + 1]
            least, most = min(least, *values), max(most, max(values) + self.slopes[stretch])
        return least, most


class Curve:
    """EBD, SBD or GUI. It has `speed` at `place`, and runs from `top` down to `foot`."""

    def __init__(
        self, deceleration: Deceleration, place: float, speed: float, foot: float, top: float
    ) -> None:
        before = list(_backwards(deceleration, place, speed**2, max(top, speed + 1) ** 2))
        after = _forwards(deceleration, place, speed**2, foot**2)
        points = list(_never_rising([*reversed(before), (place, speed**2), *after]))
        self._places = [place for place, _ in points]
        self._falls = [-square for _, square in points]  # negated, to be in rising order

    def place_at(self, speed: float) -> float:
        """Where the curve comes down to `speed`; its foot for a lower one."""
        return _between(self._falls, self._places, -speed * speed)

    def speed_at(self, place: float) -> float:
        """Beyond the foot, the speed of the foot."""
        return sqrt(max(-_between(self._places, self._falls, place), 0))


def _between(xs: list[float], ys: list[float], x: float) -> float:
    """The first arc runs on backwards."""
    if x > xs[-1]:
        x = xs[-1]
    n = bisect_left(xs, x) or 1
    return ys[n - 1] + (ys[n] - ys[n - 1]) * (x - xs[n - 1]) / (xs[n] - xs[n - 1])


def _backwards(model: Deceleration, place: float, square: float, top: float) -> Iterator[_Point]:
    while square < top:
        stretch = model.stretch(place)
        start, bands, slope = model.ends[stretch], model.brakes[stretch], model.slopes[stretch]
        band = bands.above(square)
        rate, edge = bands.values[band] + slope, min(bands.edges[band + 1], top)
        if start == -INFINITY:
            rate = max(rate, LEAST_DECELERATION)
        elif rate <= 0:  # the gradient outweighs the brake, so the train must come in slower
            band = bands.below(square)
            rate, edge = min(bands.values[band] + slope, 0) if square else 0, bands.edges[band]
        run = (edge - square) / (2 * rate) if rate else INFINITY
        if place - run > start:
            place, square = place - run, edge
        else:
            place, square = start, max(square + 2 * rate * (place - start), 0)
        yield place, square


def _forwards(model: Deceleration, place: float, square: float, foot: float) -> Iterator[_Point]:
    while square > foot:
        stretch = bisect_right(model.ends, place) - 1
        end, bands = model.ends[stretch + 1], model.brakes[stretch]
        band = bands.below(square)
        rate = max(bands.values[band] + model.slopes[stretch], LEAST_DECELERATION)
        edge = max(bands.edges[band], foot)
        run = (square - edge) / (2 * rate)
        if place + run < end:
            place, square = place + run, edge
        else:
            place, square = end, square - 2 * rate * (end - place)
        yield place, square


def _never_rising(points: list[_Point]) -> Iterator[_Point]:
    """Keeps a curve at its lowest speed so far, so that each speed has one place."""
    yield points[0]
    lowest = points[0][1]
    for (start, high), (place, square) in pairwise(points):
        if square < lowest < high:
            yield start + (place - start) * (high - lowest) / (high - square), lowest
        lowest = min(lowest, square)
        yield place, lowest
