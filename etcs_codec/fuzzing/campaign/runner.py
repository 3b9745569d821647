"""A campaign: rounds in every state and walks, within its bounds."""

import os
import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from etcs_codec.errors import EtcsError
from etcs_codec.fuzzing.campaign.bounds import SHARES, USUAL_CASES, Bounds
from etcs_codec.fuzzing.campaign.conversation import Conversation
from etcs_codec.fuzzing.campaign.coverage import Coverage
from etcs_codec.fuzzing.campaign.engines import play_in_turns
from etcs_codec.fuzzing.campaign.faults import Fault
from etcs_codec.fuzzing.campaign.findings import Finding, load_finding
from etcs_codec.fuzzing.campaign.judges import CONVERSATIONS
from etcs_codec.fuzzing.campaign.judges.obu import WithObu
from etcs_codec.fuzzing.campaign.progress import FILE_NAME, Progress, load_progress
from etcs_codec.fuzzing.campaign.rounds import Rounds
from etcs_codec.fuzzing.campaign.schedule import Case
from etcs_codec.fuzzing.campaign.states import STATES, Ways, find_ways, why_not
from etcs_codec.fuzzing.campaign.targets import Target, Unreachable
from etcs_codec.fuzzing.campaign.terms import Terms
from etcs_codec.fuzzing.campaign.triage import Triage
from etcs_codec.fuzzing.campaign.trials import Trials
from etcs_codec.fuzzing.campaign.walks import SCHEDULES, WALKS
from etcs_codec.fuzzing.campaign.walks.walk import Decks
from etcs_codec.session import Scenario
from etcs_codec.supervision.terms import INFINITY
from etcs_codec.text import listed

_BEFORE_WALKS = 400  # cases
_SAVING = 5.0  # seconds between two records of the progress
_MOST_IDLE_ROUNDS = 20  # in a row without a case, after which a state is given up


@dataclass
class _Player:
    """One connection, and what it has in play. `part` is a state or WALKS."""

    trials: Trials
    talk: Conversation
    state: str = "connected"
    part: str = ""
    case: Case = Case((), "")  # noqa: RUF009


