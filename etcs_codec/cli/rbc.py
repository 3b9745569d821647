"""`etcs rbc`."""

import click

from etcs_codec.cli import network
from etcs_codec.cli.console import complain
from etcs_codec.cli.replay import check_format, scenario_from
from etcs_codec.session.scenario.live import Address, LiveTrackside
from etcs_codec.session.scenario.replay import Run, format_of
from etcs_codec.session.scenario.safety import Safety


def _listening(rbc: str, address: Address) -> None:
    host, port = address
    complain(f"{rbc} listens on {f'[{host}]' if ':' in host else host}:{port}")


@click.command("rbc")
@click.option(
    "--listen",
    type=network.ADDRESS,
    multiple=True,
    default=["127.0.0.1:7911"],
    show_default=True,
    help="Port 0 is any free one. Further RBCs take further addresses, or the next ports.",
)
@click.option("--once", is_flag=True, help='Stop at the scenario\'s "end", not only at Ctrl-C.')
@network.playing
def command(
    source: str,
    listen: tuple[Address, ...],
    once: bool,
    faster: float,
    output: str | None,
    complete: bool,
    safety: Safety,
    tolerant: bool,
) -> None:
    """Serve trains over TCP as the RBCs of a scenario.

    SCENARIO is a YAML file, or a bundled one: mission (the default), handover or vde8.
    """
    scenario = scenario_from(source)
    if output:
        check_format(output)
        if format_of(output) == "jru":
            raise click.UsageError("a JRU file is recorded on board; use etcs obu")
    with network.commentary(output) as out:
        trackside = LiveTrackside(
            scenario, safety, faster, network.printer(out, complete), tolerant
        )
        trackside.keeps_steps = bool(output)
        addresses = network.addresses_of(scenario, listen)
        network.until_interrupted(trackside.run(addresses, _listening, once))
    if output:
        Run(trackside).save(output)
