"""The frames of a pcapng stream."""

from collections.abc import Iterator
from dataclasses import dataclass
from struct import Struct, unpack_from

from etcs_codec.capture.pcap.files import (
    EPOCH,
    MAX_BLOCK,
    MICRO,
    MICROSECOND,
    Frame,
    Odd,
    Window,
    too_long,
)
from etcs_codec.capture.textfile import UnreadableError

MAGIC = b"\x0a\x0d\x0d\x0a"
MAX_INTERFACES = 4096  # in a section

_BYTE_ORDERS = {b"\x1a\x2b\x3c\x4d": ">", b"\x4d\x3c\x2b\x1a": "<"}
_LEAST_BLOCK = 12  # bytes: its type, and its length twice
_SECTION, _INTERFACE, _OLD_PACKET, _SIMPLE_PACKET, _ENHANCED_PACKET = 0x0A0D0D0A, 1, 2, 3, 6
_NUMBERED_BY_WIRESHARK = (9, 0xBAD, 0x40000BAD)  # journal entries and custom blocks
_PACKET_HEADERS = {_ENHANCED_PACKET: "IIII4x", _OLD_PACKET: "H2xIII4x", _SIMPLE_PACKET: "I"}
_HEADERS = {
    order: {block_type: Struct(order + form) for block_type, form in _PACKET_HEADERS.items()}
    for order in "<>"
}
_LEAST_INTERFACE = 8  # bytes of its body
_TIME_RESOLUTION, _TIME_OFFSET = 9, 14
_PAUSE = 0, "<", -1, b""  # in place of a block, before more is read


@dataclass(slots=True)
class _Interface:
    link_type: int
    snap_length: int
    ticks: int  # in a second
    offset: int  # in seconds


def runs_in_pcapng(file: Window) -> Iterator[list[Frame] | Odd]:
    interfaces: list[_Interface] = []
    run: list[Frame] = []
    number = 0
    try:
        for at, order, block_type, body in _blocks(file):
            frame = None
            if block_type in _PACKET_HEADERS:
                number += 1
                frame = _packet(_HEADERS[order][block_type], block_type, body, interfaces, number)
            elif block_type == _SECTION:
                interfaces = []
            elif block_type == _INTERFACE:
                if len(body) < _LEAST_INTERFACE:
                    raise file.damaged(at, "it is too short for its type")
                if len(interfaces) == MAX_INTERFACES:
                    most = f"a section may have {MAX_INTERFACES:,} interfaces at most"
                    raise file.damaged(at, most)
                interfaces.append(_interface(order, body))
            elif block_type in _NUMBERED_BY_WIRESHARK:
                number += 1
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


def _blocks(file: Window) -> Iterator[tuple[int, str, int, bytes]]:
    """The place in the window, the byte order, the type and the body of each block."""
    data, at, order = file.take(0, _LEAST_BLOCK), 0, "<"
    unpack = Struct("<II").unpack_from  # a section has the same type in either order
    while True:
        if at + _LEAST_BLOCK > len(data):
            yield _PAUSE
            data, at = file.begin(at, _LEAST_BLOCK), 0
            if not data:
                return
        block_type, length = unpack(data, at)
        if block_type == _SECTION:
            if not (order := _BYTE_ORDERS.get(data[at + 8 : at + 12], "")):
                raise file.damaged(at, "it is a section header without a byte-order mark")
            unpack = Struct(order + "II").unpack_from
            length = unpack(data, at)[1]
        if length < _LEAST_BLOCK or length % 4:
            raise file.damaged(at, f"no block can have its length of {length:,} bytes")
        if at + length > len(data):
            if length - _LEAST_BLOCK > MAX_BLOCK:
                raise file.damaged(at, too_long(length - _LEAST_BLOCK))
            yield _PAUSE
            data, at = file.take(at, length), 0
        end = at + length
        if unpack(data, end - 8)[1] != length:
            raise file.damaged(at, "the lengths at its start and its end differ")
        if block_type == _SECTION:
            (major,) = unpack_from(order + "H", data[at:end].ljust(14), 12)
            if major != 1:
                raise file.damaged(at, f"it is of pcapng version {major}, and only 1 is known")
        yield at, order, block_type, data[at + 8 : end - 4]
        at = end


def _interface(order: str, body: bytes) -> _Interface:
    link_type, snap_length = unpack_from(order + "H2xI", body)
    ticks, offset, at = MICRO, 0, 8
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
    header: Struct, block_type: int, body: bytes, known: list[_Interface], number: int
) -> Frame | Odd:
    if (room := len(body) - (start := header.size)) < 0:
        return Odd((number, None), "skipped: its block is too short for a frame")
    simple = block_type == _SIMPLE_PACKET
    if simple:
        index, (size,) = 0, header.unpack_from(body)
    else:
        index, high, low, size = header.unpack_from(body)
    if index >= len(known):
        return Odd((number, None), f"skipped: its interface {index} has not been described")
    interface = known[index]
    if simple:
        size, time = min(size, interface.snap_length or size), None
    else:
        ticks = high << 32 | low
        if interface.ticks != MICRO or interface.offset:
            ticks = ticks * MICRO // interface.ticks + interface.offset * MICRO
        try:
            time = EPOCH + MICROSECOND * ticks
        except OverflowError:
            time = None
    if size > room:
        return Odd((number, time), "skipped: it is longer than its block")
    return (number, time), interface.link_type, body[start : start + size]
