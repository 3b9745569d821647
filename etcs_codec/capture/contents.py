"""What a record holds, by the names that filters and tables use. A JRU record is looked into."""

from collections.abc import Mapping
from functools import cache, lru_cache

from etcs_codec.capture.record import Record
from etcs_codec.codec.message import Message, definition_of
from etcs_codec.codec.per_type import PerType
from etcs_codec.schema.source import Lazy


def carried(message: Message) -> Message | None:
    """The telegram or message itself, or the one within a JRU record."""
    return message.message if message.kind == "jru" else message


def layers(message: Message | None) -> tuple[Message, ...]:
    if message is None:
        return ()
    return (message, message.message) if message.kind == "jru" and message.message else (message,)


def message_label(message: Message) -> str:
    """As in `etcs explain`: M136, J3, balise or loop."""
    number = message_number(message)
    return message.kind if number is None else f"{'J' if message.kind == 'jru' else 'M'}{number}"


def message_number(message: Message) -> int | None:
    values = message.__dict__
    return values.get("NID_MESSAGE" if "NID_MESSAGE" in values else "NID_NRBCMESSAGE")


def packet_labels(message: Message) -> list[str]:
    """As in `etcs explain`: P27 from the track, T0 from the train."""
    if not (packets := message.packets):
        return []
    labels = _labels_in(message.message if message.kind == "jru" else message)
    return [labels[packet.NID_PACKET] for packet in packets]


def labels_for(message: Message) -> Mapping[int, str]:
    """By number, for the packets of a telegram or message."""
    return _labels(definition_of(message).packets.catalogue.prefix)  # type: ignore[attr-defined]


@cache
def _labels(prefix: str) -> Lazy[int, str]:
    return Lazy(lambda number: f"{prefix}{number}")


_labels_in = PerType(labels_for).of


def engine_named(record: Record) -> int | None:
    """The train among the record's parties."""
    engine = _engine_of(record.sender)
    return _engine_of(record.receiver) if engine is None else engine


@lru_cache(maxsize=1024)
def _engine_of(party: str | None) -> int | None:
    role, _, number = (party or "").partition(" ")
    is_engine = role == "engine" and number.isdecimal() and len(number) <= len("16777215")
    return int(number) if is_engine else None
