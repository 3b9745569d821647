"""Keeps the files that a command writes apart from those that it reads.

Each path is declared as soon as it is known, and is held against all earlier ones. So the order of
the options does not matter, and a wrong call ends before the work starts.
"""

import io
import sys
from contextlib import suppress
from typing import Any

import click

from etcs_codec.capture.atomic import Place, check_writable, is_same_file, refuse_overwrite

STANDARD_STREAM = "-"


def will_read(*paths: str) -> None:
    for path in paths:
        with suppress(io.UnsupportedOperation):  # a stand-in for a standard stream has no number
            source = sys.stdin.fileno() if path == STANDARD_STREAM else path
            for output in _declared("outputs"):
                refuse_overwrite(output, source)
            _declared("inputs").append(source)


def will_write(path: str | None) -> None:
    """None is standard output, which the shell may have led into a file."""
    with suppress(io.UnsupportedOperation):
        output = sys.stdout.fileno() if path is None or path == STANDARD_STREAM else path
        for source in _declared("inputs"):
            refuse_overwrite(output, source)
        if isinstance(output, str):
            check_writable(output)
        _declared("outputs").append(output)


def is_read(path: str) -> bool:
    """Whether an option has named this file, as --keys may name one within an input folder."""
    return any(is_same_file(path, source) for source in _declared("inputs"))


def written(context: click.Context, option: click.Parameter, value: Any) -> Any:
    """The callback of every option that names files to write."""
    for path in filter(None, value if option.multiple else [value]):
        will_write(path)
    return value


def read(context: click.Context, argument: click.Parameter, paths: tuple[str, ...]) -> Any:
    """The callback of an argument that names files to read, or else standard input."""
    will_read(*paths or [STANDARD_STREAM])
    return paths


def _declared(which: str) -> list[Place]:
    meta = click.get_current_context().meta
    return meta.setdefault(f"{__name__}.{which}", [])  # type: ignore[no-any-return]
