"""What `etcs shape` and `etcs deshape` share: their inputs, options and output."""

import json
import os
import re
from base64 import b64encode
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

import click

from etcs_codec.airgap import CodingError, ShapedTelegram, recover
from etcs_codec.capture.text.pairs import check_pair
from etcs_codec.capture.textfile import text_lines
from etcs_codec.cli import options
from etcs_codec.cli.console import BAD_DATA, Output, complain, output_to
from etcs_codec.cli.inputs import (
    ONE_BYTE,
    STANDARD_INPUT,
    open_input,
    or_standard_input,
    source_name,
)
from etcs_codec.cli.progress import progress
from etcs_codec.cli.telegram_lines import Columns, cells_of, is_telegram, parse
from etcs_codec.errors import EtcsError

_MEANT_AS_DATA = re.compile(r"[0-9a-fx\s:,_-]+|[0-9a-f]{16}[^.]*|[^.]{16,}=", re.IGNORECASE)

format_option = options.form(["hex", "base64", "jsonl"])
pairs_option = click.option(
    "--pairs", is_flag=True, help="Write `user;shaped` lines, with the user bits in hex."
)


class Place(NamedTuple):
    source: str
    place: str

    def __str__(self) -> str:
        return ", ".join(filter(None, self))


class Results:
    """Writes telegrams and errors, and counts them."""

    def __init__(self, out: Output, form: str, columns: list[str]) -> None:
        self.written = self.failed = 0
        self._out, self._form, self._columns = out, form, columns

    def write(self, place: Place, telegram: ShapedTelegram) -> None:
        self.written += 1
        if self._form != "jsonl":
            self._out.lines([";".join([self._cell(telegram, name) for name in self._columns])])
            return
        names = "sb", "esb", "inverted", "repeated", "shift"
        line = {"user": telegram.user.hex().upper(), "shaped": telegram.shaped.hex().upper()}
        line |= {name: getattr(telegram, name) for name in names}
        if telegram.fault:
            line["fault"] = str(telegram.fault)
        self._out.lines([json.dumps(place._asdict() | line)])

    def fail(self, place: Place, error: EtcsError) -> None:
        self.failed += 1
        complain(f"{place}: {error}")
        if self._form == "jsonl":
            details = {"reason": str(error)}
            if isinstance(error, CodingError):
                details |= {"condition": error.condition, "clause": error.clause}
            self._out.lines([json.dumps(place._asdict() | {"error": details})])

    def _cell(self, telegram: ShapedTelegram, name: str) -> str:
        value: int | bytes = getattr(telegram, name)
        if isinstance(value, int):
            return str(value)
        in_pair = name == "user" and "shaped" in self._columns
        return value.hex().upper() if in_pair or self._form == "hex" else b64encode(value).decode()


@contextmanager
def results_to(path: str | None, form: str, columns: list[str]) -> Iterator[Results]:
    """The good lines are kept even if the command then exits for the bad ones."""
    with output_to(path) as out:
        results = Results(out, form, columns)
        yield results
        if not results.written and not results.failed:
            complain("found no telegram")
            raise SystemExit(BAD_DATA)
    if results.failed:
        raise SystemExit(BAD_DATA)


def convert_lines(
    arguments: tuple[str, ...],
    convert: Callable[[Place, Columns], Iterable[ShapedTelegram]],
    results: Results,
) -> None:
    with progress(None, "telegrams") as advance:
        for place, line in _lines(arguments):
            if cells := cells_of(line):
                try:
                    for telegram in convert(place, parse(cells)):
                        results.write(place, telegram)
                except EtcsError as error:
                    results.fail(place, error)
                advance(1)


def checked(place: Place, shaped: bytes, user: bytes | None) -> ShapedTelegram:
    """The telegram, if it meets every condition and holds `user`."""
    telegram = recover(shaped)
    if telegram.fault:
        raise telegram.fault
    if user is not None:
        check_pair(user, telegram.user)
    if telegram.inverted:
        note_inversion(place)
    if telegram.shift:
        complain(f"{place}: the bits begin {telegram.shift} into the telegram")
    if telegram.repeated:
        complain(f"{place}: a short telegram, three times over")
    return telegram


def note_inversion(place: Place) -> None:
    complain(f"{place}: inversion bit set (SUBSET-036 4.3.4.2)")


def _lines(arguments: tuple[str, ...]) -> Iterator[tuple[Place, str]]:
    arguments = or_standard_input(arguments)
    if all(ONE_BYTE.fullmatch(argument) and is_data(argument) for argument in arguments):
        arguments = (" ".join(arguments),)  # bytes that the shell has split
    for index, argument in enumerate(arguments, 1):
        if is_data(argument):
            yield Place("", f"argument {index}"), argument
            continue
        source = source_name(argument)
        with open_input(argument) as stream:
            for number, line in enumerate(text_lines(stream), 1):
                yield Place(source, f"line {number}"), line


def is_data(argument: str) -> bool:
    """Whether an argument is bits rather than the name of a file."""
    if argument == STANDARD_INPUT or os.path.exists(argument):
        return False
    return ";" in argument or bool(_MEANT_AS_DATA.fullmatch(argument)) or is_telegram(argument)
