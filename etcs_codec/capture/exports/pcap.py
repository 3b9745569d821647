"""Records as a pcap file, in the UDP convention of the etcs-wireshark plugin."""

from collections.abc import Callable, Hashable, Iterable
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from functools import lru_cache
from ipaddress import IPv4Address, IPv4Network
from itertools import count
from typing import IO

import dpkt  # type: ignore[import-untyped]

from etcs_codec.capture.exports.content import air_gap_content
from etcs_codec.capture.pcap.ports import PORTS, TRAIN_PORT
from etcs_codec.capture.record import Record
from etcs_codec.language.vocabulary import RBC_TO_RBC, TRAIN_TO_TRACK

MAX_PARTIES = 50_000  # trains, and RBCs, whose address is remembered

_RAW_IP = 101
_MAX_PACKET, _MAX_PAYLOAD, _UDP_HEADER = 65_535, 65_507, 8
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_TIMES = range(2**32 * 10**6)  # in microseconds
_BEACONS = {"loop": IPv4Address("192.0.2.20").packed, "balise": IPv4Address("192.0.2.30").packed}

Endpoint = tuple[bytes, int]


def write(records: Iterable[Record], stream: IO[bytes]) -> int:
    """Write a frame for each air-gap message. Returns how many records gave none."""
    writer = dpkt.pcap.Writer(stream, snaplen=_MAX_PACKET, linktype=_RAW_IP)
    parties, clock, left_out = _Parties(), -1, 0
    for record in records:
        content = air_gap_content(record)
        if content is None or not 0 < len(content[2]) <= _MAX_PAYLOAD:
            left_out += 1
            continue
        kind, direction, payload = content
        time = _microseconds(record.time)
        clock = min(clock + 1, _TIMES[-1]) if time is None else time
        packet = _packet(*parties.of(record, kind, direction), payload)
        writer.writepkt_time(packet, Decimal(clock).scaleb(-6))  # a float would be rounded
    return left_out


def _microseconds(time: datetime | timedelta | None) -> int | None:
    if time is None:
        return None
    if isinstance(time, datetime):
        time = (time if time.tzinfo else time.replace(tzinfo=UTC)) - _EPOCH
    microseconds = time // timedelta(microseconds=1)
    return microseconds if microseconds in _TIMES else None


def _packet(sender: Endpoint, receiver: Endpoint, payload: bytes) -> bytes:
    """dpkt fills in both checksums."""
    size = _UDP_HEADER + len(payload)
    udp = dpkt.udp.UDP(sport=sender[1], dport=receiver[1], ulen=size, data=payload)
    return bytes(dpkt.ip.IP(src=sender[0], dst=receiver[0], p=dpkt.ip.IP_PROTO_UDP, data=udp))


class _Parties:
    """Gives out addresses, so that what shared a system version shares a conversation."""

    def __init__(self) -> None:
        self._train = _addresses(IPv4Network("10.0.0.0/8"))
        self._rbc = _addresses(IPv4Network("172.16.0.0/12"))
        self._partners: dict[Hashable, Hashable] = {}  # the last RBC of each train

    def of(self, record: Record, kind: str, direction: str) -> tuple[Endpoint, Endpoint]:
        port, unnamed = PORTS[kind], (record.source,)
        if direction == RBC_TO_RBC:
            sender, receiver = record.sender or unnamed, record.receiver or (unnamed,)
            return (self._rbc(sender), port), (self._rbc(receiver), port)
        if kind in _BEACONS:
            return (_BEACONS[kind], port), (self._train(record.receiver or unnamed), TRAIN_PORT)
        order = 1 if direction == TRAIN_TO_TRACK else -1
        train: Hashable
        rbc: Hashable
        train, rbc = (record.sender, record.receiver)[::order]
        if train and (record.receiver or train in self._partners):
            last = self._partners.pop(train, unnamed)
            rbc = self._partners[train] = rbc or last
            if len(self._partners) > MAX_PARTIES:
                del self._partners[next(iter(self._partners))]
        else:  # the source does not say whom the answers are for
            train = rbc = unnamed
        sending, receiving = ((self._train(train), TRAIN_PORT), (self._rbc(rbc), port))[::order]
        return sending, receiving


def _addresses(network: IPv4Network) -> Callable[[Hashable], bytes]:
    numbers = count()

    @lru_cache(MAX_PARTIES)
    def address(party: Hashable) -> bytes:
        return network[1 + next(numbers) % (network.num_addresses - 2)].packed

    return address
