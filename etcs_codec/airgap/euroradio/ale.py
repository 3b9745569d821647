"""ALE: the packets that delimit SaPDUs in a TCP stream (SUBSET-098 6.4.5, 6.5)."""

import re
import struct
from binascii import crc_hqx
from contextlib import suppress
from dataclasses import dataclass

from etcs_codec.airgap.euroradio.identity import Identity
from etcs_codec.airgap.euroradio.sapdu import Kind
from etcs_codec.errors import EtcsError

CONNECT, ACCEPT, DATA, DISCONNECT = 1, 2, 3, 4
CLASS_A = 0  # 6.6.1.1.4
# The packet types that only class A has (table 10). A switch may carry an SaPDU, as DATA does.
SWITCH_TO_REDUNDANT, SWITCH_TO_NORMAL, STANDBY_ALIVE, ACTIVE_ALIVE = 251, 253, 254, 255
CLASS_A_TYPES = {
    SWITCH_TO_REDUNDANT: "switch to the redundant link",
    SWITCH_TO_NORMAL: "switch to the normal link",
    STANDBY_ALIVE: "keep-alive on the standby link",
    ACTIVE_ALIVE: "keep-alive on the active link",
}
APPLICATION_AT, BETWEEN_RBCS = 3, 0x1B  # the application type (SUBSET-037-1 table 3)
HEADER_SIZE = 10
MAX_BODY = 65000  # 6.5.3.1.3

# The type of packet in which each SaPDU travels (table 10).
PACKET_TYPES = {
    Kind.AU1: CONNECT,
    Kind.AU2: ACCEPT,
    Kind.AU3: DATA,
    Kind.AR: DATA,
    Kind.DT: DATA,
    Kind.DI: DISCONNECT,
}

# Octets between header and SaPDU: calling, called, class of service; or the responder.
_PREFIX_SIZES = {CONNECT: 9, ACCEPT: 4}

# Length, version, application type, sequence number, N/R flag, packet type.
_FIELDS = struct.Struct(">HBBHBB")
_HEADER = struct.Struct(">H2xHxBH")  # length, sequence number, packet type, and the checksum
_CRC_START = 0xFFFF
_NORMAL_LINK = 1  # 6.6.2.1.3

# The length, flag and type that a Euroradio packet can have. With the checksum, these make
# a false header as rare as one in 30 GB of noise.
_LIKELY_HEADER = re.compile(rb"[\x00-\x04].{5}[\x00\x01][\x01-\x04\xfb\xfd-\xff]..", re.DOTALL)
# A receiver need not check the checksum of a keep-alive (table 6), so a sender may not set it.
_KEEP_ALIVE = re.compile(rb"\x00\x08..\x00\x00[\x00\x01][\xfe\xff]", re.DOTALL)


@dataclass(slots=True)
class Packet:
    raw: bytes
    sequence: int
    type: int
    pdu: bytes

    @property
    def is_on_normal_link(self) -> bool:
        return self.raw[6] == _NORMAL_LINK

    @property
    def is_switch(self) -> bool:
        return self.type in (SWITCH_TO_REDUNDANT, SWITCH_TO_NORMAL)

    @property
    def called(self) -> Identity:
        """Of a CONNECT packet (6.5.2.4.2)."""
        return Identity(self.raw[14], int.from_bytes(self.raw[15:18]))

    @property
    def class_of_service(self) -> int:
        """Of a CONNECT packet."""
        return self.raw[18]


def checksum(fields: bytes | bytearray) -> bytes:
    return crc_hqx(fields, _CRC_START).to_bytes(2)


def address(identity: Identity) -> bytes:
    return bytes([identity.id_type]) + identity.etcs_id.to_bytes(3)


def build(packet_type: int, sequence: int, body: bytes, version: int, application: int) -> bytes:
    length = HEADER_SIZE - 2 + len(body)
    fields = _FIELDS.pack(length, version, application, sequence, _NORMAL_LINK, packet_type)
    return fields + checksum(fields) + body


def take_packet(buffer: bytearray) -> Packet | None:
    """Remove the first packet from `buffer`, if all of it has arrived.

    Raises as soon as a header is wrong, and then leaves the buffer as it was.
    """
    if len(buffer) < HEADER_SIZE:
        return None
    length, sequence, packet_type, stated = _HEADER.unpack_from(buffer)
    if crc_hqx(buffer[: _FIELDS.size], _CRC_START) != stated and not _KEEP_ALIVE.match(buffer):
        raise EtcsError("wrong ALE header checksum")
    size = 2 + length
    if not 0 <= size - HEADER_SIZE <= MAX_BODY:
        raise EtcsError(f"impossible ALE packet length {length}")
    if len(buffer) < size:
        return None
    raw = bytes(buffer[:size])
    del buffer[:size]
    pdu = raw[HEADER_SIZE + _PREFIX_SIZES.get(packet_type, 0) :]
    return Packet(raw, sequence, packet_type, pdu)


def find_header(buffer: bytearray) -> int | None:
    """Where the first header is, in a stream whose packet boundaries are lost."""
    start = 0
    while match := _LIKELY_HEADER.search(buffer, start):
        with suppress(EtcsError):
            take_packet(bytearray(match[0]))  # raises if the header is wrong
            return match.start()
        start = match.start() + 1
    return None


class SequenceCheck:
    """Follows the sequence numbers of one direction (6.6.2.2.3, and 6.6.2.2.4 a)."""

    def __init__(self) -> None:
        self._expected: int | None = None

    @property
    def has_begun(self) -> bool:
        return self._expected is not None

    def expects(self, sequence: int) -> bool:
        return sequence == self._expected

    def check(self, sequence: int, class_of_service: int | None) -> tuple[bool, str | None]:
        """Whether the packet is new, and what is wrong with its number."""
        if sequence == self._expected:
            self._expected = (sequence + 1) & 0xFFFF
            return True, None
        expected = sequence if self._expected is None else self._expected
        if class_of_service == CLASS_A and sequence == 0:  # class A does not count (table 6)
            expected = 0
        ahead = (sequence - expected) & 0xFFFF
        is_new = ahead < 0x8000
        if is_new:
            self._expected = (sequence + 1) & 0xFFFF
        if not ahead:
            return True, None
        verdict = "packets are missing" if is_new else "the packet is old or repeated"
        return is_new, f"ALE sequence number {sequence} instead of {expected}: {verdict}"
