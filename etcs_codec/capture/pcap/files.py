"""The frames of a pcap or pcapng stream.

dpkt's readers do not serve: they know one interface and one section, skip simple packet blocks,
give times as floats, read whatever length a damaged header states, and take a cut file for whole.
"""

import io
from collections.abc import Callable, Iterator
from datetime import UTC, datetime, timedelta
from itertools import count
from struct import Struct, unpack_from
from typing import NamedTuple

from etcs_codec.capture.textfile import UnreadableError
from etcs_codec.text import counted

MAX_BLOCK = 16 << 20
MAX_INTERFACES = 4096  # in a section
MAX_SEARCH = 1 << 18  # bytes behind a damaged header; the longest frame that tcpdump writes

_READ_AHEAD = 8192  # bytes, if they are there already
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MICRO = 10**6
_MICROSECOND = timedelta(microseconds=1)
_DAY = 86_400
_HEADER_BYTES = 16  # of a frame in a pcap file
_LEAST_BLOCK = 12  # bytes: its type, and its length twice
_NO_HEADER = "its header is not that of a frame"
_PCAP = {  # the byte order and the ticks in a second
    b"\xa1\xb2\xc3\xd4": (">", _MICRO),
    b"\xd4\xc3\xb2\xa1": ("<", _MICRO),
    b"\xa1\xb2\x3c\x4d": (">", 10**9),
    b"\x4d\x3c\xb2\xa1": ("<", 10**9),
}
_SECTION = b"\x0a\x0d\x0d\x0a"
_BYTE_ORDERS = {b"\x1a\x2b\x3c\x4d": ">", b"\x4d\x3c\x2b\x1a": "<"}
_NEW_SECTION = -1  # in place of a type
_PAUSE = 0, "", -2, b""  # in place of a block, before more is read
_INTERFACE, _OLD_PACKET, _SIMPLE_PACKET, _ENHANCED_PACKET = 1, 2, 3, 6
_NUMBERED_BY_WIRESHARK = (9, 0xBAD, 0x40000BAD)  # journal entries and custom blocks
_PACKET_HEADERS = {_ENHANCED_PACKET: "IIII", _OLD_PACKET: "H2xIII", _SIMPLE_PACKET: "I"}
_LEAST_BODY = {_INTERFACE: 8, _OLD_PACKET: 20, _SIMPLE_PACKET: 4, _ENHANCED_PACKET: 20}
_TIME_RESOLUTION, _TIME_OFFSET = 9, 14
_time_of = datetime.fromtimestamp

Stamp = tuple[int, datetime | None]  # which frame carried something, and when
Frame = tuple[Stamp, int, bytes]  # with its link type


class Odd(NamedTuple):
    """A frame that is wrong in itself, in a file that can be read on."""

    stamp: Stamp
    reason: str


class _Interface(NamedTuple):
    link_type: int
    snap_length: int
    ticks: int  # in a second
    offset: int  # in seconds


class _Input:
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


def _too_long(size: int) -> str:
    return f"it states {size:,} bytes, and the most is {MAX_BLOCK:,}"


def runs_of_frames(stream: io.BufferedReader) -> Iterator[list[Frame] | Odd]:
    """The frames of a run have one link type. A run ends before more is read, so none waits."""
    file = _Input(stream)
    magic = file.begin(0, 4)[:4]
    if magic not in (*_PCAP, _SECTION):
        raise UnreadableError("this is no pcap or pcapng file: it lacks their first four bytes")
    return filter(None, _pcapng(file) if magic == _SECTION else _pcap(file, *_PCAP[magic]))


