"""Modes, levels, identities and time stamps, as both ends use them."""

from enum import IntEnum
from functools import lru_cache
from typing import Any, NamedTuple

from etcs_codec.codec.message import Message, encode
from etcs_codec.schema.node import Packet

UNKNOWN_GROUP = (1 << 24) - 1
LAST_KNOWN_RBC = 16383
REVERSE, NOMINAL, BOTH = 0, 1, 2  # Q_DIR; in a position report 2 is "unknown"
FAR = 32767  # the special value of a distance: now, infinite or unknown
END_OF_SPEEDS, END_OF_GRADIENTS = 127, 255
KM_H = 1 / 3.6  # in m/s
INFINITY = float("inf")

# SUBSET-026 A.3.1
REPETITION_WAIT = 15.0
REPETITIONS = 3
SESSION_HOLD = 300.0

_STAMPS = 1 << 32
_STEPS = (0.1, 1.0, 10.0)


class Mode(IntEnum):
    """The values of M_MODE that the on-board unit reaches."""

    FS = 0
    OS = 1
    SR = 2
    SH = 3
    UN = 4
    SL = 5
    SB = 6
    TR = 7
    PT = 8
    NL = 11
    SN = 13


NOT_LEADING = (Mode.SL, Mode.NL)  # another engine supervises the train


L0, NTC, L1, L2, L3 = range(5)


class Level(NamedTuple):
    """M_LEVEL, and NID_NTC in level NTC."""

    number: int
    ntc: int | None = None

    @property
    def by_radio(self) -> bool:
        return self.number >= L2

    @property
    def supervised(self) -> bool:
        return self.number >= L1

    def values(self, name: str) -> dict[str, int]:
        return {name: self.number} | ({} if self.ntc is None else {"NID_NTC": self.ntc})

    def __str__(self) -> str:
        return f"NTC {self.ntc}" if self.number == NTC else str(max(self.number - 1, 0))


def identity(nid_c: int, number: int) -> int:
    """A balise group or an RBC in 24 bits."""
    return nid_c << 14 | number


def parts(identity: int) -> tuple[int, int]:
    return divmod(identity, 1 << 14)


def label(identity: int) -> str:
    return "{}/{}".format(*parts(identity))


@lru_cache(maxsize=256)  # an on-board asks for it with every message
def rbc_name(identity: int) -> str:
    return f"rbc {label(identity)}"


def engine_name(engine: int) -> str:
    return f"engine {engine}"


def version_number(version: str) -> int:
    """M_VERSION."""
    return 16 * int(version[0]) + int(version[2])


def metres(holder: Any, raw: int) -> float:
    """A distance of the packet or message that holds the Q_SCALE."""
    return raw * _STEPS[holder.Q_SCALE]


def ticks_after(stamp: int, earlier: int) -> int:
    """By how many steps of 10 ms `stamp` is later; the clock wraps round (3.16.3.2.3)."""
    return (stamp - earlier + _STAMPS // 2) % _STAMPS - _STAMPS // 2


def next_stamp(clock: int, last: int | None) -> int:
    """Later than the last stamp (3.16.3.3.2), and never the value for "unknown"."""
    stamp = (clock if last is None or ticks_after(clock, last) > 0 else last + 1) % _STAMPS
    return stamp if stamp < _STAMPS - 1 else 0


def compose(kind: str, version: str, packets: list[Packet], **values: Any) -> bytes:
    """Encode raw values. Unlike a builder it fills nothing in, and so is as fast as the encoder."""
    message = object.__new__(Message)
    message.__dict__ = values | {"packets": packets}
    message.kind, message.version, message.surplus, message.assumed = kind, version, b"", None
    return encode(message)
