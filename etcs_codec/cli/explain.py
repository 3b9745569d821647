"""`etcs explain`."""

from collections.abc import Iterable

import click

from etcs_codec.cli import options
from etcs_codec.cli.console import output_to
from etcs_codec.codec.notation.explain import explain, index
from etcs_codec.text import suggestion


@click.command("explain")
@click.argument("name", nargs=-1)
@options.version
@options.jru_issue
@options.output
def command(
    name: tuple[str, ...], version: str | None, jru_issue: str | None, output: str | None
) -> None:
    """Describe a packet, message, variable or rule.

    NAME is like P27, M3, J9, balise, V_TRAIN or "position report". Packet numbers repeat between
    the directions: P0 shows both packets 0, and T0 the train's alone. Without NAME, all packets and
    messages are listed. A rule has a name like spare-value, and "rules" lists them all.
    """
    with output_to(output) as out:
        out.lines(_lines(" ".join(name), jru_issue or version) if name else index())


def _lines(name: str, version: str | None) -> Iterable[str]:
    if "-" in name or name.lower() == "rules":
        from etcs_codec.cli import rules  # loads every floor

        if name.lower() == "rules":
            return rules.describe_all()
        if suggestion(name, rules.RULES):
            return rules.describe(rules.rule_named(name))
    return explain(name, version)
