"""What the driver can do (4.6.3, 5.4, 5.6, 5.8, 5.10.3.15, 5.11). Each gives its objection."""

from collections.abc import Callable
from functools import partial

from etcs_codec.session.obu import mode_changes, transitions
from etcs_codec.session.obu.parts.movement import BACKWARDS, FORWARDS, NEUTRAL
from etcs_codec.session.obu.parts.reporting import START_SELECTED
from etcs_codec.session.obu.parts.session import Awaited
from etcs_codec.session.obu.parts.sessions import CALLS_AT_START
from etcs_codec.session.obu.state import State
from etcs_codec.supervision.causes import Cause, Reason
from etcs_codec.supervision.supervisor import nearest_end
from etcs_codec.supervision.terms import INFINITY, L0, L1, NTC, WITH_AUTHORITY, Level, Mode

Objection = str | None
_MOVING = "the train is moving"


def open_desk(state: State) -> Objection:
    if state.modes.desk_open:
        return "the desk is open"
    if state.mode is Mode.SL:
        mode_changes.enter(state, Mode.SB, "4.6.3 [2]")
    state.modes.set_desk(True)
    state.sessions.terminate_all()  # 5.4.1.4
    if state.level.by_radio and state.sessions.contact:
        state.sessions.establish(state.sessions.contact, CALLS_AT_START)
    return None


def close_desk(state: State) -> Objection:
    if state.mode is Mode.TR:
        return "the trip is not acknowledged"
    state.modes.set_desk(False)
    state.modes.withdraw_requests()
    if state.mode is Mode.SB:  # 5.4.3.2.2
        mode_changes.delete_information(state, Mode.SB)
        state.sessions.terminate_all()
    mode_changes.enter(state, Mode.SB, "4.6.3 [28]")
    return None


def enter_train_data(state: State) -> Objection:
    if state.position.speed:
        return _MOVING
    if state.mode in (Mode.SH, Mode.TR, Mode.PT, Mode.NL):
        return f"the mode is {state.mode.name}"
    state.data.validate()
    for session in state.sessions.open:
        session.send_train_data()
    return None


def start(state: State) -> Objection:
    level, session = state.level, state.sessions.supervisor
    if state.mode not in (Mode.SB, Mode.PT) and not (state.mode is Mode.SR and level.by_radio):
        return f"the mode is {state.mode.name}"
    if not state.data.valid:
        return "there is no valid train data"
    if not level.by_radio:
        state.modes.propose({L0: Mode.UN, NTC: Mode.SN, L1: Mode.SR}[level.number])
    elif state.mode is Mode.SB and not state.sessions.by_rbc:  # 5.4.5.3 h)
        state.modes.propose(Mode.SR)
    elif not session or session.awaits_first_data_answer:
        return "no RBC has acknowledged the train data"
    elif state.mode is Mode.PT and (not state.modes.trip_recognised or state.track.emergency_stops):
        return "the RBC has not recognised the exit from Trip, or not revoked an emergency stop"
    else:
        state.requests.add(START_SELECTED)
    return None


def acknowledge(state: State) -> Objection:
    if not state.modes.requests:
        return "there is nothing to acknowledge"
    topic = state.modes.requests[0].topic
    if (topic is Mode.TR or isinstance(topic, Reason)) and state.position.speed:
        return _MOVING
    proposed = state.modes.acknowledge().proposed
    if isinstance(topic, Reason):
        state.movement.release()
    elif topic is Mode.TR and state.level.supervised:
        mode_changes.enter(state, Mode.PT, "4.6.3 [7]")
    elif topic is Mode.TR:
        mode_changes.enter_unsupervised(state, "4.6.3")
    elif proposed and topic is Mode.SR:
        _enter_staff_responsible(state, "4.6.3 [8]")
    elif proposed and isinstance(topic, Mode):
        mode_changes.enter_as_ordered(state, topic)
    return None


def _enter_staff_responsible(state: State, clause: str) -> None:
    state.modes.begin_distance(state.position.odometer)
    mode_changes.enter(state, Mode.SR, clause)


