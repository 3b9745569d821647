"""Cutting a JRU file into records and the stretches between them."""

import io
from collections.abc import Iterable, Iterator

from etcs_codec.capture.jru import sieve
from etcs_codec.capture.jru.candidate import Candidate
from etcs_codec.capture.jru.framing import CONTAINER, ENTRY, announces, entry
from etcs_codec.capture.jru.judging import Judge
from etcs_codec.capture.jru.recorder import Recorder
from etcs_codec.capture.jru.window import Window
from etcs_codec.capture.options import Options
from etcs_codec.capture.record import Aside, Record
from etcs_codec.codec.juridical.reading import length_shift
from etcs_codec.text import listed

MAX_PIECE = 1 << 16  # bytes
_BATCH = 64  # records that go through each step together, which is faster than one by one
_STEP = 512  # places sifted at a time


class Scanner:
    """Gives records that tile the stream. Those between JRU records have no message or error.

    They come in lists. Where there are several in one, all have a message.
    """

    def __init__(self, stream: io.BufferedReader, source: str, options: Options) -> None:
        self._source = source
        self._window = Window(stream)
        self.recorder = Recorder(options)
        self._judge = Judge(self._window, self.recorder.recording)
        self._at = 0  # where the next piece starts

    def __iter__(self) -> Iterator[list[Record]]:
        window, judge = self._window, self._judge
        while not window.ends_at(self._at):
            window.keep = self._at
            if first := self._first(judge.framed(self._at), is_expected=judge.last is not None):
                yield [self._accept(*first)]
            elif other := self._foreign():
                yield [other]
            else:
                yield from ([each] for each in self._resynchronise())
            while judge.last and (run := self._run()):
                yield run

    def _first(
        self, candidates: Iterable[Candidate], is_expected: bool
    ) -> tuple[Candidate, frozenset[str]] | None:
        """The first that is a record, with the doubts about it."""
        for found in candidates:
            if (doubts := self._judge.verdict(found, is_expected)) is not None:
                return found, doubts
        return None

    def _run(self) -> list[Record]:
        """The records at hand, while each is like the last and leads to one of its hour."""
        window, judge, source = self._window, self._judge, self._source
        familiar = self.recorder.recording.familiar
        shift, lead = length_shift(self.recorder.recording.issue), judge.lead
        buffer, base, at = window.data, window.base, self._at
        records, messages = [], []
        for _ in range(_BATCH):
            start = at - base + lead
            try:
                end = start + ((buffer[start + 1] << 8 | buffer[start + 2]) >> shift)
                day, hour = buffer[end + lead + 3], buffer[end + lead + 4]
            except IndexError:
                break
            data = buffer[start:end]
            message = familiar(data)
            if message is None or day != data[3] or hour != data[4]:
                break
            if end - start > sieve.SHORTEST + 5 and sieve.has_stamp_inside(data):
                break
            if lead and not announces(buffer[start - lead : start], end - start):
                break
            end += base
            record = Record(source, f"bytes {at}-{end - 1}", data)
            record.span, at = range(at, end), end
            records.append(record)
            messages.append(message)
        if records:
            self._at, judge.last = at, (records[-1].raw, messages[-1])
        return [*map(self.recorder.complete, records, messages)]

    def _resynchronise(self) -> Iterator[Record]:
        """The bytes up to the next container entry, or up to the next record and then that."""
        window, judge = self._window, self._judge
        date = judge.last[0][sieve.STAMP][0] if judge.last else None
        offset = self._at
        while data := window.get(offset, _STEP + sieve.REACH):
            count = min(_STEP, len(data))
            entries = (offset + each.start() for each in ENTRY.finditer(data, 0, count + CONTAINER))
            next_entry = next((at for at in entries if at > self._at), None)
            places = sieve.places(data, count if next_entry is None else next_entry - offset, date)
            candidates = (found for at in places for found in judge.candidates(offset + at))
            if first := self._first(candidates, is_expected=False):
                yield from self._between(first[0].start - first[0].lead)
                yield self._accept(*first)
                return
            if next_entry is not None:
                yield from self._between(next_entry)
                return
            offset += count
            if offset - self._at >= MAX_PIECE + CONTAINER:
                yield from self._between(self._at + MAX_PIECE)
        yield from self._between(offset)

    def _foreign(self) -> Record | None:
        """A container's entry of another type, if the next entry or the end follows it."""
        window = self._window
        kind, length = entry(window.get(self._at, CONTAINER)) or ("JRU", 0)
        end = self._at + CONTAINER + length
        if kind == "JRU" or end - self._at > MAX_PIECE or window.ends_at(end - 1):
            return None
        if not (window.ends_at(end) or entry(window.get(end, CONTAINER))):
            return None
        if self._judge.knows(self._at + CONTAINER):  # its type was damaged
            return None
        record = self._piece(end)
        record.error = Aside(f"an entry of type {kind}, which is no JRU record")
        return record

    def _between(self, end: int) -> Iterator[Record]:
        while self._at < end:
            yield self._piece(min(end, self._at + MAX_PIECE))

    def _piece(self, end: int) -> Record:
        span = range(self._at, end)
        data = self._window.get(span.start, len(span))
        self._at = self._window.keep = end
        return Record(self._source, f"bytes {span.start}-{end - 1}", data, span=span)

    def _accept(self, found: Candidate, doubts: frozenset[str]) -> Record:
        self._judge.lead = found.lead
        record = self._piece(found.end)
        record.raw = found.data
        message = self.recorder.recording.learn(found.data, found.readings)
        if not (doubts and self._judge.last):
            self._judge.last = found.data, message
        if doubts:
            record.notes += (f"may be damaged: unusual in {listed(sorted(doubts), 'and')}",)
        return self.recorder.complete(record, message)
