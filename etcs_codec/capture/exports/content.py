"""What a record had on the air gap, for the formats that hold only that."""

from etcs_codec.capture.pcap.ports import PORTS
from etcs_codec.capture.record import Record
from etcs_codec.codec.message import encode
from etcs_codec.language.vocabulary import RBC_TO_RBC, TRACK_TO_TRAIN
from etcs_codec.schema.errors import DecodeError


def air_gap_content(record: Record) -> tuple[str, str, bytes] | None:
    """The kind, direction and bytes of what went over the air."""
    message = record.message
    if message and message.kind == "jru":
        message = getattr(message, "message", None)
    if message:
        return (message.kind, message.direction, encode(message)) if message.kind in PORTS else None
    if not (record.direction and record.raw and isinstance(record.error, DecodeError)):
        return None
    if record.direction == TRACK_TO_TRAIN and record.raw[0] >> 7:  # Q_UPDOWN of a telegram
        return None
    return "handover" if record.direction == RBC_TO_RBC else "radio", record.direction, record.raw
