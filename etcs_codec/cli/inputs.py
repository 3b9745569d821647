"""From a command's arguments to records."""

import io
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import click

from etcs_codec.capture.reader import read_hex
from etcs_codec.capture.record import Record
from etcs_codec.capture.textfile import UnreadableError, text_lines
from etcs_codec.text import printable

STANDARD_INPUT = "-"
_ONE_BYTE = re.compile(r"(0x)?[0-9a-f]{2},?", re.IGNORECASE)
_MEANT_AS_HEX = re.compile(r"[0-9a-fx\s:,_-]+|[0-9a-f]{6}\w*", re.IGNORECASE)


def or_standard_input(arguments: tuple[str, ...]) -> tuple[str, ...]:
    if not arguments and sys.stdin.isatty():
        raise click.UsageError('nothing to read: give an argument, or "-" to type the input')
    return arguments or (STANDARD_INPUT,)


@contextmanager
def open_input(path: str) -> Iterator[io.BufferedReader]:
    """The file or standard input, named in whatever makes it unreadable."""
    try:
        if path == STANDARD_INPUT:
            stream: Any = sys.stdin.buffer
            yield stream if hasattr(stream, "peek") else io.BufferedReader(stream)
        else:
            with open(path, "rb") as stream:
                yield stream
    except UnreadableError as error:
        raise UnreadableError(f"{source_name(path)}: {error}") from None


def source_name(path: str) -> str:
    return "stdin" if path == STANDARD_INPUT else printable(path)


def records(arguments: tuple[str, ...], kind: str | None, version: str | None) -> Iterator[Record]:
    """Arguments are hex, or else files. Bytes that the shell has split are one message."""
    arguments = or_standard_input(arguments)
    if all(_is_hex(argument) for argument in arguments):
        split = all(map(_ONE_BYTE.fullmatch, arguments))
        yield from read_hex(
            [" ".join(arguments)] if split else arguments, "", "argument", kind, version
        )
        return
    for path in arguments:
        with open_input(path) as stream:
            yield from read_hex(text_lines(stream), source_name(path), "line", kind, version)


def _is_hex(argument: str) -> bool:
    return (
        argument != STANDARD_INPUT
        and bool(_MEANT_AS_HEX.fullmatch(argument))
        and not os.path.exists(argument)
    )


def label(record: Record) -> str:
    return f"{record.source}, {record.place}" if record.source else record.place
