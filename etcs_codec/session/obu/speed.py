"""The speed that the stored information allows, with a constant deceleration for braking curves."""

from collections.abc import Iterator

from etcs_codec.session.obu.state import State
from etcs_codec.supervision.authority import ModeArea
from etcs_codec.supervision.profiles import Limit, allowed_speed
from etcs_codec.supervision.terms import INFINITY, NOT_LEADING, Mode

_MOVING = (Mode.FS, Mode.OS, Mode.SR, Mode.SH, Mode.UN, Mode.SN)


def permitted(state: State, with_targets: bool = True) -> float:
    """In km/h. Without the targets ahead, it is the ceiling speed."""
    if state.mode not in _MOVING:
        return INFINITY if state.mode in NOT_LEADING else 0
    least, _, most = state.position.front()
    deceleration = state.train.deceleration if with_targets else INFINITY
    return allowed_speed(_limits(state, most), least, most, deceleration)


def area_speed(state: State, area: ModeArea) -> float:
    return state.track.national.speeds[area.mode] if area.speed is None else area.speed


def _limits(state: State, most: float) -> Iterator[Limit]:
    if state.data.valid:
        yield -INFINITY, INFINITY, 5 * state.data.packet.V_MAXTRAIN
    yield from state.stms.limits()
    yield from (each.limit(state.data.length) for each in state.track.restrictions)
    authority = state.track.authority
    if state.mode in (Mode.FS, Mode.OS) and authority:
        yield from state.track.speeds.limits(state.data.length)
        for area in authority.areas:
            yield area.start, area.end, area_speed(state, area)
            if area.mode is state.mode:
                yield area.acknowledge_from, area.end, area_speed(state, area)
        yield authority.end, INFINITY, authority.target_speed
    elif state.mode in state.track.national.speeds:
        yield -INFINITY, INFINITY, state.track.national.speeds[state.mode]
    if state.mode is Mode.SR and state.modes.run_until is not None:
        yield most + state.modes.run_until - state.position.odometer - 1, INFINITY, 0
