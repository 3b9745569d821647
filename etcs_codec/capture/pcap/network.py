"""From a frame to its TCP segment or UDP datagram.

dpkt's packet classes do not serve: they parse every protocol that they know, several times slower,
and hand over a payload that the snap length has cut as if it were whole.
"""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from ipaddress import ip_address
from struct import Struct
from typing import NamedTuple

from etcs_codec.capture.pcap.files import Frame, Stamp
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

_ETHER_TYPES = {1: (12, 14), 113: (14, 16), 276: (0, 20)}  # its place, and the header's size
_RAW_IP = (12, 14, 101, 228, 229)
_LOOPBACK = (0, 108)
_LOOPBACK_IP = (2, 10, 23, 24, 28, 30)  # AF_INET, and each system's own AF_INET6
_PPP = {9: 0, 50: 0, 204: 1}  # the bytes in front
_ETHER_IP = (b"\x08\x00", b"\x86\xdd")
_ETHER_VLAN = (b"\x81\x00", b"\x88\xa8", b"\x91\x00")
_ETHER_PPP = b"\x88\x64"
_PPP_IP = (b"\x00\x21", b"\x00\x57", b"\x21", b"\x57")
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
            return [] if start is None else list(self._carried(self._ip(stamp, data[start:])))
        except _UnreadError as error:
            first, count = self.unread.get(str(error), ((stamp, link_type, data[:128]), 0))
            self.unread[str(error)] = first, count + 1
            return []

    def finish(self) -> Iterator[Segment | Datagram]:
        return self._carried(self._fragments.finish())

    def _ip(self, stamp: Stamp, data: bytes) -> Iterable[IpPacket]:
        version = data[0] >> 4 if data else None
        if version == 4 and len(data) >= _IPV4.size:
            first, end, number, place, protocol, sender, receiver = _IPV4.unpack_from(data)
            start, offset, more = (first & 15) * 4, (place & 0x1FFF) * 8, place >> 13 & 1
        elif version == 6 and len(data) >= _IPV6.size:
            size, protocol, sender, receiver = _IPV6.unpack_from(data)
            end, number, offset, more = size and _IPV6.size + size, 0, 0, 0
            protocol, start = _after_extensions(protocol, data, _IPV6.size)
            if protocol == _FRAGMENT and start + 8 <= len(data):
                protocol, place = data[start], int.from_bytes(data[start + 2 : start + 4])
                number = int.from_bytes(data[start + 4 : start + 8])
                start, offset, more = start + 8, place & ~7, place & 1
        else:
            raise _UnreadError(_BAD_HEADER)
        end = end or len(data)  # segmentation offload leaves the length at 0
        if not _IPV4.size <= start <= min(end, len(data)):
            raise _UnreadError(_BAD_HEADER)
        missing = max(0, end - len(data))
        self.cut += bool(missing)
        packet = IpPacket(stamp, sender, receiver, protocol, data[start:end], missing)
        if offset or more:
            return self._fragments.add(packet, number, offset, last=not more)
        return (packet,)

    @staticmethod
    def _carried(packets: Iterable[IpPacket]) -> Iterator[Segment | Datagram]:
        for packet in packets:
            protocol, start = _after_extensions(packet.protocol, packet.data, 0)
            header = {_TCP: _TCP_HEADER, _UDP: _UDP_HEADER}.get(protocol)
            if header and len(packet.data) >= start + header.size:
                if protocol == _UDP:
                    yield _datagram(packet, start)
                elif packet.missing is not None:  # without a fragment, it is a lost segment
                    yield _segment(packet, start, packet.missing)
            elif header and packet.missing is not None:
                raise _UnreadError(_BAD_HEADER)


def _segment(packet: IpPacket, at: int, missing: int) -> Segment:
    sender, receiver, sequence, acknowledged, words, flags = _TCP_HEADER.unpack_from(
        packet.data, at
    )
    start = at + (words >> 4) * 4
    size, data = len(packet.data) + missing - start, packet.data[start:]
    if size < 0 or words >> 4 < 5:
        raise _UnreadError(_BAD_HEADER)
    ends = (packet.sender, sender), (packet.receiver, receiver)
    return Segment(packet.stamp, *ends, data, size - len(data), sequence, acknowledged, flags)


def _datagram(packet: IpPacket, at: int) -> Datagram:
    sender, receiver, size = _UDP_HEADER.unpack_from(packet.data, at)
    size = size if size >= _UDP_HEADER.size else len(packet.data) + (packet.missing or 0) - at
    data = packet.data[at + _UDP_HEADER.size : at + size]
    cause = SNAP_LENGTH if packet.missing else "missing from the IP packet or its fragments"
    ends = (packet.sender, sender), (packet.receiver, receiver)
    return Datagram(packet.stamp, *ends, data, size - _UDP_HEADER.size - len(data), cause)


def _after_extensions(protocol: int, data: bytes, at: int) -> tuple[int, int]:
    while protocol in _EXTENSIONS and at + 2 <= len(data):
        unit = 4 if protocol == _AUTHENTICATION else 8
        protocol, at = data[at], at + 8 + data[at + 1] * unit
    return protocol, at


def _start_of_ip(link_type: int, data: bytes) -> int | None:
    """None if the frame holds another protocol."""
    if link_type in _ETHER_TYPES:
        at, start = _ETHER_TYPES[link_type]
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
