"""The frames of a pcap stream, and what `pcapng` shares with it.

dpkt's readers do not serve: they know one interface and one section, skip simple packet blocks,
give times as floats, read whatever length a damaged header states, and take a cut file for whole.

Frames come in runs of one link type. A run ends before more is read, so no frame of a pipe waits.
"""

import io
from collections.abc import Callable, Iterator
from datetime import UTC, datetime, timedelta
from struct import Struct, unpack_from
from typing import NamedTuple

from etcs_codec.capture.textfile import UnreadableError
from etcs_codec.text import counted

MAX_BLOCK = 16 << 20
MAX_SEARCH = 1 << 18  # bytes behind a damaged header; the longest frame that tcpdump writes
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
MICRO = 10**6
MICROSECOND = timedelta(microseconds=1)

_READ_AHEAD = 8192  # bytes, if they are there already
_DAY = 86_400
_HEADER_BYTES = 16  # of a frame in a pcap file
_NO_HEADER = "its header is not that of a frame"
FORMS = {  # by the first bytes: the byte order and the ticks in a second
    b"\xa1\xb2\xc3\xd4": (">", MICRO),
    b"\xd4\xc3\xb2\xa1": ("<", MICRO),
    b"\xa1\xb2\x3c\x4d": (">", 10**9),
    b"\x4d\x3c\xb2\xa1": ("<", 10**9),
}

Stamp = tuple[int, datetime | None]  # which frame carried something, and when
Frame = tuple[Stamp, int, bytes]  # with its link type


class Odd(NamedTuple):
    """A frame that is wrong in itself, in a file that can be read on."""

    stamp: Stamp
    reason: str


class Window:
    """A window on the stream, whose start is that of a block."""

    def __init__(self, stream: io.BufferedReader) -> None:
        self._stream = stream
        self._data, self._start = b"", 0

    def move(self, at: int, size: int = 0) -> bytes:
        """The window from `at` on. It waits for `size` bytes, and has fewer only at the end."""
        self._data, self._start = self._data[at:], self._start + at
        while (lacking := size - len(self._data)) > 0:
            is_much = lacking > _READ_AHEAD
            more = self._stream.read(lacking) if is_much else self._stream.read1(_READ_AHEAD)
            if not more:
                break
            self._data += more
        return self._data

    def begin(self, at: int, size: int) -> bytes:
        """As `take`, but the file may end before this block."""
        return self.move(at, 1) and self.take(0, size)

    def take(self, at: int, size: int) -> bytes:
        if len(data := self.move(at, size)) < size:
            raise UnreadableError(
                f"the capture is cut short: it ends after {self._start + len(data)} bytes, "
                f"inside the block at byte {self._start}"
            )
        return data

    def search(self, at: int, size: int, is_found: Callable[[bytes, int], bool]) -> int:
        """Move to `at`, and tell how far ahead there are `size` bytes that start a block, or 0."""
        self.move(at)
        for distance in range(1, MAX_SEARCH + size):
            if len(data := self.move(0, distance + size)) < distance + size:
                break
            if is_found(data, distance):
                return distance
        return 0

    def damaged(self, at: int, reason: str) -> UnreadableError:
        return UnreadableError(
            f"the capture cannot be read from the block at byte {self._start + at} on: {reason}"
        )


def too_long(size: int) -> str:
    return f"it states {size:,} bytes, and the most is {MAX_BLOCK:,}"


def runs_in_pcap(file: Window, order: str, ticks: int) -> Iterator[list[Frame] | Odd]:
    data, at = file.take(0, 24), 24
    link_type = unpack_from(order + "20xI", data)[0] & 0xFFFF  # the rest is about the FCS
    unpack, ticks_in_microsecond = Struct(order + "IIII").unpack_from, ticks // MICRO
    run: list[Frame] = []
    number, size = 0, len(data)
    last: int | None = None  # the second of the last frame whose two lengths agreed

    def is_sound(data: bytes, at: int) -> bool:
        seconds, fraction, captured, length = unpack(data, at)
        is_near = last is None or abs(seconds - last) <= _DAY
        return bool(is_near and fraction < ticks and 0 < captured <= length <= MAX_SEARCH)

    while True:
        if (start := at + _HEADER_BYTES) > size:
            yield run
            if not (data := file.begin(at, _HEADER_BYTES)):
                return
            run, at, start, size = [], 0, _HEADER_BYTES, len(data)
        seconds, fraction, captured, length = unpack(data, at)
        number += 1
        has_time = fraction <= ticks
        # Some programs never fill in the length on the wire.
        is_credible = captured == length or (has_time and (last is None or captured < length))
        if not (is_credible and 0 < captured <= MAX_BLOCK):
            yield run
            if has_time and not captured and any(data[at:start]):
                at, reason = start, "skipped: it is empty"
            else:
                if not (at := file.search(at, _HEADER_BYTES, is_sound)):
                    fault = too_long(captured) if captured > MAX_BLOCK else _NO_HEADER
                    raise file.damaged(0, fault)
                reason = f"skipped {counted(at, 'byte')}: {_NO_HEADER}"
            yield Odd((number, None), reason)
            run, size = [], 0
            continue
        if has_time:
            time = EPOCH + MICROSECOND * (seconds * MICRO + fraction // ticks_in_microsecond)
            last = seconds if captured == length else last
        else:
            yield run
            run, time = [], None
            yield Odd((number, None), "its time is impossible, so it is read without one")
        if start + captured > size:
            yield run
            data = file.take(at, _HEADER_BYTES + captured)
            run, start, size = [], _HEADER_BYTES, len(data)
        at = start + captured
        run.append(((number, time), link_type, data[start:at]))
