"""What the driver can do (4.6.3, 5.4, 5.6, 5.8, 5.10.3.15, 5.11). Each gives its objection."""

from collections.abc import Callable

from etcs_codec.session.obu import modes, sending, sessions, transitions
from etcs_codec.session.obu.state import Awaited, State
from etcs_codec.supervision.terms import INFINITY, L0, L1, NTC, Level, Mode

Objection = str | None
_MOVING = "the train is moving"


def open_desk(state: State) -> Objection:
    if state.desk_open:
        return "the desk is open"
    if state.mode is Mode.SL:
        modes.enter(state, Mode.SB, "4.6.3 [2]")
    state.desk_open = True
    for session in list(state.sessions.values()):  # 5.4.1.4
        sessions.terminate(state, session)
    if state.level.by_radio and state.contact:
        sessions.establish(state, state.contact, sessions.CALLS_AT_START)
    return None


def close_desk(state: State) -> Objection:
    if state.mode is Mode.TR:
        return "the trip is not acknowledged"
    state.desk_open, state.data_valid = False, False
    state.requests, state.reporting.reasons = [], 0
    if state.mode is Mode.SB:  # 5.4.3.2.2
        modes.delete_track(state)  # A.3.4 k)
        state.restrictions, state.next_national = [], None
        state.emergency_stops.clear()
        for session in list(state.sessions.values()):
            sessions.terminate(state, session)
    modes.enter(state, Mode.SB, "4.6.3 [28]")
    return None


def enter_train_data(state: State) -> Objection:
    if state.position.speed:
        return _MOVING
    if state.mode in (Mode.SH, Mode.TR, Mode.PT, Mode.NL):
        return f"the mode is {state.mode.name}"
    state.data_valid = True
    for session in state.open_sessions:
        sending.send_train_data(state, session)
    return None


def start(state: State) -> Objection:
    level, session = state.level, state.supervisor
    if state.mode not in (Mode.SB, Mode.PT) and not (state.mode is Mode.SR and level.by_radio):
        return f"the mode is {state.mode.name}"
    if not state.data_valid:
        return "there is no valid train data"
    if not level.by_radio:
        modes.propose(state, {L0: Mode.UN, NTC: Mode.SN, L1: Mode.SR}[level.number])
    elif state.mode is Mode.SB and not state.sessions:  # 5.4.5.3 h)
        modes.propose(state, Mode.SR)
    elif not session or session.awaits_first_data_answer:
        return "no RBC has acknowledged the train data"
    elif state.mode is Mode.PT and (not state.trip_recognised or state.emergency_stops):
        return "the RBC has not recognised the exit from Trip, or not revoked an emergency stop"
    else:
        state.reporting.reasons |= modes.START_SELECTED
    return None


def acknowledge(state: State) -> Objection:
    if not state.requests:
        return "there is nothing to acknowledge"
    if state.requests[0].topic == "the trip" and state.position.speed:
        return _MOVING
    request = state.requests.pop(0)
    if request.mode is not None:
        if request.mode is Mode.SR:
            _enter_staff_responsible(state, "4.6.3 [8]")
        else:
            modes.enter(state, request.mode, "4.6.3")
    elif request.topic == "the trip" and state.level.supervised:
        modes.enter(state, Mode.PT, "4.6.3 [7]")
    elif request.topic == "the trip":
        transitions.enter_unsupervised(state, "4.6.3")
    return None


def _enter_staff_responsible(state: State, clause: str) -> None:
    if state.run_until is None:
        state.run_until = state.position.odometer + state.national.staff_responsible_distance
    modes.enter(state, Mode.SR, clause)


def shunting(state: State) -> Objection:
    session = state.supervisor
    if state.position.speed:
        return _MOVING
    if state.mode in (Mode.SH, Mode.TR, Mode.NL):
        return f"the mode is {state.mode.name}"
    if any(each.tripped for each in state.stms.values()):
        modes.trip(state, "national trip", "4.6.3 [35]")
    elif not state.level.by_radio:
        state.listed_groups.pop(Mode.SH, None)
        modes.enter(state, Mode.SH, "4.6.3 [5]")
    elif not session:
        return "there is no session"
    else:
        sending.send_shunting_request(state, session)
        sending.expect(state, session, Awaited.SHUNTING)
    return None


