"""The speed that the stored information allows, with a constant deceleration for braking curves."""

from collections.abc import Iterator

from etcs_codec.session.obu.state import State
from etcs_codec.supervision.authority import ModeArea
from etcs_codec.supervision.mrsp import restrictions
from etcs_codec.supervision.profiles import Limit, allowed_speed
from etcs_codec.supervision.terms import INFINITY, NOT_LEADING, WITH_AUTHORITY, Mode

_MOVING = (Mode.FS, Mode.OS, Mode.LS, Mode.SR, Mode.SH, Mode.UN, Mode.SN)


def permitted(state: State, with_targets: bool = True) -> float:
    """In km/h. Without the targets ahead, it is the ceiling speed."""
    if state.mode not in _MOVING:
        return INFINITY if state.mode in NOT_LEADING else 0
    least, _, most = state.position.front()
    deceleration = state.train.deceleration if with_targets else INFINITY
    return allowed_speed(_limits(state, most), least, most, deceleration)


def area_speed(state: State, area: ModeArea) -> float:
    return state.track.national.speeds[area.mode] if area.speed is None else area.speed


def temporary_ends(state: State) -> Iterator[tuple[float, float]]:
    """Ends of authority with their supervised locations, at mode areas and level crossings."""
    authority, most = state.track.authority, state.position.front()[2]
    assert authority
    for area in authority.areas:  # 5.9.3.5
        if area.mode is not state.mode and most < area.start:
            yield area.start, area.start if area.start_is_supervised else authority.protected_to
    for crossing in state.track.crossings.values():  # 5.16.1.1
        if crossing.opened is None:
            yield crossing.start, crossing.start


def _limits(state: State, most: float) -> Iterator[Limit]:
    authority, mode_speed = state.track.authority, None
    if authority and state.mode in WITH_AUTHORITY:
        yield authority.end, INFINITY, authority.target_speed
        for area in authority.areas_at(*state.position.front()):
            if area and area.mode is state.mode and mode_speed is None:
                mode_speed = area.speed
        for area in authority.areas:
            yield area.start, area.end, area_speed(state, area)
    yield from state.stms.limits()
    length, max_speed = state.data.length, 5 * state.data.packet.V_MAXTRAIN
    if state.mode is Mode.SN:
        yield -INFINITY, INFINITY, max_speed
    yield from restrictions(
        state.track, state.mode, length, max_speed, state.modes.overriding, mode_speed
    )
    if state.mode is Mode.SR and state.modes.run_until is not None:
        yield most + state.modes.run_until - state.position.odometer - 1, INFINITY, 0
