"""From a frame to its TCP segment or UDP datagram.

dpkt's packet classes do not serve: they parse every protocol that they know, several times slower,
and hand over a payload that the snap length has cut as if it were whole.
"""

from collections.abc import Iterable
from functools import lru_cache
from ipaddress import ip_address
from struct import Struct
from typing import NamedTuple

from etcs_codec.capture.pcap.files import Frame, Stamp, named
from etcs_codec.capture.pcap.fragments import Fragments, IpPacket

Endpoint = tuple[bytes, int]

FIN, SYN, RST, ACK = 1, 2, 4, 16
SNAP_LENGTH = "cut off by the snap length"

_TCP, _UDP, _FRAGMENT, _AUTHENTICATION = 6, 17, 44, 51
_EXTENSIONS = (0, 43, 60, _AUTHENTICATION)  # also hop-by-hop, routing and destination options
_IPV4 = Struct("!BxHHHxB2x4s4s")
_IPV6 = Struct("!4xHBx16s16s")
_TCP_HEADER = Struct("!HHIIBB")  # as far as it is needed
_UDP_HEADER = Struct("!HHH2x")
_IPV4_SIZE, _UDP_SIZE = _IPV4.size, _UDP_HEADER.size

_ETHER_TYPES = {1: (12, 14), 113: (14, 16), 276: (0, 20)}  # its place, and the header's size
_RAW_IP = (12, 14, 101, 228, 229)
_LOOPBACK = (0, 108)
_LOOPBACK_IP = (2, 10, 23, 24, 28, 30)  # AF_INET, and each system's own AF_INET6
_PPP = {9: 0, 50: 0, 204: 1}  # the bytes in front
_ETHER_IP = (b"\x08\x00", b"\x86\xdd")
_ETHER_VLAN = (b"\x81\x00", b"\x88\xa8", b"\x91\x00")
_ETHER_PPP = b"\x88\x64"
_PPP_IP = (b"\x00\x21", b"\x00\x57", b"\x21", b"\x57")
_LOST = "missing from the IP packet or its fragments"
_BAD_HEADER = "the headers are damaged, or " + SNAP_LENGTH


class Segment(NamedTuple):
    stamp: Stamp
    sender: Endpoint
    receiver: Endpoint
    data: bytes
    missing: int  # bytes that the snap length cut off
    sequence: int
    acknowledged: int
    flags: int


class Datagram(NamedTuple):
    stamp: Stamp
    sender: Endpoint
    receiver: Endpoint
    data: bytes
    missing: int
    cause: str  # of the missing bytes


@lru_cache(maxsize=1024)
def name_of(endpoint: Endpoint) -> str:
    address, port = ip_address(endpoint[0]), endpoint[1]
    return f"{address}:{port}" if address.version == 4 else f"[{address}]:{port}"


class _UnreadError(Exception):
    """A frame that may hold anything."""


class Network:
    """Checksums are not checked: a capture on the sending host has none yet."""

    def __init__(self) -> None:
        self.frames = self.cut = 0
        self.unread: dict[str, tuple[Frame, int]] = {}  # by reason: the first, and how many
        self._fragments = Fragments()

    def take(self, frame: Frame) -> list[Segment | Datagram]:
        stamp, link_type, data = frame
        self.frames += 1
        try:
            start = _start_of_ip(link_type, data)
            return [] if start is None else self._ip(stamp, data, start)
        except _UnreadError as error:
            first, count = self.unread.get(str(error), ((stamp, link_type, data[:128]), 0))
            self.unread[str(error)] = first, count + 1
            return []

    def finish(self) -> list[Segment | Datagram]:
        return _all_carried(self._fragments.finish())

    def _ip(self, stamp: Stamp, data: bytes, at: int) -> list[Segment | Datagram]:
        size = len(data) - at
        version = data[at] >> 4 if size > 0 else None
        if version == 4 and size >= _IPV4_SIZE:
            first, end, number, place, protocol, sender, receiver = _IPV4.unpack_from(data, at)
            start, offset, more = (first & 15) * 4, (place & 0x1FFF) * 8, place & 0x2000
        elif version == 6 and size >= _IPV6.size:
            data, at = data[at:], 0
            stated, protocol, sender, receiver = _IPV6.unpack_from(data)
            end, number, offset, more = stated and _IPV6.size + stated, 0, 0, 0
            protocol, start = _after_extensions(protocol, data, _IPV6.size)
            if protocol == _FRAGMENT and start + 8 <= size:
                protocol, place = data[start], int.from_bytes(data[start + 2 : start + 4])
                number = int.from_bytes(data[start + 4 : start + 8])
                start, offset, more = start + 8, place & ~7, place & 1
        else:
            raise _UnreadError(_BAD_HEADER)
        end = end or size  # segmentation offload leaves the length at 0
        if start < _IPV4_SIZE or start > end or start > size:
            raise _UnreadError(_BAD_HEADER)
        missing = 0
        if end > size:
            missing, self.cut = end - size, self.cut + 1
        data = data[at + start : at + end]
        if offset or more:
            packet = IpPacket(stamp, sender, receiver, protocol, data, missing)
            return _all_carried(self._fragments.add(packet, number, offset, last=not more))
        return _carried(stamp, sender, receiver, protocol, data, missing)


