"""`etcs diff`."""

from collections.abc import Iterator

import click

from etcs_codec.capture.contents import carried
from etcs_codec.capture.options import Options
from etcs_codec.capture.pipeline import STANDARD_INPUT, Job
from etcs_codec.capture.record import Record
from etcs_codec.capture.tally import label
from etcs_codec.cli import options
from etcs_codec.cli.console import BAD_DATA, WRONG_CALL, complain, output_to
from etcs_codec.cli.inputs import Inputs
from etcs_codec.codec.diff.pairing import Change, Entry, changes
from etcs_codec.errors import EtcsError
from etcs_codec.language.variables import M_MCOUNT
from etcs_codec.text import counted, printable

_SIDES = ("OLD", "NEW")
_TELEGRAMS = ("balise", "loop")


@click.command("diff")
@click.argument("old")
@click.argument("new")
@click.option(
    "--telegrams", is_flag=True, help="Compare only what balises and loops sent, as of two runs."
)
@options.output
@options.reading
def command(old: str, new: str, telegrams: bool, output: str | None, settings: Options) -> None:
    """Say in words what differs, and exit with 1 if anything does.

    OLD and NEW are each one message in hex, or any file or folder that `etcs decode` reads.
    Telegrams are paired by their group and position, and other messages by their number.
    """
    if old == new == STANDARD_INPUT:
        raise click.UsageError("only one of OLD and NEW can be standard input")
    inputs = [Inputs((each,), Job(settings)) for each in (old, new)]
    with output_to(output) as out:
        sides = [list(each) for each in inputs]
        if any(each.tally.unreadable for each in inputs):
            raise SystemExit(WRONG_CALL)
        # Against anything but another recording, a JRU record stands for what it carries.
        are_recordings = all(any(map(_is_jru, side)) for side in sides) and not telegrams
        entries = [list(_entries(side, are_recordings, telegrams)) for side in sides]
        for name, found, each in zip(_SIDES, entries, inputs, strict=True):
            if not (found or each.tally.failed):
                raise EtcsError(f"{name} holds no {'telegram' if telegrams else 'message'}")
        differs, failures = False, [each.tally.failed for each in inputs]
        for change in changes(*entries):
            differs = True
            out.lines(map(printable, _lines(change, failures)))
            if change.new and change.keeps_counter:
                out.stream.flush()
                counter = change.new.message.M_MCOUNT
                if special := M_MCOUNT.meaning.names.get(counter):
                    counter = f"{counter} ({special})"
                complain(f"warning: {_name(change)} has changed, but M_MCOUNT is still {counter}")
    if failed := sum(failures):
        complain(f"{counted(failed, 'record')} not compared, for failing to decode")
    if differs or failed:
        raise SystemExit(BAD_DATA)


def _is_jru(record: Record) -> bool:
    return record.message is not None and record.message.kind == "jru"


def _entries(records: list[Record], are_whole: bool, only_telegrams: bool) -> Iterator[Entry]:
    for record in records:
        message = record.message and (record.message if are_whole else carried(record.message))
        if message and (message.kind in _TELEGRAMS or not only_telegrams):
            yield Entry(message, label(record))


def _name(change: Change) -> str:
    entry, latest = change.old or change.new, change.new or change.old
    assert entry and latest
    return entry.label + f" at {latest.place}" * change.is_ambiguous


def _lines(change: Change, failures: list[int]) -> Iterator[str]:
    if not (change.old and change.new):
        verb, side = ("removed", 1) if change.old else ("added", 0)
        doubt = f", unless it failed to decode in {_SIDES[side]}" if failures[side] else ""
        yield f"{_name(change)}: {verb}{doubt}"
    for each in change.differences:
        yield f"{', '.join((_name(change), *each.place))}: {each.text}"
