"""Whether bytes that decode as a record are one. There is no checksum, so signs must add up.

A recording repeats itself: the same train, driver and hour, and each length leads to the next
record. Bytes right after a record have the benefit of the doubt. Elsewhere they must convince.
A record within which another one convinces was cut short, and gives way to it.
"""

from collections.abc import Hashable
from dataclasses import dataclass

from etcs_codec.capture.jru import spotting
from etcs_codec.capture.jru.framing import LEADS, announces
from etcs_codec.capture.jru.spotting import SHORTEST, STAMP
from etcs_codec.capture.jru.window import Window
from etcs_codec.codec.juridical.decoding import MAX_REMEMBERED, Recording
from etcs_codec.codec.juridical.guessing import Reading, is_checked
from etcs_codec.codec.juridical.message import JruMessage
from etcs_codec.codec.juridical.reading import stated_length
from etcs_codec.language.juridical import JRU
from etcs_codec.language.juridical.issues import MODERN

_CLOCK_END = 8  # bytes from the start of a record
_FEW_NUMBERS = 4  # a recorder that has used more unknown ones may use any
_ERASED = b"\xff" * STAMP.stop


@dataclass(frozen=True)
class Candidate:
    """Bytes that decode as a record, and their offset."""

    start: int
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
        return identity(self.record)


def identity(record: JruMessage) -> Hashable:
    values = vars(record)
    return values["DRIVER_ID"], values.get("NID_ENGINE", values.get("NID_OPERATIONAL"))


