"""Whether a receiver may use a message (SUBSET-026 3.16.1.1)."""

from etcs_codec.codec.message import Message
from etcs_codec.codec.validation import first_fault


def inconsistency(message: Message, newer: bool = False) -> str:
    return str(first_fault(message, newer) or "")
