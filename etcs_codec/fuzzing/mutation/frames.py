"""Faults of the safety layer and of ALE, each made from the packet of one sound DT."""

from collections.abc import Callable

from etcs_codec.airgap.euroradio import ale

_MAC_BYTES = 8


def _flipped(packet: bytes, index: int, mask: int = 1) -> bytes:
    changed = bytearray(packet)
    changed[index] ^= mask
    return bytes(changed)


def _rebuilt(packet: bytes, body: bytes | None = None, kind: int = ale.DATA) -> bytes:
    """With a right length and checksum."""
    sequence = int.from_bytes(packet[4:6])
    body = packet[ale.HEADER_SIZE :] if body is None else body
    return ale.build(kind, sequence, body, packet[2], packet[3])


def _with_length(packet: bytes, length: int) -> bytes:
    fields = length.to_bytes(2) + packet[2 : ale.HEADER_SIZE - 2]
    return fields + ale.checksum(fields) + packet[ale.HEADER_SIZE :]


# Findings store these names.
FRAME_FAULTS: dict[str, Callable[[bytes], bytes]] = {
    "last bit of the MAC wrong": lambda packet: _flipped(packet, -1),
    "first bit of the MAC wrong": lambda packet: _flipped(packet, -_MAC_BYTES, 0x80),
    "MAC of zeros": lambda packet: packet[:-_MAC_BYTES] + bytes(_MAC_BYTES),
    "no MAC": lambda packet: _rebuilt(packet, packet[ale.HEADER_SIZE : -_MAC_BYTES]),
    "wrong direction flag": lambda packet: _flipped(packet, ale.HEADER_SIZE),
    "unknown SaPDU type": lambda packet: _flipped(packet, ale.HEADER_SIZE, 0x14),
    "empty SaPDU": lambda packet: _rebuilt(packet, b""),
    "oversized SaPDU": lambda packet: _rebuilt(packet, packet[ale.HEADER_SIZE :] + bytes(4096)),
    "wrong ALE checksum": lambda packet: _flipped(packet, ale.HEADER_SIZE - 1),
    "ALE length 0": lambda packet: _with_length(packet, 0),
    "ALE length 65535": lambda packet: _with_length(packet, 0xFFFF),
    "unknown ALE type": lambda packet: _rebuilt(packet, kind=99),
    "half a packet": lambda packet: packet[: len(packet) // 2],
}
