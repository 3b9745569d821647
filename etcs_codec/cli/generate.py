"""`etcs generate`."""

from contextlib import suppress

import click

from etcs_codec.capture.exports import extension
from etcs_codec.cli import options
from etcs_codec.cli.console import output_to
from etcs_codec.fuzzing.generation import formats, sets
from etcs_codec.fuzzing.generation.cases import AIR_GAP, selected
from etcs_codec.text import shown

_FORMATS = ("hex", "shaped", "jsonl", "pcap")
_USUAL_COUNT = 100


def _pins(
    context: click.Context, option: click.Parameter, given: tuple[str, ...]
) -> dict[str, str]:
    for each in given:
        if "=" not in each:
            raise click.BadParameter(f"expected NAME=VALUE, found {shown(each)}")
    return dict(each.split("=", 1) for each in given)


@click.command("generate")
@click.argument("names", nargs=-1, metavar="[NAME]...")
@options.version
@click.option(
    "--set",
    "which",
    type=click.Choice(["random", "covering", "invalid"]),
    default="random",
    show_default=True,
    help="Random valid cases; every branch and boundary value; or one broken rule in each.",
)
@click.option(
    "-n",
    "--count",
    type=click.IntRange(1, 10**9),
    metavar="N",
    help=f"The number of random cases; by default {_USUAL_COUNT}.",
)
@click.option(
    "--seed", type=click.IntRange(0), default=0, metavar="N", help="The same seed, the same set."
)
@click.option(
    "--pin",
    "pins",
    metavar="NAME=VALUE",
    multiple=True,
    callback=_pins,
    help="Give a variable this value wherever it occurs, as in NID_ENGINE=1234.",
)
@click.option("--beyond-limits", is_flag=True, help="Go beyond the limits of SUBSET-040.")
@click.option("--no-opening", is_flag=True, help="Leave out the messages that tell the version.")
@click.option(
    "-f",
    "--format",
    "form",
    type=click.Choice(_FORMATS),
    help="By default, the extension of the output file, or else hex.",
)
@options.output
def command(
    names: tuple[str, ...],
    version: str | None,
    which: str,
    count: int | None,
    seed: int,
    pins: dict[str, str],
    beyond_limits: bool,
    no_opening: bool,
    form: str | None,
    output: str | None,
) -> None:
    """Write a repeatable set of test cases for one --system-version.

    NAME is radio, balise, loop or handover, a message like M3, or a packet like P27 or T0. By
    default the set has the first three. A balise case is a whole group.
    """
    if version is None:
        raise click.UsageError("name the version to generate, as in --system-version 2.1")
    if count and which != "random":
        raise click.UsageError(f"the {which} set has the size that it needs; leave out --count")
    suffix = extension(output or "")
    form = form or (suffix if suffix in _FORMATS else "hex")
    usual = ["balise"] if form == "shaped" else AIR_GAP
    orders = selected(names or usual, version, pins, not beyond_limits)
    if form == "shaped":
        orders = [order for order in orders if order.kind == "balise"]
        if not orders:
            raise click.UsageError("only a balise telegram can be shaped")
    cases = sets.cases(which, orders, seed, count or _USUAL_COUNT)
    if not no_opening:
        cases = sets.announced(cases, pins.get("NID_ENGINE", 0))
    # No verdict is lost if the reader of a pipe has had enough.
    with suppress(*() if output else [BrokenPipeError]), output_to(output, patience=0) as out:
        if form == "pcap" and out.is_terminal:
            raise click.UsageError("a pcap is not for a terminal; use -o FILE")
        formats.write(cases, form, out.stream)
