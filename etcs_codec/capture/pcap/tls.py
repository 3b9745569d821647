"""TLS as a layer between a TCP stream and what it carries."""

from collections.abc import Iterator
from typing import NamedTuple, cast

from etcs_codec.airgap import tls
from etcs_codec.airgap.euroradio import ale
from etcs_codec.capture.pcap.files import Stamp
from etcs_codec.capture.pcap.network import Endpoint
from etcs_codec.capture.pcap.reassembly import Data, Event, Gap
from etcs_codec.errors import EtcsError


class Trouble(NamedTuple):
    stamp: Stamp
    text: str
    is_final: bool  # nothing more can be read


Opened = tuple[Endpoint, Event | Trouble]


class Tls:
    def __init__(self) -> None:
        self._reader = tls.RecordReader(_is_ale)
        self._stamps: dict[Endpoint, Stamp] = {}  # the last of each sender

    @property
    def weight(self) -> int:
        return self._reader.weight

    def open(self, end: Endpoint, event: Event) -> Iterator[Opened]:
        """The events of the stream within."""
        self._stamps[end] = event.stamp
        if not isinstance(event, Data):
            if isinstance(event, Gap):
                event = event._replace(size=event.size + self._reader.interrupt(end))
            yield end, event
            return
        for side, mark, found in self._reader.feed(end, event.data, event.stamp):
            yield cast(Endpoint, side), _event(cast(Stamp, mark), found)

    def finish(self) -> Iterator[Opened]:
        for end, stamp in self._stamps.items():
            if unreadable := self._reader.finish():
                yield end, _event(stamp, unreadable)
                return
            if size := self._reader.interrupt(end):
                yield end, Gap(stamp, size, "a TLS record is cut short")


def _event(stamp: Stamp, found: tls.Event) -> Event | Trouble:
    match found:
        case tls.Plain():
            return Data(stamp, found.data)
        case tls.Lost():
            return Gap(stamp, found.size, "they are no whole TLS record")
        case tls.Alert():
            return Trouble(stamp, f"TLS ended with the alert: {found.text}", is_final=False)
    return Trouble(stamp, found.reason, is_final=True)


def _is_ale(data: bytes) -> bool:
    """Whether the bytes are whole ALE packets and nothing else."""
    rest = bytearray(data)
    try:
        while ale.take_packet(rest):
            pass
    except EtcsError:
        return False
    return bool(data) and not rest
