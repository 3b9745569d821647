"""Bytes that decode as a JRU record, and what they show by themselves."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

from etcs_codec.capture.jru.sieve import STAMP
from etcs_codec.codec.juridical.guessing import Reading, is_checked
from etcs_codec.codec.juridical.message import JruMessage
from etcs_codec.language.juridical import JRU
from etcs_codec.language.juridical.issues import MODERN


def identity_of(record: JruMessage) -> Hashable:
    values = vars(record)
    return values["DRIVER_ID"], values.get("NID_ENGINE"), values.get("NID_OPERATIONAL")


@dataclass(frozen=True)
class Candidate:
    """`start` is the record's offset, and `lead` the size of the framing before it."""

    start: int
    lead: int
    data: bytes
    readings: list[Reading]
    record: JruMessage

    @property
    def end(self) -> int:
        return self.start + len(self.data)

    @property
    def oddities(self) -> frozenset[str]:
        return self.readings[-1].oddities

    @property
    def stamp(self) -> bytes:
        return self.data[STAMP]

    @property
    def identity(self) -> Hashable:
        return identity_of(self.record)

    @property
    def is_unknown(self) -> bool:
        return JRU.get(self.data[0], self.record.version) is None

    @cached_property
    def is_checked(self) -> bool:
        return is_checked(self.record)

    @property
    def is_evident(self) -> bool:
        """A flawless header with a system version and a driver in ASCII does not come by chance.

        Without a layout to bear out its length, it must not be mere zeros or text either.
        """
        record = self.record
        if record.version not in MODERN or self.oddities or self.is_unknown:
            return False
        is_rich = bool(record.DRIVER_ID and record.time) and not self.data.isascii()
        return record.DRIVER_ID.isascii() and (is_rich or self.is_checked)

    def is_like(self, other: Candidate) -> bool:
        if self.identity == other.identity:
            return self.stamp == other.stamp or bool(self.record.time and other.record.time)
        issues = {self.record.version, other.record.version}
        is_flawless = not self.oddities | other.oddities
        return is_flawless and self.stamp == other.stamp and (len(issues) == 1 or issues <= MODERN)
