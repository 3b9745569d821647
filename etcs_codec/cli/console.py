"""Where output and diagnostics go."""

import io
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from math import inf
from typing import IO, Any

import click

from etcs_codec.capture.atomic import BUFFER_BYTES, whole_file
from etcs_codec.cli import guard
from etcs_codec.cli.pipes import PATIENCE, Pipe, is_closed_pipe, silence
from etcs_codec.text import counted, printable

BAD_DATA, WRONG_CALL = 1, 2
_STYLES = {
    "heading": {"bold": True},
    "name": {"fg": "cyan"},
    "raw": {"dim": True},
    "spare": {"fg": "red", "bold": True},
}
_REPEATS = 3  # of one warning
_MAX_WARNINGS = 1000  # different ones whose repeats are counted


def complain(text: str) -> None:
    try:
        click.echo(f"etcs: {printable(text)}", err=True)
    except OSError as error:
        if not is_closed_pipe(error):
            raise
        silence(sys.stderr.fileno())  # the work goes on, and the exit status tells


def coloured(text: str, role: str) -> str:
    return click.style(text, **_STYLES[role]) if role else text  # type: ignore[arg-type]


class Floods:
    """Cuts the repeats of a warning short, and counts them."""

    def __init__(self) -> None:
        self._counts: dict[str, int] = {}

    def admits(self, warning: str) -> bool:
        count = self._counts.get(warning, 0) + 1
        if count > 1 or len(self._counts) < _MAX_WARNINGS:
            self._counts[warning] = count
        return count <= _REPEATS

    def summaries(self) -> Iterator[str]:
        for warning, count in self._counts.items():
            if count > _REPEATS:
                yield f"{counted(count - _REPEATS, 'more time')}: {warning}"


def describe(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename is not None:
        return f"{os.fsdecode(error.filename)}: {error.strerror}"
    return str(error)


class Output:
    """UTF-8 text or bytes on their way out."""

    def __init__(self, stream: IO[bytes]) -> None:
        self.stream = stream
        raw = getattr(stream, "raw", None)
        self.pipe = raw if isinstance(raw, Pipe) else None
        self.is_terminal = stream.isatty()
        self.is_coloured = (
            self.is_terminal and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
        )

    @property
    def is_unread(self) -> bool:
        return bool(self.pipe and self.pipe.is_unread)

    def paint(self, text: str, role: str) -> str:
        return coloured(text, role) if self.is_coloured else text

    def lines(self, lines: Iterable[str]) -> None:
        self.text("".join([f"{line}\n" for line in lines]))

    def text(self, text: str) -> None:
        if self.is_terminal:
            self.stream.flush()
            click.echo(text, nl=False)  # in the terminal's own encoding
        else:
            self.stream.write(text.encode(errors="backslashreplace"))


@contextmanager
def output_to(path: str | None, patience: float = PATIENCE) -> Iterator[Output]:
    """`patience` is how many seconds the work goes on if standard output is a pipe that closes."""
    guard.will_write(path or None)
    if path and path != guard.STANDARD_STREAM:
        with whole_file(path) as stream:
            yield Output(stream)
        return
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    standard: Any = sys.stdout.buffer
    if isinstance(getattr(standard, "raw", standard), io.FileIO):
        # Its own buffer is small, and with python -u there is none, so a write could be partial.
        sys.stdout.flush()
        standard = io.BufferedWriter(Pipe(standard.fileno(), patience), BUFFER_BYTES)
    out = Output(standard)
    try:
        yield out
    finally:
        if out.pipe:
            out.pipe.patience = inf  # the work is over
        standard.flush()
