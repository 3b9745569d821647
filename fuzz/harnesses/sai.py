"""SAI over two redundant links. No message is given out twice, and each was in its packet.

The input is a row of pieces, as for `ale`. Each is the user data of one DT.
"""

import struct
from collections.abc import Iterator

import etcs_codec as etcs
from etcs_codec.airgap.euroradio import PassiveDecoder, ale, sai
from etcs_codec.airgap.euroradio.redundancy import RedundantLinks
from fuzz.harnesses.common import pieces

SIDE, REDUNDANT_FIRST = 1, 2


def seeds() -> Iterator[bytes]:
    message = bytes(etcs.handover(205, "2.1"))
    bodies = [
        bytes(4),
        bytes(4),
        b"",
        bytes(10),
        b"\1",
        message,
        bytes(10),
        *[bytes(4) + message] * 3,
    ]
    units = (
        struct.pack(">BH12x", kind, number) + body
        for number, (kind, body) in enumerate(zip(sai.TYPES.values(), bodies, strict=True))
    )
    yield b"".join(bytes([0, len(unit)]) + unit for unit in units)


def check(data: bytes) -> None:
    shared, numbers = RedundantLinks(), [0, 0]
    links = [PassiveDecoder(None, shared) for _ in range(2)]
    for flags, unit in pieces(data):
        side, frames = flags & SIDE, []
        pdu, numbers[side] = bytes([0x0A | side]) + unit + bytes(8), numbers[side] + 1
        for flag in (0, 1) if flags & REDUNDANT_FIRST else (1, 0):
            head = struct.pack(">HBBHBB", 8 + len(pdu), 1, 0x1B, numbers[side], flag, ale.DATA)
            frames += links[flag].feed(side, head + ale.checksum(head) + pdu)
        first, copy = frames
        assert copy.message is None and copy.problem is None
        assert first.message is None or unit.endswith(first.message)
