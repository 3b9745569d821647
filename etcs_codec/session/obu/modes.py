"""Changing mode, and what that does to the stored information (4.6, 4.10, 5.5, A.3.4)."""

from etcs_codec.session.obu import sending, sessions
from etcs_codec.session.obu.state import Awaited, Request, State
from etcs_codec.supervision.linking import SERVICE_BRAKE, TRIP
from etcs_codec.supervision.profiles import Profile
from etcs_codec.supervision.terms import INFINITY, NOT_LEADING, Mode

ACKNOWLEDGEMENT_TIME = 5.0  # A.3.1
WITH_AUTHORITY = (Mode.FS, Mode.OS)

# Q_MARQSTREASON
START_SELECTED, PERTURBATION_NEAR, TIMEOUT_NEAR, TRACK_DELETED = 1, 2, 4, 8


def enter(state: State, mode: Mode, clause: str, why: str = "") -> None:
    if mode is state.mode:
        return
    previous, state.mode = state.mode, mode
    state.notice(f"mode {mode.name}{why and ': '}{why}", clause)
    state.requests = [each for each in state.requests if each.topic.startswith("level")]
    state.trip_recognised = False
    _delete_information(state, previous)
    sending.report_to_all(state)
    for session in state.open_sessions:
        session.waits.pop(Awaited.SHUNTING, None)
        session.waits.pop(Awaited.TRIP_EXIT, None)
        if mode is Mode.PT and session is state.supervisor and state.level.by_radio:
            sending.expect(state, session, Awaited.TRIP_EXIT)
    if mode in (Mode.SB, Mode.SH):
        _end_mission(state)
    elif mode not in (Mode.TR, Mode.PT, Mode.SL):
        state.on_mission = True
    to_be_reported = state.level.by_radio and mode not in (Mode.SB, Mode.SH)
    if to_be_reported and state.contact and not state.sessions:  # 3.5.3.4 c) and g)
        calls = INFINITY if previous is Mode.SB else sessions.CALLS_AT_START
        sessions.establish(state, state.contact, calls)


def _delete_information(state: State, previous: Mode) -> None:
    mode = state.mode
    if mode is Mode.PT:
        return
    if mode is not Mode.SR:
        state.run_until = state.former_end = None
        state.listed_groups.pop(Mode.SR, None)
        if mode not in (Mode.UN, Mode.SN):
            end_override(state)
    if mode in WITH_AUTHORITY:
        return
    order, waiting = state.level_order, state.level_buffer
    delete_track(state)
    if mode is Mode.TR or (mode is Mode.SB and previous is Mode.SH):
        state.level_order, state.level_buffer = order, waiting
    if mode is not Mode.SH:
        state.listed_groups.pop(Mode.SH, None)
    if mode is not Mode.TR:
        state.emergency_stops.clear()
    if mode in (Mode.SB, Mode.SH, Mode.SN, *NOT_LEADING):
        state.restrictions = []
    if mode in (Mode.SB, Mode.SH):
        state.data_valid = False


def delete_track(state: State) -> None:
    state.authority, state.speeds, state.gradients = None, Profile(), Profile()
    state.links, state.missed_links = [], 0
    state.handover, state.handover_buffer = None, []
    state.level_order, state.level_buffer = None, []
    state.reporting.reasons = 0


def end_override(state: State) -> None:
    if state.overriding:
        state.override_until = None
        state.notice("override ended", "5.8.4.1")


def trip_unless_overriding(state: State, why: str, clause: str) -> None:
    """An override lets the train pass one order to stop."""
    if state.overriding:
        state.former_end = None
        end_override(state)
    else:
        trip(state, why, clause)


def _end_mission(state: State) -> None:
    """5.5.3, and 5.6.2 if there was no mission."""
    for session in list(state.sessions.values()):
        if session not in state.open_sessions or not (state.on_mission or state.desk_open):
            sessions.terminate(state, session)
        elif state.on_mission:
            sending.send_end_of_mission(state, session)
            if state.desk_open or not sending.has_baseline_4_procedures(session):
                sending.expect(state, session, Awaited.END_OF_MISSION)
        elif state.mode is Mode.SH:
            sending.expect(state, session, Awaited.RELEASE)
    state.on_mission = False


def trip(state: State, why: str, clause: str) -> None:
    if state.mode is not Mode.PT and state.mode not in NOT_LEADING:
        enter(state, Mode.TR, clause, why)


def ask(state: State, topic: str, mode: Mode | None = None, due: float = INFINITY) -> None:
    """Ask the driver to acknowledge. A proposed mode replaces another."""
    if any(each.topic == topic for each in state.requests):
        return
    state.requests = [each for each in state.requests if mode is None or each.mode is None]
    state.requests.append(Request(topic, mode, due))
    state.notice(f"driver to acknowledge {topic}")


def propose(state: State, mode: Mode) -> None:
    ask(state, f"mode {mode.name}", mode)


def react(state: State, reaction: int, why: str, clause: str) -> None:
    if reaction == TRIP:
        trip(state, why, clause)
    elif reaction == SERVICE_BRAKE:
        state.braking_for.add(why)
        state.notice(f"service brake: {why}", clause)
    else:
        state.notice(f"no reaction: {why}", clause)


def delete_beyond(state: State, place: float, request: bool = False) -> None:
    """A.3.4. With `request`, it is a reason to ask for a new authority (3.8.2.5)."""
    if request and state.level.by_radio and max(state.speeds.end, state.gradients.end) > place:
        state.reporting.reasons |= TRACK_DELETED
    state.speeds, state.gradients = state.speeds.cut(place), state.gradients.cut(place)
    state.links = [link for link in state.links if link.at <= place]
    if state.next_national and state.next_national[0] > place:
        state.next_national = None
    if state.handover and state.handover.border > place:
        state.handover, state.handover_buffer = None, []


def withdraw_authority(state: State, why: str, clause: str, end: float | None = None) -> None:
    """To `end`, or else to where the train is."""
    if state.authority:
        _, front, most = state.front()
        state.authority.withdraw(front if end is None else end)
        state.notice(f"authority shortened: {why}", clause)
        delete_beyond(state, most if end is None else end, request=True)