class Campaign:
    """`run` it. Whatever ends the run, `findings` are saved in `folder` and the counts hold.

    `others` are further connections to the same target.
    """

    def __init__(
        self,
        target: Target,
        scenario: Scenario,
        folder: str,
        bounds: Bounds,
        others: Sequence[Target] = (),
    ) -> None:
        self.target = target
        self.bounds = replace(bounds, cases=bounds.cases or USUAL_CASES[target.role])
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
        self.coverage = Coverage(STATES[target.role])
        self._triage = Triage(folder, self.ways)
        self.findings = self._triage.findings
        self._players = {
            each: _Player(Trials(each, scenario, self._pace), self._new_talk(each, self._terms))
            for each in (target, *others)
        }
        self._rounds = self.coverage.rounds = Rounds(bounds.seed, self.ways, self._admit)
        self._parts: list[str] = []
        self._idle: Counter[str] = Counter()
        self._muted: set[tuple[str, str]] = set()
        self._began = self._due = self._saved = 0.0
        self._walks = self._shown = 0  # those begun; the cases given to `on_case`
        self.resumed = 0  # of the cases
        self.unconfirmed = 0  # faults that did not show again, or that a control run explained
        self._last_doubt = ""
        self._is_stopped = False

    def resume(self) -> None:
        """Go on from where the last campaign in the folder ended."""
        progress = load_progress(os.path.join(self._folder, FILE_NAME))
        if (progress.role, progress.seed) != (self.target.role, self.bounds.seed):
            wanted = f"etcs fuzz {progress.role} --seed {progress.seed}"
            raise EtcsError(f"the campaign in {self._folder} was begun with {wanted}")
        self.by_state.update(progress.cases)
        self.cases = self.resumed = self.by_state.total()
        self._walks = progress.walks
        self._rounds.resume(progress.taken, self.cases)
        self.coverage.entered.update(progress.cases)
        self.coverage.tried.update(each.partition(":")[::2] for each in progress.tried)
        for path in (os.path.join(self._folder, name) for name in progress.findings):
            if os.path.exists(path):
                finding = load_finding(path)
                self.findings[finding.fault.signature] = finding

    def run(self) -> None:
        self._began = self._saved = time.monotonic()
        self._decks = Decks(f"{self.bounds.seed} {self._walks}")
        self._triage.deadline = self._began + self.bounds.seconds
        try:
            self._find_ways(self._players[self.target])
            self._choose_parts()
            play_in_turns([*self._players], self._play, self._stop)
            if not (self.cases or self.findings):
                raise EtcsError(f"no case could be sent to the target{self._last_doubt}")
        finally:
            self._stop()
            self.seconds = time.monotonic() - self._began
            if self.cases:
                self._save_progress()

    @property
    def weaknesses(self) -> list[str]:
        """None in a campaign that was to stop at its findings, and did."""
        return [] if len(self.findings) >= self.bounds.findings else self.coverage.weaknesses()

    @property
    def seconds_left(self) -> float:
        passed, done = time.monotonic() - self._began, self.cases - self.resumed
        by_cases = passed * (self.bounds.cases - self.cases) / done if done else INFINITY
        return max(min(by_cases, self.bounds.seconds - passed), 0)

    def _stop(self) -> None:
        self._is_stopped = True

    def _is_over(self) -> bool:
        bounds = self.bounds
        return (
            self._is_stopped
            or self.cases >= bounds.cases
            or len(self.findings) >= bounds.findings
            or time.monotonic() - self._began >= bounds.seconds
        )

    def _new_talk(self, target: Target, terms: Terms) -> Conversation:
        return CONVERSATIONS[target.role](target, terms, self._scenario)

    def _enter(self, player: _Player, state: str, terms: Terms) -> Conversation:
        player.state, player.talk = state, self._new_talk(player.trials.target, terms)
        return player.talk

    def _find_ways(self, player: _Player) -> None:
        role, talk, found, why = self.target.role, player.talk, Ways(), ""
        try:
            self.target.run(partial(find_ways, talk, self._scenario, found))
        except Fault as fault:
            self.ways.update(found)
            player.state = ["connected", *(state for state in found if state != "ended")][-1]
            why = f"on the way it {fault.text}"
            self._note(player, fault)
        self.ways.clear()
        self.ways.update({each: found[each] for each in STATES[role] if each in found})
        for state in self.bounds.states or STATES[role]:
            if state not in (*found, WALKS):
                self.coverage.missed[state] = why or why_not(role, state, talk)

    def _choose_parts(self) -> None:
        reached = [*self.ways, *[WALKS] * ("session" in self.ways)]
        self._parts = [each for each in reached if each in (self.bounds.states or reached)]
        if not (self._parts or self.findings):
            missed = (f"{state}, as {why}" for state, why in self.coverage.missed.items())
            raise EtcsError(f"the target does not reach {listed([*missed] or ['a session'])}")

    def _play(self, target: Target) -> None:
        rounds, parts, player = self._rounds, self._parts, self._players[target]
        while parts and not self._is_over():
            part = rounds.opening if rounds.opening in parts else min(parts, key=self._progress)
            player.part, player.case, before = part, Case((), ""), self.by_state[part]
            last = player.state, player.talk
            try:
                with target.haste():
                    target.run(partial(self._play_round, player))
            except Fault as fault:
                self._note(player, fault)
            except Unreachable as error:
                if self.cases > self.resumed:
                    player.state, player.talk = last
                    death = Fault("crash", "cannot be reached again after this", detail=str(error))
                    self._triage.keep(self._finding(player, death))
                raise
            self._show()
            self._idle[part] = 0 if self.by_state[part] > before else self._idle[part] + 1
            if self._idle[part] >= _MOST_IDLE_ROUNDS and part in parts:
                parts.remove(part)
            if time.monotonic() > self._saved + _SAVING:
                self._save_progress()

    def _play_round(self, player: _Player) -> None:
        role, rounds = self.target.role, self._rounds
        if player.part == WALKS:
            self._walks += 1
            new_talk = partial(self._enter, player)
            walks = SCHEDULES[role](self.ways, rounds, self._decks, new_talk, self._terms)
            walks.play(self.bounds.seed, self._walks - 1)
            if isinstance(player.talk, WithObu) and (reference := player.talk.reference):
                self.coverage.has_vague_walks |= reference.is_too_vague
        else:
            terms = rounds.terms(self._terms, role)
            rounds.play(player.part, self._enter(player, player.part, terms))

    def _progress(self, part: str) -> float:
        """The walks wait for the first cases, which hold every kind of mutation."""
        if part == WALKS and self.cases < _BEFORE_WALKS:
            return INFINITY
        return self.by_state[part] / SHARES[self.target.role].get(part, 8)

    def _admit(self, talk: Conversation, case: Case) -> bool:
        if (case.operator, case.subject) in self._muted or self._is_over():
            return False
        self._pace()
        player = self._players[talk.target]
        self.cases += 1
        self.by_state[player.part] += 1
        if talk.is_live:
            self.coverage.note(player.part, case)
        player.case = case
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

    def _save_progress(self) -> None:
        self._saved = time.monotonic()
        Progress(
            self.target.role,
            self.bounds.seed,
            dict(self.by_state),
            self._rounds.taken(),
            self._walks,
            sorted(":".join(each) for each in self.coverage.tried & self._rounds.subjects),
            [os.path.basename(each.path) for each in self.findings.values()],
        ).save(os.path.join(self._folder, FILE_NAME))

    def _finding(self, player: _Player, fault: Fault) -> Finding:
        talk, count = player.talk, len(self.ways.get(player.state, ()))
        way, steps = tuple(talk.steps[:count]), tuple(talk.steps[count:])
        finding = Finding(self.target.role, talk.terms, fault, player.state, way, steps)
        finding.seed, finding.case = self.bounds.seed, self.cases
        finding.scenario = self._scenario.title
        return finding

    def _note(self, player: _Player, fault: Fault) -> None:
        talk, case = player.talk, player.case
        stands = fault.kind in self.bounds.ignored or self._examine(player, fault)
        is_slow = fault.kind == "hang" or (fault.kind[:3] == "no-" and not self.target.is_prompt)
        if stands and is_slow and talk.steps and talk.steps[-1] in case.steps:
            self._muted.add((case.operator, case.subject))  # each costs a time-out

    def _doubt(self, finding: Finding) -> None:
        self.unconfirmed += 1
        self._last_doubt = f": it {finding.fault.text}, but not every time"
        if finding.fault.evidence:
            self._rounds.be_patient(finding.state)

    def _examine(self, player: _Player, fault: Fault) -> bool:
        """Whether it is a finding."""
        finding, trials = self._finding(player, fault), player.trials
        if fault.signature not in self.findings and not self.target.is_prompt:
            if not (again := trials.at_leisure(finding)):
                self._doubt(finding)
                return False
            finding = again
        if self._triage.is_policy(finding, trials):
            self._terms = self._terms._replace(releases=True)
        elif known := self.findings.get(finding.fault.signature):
            known.hits += 1
        elif confirmed := self._triage.confirm(finding, trials):
            self.on_finding(confirmed)
        else:
            self._doubt(finding)
        return finding.fault.signature in self.findings
