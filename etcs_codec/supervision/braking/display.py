"""What the driver sees of the speed and distance monitoring (3.13.10.3 to 3.13.10.5)."""

from typing import NamedTuple

from etcs_codec.supervision.braking.fixed_values import margins
from etcs_codec.supervision.braking.in_force import Supervision
from etcs_codec.supervision.braking.release import Release
from etcs_codec.supervision.braking.targets import Approach, Limits, Motion, Target, TargetKind
from etcs_codec.supervision.terms import INFINITY

Near = list[tuple[Approach, Limits]]  # targets, each with its limits at the present speed

_AUTHORITY = (TargetKind.EOA, TargetKind.SVL)


class Display(NamedTuple):
    permitted_speed: float = INFINITY
    intervention_speed: float | None = None  # SBI; a driver sees it from the status Overspeed on
    target_speed: float | None = None
    target_distance: float | None = None
    release_speed: float | None = None


def most_relevant(indicated: Near, motion: Motion) -> Target:
    """The MRDT among the targets whose indication limit is passed (3.13.10.4.2)."""
    chosen = min(indicated, key=lambda pair: pair[0].permitted_speed(motion, pair[1]))[0]
    while True:
        slowed = Motion.assumed(chosen.target.speed, motion.front)
        lower = [
            (each.limits(slowed).indication, each)
            for each, _ in indicated
            if each.target.speed < slowed.speed
        ]
        indication, first = min(lower, key=lambda pair: pair[0], default=(INFINITY, chosen))
        if indication >= chosen.foot:
            return chosen.target
        chosen = first


def displayed(
    supervision: Supervision,
    motion: Motion,
    ceiling: float,
    near: Near,
    target: Target,
    release: Release | None,
    is_release_monitoring: bool,
    earlier: Display | None,
) -> Display:
    """In target and release speed monitoring. `earlier` is the last display for this target."""
    permitted, intervention = ceiling, ceiling + margins(ceiling).service
    for each, limits in near:
        permitted = min(permitted, each.permitted_speed(motion, limits))
        least = release.speed if release and each.target.kind in _AUTHORITY else 0
        intervention = min(intervention, max(each.intervention_speed(motion, limits), least))
    if earlier and supervision.model.is_issue_4:  # A.3.13
        held = (
            min(permitted, earlier.permitted_speed),
            min(intervention, earlier.intervention_speed or INFINITY),
        )
        targets = supervision.within(INFINITY, motion, ceiling)
        if held != (permitted, intervention) and any(t.limits(motion).is_reduced for t in targets):
            permitted, intervention = held
    is_end = target.kind in _AUTHORITY
    ends = supervision.authority if is_end else (supervision.approach(target),)
    return Display(
        permitted,
        None if is_release_monitoring else intervention,
        target.speed,
        max(min(each.foot - each.front(motion) for each in ends), 0),  # 3.13.10.4.7 and .8
        release.speed if release and is_end else None,
    )