def exit_shunting(state: State) -> Objection:
    if state.mode is not Mode.SH or state.position.speed:
        return "the train is not at rest in Shunting"
    return _start_anew(state, "4.6.3 [19]")


def _start_anew(state: State, clause: str) -> Objection:
    """Stand By with an open desk is the start of a mission (5.4.1.2)."""
    modes.enter(state, Mode.SB, clause)
    state.desk_open = False
    return open_desk(state)


def non_leading(state: State) -> Objection:
    """The train interface is taken to permit it."""
    if state.position.speed:
        return _MOVING
    if state.mode not in (Mode.SB, Mode.SH, Mode.FS, Mode.SR, Mode.OS):
        return f"the mode is {state.mode.name}"
    modes.enter(state, Mode.NL, "4.6.3 [46]")
    state.requests = []  # 5.10.4.1.1
    return None


def exit_non_leading(state: State) -> Objection:
    if state.mode is not Mode.NL or state.position.speed:
        return "the train is not at rest in Non Leading"
    return _start_anew(state, "4.6.3 [47]")


def sleeping(state: State) -> Objection:
    """This and its exit stand for the signal from the leading engine."""
    if state.position.speed:
        return _MOVING
    if state.desk_open:
        return "the desk is open"
    if state.mode is not Mode.SB:
        return f"the mode is {state.mode.name}"
    modes.enter(state, Mode.SL, "4.6.3 [14]")
    return None


def exit_sleeping(state: State) -> Objection:
    if state.mode is not Mode.SL or state.position.speed:
        return "the train is not at rest in Sleeping"
    modes.enter(state, Mode.SB, "4.6.3 [3]")
    return None


def override(state: State) -> Objection:
    national = state.national
    if state.position.speed > national.override_up_to:
        return "the train is too fast"
    if state.mode is Mode.TR or not (state.data_valid or state.mode is Mode.SH):
        return "the train is tripped, or has no valid train data"
    if state.mode is Mode.NL:
        return "the mode is NL"
    if state.mode is Mode.SB and not state.level.by_radio:
        return "the mission has not begun"
    odometer = state.position.odometer + national.override_distance
    state.override_until = state.now + national.override_time, odometer
    if state.level.supervised and state.mode is not Mode.SH:
        state.run_until = None
        state.listed_groups.pop(Mode.SR, None)
        if state.authority:  # 5.8.3.1.1
            state.former_end = state.authority.end
        _enter_staff_responsible(state, "4.6.3 [37]")
    return None


def select_level(state: State, level: Level) -> Objection:
    if state.position.speed:
        return _MOVING
    if state.mode in (Mode.SH, Mode.TR, Mode.PT):
        return f"the mode is {state.mode.name}"
    state.level_buffer.clear()
    transitions.switch(state, level, 0)
    if state.left_level_2_at is not None:  # 5.10.3.15.4
        state.left_level_2_at = None
        transitions.await_release(state)
    elif level.by_radio and state.contact:
        calls = sessions.CALLS_AT_START if state.mode is Mode.SB else INFINITY
        sessions.establish(state, state.contact, calls)
    return None


ACTIONS: dict[str, Callable[[State], Objection]] = {
    "open desk": open_desk,
    "close desk": close_desk,
    "train data": enter_train_data,
    "start": start,
    "acknowledge": acknowledge,
    "shunting": shunting,
    "exit shunting": exit_shunting,
    "override": override,
    "non leading": non_leading,
    "exit non leading": exit_non_leading,
    "sleeping": sleeping,
    "exit sleeping": exit_sleeping,
}
WITHOUT_DESK = ("open desk", "sleeping", "exit sleeping")
