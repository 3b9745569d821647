"""`etcs decode`."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import chain
from typing import IO, TYPE_CHECKING, Any

import click

from etcs_codec.capture import exports
from etcs_codec.capture.options import Options
from etcs_codec.capture.pipeline import Job
from etcs_codec.cli import options, views
from etcs_codec.cli.console import Output, coloured, complain
from etcs_codec.cli.inputs import Inputs
from etcs_codec.cli.jobs import jobs_option, sources_of
from etcs_codec.codec.notation.display import unpainted

if TYPE_CHECKING:
    from etcs_codec.capture.selection import Selection
    from etcs_codec.cli.pipes import Pipe

_FORMATS = (*views.VIEWS, *exports.FORMATS)


@click.command("decode")
@click.argument("arguments", nargs=-1, metavar="[HEX|FILE]...")
@options.form(_FORMATS, "By default, what the extension of -o names, else tree.")
@options.output
@click.option("--per-field", is_flag=True, help="In csv and parquet, a row for each field.")
@click.option("--sort", is_flag=True, help="Order the records of all files by time.")
@click.option("--mask", is_flag=True, help="Hide driver identities and phone numbers.")
@jobs_option
@options.filters
@options.reading
def command(
    arguments: tuple[str, ...],
    form: str | None,
    output: str | None,
    per_field: bool,
    sort: bool,
    mask: bool,
    jobs: int,
    selection: Selection | None,
    settings: Options,
) -> None:
    """Show what telegrams, messages and recordings say.

    Give hex, or JRU files, text traces and pcap files; with neither, standard input is read. A
    telegram names its own system version. For radio it comes from --system-version, else from an
    earlier message 32, else every version is tried and the output says which was assumed.
    """
    form = form or _named_by(output)
    if per_field and form not in exports.TABLES:
        raise click.UsageError("--per-field is for --format csv and parquet")
    job = Job(
        settings, selection, mask, sort, options.payload_files(), locate=form in exports.TABLES
    )
    inputs = Inputs(arguments, job)
    with inputs.output_to(output) as out:
        if form in exports.BINARY and out.is_terminal:
            raise click.UsageError(f"{form} is not for a terminal; use -o FILE")
        if form in views.VIEWS:
            render, write = _view(form, out)
            if jobs == 1 and out.pipe:
                render = _while_read(out.pipe, render)
        else:
            render, write = exports.load(form, per_field, to_file=output not in (None, "-"))
        with sources_of(inputs, render, jobs) as sources:
            inputs.tally.left_out = write(inputs.ordered(chain.from_iterable(sources)), out.stream)
    inputs.finish()


def _named_by(output: str | None) -> str:
    extension = exports.extension(output or "")
    if extension in _FORMATS:
        return extension
    if extension not in ("", "txt", "log"):
        complain(f"{output} gets the tree, since its extension names no --format")
    return "tree"


def _view(name: str, out: Output) -> exports.Format:
    def write(pieces: Iterable[bytes], stream: IO[bytes]) -> int:
        if out.is_terminal:
            for piece in pieces:
                out.text(piece.decode())
        else:
            stream.writelines(pieces)
        return 0

    paint = coloured if out.is_coloured else unpainted
    return exports.Format(getattr(views.views_for(paint), name), write)


def _while_read(pipe: Pipe, render: Callable[[Any], bytes]) -> Callable[[Any], bytes]:
    """After a pipe has closed only the errors count, and a view costs far more than decoding."""
    return lambda record: b"\n" if pipe.is_unread else render(record)
