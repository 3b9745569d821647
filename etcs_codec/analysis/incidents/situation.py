"""All that is known about one train at the record being read, and its incidents so far."""

from collections import deque
from collections.abc import Iterable

from etcs_codec.analysis.incidents.bearings import Bearings, Fix
from etcs_codec.analysis.incidents.casebook import Case, Casebook
from etcs_codec.analysis.incidents.clock import Clock
from etcs_codec.analysis.incidents.clues import Clue, Weight
from etcs_codec.analysis.incidents.contact import Contact
from etcs_codec.analysis.incidents.incident import Cause, Explanation, Kind
from etcs_codec.analysis.incidents.told import Told
from etcs_codec.capture.record import Record
from etcs_codec.supervision.linking import TRIP
from etcs_codec.supervision.terms import INFINITY

_KEPT_CLUES = 64


class Situation:
    def __init__(self, book: Casebook) -> None:
        self.book = book
        self.train: int | None = None
        self.clock = Clock()
        self.bearings = Bearings()
        self.told = Told()
        self.contact = Contact()
        self.clues: deque[Clue] = deque(maxlen=_KEPT_CLUES)
        self.fix: Fix | None = None
        self.before: Fix | None = None
        self.is_juridical = False  # a JRU misses nothing that the on-board does
        self.has_telegrams = False
        self.brakes: set[int] = set()  # the numbers of the JRU messages that command one

    def slack(self, fix: Fix) -> float:
        """How far the position may be wrong against the authority, beyond what it admits."""
        return abs(fix.drift - self.told.drift) + fix.position.resolution

    def clue(
        self,
        cause: Cause,
        words: str,
        evidence: Iterable[Record],
        reaction: int | None = TRIP,
        weight: Weight = Weight.SHOWN,
        group: int | None = None,
    ) -> None:
        """Something that happens now."""
        now = self.clock.now
        self.clues.append(Clue(cause, weight, reaction, words, tuple(evidence), now, now, group))

    def open(self, kind: Kind, record: Record) -> Case:
        """An incident with the circumstances of this moment. It is held back until `close`."""
        fix, authority = self.fix, self.told.track.authority
        end = authority.end if authority else None
        limit = self.told.permitted(fix) if fix else INFINITY
        case = Case(kind, record, self.train, self.clock.now, fix, end, limit, self.contact.last)
        self.book.open(case)
        return case

    def close(self, case: Case, explanation: Explanation, lead: str = "") -> None:
        case.explain(lambda: explanation, lead)
        self.book.close(case)

    def report(self, kind: Kind, record: Record, explanation: Explanation) -> Case:
        case = self.open(kind, record)
        self.close(case, explanation)
        return case


def at_speed(speed: float | None) -> str:
    return "" if speed is None else f" at {speed:g} km/h" if speed else " at a standstill"
