"""From a frame to its TCP segment or UDP datagram.

dpkt's packet classes do not serve: they parse every protocol that they know, several times slower,
and hand over a payload that the snap length has cut as if it were whole.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from ipaddress import ip_address
from struct import Struct
from typing import NamedTuple

from etcs_codec.capture.pcap.files import Frame, Stamp
from etcs_codec.capture.pcap.fragments import Fragments, IpPacket

Endpoint = tuple[bytes, int]
Ends = bytes  # the addresses of the sender and the receiver, and then their ports

FIN, SYN, RST, ACK = 1, 2, 4, 16
SNAP_LENGTH = "cut off by the snap length"

_TCP, _UDP, _FRAGMENT, _AUTHENTICATION = 6, 17, 44, 51
_EXTENSIONS = {0, 43, 60, _AUTHENTICATION}  # also hop-by-hop, routing and destination options
_IPV4 = Struct("!BxHHHxB2x8s")
_IPV6 = Struct("!4xHBx32s")
_FRAGMENT_HEADER = Struct("!BxHI")  # of IPv6
_MORE, _OFFSET = 0x2000, 0x1FFF  # the place of a fragment, as IPv4 gives it
_IS_FRAGMENT = _MORE | _OFFSET
_TCP_HEADER = Struct("!4sIIBB")  # as far as it is needed
_UDP_HEADER = Struct("!4sH2x")
_IPV4_SIZE, _UDP_SIZE = _IPV4.size, _UDP_HEADER.size
_unpack_ipv4, _unpack_udp = _IPV4.unpack_from, _UDP_HEADER.unpack_from

_ETHER_TYPES = {1: (12, 14), 113: (14, 16), 276: (0, 20)}  # its place, and the header's size
_RAW_IP = {12, 14, 101, 228, 229}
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


# With its data come the number of bytes that it lacks, and the cause of that.
Datagram = tuple[Stamp, Ends, bytes, int, str]

_named = tuple.__new__  # makes a NamedTuple from its fields in a third of the time


@lru_cache(maxsize=1024)
def endpoints(ends: Ends) -> tuple[Endpoint, Endpoint]:
    half = len(ends) // 2 - 2
    sender = ends[:half], int.from_bytes(ends[-4:-2])
    return sender, (ends[half:-4], int.from_bytes(ends[-2:]))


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

    def take(self, frames: Sequence[Frame]) -> list[Segment | Datagram]:
        self.frames += len(frames)
        found: list[Segment | Datagram] = []
        for stamp, link_type, data in frames:
            try:
                if (at := _start_of_ip(link_type, data)) is None:
                    continue
                size = len(data) - at
                if size >= _IPV4_SIZE and data[at] >> 4 == 4:
                    first, end, number, place, protocol, addresses = _unpack_ipv4(data, at)
                    start = (first & 15) * 4
                else:
                    start, end, number, place, protocol, addresses = _ipv6(data[at:])
                end = end or size  # segmentation offload leaves the length at 0
                if start < _IPV4_SIZE or start > end or start > size:
                    raise _UnreadError(_BAD_HEADER)
                missing = 0
                if end > size:
                    missing, self.cut = end - size, self.cut + 1
                payload = data[at + start : at + end]
                if place & _IS_FRAGMENT:
                    part = IpPacket(stamp, addresses, protocol, payload, missing)
                    offset, is_last = (place & _OFFSET) * 8, not place & _MORE
                    found += _all_carried(self._fragments.add(part, number, offset, is_last))
                elif packet := _carried(stamp, addresses, protocol, payload, missing):
                    found.append(packet)
            except _UnreadError as error:
                earliest, count = self.unread.get(str(error), ((stamp, link_type, data[:128]), 0))
                self.unread[str(error)] = earliest, count + 1
        return found

    def finish(self) -> list[Segment | Datagram]:
        return _all_carried(self._fragments.finish())


def _ipv6(data: bytes) -> tuple[int, int, int, int, int, bytes]:
    """The start and the end of the payload, and then what `_IPV4` gives, in the same form."""
    if len(data) < _IPV6.size or data[0] >> 4 != 6:
        raise _UnreadError(_BAD_HEADER)
    stated, protocol, addresses = _IPV6.unpack_from(data)
    protocol, start = _after_extensions(protocol, data, _IPV6.size)
    number = place = 0
    if protocol == _FRAGMENT and start + _FRAGMENT_HEADER.size <= len(data):
        protocol, place, number = _FRAGMENT_HEADER.unpack_from(data, start)
        start, place = start + _FRAGMENT_HEADER.size, place >> 3 | _MORE * (place & 1)
    return start, stated and _IPV6.size + stated, number, place, protocol, addresses


def _all_carried(packets: Iterable[IpPacket]) -> list[Segment | Datagram]:
    return [each for packet in packets if (each := _carried(*packet))]


def _carried(
    stamp: Stamp, addresses: bytes, protocol: int, data: bytes, missing: int | None
) -> Segment | Datagram | None:
    """The segment or datagram in an `IpPacket`, if it has one."""
    if protocol in _EXTENSIONS:
        protocol, start = _after_extensions(protocol, data, 0)
        data = data[start:]
    if protocol == _UDP and (held := len(data)) >= _UDP_SIZE:
        ports, size = _unpack_udp(data)
        if size < _UDP_SIZE:
            size = held + (missing or 0)
        lacking, cause = size - held if size > held else 0, SNAP_LENGTH if missing else _LOST
        return stamp, addresses + ports, data[_UDP_SIZE:size], lacking, cause
    if protocol not in (_TCP, _UDP) or missing is None:  # without a fragment, a segment is lost
        return None
    if protocol == _UDP or len(data) < _TCP_HEADER.size:
        raise _UnreadError(_BAD_HEADER)
    ports, sequence, acknowledged, words, flags = _TCP_HEADER.unpack_from(data)
    start = (words >> 4) * 4
    size, data = len(data) + missing - start, data[start:]
    if size < 0 or words >> 4 < 5:
        raise _UnreadError(_BAD_HEADER)
    ends = endpoints(addresses + ports)
    return _named(Segment, (stamp, *ends, data, size - len(data), sequence, acknowledged, flags))


def _after_extensions(protocol: int, data: bytes, at: int) -> tuple[int, int]:
    while protocol in _EXTENSIONS and at + 2 <= len(data):
        unit = 4 if protocol == _AUTHENTICATION else 8
        protocol, at = data[at], at + 8 + data[at + 1] * unit
    return protocol, at


def _start_of_ip(link_type: int, data: bytes) -> int | None:
    """Behind the header of the link layer. None if the frame holds another protocol."""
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
