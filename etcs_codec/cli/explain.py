"""`etcs explain`."""

import click

from etcs_codec.cli import options
from etcs_codec.cli.console import output_to
from etcs_codec.codec.notation.explain import explain, index


@click.command("explain")
@click.argument("name", nargs=-1)
@options.version
@options.jru_issue
@options.output
def command(
    name: tuple[str, ...], version: str | None, jru_issue: str | None, output: str | None
) -> None:
    """Describe a packet, message or variable.

    NAME is like P27, M3, J9, balise, V_TRAIN or "position report". Packet numbers repeat between
    the directions: P0 shows both packets 0, and T0 the train's alone. Without NAME, all packets and
    messages are listed.
    """
    with output_to(output) as out:
        out.lines(explain(" ".join(name), jru_issue or version) if name else index())
