"""From a command's arguments to records."""

import io
import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import click

from etcs_codec.capture import text
from etcs_codec.capture.options import Options
from etcs_codec.capture.reader import BUFFER_BYTES, read_stream
from etcs_codec.capture.record import Record
from etcs_codec.capture.textfile import UnreadableError
from etcs_codec.text import printable

STANDARD_INPUT = "-"
_ONE_BYTE = re.compile(r"(0x)?[0-9a-f]{2},?", re.IGNORECASE)
_MEANT_AS_HEX = re.compile(r"[0-9a-fx\s:,_-]+|[0-9a-f]{6}\w*", re.IGNORECASE)

BeforeRead = Callable[[], object]


def or_standard_input(arguments: tuple[str, ...]) -> tuple[str, ...]:
    if not arguments and sys.stdin.isatty():
        raise click.UsageError('nothing to read: give an argument, or "-" to type the input')
    return arguments or (STANDARD_INPUT,)


class _Live(io.RawIOBase):
    """A stream that gives what it has, and says when it is about to wait for more."""

    def __init__(self, stream: Any, before_read: BeforeRead | None) -> None:
        self._stream, self._before_read = stream, before_read

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if self._before_read:
            self._before_read()
        data = self._stream.read1(len(buffer))
        buffer[: len(data)] = data
        return len(data)


@contextmanager
def open_input(path: str, before_read: BeforeRead | None = None) -> Iterator[io.BufferedReader]:
    """The file or standard input, named in whatever makes it unreadable."""
    with ExitStack() as stack:
        stream = (
            sys.stdin.buffer if path == STANDARD_INPUT else stack.enter_context(open(path, "rb"))
        )
        try:
            yield io.BufferedReader(_Live(stream, before_read), BUFFER_BYTES)
        except UnreadableError as error:
            raise UnreadableError(f"{source_name(path)}: {error}") from None


def source_name(path: str) -> str:
    return "stdin" if path == STANDARD_INPUT else printable(path)


def records(
    arguments: tuple[str, ...], options: Options, before_read: BeforeRead | None = None
) -> Iterator[Record]:
    """Arguments are hex, or else files. Bytes that the shell has split are one message."""
    arguments = or_standard_input(arguments)
    if all(_is_hex(argument) for argument in arguments):
        split = all(map(_ONE_BYTE.fullmatch, arguments))
        lines = [" ".join(arguments)] if split else arguments
        yield from text.read_lines(lines, "", "argument", options)
        return
    for path in arguments:
        with open_input(path, before_read) as stream:
            yield from read_stream(stream, source_name(path), options)


def _is_hex(argument: str) -> bool:
    return (
        argument != STANDARD_INPUT
        and bool(_MEANT_AS_HEX.fullmatch(argument))
        and not os.path.exists(argument)
    )


def label(record: Record) -> str:
    return f"{record.source}, {record.place}" if record.source else record.place
