"""All that is known about one train at the record being read, and its incidents so far."""

from collections import deque
from collections.abc import Iterable

from etcs_codec.analysis.incidents.bearings import Bearings, Fix
from etcs_codec.analysis.incidents.clock import Clock
from etcs_codec.analysis.incidents.clues import Clue, Weight
from etcs_codec.analysis.incidents.contact import Contact
from etcs_codec.analysis.incidents.incident import Cause, Explanation, Incident, Kind
from etcs_codec.analysis.incidents.told import Told
from etcs_codec.analysis.positions import level_name, mode_name
from etcs_codec.capture.record import Record
from etcs_codec.supervision.linking import TRIP
from etcs_codec.supervision.terms import L2, UNKNOWN_GROUP, WITH_AUTHORITY, label

_KEPT_CLUES = 64
_MOST_WAITING = 1000  # incidents behind one that is not over


class Casebook:
    """The incidents of one source, in order. One that is not over holds up those after it."""

    def __init__(self, only_counts: bool) -> None:
        self.only_counts = only_counts
        self.incidents: deque[Incident] = deque()
        self._open: set[int] = set()
        self.has_changed = False  # since `ready` was asked

    def open(self, incident: Incident) -> None:
        self.incidents.append(incident)
        self._open.add(id(incident))
        self.has_changed = True

    def reopen(self, incident: Incident) -> None:
        self._open.add(id(incident))

    def close(self, incident: Incident) -> None:
        self._open.discard(id(incident))
        self.has_changed = True

    def drop(self, incident: Incident) -> None:
        self.close(incident)
        self.incidents = deque(each for each in self.incidents if each is not incident)

    def ready(self) -> list[Incident]:
        incidents, over, self.has_changed = self.incidents, [], False
        while incidents and id(incidents[0]) not in self._open:
            over.append(incidents.popleft())
        if len(incidents) > _MOST_WAITING:  # let those that are over go ahead
            over += (each for each in incidents if id(each) not in self._open)
            self.incidents = deque(each for each in incidents if id(each) in self._open)
        return over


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

    @property
    def is_supervised_by_radio(self) -> bool:
        return self.told.level >= L2 and self.told.mode in WITH_AUTHORITY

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

    def open(self, kind: Kind, record: Record) -> Incident:
        """An incident with the circumstances of this moment. It is held back until `close`."""
        incident = Incident(kind=str(kind), record=record, time=record.time, train=self.train)
        incident.speed = self.fix.position.speed if self.fix else None
        if not self.book.only_counts:
            self._add_circumstances(incident)
        self.book.open(incident)
        return incident

    def _add_circumstances(self, incident: Incident) -> None:
        if fix := self.fix:
            position, authority = fix.position, self.told.track.authority
            incident.mode = mode_name(position.mode)
            incident.level = level_name(position.level)
            if position.group != UNKNOWN_GROUP and position.distance is not None:
                incident.lrbg = incident.group = label(position.group)
                incident.distance = round(position.beyond_group(position.facing), 1)
            if fix.front is not None and authority:
                incident.authority = round(authority.end - fix.front, 1)
            incident.limit = self.told.permitted(fix)
        if last := self.contact.last:
            incident.rbc, incident.last_contact = rbc_label(last.record.sender), last.record.time
            incident.silence = round(max(self.clock.now - last.time, 0.0), 2)

    def close(self, incident: Incident, explanation: Explanation, lead: str = "") -> None:
        """The sentence is `lead` and then the explanation's words."""
        self.book.close(incident)
        if self.book.only_counts:
            return
        cause, incident.basis, words, evidence, group, candidates = explanation
        incident.cause, incident.candidates = str(cause), tuple(map(str, candidates))
        sentence = f"{lead} {words}".strip()
        incident.text = f"{sentence[0].upper()}{sentence[1:]}."
        evidence += (incident.record,)
        incident.evidence = tuple({id(each): each for each in evidence}.values())
        if group is not None:
            incident.group = label(group)

    def report(self, kind: Kind, record: Record, explanation: Explanation) -> Incident:
        incident = self.open(kind, record)
        self.close(incident, explanation)
        return incident


def rbc_label(party: str | None) -> str | None:
    return party and party.removeprefix("rbc ")


def at_speed(speed: float | None) -> str:
    return "" if speed is None else f" at {speed:g} km/h" if speed else " at a standstill"
