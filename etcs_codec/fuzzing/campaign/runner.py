"""A campaign: rounds in every state and walks, within its bounds."""

import os
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from random import Random

from etcs_codec.errors import EtcsError
from etcs_codec.fuzzing.campaign.conversation import Conversation, Terms
from etcs_codec.fuzzing.campaign.coverage import Coverage
from etcs_codec.fuzzing.campaign.faults import Fault
from etcs_codec.fuzzing.campaign.findings import Finding
from etcs_codec.fuzzing.campaign.judges import CONVERSATIONS
from etcs_codec.fuzzing.campaign.rounds import Rounds
from etcs_codec.fuzzing.campaign.schedule import Case
from etcs_codec.fuzzing.campaign.states import STATES, Ways, find_ways, why_not
from etcs_codec.fuzzing.campaign.targets import Target, Unreachable
from etcs_codec.fuzzing.campaign.triage import Triage
from etcs_codec.fuzzing.campaign.trials import Trials
from etcs_codec.fuzzing.campaign.walks import WALKS, Walks
from etcs_codec.session import Scenario
from etcs_codec.supervision.terms import INFINITY
from etcs_codec.text import listed

# Of the cases. Each state in a session has 8. An on-board has far more values to be tried.
_SHARES = {
    "rbc": {"connected": 2, "initiated": 2, "ended": 1, WALKS: 45},
    "obu": {"connected": 2, "ended": 1, WALKS: 24},
}
_BEFORE_WALKS = 400  # cases
_MOST_IDLE_ROUNDS = 20  # in a row without a case, after which a state is given up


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
        self.cases, self.seconds = 0, 0.0
        self.by_state: Counter[str] = Counter()
        self.ways: Ways = {}
        self.on_case: Callable[[int], None] = lambda count: None
        self.on_finding: Callable[[Finding], None] = lambda finding: None
        self._scenario = scenario
        if not scenario.line.centres:
            raise EtcsError("the scenario's line has no RBC")
        version = next(iter(scenario.line.centres.values())).version
        self._terms = Terms(version, scenario.train.engine, ignored=bounds.ignored)
        os.makedirs(folder, exist_ok=True)
        self.coverage = Coverage(STATES[target.role])
        self._triage = Triage(Trials(target, scenario, self._pace), folder, self.ways)
        self.findings = self._triage.findings
        self._rounds: Rounds | None = None
        self._muted: set[tuple[str, str]] = set()
        self._part, self._case = "", Case((), "")  # the state or WALKS, and the case, in play
        self._state, self._talk = "connected", self._new_talk("connected", self._terms)
        self._began = self._due = 0.0
        self._shown = 0  # of the cases, to `on_case`
        self._is_stopped = False

    def run(self) -> None:
        self._began = time.monotonic()
        self._triage.deadline = self._began + self.bounds.seconds
        try:
            self._find_ways()
            self._play()
            if not (self.cases or self.findings):
                raise EtcsError(f"no case could be sent to the target{self._triage.last_doubt}")
        finally:
            self._is_stopped = True
            self.seconds = time.monotonic() - self._began

    @property
    def unconfirmed(self) -> int:
        """Faults that a fresh target did not show again, or that a control run explained."""
        return self._triage.unconfirmed

    def _is_over(self) -> bool:
        bounds = self.bounds
        return (
            self._is_stopped
            or self.cases >= bounds.cases
            or len(self.findings) >= bounds.findings
            or time.monotonic() - self._began >= bounds.seconds
        )

    def _new_talk(self, state: str, terms: Terms) -> Conversation:
        self._state = state
        self._talk = CONVERSATIONS[self.target.role](self.target, terms, self._scenario)
        return self._talk

    def _find_ways(self) -> None:
        role, talk, found, why = self.target.role, self._talk, Ways(), ""
        try:
            self.target.run(partial(find_ways, talk, self._scenario, found))
        except Fault as fault:
            self.ways.update(found)
            self._state = ["connected", *(state for state in found if state != "ended")][-1]
            why = f"on the way, it {fault.text}"
            self._note(fault)
        self.ways.clear()
        self.ways.update({each: found[each] for each in STATES[role] if each in found})
        for state in self.bounds.states or STATES[role]:
            if state not in (*found, WALKS):
                self.coverage.missed[state] = why or why_not(role, state, talk)

    def _play(self) -> None:
        role, reached = self.target.role, [*self.ways, *[WALKS] * ("session" in self.ways)]
        parts = [each for each in reached if each in (self.bounds.states or reached)]
        if not (parts or self.findings):
            missed = (f"{state}, as {why}" for state, why in self.coverage.missed.items())
            raise EtcsError(f"the target does not reach {listed([*missed] or ['a session'])}")
        if not parts:
            return
        rounds = self._rounds = self.coverage.rounds = Rounds(
            Random(self.bounds.seed), self.ways, self._admit
        )
        walks = Walks(role, self.bounds.seed, self.ways, rounds, self._new_talk, self._admit)
        idle: Counter[str] = Counter()
        while parts and not self._is_over():
            part = rounds.opening if rounds.opening in parts else min(parts, key=self._progress)
            self._part, self._case, before = part, Case((), ""), self.cases
            last = self._finding(Fault("crash", "cannot be reached again after this"))
            try:
                if part == WALKS:
                    self.target.run(partial(walks.play, self._terms))
                else:
                    talk = self._new_talk(part, rounds.terms(self._terms, role))
                    self.target.run(partial(rounds.play, part, talk))
            except Fault as fault:
                self._note(fault)
            except Unreachable as error:
                if self.cases:
                    last.fault.detail = str(error)
                    self._triage.keep(last)
                raise
            self._show()
            idle[part] = 0 if self.cases > before else idle[part] + 1
            if idle[part] >= _MOST_IDLE_ROUNDS:
                parts.remove(part)

    def _progress(self, part: str) -> float:
        """The walks wait for the first cases, which hold every kind of mutation."""
        if part == WALKS and self.cases < _BEFORE_WALKS:
            return INFINITY
        return self.by_state[part] / _SHARES[self.target.role].get(part, 8)

    def _admit(self, case: Case) -> bool:
        if (case.operator, case.subject) in self._muted or self._is_over():
            return False
        self._pace()
        self.cases += 1
        self.by_state[self._part] += 1
        if self._talk.is_live:
            self.coverage.note(self._part, case)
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

    def _finding(self, fault: Fault) -> Finding:
        talk, count = self._talk, len(self.ways.get(self._state, ()))
        way, steps = tuple(talk.steps[:count]), tuple(talk.steps[count:])
        finding = Finding(self.target.role, talk.terms, fault, self._state, way, steps)
        finding.seed, finding.case = self.bounds.seed, self.cases
        finding.scenario = self._scenario.title
        return finding

    def _note(self, fault: Fault) -> None:
        talk, case = self._talk, self._case
        is_slow = fault.kind == "hang" or (fault.kind[:3] == "no-" and not self.target.is_prompt)
        if is_slow and talk.steps and talk.steps[-1] in case.steps:
            self._muted.add((case.operator, case.subject))  # each costs a time-out
        if fault.kind in self.bounds.ignored:
            return
        finding = self._finding(fault)
        if self._triage.is_policy(finding):
            self._terms = self._terms._replace(releases=True)
        elif fault.signature in self.findings:
            self.findings[fault.signature].hits += 1
        elif confirmed := self._triage.confirm(finding):
            self.on_finding(confirmed)
        elif self._rounds and fault.evidence:
            self._rounds.restless.add(finding.state)
