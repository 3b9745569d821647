"""The settings of a conversation, its phases, and what is said in it."""

from enum import IntEnum, auto
from typing import NamedTuple

from etcs_codec.codec.message import Message
from etcs_codec.fuzzing.campaign.stamps import (
    USUAL_CLOCK,
)


class Phase(IntEnum):
    CONNECTED = auto()
    INITIATED = auto()
    OPEN = auto()
    ENDED = auto()
    UNKNOWN = auto()  # the target may do what it likes, but for a crash or a hang
    CLOSED = auto()


class Terms(NamedTuple):
    """When we are the train, our time stamps begin at `clock` and are `tick` apart.

    In a `walk` an on-board is held against ours. An RBC that `releases` may drop the link after
    any faulty message. `twin` names a second form of the dialogue, to be treated like the first.
    """

    version: str
    engine: int
    clock: int = USUAL_CLOCK
    ignored: frozenset[str] = frozenset()
    tick: int = 1
    walk: bool = False
    releases: bool = False
    twin: str = ""


class Reply(NamedTuple):
    """`message` is shared between replies that differ only in their `stamp`."""

    data: bytes
    stamp: int
    message: Message
    number: int  # the same for answers that stand for each other
    packets: tuple[int, ...]

    def holds(self, packet: int) -> bool:
        return packet in self.packets

    @property
    def gist(self) -> tuple[int, ...]:
        if self.packets[:1] not in ((0,), (1,)):
            return (self.number,)
        report = self.message.packets[0]
        return self.number, report.M_MODE, report.M_LEVEL, report.NID_LRBG


class Exchange(NamedTuple):
    label: str
    data: bytes
    replies: list[bytes]
