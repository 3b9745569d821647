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

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MICRO = 10**6
_MICROSECOND = timedelta(microseconds=1)
_DAY = 86_400
_HEADER_BYTES = 16  # of a frame in a pcap file
_NO_HEADER = "its header is not that of a frame"
_PCAP = {  # the byte order and the ticks in a second
    b"\xa1\xb2\xc3\xd4": (">", _MICRO),
    b"\xd4\xc3\xb2\xa1": ("<", _MICRO),
    b"\xa1\xb2\x3c\x4d": (">", 10**9),
    b"\x4d\x3c\xb2\xa1": ("<", 10**9),
}
_SECTION = b"\x0a\x0d\x0d\x0a"
_BYTE_ORDERS = {b"\x1a\x2b\x3c\x4d": ">", b"\x4d\x3c\x2b\x1a": "<"}
_INTERFACE, _OLD_PACKET, _SIMPLE_PACKET, _ENHANCED_PACKET = 1, 2, 3, 6
_NUMBERED_BY_WIRESHARK = (9, 0xBAD, 0x40000BAD)  # journal entries and custom blocks
_PACKET_HEADERS = {_ENHANCED_PACKET: "IIII", _OLD_PACKET: "H2xIII"}
_LEAST_BODY = {_INTERFACE: 8, _OLD_PACKET: 20, _SIMPLE_PACKET: 4, _ENHANCED_PACKET: 20}
_TIME_RESOLUTION, _TIME_OFFSET = 9, 14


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
    def __init__(self, stream: io.BufferedReader) -> None:
        self.read = stream.read
        self.start = self.position = 0  # of the present block, and of the next byte

    def begin(self, size: int) -> bytes:
        """The first bytes of the next block, or none at the end."""
        self.start = self.position
        data = self.read(size)
        self.position += len(data)
        if 0 < len(data) < size:
            raise self.cut_short()
        return data

    def take(self, size: int) -> bytes:
        if size > MAX_BLOCK:
            raise self.damaged(_too_long(size))
        data = self.read(size)
        self.position += len(data)
        if len(data) < size:
            raise self.cut_short()
        return data

    def cut_short(self) -> UnreadableError:
        return UnreadableError(
            f"the capture is cut short: it ends after {self.position} bytes, "
            f"inside the block at byte {self.start}"
        )

    def slide(self, head: bytes, is_found: Callable[[bytes], bool]) -> tuple[bytes, int]:
        """From `head` on byte by byte, to the next such start of a block, and the distance."""
        for distance in range(1, MAX_SEARCH + len(head)):
            if not (byte := self.read(1)):
                break
            if is_found(head := head[1:] + byte):
                self.start, self.position = self.start + distance, self.position + distance
                return head, distance
        return b"", 0

    def damaged(self, reason: str) -> UnreadableError:
        return UnreadableError(
            f"the capture cannot be read from the block at byte {self.start} on: {reason}"
        )


def _too_long(size: int) -> str:
    return f"it states {size:,} bytes, and the most is {MAX_BLOCK:,}"


def frames(stream: io.BufferedReader) -> Iterator[Frame | Odd]:
    file = _Input(stream)
    magic = file.begin(4)
    if magic in _PCAP:
        return _pcap(file, *_PCAP[magic])
    if magic == _SECTION:
        return _pcapng(file)
    raise UnreadableError("this is no pcap or pcapng file: it lacks their first four bytes")


def _pcap(file: _Input, order: str, ticks: int) -> Iterator[Frame | Odd]:
    link_type = unpack_from(order + "16xI", file.take(20))[0] & 0xFFFF  # the rest is about the FCS
    header, number = Struct(order + "IIII"), 0
    read, unpack, ticks_in_microsecond = file.read, header.unpack, ticks // _MICRO
    last: int | None = None  # the second of the last frame whose two lengths agreed

    def is_sound(head: bytes) -> bool:
        seconds, fraction, captured, length = unpack(head)
        is_near = last is None or abs(seconds - last) <= _DAY
        return bool(is_near and fraction < ticks and 0 < captured <= length <= MAX_SEARCH)

    while len(head := read(_HEADER_BYTES)) == _HEADER_BYTES:
        seconds, fraction, captured, length = unpack(head)
        number += 1
        file.start = file.position
        file.position += _HEADER_BYTES
        has_time = fraction <= ticks
        # Some programs never fill in the length on the wire.
        is_credible = captured == length or (has_time and (last is None or captured < length))
        if not (is_credible and 0 < captured <= MAX_BLOCK):
            if has_time and not captured and any(head):
                yield Odd((number, None), "skipped: it is empty")
                continue
            head, skipped = file.slide(head, is_sound)
            if not head:
                raise file.damaged(_too_long(captured) if captured > MAX_BLOCK else _NO_HEADER)
            yield Odd((number, None), f"skipped {counted(skipped, 'byte')}: {_NO_HEADER}")
            (seconds, fraction, captured, length), has_time = unpack(head), True
            number += 1
        if has_time:
            time = _EPOCH + _MICROSECOND * (seconds * _MICRO + fraction // ticks_in_microsecond)
            last = seconds if captured == length else last
        else:
            time = None
            yield Odd((number, None), "its time is impossible, so it is read without one")
        data = read(captured)
        file.position += len(data)
        if len(data) < captured:
            raise file.cut_short()
        yield (number, time), link_type, data
    if head:
        file.start, file.position = file.position, file.position + len(head)
        raise file.cut_short()


def _pcapng(file: _Input) -> Iterator[Frame | Odd]:
    interfaces: list[_Interface] = []
    numbers = count(1)
    for order, block_type, body in _blocks(file):
        if block_type is None:
            interfaces = []
        elif block_type == _INTERFACE:
            if len(body) < _LEAST_BODY[block_type]:
                raise file.damaged("it is too short for its type")
            if len(interfaces) == MAX_INTERFACES:
                raise file.damaged(f"a section may have {MAX_INTERFACES:,} interfaces at most")
            interfaces.append(_interface(order, body))
        elif block_type in _LEAST_BODY:
            yield _packet(order, block_type, body, interfaces, next(numbers))
        elif block_type in _NUMBERED_BY_WIRESHARK:
            next(numbers)


def _blocks(file: _Input) -> Iterator[tuple[str, int | None, bytes]]:
    """The byte order, type and body of each block. A section header has the type None."""
    head, order = _SECTION + file.take(8), ""
    while head:
        is_section = head.startswith(_SECTION)
        if is_section and not (order := _BYTE_ORDERS.get(head[8:], "")):
            raise file.damaged("it is a section header without a byte-order mark")
        block_type, length = unpack_from(order + "II", head)
        if length < len(head) or length % 4:
            raise file.damaged(f"no block can have its length of {length:,} bytes")
        rest = head[8:] + file.take(length - len(head))
        if rest[-4:] != head[4:8]:
            raise file.damaged("the lengths at its start and its end differ")
        if is_section and (major := unpack_from(order + "H", rest.ljust(6), 4)[0]) != 1:
            raise file.damaged(f"it is of pcapng version {major}, and only 1 is known")
        yield order, None if is_section else block_type, rest[:-4]
        head = file.begin(12)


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
        index, (size,) = 0, unpack_from(order + "I", body)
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
