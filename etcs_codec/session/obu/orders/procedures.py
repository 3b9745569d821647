"""Orders and answers about levels, sessions, reports and the mission."""

from typing import Any

from etcs_codec.session.obu import mode_changes
from etcs_codec.session.obu.parts.information import Information
from etcs_codec.session.obu.parts.levels import LevelOrder, same_level
from etcs_codec.session.obu.parts.session import Awaited, Contact
from etcs_codec.session.obu.state import State
from etcs_codec.supervision.announcements import read_level_order
from etcs_codec.supervision.terms import (
    INFINITY,
    LAST_KNOWN_RBC,
    NTC,
    Mode,
    identity,
    metres,
)


def level_order(state: State, packet: Any, information: Information) -> None:
    """Packet 41, or the conditional packet 46 (5.10.2, 5.10.3.14)."""
    order = read_level_order(packet, information.reference.at if information.reference else 0)
    levels, now = order.levels, order.is_immediate
    if order.is_conditional and (
        state.levels.order or any(same_level(state.level, each) for each in levels)
    ):
        return
    if (state.mode is Mode.SH and not now) or (state.mode is Mode.PT and now):
        state.notice(f"rejected: this level order in mode {state.mode.name}", "4.8.4")
        return
    available = (each for each in levels if each.number != NTC or _can_use(state, each.ntc))
    level = next(available, levels[-1])
    border = start = -INFINITY
    if not now:
        border, start = order.at, order.acknowledge_from[levels.index(level)]
    if state.levels.announce(LevelOrder(level, border, start)):
        state.modes.withdraw_announcement()
        if not now and level != state.level:
            state.notice(f"level {level} announced", "5.10.1.3")


def _can_use(state: State, ntc: int | None) -> bool:
    """A national system: by its STM if it has one (SUBSET-035 10.1.1.3), else by the data."""
    fitted = state.stms.fitted.get(ntc)
    return fitted.is_available if fitted else ntc in state.data.packet.NID_NTC


def _contact(state: State, packet: Any) -> Contact | None:
    if packet.NID_RBC == LAST_KNOWN_RBC:  # 3.5.3.13
        return state.sessions.contact
    phone = vars(packet).get("NID_RADIO", "")
    return Contact(identity(packet.NID_C, packet.NID_RBC), str(phone))


def _sleeps_through(state: State, packet: Any) -> bool:
    """3.5.3.5 d) and 3.5.3.5.3 c)."""
    return state.mode is Mode.SL and not packet.Q_SLEEPSESSION


def session_order(state: State, packet: Any, information: Information) -> None:
    """Packet 42 or 32."""
    contact = _contact(state, packet)
    if contact is None:
        return
    if not packet.Q_RBC:
        if session := state.sessions.by_rbc.get(contact.rbc):
            state.sessions.terminate(session)
    elif _sleeps_through(state, packet):
        return
    elif state.mode is Mode.SH:  # 4.8.4 [3]
        state.sessions.remember(contact)
    elif not state.sessions.is_accepting(contact.rbc):  # 4.8.3 [14]
        state.sessions.establish(contact)


def handover_order(state: State, packet: Any, information: Information) -> None:
    """Packet 131 or 31 (3.15.1.3.1, 3.15.1.3.2.3)."""
    contact = _contact(state, packet)
    if contact is None or contact.rbc == state.sessions.supervising:
        return
    state.sessions.announce_handover(contact, information.origin + metres(packet, packet.D_RBCTR))
    if not _sleeps_through(state, packet):
        state.sessions.add(contact)


def network_order(state: State, packet: Any, information: Information) -> None:
    state.notice(f"radio network {vars(packet).get('NID_MN', 'FRMCS')} ordered", "3.5.6.5")


def request_parameters(state: State, packet: Any, information: Information) -> None:
    state.requests.configure(packet)


def report_parameters(state: State, packet: Any, information: Information) -> None:
    state.reports.configure(packet, information.reference.at if information.reference else None)
    if packet.M_LOC == 0:
        state.sessions.report_to_all()


def running_number(state: State, packet: Any, information: Information) -> None:
    digits = f"{packet.NID_OPERATIONAL:08X}".replace("F", "")  # 6.6.3.2.3 [10]
    if digits:
        state.data.renumber(type(packet.NID_OPERATIONAL)(int(digits.ljust(8, "F"), 16), 8))


def trip_exit(state: State, message: Any, information: Information) -> None:
    state.modes.recognise_trip()
    if session := state.sessions.supervisor:
        session.stop_waiting(Awaited.TRIP_EXIT)


def shunting_answer(state: State, message: Any, information: Information) -> None:
    """Message 27 or 28 (5.6.2)."""
    session = state.sessions.supervisor
    answers = session and session.shunting_stamp == message.T_TRAIN_REF  # 4.8.4 [14]
    if not (session and answers and session.stop_waiting(Awaited.SHUNTING)):
        state.notice("rejected: an answer to no request for shunting", "4.6.3 [6]")
    elif message.NID_MESSAGE == 27:
        state.notice("shunting refused", "5.6.2.2")
    elif not state.position.speed:
        state.modes.limit_shunting(information.listed_groups("P49"))
        mode_changes.enter(state, Mode.SH, "4.6.3 [6]")


def train_verdict(state: State, message: Any, information: Information) -> None:
    """Message 40 or 41 (5.4.3.2 A24, A39)."""
    state.position.forget()
    rejected = message.NID_MESSAGE == 40
    state.notice(f"train {'rejected' if rejected else 'accepted'} by the RBC", "5.4.3.2")
    if rejected and (session := state.sessions.supervisor):
        state.sessions.terminate(session)


def coordinate_system(state: State, message: Any, information: Information) -> None:
    """Message 45 (3.4.2.3.3.6)."""
    if information.reference:
        information.reference.orient(bool(message.Q_ORIENTATION))
