"""`etcs obu`."""

import click

from etcs_codec.cli import network
from etcs_codec.cli.replay import check_format, conclude, scenario_from
from etcs_codec.session.scenario.live import Address, LiveTrain
from etcs_codec.session.scenario.replay import Run
from etcs_codec.session.scenario.safety import Safety


@click.command("obu")
@click.option(
    "--connect",
    type=network.ADDRESS,
    multiple=True,
    required=True,
    help="Where the RBC listens. Further RBCs are at further addresses, or at the next ports.",
)
@network.playing
def command(
    source: str,
    connect: tuple[Address, ...],
    faster: float,
    output: str | None,
    complete: bool,
    safety: Safety,
    tolerant: bool,
) -> None:
    """Drive the train of a scenario against an RBC over TCP.

    SCENARIO is a YAML file, or a bundled one: mission (the default), handover or vde8. The exit
    status is 1 if an expectation fails. Those about what the train cannot see are left out.
    """
    scenario = scenario_from(source)
    if output:
        check_format(output)
    with network.commentary(output) as out:
        train = LiveTrain(scenario, safety, faster, network.printer(out, complete), tolerant)
        network.until_interrupted(train.run(network.addresses_of(scenario, connect)))
    run = Run(train)
    if output:
        run.save(output)
    conclude(run)
