"""How much a campaign has tried, counted by what reached a target that was still listening."""

from collections.abc import Sequence

from etcs_codec.fuzzing.campaign.rounds import Rounds
from etcs_codec.fuzzing.campaign.schedule import Case

_ENOUGH = 0.5  # of the fields


class Coverage:
    def __init__(self, states: Sequence[str]) -> None:
        self._states = states
        self.rounds: Rounds | None = None
        self.missed: dict[str, str] = {}  # the states that were not reached, each with the reason
        self.entered: set[str] = set()
        self.tried: set[tuple[str, str]] = set()  # the place and subject of each case
        self.has_vague_walks = False

    def note(self, state: str, case: Case) -> None:
        self.entered.add(state)
        self.tried.add((case.place, case.subject))

    def counts(self) -> dict[str, tuple[int, int]]:
        """How many were tried, and how many there are."""
        known = self.rounds.subjects if self.rounds else set()
        pairs = zip(_named(self.tried.intersection(known)), _named(known), strict=True)
        sizes = [(len(tried), len(every)) for tried, every in pairs]
        states = len(self.entered.intersection(self._states)), len(self._states)
        return dict(zip(("states", "messages", "packets", "fields"), [states, *sizes], strict=True))

    def weaknesses(self) -> list[str]:
        """Why the absence of findings says less than it seems to, apart from the missed states."""
        found, (tried, every) = [], self.counts()["fields"]
        if self.rounds and 2 * self.rounds.lost_rounds > self.rounds.faulty_rounds:
            share = f"{self.rounds.lost_rounds} of {self.rounds.faulty_rounds} rounds"
            found.append(f"the target ended {share} with faulty messages early; give more --cases")
        if tried < _ENOUGH * every:
            found.append(f"only {tried} of {every} fields were tried; give more --cases")
        if self.has_vague_walks:
            found.append(
                "the target differed from our on-board in a walk, but was not judged, "
                "as its confidence interval is too far from ours"
            )
        return found


def _named(pairs: set[tuple[str, str]]) -> list[set[object]]:
    places = [(place.split(), subject) for place, subject in pairs]
    return [
        {words[0] for words, _ in places if words[0][0] == "M"},
        {words[1] for words, _ in places if words[1:]},
        {(words[-1], subject) for words, subject in places if subject.isupper()},
    ]
