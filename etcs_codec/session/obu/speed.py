"""The speed that the stored information allows, with a constant deceleration for braking curves."""

from collections.abc import Iterator

from etcs_codec.session.obu import stm_control
from etcs_codec.session.obu.state import State
from etcs_codec.supervision.authority import ModeArea
from etcs_codec.supervision.profiles import allowed_speed
from etcs_codec.supervision.terms import INFINITY, NOT_LEADING, Mode

_MOVING = (Mode.FS, Mode.OS, Mode.SR, Mode.SH, Mode.UN, Mode.SN)


def permitted(state: State, with_targets: bool = True) -> float:
    """In km/h. Without the targets ahead, it is the ceiling speed."""
    if state.mode not in _MOVING:
        return INFINITY if state.mode in NOT_LEADING else 0
    least, _, most = state.front()
    deceleration = state.train.deceleration if with_targets else INFINITY
    return allowed_speed(_limits(state, most), least, most, deceleration)


def area_speed(state: State, area: ModeArea) -> float:
    return state.national.speeds[area.mode] if area.speed is None else area.speed


def _limits(state: State, most: float) -> Iterator[tuple[float, float, float]]:
    """Start, end and speed."""
    if state.data_valid:
        yield -INFINITY, INFINITY, 5 * state.data.V_MAXTRAIN
    yield from stm_control.limits(state)
    for restriction in state.restrictions:
        yield restriction.start, restriction.end, restriction.speed
    authority = state.authority
    if state.mode in (Mode.FS, Mode.OS) and authority:
        yield from state.speeds.limits(state.data.L_TRAIN)
        for area in authority.areas:
            yield area.start, area.end, area_speed(state, area)
            if area.mode is state.mode:
                yield area.acknowledge_from, area.end, area_speed(state, area)
        yield authority.end, INFINITY, authority.target_speed
    elif state.mode in state.national.speeds:
        yield -INFINITY, INFINITY, state.national.speeds[state.mode]
    if state.mode is Mode.SR and state.run_until is not None:
        yield most + state.run_until - state.position.odometer - 1, INFINITY, 0
