"""How far a campaign goes, and how its cases are shared out."""

from dataclasses import dataclass

from etcs_codec.fuzzing.campaign.walks import WALKS
from etcs_codec.supervision.terms import INFINITY

USUAL_CASES = {"rbc": 42_000, "obu": 32_000}
# Of the cases. Any other state has 8. An on-board has far more values to be tried.
SHARES = {
    "rbc": {"connected": 2, "initiated": 2, "ended": 1, WALKS: 105},
    "obu": {"connected": 2, "ended": 1, WALKS: 58}
    | {"session": 6, "train-data": 6, "authority": 14, "handover": 10},
}


@dataclass(frozen=True)
class Bounds:
    """`rate` is in cases a second. No `cases` are the usual ones, and no `states` are all."""

    seed: int = 0
    cases: int = 0
    seconds: float = INFINITY
    rate: float = INFINITY
    findings: float = INFINITY
    states: tuple[str, ...] = ()
    ignored: frozenset[str] = frozenset()
