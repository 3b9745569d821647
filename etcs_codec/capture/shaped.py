"""Telling a shaped balise telegram from another message of its size."""

from etcs_codec.capture.record import DESHAPED, Record
from etcs_codec.codec.connection import Connection
from etcs_codec.codec.dispatch import detect_kind
from etcs_codec.codec.message import Message
from etcs_codec.errors import EtcsError


def decode_if_shaped(record: Record, kind: str | None, connection: Connection) -> Message:
    """The check bits settle it: other data passes them once in 2^75 times."""
    if kind not in (None, "balise"):
        return connection.decode(record.raw, kind)
    from etcs_codec.airgap import CodingError, recover  # few messages have this size

    try:
        telegram = recover(record.raw)
    except CodingError as fault:
        if kind or fault.condition != "check bits":
            raise
        return _other_message(record.raw, connection, fault)
    remarks = {
        f"{DESHAPED}: sb {telegram.sb}, esb {telegram.esb}": True,
        "all bits are inverted": telegram.inverted,
        f"the bits begin {telegram.shift} into the telegram": telegram.shift,
        "a short telegram, three times over": telegram.repeated,
        f"badly shaped: {telegram.fault}": telegram.fault,
    }
    record.notes += tuple(remark for remark, holds in remarks.items() if holds)
    return connection.decode(telegram.user, "balise")


def _could_be_other(data: bytes) -> bool:
    try:
        return detect_kind(data) != "balise"
    except EtcsError:
        return False


def _other_message(data: bytes, connection: Connection, fault: EtcsError) -> Message:
    """A damaged telegram is random bits, so only a reading with nothing left over will do."""
    if not _could_be_other(data):
        raise fault
    try:
        message = connection.decode(data)
    except EtcsError as error:
        other = str(error)
    else:
        if not message.surplus and "size" not in vars(message):
            return message
        other = "bytes are left over"
    raise EtcsError(f"as a shaped telegram, {fault}; as anything else, {other}")