def shunting(state: State) -> Objection:
    session = state.sessions.supervisor
    if state.position.speed:
        return _MOVING
    if state.mode in (Mode.SH, Mode.TR, Mode.NL):
        return f"the mode is {state.mode.name}"
    if state.stms.tripped:
        mode_changes.trip(state, Cause(Reason.NATIONAL_TRIP), "4.6.3 [35]")
    elif not state.level.by_radio:
        state.modes.limit_shunting(None)
        mode_changes.enter(state, Mode.SH, "4.6.3 [5]")
    elif not session:
        return "there is no session"
    else:
        session.send_shunting_request()
        session.expect(Awaited.SHUNTING)
    return None


def leave(mode: Mode, name: str, clause: str, state: State) -> Objection:
    """For Stand By. With an open desk, that is the start of a mission (5.4.1.2)."""
    if state.mode is not mode or state.position.speed:
        return f"the train is not at rest in {name}"
    mode_changes.enter(state, Mode.SB, clause)
    if mode is Mode.SL:
        return None
    state.modes.set_desk(False)
    return open_desk(state)


def non_leading(state: State) -> Objection:
    """The train interface is taken to permit it."""
    if state.position.speed:
        return _MOVING
    if state.mode not in (Mode.SB, Mode.SH, Mode.SR, *WITH_AUTHORITY):
        return f"the mode is {state.mode.name}"
    mode_changes.enter(state, Mode.NL, "4.6.3 [46]")
    state.modes.withdraw_requests()  # 5.10.4.1.1
    return None


def sleeping(state: State) -> Objection:
    """This and its exit stand for the signal from the leading engine."""
    if state.position.speed:
        return _MOVING
    if state.modes.desk_open:
        return "the desk is open"
    if state.mode is not Mode.SB:
        return f"the mode is {state.mode.name}"
    mode_changes.enter(state, Mode.SL, "4.6.3 [14]")
    return None


def override(state: State) -> Objection:
    national = state.track.national
    if state.position.speed > national.override_up_to:
        return "the train is too fast"
    if state.mode is Mode.TR or not (state.data.valid or state.mode is Mode.SH):
        return "the train is tripped, or has no valid train data"
    if state.mode is Mode.NL:
        return "the mode is NL"
    if state.mode is Mode.SB and not state.level.by_radio:
        return "the mission has not begun"
    state.modes.begin_override(state.position.odometer)
    if state.level.supervised and state.mode is not Mode.SH:
        state.modes.override_limits(_overridden_end(state), national)
        _enter_staff_responsible(state, "4.6.3 [37]")
    return None


def _overridden_end(state: State) -> float | None:
    """5.8.1.9 and 5.8.3.1.1."""
    if state.mode in (Mode.SB, Mode.PT):
        return state.position.front()[1]
    if not state.track.authority:
        return None
    return nearest_end(state.track, state.mode, state.position.front()[2])


def set_direction(direction: int, state: State) -> Objection:
    """The direction controller. Until it is first moved, there is no roll away protection."""
    state.movement.set_controller(direction)
    return None


def select_level(state: State, level: Level) -> Objection:
    if state.position.speed:
        return _MOVING
    if state.mode in (Mode.SH, Mode.TR, Mode.PT):
        return f"the mode is {state.mode.name}"
    state.levels.cancel()
    transitions.switch(state, level, 0)
    if state.levels.leave_level_2(INFINITY):  # 5.10.3.15.4
        state.sessions.await_release(*state.sessions.by_rbc.values())
    elif level.by_radio and state.sessions.contact:
        calls = CALLS_AT_START if state.mode is Mode.SB else INFINITY
        state.sessions.establish(state.sessions.contact, calls)
    return None


ACTIONS: dict[str, Callable[[State], Objection]] = {
    "open desk": open_desk,
    "close desk": close_desk,
    "train data": enter_train_data,
    "start": start,
    "acknowledge": acknowledge,
    "shunting": shunting,
    "exit shunting": partial(leave, Mode.SH, "Shunting", "4.6.3 [19]"),
    "override": override,
    "non leading": non_leading,
    "exit non leading": partial(leave, Mode.NL, "Non Leading", "4.6.3 [47]"),
    "sleeping": sleeping,
    "exit sleeping": partial(leave, Mode.SL, "Sleeping", "4.6.3 [3]"),
    "direction forwards": partial(set_direction, FORWARDS),
    "direction neutral": partial(set_direction, NEUTRAL),
    "direction backwards": partial(set_direction, BACKWARDS),
}
WITHOUT_DESK = ("open desk", "sleeping", "exit sleeping")
