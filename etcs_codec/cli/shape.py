"""`etcs shape`."""

from collections.abc import Iterable

import click

from etcs_codec.airgap import ShapedTelegram, shapings
from etcs_codec.airgap.balise.shaping import lowest_shaping
from etcs_codec.cli import conversion, guard, options
from etcs_codec.cli.telegram_lines import Columns
from etcs_codec.errors import EtcsError


@click.command("shape")
@click.argument("inputs", nargs=-1, metavar="[BITS|FILE]...", callback=guard.read)
@click.option("--sb", type=click.IntRange(0, 4095), metavar="N", help="Use these scrambling bits.")
@click.option(
    "--esb", type=click.IntRange(0, 1023), metavar="N", help="Use these extra shaping bits."
)
@click.option("--all", "every", is_flag=True, help="Write every valid telegram, with `;sb;esb`.")
@conversion.pairs_option
@conversion.format_option
@options.output
def command(
    inputs: tuple[str, ...],
    sb: int | None,
    esb: int | None,
    every: bool,
    pairs: bool,
    form: str,
    output: str | None,
) -> None:
    """Turn 210 or 830 user bits into the telegram for a balise.

    Each argument, or line of a file, is hex, base64 or a string of 0 and 1. The lowest valid
    scrambling and extra shaping bits are used. A `user;shaped` line is checked, and keeps its
    telegram unless --sb, --esb or --all asks for another.
    """

    def convert(place: conversion.Place, line: Columns) -> Iterable[ShapedTelegram]:
        if line.user is None:
            raise EtcsError("expected user bits, found a shaped telegram; use etcs deshape")
        if line.shaped:
            given = conversion.checked(place, line.shaped, line.user)
            if sb is None and esb is None and not every:
                return [given]
        lowest = lowest_shaping(line.user, sb, esb)  # raises, with the reason, if there is none
        return shapings(line.user, sb=sb, esb=esb) if every else [lowest]

    columns = ["user"] * pairs + ["shaped"] + ["sb", "esb"] * every
    with conversion.results_to(output, form, columns) as results:
        conversion.convert_lines(inputs, convert, results)
