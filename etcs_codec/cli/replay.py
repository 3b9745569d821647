"""`etcs replay`."""

import click

from etcs_codec.capture import exports
from etcs_codec.capture.atomic import refuse_overwrite
from etcs_codec.cli.console import BAD_DATA, Output, coloured, complain, output_to
from etcs_codec.codec.notation.display import unpainted
from etcs_codec.session.scenario.dialogue import Dialogue
from etcs_codec.session.scenario.loading import load_scenario, path_of
from etcs_codec.session.scenario.simulation import Run, replay
from etcs_codec.text import counted, printable

complete_option = click.option(
    "--all",
    "complete",
    is_flag=True,
    help="Also show routine position reports, acknowledgements and empty telegrams.",
)


def dialogue_on(out: Output, complete: bool) -> Dialogue:
    return Dialogue(complete, coloured if out.is_coloured else unpainted)


def conclude(run: Run, expectations: int) -> None:
    for failure in run.failures:
        complain(failure)
    if run.failures:
        raise SystemExit(BAD_DATA)
    if expectations:
        complain(f"{counted(expectations, 'expectation')} met")


@click.command("replay")
@click.argument("source", metavar="SCENARIO")
@click.option(
    "-o", "--output", "paths", metavar="FILE", multiple=True, help="Save the run here too."
)
@click.option(
    "-f",
    "--format",
    "form",
    type=click.Choice(exports.FORMATS),
    help="Of the saved run; by default, what its extension names.",
)
@complete_option
@click.option("--print-scenario", is_flag=True, help="Write the scenario out to edit, and stop.")
def command(
    source: str, paths: tuple[str, ...], form: str | None, complete: bool, print_scenario: bool
) -> None:
    """Run a scenario in simulated time, and show the dialogue.

    SCENARIO is a YAML file, or a bundled one: vde8 or mission. The exit status is 1 if an
    expectation fails.
    """
    if form and not paths:
        raise click.UsageError("--format is for the file that -o names")
    with output_to(None) as out:
        if print_scenario:
            out.stream.write(path_of(source).read_bytes())
            return
        scenario = load_scenario(source)
        run = replay(scenario)
        for path in paths:
            refuse_overwrite(path, str(path_of(source)))
            run.save(path, form)
        dialogue = dialogue_on(out, complete)
        out.lines([printable(scenario.title)] * bool(scenario.title))
        for index, step in enumerate(run.steps):
            out.lines(dialogue.lines(index + 1, step, index in run._expected))
    if dialogue.left_out:
        complain(f"{counted(dialogue.left_out, 'routine step')} not shown; see --all")
    conclude(run, len(scenario._expectations))
