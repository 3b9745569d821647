"""A campaign: rounds in every state within its bounds, and each new fault made into a finding."""

import os
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from random import Random

from etcs_codec.errors import EtcsError
from etcs_codec.fuzzing.campaign.conversation import WRAPPING_CLOCK, Conversation, Terms
from etcs_codec.fuzzing.campaign.faults import Fault
from etcs_codec.fuzzing.campaign.findings import Finding, reproduce, smaller
from etcs_codec.fuzzing.campaign.judges import CONVERSATIONS
from etcs_codec.fuzzing.campaign.rounds import Rounds
from etcs_codec.fuzzing.campaign.schedule import Case
from etcs_codec.fuzzing.campaign.states import STATES, Ways, find_ways
from etcs_codec.fuzzing.campaign.targets import Target, Unreachable
from etcs_codec.session import Scenario
from etcs_codec.supervision.terms import INFINITY
from etcs_codec.text import listed

_SHARES = {"connected": 3, "initiated": 3, "ended": 2}  # of the cases; other states have 8
_WRAPPING_ROUNDS = 8  # one in so many
_MOST_IDLE_ROUNDS = 20  # in a row without a case, after which a state is given up
_MOST_SHRINKS, _SHRINKING_SECONDS = 300, 60.0


@dataclass(frozen=True)
class Bounds:
    """`rate` is in cases a second. With no `states`, all that can be reached are tried."""

    seed: int = 0
    cases: int = 20_000
    seconds: float = INFINITY
    rate: float = INFINITY
    findings: float = INFINITY
    states: tuple[str, ...] = ()
    ignored: frozenset[str] = frozenset()


