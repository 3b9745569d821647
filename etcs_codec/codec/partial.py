"""What can still be shown of data that has an error. None of it counts as decoded."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from etcs_codec.codec.message import Message
from etcs_codec.errors import EtcsError
from etcs_codec.schema.errors import DecodeError
from etcs_codec.schema.field import Field


@dataclass(frozen=True)
class Partial:
    """The `fields` as far as they go, and the `message` if the layouts read it to its end.

    A wrong L_PACKET stands in the message as forced, so that `encode` gives the bytes back.
    """

    fields: Sequence[Field]
    message: Message | None = None

    @classmethod
    def whole(cls, message: Message) -> "Partial":
        return cls(message.fields(), message)


class MalformedError(DecodeError):
    """Bits that do not fit their layout. `salvage` runs only if someone asks for `partial`."""

    salvage: Callable[[], Partial]

    @cached_property
    def partial(self) -> Partial:
        return self.salvage()


class UntrustedError(EtcsError):
    """A fault beside the bits of a message, such as a bad MAC, for which it may not be used."""

    def __init__(self, reason: str, partial: Partial | None = None) -> None:
        super().__init__(reason)
        self.partial = partial


def partial_of(error: EtcsError | None) -> Partial | None:
    """What was read in spite of the error, if anything."""
    partial = error.partial if isinstance(error, MalformedError | UntrustedError) else None
    return partial if partial and partial.fields else None
