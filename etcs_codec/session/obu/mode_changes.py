"""Changing mode, and what that does to the stored information (4.6, 4.10, 5.5, A.3.4)."""

from etcs_codec.session.notices import AuthorityShortened, Reacted
from etcs_codec.session.obu.parts.reporting import TRACK_DELETED
from etcs_codec.session.obu.parts.session import Awaited, Phase
from etcs_codec.session.obu.parts.sessions import CALLS_AT_START
from etcs_codec.session.obu.state import State
from etcs_codec.supervision.braking.in_force import ReleaseBy
from etcs_codec.supervision.causes import Cause
from etcs_codec.supervision.linking import SERVICE_BRAKE, TRIP
from etcs_codec.supervision.terms import INFINITY, NOT_LEADING, NTC, WITH_AUTHORITY, Mode


def enter(state: State, mode: Mode, clause: str, cause: Cause | None = None) -> None:
    previous, was_on_mission, sessions = state.mode, state.modes.on_mission, state.sessions
    if mode is previous:
        return
    state.modes.enter(mode, clause, cause)
    if mode not in (Mode.PT, *WITH_AUTHORITY):
        delete_information(state, previous)
    for session in sessions.open:
        session.report_soon()
        session.stop_waiting(Awaited.SHUNTING)
        session.stop_waiting(Awaited.TRIP_EXIT)
        if mode is Mode.PT and session is sessions.supervisor and state.level.by_radio:
            session.expect(Awaited.TRIP_EXIT)
    if mode in (Mode.SB, Mode.SH):
        _end_mission(state, was_on_mission)
    elif state.level.by_radio and sessions.contact and not sessions.by_rbc:  # 3.5.3.4 c) and g)
        sessions.establish(sessions.contact, INFINITY if previous is Mode.SB else CALLS_AT_START)


def enter_as_ordered(state: State, mode: Mode) -> None:
    """Shunting deletes the mode profile, but keeps the speed that it gives (3.11.7.1.1)."""
    area = state.track.authority.shunting_area if state.track.authority else None
    enter(state, mode, "4.6.3")
    if area and mode is Mode.SH:
        state.track.limit_shunting(area.speed)


def enter_unsupervised(state: State, clause: str) -> None:
    """5.11.2.2 D085."""
    mode = Mode.SN if state.level.number == NTC else Mode.UN
    enter(state, mode if state.data.valid else Mode.SH, clause)


def delete_information(state: State, previous: Mode) -> None:
    """For the mode that was just entered. Stand By after Stand By is a closed desk (A.3.4 k)."""
    mode = state.mode
    state.track.delete(
        stops=mode is not Mode.TR,
        restrictions=mode in (Mode.SB, Mode.SH, Mode.SN, *NOT_LEADING),
        conditions=mode not in (Mode.TR, Mode.NL),
        announced_values=mode is previous,
    )
    state.antenna.forget_linking()
    state.sessions.cancel_handover()
    state.requests.drop()
    if mode is not Mode.TR:
        state.sessions.allow_restrictions()
    if mode is not Mode.TR and (mode, previous) != (Mode.SB, Mode.SH):
        state.levels.cancel()
    if mode in (Mode.SB, Mode.SH):
        state.data.invalidate()


def _end_mission(state: State, on_mission: bool) -> None:
    """5.5.3, and 5.6.2 if there was no mission."""
    desk_open = state.modes.desk_open
    for session in list(state.sessions.by_rbc.values()):
        if session.phase is not Phase.OPEN or not (on_mission or desk_open):
            state.sessions.terminate(session)
        elif on_mission:
            session.send_end_of_mission()
            if desk_open or not session.has_baseline_4_procedures:
                session.expect(Awaited.END_OF_MISSION)
        elif state.mode is Mode.SH:
            session.expect(Awaited.RELEASE)


def trip(state: State, cause: Cause, clause: str) -> None:
    if state.mode is not Mode.PT and state.mode not in NOT_LEADING:
        enter(state, Mode.TR, clause, cause)


def trip_unless_overriding(state: State, cause: Cause, clause: str) -> None:
    if not state.modes.overriding:
        trip(state, cause, clause)


def react(state: State, reaction: int, cause: Cause, clause: str) -> None:
    if reaction == TRIP:
        trip(state, cause, clause)
        return
    if reaction == SERVICE_BRAKE:
        state.modes.brake_for(cause)
    state.log.add(Reacted(reaction, cause, clause=clause))


def delete_beyond(state: State, place: float, request: bool = False) -> None:
    """A.3.4. With `request`, it is a reason to ask for a new authority (3.8.2.5)."""
    track, handover = state.track, state.sessions.handover
    if request and state.level.by_radio and max(track.speeds.end, track.gradients.end) > place:
        state.requests.add(TRACK_DELETED)
    track.delete_beyond(place)
    if handover and handover.border > place:
        state.sessions.cancel_handover()


def withdraw_authority(state: State, cause: Cause, clause: str, end: float | None = None) -> None:
    """To the `end` of a section (3.8.4.2.2), or else to where the train is (A.3.4 [11])."""
    if authority := state.track.authority:
        _, front, most = state.position.front()
        if end is None:
            authority.withdraw(front, min(most, authority.protected_to))
        else:
            authority.withdraw(end, release_speed=ReleaseBy.NATIONAL_VALUE)
        state.log.add(AuthorityShortened(cause, clause=clause))
        delete_beyond(state, most if end is None else end, request=True)
