"""The one kind of record that every capture gives."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta

from etcs_codec.codec.message import Message
from etcs_codec.codec.partial import Partial, partial_of
from etcs_codec.errors import EtcsError

LOST = "lost on the way"  # the note on a replayed message that never arrived
DIALS = "dials"  # the note on the empty record with which a replay tells the start of a call
DESHAPED = "deshaped"  # how the note on a telegram that came shaped begins


@dataclass(slots=True)
class Record:
    """A message, or the reason why there is none, with its bytes and its place in the source.

    Whatever neither the source nor the message tells is None.
    """

    source: str
    place: str
    """Such as "line 3", "frame 17" or "bytes 32-72"."""
    raw: bytes
    message: Message | None = None
    error: EtcsError | None = None
    time: datetime | timedelta | None = None
    """In UTC if the zone is known, else naive; without a date, since midnight or the start."""
    direction: str | None = None
    """One of "track to train", "train to track" and "RBC to RBC"."""
    sender: str | None = None
    receiver: str | None = None
    """Such as "engine 1187064", "rbc 75/1", "balise 75/3" or an address."""
    notes: tuple[str, ...] = ()
    """How the bytes were carried: "deshaped: sb 18, esb 709", "MAC unchecked"."""
    span: range | None = None
    """The bytes that it takes up in a binary file, with any framing."""
    warnings: tuple[str, ...] = ()
    """What the reader could not use, such as a time. Every command says these."""
    run_place: tuple[int, float] | None = field(default=None, compare=False, repr=False)
    """The stretch of the run, from 1, and the metres along it. Writing a table sets it."""

    @property
    def partial(self) -> Partial | None:
        """What could be read in spite of the `error`."""
        return partial_of(self.error)


class TimeOfDay(timedelta):
    """A time without a date. It goes beyond 24 hours once the source has passed midnight."""


class Aside(EtcsError):
    """The `error` of bytes that hold no message and are no fault, such as a file header."""
