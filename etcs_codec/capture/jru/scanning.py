"""Cutting a JRU file into records and the stretches between them."""

import io
from collections.abc import Iterator

from etcs_codec.capture.jru import spotting
from etcs_codec.capture.jru.framing import CONTAINER, ENTRY, LEADS, announces, entry
from etcs_codec.capture.jru.judging import Candidate, Judge, has_stamp_inside
from etcs_codec.capture.jru.recorder import Recorder
from etcs_codec.capture.jru.window import Window
from etcs_codec.capture.options import Options
from etcs_codec.capture.record import Aside, Record
from etcs_codec.codec.juridical.reading import length_shift
from etcs_codec.text import listed

MAX_PIECE = 1 << 16  # bytes
_STEP = 512  # places sifted at a time


class Scanner:
    """Gives records that tile the stream. Those between JRU records have no message or error."""

    def __init__(self, stream: io.BufferedReader, source: str, options: Options) -> None:
        self._source = source
        self._window = Window(stream)
        self.recorder = Recorder(options)
        self._judge = Judge(self._window, self.recorder.recording)
        self._at = 0  # where the next piece starts

    def __iter__(self) -> Iterator[Record]:
        window, judge = self._window, self._judge
        is_expected = False
        while not window.ends_at(self._at):
            window.keep = self._at
            found = judge.framed(self._at)
            doubts = judge.verdict(found, is_expected) if found else None
            if found and doubts is not None:
                yield self._accept(found, doubts)
            elif other := self._foreign(self._at):
                yield other
            else:
                yield from self._resynchronise()
            is_expected = judge.last is not None
            if is_expected:
                yield from self._run()

    def _run(self) -> Iterator[Record]:
        """The records that follow, while each is like the last and leads to one of its hour."""
        window, judge, source = self._window, self._judge, self._source
        familiar, complete = self.recorder.recording.familiar, self.recorder.complete
        shift, lead = length_shift(self.recorder.recording.issue), judge.lead
        buffer, base, at = window.data, window.base, self._at
        while True:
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
            if end - start > spotting.SHORTEST + 5 and has_stamp_inside(data):
                break
            if lead and not announces(buffer[start - lead : start], end - start):
                break
            end += base
            record = Record(source, f"bytes {at}-{end - 1}", data)
            record.span = range(at, end)
            at, judge.last = end, (data, message)
            yield complete(record, message)
        self._at = at

    def _resynchronise(self) -> Iterator[Record]:
        """The bytes up to the next record or container entry, and then that."""
        window, judge = self._window, self._judge
        date = judge.last[0][spotting.STAMP][0] if judge.last else None
        offset = self._at
        while data := window.get(offset, _STEP + spotting.REACH):
            count = min(_STEP, len(data))
            entries = (match.start() for match in ENTRY.finditer(data, 0, count + CONTAINER))
            other = next((at for at in entries if self._foreign_size(offset + at)), None)
            for at in spotting.places(data, count if other is None else other, date):
                found = judge.candidate(offset + at)
                if found and (doubts := judge.verdict(found, is_expected=False)) is not None:
                    yield from self._between(found.start - self._lead(found))
                    yield self._accept(found, doubts)
                    return
            if other is not None:
                yield from self._between(offset + other)
                return
            offset += count
            if offset - self._at >= MAX_PIECE + CONTAINER:
                yield from self._between(self._at + MAX_PIECE)
        yield from self._between(offset)

    def _lead(self, found: Candidate) -> int:
        """How many of the bytes before the record are its framing."""
        return next(
            lead
            for lead in reversed(LEADS)
            if found.start - lead >= self._at
            and announces(self._window.get(found.start - lead, lead), len(found.data))
        )

    def _foreign_size(self, offset: int) -> int:
        """That of a container's entry of another type, if the next entry or the end follows it."""
        kind, length = entry(self._window.get(offset, CONTAINER)) or ("JRU", 0)
        size = CONTAINER + length
        if kind == "JRU" or size > MAX_PIECE or len(self._window.get(offset, size)) < size:
            return 0
        after = self._window.get(offset + size, CONTAINER)
        return size if not after or entry(after) else 0

    def _foreign(self, offset: int) -> Record | None:
        if not (size := self._foreign_size(offset)):
            return None
        record = self._piece(offset + size)
        kind = record.raw[3:10].decode().rstrip()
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
        self._judge.lead = found.start - self._at
        record = self._piece(found.end)
        record.raw = found.data
        message = self.recorder.recording.learn(found.data, found.readings)
        self._judge.last = found.data, message
        if doubts:
            record.notes += (f"may be damaged: unusual in {listed(sorted(doubts), 'and')}",)
        return self.recorder.complete(record, message)
