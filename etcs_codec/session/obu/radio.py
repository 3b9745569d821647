"""A message from an RBC, from its bytes to its information (3.16.3)."""

from etcs_codec.codec.message import Message
from etcs_codec.language.messages import RADIO
from etcs_codec.schema.node import Node
from etcs_codec.session import reception, reception_rules
from etcs_codec.session.notices import MessageRejected
from etcs_codec.session.obu import acceptance
from etcs_codec.session.obu.parts.information import Information
from etcs_codec.session.obu.parts.session import Phase, Session
from etcs_codec.session.obu.state import State
from etcs_codec.supervision.reported_errors import RADIO_MESSAGE_ERROR, SEQUENCE_ERROR
from etcs_codec.supervision.terms import BOTH, version_number

# The only message that is heard while a session opens and while it ends (3.5.3.7, 3.5.5.6).
_ONLY = {Phase.INITIATED: 32, Phase.CLOSING: 39}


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
    if newer and data and not RADIO.get(data[0], session.version):
        state.notice(f"ignored: message {data[0]} of a newer version", "3.17.3.11")
        return None
    message, fault, slips = state.reception.read(data, session.version, newer)
    if message and not (fault := reception.fault_of_stamp(message, session.last_stamp)):
        for notice in state.reception.report(session.name, data, slips):
            state.log.add(notice)
        return message
    assert fault
    state.log.add(MessageRejected(session.name, data, fault, clause="3.16.3.1.1"))
    session.report_error(
        SEQUENCE_ERROR if fault.rule is reception_rules.STALE else RADIO_MESSAGE_ERROR
    )
    return None


def _use(state: State, session: Session, message: Message) -> None:
    number = message.NID_MESSAGE
    state.sessions.hear(session, message)
    if number in (38, 39):
        return
    reference = state.position.find(message.NID_LRBG)
    nominal = reference.nominal if reference else None
    parts: list[tuple[str, Node]] = [(f"M{number}", message)]
    parts += [(f"P{packet.NID_PACKET}", packet) for packet in message.packets]
    items = for_this_direction(state, parts, nominal)
    information = Information(
        session.contact.rbc,
        reference,
        session.heard_at,
        items,
        state.position.front()[0],
        message.version[:3],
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
