"""From a command's arguments to records, with the progress and the count of the run."""

import io
import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain
from typing import Any

import click

from etcs_codec.capture.containers.folders import files_of
from etcs_codec.capture.pipeline import STANDARD_INPUT, Job, Live, Run
from etcs_codec.capture.reader import BUFFER_BYTES
from etcs_codec.capture.record import Record
from etcs_codec.capture.tally import Remark, label
from etcs_codec.capture.textfile import UnreadableError
from etcs_codec.cli import guard
from etcs_codec.cli.console import BAD_DATA, WRONG_CALL, Floods, Output, complain, output_to
from etcs_codec.cli.pipes import patience_for
from etcs_codec.cli.progress import progress
from etcs_codec.text import counted, printable

__all__ = ["STANDARD_INPUT", "Inputs", "label", "open_input", "or_standard_input", "source_name"]

ONE_BYTE = re.compile(r"(0x)?[0-9a-f]{2},?", re.IGNORECASE)
_MEANT_AS_HEX = re.compile(r"[0-9a-fx\s:,_-]+|[0-9a-f]{6}\w*", re.IGNORECASE)


def or_standard_input(arguments: tuple[str, ...]) -> tuple[str, ...]:
    if not arguments and sys.stdin.isatty():
        raise click.UsageError('nothing to read: give an argument, or "-" to type the input')
    return arguments or (STANDARD_INPUT,)


@contextmanager
def open_input(
    path: str, before_read: Callable[[], object] = lambda: None
) -> Iterator[io.BufferedReader]:
    """The file or standard input, named in whatever makes it unreadable."""
    with ExitStack() as stack:
        stream = (
            sys.stdin.buffer if path == STANDARD_INPUT else stack.enter_context(open(path, "rb"))
        )
        try:
            yield io.BufferedReader(Live(stream, lambda size: before_read()), BUFFER_BYTES)
        except UnreadableError as error:
            raise UnreadableError(f"{source_name(path)}: {error}") from None


def source_name(path: str) -> str:
    return "stdin" if path == STANDARD_INPUT else printable(path)


class Inputs(Run):
    """A command's run over its arguments, which are hex, or else files.

    With `quiet`, bad records are counted, but left to the command to report.
    """

    def __init__(self, arguments: tuple[str, ...], job: Job, quiet: bool = False) -> None:
        super().__init__(job, self._say)
        arguments = or_standard_input(arguments)
        self._hex = arguments if all(map(_is_hex, arguments)) else ()
        self.paths = [] if self._hex else [path for each in arguments for path in _expanded(each)]
        guard.will_read(*self.paths)
        self._is_heard = True  # until standard output is closed
        self._quiet, self._floods = quiet, Floods()
        self._flush: Callable[[], object] = lambda: None

    @contextmanager
    def output_to(self, path: str | None) -> Iterator[Output]:
        """Progress is shown meanwhile. No file is written if no input could be read."""
        size = self._size()
        with (
            output_to(path, patience_for(size)) as out,
            progress(size, "bytes", wanted=not out.is_terminal) as advance,
        ):

            def on_read(size: int) -> None:
                out.stream.flush()  # whoever reads along does not wait for a full buffer
                advance(size)

            self.on_read, self._flush = on_read, out.stream.flush
            yield out
            if self.tally.is_all_unreadable:
                self._flush()
                self.finish()
        self._is_heard = not out.is_unread

    def sources(self) -> Iterator[Iterator[Record]]:
        if not self._hex:
            return map(self.source, self.paths)
        from etcs_codec.capture.text import read_lines

        split = all(map(ONE_BYTE.fullmatch, self._hex))  # by the shell: they are one message
        lines = [" ".join(self._hex)] if split else self._hex
        return iter([read_lines(lines, "", "argument", self.job.options)])

    def source(self, path: str) -> Iterator[Record]:
        file: Any = sys.stdin.buffer if path == STANDARD_INPUT else path
        return self.read(file, source_name(path))

    def __iter__(self) -> Iterator[Record]:
        return chain.from_iterable(map(self.records, self.sources()))

    def finish(self, findings: str = "", failed: bool = False) -> None:
        """Give the count of the run, and exit if anything went wrong."""
        tally = self.tally
        if not (self._is_heard or tally.unreadable or tally.failed or failed):
            return
        for summary in self._floods.summaries():
            complain(summary)
        for count, remark in (
            (tally.undecided, "left out, for not telling the time or the train to filter by"),
            (tally.withheld, "with bits withheld by masking, as their meaning is unknown"),
            (tally.left_out, "left out, for having no place in this format"),
        ):
            if count:
                complain(f"{counted(count, 'record')} {remark}")
        if (self.paths and (tally.read or not tally.unreadable)) or (findings and self._hex):
            complain("; ".join(filter(None, [str(tally), findings])))
        elif tally.filtered:
            complain(str(tally))
        if tally.unreadable or tally.failed or failed:
            raise SystemExit(WRONG_CALL if tally.unreadable else BAD_DATA)

    def _say(self, remark: Remark) -> None:
        if self._quiet and remark.level not in ("file", "doubt"):
            return
        if remark.level in ("error", "file") or self._floods.admits(remark.text):
            self._flush()
            complain(f"{remark.place}: {remark.text}")

    @property
    def is_live(self) -> bool:
        return self._size() is None

    def _size(self) -> int | None:
        files = [path for path in self.paths if os.path.isfile(path)]
        return sum(map(os.path.getsize, files)) if files == self.paths else None


def _is_hex(argument: str) -> bool:
    """Or base64, which could be a missing file's name unless it is a whole message."""
    if argument == STANDARD_INPUT or os.path.exists(argument):
        return False
    if _MEANT_AS_HEX.fullmatch(argument):
        return True
    from etcs_codec.capture.text.recognition import whole

    return whole(argument) is not None


def _expanded(argument: str) -> list[str]:
    """A folder, or a pattern that the shell has left alone. No match is a missing file."""
    if os.path.exists(argument) or not any(sign in argument for sign in "*?["):
        if argument == STANDARD_INPUT or not os.path.isdir(argument):
            return [argument]
        return [path for path in files_of(argument) if not guard.is_read(path)] or [argument]
    from glob import glob

    return sorted(filter(os.path.isfile, glob(argument, recursive=True))) or [argument]
