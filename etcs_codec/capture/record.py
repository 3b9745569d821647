"""The one kind of record that every capture gives."""

from dataclasses import dataclass

from etcs_codec.codec.message import Message
from etcs_codec.errors import EtcsError


@dataclass(slots=True)
class Record:
    """A message, or the reason why there is none, with its bytes and its place in the source."""

    source: str
    place: str
    raw: bytes
    message: Message | None = None
    error: EtcsError | None = None
