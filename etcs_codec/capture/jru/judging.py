"""Whether bytes that decode as a record are one. There is no checksum, so signs must add up.

A recording repeats itself: the same train, driver and hour, and each length leads to the next
record. Bytes right after a record have the benefit of the doubt. Elsewhere they must convince.
A record within which another one convinces was cut short, and gives way to it.
"""

from collections.abc import Hashable, Iterator

from etcs_codec.capture.jru import sieve
from etcs_codec.capture.jru.candidate import Candidate, identity_of
from etcs_codec.capture.jru.framing import CONTAINER, LEADS, announces
from etcs_codec.capture.jru.sieve import SHORTEST, STAMP, has_stamp_inside
from etcs_codec.capture.jru.window import Window
from etcs_codec.codec.juridical.decoding import MAX_REMEMBERED, Recording
from etcs_codec.codec.juridical.message import JruMessage
from etcs_codec.codec.juridical.reading import stated_length

_FEW_NUMBERS = 4  # a recorder that has used more unknown ones may use any
_MOST_ODDITIES = 4
_LONG_RUN = 5  # records


class Judge:
    def __init__(self, window: Window, recording: Recording) -> None:
        self._window = window
        self._recording = recording
        self._identities: set[Hashable] = set()
        self._unknown_numbers: set[int] = set()
        self._habits: frozenset[str] = frozenset()  # oddities that the recorder itself writes
        self.last: tuple[bytes, JruMessage] | None = None  # the last record beyond doubt
        self.lead = 0  # its bytes of framing

    def candidates(self, start: int, leads: tuple[int, ...] = LEADS) -> Iterator[Candidate]:
        """One for each width of L_MESSAGE that gives a record behind one of the `leads`."""
        window, recording = self._window, self._recording
        head = window.get(start, SHORTEST)
        if sieve.is_monotonous(head):
            return
        for length in dict.fromkeys(stated_length(head, issue) for issue in recording.order()):
            framings = [
                lead
                for lead in leads
                if start - lead >= window.keep and announces(window.get(start - lead, lead), length)
            ]
            if not framings or length < SHORTEST:
                continue
            data = window.get(start, length)
            readings = recording.readings(data) if len(data) == length else []
            record = readings[-1].record if readings else None
            if record and len(readings[-1].oddities) <= _MOST_ODDITIES:
                found = Candidate(start, max(framings), data, readings, record)
                if record.version in recording.issues or self._changes_issue(found):
                    yield found

    def _changes_issue(self, found: Candidate) -> bool:
        """Damage often makes a record look more like one of another issue, but not flawless."""
        return found.oddities <= self._habits and (found.is_checked or found.is_evident)

    def framed(self, offset: int) -> Iterator[Candidate]:
        """Those whose framing, if they have any, starts at `offset`."""
        usual_first = sorted(LEADS, key=lambda each: each != self.lead)
        for lead in usual_first if self.last else reversed(LEADS):
            yield from self.candidates(offset + lead, (lead,))

    def verdict(self, found: Candidate, is_expected: bool) -> frozenset[str] | None:
        """None for what is no record; otherwise what is unusual in its header, if anything."""
        if not (is_expected or self._convinces(found) or self._opens_file(found)):
            return None
        follower = self._follower(found)
        doubts = found.oddities - self._habits - (follower.oddities if follower else frozenset())
        departures = self._departures(found, follower)
        faults = len(doubts) + self._has_strange_number(found)
        if is_expected and not (follower or self._continues(found) or self._convinces(found)):
            return None
        if is_expected and faults + bool(faults and departures) > 1:
            return None
        if self._is_cut(found, follower):
            return None
        if follower:
            self._habits = found.oddities & follower.oddities
        if (follower and not departures) or not self._identities:
            if len(self._identities) >= MAX_REMEMBERED:
                self._identities.clear()
            self._identities.add(found.identity)
        if found.is_unknown:
            self._unknown_numbers.add(found.data[0])
        return doubts | departures

    def knows(self, start: int) -> bool:
        """Whether a record starts there that needs no framing to be believed."""
        return any(
            found.identity in self._identities or found.is_evident
            for found in self.candidates(start)
        )

    def _continues(self, found: Candidate) -> bool:
        """Of a known train and driver at a likely time, or flawless and of the last one's hour."""
        if self.last is None:
            return False
        data, record = self.last
        if found.identity in self._identities:
            return found.stamp[0] == data[STAMP][0] or found.record.time is not None
        is_flawless = not (found.oddities - self._habits or found.is_unknown)
        return is_flawless and found.stamp == data[STAMP] and found.record.version == record.version

    def _follower(self, found: Candidate) -> Candidate | None:
        """The next record, if it bears out the length of this one."""
        for other in self.framed(found.end):
            if other.identity in self._identities or found.is_like(other) or other.is_evident:
                return other
        return None

    def _has_strange_number(self, found: Candidate) -> bool:
        seen = self._unknown_numbers
        return found.is_unknown and found.data[0] not in seen and len(seen) <= _FEW_NUMBERS

    def _departures(self, found: Candidate, follower: Candidate | None) -> frozenset[str]:
        """Where the records on both sides agree with each other, and this one is on its own."""
        if not (follower and self.last):
            return frozenset()
        data, record = self.last
        is_stranger = found.identity not in self._identities
        departs = {
            "the date or hour": data[STAMP] == follower.stamp != found.stamp,
            "the driver or train": is_stranger and identity_of(record) == follower.identity,
        }
        return frozenset(what for what, does in departs.items() if does)

    def _convinces(self, found: Candidate) -> bool:
        is_usual = len(found.oddities - self._habits) <= 1
        if found.lead == CONTAINER and is_usual:
            return True
        if self.last and self._has_strange_number(found):
            return False
        if found.is_evident:
            return True
        if not (self.last and found.identity in self._identities):
            return self._continues(found) or self._starts_run(found)
        if found.stamp[0] == self.last[0][STAMP][0]:
            return is_usual
        follower = self._follower(found)
        return is_usual and follower is not None and found.is_like(follower)

    def _starts_run(self, found: Candidate) -> bool:
        """Several alike, with real times: how a recorder with a sparse or odd header shows."""
        run = [found]
        while len(run) < _LONG_RUN:
            follower = self._follower(run[-1])
            if not (follower and run[-1].is_like(follower)):
                break
            run.append(follower)
            if follower.is_evident and len(found.oddities) <= 1:
                return True
            if len(run) > 2 and any(each.is_checked and each.record.time for each in run):
                return True
        is_flawless = all(
            each.record.time and not (each.oddities or each.is_unknown) for each in run
        )
        is_long = len(run) == _LONG_RUN or (len(run) > 1 and self._window.ends_at(run[-1].end))
        return is_flawless and (is_long or (len(run) > 1 and found.is_checked))

    def _opens_file(self, found: Candidate) -> bool:
        """At the very start, a record needs no more than a length that something bears out."""
        if self.last or found.start > found.lead or len(found.oddities) > 1:
            return False
        return bool(
            (found.is_checked and found.record.time and not found.oddities)
            or self._window.ends_at(found.end)
            or ((follower := self._follower(found)) and self._convinces(follower))
        )

    def _is_cut(self, found: Candidate, follower: Candidate | None) -> bool:
        start, size = found.start + 1, len(found.data) - 1
        stamp = self.last[0][STAMP] if self.last else found.stamp  # the cut may have hit its own
        if follower and follower.stamp == found.stamp == stamp and not has_stamp_inside(found.data):
            return False
        data = self._window.get(start, size + sieve.REACH)
        return any(
            self._convinces(inner) and self._outweighs(inner, found, stamp)
            for offset in sieve.places(data, size, stamp[0])
            for inner in self.candidates(start + offset)
        )

    def _outweighs(self, inner: Candidate, outer: Candidate, stamp: bytes) -> bool:
        """A record's last bytes can pass for the first ones that the next has lost."""
        has_own_stamp = inner.start + STAMP.stop <= outer.end and inner.stamp in (
            outer.stamp,
            stamp,
        )
        return bool(has_own_stamp or inner.lead or inner.is_checked or self._follower(inner))
