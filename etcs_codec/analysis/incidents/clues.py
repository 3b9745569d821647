"""What speaks for a cause of a trip or a brake, and what follows from all of it together."""

from collections.abc import Iterable
from enum import Enum, auto
from typing import NamedTuple

from etcs_codec.analysis.incidents.incident import INFERRED, STATED, Cause, Explanation
from etcs_codec.capture.record import Record
from etcs_codec.supervision.terms import INFINITY
from etcs_codec.text import listed


class Weight(Enum):
    DISPLAYED = auto()  # the on-board gave the driver this reason
    COVERED = auto()  # the displayed reason stands for this cause too, if other records show it
    REPORTED = auto()  # the on-board reported the error
    SHOWN = auto()  # the records show that the condition came true
    UNSEEN = auto()  # it may have come true first, where the recording is blind
    POSSIBLE = auto()  # nothing shows it, and nothing rules it out


class Clue(NamedTuple):
    """The condition came true between `earliest` and `latest`.

    `reaction` is TRIP or SERVICE_BRAKE, or None if it may lead to either.
    """

    cause: Cause
    weight: Weight
    reaction: int | None
    words: str
    evidence: tuple[Record, ...] = ()
    earliest: float = -INFINITY
    latest: float = INFINITY
    group: int | None = None


def explain(clues: Iterable[Clue]) -> Explanation:
    """One cause if only one fits, and otherwise all that do."""
    clues = list(clues)

    def weighing(*weights: Weight) -> list[Clue]:
        return [each for each in clues if each.weight in weights]

    shown, displayed = weighing(Weight.SHOWN, Weight.REPORTED), weighing(Weight.DISPLAYED)
    if displayed:
        covered = {each.cause for each in weighing(Weight.DISPLAYED, Weight.COVERED)}
        fitting = [each for each in shown if each.cause in covered]
        return _together([*fitting, *(() if fitting else displayed)], STATED, displayed)
    if not shown:
        return _together(weighing(Weight.UNSEEN, Weight.POSSIBLE), None)
    deadline = min(each.latest for each in shown)
    fitting = [each for each in (*shown, *weighing(Weight.UNSEEN)) if each.earliest <= deadline]
    is_stated = any(each.weight is Weight.REPORTED for each in fitting)
    return _together(fitting, STATED if is_stated else INFERRED)


def _together(clues: list[Clue], basis: str | None, beside: Iterable[Clue] = ()) -> Explanation:
    evidence = tuple(record for each in (*clues, *beside) for record in each.evidence)
    first = {each.cause: each for each in reversed(clues)}
    causes = tuple(dict.fromkeys(each.cause for each in clues))
    if basis and len(causes) == 1:
        group = next((each.group for each in clues if each.group is not None), None)
        return Explanation(causes[0], basis, f"because {clues[0].words}", evidence, group)
    words = "for a reason that the recording does not show"
    if causes:
        reasons = listed(f"that {first[cause].words}" for cause in causes)
        words = f"for a reason that the recording does not settle: it may be {reasons}"
    return Explanation(Cause.UNKNOWN, None, words, evidence, None, causes)
