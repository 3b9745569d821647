"""`etcs generate`."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

import click

from etcs_codec.capture.exports import extension
from etcs_codec.cli import options
from etcs_codec.cli.console import output_to
from etcs_codec.fuzzing.generation import formats, sets
from etcs_codec.fuzzing.generation.cases import AIR_GAP, Case, selected
from etcs_codec.text import shown

_FORMATS = ("hex", "shaped", "jsonl", "pcap")
_USUAL_COUNT = 100
_ON_A_LINE = ("line", "refused")
_NOT_SHAPED = "only a balise telegram can be shaped"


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
    type=click.Choice(["random", "covering", "invalid", *_ON_A_LINE]),
    help="Random valid cases (the default); every branch and boundary value; one broken rule in "
    "each; or cases on a scenario's line, which the receiver must accept or must refuse.",
)
@click.option(
    "--scenario",
    metavar="FILE",
    help="The line and train for the line set, which is then the default, or the refused set.",
)
@click.option(
    "--with",
    "packets",
    metavar="PACKET",
    multiple=True,
    help="Only messages that hold this packet, as in M3 --with P80.",
)
@click.option(
    "-n",
    "--count",
    type=click.IntRange(1, 10**9),
    metavar="N",
    help=f"The number of cases, unless the set has its own; by default {_USUAL_COUNT}.",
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
    help='Give a variable this value or range wherever it occurs, as in "V_TRAIN=40..80 km/h".',
)
@click.option("--beyond-limits", is_flag=True, help="Go beyond the limits of SUBSET-040.")
@click.option("--labels", is_flag=True, help="In hex, say what each covering case covers.")
@click.option("--no-opening", is_flag=True, help="Leave out the messages that tell the version.")
@options.form(_FORMATS, "By default, the extension of the output file, or else hex.")
@options.output
def command(
    names: tuple[str, ...],
    version: str | None,
    which: str | None,
    scenario: str | None,
    packets: tuple[str, ...],
    count: int | None,
    seed: int,
    pins: dict[str, str],
    beyond_limits: bool,
    labels: bool,
    no_opening: bool,
    form: str | None,
    output: str | None,
) -> None:
    """Write a repeatable set of test cases for one --system-version or one --scenario.

    NAME is radio, balise, loop or handover, a message like M3, or a packet like P27 or T0. By
    default the set has the first three. A balise case is a whole group.
    """
    which = which or ("line" if scenario else "random")
    if (which in _ON_A_LINE) != (scenario is not None):
        raise click.UsageError("--scenario goes with the sets line and refused, which need it")
    if count and which in ("covering", "invalid"):
        raise click.UsageError(f"the {which} set has the size that it needs; leave out --count")
    suffix = extension(output or "")
    form = form or (suffix if suffix in _FORMATS else "hex")
    count, engine = count or _USUAL_COUNT, pins.get("NID_ENGINE", "0")
    cases: Iterator[Case]
    if scenario is not None:
        from etcs_codec.cli.replay import scenario_from  # slow to import, like the next
        from etcs_codec.fuzzing.generation.on_line import sets as on_line

        if form == "shaped":
            raise click.UsageError(_NOT_SHAPED)
        loaded = scenario_from(scenario, version)
        cases = islice(on_line.cases(which, loaded, names, seed, pins, packets), count)
        engine = str(loaded.train.engine)
    elif version is None:
        raise click.UsageError("name the version to generate, as in --system-version 2.1")
    else:
        usual = ["balise"] if form == "shaped" else AIR_GAP
        orders = selected(names or usual, version, pins, not beyond_limits, packets)
        orders = [order for order in orders if form != "shaped" or order.kind == "balise"]
        if not orders:
            raise click.UsageError(_NOT_SHAPED)
        cases = sets.cases(which, orders, seed, count)
    if not no_opening:
        cases = sets.announced(cases, engine)
    # No verdict is lost if the reader of a pipe has had enough.
    with suppress(*() if output else [BrokenPipeError]), output_to(output, patience=0) as out:
        if form == "pcap" and out.is_terminal:
            raise click.UsageError("a pcap is not for a terminal; use -o FILE")
        formats.write(cases, form, out.stream, labels)
