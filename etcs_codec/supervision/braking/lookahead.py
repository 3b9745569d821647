"""Where the monitoring can next change, so that a simulation can stop exactly there."""

from bisect import bisect_right
from typing import NamedTuple

from etcs_codec.supervision.braking.in_force import Supervision
from etcs_codec.supervision.braking.release import release_of
from etcs_codec.supervision.braking.targets import Motion
from etcs_codec.supervision.terms import INFINITY


class Places(NamedTuple):
    """One for each front end. Infinity stands for none."""

    min_front: float
    front: float
    max_front: float


def next_limits(motion: Motion, supervision: Supervision) -> Places:
    """At this speed, kind, status and commands stay until a front end is beyond its place."""
    starts, _ = supervision.steps

    def next_step(front: float) -> float:
        ahead = bisect_right(starts, front)
        return starts[ahead] if ahead < len(starts) else INFINITY

    ceiling = supervision.lowest_speed(motion.min_front, motion.max_front)
    estimated, max_safe = [INFINITY], [next_step(motion.max_front)]
    horizon = max_safe[0] + supervision.reach(motion, ceiling)
    for each in supervision.within(horizon, motion, ceiling):
        if motion.speed >= each.target.speed:
            (estimated if each.is_service_based else max_safe).extend(each.limits(motion)[:5])
    end = supervision.end
    if end and end.at <= horizon and (release := release_of(supervision, motion)):
        estimated.append(release.front_start)
        max_safe.append(release.max_front_start)
    return Places(
        next_step(motion.min_front),
        min(place for place in estimated if place >= motion.front),
        min(place for place in max_safe if place >= motion.max_front),
    )
