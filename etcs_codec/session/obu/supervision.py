"""The consequences of the time, the position and the stored information."""

from collections.abc import Iterator

from etcs_codec.session.obu import (
    balises,
    modes,
    reports,
    sending,
    sessions,
    speed,
    stm_control,
    transitions,
)
from etcs_codec.session.obu.orders import track
from etcs_codec.session.obu.radio import CONTACT
from etcs_codec.session.obu.state import State
from etcs_codec.session.radio import SESSION_HOLD
from etcs_codec.supervision.authority import Authority
from etcs_codec.supervision.terms import INFINITY, L1, Mode

_RECONNECTION_DELAY = 60.0  # A.3.1


def supervise(state: State) -> None:
    balises.supervise(state)
    track.apply_national_values(state)
    transitions.supervise_level(state)
    transitions.supervise_handover(state)
    _override(state)
    if state.stms:
        stm_control.supervise(state)
    if state.authority:
        _timers(state, state.authority)
        _mode_of_authority(state, state.authority)
    _overrun(state)
    _contact(state)
    if not state.position.speed:
        _standstill(state)
    if state.level.by_radio and (session := state.supervisor):  # 3.17.2.8
        state.operated = int(session.version[0])
    sessions.supervise(state)
    reports.send_reports(state)
    reports.request_authority(state)


def deadlines(state: State) -> Iterator[float]:
    yield reports.report_time(state)
    yield from stm_control.deadlines(state)
    for session in state.sessions.values():
        yield from (wait.due for wait in session.waits.values())
        if session.lost_at is not None:
            yield session.lost_at + SESSION_HOLD
    yield from (request.due for request in state.requests)
    reporting, authority = state.reporting, state.authority
    if reporting.requested_for:
        yield reporting.requested_at + reporting.request_cycle
    if authority:
        yield authority.timeout
        yield authority.timeout - (reporting.timeout_lead or 0)
        yield from (timer.due for timer in (authority.end_timer, authority.overlap_timer) if timer)
    if state.override_until:
        yield state.override_until[0]
    yield _contact_due(state)
    yield _contact_due(state) + _RECONNECTION_DELAY


def _override(state: State) -> None:
    if state.override_until:
        time, odometer = state.override_until
        if state.now >= time or state.position.odometer >= odometer:
            modes.end_override(state)
    if state.former_end is not None and state.front()[0] - state.train.antenna > state.former_end:
        modes.trip_unless_overriding(state, "former end of authority passed", "4.6.3 [43]")


def _timers(state: State, authority: Authority) -> None:
    """3.8.4."""
    least, _, most = state.front()
    authority.sections = [timer for timer in authority.sections if timer.stop > least]
    for section in authority.sections:
        if state.now >= section.due:
            modes.withdraw_authority(state, "section time-out", "3.8.4.2.2", section.entry)
            break
    for timer in (authority.end_timer, authority.overlap_timer):
        if timer and timer.since is None and most >= timer.start:
            timer.since = state.now
    if authority.end_timer and state.now >= authority.end_timer.due:
        modes.withdraw_authority(state, "end section time-out", "3.8.4.1.2")
    overlap = authority.overlap_timer
    started = overlap is not None and overlap.since is not None
    overlap_ends = overlap and started and (state.now >= overlap.due or not state.position.speed)
    if overlap_ends:
        authority.overlap = authority.overlap_timer = None
    if overlap_ends or state.now >= authority.target_due:
        authority.target_speed, authority.target_due = 0, INFINITY
        what, clause = ("overlap", "3.8.4.4.2") if overlap_ends else ("target speed", "3.8.4.3.2")
        state.notice(f"authority shortened: {what} time-out", clause)
        modes.delete_beyond(state, authority.supervised_location, request=True)


def _mode_of_authority(state: State, authority: Authority) -> None:
    """Full Supervision, or the mode that the profile asks for (5.7, 5.9)."""
    if not state.level.supervised or state.mode in (Mode.TR, Mode.SH):
        return
    least, front, most = state.front()
    areas = [area for area in authority.areas if least < area.end]
    inside = next((area for area in areas if area.start <= most), None)
    if inside and state.mode in (Mode.SB, Mode.PT):
        modes.propose(state, inside.mode)
    elif inside and inside.mode is not state.mode:
        modes.enter(state, inside.mode, "4.6.3")
        modes.ask(state, f"mode {inside.mode.name}", due=state.now + modes.ACKNOWLEDGEMENT_TIME)
    elif not inside:
        near = next((area for area in areas if area.acknowledge_from <= front), None)
        if not (near and near.mode is state.mode):
            modes.enter(state, Mode.FS, "4.6.3")
            if near and state.position.speed <= speed.area_speed(state, near):
                modes.propose(state, near.mode)


def _overrun(state: State) -> None:
    if state.authority and state.mode in modes.WITH_AUTHORITY:
        antenna = state.train.antenna if state.level.number == L1 else 0
        if state.front()[0] - antenna > state.authority.end:
            modes.trip(state, "end of authority passed", "4.6.3")
    limit = None if state.overriding else state.run_until
    if state.mode is Mode.SR and limit is not None and state.position.odometer > limit:
        modes.trip(state, "Staff Responsible distance passed", "4.6.3 [42]")


def _contact_due(state: State) -> float:
    if not (state.level.by_radio and state.mode in modes.WITH_AUTHORITY):
        return INFINITY
    return state.quiet_since + state.national.contact_time


def _contact(state: State) -> None:
    """3.16.3.4."""
    session = state.supervisor
    overdue = state.now - _contact_due(state)
    if overdue < 0:
        state.contact_lost = 0
        state.braking_for.discard(CONTACT)
    elif not state.contact_lost:
        state.contact_lost = 1
        sending.report_error(state, sending.CONNECTION_ERROR)
        modes.react(state, state.national.contact_reaction, CONTACT, "3.16.3.4.1")
    elif state.contact_lost == 1 and overdue >= _RECONNECTION_DELAY:
        state.contact_lost = 2
        if session and session.connected:
            sessions.reconnect(state, session)


def _standstill(state: State) -> None:
    if state.braking_for:
        why, state.braking_for = min(state.braking_for), set()
        modes.withdraw_authority(state, why, "A.3.4")
    if state.mode is Mode.TR:
        modes.ask(state, "the trip")
