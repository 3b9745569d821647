"""ALE, as the passive decoder reads it. Each byte fed must come back once, at its offset.

The input is a row of pieces: a byte of flags, a byte of length, and that many bytes.
"""

from collections.abc import Iterator

from etcs_codec.airgap.euroradio import PassiveDecoder, ale
from fuzz.harnesses.common import KEYS, connection, pieces

SIDE, MEND_CHECKSUM, GAP_BEFORE = 1, 2, 4


def seeds() -> Iterator[bytes]:
    for flags in 0, MEND_CHECKSUM:
        yield b"".join(bytes([side | flags, len(data)]) + data for side, data in connection())


def check(data: bytes) -> None:
    decoder, fed, items = PassiveDecoder(KEYS), [b"", b""], []
    for flags, piece in pieces(data):
        if flags & MEND_CHECKSUM:
            piece = piece[:8] + ale.checksum(piece[:8]) + piece[10:]
        if flags & GAP_BEFORE:
            items += decoder.gap(flags & SIDE, 0)
        fed[flags & SIDE] += piece
        items += decoder.feed(flags & SIDE, piece)
    returned = [b"", b""]
    for item in items + decoder.finish():
        assert item.offset == len(returned[item.side])
        returned[item.side] += item.raw
    assert returned == fed
