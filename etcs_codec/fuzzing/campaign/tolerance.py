"""The faults in a target's messages that a tolerant campaign reports once and then reads past."""

from collections.abc import Callable

from etcs_codec.codec.message import encode
from etcs_codec.codec.validation.finding import cited
from etcs_codec.language.vocabulary import TRACK_TO_TRAIN, TRAIN_TO_TRACK
from etcs_codec.session.reception import Reception, other_engine


class Tolerance:
    """`faults` are in words, each with its rule. `tell` gets each as it first shows."""

    def __init__(self, role: str, tell: Callable[[str], None]) -> None:
        self.faults: list[str] = []
        self._tell = tell
        self._reception = Reception(TRACK_TO_TRAIN if role == "rbc" else TRAIN_TO_TRACK, True)

    def mended(self, data: bytes, version: str, peer: str) -> bytes:
        """The message as a tolerant receiver uses it. `peer` is its Euroradio identity, if any."""
        message, _, slips = self._reception.read(data, version)
        if message is None:
            return data
        identity = other_engine(peer, message)
        for notice in self._reception.report(peer or "the target", data, (*slips, *identity)):
            self.faults.append(f"{notice.text} [{cited(notice.clause)}]")
            self._tell(self.faults[-1])
        return encode(message) if slips else data
