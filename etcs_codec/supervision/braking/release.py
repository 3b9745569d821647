"""The release speed, and where its monitoring starts (3.13.9.4)."""

from functools import lru_cache
from typing import NamedTuple

from etcs_codec.supervision.braking.curve import Curve
from etcs_codec.supervision.braking.fixed_values import T_41, speed_inaccuracy
from etcs_codec.supervision.braking.in_force import End, ReleaseBy, Supervision
from etcs_codec.supervision.braking.targets import Approach, Motion
from etcs_codec.supervision.terms import KM_H

_PRECISION = 0.01  # km/h


class Release(NamedTuple):
    speed: float
    front_start: float  # SBI1 at this speed, for the estimated front end
    max_front_start: float  # SBI2, for the max safe front end
    trip: float  # d_tripEOA

    def start(self, motion: Motion) -> float:
        """The one of the two that the train passes first (3.13.9.4.7)."""
        if self.max_front_start - self.front_start >= motion.max_front - motion.front:
            return self.front_start
        return self.max_front_start

    def has_started(self, motion: Motion) -> bool:
        return motion.front > self.front_start or motion.max_front > self.max_front_start


def release_of(supervision: Supervision, motion: Motion) -> Release | None:
    end, model = supervision.end, supervision.model
    if not end or end.speed or end.release_speed is None:
        return None
    eoa, svl = supervision.authority
    trip, targets = _trip_location(end, model.train.antenna, motion), [svl]
    if end.release_speed is ReleaseBy.ON_BOARD:
        beyond = (each for each in supervision.decreases if trip < each.at < svl.target.at)
        targets += map(supervision.approach, beyond)
        speed = min(_calculated(each, trip, end.is_level_1, motion) for each in targets)
    elif end.release_speed is ReleaseBy.NATIONAL_VALUE:
        speed = model.national.release_speed
    else:
        speed = end.release_speed

    def at_speed(speed: float) -> Release:
        assumed = Motion.assumed(speed, motion.front)
        sbi2 = min(each.limits(assumed).service for each in targets)
        return Release(speed, eoa.limits(assumed).service, sbi2, trip)

    presumed = at_speed(speed)
    start = presumed.start(motion)
    if model.is_issue_4:
        start -= motion.max_front - motion.min_front
    lowest = supervision.lowest_speed(start, trip)  # 3.13.9.4.9
    return at_speed(lowest) if lowest < speed else presumed


def _trip_location(end: End, antenna: float, motion: Motion) -> float:
    """Where the max safe front end may be when the train is tripped (3.13.9.4.8.2)."""
    reference = motion.front if motion.reference is None else motion.reference
    predicted = 2 * motion.reference_accuracy + 10 + 0.1 * max(end.at - reference, 0)
    return end.at + antenna * end.is_level_1 + max(predicted, motion.max_front - motion.min_front)


def _calculated(approach: Approach, trip: float, is_level_1: bool, motion: Motion) -> float:
    """3.13.9.4.8.2, for one target."""
    model, target = approach.model, approach.target
    emergency, _ = model.build_up(motion.front)
    delay = emergency.to_slow if target.speed else emergency.to_stop
    # Nothing cuts off traction before a trip. Issue 4.0.0 says so, and 3.6.0 takes T_traction.
    if model.is_issue_4:
        delay = max(delay, model.train.traction_cut_off) + T_41 * is_level_1
    else:
        delay = max(delay, approach.full_traction_time(motion.front))
    under_reading = (
        None if model.national.braking.ignores_speed_inaccuracy else motion.under_reading
    )
    return _highest_speed(approach.curve, target.speed, trip, delay, under_reading)


@lru_cache(16)
def _highest_speed(
    curve: Curve, target: float, trip: float, delay: float, under_reading: float | None
) -> float:
    """At which a train that is tripped at `trip` stays under the curve; at least `target`."""
    low, high = target, curve.speed_at(trip) / KM_H
    while high - low > _PRECISION:
        speed = fast = (low + high) / 2
        if under_reading is not None:
            fast += max(speed_inaccuracy(speed), under_reading)
        if trip + fast * KM_H * delay <= curve.place_at(fast * KM_H):
            low = speed
        else:
            high = speed
    return low
