"""Each limit as a speed along the track, over all targets and the ceiling: what a chart shows."""

from bisect import bisect_left
from collections.abc import Callable
from itertools import accumulate
from math import ceil

from etcs_codec.analysis.curves.case import Case
from etcs_codec.analysis.curves.sheet import LIMITS, approaches, limits_at, release, top_speed
from etcs_codec.supervision.braking.fixed_values import margins
from etcs_codec.supervision.braking.targets import Approach, TargetKind
from etcs_codec.supervision.terms import INFINITY, KM_H

_PLACES = 500
_SPEED_STEP = 2  # km/h
_ABOVE_THE_TOP = 20  # km/h, which is more than any margin
_JUST = 1e-3  # m

Line = list[tuple[float, float | None]]  # places with their speeds; None breaks the line


def envelopes(case: Case) -> dict[str, Line]:
    """By name: MRSP, each limit, EBD, and SBD if there is one."""
    supervision, targets, released = case.supervision, approaches(case), release(case)
    inverses = [(each, _inverses(case, each)) for each in targets]
    first = min(limits_at(case, each, top_speed(case, each)).indication for each in targets)
    first, last = min(first, targets[0].target.at - 100), targets[-1].target.at
    start, end = first - (last - first) / 12, last + (last - first) / 25
    release_start = min(released.front_start, released.max_front_start) if released else INFINITY
    edges = [*supervision.steps[0], *(each.target.at for each in targets), release_start]
    places = {start + (end - start) * n / _PLACES for n in range(_PLACES + 1)}
    places.update(at + side for at in edges if start < at < end for side in (-_JUST, _JUST))

    def limit(name: str, place: float) -> float | None:
        if released and place > release_start and name != "P":  # 3.13.9.4.1
            return released.speed if name == "EBI" else None
        ceiling = lowest = _with_margin(name, supervision.lowest_speed(place, place))
        for each, speed_at in inverses:
            kind, at, speed = each.target
            if name not in speed_at or (kind is TargetKind.MRSP and place >= at):
                continue
            least = _with_margin(name, speed) if not each.is_stop else 0
            if released and each.is_stop and name != "P":
                least = released.speed
            found = speed_at[name](place)
            if name == "I" and found <= least:  # only a faster train gets an indication
                return None
            lowest = min(lowest, max(found, least))
        return None if name == "I" and lowest == ceiling else lowest

    def curve(of_service_brake: bool, place: float) -> float | None:
        speeds = (
            each.curve.speed_at(place) / KM_H
            for each in targets
            if each.is_service_based is of_service_brake and place <= each.curve.place_at(0)
        )
        return min(speeds, default=None)

    along = sorted(places)
    lines: dict[str, Line] = {"MRSP": [(at, supervision.lowest_speed(at, at)) for at in along]}
    lines |= {name: [(at, limit(name, at)) for at in along] for name in LIMITS}
    lines |= {name: [(at, curve(name == "SBD", at)) for at in along] for name in ("SBD", "EBD")}
    return {name: line for name, line in lines.items() if any(v is not None for _, v in line)}


def _with_margin(name: str, speed: float) -> float:
    return speed + dict(zip(("W", "SBI", "EBI"), margins(speed), strict=True)).get(name, 0)


def _inverses(case: Case, approach: Approach) -> dict[str, Callable[[float], float]]:
    """For each limit, the lowest speed at which a train at some place has passed it."""
    slowest = approach.target.speed
    count = ceil((max(top_speed(case, approach), slowest) + _ABOVE_THE_TOP - slowest) / _SPEED_STEP)
    speeds = [slowest + _SPEED_STEP * n for n in range(count + 1)]
    table = [limits_at(case, approach, speed) for speed in speeds]

    def inverse(column: int) -> Callable[[float], float]:
        backwards = list(accumulate((-limits[column] for limits in table), max))

        def speed_at(place: float) -> float:
            n = bisect_left(backwards, -place)
            if not 0 < n < len(speeds):
                return INFINITY if n else slowest
            share = (-place - backwards[n - 1]) / (backwards[n] - backwards[n - 1])
            return speeds[n - 1] + _SPEED_STEP * share

        return speed_at

    names = LIMITS[:-1] if approach.is_service_based else LIMITS
    return {name: inverse(column) for column, name in enumerate(names)}
