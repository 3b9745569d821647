"""HDLC, T.70 and X.224. Only what the key's holder sent has a good MAC, and memory is bounded.

The input is a row of pieces, as for `ale`. A piece may be framed here, so that the layers above
the FCS are reached.
"""

from collections.abc import Iterator

from etcs_codec.airgap.euroradio.circuit import events, hdlc
from etcs_codec.airgap.euroradio.circuit.passive import CallDecoder
from etcs_codec.airgap.euroradio.circuit.sending import Call
from fuzz.harnesses.common import DIALOGUE, KEYS, KMAC, RBC, SETTINGS, TRAIN, pieces

SIDE, FRAME_IT, GAP_BEFORE, NO_SIDE = 1, 2, 4, 8
SENT = [bytes(each) for each in DIALOGUE]
MOST_HELD = 2 << 20


def seeds() -> Iterator[bytes]:
    for size in 5, 32:
        call = Call(TRAIN, RBC, KMAC, SETTINGS.random, size, 4 * size)
        frames = call.open()
        for message in DIALOGUE:
            frames += call.send(message.direction == "train to track", bytes(message))
        frames += call.close()
        for flags, form in (FRAME_IT, bytes), (NO_SIDE, bytes), (0, hdlc.on_the_line):
            yield b"".join(bytes([up | flags, len(form(x))]) + form(x) for up, x in frames)


def check(data: bytes) -> None:
    decoder, found = CallDecoder(KEYS), []
    for mark, (flags, piece) in enumerate(pieces(data)):
        side = None if flags & NO_SIDE else flags & SIDE
        if flags & GAP_BEFORE:
            found += decoder.gap(side)
        found += decoder.feed(side, hdlc.on_the_line(piece) if flags & FRAME_IT else piece, mark)
        assert decoder.weight <= min(MOST_HELD, 4 * len(data))
    for event in [*found, *decoder.finish()]:
        assert event.mark is not None
        if isinstance(event, events.Delivered) and event.frame.mac == "good":
            assert event.frame.message in (None, *SENT)
    assert decoder.weight == 0
