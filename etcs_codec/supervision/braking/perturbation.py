"""The perturbation location, and where a train asks for a new authority (3.13.11)."""

from etcs_codec.supervision.braking.fixed_values import margins
from etcs_codec.supervision.braking.in_force import Supervision
from etcs_codec.supervision.braking.targets import Approach, Motion
from etcs_codec.supervision.terms import INFINITY, KM_H


def perturbation(supervision: Supervision, front: float) -> tuple[float, float]:
    """For the estimated front end, and for the max safe front end. Infinity stands for none."""
    places = [_location(supervision, each, front) for each in supervision.authority]
    *_, estimated, max_safe = INFINITY, INFINITY, *places
    return estimated, max_safe


def request_lead(ceiling: float, seconds: float) -> float:
    """How far in rear of the perturbation location the request is due, for T_MAR (3.13.11.8)."""
    return (ceiling + margins(ceiling).warning) * KM_H * seconds


def _location(supervision: Supervision, approach: Approach, front: float) -> float:
    starts, speeds = supervision.steps
    target, after_skipped = approach.target, False
    first = supervision.mrsp[0][0] if supervision.mrsp else -INFINITY
    for start, end, speed in zip(starts, [*starts[1:], INFINITY], speeds, strict=True):
        if end <= first:
            continue
        if speed >= target.speed:
            place = approach.limits(Motion.assumed(speed, front), reduced=False).indication
            if place <= end and (start < place or not after_skipped):  # 3.13.11.5, .6 and .9
                return min(max(place, start), target.at)
        after_skipped = speed < target.speed  # 3.13.11.7.1
    return target.at
