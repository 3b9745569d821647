"""Euroradio packets and network frames that a text holds, read by the code that reads a pcap."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field, replace
from itertools import count
from typing import TYPE_CHECKING, TypeVar

from etcs_codec.airgap.euroradio import ale, sapdu
from etcs_codec.airgap.euroradio.identity import UNKNOWN
from etcs_codec.airgap.euroradio.sapdu import Kind
from etcs_codec.capture.decoder import MAX_LINKS
from etcs_codec.capture.hdlc_signs import is_modem_text, is_surely_hdlc
from etcs_codec.capture.options import Options
from etcs_codec.capture.pcap.connections import Connections
from etcs_codec.capture.pcap.conversation import Conversation
from etcs_codec.capture.pcap.files import Stamp
from etcs_codec.capture.pcap.network import Datagram, Network, Segment, name_of
from etcs_codec.capture.pcap.payloads import direction_of
from etcs_codec.capture.pcap.reassembly import Data
from etcs_codec.capture.pcap.record_maker import Parties, RecordMaker
from etcs_codec.capture.record import Record
from etcs_codec.capture.text.framing import Cutter
from etcs_codec.errors import EtcsError

if TYPE_CHECKING:
    from etcs_codec.capture.pcap.channel import Channel

MAX_CHANNELS = 1024  # circuit-switched ones; the oldest is ended

K = TypeVar("K")
V = TypeVar("V")

_ENDS = (bytes(4), 0), (bytes(4), 1)  # stand for the initiator and the responder
_NAMELESS = set(map(name_of, _ENDS))
_ETHERNET, _RAW_IP, _LINUX_COOKED = 1, 101, 113  # link types
_LEAST_FRAME = 28  # the headers of IPv4 and UDP
_IP_STARTS = (b"\x08\x00\x45", b"\x86\xdd\x60")


def link_type(data: bytes) -> int | None:
    """Of bytes that look like a network frame."""
    if len(data) < _LEAST_FRAME:
        return None
    if data[0] == 0x45 and int.from_bytes(data[2:4]) == len(data):
        return _RAW_IP
    tag = 4 * data.startswith(b"\x81\x00", 12)
    if data.startswith(_IP_STARTS, 12 + tag):
        return _ETHERNET
    return _LINUX_COOKED if data.startswith(_IP_STARTS, 14) else None


@dataclass
class _Connection:
    conversation: Conversation
    numbers: tuple[Iterator[int], ...] = field(default_factory=lambda: (count(), count()))


class Transport(RecordMaker):
    """Each packet comes with a `blank` record, which holds its place, its time and its parties."""

    def __init__(self, source: str, options: Options) -> None:
        super().__init__(source, options)
        self._blanks: dict[int, Record] = {}
        self._numbers = count()
        self._link: Hashable = None
        self._followed: dict[Hashable, _Connection] = {}
        self._has_bare_pdus = False
        self.channels: dict[Hashable, Channel] = {}
        self._network, self._connections = Network(), Connections(self)

    def is_link_event(self, data: bytes) -> bool:
        """Whether the bytes are a bare SaPDU other than DT.

        Most of them start like a message, and count only in a text that has shown SaPDUs.
        """
        kind = sapdu.kind_of(data)
        if kind in (None, Kind.DT) or not (self._has_bare_pdus or direction_of(data) is None):
            return False
        assert kind
        if kind is not Kind.AU1 and not self._has_bare_pdus:
            return False
        is_initiator = sapdu.claims_initiator(data)
        return not (sapdu.form_fault(kind, data) or sapdu.header_fault(kind, data, is_initiator))

    def ale_packet(self, blank: Record, raw: bytes, link: Hashable) -> Iterator[Record]:
        packet = ale.take_packet(bytearray(raw))
        assert packet
        connection = self._connection(link, packet.type == ale.CONNECT)
        return self._add(blank, connection, _side(packet.pdu), raw, link)

    def bare_pdu(self, blank: Record, pdu: bytes, link: Hashable) -> Iterator[Record]:
        """It is put into the ALE packet in which it would have travelled."""
        kind, self._has_bare_pdus = sapdu.kind_of(pdu), True
        assert kind
        connection, side = self._connection(link, kind is Kind.AU1), _side(pdu)
        prefix = ale.address(sapdu.sender_of(pdu)) * (kind in (Kind.AU1, Kind.AU2))
        prefix += (ale.address(UNKNOWN) + bytes([ale.CLASS_A])) * (kind is Kind.AU1)
        number = next(connection.numbers[side]) & 0xFFFF
        raw = ale.build(ale.PACKET_TYPES[kind], number, prefix + pdu, 0, 0)
        for record in self._add(blank, connection, side, raw, link):
            record.raw = pdu if record.raw == raw else record.raw
            yield record

    def frame(self, blank: Record, data: bytes, link_type: int) -> Iterator[Record | Datagram]:
        """The records that a network frame completes, or the datagram that it holds."""
        stamp = self._stamp(blank)
        for packet in self._network.take([(stamp, link_type, data)]):
            yield from self.segment(blank, packet) if isinstance(packet, Segment) else [packet]
        while self._network.unread:
            reason = self._network.unread.popitem()[0]
            yield self.fault(stamp, (None, None), data, f"a frame is not read: {reason}")

    def segment(self, blank: Record, segment: Segment) -> Iterator[Record]:
        return self._connections.add([segment._replace(stamp=self._stamp(blank))])

    def is_serial(self, blank: Record, data: bytes, link: Hashable, cutter: Cutter) -> bool:
        """Between the frames of a call, a text may hold telegrams and other messages."""
        channel = self.channels.get(_channel_of(blank, link)) if self.channels else None
        if channel and channel.is_within_frame(_sender_of(blank)):
            return True
        is_likely = channel or is_surely_hdlc(data) or is_modem_text(data)
        return bool(is_likely) and not cutter.is_sound(data)

    def serial(self, blank: Record, data: bytes, link: Hashable) -> Iterator[Record]:
        """An HDLC frame, or any piece of the bytes on a serial line."""
        from etcs_codec.capture.pcap.channel import Channel  # few texts have one

        key = _channel_of(blank, link)
        channel = self.channels.pop(key) if key in self.channels else Channel(self)
        self.channels[key] = channel
        yield from channel.feed(_sender_of(blank), data, self._stamp(blank))
        if len(self.channels) > MAX_CHANNELS:
            yield from self.channels.pop(next(iter(self.channels))).finish()

    def finish(self) -> Iterator[Record]:
        yield from self._connections.finish()
        for channel in self.channels.values():
            yield from channel.finish()

    def record(
        self, stamp: Stamp, parties: Parties, raw: bytes, error: EtcsError | None = None
    ) -> Record:
        blank = self._blanks.get(stamp[0]) or next(iter(self._blanks.values()))
        sender, receiver = (None if each in _NAMELESS else each for each in parties)
        sender, receiver = sender or blank.sender, receiver or blank.receiver
        return replace(blank, raw=raw, error=error, sender=sender, receiver=receiver)

    def decoded(self, record: Record, kind: str, link: Hashable) -> Record:
        return super().decoded(record, kind, self._link if link == ("tcp", _ENDS) else link)

    def _connection(self, link: Hashable, is_new: bool) -> _Connection:
        """A text may be an excerpt, so sequence numbers are checked only from a set-up on."""
        if not is_new and link in self._followed:
            return self._followed[link]
        connection = _Connection(Conversation(_ENDS, None, self))
        if is_new:
            _keep(self._followed, link, connection)
            self.decoder.connect(link)
        return connection

    def _add(
        self, blank: Record, connection: _Connection, side: int, raw: bytes, link: Hashable
    ) -> Iterator[Record]:
        self._link = link
        event = Data(stamp=self._stamp(blank), data=raw)
        for record in connection.conversation.add(_ENDS[side], event):
            record.notes = tuple(dict.fromkeys(blank.notes + record.notes))
            yield record

    def _stamp(self, blank: Record) -> Stamp:
        _keep(self._blanks, number := next(self._numbers), blank)
        return number, None


def _channel_of(blank: Record, link: Hashable) -> Hashable:
    """A train has two calls during a handover."""
    return link, frozenset((blank.sender, blank.receiver))


def _sender_of(blank: Record) -> Hashable:
    """None if the text does not tell the two ends apart. A word such as TX is among the notes."""
    said = blank.direction, blank.sender, blank.receiver, blank.notes
    return said if any(said) else None


def _side(pdu: bytes) -> int:
    return int(bool(pdu) and not sapdu.claims_initiator(pdu))


def _keep(table: dict[K, V], key: K, value: V) -> None:
    table[key] = value
    if len(table) > MAX_LINKS:
        del table[next(iter(table))]
