"""One spell of overspeed, and the name of the limit that it was above."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from etcs_codec.analysis.incidents.bearings import Fix
from etcs_codec.analysis.incidents.incident import (
    INFERRED,
    STATED,
    Cause,
    Explanation,
)
from etcs_codec.analysis.incidents.limits import Limits
from etcs_codec.analysis.incidents.told import Sources
from etcs_codec.capture.record import Record
from etcs_codec.supervision.braking.fixed_values import margins


class Excess(NamedTuple):
    """`words` name the limit."""

    cause: Cause
    words: str
    sources: tuple[Record, ...]
    needs_emergency_brake: bool = False


# An excess is named only when its name is needed.
Unnamed = Callable[[], Excess]


@dataclass(slots=True)
class Episode:
    first: Fix
    last: Fix
    fastest: Fix
    excess: Unnamed | None = None
    statement: Record | None = None
    displayed: Excess | None = None
    was_braked: bool = False
    unbraked: tuple[Fix, Excess] | None = None  # from where the emergency brake is due
    is_brake_missed: bool = False

    def explanation(self, is_juridical: bool) -> Explanation:
        excess, first, last = (
            self.excess() if self.excess else self.displayed,
            self.first,
            self.last,
        )
        cause, limit, sources, _ = excess or Excess(Cause.UNKNOWN, "its permitted speed", ())
        words = f"the train ran at up to {self.fastest.position.speed:g} km/h, above {limit}"
        if last.time - first.time >= 1:
            words += f", for {last.time - first.time:.0f} s"
        if is_juridical and not self.was_braked:
            words += ", and the on-board did not brake"
        stated = [self.statement] if self.statement else []
        evidence = (*sources, *stated, first.record, self.fastest.record, last.record)
        basis = None if excess is None else STATED if stated else INFERRED
        return Explanation(cause, basis, words, evidence)


def over_ceiling(
    limits: Limits, sources: dict[Any, Sources], speed: float, ceiling: float, *between: float
) -> Excess:
    cause, words, key = limits.name(ceiling, *between)
    is_certain = cause is not Cause.MODE_SPEED or limits.knows_national_values
    is_grave = is_certain and speed > ceiling + margins(ceiling).emergency
    return Excess(cause, words, sources.get(key, ()), is_grave)
