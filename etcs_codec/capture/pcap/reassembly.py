"""One direction of a TCP connection: from segments to its bytes in order, each once.

Offsets count from the first sequence number seen, and so do not wrap around.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from heapq import heappop, heappush
from typing import NamedTuple

from etcs_codec.capture.pcap.files import Stamp
from etcs_codec.capture.pcap.network import FIN, SNAP_LENGTH, SYN, Segment
from etcs_codec.text import counted

MAX_WAITING = 1 << 20  # bytes behind a hole
MAX_JUMP = 1 << 24  # a sequence number further away is of another connection
OVERHEAD = 256  # what keeping a segment costs besides its data, in bytes

_MAX_HOLES = 8  # in which late bytes are still noticed


@dataclass(slots=True)
class Data:
    stamp: Stamp
    data: bytes


class Late(NamedTuple):
    """Bytes whose place had been passed when they came."""

    stamp: Stamp
    data: bytes

    @property
    def reason(self) -> str:
        return f"skipped {counted(len(self.data), 'byte')}: captured too late for their turn"


class Gap(NamedTuple):
    stamp: Stamp
    size: int
    cause: str = "missing from the capture"

    @property
    def reason(self) -> str:
        return f"a gap of {counted(self.size, 'byte')} in the TCP stream: {self.cause}"


Event = Data | Late | Gap


class Stream:
    def __init__(self) -> None:
        self.weight = 0  # of what waits
        self.has_begun = False
        self._origin: int | None = None
        self._first = self._next = 0
        self._acknowledged = -MAX_JUMP
        self._sent: tuple[int, Stamp] | None = None  # the furthest offset known to be reached
        self._end: int | None = None
        self._waiting: list[tuple[int, Stamp, bytes, int]] = []
        self._holes: list[range] = []

    @property
    def has_ended(self) -> bool:
        return self._end is not None and self._next >= self._end

    def begins_at(self, sequence: int) -> bool:
        return self.has_begun and self._next + self._ahead(sequence) == self._first

    def is_near(self, sequence: int) -> bool:
        return not self.has_begun or -MAX_JUMP < self._ahead(sequence) < MAX_JUMP

    def add(self, segment: Segment) -> list[Event]:
        stamp, _, _, data, missing, sequence, _, flags = segment
        opens = flags & SYN != 0
        ahead = self._ahead(sequence)
        start = self._next + ahead + opens
        end = start + len(data) + missing
        if end - start == 1 and end == self._acknowledged:  # a keep-alive, whose byte is arbitrary
            return []
        if not self.has_begun:
            if not (opens or end > start or flags & FIN):
                return []
            self._begin(start, opens)
        elif not -MAX_JUMP < ahead < MAX_JUMP:
            return []
        if flags & FIN:
            self._end = end
        self._reach(end, stamp)
        if end == start:
            return []
        events: list[Event] = [*self._late(start, stamp, data)] if start < self._next else []
        if start <= self._next:
            events += self._take(start, stamp, data, missing)
        else:
            heappush(self._waiting, (start, stamp, data, missing))
            self.weight += len(data) + OVERHEAD
        return events + self._drain() if self._waiting else events

    def acknowledge(self, sequence: int, stamp: Stamp) -> list[Event]:
        ahead = self._ahead(sequence)
        offset = self._next + ahead
        if not self.has_begun:
            self._acknowledged = offset
        elif -MAX_JUMP < ahead < MAX_JUMP:
            if offset > self._acknowledged:
                self._acknowledged = offset
            self._reach(offset, stamp)
        return self._drain() if self._waiting else []

    def flush(self) -> Iterator[Event]:
        """No hole will be filled."""
        yield from self._drain(give_up=True)
        if self._sent:
            sent, stamp = self._sent
            end = sent if self._end is None else self._end
            if end - self._next > (self._end is None):  # one more may be a FIN that was not seen
                yield self._skip(end, Gap(stamp, end - self._next))

    def _ahead(self, sequence: int) -> int:
        """How far a sequence number is ahead of the next byte, by the shorter way round."""
        if self._origin is None:
            self._origin = sequence
        ahead = (sequence - self._origin - self._next) & 0xFFFFFFFF
        return ahead if ahead < 2**31 else ahead - 2**32

    def _begin(self, start: int, opens: bool) -> None:
        """Without SYN, an earlier acknowledgement shows whether segments were overtaken."""
        self.has_begun = True
        awaited = not opens and 0 < start - self._acknowledged <= MAX_WAITING
        self._first = self._next = self._acknowledged if awaited else start
        if opens or abs(start - self._acknowledged) > MAX_WAITING:
            self._acknowledged = self._next
        if not opens:
            self._holes.append(range(self._next - MAX_JUMP, self._next))

    def _reach(self, offset: int, stamp: Stamp) -> None:
        if not self._sent or offset > self._sent[0]:
            self._sent = offset, stamp

    def _drain(self, give_up: bool = False) -> list[Event]:
        """A hole is a gap once the peer has all of it, since nobody will send it again."""
        events: list[Event] = []
        while self._waiting:
            start, stamp, data, missing = self._waiting[0]
            if start > self._next:
                if not (give_up or start <= self._acknowledged or self.weight > MAX_WAITING):
                    break
                events.append(self._skip(start, Gap(stamp, start - self._next)))
            heappop(self._waiting)
            self.weight -= len(data) + OVERHEAD
            events += self._take(start, stamp, data, missing)
        return events

    def _take(self, start: int, stamp: Stamp, data: bytes, missing: int) -> list[Event]:
        """What is new in a segment whose turn has come."""
        events: list[Event] = []
        if (end := start + len(data)) > self._next:
            events.append(Data(stamp, data[self._next - start :]))
            self._next = end
        if missing and (end := end + missing) > self._next:
            events.append(self._skip(end, Gap(stamp, end - self._next, SNAP_LENGTH)))
        return events

    def _skip(self, end: int, gap: Gap) -> Gap:
        self._holes = [*self._holes, range(self._next, end)][-_MAX_HOLES:]
        self._next = end
        return gap

    def _late(self, start: int, stamp: Stamp, data: bytes) -> Iterator[Late]:
        remaining = []
        for hole in self._holes:
            low, high = max(hole.start, start), min(hole.stop, start + len(data))
            if low < high:
                yield Late(stamp, data[low - start : high - start])
                remaining += [range(hole.start, low), range(high, hole.stop)]
            else:
                remaining.append(hole)
        self._holes = [hole for hole in remaining if hole][-_MAX_HOLES:]
