"""A message from an RBC, from its bytes to its information (3.16.3)."""

from etcs_codec.codec.message import Message
from etcs_codec.codec.reading import attempt
from etcs_codec.language.messages import RADIO
from etcs_codec.language.vocabulary import TRACK_TO_TRAIN
from etcs_codec.schema.node import Node
from etcs_codec.session.consistency import inconsistency
from etcs_codec.session.obu import acceptance, sending, sessions
from etcs_codec.session.obu.state import Awaited, Information, Phase, Session, State
from etcs_codec.session.radio import ticks_after
from etcs_codec.supervision.terms import BOTH, version_number

# The only message that is heard while a session opens and while it ends (3.5.3.7, 3.5.5.6).
_ONLY = {Phase.INITIATED: 32, Phase.CLOSING: 39}
CONTACT = "no message within T_NVCONTACT"


def receive(state: State, session: Session, data: bytes) -> None:
    if not session.connected:
        return
    only = _ONLY.get(session.phase)
    if only is not None and data[:1] != bytes([only]):
        state.notice(f"ignored: not message {only} from {session.name}", "3.5")
    elif message := _consistent(state, session, data):
        _use(state, session, message)


def _consistent(state: State, session: Session, data: bytes) -> Message | None:
    own = state.train.version
    newer = session.trackside >> 4 == int(own[0]) and session.trackside > version_number(own)
    definition = RADIO.get(data[0], session.version) if data else None
    if data and not definition and newer:
        state.notice(f"ignored: message {data[0]} of a newer version", "3.17.3.11")
        return None
    message, error = attempt(data, "radio", session.version), sending.RADIO_MESSAGE_ERROR
    if not definition or definition.direction != TRACK_TO_TRAIN:
        fault = "it is no message from the track"
    elif message is None:
        fault = "its content does not match its length"
    elif data[0] == 32:
        fault = "it holds packets" if message.packets else ""  # any version number can be read
    else:
        fault = inconsistency(message, newer)
    last = session.last_stamp
    if message and not fault and last is not None and ticks_after(message.T_TRAIN, last) <= 0:
        fault, error = "its time stamp is not later than the last", sending.SEQUENCE_ERROR
    if not fault:
        return message
    state.notice(f"rejected: a message from {session.name}, as {fault}", "3.16.3.1.1")
    sending.report_error(state, error, session)
    return None


def _use(state: State, session: Session, message: Message) -> None:
    number = message.NID_MESSAGE
    age = ticks_after(int(state.now * 100), message.T_TRAIN) / 100
    session.last_stamp, session.heard_at = message.T_TRAIN, state.now - max(age, 0)
    if session.contact.rbc == state.supervising:
        state.quiet_since = max(state.quiet_since, session.heard_at)
    if number == 39:
        if session.phase is Phase.CLOSING:
            sessions.close(state, session)
        return
    if number == 32:
        sessions.take_version(state, session, message.M_VERSION)
    if message.M_ACK and session.phase is Phase.OPEN:  # 3.16.3.5
        sending.send(state, session, 146, T_TRAIN_REF=message.T_TRAIN)
    if number == 38:
        session.waits.pop(Awaited.ESTABLISHMENT, None)
        return
    if number == 8 and session.data_stamp == message.T_TRAIN_REF:
        session.data_stamp, session.data_known = None, True
    reference = state.position.find(message.NID_LRBG)
    nominal = reference.nominal if reference else None
    parts: list[tuple[str, Node]] = [(f"M{number}", message)]
    parts += [(f"P{packet.NID_PACKET}", packet) for packet in message.packets]
    items = for_this_direction(state, parts, nominal)
    information = Information(
        session.contact.rbc, reference, session.heard_at, items, state.front()[0]
    )
    acceptance.evaluate(state, information)


def for_this_direction(
    state: State, parts: list[tuple[str, Node]], nominal: bool | None
) -> list[tuple[str, Node]]:
    """3.6.3.1.3 and 3.6.3.1.4."""
    items = [(key, item) for key, item in parts if vars(item).get("Q_DIR", BOTH) in (BOTH, nominal)]
    if nominal is None and len(items) < len(parts):
        state.notice("rejected: information for one direction, which is not known", "3.6.3.1.4")
    return items
