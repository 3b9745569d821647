"""The incidents while they are being found. One is put into words only when it is asked for."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

from etcs_codec.analysis.incidents.bearings import Fix
from etcs_codec.analysis.incidents.contact import Heard
from etcs_codec.analysis.incidents.incident import Explanation, Incident, Kind
from etcs_codec.analysis.positions import level_name, mode_name
from etcs_codec.capture.record import Record
from etcs_codec.supervision.terms import INFINITY, UNKNOWN_GROUP, label

_MOST_WAITING = 1000  # cases behind one that is not over

Explain = Callable[[], Explanation]


@dataclass(slots=True, eq=False)
class Case:
    """An incident, with what was known when it began."""

    kind: Kind
    record: Record
    train: int | None
    time: float
    fix: Fix | None
    end_of_authority: float | None
    limit: float
    heard: Heard | None  # last, from the supervising RBC
    rbc: str | None = None  # if it concerns another
    is_open: bool = True
    _explain: Explain | None = None
    _lead: str = ""
    _incident: Incident | None = None

    @property
    def speed(self) -> float | None:
        return self.fix.position.speed if self.fix else None

    def explain(self, explain: Explain, lead: str = "") -> None:
        """The sentence is `lead` and then the explanation's words."""
        self._explain, self._lead = explain, lead
        if self._incident:  # the on-board has stated an error long after it was seen
            self._add_explanation(self._incident)

    def incident(self) -> Incident:
        record = self.record
        incident = Incident(kind=str(self.kind), record=record, time=record.time, train=self.train)
        self._add_circumstances(incident)
        self._add_explanation(incident)
        self._incident = incident
        return incident

    def _add_circumstances(self, incident: Incident) -> None:
        if fix := self.fix:
            position = fix.position
            incident.speed = position.speed
            incident.mode = mode_name(position.mode)
            incident.level = level_name(position.level)
            if position.group != UNKNOWN_GROUP and position.distance is not None:
                incident.lrbg = incident.group = label(position.group)
                incident.distance = round(position.beyond_group(position.facing), 1)
            if fix.front is not None and self.end_of_authority is not None:
                incident.authority = round(self.end_of_authority - fix.front, 1)
        if self.limit != INFINITY:
            incident.limit = abs(round(self.limit, 1))
        if heard := self.heard:
            incident.rbc, incident.last_contact = rbc_label(heard.record.sender), heard.record.time
            incident.silence = round(max(self.time - heard.time, 0.0), 2)
        incident.rbc = self.rbc or incident.rbc

    def _add_explanation(self, incident: Incident) -> None:
        assert self._explain
        cause, incident.basis, words, evidence, group, candidates = self._explain()
        incident.cause, incident.candidates = str(cause), tuple(map(str, candidates))
        sentence = f"{self._lead} {words}".strip()
        incident.text = f"{sentence[0].upper()}{sentence[1:]}."
        evidence += (self.record,)
        incident.evidence = tuple({id(each): each for each in evidence}.values())
        if group is not None:
            incident.group = label(group)


class Casebook:
    """The cases of one source, in order. One that is not over holds up those after it."""

    def __init__(self) -> None:
        self._cases: deque[Case] = deque()
        self.has_changed = False  # since `ready` was asked

    def open(self, case: Case) -> None:
        self._cases.append(case)
        self.has_changed |= len(self._cases) > _MOST_WAITING

    def close(self, case: Case) -> None:
        case.is_open, self.has_changed = False, True

    def drop(self, case: Case) -> None:
        self.close(case)
        self._cases.remove(case)

    def ready(self) -> list[Case]:
        cases, over, self.has_changed = self._cases, [], False
        while cases and not cases[0].is_open:
            over.append(cases.popleft())
        if len(cases) > _MOST_WAITING:  # let those that are over go ahead
            over += (each for each in cases if not each.is_open)
            self._cases = deque(each for each in cases if each.is_open)
        return over


def rbc_label(party: str | None) -> str | None:
    return party and party.removeprefix("rbc ")
