"""The limits of each target of a case, speed by speed."""

from collections.abc import Iterator
from math import ceil, floor
from typing import NamedTuple

from etcs_codec.analysis.curves.case import Case
from etcs_codec.errors import EtcsError
from etcs_codec.supervision.braking.curve import LEAST_DECELERATION
from etcs_codec.supervision.braking.perturbation import perturbation
from etcs_codec.supervision.braking.release import Release, release_of
from etcs_codec.supervision.braking.targets import Approach, Limits, Motion, TargetKind
from etcs_codec.supervision.terms import INFINITY, KM_H

LIMITS = ("I", "P", "W", "SBI", "EBI")
_CSV_COLUMNS = ("target", "target_m", "target_kmh", "speed_kmh", *LIMITS, "EBD", "SBD", "GUI")

Row = dict[str, float]  # by the name of a limit, a curve or a time; also "km/h"


class Sheet(NamedTuple):
    heading: str
    approach: Approach
    rows: list[Row]


def approaches(case: Case) -> list[Approach]:
    """The targets up to the end of the authority, in the order in which the train meets them."""
    supervision = case.supervision
    last = supervision.authority[-1].target.at if supervision.end else INFINITY
    decreases = (each for each in supervision.decreases if each.at <= last)
    found = [*map(supervision.approach, decreases), *supervision.authority]
    if not found:
        raise EtcsError("there is nothing to brake for; give a target in the file, or an authority")
    return sorted(found, key=lambda each: each.target.at)


def limits_at(case: Case, approach: Approach, speed: float) -> Limits:
    """For a train that is at its own permitted speed limit, since A.3.12 asks where it is."""
    front = approach.target.at
    for _ in range(3):
        motion = Motion.assumed(speed, front)._replace(acceleration=case.acceleration)
        limits = approach.limits(motion)
        front = limits.permitted
    return limits


def top_speed(case: Case, approach: Approach) -> float:
    """The highest that the track allows before the target."""
    starts, speeds = case.supervision.steps
    return max(speed for at, speed in zip(starts, speeds, strict=True) if at < approach.target.at)


def release(case: Case) -> Release | None:
    """For a train that is close to the end of authority."""
    end, accuracy = case.supervision.end, case.reference_accuracy
    if not end:
        return None
    if accuracy is None:
        accuracy = case.supervision.model.national.accuracy
    front, found = end.at, None
    for _ in range(2):
        motion = Motion(0, front, front, front, 0, 0, case.reference, accuracy)
        if found := release_of(case.supervision, motion):
            front = found.start(motion)
    return found


def sheets(case: Case, step: float) -> Iterator[Sheet]:
    for approach in approaches(case):
        kind, at, slowest = approach.target
        heading = f"{kind.value[0].upper()}{kind.value[1:]} at {at:,.10g} m"
        if kind in (TargetKind.MRSP, TargetKind.LOA):
            heading += f", to {slowest:g} km/h"
        top = top_speed(case, approach)
        between = range(ceil(top / step) - 1, floor(slowest / step), -1)
        speeds = [top] * (top > slowest) + [step * count for count in between]
        yield Sheet(heading, approach, [_row(case, approach, speed) for speed in speeds])


def facts(case: Case) -> Iterator[str]:
    """What holds for the case as a whole."""
    model = case.supervision.model
    train, issue = model.train, "4.0.0" if model.is_issue_4 else "3.6.0"
    kind = "Lambda" if train.is_lambda else "Gamma"
    yield f"{kind} train of {train.length:g} m, up to {train.max_speed:g} km/h; SUBSET-026 {issue}"
    if found := release(case):
        start = min(found.front_start, found.max_front_start)
        yield f"Release speed {floor(found.speed * 10) / 10:g} km/h, monitored from {start:,.1f} m"
    if case.supervision.end:
        first = min(perturbation(case.supervision, -INFINITY))
        yield f"Perturbation location at {first:,.1f} m"


def notes(case: Case) -> Iterator[str]:
    """What was assumed or left out, and what makes the figures doubtful."""
    model = case.supervision.model
    yield from case.notes
    if model.national.braking.guidance and not model.uses_guidance:
        yield "there is no guidance curve, since the train has no normal service brake"
    if model.national.braking.service_brake_feedback:
        yield "the train is taken to have no service brake feedback"
    if model.weakest <= LEAST_DECELERATION:
        yield "on the steepest slope the weakest brake cannot slow the train; check the factors"


def text_lines(case: Case, step: float) -> Iterator[str]:
    yield from facts(case)
    for heading, _, rows in sheets(case, step):
        yield ""
        yield heading
        for row in rows[:1]:
            yield "".join(f"{name:>{_width(name)}}" for name in row)
        for row in rows:
            yield "".join(f" {cell(name, row[name]):>{_width(name) - 1}}" for name in row)
        if not rows:
            yield "  The train is never faster than that."


def csv_lines(case: Case, step: float) -> Iterator[str]:
    """No cell holds a user's text, or needs quotes."""
    yield ",".join((*_CSV_COLUMNS, "T_be", "T_bs"))
    for _, approach, rows in sheets(case, step):
        kind, at, speed = approach.target
        for row in rows:
            cells = [
                kind.name.replace("SVL", "SvL"),
                f"{at:.10g}",
                f"{speed:g}",
                f"{row['km/h']:g}",
            ]
            names = (*_CSV_COLUMNS[len(cells) :], "T_be", "T_bs")
            yield ",".join(cells + [f"{row[name]:.2f}" if name in row else "" for name in names])


def cell(name: str, value: float) -> str:
    return f"{value:g}" if name == "km/h" else f"{value:.{2 if name.startswith('T_') else 1}f}"


def _width(name: str) -> int:
    return 7 if name == "km/h" or name.startswith("T_") else 10


def _row(case: Case, approach: Approach, speed: float) -> Row:
    limits = limits_at(case, approach, speed)
    row = {"km/h": speed, **dict(zip(LIMITS, limits[:5], strict=True))}
    row["SBD" if approach.is_service_based else "EBD"] = approach.curve.place_at(speed * KM_H)
    if approach.guidance:
        row["GUI"] = approach.guidance.place_at(speed * KM_H)
    row |= {"T_be": limits.emergency_time, "T_bs": limits.service_time}
    if approach.is_service_based:
        del row["EBI"], row["T_be"]
    return row
