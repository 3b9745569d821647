"""Cutting a connection into units that only their own lengths delimit.

Random bytes pass for one short message about once in ten thousand tries. So a cutter that has lost
its place takes it up only on three signs: each whole unit in a row is one, and so is a TCP segment
that starts or ends with the row.
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from heapq import heappop, heappush

from etcs_codec.airgap.euroradio import Skipped
from etcs_codec.capture.pcap.payloads import Framing

_SIGNS = 3
_MAX_SKIPPED = 1 << 15  # a longer run is reported in pieces
_REACH = 1 << 13  # more than three units of any framing


@dataclass(frozen=True, slots=True)
class Unit:
    side: Hashable
    offset: int
    raw: bytes  # with its prefix


class Cutter:
    """Cuts one direction. Each byte fed comes back once, in a Unit or as Skipped.

    A cutter that is not `thorough` looks for its place only where segments start.
    """

    def __init__(self, framing: Framing, side: Hashable, thorough: bool = True) -> None:
        self._framing, self._side, self._thorough = framing, side, thorough
        self._buffer = bytearray()
        self._offset = 0  # of the buffer in the stream, as are all places below
        self._aligned = False
        self._borders: set[int] = set()  # of segments
        self._tried = 0  # places before this have been taken as candidates
        self._candidates: list[tuple[int, int]] = []  # how far the stream must go, and the place

    @property
    def weight(self) -> int:
        """In bytes, besides the data."""
        return 128 * len(self._candidates)

    def feed(self, data: bytes) -> Iterator[Unit | Skipped]:
        start = self._end
        self._buffer += data
        self._borders |= {start, self._end}
        if not (self._thorough or self._aligned):
            heappush(self._candidates, (start, start))
        yield from self._cut()
        while len(self._buffer) > _MAX_SKIPPED + _REACH:
            yield self._skipped(_MAX_SKIPPED, "no message starts here")
        if not self._buffer or len(self._borders) > 2 * (len(self._buffer) + 1):
            self._borders = {each for each in self._borders if each >= self._offset}

    def interrupt(self, missing: int, cause: str) -> Iterator[Unit | Skipped]:
        was_aligned, start = self._aligned, self._offset
        if was_aligned:  # a wrong length may be holding back whole units
            self._lose_place()
            yield from self._cut()
        cut_short = self._aligned or (was_aligned and start == self._offset)
        yield from self._leftovers(self._end, cause if cut_short else None)
        self._offset += missing
        self._lose_place()

    @property
    def _end(self) -> int:
        return self._offset + len(self._buffer)

    def _bytes(self, start: int, size: int) -> bytearray:
        return self._buffer[start - self._offset : start - self._offset + size]

    def _size_at(self, start: int) -> int:
        return self._framing.size(self._bytes(start, self._framing.head))

    def _fits(self, start: int, size: int) -> bool:
        return self._framing.fits(bytes(self._bytes(start, size)[self._framing.prefix :]))

    def _cut(self) -> Iterator[Unit | Skipped]:
        while len(self._buffer) >= self._framing.head:
            if not self._aligned:
                if (start := self._search()) is None:
                    return
                yield from self._leftovers(start)
                self._aligned = True
            size = self._size_at(self._offset)
            if size > len(self._buffer):
                return
            if size and self._fits(self._offset, size):
                yield Unit(self._side, self._offset, self._take(size))
            else:
                self._lose_place()

    def _lose_place(self) -> None:
        self._aligned, self._tried, self._candidates = False, self._offset, []

    def _search(self) -> int | None:
        """Each place is judged once, and again only when the bytes that it waits for have come."""
        ready = []
        while self._candidates and self._candidates[0][0] <= self._end:
            ready.append(heappop(self._candidates)[1])
        fresh = range(self._tried, self._end if self._thorough else 0)
        self._tried = self._end
        for places in (sorted(ready), fresh):
            for start in places:
                needed = self._judge(start) if start >= self._offset else None
                if needed is not None and needed <= self._end:
                    return start
                if needed is not None:
                    heappush(self._candidates, (needed, start))
        return None

    def _judge(self, start: int) -> int | None:
        """How far the stream must go to show a row of units from `start`; None if there is none."""
        row: list[tuple[int, int]] = []
        at, borders, end = start, self._borders, self._end
        while len(row) + (start in borders) + (at in borders) < _SIGNS:
            if at + self._framing.head > end:
                return at + self._framing.head
            if not (size := self._size_at(at)):
                return None
            row.append((at, size))
            if (at := at + size) > end:
                return at
        return at if all(self._fits(*unit) for unit in row) else None

    def _leftovers(self, end: int, cause: str | None = None) -> Iterator[Unit | Skipped]:
        """What lies before `end`. Units that fill it are handed on, to have their faults named."""
        sizes, at = [], self._offset
        while at + self._framing.head <= end and (size := self._size_at(at)):
            sizes.append(size)
            at += size
        if at == end:
            yield from (Unit(self._side, self._offset, self._take(size)) for size in sizes)
        else:
            problem = f"message cut short by {cause}" if cause else "no message starts here"
            yield self._skipped(end - self._offset, problem)

    def _skipped(self, size: int, problem: str) -> Skipped:
        return Skipped(side=self._side, offset=self._offset, raw=self._take(size), problem=problem)

    def _take(self, size: int) -> bytes:
        raw = bytes(self._buffer[:size])
        del self._buffer[:size]
        self._offset += size
        return raw
