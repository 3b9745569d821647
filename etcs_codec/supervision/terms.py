"""Modes, levels, identities and units, as train and track use them."""

from enum import IntEnum
from typing import Any, NamedTuple

UNKNOWN_GROUP = (1 << 24) - 1
LAST_KNOWN_RBC = 16383
REVERSE, NOMINAL, BOTH = 0, 1, 2  # Q_DIR; in a position report 2 is "unknown"
FAR = 32767  # the special value of a distance: now, infinite or unknown
END_OF_SPEEDS, END_OF_GRADIENTS = 127, 255
KM_H = 1 / 3.6  # in m/s
INFINITY = float("inf")

_STEPS = (0.1, 1.0, 10.0)

named = tuple.__new__  # makes a NamedTuple from all its fields in a third of the time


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
    LS = 12
    SN = 13


WITH_AUTHORITY = (Mode.FS, Mode.OS, Mode.LS)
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
    nid_c, number = parts(identity)
    return f"{nid_c}/{number}"


def version_number(version: str) -> int:
    """M_VERSION."""
    return 16 * int(version[0]) + int(version[2])


def metres(holder: Any, raw: int) -> float:
    """A distance of the packet or message that holds the Q_SCALE."""
    return raw * _STEPS[holder.Q_SCALE]


def reach(holder: Any, raw: int) -> float:
    """A distance that may be infinite."""
    return INFINITY if raw == FAR else metres(holder, raw)


def unless(raw: int, endless: int) -> float:
    return INFINITY if raw == endless else raw
