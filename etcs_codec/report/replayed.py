"""The report of a scenario's run, with what the on-board and the RBCs noticed."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime

from etcs_codec.capture.atomic import whole_file
from etcs_codec.capture.record import Aside, Record
from etcs_codec.ntc.lzb.unit import Guides
from etcs_codec.ntc.pzb.module import Supervises
from etcs_codec.report.document import gathered, write_report
from etcs_codec.report.lanes import RoutineNote
from etcs_codec.report.shapes import Overlay
from etcs_codec.session import Run, Scenario
from etcs_codec.session.notices import Passed, StmNoted, StmReported, is_routine
from etcs_codec.supervision.terms import INFINITY


def save_run(run: Run, scenario: Scenario, path: str) -> None:
    records = gathered(_steps(run, scenario))
    remarks = [f"Expectation failed: {failure}" for failure in run.failures]
    with whole_file(path) as stream:
        title, on_board = scenario.title or "Scenario", list(run.juridical_records())
        overlay = replace(pzb_overlay(run) or Overlay(), places=_places(run))
        write_report(records, stream, title, remarks, overlay, on_board=on_board)


def _places(run: Run) -> dict[str, list[tuple[datetime, str]]]:
    places: dict[str, list[tuple[datetime, str]]] = {"Stations": [], "Signals": []}
    for step in run.steps:
        if isinstance(step.notice, Passed):
            row = places["Signals" if step.notice.is_signal else "Stations"]
            row.append((run.scenario.script.moment(step.time), step.notice.name))
    return places


def _steps(run: Run, scenario: Scenario) -> Iterator[Record]:
    """A record for each step, so that both go by the same number."""
    sent = run.records()
    for number, step in enumerate(run.steps, 1):
        if step.data:
            yield next(sent)
        else:
            kind = RoutineNote if is_routine(step.notice) else Aside
            note = kind(step.text + f" [{step.clause}]" * bool(step.clause))
            time = scenario.script.moment(step.time)
            yield Record("", f"step {number}", b"", None, note, time, sender=step.sender)


def pzb_overlay(run: Run) -> Overlay | None:
    if run.pzb_limits is None:
        return None
    clock = run.scenario.script.moment
    states: list[tuple[datetime, str | None]] = []
    supervisions: list[tuple[datetime, str | None]] = []
    stages: list[tuple[datetime, str | None]] = []
    for step in run.steps:
        match step.notice:
            case StmReported(state=state):
                states.append((clock(step.time), state.value))
            case StmNoted(note=Supervises(name=name)):
                supervisions.append((clock(step.time), name))
            case StmNoted(note=Guides(name=name)):
                stages.append((clock(step.time), name))
    end = clock(run.seconds), None
    curve = [(clock(time), speed if speed < INFINITY else None) for time, speed in run.pzb_limits]
    bands = {"STM": [*states, end], "PZB": [*supervisions, end]}
    if stages:
        return Overlay(bands | {"LZB": [*stages, end]}, curve, "PZB or LZB limit")
    return Overlay(bands, curve, "PZB limit")
