"""The UDP flows of a capture.

A flow is a pair of addresses with their ports, as a conversation is in Wireshark, and has one
system version. Addresses alone would mix the trains of a simulator that runs on one host.
"""

from collections import OrderedDict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache, partial

from etcs_codec.capture.pcap.network import Datagram, Ends, endpoints, name_of
from etcs_codec.capture.pcap.payloads import RECORDS, is_convincing, is_padding, records_in
from etcs_codec.capture.pcap.ports import PORTS, TRAIN_PORT
from etcs_codec.capture.pcap.reassembly import OVERHEAD
from etcs_codec.capture.pcap.record_maker import Parties, RecordMaker
from etcs_codec.capture.record import Record
from etcs_codec.text import counted

MAX_FLOWS = 4096  # with ETCS traffic, and as many others
MAX_HELD = 4096  # bytes of a flow that has not shown what it is

_KINDS = {port: kind for kind, port in PORTS.items()}
_OURS = {TRAIN_PORT, *_KINDS}


# What the addresses and ports of a datagram tell: a name that is the same in both directions, the
# parties, the kind of its content, and whether it is surely ETCS traffic, whatever it holds.
_Route = tuple[str, Parties, str, bool]


def _route(stated: str | None, ends: Ends) -> _Route:
    """Any program may be given one of the ports by chance, but hardly two."""
    sender, receiver = endpoints(ends)
    parties = name_of(sender), name_of(receiver)
    by_port = _KINDS.get(sender[1]) or _KINDS.get(receiver[1])
    kind = stated or by_port or "jru"
    is_sure = kind == by_port and bool(stated or {sender[1], receiver[1]} <= _OURS)
    return " ".join(sorted(parties)), parties, kind, is_sure


@dataclass(slots=True)
class _Undecided:
    held: list[Datagram] = field(default_factory=list)
    passed_over: int = 0
    last_convinced: bool = False

    def is_settled_by(self, datagram: Datagram, convincing: bool) -> bool:
        """In a long flow of something else, chance will let a single datagram pass."""
        self.held.append(datagram)
        if convincing and (self.last_convinced or not self.passed_over):
            return True
        self.last_convinced = convincing
        sizes = [len(data) for _, _, data, *_ in self.held]
        if sum(sizes) + OVERHEAD * len(sizes) > MAX_HELD:
            kept = [datagram] * (convincing and sizes[-1] < MAX_HELD)
            self.passed_over += len(self.held) - len(kept)
            self.held = kept
        return False


class Datagrams:
    def __init__(self, maker: RecordMaker) -> None:
        self._maker = maker
        self._route = lru_cache(MAX_FLOWS)(partial(_route, maker.options.kind))
        self._etcs: OrderedDict[Hashable, None] = OrderedDict()
        self._others: OrderedDict[Hashable, _Undecided] = OrderedDict()

    def add(self, datagrams: Iterable[Datagram]) -> list[Record]:
        records: list[Record] = []
        maker, known, route = self._maker, self._etcs, self._route
        for datagram in datagrams:
            stamp, ends, data, missing, _ = datagram
            if not (data or missing):
                continue
            link, parties, kind, is_sure = route(ends)
            if link in known:
                known.move_to_end(link)
            elif not is_sure:
                records += self._undecided(datagram, self._is_convincing(data, kind), link)
                continue
            if missing or kind == "jru":
                records += self._in_parts(datagram, kind, link, parties)
            else:
                records.append(maker.decoded(maker.record(stamp, parties, data), kind, link))
        return records

    def _undecided(self, datagram: Datagram, convincing: bool, link: Hashable) -> Iterator[Record]:
        flow = self._others.setdefault(link, _Undecided())
        self._others.move_to_end(link)
        _trim(self._others)
        if not flow.is_settled_by(datagram, convincing):
            return
        ready = self._others.pop(link).held
        self._etcs[link] = None
        _trim(self._etcs)
        if flow.passed_over:
            reason = f"skipped {counted(flow.passed_over, 'earlier datagram')} of this flow"
            stamp, ends, *_ = ready[0]
            yield self._maker.fault(stamp, self._route(ends)[1], b"", reason)
        yield from self.add(ready)

    def _is_convincing(self, data: bytes, kind: str) -> bool:
        units, rest = _jru_frames(data) if kind == "jru" else ([data], b"")
        if kind == "jru":
            units = [records_in(frame)[0][0] for frame in units]
        return not rest and any(is_convincing(each, kind, self._maker.options) for each in units)

    def _in_parts(
        self, datagram: Datagram, kind: str, link: Hashable, parties: Parties
    ) -> list[Record]:
        """The JRU records of a datagram, and what it lacks or has left over."""
        maker, (stamp, _, rest, missing, cause) = self._maker, datagram
        records: list[Record] = []
        if kind == "jru":
            frames, rest = _jru_frames(rest)
            for frame in frames:
                records += maker.of_jru_frame(stamp, parties, frame, link)
        if missing:
            reason = f"the datagram lacks {counted(missing, 'byte')}: {cause}"
            records.append(maker.fault(stamp, parties, rest, reason))
        elif rest:
            reason = f"skipped {counted(len(rest), 'byte')}: no JRU record behind its length"
            records.append(maker.fault(stamp, parties, rest, reason))
        return records


def _trim(table: dict[Hashable, None] | dict[Hashable, _Undecided]) -> None:
    if len(table) > MAX_FLOWS:
        del table[next(iter(table))]


def _jru_frames(data: bytes) -> tuple[list[bytes], bytes]:
    """The frames without their prefixes, and what is left other than padding."""
    frames, at = [], 0
    while 0 < (size := RECORDS.size(data[at : at + RECORDS.head])) <= len(data) - at:
        frames.append(data[at + RECORDS.prefix : at + size])
        at += size
    return frames, b"" if frames and is_padding(data[at:]) else data[at:]
