"""Passing the border of a level (5.10) or of an RBC (3.15.1.3)."""

from etcs_codec.session.line import TOUCH
from etcs_codec.session.notices import LevelChanged
from etcs_codec.session.obu import acceptance, mode_changes
from etcs_codec.session.obu.parts.levels import same_level
from etcs_codec.session.obu.parts.session import Awaited
from etcs_codec.session.obu.state import State
from etcs_codec.supervision.causes import Cause, Reason
from etcs_codec.supervision.terms import L1, NOT_LEADING, NTC, Level, Mode


def supervise_level(state: State) -> None:
    least, front, most = state.position.front()
    order = state.levels.order
    if order and state.mode is not Mode.SH:  # there it waits (4.4.8.1.5)
        if most >= order.acknowledge_from and state.mode is not Mode.SB:
            _ask(state, order.level)
        if front >= order.border - TOUCH:
            _ask(state, order.level)
            state.modes.insist(order.level)
            switch(state, order.level, max(order.border, least))
    if state.levels.leave_level_2(least - state.data.length):
        state.sessions.await_release(*state.sessions.by_rbc.values())


def _ask(state: State, level: Level) -> None:
    """5.10.4.1. Up to issue 3.6.0, and so version 2.1, leaving level NTC is acknowledged too."""
    leaving_ntc = state.level.number == NTC and state.train.version <= "2.1"
    asks = state.levels.ask_once() and state.mode not in NOT_LEADING  # 5.10.4.1.1
    if asks and not same_level(level, state.level) and (leaving_ntc or not level.supervised):
        state.modes.ask(level)


def switch(state: State, level: Level, border: float) -> None:
    previous = state.level
    if not state.levels.switch(level, border):
        return
    state.log.add(LevelChanged(level, clause="5.10.1.5"))
    state.sessions.report_to_all()
    state.sessions.restart_silence()
    if level.number == L1:  # 4.9.1.3
        state.forget_radio_parameters()
    if level.by_radio:
        for session in state.sessions.by_rbc.values():
            session.stop_waiting(Awaited.RELEASE)
    else:  # 4.9.1.3.1
        state.sessions.allow_restrictions()
    acceptance.release(state, state.levels.buffer)
    if state.mode in (Mode.SB, Mode.SH, Mode.TR, *NOT_LEADING):
        state.modes.withdraw_proposal()
    elif state.stms.tripped and not level.supervised and level.number != NTC:  # before [21]
        mode_changes.trip(state, Cause(Reason.NATIONAL_TRIP_AT_TRANSITION), "4.6.3 [38]")
    elif not level.supervised:
        mode_changes.enter_unsupervised(state, "4.6.3")
    elif not previous.supervised and not state.track.authority:
        if state.modes.overriding:
            mode_changes.enter(state, Mode.SR, "4.6.3")
        else:
            mode_changes.trip(state, Cause(Reason.NO_AUTHORITY_AT_TRANSITION), "4.6.3 [39]")


def supervise_handover(state: State) -> None:
    if handover := state.sessions.handover:
        least, front, most = state.position.front()
        if state.sessions.hand_over_front(handover, front, most):
            acceptance.release(state, handover.buffer)
        state.sessions.hand_over_rear(handover, least - state.data.length)
