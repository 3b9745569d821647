"""Opening, keeping and ending sessions (3.5), and which RBC supervises the train (3.15.1.3)."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from etcs_codec.codec.kinds import layout_for
from etcs_codec.codec.message import Message
from etcs_codec.language.variables import M_VERSION
from etcs_codec.language.versions import FALL_BACKS
from etcs_codec.session.events import Call, HangUp, Notice
from etcs_codec.session.notices import ConnectionLost, SessionEnded, SessionOpened
from etcs_codec.session.obu.parts.information import Buffer
from etcs_codec.session.obu.parts.session import Awaited, Contact, Phase, Sender, Session
from etcs_codec.session.radio import SESSION_HOLD, rbc_name
from etcs_codec.supervision.terms import INFINITY, NOT_LEADING, Mode

CALLS_AT_START = 3  # A.3.1
RECONNECTION_DELAY = 60.0  # A.3.1
_UNKNOWN_POSITION, _VALID_POSITION = 2, 1


@dataclass(slots=True)
class Handover:
    accepting: Contact
    border: float
    handing_over: int | None
    front_passed: bool = False
    buffer: Buffer = field(default_factory=Buffer)


class Sessions:
    def __init__(self, sender: Sender) -> None:
        self._sender, self._log = sender, sender.log
        self.by_rbc: dict[int, Session] = {}
        self.contact: Contact | None = None
        self.supervising: int | None = None
        self.handover: Handover | None = None
        self.quiet_since = -INFINITY  # the start of T_NVCONTACT's supervision
        self._silent = self._redialled = False

    @property
    def open(self) -> list[Session]:
        return [each for each in self.by_rbc.values() if each.phase is Phase.OPEN]

    @property
    def supervisor(self) -> Session | None:
        """The open session with the supervising RBC."""
        session = None if self.supervising is None else self.by_rbc.get(self.supervising)
        return session if session and session.phase is Phase.OPEN else None

    def is_accepting(self, rbc: int | None) -> bool:
        return self.handover is not None and self.handover.accepting.rbc == rbc

    def report_to_all(self) -> None:
        for session in self.open:
            session.report_soon()

    def report_error(self, error: int) -> None:
        """3.16.4."""
        for session in self.open if self._sender.levels.level.by_radio else ():
            session.report_error(error)

    def allow_restrictions(self) -> None:
        """3.11.5.14."""
        for session in self.by_rbc.values():
            session.inhibit_restrictions(False)

    def remember(self, contact: Contact) -> None:
        self.contact = contact

    def establish(self, contact: Contact, calls: float = INFINITY) -> None:
        """With the RBC that is to supervise; other sessions end (3.5.3.5.2)."""
        known, self.contact = self.by_rbc.get(contact.rbc), contact
        if known and known.phase is not Phase.CLOSING and contact.rbc == self.supervising:
            return  # 3.5.3.4.1
        self.terminate_all(contact.rbc)
        self.supervising = contact.rbc
        if self.handover and self.handover.handing_over != contact.rbc:
            self.cancel_handover()
        self.add(contact, calls)

    def add(self, contact: Contact, calls: float = INFINITY) -> None:
        """3.5.3.4.1 and 3.5.3.4.2."""
        session = self.by_rbc.setdefault(contact.rbc, Session(self._sender, contact, calls))
        if session.phase is Phase.CLOSING:
            session.reopen, session.contact = True, contact

    def terminate(self, session: Session) -> None:
        """3.5.5.2; one that is not yet open is dropped (3.5.3.8)."""
        session.reopen = False
        if session.phase is Phase.OPEN:
            session.phase = Phase.CLOSING
            session.waits.clear()
            session.send(156)
            session.expect(Awaited.TERMINATION)
        elif session.phase is not Phase.CLOSING:
            self._drop(session)

    def terminate_all(self, *but: int | None) -> None:
        for rbc, session in list(self.by_rbc.items()):
            if rbc not in but:
                self.terminate(session)

    def await_release(self, *sessions: Session) -> None:
        """Report, and wait to be dismissed (3.5.3.8 f, 3.15.1.3.9, 5.10.3.10.6)."""
        for session in sessions:
            if session.phase is Phase.OPEN:
                session.report_soon()
                session.expect(Awaited.RELEASE)
            else:
                self.terminate(session)

    def connected(self, session: Session) -> None:
        if session.connected or session.phase is Phase.WAITING:
            return
        session.connected, session.lost_at = True, None
        if session.phase is Phase.CALLING:
            session.phase = Phase.INITIATED
            session.send(155)
            session.expect(Awaited.VERSION, 0)
        elif session.phase is Phase.OPEN and session.data_stamp is not None:
            session.send_train_data()  # 3.18.3.4.2

    def disconnected(self, session: Session) -> None:
        """A failed call or a lost connection: call again at once (3.5.3.7 a, 3.5.4.2)."""
        if session.phase is Phase.WAITING:
            return
        if session.phase in (Phase.CALLING, Phase.INITIATED):
            session.phase = Phase.CALLING
            session.waits.clear()
        elif session.connected:
            session.lost_at = self._log.now
            self._log.add(ConnectionLost(session.name, clause="3.5.4.1"))
        session.connected = False
        if session.calls_left > 0:
            self._call(session)
        else:
            self._log.add(Notice(f"no connection to {session.name}", "3.5.3.7"))
            del self.by_rbc[session.contact.rbc]

    def hear(self, session: Session, message: Message) -> None:
        """A consistent message, as far as it concerns the session itself."""
        session.hear(message)
        if session.contact.rbc == self.supervising:
            self.quiet_since = max(self.quiet_since, session.heard_at)
        if message.NID_MESSAGE == 39:
            if session.phase is Phase.CLOSING:
                self._close(session)
            return
        if message.NID_MESSAGE == 32:
            self._take_version(session, message.M_VERSION)
        if message.M_ACK and session.phase is Phase.OPEN:  # 3.16.3.5
            session.send(146, T_TRAIN_REF=message.T_TRAIN)
        if message.NID_MESSAGE == 38:
            session.stop_waiting(Awaited.ESTABLISHMENT)

    def restart_silence(self) -> None:
        """3.16.3.4.1.1."""
        self.quiet_since = self._log.now

    def falls_silent(self, overdue: float) -> bool:
        """True once, as T_NVCONTACT runs out. Later the connection is renewed (3.16.3.4)."""
        was_silent, self._silent = self._silent, overdue >= 0
        if not (was_silent and self._silent):
            self._redialled = False
        elif not self._redialled and overdue >= RECONNECTION_DELAY:
            self._redialled = True
            if (session := self.supervisor) and session.connected:
                self._reconnect(session)
        return self._silent and not was_silent

    def announce_handover(self, accepting: Contact, border: float) -> None:
        """3.15.1.3.1 and 3.15.1.3.2.3."""
        if self.handover and self.is_accepting(accepting.rbc):
            self.handover.border = border
            return
        self.terminate_all(self.supervising, accepting.rbc)
        self.handover = Handover(accepting, border, self.supervising)
        self._log.add(Notice(f"handover to {rbc_name(accepting.rbc)} announced", "3.15.1.3.1"))

    def cancel_handover(self) -> None:
        self.handover = None

    def hand_over_front(self, handover: Handover, front: float, most: float) -> bool:
        """Whether the accepting RBC takes over now."""
        rbc = handover.accepting.rbc
        if most >= handover.border and not handover.front_passed:
            handover.front_passed = True
            self.allow_restrictions()
            self.report_to_all()
        if front >= handover.border:  # 3.15.1.3.7
            self.contact = handover.accepting
        session = self.by_rbc.get(rbc)
        ready = session and session.phase is Phase.OPEN and session.connected
        if not (session and ready and handover.front_passed and self.supervising != rbc):
            return False
        self.supervising, self.quiet_since = rbc, session.heard_at  # 3.16.3.4.1.2
        session.report_soon()
        self._log.add(Notice(f"{session.name} supervises", "3.15.1.3.5"))
        return True

    def hand_over_rear(self, handover: Handover, rear: float) -> None:
        if rear >= handover.border and handover.handing_over is not None:
            session, handover.handing_over = self.by_rbc.get(handover.handing_over), None
            if session:
                self.await_release(session)
        finished = handover.handing_over is None and self.supervising == handover.accepting.rbc
        if finished and self.handover is handover:
            self.handover = None

    def supervise(self) -> None:
        now, sessions = self._log.now, self.by_rbc.values()
        for session in list(sessions):
            if session.lost_at is not None and now >= session.lost_at + SESSION_HOLD:
                session.reopen |= session.phase is Phase.OPEN  # 3.5.3.4 f)
                self._close(session, given_up=True)
                continue
            for answer, wait in list(session.waits.items()):
                if now >= wait.due and session.waits.get(answer) is wait:
                    del session.waits[answer]
                    self._time_out(session, answer, wait.repetitions)
        for session in sessions:
            if session.phase is Phase.WAITING:
                busy = sum(each.phase is not Phase.WAITING for each in sessions)
                if busy < self._sender.data.train.radios:  # 3.15.1.3.2
                    session.phase = Phase.CALLING
                    self._call(session)

    def deadlines(self) -> Iterator[float]:
        for session in self.by_rbc.values():
            yield from (wait.due for wait in session.waits.values())
            if session.lost_at is not None:
                yield session.lost_at + SESSION_HOLD

    def _call(self, session: Session) -> None:
        session.calls_left -= 1
        self._log.add(Call(session.name, session.contact.phone))

    def _reconnect(self, session: Session) -> None:
        self._log.add(HangUp(session.name))
        self.disconnected(session)

    def _close(self, session: Session, given_up: bool = False) -> None:
        self._log.add(
            SessionEnded(session.name, given_up, clause="3.5.4" if given_up else "3.5.5.2")
        )
        self._drop(session)
        if session.reopen:
            self.add(session.contact)

    def _drop(self, session: Session) -> None:
        rbc = session.contact.rbc
        del self.by_rbc[rbc]
        if session.phase is not Phase.WAITING:
            self._log.add(HangUp(session.name))
        self._sender.levels.buffer.forget(rbc)
        if self.handover:
            self.handover.buffer.forget(rbc)

    def _take_version(self, session: Session, m_version: int) -> None:
        """Message 32 (3.5.3.7 d, 3.5.4.7)."""
        if session.phase is Phase.OPEN:
            session.send_established()
            return
        session.phase, session.trackside, session.calls_left = Phase.OPEN, m_version, INFINITY
        session.waits.clear()
        data, modes = self._sender.data, self._sender.modes
        trackside, own = layout_for(m_version), data.train.version
        if not trackside or not data.train.lowest_version[0] <= trackside[0] <= own[0]:
            found = M_VERSION.meaning.text(m_version)
            self._log.add(Notice(f"{session.name} has the incompatible version {found}", "3.5.3.7"))
            session.send(154)
            self.terminate(session)
            return
        pair = f"{trackside}/{own}"
        session.version = pair if pair in FALL_BACKS else min(trackside, own)
        self._log.add(SessionOpened(session.name, session.version, clause="3.5.3.7"))
        session.send_established()
        if session.has_baseline_4_procedures:
            session.expect(Awaited.ESTABLISHMENT, 1)
        session.report_soon()  # 3.6.5.1.4 h)
        if modes.mode is Mode.SB and modes.desk_open:  # 5.4.3.2 A33, A34
            status = _VALID_POSITION if self._sender.position.lrbg else _UNKNOWN_POSITION
            if data.valid and min(session.version[-3:], own) >= "2.2":
                session.send_train_data(status)
                return
            session.report(157, Q_STATUSLRBG=status)
        if data.valid and modes.mode not in NOT_LEADING:  # 3.15.1.3.3
            session.send_train_data()

    def _time_out(self, session: Session, answer: Awaited, repetitions: int) -> None:
        if repetitions:
            session.repeat(answer)
            session.expect(answer, repetitions - 1)
            return
        self._log.add(Notice(f"waited in vain for {answer.value} from {session.name}", "A.3.1"))
        if answer is Awaited.VERSION:  # 3.5.3.7.3
            session.calls_left += 1
            self._reconnect(session)
        elif answer is Awaited.TERMINATION:  # 3.5.5.3.2
            self._close(session)
        else:
            self.terminate(session)
            session.reopen = answer is Awaited.ESTABLISHMENT  # 3.5.3.7.4.1
