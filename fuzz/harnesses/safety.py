"""Both ends of the safety layer, fed the pieces of the `ale` harness.

They never raise, say nothing after the end, and deliver only what the key's holder has sent.
The nonces are fixed, so the recorded set-up can be replayed, even under another identity.
"""

from etcs_codec.airgap.euroradio import BareLink, Connected, Disconnected, Received
from fuzz.harnesses.ale import SIDE, pieces, seeds
from fuzz.harnesses.common import DIALOGUE, links

__all__ = ["check", "seeds"]

GENUINE = [
    [bytes(each) for each in DIALOGUE if each.direction == direction]
    for direction in ("track to train", "train to track")
]


def check(data: bytes) -> None:
    pair, bare, now, fed = links(), BareLink(), 0, b""
    bare.start(now)
    for flags, piece in pieces(data):
        now += flags >> 4
        fed += piece
        for link in pair[1 - (flags & SIDE)], bare:
            link.handle_timer(now)
            link.receive_data(piece, now)
    assert fed.startswith(b"".join(e.message for e in bare.events() if isinstance(e, Received)))
    for link, genuine in zip(pair, GENUINE, strict=True):
        link.receive_eof()
        *events, last = link.events()
        assert isinstance(last, Disconnected) and link.deadline is None
        for position, event in enumerate(events):
            assert not isinstance(event, Disconnected)
            if isinstance(event, Received):
                assert event.message in genuine
                assert any(isinstance(each, Connected) for each in events[:position])
