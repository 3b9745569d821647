"""From sources to the pieces of an output: read, count, select, mask, render and sort."""

from __future__ import annotations

import io
import runpy
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import chain
from typing import TYPE_CHECKING, Any

from etcs_codec.capture.batches import TwoSteps, batches, in_batches
from etcs_codec.capture.options import Options
from etcs_codec.capture.places import located
from etcs_codec.capture.reader import BUFFER_BYTES, open_file, parts_of
from etcs_codec.capture.record import Aside, Record
from etcs_codec.capture.tally import Remark, Report, Tally, label
from etcs_codec.capture.textfile import EmptyError, UnreadableError
from etcs_codec.errors import EtcsError
from etcs_codec.text import counted

if TYPE_CHECKING:
    from etcs_codec.capture.selection import Selection

STANDARD_INPUT = "-"

OnRead = Callable[[int], object]


class Live(io.RawIOBase):
    """A stream that gives what it has. Before it waits for more, it says how much it last gave."""

    def __init__(self, stream: Any, on_read: OnRead | None) -> None:
        self._stream, self._on_read, self._given = stream, on_read, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return bool(self._stream.seekable())

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        return int(self._stream.seek(offset, whence))

    def readinto(self, buffer: Any) -> int:
        if self._on_read:
            self._on_read(self._given)
        try:
            data = self._stream.read1(len(buffer))
        except OSError as error:  # which must not be taken for a fault of the output
            raise UnreadableError(error.strerror or str(error)) from None
        self._given = len(data)
        buffer[: len(data)] = data
        return len(data)


@dataclass(frozen=True)
class Job:
    """What is to be done with each source. It can be sent to another process."""

    options: Options
    selection: Selection | None = None
    mask: bool = False
    sort: bool = False
    payloads: tuple[str, ...] = ()
    """Python files that register schemas for packet 44, for another process to run."""
    analysis: Callable[[Iterator[Record]], Iterator[Any]] | None = None
    """Gives what is rendered in place of a source's records."""
    locate: bool = False
    """Whether each record gets its place along the run, before any is left out."""


class Run:
    """A job under way in this process."""

    def __init__(self, job: Job, report: Report, on_read: OnRead | None = None) -> None:
        self.job, self.report, self.on_read = job, report, on_read
        self.tally = Tally()

    @property
    def is_live(self) -> bool:
        """Whether an input is a pipe or the like, whose records must not be held back."""
        return False

    def read(self, file: str | io.BufferedIOBase, source: str) -> Iterator[Record]:
        """The records of a path or a stream, and of the files in it, as far as each can be read."""
        return chain.from_iterable(self._batches(file, source))

    def _batches(self, file: str | io.BufferedIOBase, source: str) -> Iterator[list[Record]]:
        with ExitStack() as stack:
            try:
                if isinstance(file, str):
                    file = stack.enter_context(open_file(file))
            except UnreadableError as error:
                self._unreadable(source, error)
                return
            stream: Any = io.BufferedReader(Live(file, self.on_read), BUFFER_BYTES)
            for part in parts_of(stream, source, self.job.options):
                try:
                    yield from batches(part.records, is_live=not stream.seekable())
                except EtcsError as error:
                    self._unreadable(part.source, error)
                else:
                    self.tally.whole_files += 1

    def _unquoted(self, text: str) -> str:
        if not self.job.mask:
            return text
        from etcs_codec.capture.masking import without_quotations

        return without_quotations(text)

    def _unreadable(self, source: str, error: EtcsError) -> None:
        reason = self._unquoted(str(error))
        self.tally.unreadable.append(f"{source}: {reason}")
        if isinstance(error, EmptyError):
            self.tally.empty.append(self.tally.unreadable[-1])
        self.report(Remark(source, reason, "file"))

    def records(self, source: Iterable[Record]) -> Iterator[Record]:
        """The wanted records of one source. Faults are reported whether wanted or not."""
        job, tally = self.job, self.tally
        if job.locate:
            source = located(source, are_raw=True)
            source = source if self.is_live else in_batches(source)
        records = self._counted(source)
        if job.selection:
            records = job.selection.select(records, tally)
        if job.mask:
            from etcs_codec.capture.masking import mask_all

            records = mask_all(records, tally)
        return records

    def _counted(self, records: Iterable[Record]) -> Iterator[Record]:
        tally = self.tally
        for record in records:
            yield record
            message = record.message
            for warning in record.warnings:
                self.report(Remark(label(record), self._unquoted(warning), "doubt"))
            if message is None or record.error is not None:  # a JRU record may have both
                self._undecoded(record)
                continue
            tally.decoded += 1
            if message.surplus:
                surplus = counted(len(message.surplus), "surplus byte")
                self.report(Remark(label(record), f"{surplus} after the message, forming no other"))
            if message.assumed and message.assumed.differing:
                option = "--jru-issue" if message.kind == "jru" else "--system-version"
                advice = f"{message.assumed}; settle it with {option}"
                self.report(Remark(label(record), advice))

    def _undecoded(self, record: Record) -> None:
        if self.job.mask:
            from etcs_codec.capture.masking import masked

            record = masked(record)
        failed = not isinstance(record.error, Aside)
        self.tally.failed += failed
        self.tally.aside += not failed
        if failed or not record.warnings:
            self.report(Remark(label(record), str(record.error), "error" if failed else "warning"))

    def pieces(self, source: Iterable[Record], render: Callable[[Any], Any]) -> Iterator[Any]:
        """With `sort`, each comes with its key, for `ordered`."""
        if self.job.analysis:
            return map(render, self.job.analysis(self.records(source)))
        if self.job.sort:
            from etcs_codec.capture.sorting import keyed

            return keyed(self.records(source), render)
        may_wait = not (self.is_live or self.job.selection)  # a filter may be slow to fill a batch
        if may_wait and isinstance(render, TwoSteps):
            return render.over(self.records(source))
        return map(render, self.records(source))

    def ordered(self, pieces: Iterator[Any]) -> Iterator[Any]:
        if not self.job.sort:
            return pieces
        from etcs_codec.capture.sorting import in_order

        return in_order(pieces)


def run_payloads(paths: Iterable[str]) -> None:
    for path in paths:
        try:
            runpy.run_path(path)
        except Exception as error:  # the user's own program can raise anything
            raise EtcsError(f"{path}: {type(error).__name__}: {error}") from None