def _all_carried(packets: Iterable[IpPacket]) -> list[Segment | Datagram]:
    return [each for packet in packets for each in _carried(*packet)]


def _carried(
    stamp: Stamp, sender: bytes, receiver: bytes, protocol: int, data: bytes, missing: int | None
) -> list[Segment | Datagram]:
    """The segment or datagram in an `IpPacket`, if it has one."""
    if protocol in _EXTENSIONS:
        protocol, start = _after_extensions(protocol, data, 0)
        data = data[start:]
    if protocol == _UDP and len(data) >= _UDP_SIZE:
        from_port, to_port, size = _UDP_HEADER.unpack_from(data)
        if size < _UDP_SIZE:
            size = len(data) + (missing or 0)
        data = data[_UDP_SIZE:size]
        lacking, cause = size - _UDP_SIZE - len(data), SNAP_LENGTH if missing else _LOST
        fields = stamp, (sender, from_port), (receiver, to_port), data, lacking, cause
        return [named(Datagram, fields)]
    if protocol not in (_TCP, _UDP) or missing is None:  # without a fragment, a segment is lost
        return []
    if protocol == _UDP or len(data) < _TCP_HEADER.size:
        raise _UnreadError(_BAD_HEADER)
    from_port, to_port, sequence, acknowledged, words, flags = _TCP_HEADER.unpack_from(data)
    start = (words >> 4) * 4
    size, data = len(data) + missing - start, data[start:]
    if size < 0 or words >> 4 < 5:
        raise _UnreadError(_BAD_HEADER)
    ends = (sender, from_port), (receiver, to_port)
    return [named(Segment, (stamp, *ends, data, size - len(data), sequence, acknowledged, flags))]


def _after_extensions(protocol: int, data: bytes, at: int) -> tuple[int, int]:
    while protocol in _EXTENSIONS and at + 2 <= len(data):
        unit = 4 if protocol == _AUTHENTICATION else 8
        protocol, at = data[at], at + 8 + data[at + 1] * unit
    return protocol, at


def _start_of_ip(link_type: int, data: bytes) -> int | None:
    """None if the frame holds another protocol."""
    if link_type in _ETHER_TYPES:
        at, start = _ETHER_TYPES[link_type]
        if data[at : at + 2] in _ETHER_IP and len(data) >= start:
            return start
        while (ether_type := data[at : at + 2]) in _ETHER_VLAN:
            at, start = start + 2, start + 4
        if len(data) < start:
            raise _UnreadError(_BAD_HEADER)
        if ether_type == _ETHER_PPP:
            return _after_ppp(data, start + 6)
        return start if ether_type in _ETHER_IP else None
    if link_type in _RAW_IP:
        return 0
    if link_type in _LOOPBACK:
        return 4 if sum(data[:4]) in _LOOPBACK_IP else None  # in either byte order
    if link_type in _PPP:
        return _after_ppp(data, _PPP[link_type])
    raise _UnreadError(f"link type {link_type} is not supported")


def _after_ppp(data: bytes, at: int) -> int | None:
    """Address and control may be left out, and so may the protocol's first byte (RFC 1661 6)."""
    at += 2 * data.startswith(b"\xff\x03", at)
    return next((at + len(each) for each in _PPP_IP if data.startswith(each, at)), None)
