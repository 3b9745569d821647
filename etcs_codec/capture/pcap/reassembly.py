"""One direction of a TCP connection: from segments to its bytes in order, each once.

Offsets count from the first sequence number seen, and so do not wrap around.
"""

from collections.abc import Iterator
from heapq import heappop, heappush
from typing import NamedTuple

from etcs_codec.capture.pcap.files import Stamp
from etcs_codec.capture.pcap.network import FIN, SNAP_LENGTH, SYN, Segment
from etcs_codec.text import counted

MAX_WAITING = 1 << 20  # bytes behind a hole
MAX_JUMP = 1 << 24  # a sequence number further away is of another connection
OVERHEAD = 256  # what keeping a segment costs besides its data, in bytes

_MAX_HOLES = 8  # in which late bytes are still noticed


class Data(NamedTuple):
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
        self._origin: int | None = None
        self._first: int | None = None
        self._next = 0
        self._acknowledged = -MAX_JUMP
        self._sent: tuple[int, Stamp] | None = None  # the furthest offset known to be reached
        self._end: int | None = None
        self._waiting: list[tuple[int, Stamp, bytes, int]] = []
        self._holes: list[range] = []

    @property
    def has_begun(self) -> bool:
        return self._first is not None

    @property
    def has_ended(self) -> bool:
        return self.has_begun and self._end is not None and self._next >= self._end

    def begins_at(self, sequence: int) -> bool:
        return self.has_begun and self._offset(sequence) == self._first

    def is_near(self, sequence: int) -> bool:
        return not self.has_begun or abs(self._offset(sequence) - self._next) < MAX_JUMP

    def add(self, segment: Segment) -> Iterator[Event]:
        stamp, data, opens = segment.stamp, segment.data, bool(segment.flags & SYN)
        start = self._offset(segment.sequence + opens)
        end = start + len(data) + segment.missing
        if end - start == 1 and end == self._acknowledged:  # a keep-alive, whose byte is arbitrary
            return
        if not self.has_begun:
            if not (opens or end > start or segment.flags & FIN):
                return
            self._begin(start, opens)
        if segment.flags & FIN:
            self._end = end
        self._reach(end, stamp)
        if start < self._next:
            yield from self._late(start, stamp, data)
        if end > max(start, self._next):
            heappush(self._waiting, (start, stamp, data, segment.missing))
            self.weight += len(data) + OVERHEAD
            yield from self._drain()

    def acknowledge(self, sequence: int, stamp: Stamp) -> Iterator[Event]:
        if self.is_near(sequence):
            offset = self._offset(sequence)
            self._acknowledged = max(self._acknowledged, offset) if self.has_begun else offset
            if self.has_begun:
                self._reach(offset, stamp)
                yield from self._drain()

    def flush(self) -> Iterator[Event]:
        """No hole will be filled."""
        yield from self._drain(give_up=True)
        if self._sent:
            sent, stamp = self._sent
            end = sent if self._end is None else self._end
            if end - self._next > (self._end is None):  # one more may be a FIN that was not seen
                yield self._skip(end, Gap(stamp, end - self._next))

    def _offset(self, sequence: int) -> int:
        if self._origin is None:
            self._origin = sequence
        return self._next + (sequence - self._origin - self._next + 2**31) % 2**32 - 2**31

    def _begin(self, start: int, opens: bool) -> None:
        """Without SYN, an earlier acknowledgement shows whether segments were overtaken."""
        awaited = not opens and 0 < start - self._acknowledged <= MAX_WAITING
        self._first = self._next = self._acknowledged if awaited else start
        if opens or abs(start - self._acknowledged) > MAX_WAITING:
            self._acknowledged = self._next
        if not opens:
            self._holes.append(range(self._next - MAX_JUMP, self._next))

    def _reach(self, offset: int, stamp: Stamp) -> None:
        if not self._sent or offset > self._sent[0]:
            self._sent = offset, stamp

    def _drain(self, give_up: bool = False) -> Iterator[Event]:
        """A hole is a gap once the peer has all of it, since nobody will send it again."""
        while self._waiting:
            start, stamp, data, missing = self._waiting[0]
            if start > self._next:
                if not (give_up or start <= self._acknowledged or self.weight > MAX_WAITING):
                    return
                yield self._skip(start, Gap(stamp, start - self._next))
            heappop(self._waiting)
            self.weight -= len(data) + OVERHEAD
            if new := data[self._next - start :]:
                self._next += len(new)
                yield Data(stamp, new)
            if (end := start + len(data) + missing) > self._next:
                yield self._skip(end, Gap(stamp, end - self._next, SNAP_LENGTH))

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
