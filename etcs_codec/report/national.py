"""What the PZB of a replay adds to the chart."""

import re
from datetime import datetime

from etcs_codec.report.shapes import Overlay
from etcs_codec.session import Run
from etcs_codec.supervision.terms import INFINITY

# By band: the notice that changes it. Without a label the band ends.
_BANDS = {
    "STM": re.compile(r"STM \d+ reports (\w+ standby|data available|no power|failure)"),
    "PZB": re.compile(r"PZB supervises (?:nothing|(.*), .*)"),
}


def pzb_overlay(run: Run) -> Overlay | None:
    stage = run._stage
    if not (stage.vehicle and stage.vehicle.pzb):
        return None
    clock = stage.scenario._moment

    def band(notice: re.Pattern[str]) -> list[tuple[datetime, str | None]]:
        found = ((step.time, notice.fullmatch(step.text)) for step in run.steps)
        changes = [(clock(time), match[1]) for time, match in found if match]
        return [*changes, (clock(run.seconds), None)]

    curve = [
        (clock(time), speed if speed < INFINITY else None)
        for time, speed in stage.vehicle.pzb.trace
    ]
    return Overlay({title: band(each) for title, each in _BANDS.items()}, curve, "PZB limit")
