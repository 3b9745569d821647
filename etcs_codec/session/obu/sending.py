"""Messages to an RBC, translated for its system version (6.6.3.4, 6.6.5)."""

from typing import Any

from etcs_codec.schema.node import Packet
from etcs_codec.session.events import Send
from etcs_codec.session.obu.state import Awaited, Phase, Session, State, Wait
from etcs_codec.session.radio import REPETITION_WAIT, REPETITIONS, compose, next_stamp
from etcs_codec.session.train import RUNNING_NUMBER, train_data_for
from etcs_codec.supervision.terms import version_number

# M_ERROR
LINKING_ERROR, LINKED_GROUP_ERROR, UNLINKED_GROUP_ERROR = 0, 1, 2
RADIO_MESSAGE_ERROR, SEQUENCE_ERROR, CONNECTION_ERROR, DOUBLE_LINKING_ERROR = 3, 4, 5, 7

_MAX_ERRORS = 8  # waiting for a connection


def send(state: State, session: Session, number: int, *packets: Packet, **values: Any) -> int:
    """Returns the time stamp. Without a connection the message counts as sent (3.5.4.5)."""
    stamp = state.last_stamp = next_stamp(int(state.now * 100), state.last_stamp)
    if session.connected:
        header = {"NID_MESSAGE": number, "T_TRAIN": stamp, "NID_ENGINE": state.train.engine}
        data = compose("radio", session.version, list(packets), **header, **values)
        state.events.append(Send(session.name, data, session.version))
    return stamp


def report(state: State, session: Session, number: int, *packets: Packet, **values: Any) -> int:
    """A message that begins with a position report."""
    session.report_due = False
    if lrbg := state.position.lrbg:
        lrbg.reported = True
    position = state.position.report(session.version, state.mode, state.level)
    return send(state, session, number, position, *packets, **values)


def expect(state: State, session: Session, answer: Awaited, repetitions: int = REPETITIONS) -> None:
    session.waits[answer] = Wait(state.now + REPETITION_WAIT, repetitions)


def report_to_all(state: State) -> None:
    for session in state.open_sessions:
        session.report_due = True


def report_error(state: State, error: int, session: Session | None = None) -> None:
    """To the RBC that sent a faulty message; other errors go to all, in level 2 (3.16.4)."""
    for each in [session] if session else state.open_sessions if state.level.by_radio else []:
        known = error != DOUBLE_LINKING_ERROR or each.version >= "2"
        if known and each.phase is Phase.OPEN and len(each.errors) < _MAX_ERRORS:
            each.errors.append(error)


def send_established(state: State, session: Session) -> None:
    """Phone numbers up to version 2.0, and from then on the supported versions (6.6.3.4.1.1)."""
    if min(session.version[-3:], state.train.version) <= "2.0":
        send(state, session, 159, state.phones)
    else:
        versions = [version_number(each) for each in reversed(state.train.versions)]
        send(state, session, 159, Packet(2, M_VERSION=versions))


def send_train_data(state: State, session: Session, status: int | None = None) -> None:
    """With the running number, which has its own packet from version 2.0 (3.18.3.4, 3.18.4.5.4).

    With a `status`, both go into the report at the start of a mission (5.4.3.2 A33).
    """
    data = train_data_for(session.version, state.data, state.running_number)
    number = Packet(RUNNING_NUMBER, NID_OPERATIONAL=state.running_number)
    if status is not None:
        session.data_stamp = report(state, session, 157, number, data, Q_STATUSLRBG=status)
        return
    session.data_stamp = report(state, session, 129, data)
    if session.version >= "2":
        report(state, session, 136, number)


def send_shunting_request(state: State, session: Session) -> None:
    session.shunting_stamp = report(state, session, 130)


def send_end_of_mission(state: State, session: Session) -> None:
    desk = {"Q_DESK": int(state.desk_open)} if has_baseline_4_procedures(session) else {}
    report(state, session, 150, **desk)


def has_baseline_4_procedures(session: Session) -> bool:
    """Message 38 and Q_DESK come with version 2.3, at both ends."""
    return session.version in ("2.3", "3.0")
