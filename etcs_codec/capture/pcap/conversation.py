"""The records of a TCP connection whose kind is known."""

from collections import deque
from collections.abc import Iterable, Iterator

from etcs_codec.airgap.euroradio import PassiveDecoder, Skipped
from etcs_codec.airgap.euroradio.observer import Observation
from etcs_codec.capture.pcap.cutting import Cutter, Unit
from etcs_codec.capture.pcap.files import Stamp
from etcs_codec.capture.pcap.network import Endpoint, name_of
from etcs_codec.capture.pcap.payloads import RECORDS, Framing, kind_of
from etcs_codec.capture.pcap.reassembly import OVERHEAD, Data, Event, Gap
from etcs_codec.capture.pcap.record_maker import Parties, RecordMaker
from etcs_codec.capture.record import Record
from etcs_codec.text import counted

Piece = Observation | Unit | Skipped


class _Side:
    def __init__(self, end: Endpoint, peer: Endpoint, framing: Framing | None) -> None:
        self.cutter = Cutter(framing, end) if framing else None
        self.parties: Parties = name_of(end), name_of(peer)
        self.identities: object = None  # from which those were last taken
        self.fed = self.done = 0  # offsets, gaps included
        self.weight = 0  # as last counted
        self.segments: deque[tuple[int, Stamp]] = deque()  # where each ends, until it is done

    def stamp(self, piece: Piece) -> Stamp:
        """Of the frame that made the piece whole."""
        self.done = piece.offset + len(piece.raw)
        end, latest = self.segments[0]
        while end < self.done:
            self.segments.popleft()
            end, stamp = self.segments[0]
            latest = max(latest, stamp)
        if end == self.done:
            self.segments.popleft()
        return latest

    def weigh(self) -> int:
        """By how much the weight has grown."""
        before, self.weight = self.weight, self.fed - self.done + OVERHEAD * len(self.segments)
        self.weight += self.cutter.weight if self.cutter else 0
        return self.weight - before

    def parties_of(self, frame: Observation) -> Parties:
        """The addresses serve until the set-up has shown the identities."""
        before, self.identities = self.identities, (frame.sender, frame.receiver)
        if self.identities != before:
            sender, receiver = self.parties
            self.parties = str(frame.sender or sender), str(frame.receiver or receiver)
        return self.parties


class Conversation:
    """Euroradio, unless there is a `framing`."""

    def __init__(
        self, ends: tuple[Endpoint, Endpoint], framing: Framing | None, maker: RecordMaker
    ) -> None:
        self.weight = 0
        self._link, self._framing, self._maker = ("tcp", ends), framing, maker
        self._sides = {a: _Side(a, b, framing) for a, b in (ends, ends[::-1])}
        hosts = frozenset(address for address, _ in ends)
        self._euroradio = PassiveDecoder(maker.options.keys, maker.ale_links, self._link, hosts)
        maker.decoder.connect(self._link)

    def add(self, end: Endpoint, event: Event) -> Iterable[Record]:
        if isinstance(event, Data):
            side, data = self._sides[end], event.data
            side.fed += len(data)
            side.segments.append((side.fed, event.stamp))
            pieces = side.cutter.feed(data) if side.cutter else self._euroradio.observe(end, data)
            return self._records(side, pieces)
        if isinstance(event, Gap):
            return self._interrupt(end, event)
        return [self.fault(end, event.stamp, event.reason, event.data)]

    def finish(self) -> Iterator[Record]:
        left = [] if self._framing else self._euroradio.finish()
        for end, side in self._sides.items():
            if cutter := side.cutter:
                yield from self._records(side, cutter.interrupt(0, "the end of the recording"))
            yield from self._records(side, (each for each in left if each.side == end))

    def fault(self, end: Endpoint, stamp: Stamp, reason: str, raw: bytes = b"") -> Record:
        return self._maker.fault(stamp, self._sides[end].parties, raw, reason)

    def _interrupt(self, end: Endpoint, gap: Gap) -> Iterator[Record]:
        side, size = self._sides[end], gap.size
        if side.cutter:
            yield from self._records(side, side.cutter.interrupt(size, "a gap in the recording"))
        else:
            yield from self._records(side, self._euroradio.gap(end, size))
        side.fed = side.done = side.fed + size
        self.weight += side.weigh()
        yield self.fault(end, gap.stamp, gap.reason)

    def _records(self, side: _Side, pieces: Iterable[Piece]) -> Iterator[Record]:
        maker = self._maker
        for piece in pieces:
            stamp = side.stamp(piece)
            if isinstance(piece, Observation):
                parties = side.parties_of(piece)
                yield from maker.of_safe_frame(stamp, parties, piece, self._euroradio.label)
            elif isinstance(piece, Skipped):
                reason = f"skipped {counted(len(piece.raw), 'byte')}: {piece.problem}"
                yield maker.fault(stamp, side.parties, piece.raw, reason)
            elif self._framing is RECORDS:
                frame = piece.raw[RECORDS.prefix :]
                yield from maker.of_jru_frame(stamp, side.parties, frame, self._link)
            else:
                record = maker.record(stamp, side.parties, piece.raw)
                yield maker.decoded(record, kind_of(record.raw), self._link)
        self.weight += side.weigh()
