"""Finding out from its first bytes what a TCP connection carries."""

import re

from etcs_codec.airgap.euroradio import Frame, PassiveDecoder, Skipped, ale
from etcs_codec.capture.hdlc_signs import holds_hdlc
from etcs_codec.capture.options import Options
from etcs_codec.capture.pcap.cutting import Cutter, Unit
from etcs_codec.capture.pcap.network import Endpoint
from etcs_codec.capture.pcap.payloads import (
    MESSAGES,
    RECORDS,
    Framing,
    is_convincing,
    kind_of,
    records_in,
)
from etcs_codec.capture.pcap.reassembly import OVERHEAD, Data, Event, Gap
from etcs_codec.codec.reading import stated_length

MAX_TRIAL = 1 << 14  # bytes of a connection in which it must show what it is
MAX_TRIAL_EVENTS = 1024

_TLS_RECORD = re.compile(rb"[\x14-\x17]\x03[\x00-\x04][\x00-\x48].", re.DOTALL)
_TLS_HEADER, _LONGEST_HDLC = 5, 260  # bytes

_FRAMINGS = {
    None: (MESSAGES, RECORDS),
    "radio": (MESSAGES,),
    "handover": (MESSAGES,),
    "jru": (RECORDS,),
}


class Trial:
    """Tries every reading of a connection, and keeps the events for the one that is right."""

    def __init__(self, sides: tuple[Endpoint, Endpoint], options: Options) -> None:
        self.events: list[tuple[Endpoint, Event]] = []
        self.is_euroradio = self.is_tls = self.is_serial = False
        self.framing: Framing | None = None
        self._options = options
        self._size = self._held = 0  # bytes tried, and bytes in the events
        self._euroradio = PassiveDecoder()
        self._framings = _FRAMINGS.get(options.kind, ())
        self._cutters = {
            side: [Cutter(each, side, thorough=bool(options.kind)) for each in self._framings]
            for side in sides
        }
        self._heads = dict.fromkeys(sides, b"")  # the first bytes of each
        self._tails = dict.fromkeys(sides, b"")  # in which an HDLC frame may have begun
        self._units: dict[bytes, Framing] = {}  # that are convincing

    @property
    def weight(self) -> int:
        copies = self._size * (1 + len(self._framings))
        searches = sum(cutter.weight for each in self._cutters.values() for cutter in each)
        return self._held + OVERHEAD * len(self.events) + copies + searches

    @property
    def has_failed(self) -> bool:
        return self._size >= MAX_TRIAL or len(self.events) >= MAX_TRIAL_EVENTS

    def add(self, side: Endpoint, event: Event) -> None:
        self.events.append((side, event))
        if isinstance(event, Gap):
            self._euroradio.gap(side, event.size)
            self._interrupt(side, event.size)
            return
        data = event.data[: MAX_TRIAL - self._size]
        self._size += len(data)
        self._held += len(event.data)
        if not isinstance(event, Data):
            return
        head = self._heads[side] = (self._heads[side] + data[:_TLS_HEADER])[:_TLS_HEADER]
        if _TLS_RECORD.match(head) or _TLS_RECORD.match(data):
            self.is_tls = True
            return
        if ale.find_header(bytearray(data[: ale.HEADER_SIZE])) is not None:
            self.is_euroradio = True
            return
        for piece in self._euroradio.feed(side, data):
            if isinstance(piece, Skipped):  # and so a header follows, perhaps within a record
                self.is_tls = bool(_TLS_RECORD.match(piece.raw[-_TLS_HEADER:]))
            else:
                self.is_euroradio = _is_sound(piece)
            if self.is_tls or self.is_euroradio:
                return
        self.is_serial = holds_hdlc(recent := self._tails[side] + data)
        self._tails[side] = recent[-_LONGEST_HDLC:]
        for framing, cutter in zip(self._framings, self._cutters[side], strict=True):
            self._weigh(framing, list(cutter.feed(data)))

    def finish(self) -> None:
        """One message is enough if it is all that was sent."""
        for side in self._cutters:
            self._interrupt(side, 0)
        for raw, framing in self._units.items():
            if self._size == len(raw):
                self.framing = framing

    def _interrupt(self, side: Endpoint, missing: int) -> None:
        for framing, cutter in zip(self._framings, self._cutters[side], strict=True):
            self._weigh(framing, list(cutter.interrupt(missing, "")))

    def _weigh(self, framing: Framing, pieces: list[Unit | Skipped]) -> None:
        """A JRU record has enough to check. A bare message needs a second, or the user's word."""
        for piece in pieces:
            if isinstance(piece, Unit) and not self.framing:
                data = piece.raw[framing.prefix :]
                data = records_in(data)[0][0] if framing is RECORDS else data
                if is_convincing(data, framing.kind or kind_of(data), self._options):
                    self._units[piece.raw] = framing
                    if framing.kind or self._options.kind or len(self._units) > 1:
                        self.framing = framing


def _is_sound(frame: Frame) -> bool:
    """A header's checksum alone is too little where every byte is tried as its start."""
    if frame.problem:
        return False
    if frame.message:
        return stated_length(frame.message) == len(frame.message)
    return frame.kind in ("AU1", "AU2", *ale.CLASS_A_TYPES.values())
