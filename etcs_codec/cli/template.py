"""`etcs template`."""

import click

from etcs_codec.cli import options
from etcs_codec.cli.console import output_to
from etcs_codec.codec.notation.template import templates


@click.command("template")
@click.argument("name", nargs=-1, required=True)
@options.version
@options.jru_issue
@options.output
def command(
    name: tuple[str, ...], version: str | None, jru_issue: str | None, output: str | None
) -> None:
    """Write a valid document to edit and encode.

    NAME is like P15, M3, J9, balise or "position report". A packet comes inside a message that may
    carry it. Of several names, each packet joins the message before it if it may, as in M3 P21 P27.
    Where both directions have the number, P0 is the track's and T0 the train's.
    """
    with output_to(output) as out:
        out.lines(templates(name, version, jru_issue))