class Campaign:
    """`run` it. Whatever ends the run, `findings` are saved in `folder` and the counts hold."""

    def __init__(self, target: Target, scenario: Scenario, folder: str, bounds: Bounds) -> None:
        self.target, self.bounds = target, bounds
        self.findings: dict[tuple[str, str], Finding] = {}
        self.unconfirmed = 0  # faults that a fresh target did not show again
        self.cases, self.seconds = 0, 0.0
        self.by_state: Counter[str] = Counter()
        self.ways: Ways = {}
        self.on_case: Callable[[int], None] = lambda count: None
        self.on_finding: Callable[[Finding], None] = lambda finding: None
        self._scenario, self._folder = scenario, folder
        if not scenario.line.centres:
            raise EtcsError("the scenario's line has no RBC")
        version = next(iter(scenario.line.centres.values())).version
        self._terms = Terms(version, scenario.train.engine, ignored=bounds.ignored)
        os.makedirs(folder, exist_ok=True)
        self._rounds: Rounds | None = None
        self._tried: set[tuple[str, str]] = set()
        self._muted: set[tuple[str, str]] = set()
        self._state, self._case = "", Case((), "")
        self._began = self._due = 0.0
        self._shown = 0  # of the cases, to `on_case`
        self._is_stopped = False
        self._last_doubt = ""

    def run(self) -> None:
        self._began = time.monotonic()
        try:
            self._find_ways()
            self._play()
            if not (self.cases or self.findings):
                raise EtcsError(f"no case could be sent to the target{self._last_doubt}")
        finally:
            self._is_stopped = True
            self.seconds = time.monotonic() - self._began

    @property
    def missed_states(self) -> list[str]:
        wanted = self.bounds.states or STATES[self.target.role]
        return [state for state in wanted if state not in self.ways]

    def coverage(self) -> dict[str, tuple[int, int]]:
        """How many were tried, and how many there are."""
        known = self._rounds.subjects if self._rounds else set()

        def named(pairs: set[tuple[str, str]]) -> list[set[object]]:
            places = [(place.split(), subject) for place, subject in pairs]
            return [
                {words[0] for words, _ in places if words[0][0] == "M"},
                {words[1] for words, _ in places if words[1:]},
                {(words[-1], subject) for words, subject in places if subject.isupper()},
            ]

        counts = zip(named(self._tried.intersection(known)), named(known), strict=True)
        sizes = [(len(tried), len(every)) for tried, every in counts]
        states = len(self.by_state), len(STATES[self.target.role])
        return dict(zip(("states", "messages", "packets", "fields"), [states, *sizes], strict=True))

    def _is_over(self) -> bool:
        bounds = self.bounds
        return (
            self._is_stopped
            or self.cases >= bounds.cases
            or len(self.findings) >= bounds.findings
            or time.monotonic() - self._began >= bounds.seconds
        )

    def _find_ways(self) -> None:
        talk = CONVERSATIONS[self.target.role](self.target, self._terms)
        try:
            self.target.run(partial(find_ways, talk, self._scenario, self.ways))
        except Fault as fault:
            reached = [state for state in self.ways if state != "ended"]
            self._note(fault, talk, reached[-1] if reached else "connected")
        self.ways = {
            each: self.ways[each] for each in STATES[self.target.role] if each in self.ways
        }

    def _play(self) -> None:
        states = [each for each in self.ways if each in (self.bounds.states or self.ways)]
        if not (states or self.findings):
            raise EtcsError(f"the target does not reach {listed(self.missed_states)}")
        if not states:
            return
        chance = Random(self.bounds.seed)
        rounds = self._rounds = Rounds(chance, self.ways, self._admit)
        idle: Counter[str] = Counter()
        last: tuple[Conversation, str] | None = None
        while states and not self._is_over():
            state = min(states, key=lambda each: self.by_state[each] / _SHARES.get(each, 8))
            wraps = self.target.role == "rbc" and not chance.randrange(_WRAPPING_ROUNDS)
            terms = self._terms._replace(clock=WRAPPING_CLOCK) if wraps else self._terms
            talk = CONVERSATIONS[self.target.role](self.target, terms)
            self._state, self._case, before = state, Case((), ""), self.cases
            try:
                self.target.run(partial(rounds.play, state, talk))
            except Fault as fault:
                self._note(fault, talk, state)
            except Unreachable as error:
                if last:
                    text = "cannot be reached again after this"
                    self._keep(self._finding(Fault("crash", text, detail=str(error)), *last))
                raise
            last = talk, state
            self._show()
            idle[state] = 0 if self.cases > before else idle[state] + 1
            if idle[state] >= _MOST_IDLE_ROUNDS:
                states.remove(state)

    def _admit(self, case: Case) -> bool:
        if (case.operator, case.subject) in self._muted or self._is_over():
            return False
        self._pace()
        self.cases += 1
        self.by_state[self._state] += 1
        self._tried.add((case.place, case.subject))
        self._case = case
        if not self.target.is_prompt:  # its rounds take long
            self._show()
        return True

    def _show(self) -> None:
        self.on_case(self.cases - self._shown)
        self._shown = self.cases

    def _pace(self) -> None:
        if self.bounds.rate < INFINITY:
            time.sleep(max(self._due - time.monotonic(), 0))
            self._due = time.monotonic() + 1 / self.bounds.rate

    def _finding(self, fault: Fault, talk: Conversation, state: str) -> Finding:
        count = len(self.ways.get(state, ()))
        way, steps = tuple(talk.steps[:count]), tuple(talk.steps[count:])
        finding = Finding(self.target.role, talk.terms, fault, state, way, steps)
        finding.seed, finding.case = self.bounds.seed, self.cases
        return finding

    def _note(self, fault: Fault, talk: Conversation, state: str) -> None:
        is_slow = fault.kind == "hang" or (fault.kind[:3] == "no-" and not self.target.is_prompt)
        if is_slow and talk.steps and talk.steps[-1] in self._case.steps:
            self._muted.add((self._case.operator, self._case.subject))  # each costs a time-out
        if fault.signature in self.findings:
            self.findings[fault.signature].hits += 1
        elif fault.kind not in self.bounds.ignored:
            self._confirm(self._finding(fault, talk, state))

    def _keep(self, finding: Finding) -> None:
        """Under a name that no earlier campaign has used."""
        if not finding.path:
            stem, copy = os.path.join(self._folder, finding.name), 1
            while os.path.exists(path := f"{stem}{f'-{copy}' * (copy > 1)}.json"):
                copy += 1
            finding.path = path
        self.findings[finding.fault.signature] = finding
        finding.save()

    def _confirm(self, finding: Finding) -> None:
        """It is saved before anything else, and again whenever it gets smaller."""
        self._keep(finding)
        if not self._shows(finding):
            if finding.fault.kind != "crash":
                os.remove(self.findings.pop(finding.fault.signature).path)
                self.unconfirmed += 1
                self._last_doubt = f": it {finding.fault.text}, but not every time"
                if self._rounds and finding.fault.kind.startswith("accepts-"):
                    self._rounds.restless.add(finding.state)
                return
        else:
            finding.confirmed = True
            self._keep(finding)
            finding = self._shrunk(finding)
        self.on_finding(finding)

    def _shows(self, finding: Finding) -> Fault | None:
        fault, _ = reproduce(finding, self.target, self._pace)
        return fault if fault and fault.signature == finding.fault.signature else None

    def _shrunk(self, finding: Finding) -> Finding:
        limit = min(time.monotonic() + _SHRINKING_SECONDS, self._began + self.bounds.seconds)
        candidates = smaller(finding, self.ways)
        for _ in range(_MOST_SHRINKS):
            if time.monotonic() > limit or not (candidate := next(candidates, None)):
                break
            if fault := self._shows(candidate):
                finding = replace(candidate, fault=fault)
                self._keep(finding)
                candidates = smaller(finding, self.ways)
        return finding
