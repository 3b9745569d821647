"""The report of a scenario's run, with what the on-board and the RBCs noticed."""

from collections.abc import Iterator

from etcs_codec.capture.atomic import whole_file
from etcs_codec.capture.record import Aside, Record
from etcs_codec.report.document import gathered, write_report
from etcs_codec.report.national import pzb_overlay
from etcs_codec.session import Run, Scenario


def save_run(run: Run, scenario: Scenario, path: str) -> None:
    records = gathered(_steps(run, scenario))
    remarks = [f"Expectation failed: {failure}" for failure in run.failures]
    with whole_file(path) as stream:
        write_report(records, stream, scenario.title or "Scenario", remarks, pzb_overlay(run))


def _steps(run: Run, scenario: Scenario) -> Iterator[Record]:
    """A record for each step, so that both go by the same number."""
    sent = run.records()
    for number, step in enumerate(run.steps, 1):
        if step.data:
            record = next(sent)
        else:
            text = step.text + f" [{step.clause}]" * bool(step.clause)
            time = scenario.script.moment(step.time)
            record = Record("", f"step {number}", b"", None, Aside(text), time, sender=step.sender)
        yield record
