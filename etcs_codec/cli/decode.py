"""`etcs decode`."""

from collections.abc import Callable

import click

from etcs_codec.capture.exports.jsonl import json_line
from etcs_codec.capture.options import Options
from etcs_codec.capture.record import Aside, Record
from etcs_codec.cli import options
from etcs_codec.cli.console import BAD_DATA, Output, complain, output_to
from etcs_codec.cli.inputs import label, records
from etcs_codec.codec.notation import display
from etcs_codec.codec.notation.yaml_writer import to_yaml
from etcs_codec.text import printable


def _tree(record: Record, out: Output) -> None:
    place = [out.paint(f"# {label(record)}", "raw")] * bool(record.source)
    place += (out.paint(f"# {printable(note)}", "raw") for note in record.notes)
    if record.message:
        out.lines([*place, *display.tree(record.message, out.paint), ""])
    elif fields := getattr(record.error, "fields", ()):
        title = out.paint("Malformed record, as far as it goes", "spare")
        out.lines([*place, title, *display.field_tree(fields, out.paint), ""])


def _summary(record: Record, out: Output) -> None:
    text = (
        display.summary(record.message, out.paint)
        if record.message
        else out.paint("not decoded", "spare")
    )
    out.lines([f"{label(record)}  {text}"])


def _fields(record: Record, out: Output) -> None:
    message = record.message
    if message:
        title = f"{display.heading(message)} ({message.assumed or f'version {message.version}'})"
    else:
        title = "not decoded"
    fields = message.fields() if message else getattr(record.error, "fields", ())
    out.lines([f"# {label(record)}: {title}", *display.field_table(fields)])


def _jsonl(record: Record, out: Output) -> None:
    out.stream.write(json_line(record))


def _yaml(record: Record, out: Output) -> None:
    out.lines([f"--- # {label(record)}", *(f"# {printable(note)}" for note in record.notes)])
    if record.message:
        out.lines(to_yaml(record.message))
    else:
        kept = [f'hex: "{record.raw.hex().upper()}"'] * bool(record.raw)
        out.lines([f"# not decoded: {printable(str(record.error))}", *kept])


_FORMATS: dict[str, Callable[[Record, Output], None]] = {
    "tree": _tree,
    "summary": _summary,
    "fields": _fields,
    "jsonl": _jsonl,
    "yaml": _yaml,
}


@click.command("decode")
@click.argument("inputs", nargs=-1, metavar="[HEX|FILE]...")
@click.option(
    "-f", "--format", "form", type=click.Choice(list(_FORMATS)), default="tree", show_default=True
)
@options.output
@options.reading
def command(inputs: tuple[str, ...], form: str, output: str | None, settings: Options) -> None:
    """Show what telegrams and messages say.

    Give hex, or files with one message a line; with neither, standard input is read. A telegram
    names its own system version. For radio it comes from --system-version, else from an earlier
    message 32, else every version is tried and the output says which was assumed.
    """
    write, failed = _FORMATS[form], False
    with output_to(output) as out:
        for record in records(inputs, settings, out.stream.flush):
            write(record, out)
            if isinstance(record.error, Aside):
                complain(f"{label(record)}: {record.error}")
            elif record.message is None:
                failed = True
                out.stream.flush()
                complain(f"{label(record)}: {record.error}")
            elif record.message.assumed and record.message.assumed.differing:
                complain(
                    f"{label(record)}: {record.message.assumed}; settle it with --system-version"
                )
    if failed:
        raise SystemExit(BAD_DATA)
