"""`etcs replay`."""

from math import inf

import click

from etcs_codec.capture import exports
from etcs_codec.cli import guard, options
from etcs_codec.cli.console import BAD_DATA, complain, output_to
from etcs_codec.codec.notation.bare_numbers import doubts_among
from etcs_codec.session.scenario.dialogue import Dialogue
from etcs_codec.session.scenario.loading import Scenario, load_scenario, path_of, read_document
from etcs_codec.session.scenario.replay import Run, format_of, replay
from etcs_codec.session.scenario.sections import mapping
from etcs_codec.text import counted, printable

complete_option = click.option(
    "--all",
    "complete",
    is_flag=True,
    help="Also show routine position reports, acknowledgements and empty telegrams.",
)


def scenario_from(source: str, version: str | None = None) -> Scenario:
    """A `version` takes the place of the scenario's own."""
    guard.will_read(str(path_of(source)))
    scenario = load_scenario(source)  # which names the file and line of a fault
    document = read_document(source)
    for path, doubt in doubts_among(document.value):
        complain(f"{source}, line {document.line_of(path)}: warning: {path}: {doubt}")
    if version is None:
        return scenario
    return load_scenario(mapping(document.value) | {"version": version})


def check_format(path: str, form: str | None = None) -> None:
    """Before a run that may be long."""
    exports.load(form or format_of(path))


def conclude(run: Run) -> None:
    for failure in run.failures:
        complain(failure)
    if run.failures:
        raise SystemExit(BAD_DATA)
    if run.expectations:
        complain(f"{counted(len(run.expectations), 'expectation')} met")


@click.command("replay")
@click.argument("source", metavar="SCENARIO")
@click.option(
    "-o",
    "--output",
    "paths",
    metavar="FILE",
    multiple=True,
    callback=guard.written,
    help="Save the run here too; in FILE.html, as a report.",
)
@options.form(exports.FORMATS, "Of the saved run; by default, what its extension names.")
@complete_option
@click.option("--print-scenario", is_flag=True, help="Write the scenario out to edit, and stop.")
def command(
    source: str, paths: tuple[str, ...], form: str | None, complete: bool, print_scenario: bool
) -> None:
    """Run a scenario in simulated time, and show the dialogue.

    SCENARIO is a YAML file, or a bundled one: vde8, mission, handover, level1, lzb or danger. The
    exit status is 1 if an expectation fails.
    """
    if form and not paths:
        raise click.UsageError("--format is for the file that -o names")
    if print_scenario:
        guard.will_read(str(path_of(source)))
        for destination in paths or [None]:
            with output_to(destination) as out:
                out.stream.write(path_of(source).read_bytes())
        return
    reports = [path for path in paths if not form and exports.extension(path) in ("html", "htm")]
    with output_to(None, patience=inf) as out:
        scenario = scenario_from(source)
        for path in paths:
            if path not in reports:
                check_format(path, form)
        run = replay(scenario)
        for path in paths:
            if path in reports:
                from etcs_codec.report.replayed import save_run  # slow to import

                save_run(run, scenario, path)
            else:
                run.save(path, form)
        dialogue = Dialogue(complete, out.paint)
        out.lines([printable(scenario.title)] * bool(scenario.title))
        for index, step in enumerate(run.steps):
            out.lines(dialogue.lines(index + 1, step, index in run.expected))
    if dialogue.left_out:
        complain(f"{counted(dialogue.left_out, 'routine step')} not shown; see --all")
    if run.missed_events:
        missed = ", ".join(f"events[{index}]" for index in run.missed_events)
        complain(f"the run ended before the time, place or step of {missed}")
    conclude(run)