def _pcap(file: _Input, order: str, ticks: int) -> Iterator[list[Frame] | Odd]:
    data, at = file.take(0, 24), 24
    link_type = unpack_from(order + "20xI", data)[0] & 0xFFFF  # the rest is about the FCS
    unpack, ticks_in_microsecond = Struct(order + "IIII").unpack_from, ticks // _MICRO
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
                    fault = _too_long(captured) if captured > MAX_BLOCK else _NO_HEADER
                    raise file.damaged(0, fault)
                reason = f"skipped {counted(at, 'byte')}: {_NO_HEADER}"
            yield Odd((number, None), reason)
            run, size = [], 0
            continue
        if has_time:
            # A float is fine enough for every microsecond of 32 bits of seconds.
            time = _time_of(seconds + fraction // ticks_in_microsecond / _MICRO, UTC)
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


def _pcapng(file: _Input) -> Iterator[list[Frame] | Odd]:
    interfaces: list[_Interface] = []
    numbers = count(1)
    run: list[Frame] = []
    try:
        for at, order, block_type, body in _blocks(file):
            frame = None
            if block_type in _PACKET_HEADERS:
                frame = _packet(order, block_type, body, interfaces, next(numbers))
            elif block_type == _NEW_SECTION:
                interfaces = []
            elif block_type == _INTERFACE:
                if len(body) < _LEAST_BODY[block_type]:
                    raise file.damaged(at, "it is too short for its type")
                if len(interfaces) == MAX_INTERFACES:
                    most = f"a section may have {MAX_INTERFACES:,} interfaces at most"
                    raise file.damaged(at, most)
                interfaces.append(_interface(order, body))
            elif block_type in _NUMBERED_BY_WIRESHARK:
                next(numbers)
            if run and (frame is None or frame[1] != run[0][1]):
                yield run
                run = []
            if isinstance(frame, Odd):
                yield frame
            elif frame:
                run.append(frame)
    except UnreadableError:
        yield run
        raise


def _blocks(file: _Input) -> Iterator[tuple[int, str, int, bytes]]:
    """The place in the window, the byte order, the type and the body of each block."""
    data, at, order = file.take(0, _LEAST_BLOCK), 0, ""
    while True:
        if at + _LEAST_BLOCK > len(data):
            yield _PAUSE
            data, at = file.begin(at, _LEAST_BLOCK), 0
            if not data:
                return
        is_section = data.startswith(_SECTION, at)
        if is_section and not (order := _BYTE_ORDERS.get(data[at + 8 : at + 12], "")):
            raise file.damaged(at, "it is a section header without a byte-order mark")
        block_type, length = unpack_from(order + "II", data, at)
        if length < _LEAST_BLOCK or length % 4:
            raise file.damaged(at, f"no block can have its length of {length:,} bytes")
        if at + length > len(data):
            if length - _LEAST_BLOCK > MAX_BLOCK:
                raise file.damaged(at, _too_long(length - _LEAST_BLOCK))
            yield _PAUSE
            data, at = file.take(at, length), 0
        end = at + length
        if not data.startswith(data[at + 4 : at + 8], end - 4):
            raise file.damaged(at, "the lengths at its start and its end differ")
        if is_section:
            (major,), block_type = (
                unpack_from(order + "H", data[at:end].ljust(14), 12),
                _NEW_SECTION,
            )
            if major != 1:
                raise file.damaged(at, f"it is of pcapng version {major}, and only 1 is known")
        yield at, order, block_type, data[at + 8 : end - 4]
        at = end


def _interface(order: str, body: bytes) -> _Interface:
    link_type, snap_length = unpack_from(order + "H2xI", body)
    ticks, offset, at = _MICRO, 0, 8
    while at + 4 <= len(body):
        code, size = unpack_from(order + "HH", body, at)
        value = body[at + 4 : at + 4 + size]
        if not code:
            break
        if code == _TIME_RESOLUTION and len(value) == 1:
            ticks = (2 if value[0] >> 7 else 10) ** (value[0] & 127)
        elif code == _TIME_OFFSET and len(value) == 8:
            (offset,) = unpack_from(order + "q", value)
        at += 4 + size + -size % 4
    return _Interface(link_type, snap_length, ticks, offset)


def _packet(
    order: str, block_type: int, body: bytes, known: list[_Interface], number: int
) -> Frame | Odd:
    if len(body) < _LEAST_BODY[block_type]:
        return Odd((number, None), "skipped: its block is too short for a frame")
    simple = block_type == _SIMPLE_PACKET
    if simple:
        index, (size,) = 0, unpack_from(order + _PACKET_HEADERS[block_type], body)
    else:
        index, high, low, size = unpack_from(order + _PACKET_HEADERS[block_type], body)
    if index >= len(known):
        return Odd((number, None), f"skipped: its interface {index} has not been described")
    interface, start = known[index], _LEAST_BODY[block_type]
    if simple:
        size, time = min(size, interface.snap_length or size), None
    else:
        microseconds = (high << 32 | low) * _MICRO // interface.ticks + interface.offset * _MICRO
        try:
            time = _EPOCH + _MICROSECOND * microseconds
        except OverflowError:
            time = None
    if start + size > len(body):
        return Odd((number, time), "skipped: it is longer than its block")
    return (number, time), interface.link_type, body[start : start + size]
