"""`etcs incidents`."""

import codecs
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain
from typing import Any

import click
import orjson

from etcs_codec.analysis.incidents import Incident, counting, find_incidents
from etcs_codec.analysis.incidents.export import COLUMNS, lines_of, row_of
from etcs_codec.capture.exports import extension
from etcs_codec.capture.exports.csv import line_of
from etcs_codec.capture.options import Options
from etcs_codec.capture.pipeline import Job
from etcs_codec.cli import options
from etcs_codec.cli.inputs import Inputs
from etcs_codec.cli.jobs import jobs_option, sources_of
from etcs_codec.text import counted, printable

_FORMATS = ("text", "jsonl", "csv")


@click.command("incidents")
@click.argument("arguments", nargs=-1, metavar="[FILE]...")
@options.form(_FORMATS, "By default as the extension of -o says, or else text.")
@click.option(
    "--by", type=click.Choice(counting.KEYS), help="Count the incidents, and do not list them."
)
@options.output
@jobs_option
@options.reading
def command(
    arguments: tuple[str, ...],
    form: str | None,
    by: str | None,
    output: str | None,
    jobs: int,
    settings: Options,
) -> None:
    """List what happened to the trains, and why: trips, brakes, overspeed, radio and balises.

    The input is as for `etcs decode`: JRU files, and radio traces too. Each file is a recording of
    its own. An incident is no error in the data, and does not change the exit status.
    """
    form = form or next((each for each in _FORMATS if each == extension(output or "")), "text")
    job = Job(settings, payloads=options.payload_files(), analysis=find_incidents)
    inputs, total = Inputs(arguments, job), 0
    render = partial(counting.counted_by, by) if by else partial(_rendered, form)
    with inputs.output_to(output) as out, sources_of(inputs, render, jobs) as sources:
        if form == "csv":
            mark = codecs.BOM_UTF8.decode() * (output not in (None, "-"))  # for Excel
            out.text(mark + line_of(counting.columns_by(by) if by else COLUMNS))
        pieces: Iterable[Any] = chain.from_iterable(sources)
        if by:
            rows = counting.count(by, pieces)
            total = sum(row["count"] for row in rows)
            pieces = _table(rows) if form == "text" else map(partial(_line, form), rows)
        for piece in pieces:
            total += not by
            out.text(piece)
    inputs.finish(counted(total, "incident"))


def _rendered(form: str, incident: Incident) -> str:
    if form == "text":
        return "".join(f"{printable(line)}\n" for line in lines_of(incident))
    return _line(form, row_of(incident))


def _line(form: str, row: dict[str, Any]) -> str:
    if form == "jsonl":
        return f"{orjson.dumps(row, option=orjson.OPT_UTC_Z).decode()}\n"
    return line_of(
        _joined(each) if isinstance(each, list | tuple) else each for each in row.values()
    )


def _joined(items: Iterable[str]) -> str | None:
    return ", ".join(items) or None


def _table(rows: list[dict[str, Any]]) -> Iterator[str]:
    cells = [
        [printable("-" if each is None else str(each)) for each in row.values()] for row in rows
    ]
    cells[:0] = map(list, rows[:1])
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for count, *others in cells:
        padded = (cell.ljust(width) for cell, width in zip(others, widths[1:], strict=True))
        yield f"{count:>{widths[0]}}  {'  '.join(padded).rstrip()}\n"
