"""What the PZB of a replay adds to the chart."""

from datetime import datetime

from etcs_codec.ntc.pzb.module import Supervises
from etcs_codec.report.shapes import Overlay
from etcs_codec.session import Run
from etcs_codec.session.notices import StmNoted, StmReported
from etcs_codec.supervision.terms import INFINITY


def pzb_overlay(run: Run) -> Overlay | None:
    if run.pzb_limits is None:
        return None
    clock = run.scenario.script.moment
    states: list[tuple[datetime, str | None]] = []
    supervisions: list[tuple[datetime, str | None]] = []
    for step in run.steps:
        match step.notice:
            case StmReported(state=state):
                states.append((clock(step.time), state.value))
            case StmNoted(note=Supervises(name=name)):
                supervisions.append((clock(step.time), name))
    end = clock(run.seconds), None
    curve = [(clock(time), speed if speed < INFINITY else None) for time, speed in run.pzb_limits]
    return Overlay({"STM": [*states, end], "PZB": [*supervisions, end]}, curve, "PZB limit")
