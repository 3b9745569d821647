"""`etcs curves`."""

import click

from etcs_codec.analysis.curves import sheet
from etcs_codec.analysis.curves.authority import with_authority
from etcs_codec.analysis.curves.case import ISSUES, load_case, path_of
from etcs_codec.capture.exports import extension
from etcs_codec.cli import guard, options
from etcs_codec.cli.console import BAD_DATA, complain, output_to
from etcs_codec.codec.decoding import decode
from etcs_codec.codec.hexadecimal import from_text
from etcs_codec.codec.message import Message
from etcs_codec.codec.validation import first_fault
from etcs_codec.errors import EtcsError
from etcs_codec.report import curves as chart
from etcs_codec.text import printable

_FORMATS = ("table", "csv", "svg", "html")


def _sound_message(written: str, version: str | None) -> Message:
    data = from_text(written)
    try:
        message = decode(data, version=version)
        fault: object = first_fault(message)
    except EtcsError as error:
        fault = error
    if fault:
        complain(f"an on-board would reject the authority: {fault}")
        raise SystemExit(BAD_DATA)
    return message


@click.command("curves")
@click.argument("source", metavar="FILE")
@click.option(
    "--authority",
    metavar="HEX",
    help="A message or telegram with a movement authority, in place of the track and the target.",
)
@options.version
@click.option(
    "--issue",
    type=click.Choice(list(ISSUES)),
    help="Of SUBSET-026, which the on-board follows. By default the file's, or else 4.0.0.",
)
@click.option(
    "--step",
    type=click.IntRange(1, 600),
    default=10,
    metavar="KM/H",
    help="From one row to the next; 10 by default.",
)
@options.form(_FORMATS, "By default what the extension of -o names, or else a table.")
@options.output
def command(
    source: str,
    authority: str | None,
    version: str | None,
    issue: str | None,
    step: int,
    form: str | None,
    output: str | None,
) -> None:
    """Work out the braking curves and supervision limits of a train.

    FILE is a YAML file with a train, national values, a track and a target. With --authority it
    holds only the first two, or it is an invented train: multiple-unit, high-speed or freight.
    """
    if version and authority is None:
        raise click.UsageError("--system-version is for --authority; the curves follow --issue")
    guard.will_read(str(path_of(source)))
    case = load_case(source, issue)
    if authority is not None:
        case = with_authority(case, _sound_message(authority, version))
    match form or extension(output or ""):
        case "csv":
            lines = list(sheet.csv_lines(case, step))
        case "svg":
            lines = [chart.svg(case)]
        case "html" | "htm":
            lines = list(chart.page(case, step))
        case "table" | "txt" | "":
            lines = [printable(case.title), *sheet.text_lines(case, step)]
        case other:
            raise click.UsageError(
                f"no format is called {printable(other)}; name one with --format"
            )
    for note in sheet.notes(case):
        complain(note)
    with output_to(output) as out:
        out.lines(lines)
