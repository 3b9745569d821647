"""Putting fragmented IP packets together."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import NamedTuple

from etcs_codec.capture.pcap.files import Stamp

MAX_PACKETS = 256  # that wait for a fragment
MAX_FRAGMENTS = 128  # of one packet
MAX_SIZE = 65_535
MAX_WAIT = timedelta(seconds=30)  # the identification may then be that of another packet


class IpPacket(NamedTuple):
    stamp: Stamp
    addresses: bytes  # of the sender, then of the receiver
    protocol: int
    data: bytes
    missing: int | None
    """How many bytes the snap length cut off; None if fragments are lost."""


@dataclass(slots=True)
class _Waiting:
    since: datetime | None
    parts: dict[int, IpPacket] = field(default_factory=dict)  # by offset
    size: int | None = None
    held: int = 0

    def joined(self) -> Iterator[IpPacket]:
        """The packet as far as it has no hole, if its start is there."""
        data = bytearray()
        for offset, part in sorted(self.parts.items()):
            if offset <= len(data):
                data += part.data[len(data) - offset :]
        if data:
            stamp = max(part.stamp for part in self.parts.values())
            missing = 0 if len(data) == self.size else None
            yield self.parts[0]._replace(stamp=stamp, data=bytes(data), missing=missing)


class Fragments:
    def __init__(self) -> None:
        self._waiting: dict[Hashable, _Waiting] = {}

    def add(self, part: IpPacket, number: int, offset: int, last: bool) -> Iterator[IpPacket]:
        """The packet that `part` completes, and those that are given up to make room."""
        key, now = (part.addresses, part.protocol, number), part.stamp[1]
        if (known := self._waiting.get(key)) and self._is_another(known, part, offset):
            yield from self._waiting.pop(key).joined()
        if key not in self._waiting and len(self._waiting) == MAX_PACKETS:
            yield from self._waiting.pop(next(iter(self._waiting))).joined()
        packet = self._waiting.setdefault(key, _Waiting(now))
        if offset in packet.parts:
            return
        packet.parts[offset] = part
        packet.held += len(part.data)
        if last:
            packet.size = offset + len(part.data) + (part.missing or 0)
        full = packet.held > MAX_SIZE or len(packet.parts) == MAX_FRAGMENTS
        may_be_whole = packet.size is not None and packet.held >= packet.size
        if full or (may_be_whole and any(each.missing == 0 for each in packet.joined())):
            yield from self._waiting.pop(key).joined()

    def finish(self) -> Iterator[IpPacket]:
        for packet in self._waiting.values():
            yield from packet.joined()

    @staticmethod
    def _is_another(known: _Waiting, part: IpPacket, offset: int) -> bool:
        now = part.stamp[1]
        is_stale = now is not None and known.since is not None and now - known.since > MAX_WAIT
        return is_stale or known.parts.get(offset, part).data != part.data
