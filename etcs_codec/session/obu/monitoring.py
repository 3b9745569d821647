"""The consequences of the time, the position and the stored information."""

from collections.abc import Iterator
from functools import partial

from etcs_codec.session.notices import AuthorityShortened, Reacted
from etcs_codec.session.obu import balises, linking, mode_changes, reports, speed, transitions
from etcs_codec.session.obu.orders import track
from etcs_codec.session.obu.parts.modes import ACKNOWLEDGEMENT_TIME
from etcs_codec.session.obu.parts.sessions import RECONNECTION_DELAY
from etcs_codec.session.obu.state import State
from etcs_codec.supervision.authority import Authority
from etcs_codec.supervision.causes import Cause, Reason
from etcs_codec.supervision.linking import SERVICE_BRAKE
from etcs_codec.supervision.reported_errors import CONNECTION_ERROR
from etcs_codec.supervision.supervisor import nearest_end
from etcs_codec.supervision.terms import INFINITY, L1, WITH_AUTHORITY, Mode


def supervise(state: State) -> None:
    balises.supervise(state)
    linking.supervise(state)
    track.apply_national_values(state)
    transitions.supervise_level(state)
    transitions.supervise_handover(state)
    _override(state)
    if state.stms.fitted:
        cause = Cause(Reason.NATIONAL_TRIP_AT_TRANSITION)
        state.stms.supervise(partial(mode_changes.trip, state, cause, "SUBSET-035 10.3.2.8"))
    if authority := state.track.authority:
        _timers(state, authority)
        _mode_of_authority(state, authority)
    if state.track.crossings:
        speed.open_crossings(state)
    _overrun(state)
    _movement(state)
    _contact(state)
    if not state.position.speed:
        _standstill(state)
    state.speed.supervise(speed.in_force(state))
    if state.level.by_radio and (session := state.sessions.supervisor):  # 3.17.2.8
        state.data.operate(int(session.version[0]))
    state.sessions.supervise()
    reports.send_reports(state)
    reports.request_authority(state)


def deadlines(state: State) -> Iterator[float]:
    if state.sessions.open:
        yield state.reports.next_time
    yield state.requests.next_time
    yield from state.stms.deadlines()
    yield from state.sessions.deadlines()
    yield from (request.due for request in state.modes.requests)
    if authority := state.track.authority:
        yield authority.timeout
        yield authority.timeout - (state.requests.timeout_lead or 0)
        yield from (timer.due for timer in (authority.end_timer, authority.overlap_timer) if timer)
    yield state.modes.override_end(state.track.national)[0]
    yield _contact_due(state)
    yield _contact_due(state) + RECONNECTION_DELAY


def _override(state: State) -> None:
    """5.8.4.1 a), b), c) and h)."""
    modes, position = state.modes, state.position
    if modes.overriding:
        time, odometer = modes.override_end(state.track.national)
        passed = position.odometer > modes.former_run_until
        if state.log.now >= time or position.odometer >= odometer or passed:
            modes.end_override()
    if (
        modes.former_end is not None
        and position.front()[0] - state.train.antenna > modes.former_end
    ):
        modes.forget_former_end()
        mode_changes.trip_unless_overriding(
            state, Cause(Reason.FORMER_END_OF_AUTHORITY), "4.6.3 [43]"
        )
        modes.end_override()


def _timers(state: State, authority: Authority) -> None:
    """3.8.4."""
    now, (least, _, most) = state.log.now, state.position.front()
    if section := authority.expired_section(least, now):
        mode_changes.withdraw_authority(
            state, Cause(Reason.SECTION_TIMEOUT), "3.8.4.2.2", section.entry
        )
    authority.start_timers(most, now)
    if authority.end_timer and now >= authority.end_timer.due:
        mode_changes.withdraw_authority(state, Cause(Reason.END_SECTION_TIMEOUT), "3.8.4.1.2")
    if reason := authority.expire_target(now, not state.position.speed):
        clause = "3.8.4.4.2" if reason is Reason.OVERLAP_TIMEOUT else "3.8.4.3.2"
        state.log.add(AuthorityShortened(Cause(reason), clause=clause))
        mode_changes.delete_beyond(state, authority.supervised_location, request=True)


def _mode_of_authority(state: State, authority: Authority) -> None:
    """Full Supervision, or the mode that the profile asks for (5.7, 5.9)."""
    mode = state.mode
    if not state.level.supervised or mode in (Mode.TR, Mode.SH):
        return
    least, front, most = state.position.front()
    if authority.areas:
        authority.pass_areas(least, most)
    elif state.modes.requests:  # A.3.4 [7]
        state.modes.withdraw_proposal()
    inside, near = authority.areas_at(least, front, most)
    if near and near.mode is mode:  # it was acknowledged ahead of the area; 4.6.3 [73], [74]
        return
    if inside and mode in (Mode.SB, Mode.PT):
        state.modes.propose(inside.mode)
    elif inside and inside.mode is not mode:
        mode_changes.enter_as_ordered(state, inside.mode)
        state.modes.ask(inside.mode, due=state.log.now + ACKNOWLEDGEMENT_TIME)
    else:
        mode_changes.enter(state, inside.mode if inside else Mode.FS, "4.6.3")
        if near and state.position.speed <= near.speed_under(state.track.national):
            state.modes.propose(near.mode)


def _overrun(state: State) -> None:
    if state.track.authority and state.mode in WITH_AUTHORITY:
        antenna = state.train.antenna if state.level.number == L1 else 0
        least, front, most = state.position.front()
        if least - antenna > nearest_end(state.track, state.mode, most):  # 4.6.3 {9}
            mode_changes.trip(state, Cause(Reason.END_OF_AUTHORITY), "4.6.3")
        elif front < state.track.described_from:
            mode_changes.trip(state, Cause(Reason.BEHIND_PROFILES), "4.6.3 [69]")
    is_limited = state.mode is Mode.SR and not state.modes.overriding
    if is_limited and state.position.odometer > state.modes.distance_end(state.track.national):
        mode_changes.trip(state, Cause(Reason.STAFF_RESPONSIBLE_DISTANCE), "4.6.3 [42]")


def _movement(state: State) -> None:
    position, movement = state.position, state.movement
    if reason := movement.supervise(state.mode, position.odometer, state.track.national):
        state.log.add(Reacted(SERVICE_BRAKE, Cause(reason), clause="3.14"))
    if movement.braking_for and not position.speed:  # 3.14.1.9
        state.modes.ask(movement.braking_for)


def _contact_due(state: State) -> float:
    if not (state.level.by_radio and state.mode in WITH_AUTHORITY):
        return INFINITY
    return state.sessions.quiet_since + state.track.national.contact_time


def _contact(state: State) -> None:
    """3.16.3.4."""
    overdue = state.log.now - _contact_due(state)
    if overdue < 0 and state.modes.braking_for:
        state.modes.release_brake(Reason.RADIO_SILENCE)
    if state.sessions.falls_silent(overdue):
        state.sessions.report_error(CONNECTION_ERROR)
        reaction = state.track.national.contact_reaction
        mode_changes.react(state, reaction, Cause(Reason.RADIO_SILENCE), "3.16.3.4.1")


def _standstill(state: State) -> None:
    if causes := state.modes.braking_for:
        state.modes.release_brake()
        mode_changes.withdraw_authority(state, causes[0], "A.3.4")
    if state.mode is Mode.TR:
        state.modes.ask(Mode.TR)
