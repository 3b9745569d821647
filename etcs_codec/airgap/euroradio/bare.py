"""Radio messages back to back on a stream, for labs that leave the safety layer out."""

from etcs_codec.airgap.euroradio import reasons
from etcs_codec.airgap.euroradio.events import Disconnected
from etcs_codec.airgap.euroradio.link import Link
from etcs_codec.airgap.euroradio.reasons import Reason

_HEAD_SIZE = 3  # NID_MESSAGE has 8 bits; L_MESSAGE has 10 and counts bytes


class BareLink(Link):
    """Either end of a connection that only L_MESSAGE frames. Nothing is authenticated.

    The set-up time-out runs until the first message, in either direction.
    """

    def _open(self) -> None:
        self._connect(None)

    def _take(self) -> bool:
        if len(self._incoming) < _HEAD_SIZE:
            return False
        length = int.from_bytes(self._incoming[1:3]) >> 6
        if length < _HEAD_SIZE:
            self._drop(f"L_MESSAGE {length} is too small for a message")
            return False
        if len(self._incoming) < length:
            return False
        self._setup_deadline = None
        self._deliver(bytes(self._incoming[:length]))
        del self._incoming[:length]
        return True

    def _send(self, message: bytes) -> None:
        self._setup_deadline = None
        self._outgoing += message

    def _send_release(self, reason: Reason) -> None:
        """Closing the stream is the only signal."""

    def _end_of_stream(self) -> Disconnected:
        return Disconnected(reasons.NORMAL, reasons.describe(reasons.NORMAL), by_peer=True)
