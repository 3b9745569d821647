"""The records of a TCP connection whose kind is known."""

from collections import deque
from collections.abc import Iterable, Iterator

from etcs_codec.airgap.euroradio import Frame, PassiveDecoder, Skipped
from etcs_codec.capture.pcap.cutting import Cutter, Unit
from etcs_codec.capture.pcap.files import Stamp
from etcs_codec.capture.pcap.network import Endpoint, name_of
from etcs_codec.capture.pcap.payloads import RECORDS, Framing, kind_of
from etcs_codec.capture.pcap.reassembly import OVERHEAD, Data, Event, Gap
from etcs_codec.capture.pcap.record_maker import Parties, RecordMaker
from etcs_codec.capture.record import Record
from etcs_codec.text import counted

Piece = Frame | Unit | Skipped


class _Side:
    def __init__(self, parties: Parties) -> None:
        self.parties = parties
        self.identities: object = None  # from which those were last taken
        self.fed = self.done = 0  # offsets, gaps included
        self.segments: deque[tuple[int, Stamp]] = deque()  # where each ends, until it is done

    def stamp(self, piece: Piece) -> Stamp:
        """Of the frame that made the piece whole."""
        self.done = piece.offset + len(piece.raw)
        latest = self.segments[0][1]
        while self.segments[0][0] < self.done:
            self.segments.popleft()
            latest = max(latest, self.segments[0][1])
        if self.segments[0][0] == self.done:
            self.segments.popleft()
        return latest


class Conversation:
    """Euroradio, unless there is a `framing`."""

    def __init__(
        self, ends: tuple[Endpoint, Endpoint], framing: Framing | None, maker: RecordMaker
    ) -> None:
        self._link, self._framing, self._maker = ("tcp", ends), framing, maker
        self._sides = {a: _Side((name_of(a), name_of(b))) for a, b in (ends, ends[::-1])}
        self._cutters = {end: Cutter(framing, end) for end in ends} if framing else {}
        hosts = frozenset(address for address, _ in ends)
        self._euroradio = PassiveDecoder(maker.options.keys, maker.ale_links, self._link, hosts)
        maker.decoder.connect(self._link)

    @property
    def weight(self) -> int:
        sides = self._sides.values()
        held = sum(side.fed - side.done + OVERHEAD * len(side.segments) for side in sides)
        return held + sum(cutter.weight for cutter in self._cutters.values())

    def add(self, end: Endpoint, event: Event) -> Iterator[Record]:
        side, cutter = self._sides[end], self._cutters.get(end)
        if isinstance(event, Data):
            data = event.data
            side.fed += len(data)
            side.segments.append((side.fed, event.stamp))
            pieces = cutter.feed(data) if cutter else self._euroradio.feed(end, data)
            yield from self._records(side, pieces)
        elif isinstance(event, Gap):
            yield from self._interrupt(end, event.size)
            yield self.fault(end, event.stamp, event.reason)
        else:
            yield self.fault(end, event.stamp, event.reason, event.data)

    def finish(self) -> Iterator[Record]:
        left = [] if self._framing else self._euroradio.finish()
        for end, side in self._sides.items():
            if cutter := self._cutters.get(end):
                yield from self._records(side, cutter.interrupt(0, "the end of the recording"))
            yield from self._records(side, (each for each in left if each.side == end))

    def fault(self, end: Endpoint, stamp: Stamp, reason: str, raw: bytes = b"") -> Record:
        return self._maker.fault(stamp, self._sides[end].parties, raw, reason)

    def _interrupt(self, end: Endpoint, size: int) -> Iterator[Record]:
        side = self._sides[end]
        if cutter := self._cutters.get(end):
            yield from self._records(side, cutter.interrupt(size, "a gap in the recording"))
        else:
            yield from self._records(side, self._euroradio.gap(end, size))
        side.fed = side.done = side.fed + size

    def _records(self, side: _Side, pieces: Iterable[Piece]) -> Iterator[Record]:
        maker = self._maker
        for piece in pieces:
            stamp = side.stamp(piece)
            if isinstance(piece, Frame):
                yield from self._from_frame(side, stamp, piece)
            elif isinstance(piece, Skipped):
                reason = f"skipped {counted(len(piece.raw), 'byte')}: {piece.problem}"
                yield maker.fault(stamp, side.parties, piece.raw, reason)
            elif self._framing is RECORDS:
                frame = piece.raw[RECORDS.prefix :]
                yield from maker.of_jru_frame(stamp, side.parties, frame, self._link)
            else:
                record = maker.record(stamp, side.parties, piece.raw)
                yield maker.decoded(record, kind_of(record.raw), self._link)

    def _from_frame(self, side: _Side, stamp: Stamp, frame: Frame) -> Iterator[Record]:
        if (identities := (frame.sender, frame.receiver)) != side.identities:
            (sender, receiver), side.identities = side.parties, identities
            side.parties = str(frame.sender or sender), str(frame.receiver or receiver)
        return self._maker.of_safe_frame(stamp, side.parties, frame, self._euroradio.label)
