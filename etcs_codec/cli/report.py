"""`etcs report`."""

from __future__ import annotations

import gc
import os
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, TYPE_CHECKING

import click

from etcs_codec.capture.options import Options
from etcs_codec.capture.pipeline import Job
from etcs_codec.cli import options
from etcs_codec.cli.inputs import Inputs, source_name
from etcs_codec.codec.validation.finding import ERROR, WARNING
from etcs_codec.text import counted

if TYPE_CHECKING:
    from etcs_codec.capture.selection import Selection

_MOST_NAMES = 3  # of files in the title


@click.command("report")
@click.argument("arguments", nargs=-1, metavar="[HEX|FILE]...")
@options.output
@click.option("--mask", is_flag=True, help="Hide driver identities and phone numbers.")
@click.option(
    "--no-dialogue", is_flag=True, help="Check the records as samples, as with any filter."
)
@click.option(
    "--line", is_flag=True, help="Take the telegrams as the whole of a line, and draw it."
)
@options.filters
@options.reading
def command(
    arguments: tuple[str, ...],
    output: str | None,
    mask: bool,
    no_dialogue: bool,
    line: bool,
    selection: Selection | None,
    settings: Options,
) -> None:
    """Write one HTML file that explains a run, or draws a line.

    The input is as for `etcs decode`, up to 200,000 records after the filters. The page opens
    offline, and holds every byte of these records.
    """
    inputs = Inputs(arguments, Job(settings, selection, mask), quiet=True)
    with inputs.output_to(output) as out:
        if out.is_terminal:
            raise click.UsageError("a report is not for a terminal; use -o FILE.html")
        with _holding_everything():
            counts = _write(inputs, out.stream, line, no_dialogue)
    findings = ", ".join(counted(counts[noun], noun) for noun in (ERROR, WARNING))
    inputs.finish(findings, failed=bool(counts[ERROR]))


@contextmanager
def _holding_everything() -> Iterator[None]:
    """All records are kept to the end, so a search for garbage among them would find none."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _write(inputs: Inputs, stream: IO[bytes], line: bool, no_dialogue: bool) -> Counter[str]:
    from etcs_codec.report.document import gathered, write_report  # slow to import

    records, tally, job = gathered(inputs), inputs.tally, inputs.job
    remarks, empty = list(tally.unreadable), set(tally.empty)  # an empty file gets a page
    tally.unreadable = [reason for reason in remarks if reason not in empty]
    if tally.is_all_unreadable:
        inputs.finish()
    remarks += [f"Filtered: {tally}."] * bool(job.selection)
    dialogue = not (no_dialogue or job.selection)  # what a filter left out would seem to be missing
    remarks += ["The dialogue is not checked, only each record."] * (not (dialogue or line))
    remarks += ["Driver identities and phone numbers are masked."] * job.mask
    title = _title(inputs.paths)
    if line:
        from etcs_codec.report.line_page import write_line_report

        return write_line_report(records, stream, title, remarks)
    return write_report(records, stream, title, remarks, dialogue=dialogue, are_read=True)


def _title(paths: list[str]) -> str:
    names = [source_name(os.path.basename(path)) for path in paths[:_MOST_NAMES]]
    more = f" and {counted(len(paths) - len(names), 'more file')}" * (len(paths) > len(names))
    return ", ".join(names) + more or "ETCS report"
