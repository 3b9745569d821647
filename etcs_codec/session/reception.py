"""Why an on-board or an RBC refuses a radio message (3.16.3)."""

from etcs_codec.codec.message import Message
from etcs_codec.codec.validation import first_fault
from etcs_codec.codec.validation.messages import MESSAGE_LENGTH, UNKNOWN_MESSAGE
from etcs_codec.codec.validation.rule import Table, Violation
from etcs_codec.language.messages import RADIO
from etcs_codec.language.vocabulary import TRACK_TO_TRAIN
from etcs_codec.session.radio import ticks_after

RULES = Table("Reception")
STALE = RULES.error(
    "stale-time-stamp", "3.16.3.3.2", "A time stamp is not later than the sender's last one."
)
OTHER_ENGINE = RULES.error(
    "engine-identity", "8.4.4.7.1", "NID_ENGINE differs from the identity that made the call."
)
NO_SESSION = RULES.error(
    "no-session", "3.5.3.7", "A message comes before the session is established."
)


def fault_in(
    data: bytes, message: Message | None, version: str, direction: str, newer: bool = False
) -> Violation | None:
    """`message` is what the data decodes to, and `direction` the one that the receiver hears."""
    definition = RADIO.get(data[0], version) if data else None
    if not definition or definition.direction != direction:
        sender = "the track" if direction == TRACK_TO_TRAIN else "a train"
        return Violation(UNKNOWN_MESSAGE, "NID_MESSAGE", f"it is no message from {sender}")
    if message is None:
        return Violation(MESSAGE_LENGTH, "L_MESSAGE", "its content does not match its length")
    if data[0] == 32:  # any version number can be read
        return Violation(MESSAGE_LENGTH, "packets", "it holds packets") if message.packets else None
    return first_fault(message, newer)


def fault_of_stamp(message: Message, last: int | None) -> Violation | None:
    if last is not None and ticks_after(message.T_TRAIN, last) <= 0:
        return Violation(STALE, "T_TRAIN", "its time stamp is not later than the last")
    return None
