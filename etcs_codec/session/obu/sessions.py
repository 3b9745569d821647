"""Opening, keeping and ending communication sessions (3.5)."""

from etcs_codec.codec.kinds import layout_for
from etcs_codec.language.variables import M_VERSION
from etcs_codec.language.versions import FALL_BACKS
from etcs_codec.session.events import Call, HangUp
from etcs_codec.session.obu import sending
from etcs_codec.session.obu.sending import expect, send
from etcs_codec.session.obu.state import Awaited, Contact, Phase, Session, State
from etcs_codec.session.radio import SESSION_HOLD
from etcs_codec.supervision.terms import INFINITY, NOT_LEADING, Mode

CALLS_AT_START = 3  # A.3.1
_UNKNOWN_POSITION, _VALID_POSITION = 2, 1


def establish(state: State, contact: Contact, calls: float = INFINITY) -> None:
    """With the RBC that is to supervise; other sessions end (3.5.3.5.2)."""
    known = state.sessions.get(contact.rbc)
    if known and known.phase is not Phase.CLOSING and contact.rbc == state.supervising:
        state.contact = contact  # 3.5.3.4.1
        return
    for other in list(state.sessions.values()):
        if other.contact.rbc != contact.rbc:
            terminate(state, other)
    state.contact, state.supervising = contact, contact.rbc
    if state.handover and state.handover.handing_over != contact.rbc:
        state.handover, state.handover_buffer = None, []
    add(state, contact, calls)


def add(state: State, contact: Contact, calls: float = INFINITY) -> None:
    """3.5.3.4.1 and 3.5.3.4.2."""
    session = state.sessions.setdefault(contact.rbc, Session(contact, calls_left=calls))
    if session.phase is Phase.CLOSING:
        session.reopen, session.contact = True, contact


def terminate(state: State, session: Session) -> None:
    """3.5.5.2; one that is not yet open is dropped (3.5.3.8)."""
    session.reopen = False
    if session.phase is Phase.OPEN:
        session.phase = Phase.CLOSING
        session.waits.clear()
        send(state, session, 156)
        expect(state, session, Awaited.TERMINATION)
    elif session.phase is not Phase.CLOSING:
        _drop(state, session)


def close(state: State, session: Session, why: str = "terminated") -> None:
    state.notice(
        f"session with {session.name} {why}", "3.5.5.2" if why == "terminated" else "3.5.4"
    )
    _drop(state, session)
    if session.reopen:
        add(state, session.contact)


def _drop(state: State, session: Session) -> None:
    rbc = session.contact.rbc
    del state.sessions[rbc]
    if session.phase is not Phase.WAITING:
        state.events.append(HangUp(session.name))
    for buffer in (state.level_buffer, state.handover_buffer):  # 4.8.5.4 c)
        buffer[:] = [information for information in buffer if information.rbc != rbc]


def _call(state: State, session: Session) -> None:
    session.calls_left -= 1
    state.events.append(Call(session.name, session.contact.phone))


def connected(state: State, session: Session) -> None:
    if session.connected or session.phase is Phase.WAITING:
        return
    session.connected, session.lost_at = True, None
    if session.phase is Phase.CALLING:
        session.phase = Phase.INITIATED
        send(state, session, 155)
        expect(state, session, Awaited.VERSION, 0)
    elif session.phase is Phase.OPEN and session.data_stamp is not None:
        sending.send_train_data(state, session)  # 3.18.3.4.2


def disconnected(state: State, session: Session) -> None:
    """A failed call or a lost connection: call again at once (3.5.3.7 a, 3.5.4.2)."""
    if session.phase is Phase.WAITING:
        return
    if session.phase in (Phase.CALLING, Phase.INITIATED):
        session.phase = Phase.CALLING
        session.waits.clear()
    elif session.connected:
        session.lost_at = state.now
        state.notice(f"connection to {session.name} lost", "3.5.4.1")
    session.connected = False
    if session.calls_left > 0:
        _call(state, session)
    else:
        state.notice(f"no connection to {session.name}", "3.5.3.7")
        del state.sessions[session.contact.rbc]


def reconnect(state: State, session: Session) -> None:
    state.events.append(HangUp(session.name))
    disconnected(state, session)


def take_version(state: State, session: Session, m_version: int) -> None:
    """Message 32 (3.5.3.7 d, 3.5.4.7)."""
    if session.phase is Phase.OPEN:
        sending.send_established(state, session)
        return
    session.phase, session.trackside, session.calls_left = Phase.OPEN, m_version, INFINITY
    session.waits.clear()
    trackside, own = layout_for(m_version), state.train.version
    if not trackside or not state.train.lowest_version[0] <= trackside[0] <= own[0]:
        found = M_VERSION.meaning.text(m_version)
        state.notice(f"{session.name} has the incompatible version {found}", "3.5.3.7")
        send(state, session, 154)
        terminate(state, session)
        return
    pair = f"{trackside}/{own}"
    session.version = pair if pair in FALL_BACKS else min(trackside, own)
    state.notice(f"session with {session.name} open in version {session.version}", "3.5.3.7")
    sending.send_established(state, session)
    if sending.has_baseline_4_procedures(session):
        expect(state, session, Awaited.ESTABLISHMENT, 1)
    session.report_due = True  # 3.6.5.1.4 h)
    if state.mode is Mode.SB and state.desk_open:  # 5.4.3.2 A33, A34
        status = _VALID_POSITION if state.position.lrbg else _UNKNOWN_POSITION
        if state.data_valid and min(session.version[-3:], own) >= "2.2":
            sending.send_train_data(state, session, status)
            return
        sending.report(state, session, 157, Q_STATUSLRBG=status)
    if state.data_valid and state.mode not in NOT_LEADING:  # 3.15.1.3.3
        sending.send_train_data(state, session)


def supervise(state: State) -> None:
    for session in list(state.sessions.values()):
        if session.lost_at is not None and state.now >= session.lost_at + SESSION_HOLD:
            session.reopen |= session.phase is Phase.OPEN  # 3.5.3.4 f)
            close(state, session, "given up after 5 minutes without a connection")
            continue
        for answer, wait in list(session.waits.items()):
            if state.now >= wait.due and session.waits.get(answer) is wait:
                del session.waits[answer]
                _time_out(state, session, answer, wait.repetitions)
    for session in state.sessions.values():
        if session.phase is Phase.WAITING:
            busy = sum(each.phase is not Phase.WAITING for each in state.sessions.values())
            if busy < state.train.radios:  # 3.15.1.3.2
                session.phase = Phase.CALLING
                _call(state, session)


def _time_out(state: State, session: Session, answer: Awaited, repetitions: int) -> None:
    if repetitions:
        _repeat(state, session, answer)
        expect(state, session, answer, repetitions - 1)
        return
    state.notice(f"waited in vain for {answer.value} from {session.name}", "A.3.1")
    if answer is Awaited.VERSION:  # 3.5.3.7.3
        session.calls_left += 1
        reconnect(state, session)
    elif answer is Awaited.TERMINATION:  # 3.5.5.3.2
        close(state, session)
    else:
        terminate(state, session)
        session.reopen = answer is Awaited.ESTABLISHMENT  # 3.5.3.7.4.1


def _repeat(state: State, session: Session, answer: Awaited) -> None:
    match answer:
        case Awaited.ESTABLISHMENT:
            sending.send_established(state, session)
        case Awaited.TERMINATION:
            send(state, session, 156)
        case Awaited.END_OF_MISSION:
            sending.send_end_of_mission(state, session)
        case Awaited.SHUNTING:
            sending.send_shunting_request(state, session)
        case _:
            session.report_due = True
