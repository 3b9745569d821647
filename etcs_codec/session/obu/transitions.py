"""Passing the border of a level (5.10) or of an RBC (3.15.1.3)."""

from etcs_codec.session.obu import acceptance, modes, sending, sessions
from etcs_codec.session.obu.orders.procedures import same_level
from etcs_codec.session.obu.state import Awaited, LevelOrder, Phase, Reporting, State
from etcs_codec.supervision.terms import INFINITY, L1, NOT_LEADING, NTC, Level, Mode

_TOLERANCE = 1e-6


def supervise_level(state: State) -> None:
    least, front, most = state.front()
    order = state.level_order
    if order and state.mode is not Mode.SH:  # there it waits (4.4.8.1.5)
        if most >= order.acknowledge_from and state.mode is not Mode.SB:
            _ask(state, order)
        if front >= order.border - _TOLERANCE:
            _ask(state, order)
            for request in state.requests:
                if request.topic == f"level {order.level}":
                    request.due = min(request.due, state.now + modes.ACKNOWLEDGEMENT_TIME)
            switch(state, order.level, max(order.border, least))
    if state.left_level_2_at is not None and least - state.data.L_TRAIN >= state.left_level_2_at:
        state.left_level_2_at = None
        await_release(state)


def _ask(state: State, order: LevelOrder) -> None:
    """5.10.4.1. Up to issue 3.6.0, and so version 2.1, leaving level NTC is acknowledged too."""
    leaving_ntc = state.level.number == NTC and state.train.version <= "2.1"
    changes = not same_level(order.level, state.level)
    asks = not order.asked and state.mode not in NOT_LEADING  # 5.10.4.1.1
    if changes and asks and (leaving_ntc or not order.level.supervised):
        modes.ask(state, f"level {order.level}")
    order.asked = True


def await_release(state: State) -> None:
    """The train has left level 2: report it, and wait to be dismissed (5.10.3.10.6)."""
    for session in list(state.sessions.values()):
        if session.phase is Phase.OPEN:
            session.report_due = True
            sending.expect(state, session, Awaited.RELEASE)
        else:
            sessions.terminate(state, session)


def switch(state: State, level: Level, border: float) -> None:
    previous, state.level, state.level_order = state.level, level, None
    if same_level(previous, level):
        state.level_buffer.clear()
        return
    state.notice(f"level {level}", "5.10.1.5")
    sending.report_to_all(state)
    state.quiet_since = state.now  # 3.16.3.4.1.1
    state.left_level_2_at = border if previous.by_radio else None
    if level.number == L1:  # 4.9.1.3
        state.reporting = Reporting()
    if level.by_radio:
        for session in state.sessions.values():
            session.waits.pop(Awaited.RELEASE, None)
    acceptance.release(state, state.level_buffer)
    if state.mode in (Mode.SB, Mode.SH, Mode.TR, *NOT_LEADING):
        state.requests = [each for each in state.requests if each.mode is None]
    elif not level.supervised:
        enter_unsupervised(state, "4.6.3")
    elif not previous.supervised and not state.authority:
        if state.overriding:
            modes.enter(state, Mode.SR, "4.6.3")
        else:
            modes.trip(state, "no authority at the level transition", "4.6.3 [39]")


def enter_unsupervised(state: State, clause: str) -> None:
    """5.11.2.2 D085."""
    mode = Mode.SN if state.level.number == NTC else Mode.UN
    modes.enter(state, mode if state.data_valid else Mode.SH, clause)


def supervise_handover(state: State) -> None:
    handover = state.handover
    if handover is None:
        return
    least, front, most = state.front()
    accepting = state.sessions.get(handover.accepting.rbc)
    if most >= handover.border and not handover.front_passed:
        handover.front_passed = True
        sending.report_to_all(state)
    if front >= handover.border:  # 3.15.1.3.7
        state.contact = handover.accepting
    ready = accepting and accepting.phase is Phase.OPEN and accepting.connected
    if (
        accepting
        and ready
        and handover.front_passed
        and state.supervising != handover.accepting.rbc
    ):
        state.supervising, accepting.report_due = handover.accepting.rbc, True  # 3.15.1.3.5
        state.quiet_since = accepting.heard_at  # 3.16.3.4.1.2
        state.notice(f"{accepting.name} supervises", "3.15.1.3.5")
        acceptance.release(state, state.handover_buffer)
    if least - state.data.L_TRAIN >= handover.border and handover.handing_over is not None:
        session = state.sessions.get(handover.handing_over)
        handover.handing_over = None
        if session and session.phase is Phase.OPEN:  # 3.15.1.3.9
            session.report_due = True
            sending.expect(state, session, Awaited.RELEASE)
        elif session:  # 3.5.3.8 f)
            sessions.terminate(state, session)
    finished = handover.handing_over is None and state.supervising == handover.accepting.rbc
    if finished and state.handover is handover:
        state.handover = None


def next_border(state: State) -> float:
    """The odometer reading at which the announced level begins."""
    order = state.level_order
    return state.position.odometer + order.border - state.front()[1] if order else INFINITY
