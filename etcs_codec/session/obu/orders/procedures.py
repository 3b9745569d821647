"""Orders and answers about levels, sessions, reports and the mission."""

from typing import Any

from etcs_codec.session.obu import modes, sending, sessions
from etcs_codec.session.obu.orders.reading import beside, listed_groups, origin_of, reach, unless
from etcs_codec.session.obu.state import (
    Awaited,
    Contact,
    Handover,
    Information,
    LevelOrder,
    State,
)
from etcs_codec.session.radio import rbc_name
from etcs_codec.supervision.terms import (
    FAR,
    INFINITY,
    L2,
    LAST_KNOWN_RBC,
    NTC,
    Level,
    Mode,
    identity,
    metres,
)


def level_order(state: State, packet: Any, information: Information) -> None:
    """Packet 41, or the conditional packet 46 (5.10.2, 5.10.3.14)."""
    levels = [Level(each.M_LEVELTR, vars(each).get("NID_NTC")) for each in packet.levels]
    conditional = packet.NID_PACKET == 46
    if conditional and (state.level_order or any(same_level(state.level, each) for each in levels)):
        return
    now = conditional or packet.D_LEVELTR == FAR
    if (state.mode is Mode.SH and not now) or (state.mode is Mode.PT and now):
        state.notice(f"rejected: this level order in mode {state.mode.name}", "4.8.4")
        return
    available = (each for each in levels if each.number != NTC or state.can_use(each.ntc))
    level = next(available, levels[-1])
    border = start = -INFINITY
    if not now:
        border = origin_of(information) + metres(packet, packet.D_LEVELTR)
        start = border - metres(packet, packet.levels[levels.index(level)].L_ACKLEVELTR)
    earlier = state.level_order
    repeated = earlier is not None and earlier.level == level
    if not repeated:
        state.level_buffer.clear()  # 4.8.5.4 a)
        state.requests = [each for each in state.requests if each.due < INFINITY or each.mode]
        if not now and level != state.level:
            state.notice(f"level {level} announced", "5.10.1.3")
    state.level_order = LevelOrder(
        level, border, start, asked=bool(earlier and repeated and earlier.asked)
    )


def same_level(one: Level, other: Level) -> bool:
    """Level 3 counts as level 2 (6.6.3.2.3 [21])."""
    return (min(one.number, L2), one.ntc) == (min(other.number, L2), other.ntc)


def _contact(state: State, packet: Any) -> Contact | None:
    if packet.NID_RBC == LAST_KNOWN_RBC:  # 3.5.3.13
        return state.contact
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
        if session := state.sessions.get(contact.rbc):
            sessions.terminate(state, session)
    elif _sleeps_through(state, packet):
        return
    elif state.mode is Mode.SH:  # 4.8.4 [3]
        state.contact = contact
    elif not (state.handover and state.handover.accepting.rbc == contact.rbc):  # 4.8.3 [14]
        sessions.establish(state, contact)


def handover_order(state: State, packet: Any, information: Information) -> None:
    """Packet 131 or 31 (3.15.1.3.1, 3.15.1.3.2.3)."""
    contact = _contact(state, packet)
    if contact is None or contact.rbc == state.supervising:
        return
    border = origin_of(information) + metres(packet, packet.D_RBCTR)
    if state.handover and state.handover.accepting.rbc == contact.rbc:
        state.handover.border = border
    else:
        for session in list(state.sessions.values()):
            if session.contact.rbc not in (state.supervising, contact.rbc):
                sessions.terminate(state, session)
        state.handover, state.handover_buffer = Handover(contact, border, state.supervising), []
        state.notice(f"handover to {rbc_name(contact.rbc)} announced", "3.15.1.3.1")
    if not _sleeps_through(state, packet):
        sessions.add(state, contact)


def network_order(state: State, packet: Any, information: Information) -> None:
    state.notice(f"radio network {vars(packet).get('NID_MN', 'FRMCS')} ordered", "3.5.6.5")


def request_parameters(state: State, packet: Any, information: Information) -> None:
    reporting = state.reporting
    reporting.request_lead = None if packet.T_MAR == 255 else packet.T_MAR
    reporting.timeout_lead = None if packet.T_TIMEOUTRQST == 1023 else packet.T_TIMEOUTRQST
    reporting.request_cycle = max(unless(packet.T_CYCRQST, 255), 1)


def report_parameters(state: State, packet: Any, information: Information) -> None:
    reporting = state.reporting
    reporting.cycle = max(unless(packet.T_CYCLOC, 255), 1)
    reporting.distance = max(reach(packet, packet.D_CYCLOC), 1)
    reporting.at_groups = packet.M_LOC == 1
    reporting.places = []
    if information.reference:
        place = origin_of(information)
        for location in packet.locations:
            place += metres(packet, location.D_LOC)
            reporting.places.append((place, bool(location.Q_LGTLOC)))
    if packet.M_LOC == 0:
        sending.report_to_all(state)


def running_number(state: State, packet: Any, information: Information) -> None:
    digits = f"{packet.NID_OPERATIONAL:08X}".replace("F", "")  # 6.6.3.2.3 [10]
    if digits:
        state.running_number = type(packet.NID_OPERATIONAL)(int(digits.ljust(8, "F"), 16), 8)


def trip_exit(state: State, message: Any, information: Information) -> None:
    state.trip_recognised = True
    if session := state.supervisor:
        session.waits.pop(Awaited.TRIP_EXIT, None)


def shunting_answer(state: State, message: Any, information: Information) -> None:
    """Message 27 or 28 (5.6.2)."""
    session = state.supervisor
    answers = session and session.shunting_stamp == message.T_TRAIN_REF  # 4.8.4 [14]
    if not (session and answers and session.waits.pop(Awaited.SHUNTING, None)):
        state.notice("rejected: an answer to no request for shunting", "4.6.3 [6]")
    elif message.NID_MESSAGE == 27:
        state.notice("shunting refused", "5.6.2.2")
    elif not state.position.speed:
        state.listed_groups[Mode.SH] = listed_groups(beside(information, "P49"), information)
        modes.enter(state, Mode.SH, "4.6.3 [6]")


def train_verdict(state: State, message: Any, information: Information) -> None:
    """Message 40 or 41 (5.4.3.2 A24, A39)."""
    state.position.groups.clear()
    rejected = message.NID_MESSAGE == 40
    state.notice(f"train {'rejected' if rejected else 'accepted'} by the RBC", "5.4.3.2")
    if rejected and (session := state.supervisor):
        sessions.terminate(state, session)


def coordinate_system(state: State, message: Any, information: Information) -> None:
    """Message 45 (3.4.2.3.3.6)."""
    reference = information.reference
    if reference and reference.nominal is None:
        reference.nominal = bool(message.Q_ORIENTATION) == reference.forwards