class Judge:
    def __init__(self, window: Window, recording: Recording) -> None:
        self._window = window
        self._recording = recording
        self._identities: set[Hashable] = set()
        self._unknown_numbers: set[int] = set()
        self._habits: frozenset[str] = frozenset()  # oddities that the recorder itself writes
        self.last: tuple[bytes, JruMessage] | None = None  # the record accepted last
        self.lead = 0  # its bytes of framing

    def candidate(self, start: int) -> Candidate | None:
        head = self._window.get(start, STAMP.stop)
        if head == _ERASED:
            return None
        recording = self._recording
        found = []
        for length in dict.fromkeys(stated_length(head, issue) for issue in recording.order()):
            data = self._window.get(start, length)
            readings = recording.readings(data) if len(data) == length >= SHORTEST else []
            if readings and (record := readings[-1].record):
                found.append(Candidate(start, data, readings, record))
                if not readings[-1].penalty:
                    break
        return min(found, key=lambda each: each.readings[-1].penalty, default=None)

    def framed(self, offset: int) -> Candidate | None:
        """The record whose framing, if it has any, starts at `offset`."""
        for lead in sorted(LEADS, key=lambda each: each != self.lead):
            before = self._window.get(offset, lead + STAMP.start)
            lengths = {stated_length(before[lead:], issue) for issue in self._recording.order()}
            if any(announces(before[:lead], length) for length in lengths):
                found = self.candidate(offset + lead)
                if found and announces(before[:lead], len(found.data)):
                    return found
        return None

    def verdict(self, found: Candidate, is_expected: bool) -> frozenset[str] | None:
        """None for what is no record; otherwise what is unusual in its header, if anything."""
        follower = self._follower(found)
        doubts = found.oddities - self._habits - (follower.oddities if follower else frozenset())
        doubts |= self._strange_number(found)
        departures = self._departures(found, follower)
        is_chained = is_expected and (follower or found.identity in self._identities)
        if is_chained and len(doubts) + bool(doubts and departures) > 1:
            return None
        if not (is_chained or self._convinces(found) or self._opens_file(found, follower)):
            return None
        if self._is_cut(found, follower):
            return None
        if follower:
            self._habits = found.oddities & follower.oddities
        if len(self._identities) >= MAX_REMEMBERED:
            self._identities.clear()
        self._identities.add(found.identity)
        if _is_unknown(found):
            self._unknown_numbers.add(found.data[0])
        return doubts - {"NID_MESSAGE"} | departures

    def _follower(self, found: Candidate) -> Candidate | None:
        """The next record, if it bears out the length of this one."""
        other = self.framed(found.end)
        is_credible = other and (
            other.identity in self._identities or _are_alike(found, other) or _is_evident(other)
        )
        return other if is_credible else None

    def _strange_number(self, found: Candidate) -> frozenset[str]:
        seen = self._unknown_numbers
        is_strange = _is_unknown(found) and found.data[0] not in seen and len(seen) <= _FEW_NUMBERS
        return frozenset(["NID_MESSAGE"] * is_strange)

    def _departures(self, found: Candidate, follower: Candidate | None) -> frozenset[str]:
        """Where the records on both sides agree with each other, and this one is on its own."""
        if not (follower and self.last):
            return frozenset()
        data, record = self.last
        is_stranger = found.identity not in self._identities
        departs = {
            "the date or hour": data[STAMP] == follower.stamp != found.stamp,
            "the driver or train": is_stranger and identity(record) == follower.identity,
        }
        return frozenset(what for what, does in departs.items() if does)

    def _convinces(self, found: Candidate) -> bool:
        if self._strange_number(found):
            return False
        if _is_evident(found):
            return True
        follower = self._follower(found)
        unusual = found.oddities - self._habits
        if self.last and found.identity in self._identities:
            same_day = found.stamp[0] == self.last[0][STAMP][0]
            return len(unusual) <= 1 and (
                same_day or bool(follower and _are_alike(found, follower))
            )
        return follower is not None and self._starts_run(found, follower)

    def _starts_run(self, found: Candidate, follower: Candidate) -> bool:
        """Three alike, with a real time: how a recorder with a sparse or odd header shows."""
        if not _are_alike(found, follower) or len(found.oddities) > 3:
            return False
        if _is_evident(follower) and len(found.oddities) <= 1:
            return True
        if self._window.ends_at(follower.end):
            third: Candidate | None = follower
        else:
            third = self._follower(follower)
        return third is not None and any(
            each.record.time and is_checked(each.data, each.record.version)
            for each in (found, follower, third)
        )

    def _opens_file(self, found: Candidate, follower: Candidate | None) -> bool:
        """At the very start, a record needs no more than to end where the file or a run begins."""
        if self.last or found.start not in LEADS or len(found.oddities) > 1:
            return False
        return self._window.ends_at(found.end) or (
            follower is not None and (self._convinces(follower) or self._opens_run(found, follower))
        )

    def _opens_run(self, found: Candidate, follower: Candidate) -> bool:
        return found.identity == follower.identity and found.record.time is not None

    def _is_cut(self, found: Candidate, follower: Candidate | None) -> bool:
        start, size = found.start + 1, len(found.data) - 1
        if follower and follower.stamp == found.stamp and not has_stamp_inside(found.data):
            return False
        if self._window.ends_at(found.end):
            data = found.data[1:]
        else:
            data = self._window.get(start, size + spotting.REACH)
        for offset in spotting.places(data, size, found.stamp[0]):
            inner = self.candidate(start + offset)
            if inner and self._convinces(inner) and self._outweighs(inner, found):
                return True
        return False

    def _outweighs(self, inner: Candidate, outer: Candidate) -> bool:
        """A record's last bytes can pass for the number and length that the next has lost."""
        return (
            outer.end - inner.start > _CLOCK_END
            or is_checked(inner.data, inner.record.version)
            or self._follower(inner) is not None
        )


def has_stamp_inside(data: bytes) -> bool:
    """Whether a whole record of the same hour could lie within this one."""
    return data.find(data[STAMP], STAMP.stop, STAMP.stop - SHORTEST) >= 0


def _is_unknown(found: Candidate) -> bool:
    return JRU.get(found.data[0], found.record.version) is None


def _are_alike(one: Candidate, other: Candidate) -> bool:
    if one.identity == other.identity:
        return one.stamp == other.stamp or bool(one.record.time and other.record.time)
    return one.stamp == other.stamp and not one.oddities | other.oddities


def _is_evident(found: Candidate) -> bool:
    """A flawless header with a system version and a legible driver does not come by chance."""
    record = found.record
    return (
        record.version in MODERN
        and not (found.oddities or _is_unknown(found))
        and record.DRIVER_ID.isascii()
        and (
            is_checked(found.data, record.version)
            or (bool(record.DRIVER_ID) and record.time is not None and not found.data.isascii())
        )
    )
