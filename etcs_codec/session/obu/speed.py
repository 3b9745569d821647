"""What the speed and distance monitoring is given, and what follows from it."""

from dataclasses import replace

from etcs_codec.session.obu.state import State
from etcs_codec.supervision.authority import Authority
from etcs_codec.supervision.braking.in_force import Supervision
from etcs_codec.supervision.braking.targets import Motion, Target, TargetKind
from etcs_codec.supervision.profiles import allowed_speed
from etcs_codec.supervision.supervisor import end_of
from etcs_codec.supervision.terms import INFINITY, L1, NOT_LEADING, WITH_AUTHORITY, Mode


def in_force(state: State) -> Supervision | None:
    mode, position = state.mode, state.position
    fronts = position.front()
    until = state.modes.distance_end(state.track.national) if mode is Mode.SR else INFINITY
    return state.speed.supervisor.supervision(
        state.track,
        mode,
        fronts,
        state.level.number == L1,
        state.modes.overriding,
        round(fronts[1] + until - position.odometer, 3),
        tuple(state.stms.limits()) if state.stms.fitted and mode is not Mode.SH else (),
    )


def without_monitoring(state: State) -> float:
    """The speed that a driver may go for. In National System it is advice of the STM."""
    if state.mode is not Mode.SN:
        return INFINITY if state.mode in NOT_LEADING else 0
    least, _, most = state.position.front()
    limited = allowed_speed(state.stms.limits(), least, most, state.train.deceleration)
    return min(limited, state.stms.permitted_speed, state.train.braked.max_speed)


def accepts_as_shortened(state: State, authority: Authority) -> bool:
    """3.8.6.1 b)."""
    supervision = in_force(state)
    assert supervision
    return replace(supervision, end=end_of(authority)).accepts_as_shortened(state.speed.motion())


def open_crossings(state: State) -> None:
    """The speed of a level crossing takes the place of the stop before it (5.16)."""
    supervision = in_force(state) if state.mode in WITH_AUTHORITY else None
    least, front, most = state.position.front()
    for number, crossing in state.track.crossings.items():
        if not supervision and least >= crossing.end:  # passed without an authority
            state.track.describe_crossing(number, None)
        if not supervision or crossing.opened is not None:
            continue
        if crossing.stop_from is None:
            slow = Motion.assumed(crossing.speed, front)
            eoa, svl = (
                supervision.approach(Target(kind, crossing.start)).limits(slow).permitted
                for kind in (TargetKind.EOA, TargetKind.SVL)
            )
            opens = front >= eoa or most >= svl
        else:
            opens = front >= crossing.stop_from and not state.position.speed
        if opens:
            state.track.describe_crossing(number, crossing._replace(opened=front))
