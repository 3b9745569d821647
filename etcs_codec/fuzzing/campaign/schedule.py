"""The cases of one state, in an order that brings up every sort of mutation early."""

from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Sequence
from random import Random
from typing import NamedTuple

from etcs_codec.fuzzing.campaign.conversation import Conversation
from etcs_codec.fuzzing.campaign.corpus import Corpus
from etcs_codec.fuzzing.campaign.terms import Phase
from etcs_codec.fuzzing.mutation.bits import LENGTH_AT, LENGTH_BITS, MANY, Mutant, Seed, get
from etcs_codec.fuzzing.mutation.contents import varied
from etcs_codec.fuzzing.mutation.frames import FRAME_FAULTS
from etcs_codec.fuzzing.mutation.messages import at_random
from etcs_codec.fuzzing.mutation.rules import RULES
from etcs_codec.fuzzing.mutation.sequences import Step, disordered, leaping, passages, stale

# How often each operator's turn comes; the others have 1.
_WEIGHTS = {
    "again": 20,
    "value": 14,
    "valid": 4,
    "list size": 4,
    "known identity": 2,
    "sequence": 3,
    "special value": 2,
    "extremes": 2,
    "last item": 2,
    "stale": 2,
    "wrong L_PACKET": 2,
    "twice": 0.6,
    "leap": 0.25,
    "burst": 0.2,
}
_MOST_SKIPPED = 1_000_000
_WORTH_SENDING_EARLY = ("valid", "list size")
_ANSWERED = (3, 16, 24, 129, 130, 132, 156)  # so that a stale one shows
_LEAPING = (3, 24, 32, 132, 136, 155)  # few, as a leap ends the round


class Case(NamedTuple):
    steps: tuple[Step, ...]
    operator: str
    place: str = ""
    subject: str = ""


def case_of(mutant: Mutant, seed: Seed) -> Case:
    origin = seed.data if mutant.place.split()[0] == seed.name else b""
    step = Step(mutant.data, str(mutant), seed.is_telegram, origin=origin)
    return Case((step,), mutant.operator, mutant.place, mutant.subject)


class CaseQueue:
    """Gives every case once before any comes again.

    Queues of one `seed` shuffle alike, and are `cut` at different shares: together they get
    through all cases in a fraction of the time that each would take.
    """

    def __init__(self, seed: int, cut: float) -> None:
        self._seed, self._cut = seed, cut
        self._sorts: dict[tuple[str, str, bool], list[Case]] = defaultdict(list)
        self._left: deque[Case] = deque()
        self.passes = self.taken = 0

    def add(self, case: Case, rule: str) -> None:
        self._sorts[case.operator, rule, case.steps[0].balise].append(case)

    def one_of_each(self) -> dict[str, Case]:
        """By operator, and radio messages before telegrams."""
        sorts = sorted(self._sorts.items(), key=lambda pair: not pair[0][2])
        return {sort[0]: Random(self._seed).choice(cases) for sort, cases in sorts}

    def skip(self, count: int) -> None:
        for _ in range(min(count, _MOST_SKIPPED) if self._sorts else 0):
            self.next_case()

    def next_case(self) -> Case | None:
        self.taken += 1
        if not self._left:
            self.passes += 1
            ranked: list[tuple[float, Case]] = []
            for (operator, rule, is_telegram), cases in self._sorts.items():
                chance = Random(f"{self._seed} {self.passes} {operator} {rule}")
                chance.shuffle(cases)
                weight = _WEIGHTS.get(operator, 1) / (3 if is_telegram else 1)
                start, cut = chance.random(), int(self._cut * len(cases))
                turned = enumerate(cases[cut:] + cases[:cut])
                ranked += [((start + rank) / weight, case) for rank, case in turned]
            self._left.extend(case for _, case in sorted(ranked, key=lambda pair: pair[0]))
        return self._left.popleft() if self._left else None


class Schedule:
    """A correct target rejects the `faulty` cases and stays as it is; the `others` may move it.

    `talk` is in the state, and `onward` is the part of the plain `dialogue` that would follow.
    """

    def __init__(
        self,
        chance: Random,
        new_queue: Callable[[], CaseQueue],
        talk: Conversation,
        corpus: Corpus,
        cases: Sequence[Case],
        dialogue: Sequence[Step],
        onward: Sequence[Step],
    ) -> None:
        self._chance, self._corpus, self._delimits = chance, corpus, talk.target.delimits
        self._packets = list(corpus.packets.values())
        self.faulty, self.others, self.frames = new_queue(), new_queue(), new_queue()
        self.queues = {"faulty": self.faulty, "others": self.others, "frames": self.frames}
        is_open = talk.phase is Phase.OPEN
        stale_queue = self.others if talk.tolerates("stale") else self.faulty
        usable: list[Case] = []
        for case in cases:
            step = case.steps[0]
            if (step.balise and not is_open) or not self._can_send(step):
                continue
            rule = talk.rule_for(step)
            if rule == "no-session" and not is_open and case.operator not in _WORTH_SENDING_EARLY:
                continue
            is_faulty = rule in RULES and not step.balise and not talk.tolerates(rule)
            (self.faulty if is_faulty else self.others).add(case, rule)
            if case.operator == "valid" and not rule and not step.balise:
                usable.append(case)
        for case in usable if is_open else ():
            for variant in self._variants(case, talk.target.has_frames):
                queue = self.frames if variant.steps[0].frame else stale_queue
                queue.add(variant, str(case.steps[0].data[0] in _ANSWERED))
        for seed in corpus.post_trip.values() if is_open else ():
            for step in stale(Step(seed.data, f"{seed.name} in Post Trip")):
                stale_queue.add(Case((step,), "stale", seed.name, "T_TRAIN"), "loud")
        onward = [step for step in onward if step.data]
        for step in onward:
            if talk.rule_for(early := step.changed("too early")) in RULES:
                self.faulty.add(Case((early,), "sequence"), "")
        for steps in disordered(onward):
            self.others.add(Case(steps, "sequence"), "")
        self.valid = [
            case for case in cases if case.operator == "valid" and self._can_send(case.steps[0])
        ]
        for case in _repetitions(usable):
            self.others.add(case, "")
        if dialogue:
            again = tuple(step.changed("from the start again") for step in dialogue if step.data)
            self.others.add(Case(again, "again"), "")
        telegram = next((seed for seed in corpus.seeds if seed.is_telegram), None)
        for steps in passages(telegram.data) if telegram and is_open else ():
            self.others.add(Case(steps, "group"), "")

    def overture(self) -> list[Case]:
        """One case of every kind, for a campaign that is soon ended. The faulty ones come first."""
        cases = [*self.faulty.one_of_each().values(), *self.others.one_of_each().values()]
        return [*cases, *filter(None, [self.next_random()]), *self.frames.one_of_each().values()]

    def next_other(self) -> Case | None:
        if self._chance.random() < (0.05 if self.others.passes <= 1 else 0.5):
            return self.next_random()
        return self.others.next_case()

    def next_random(self) -> Case | None:
        seed = self._chance.choice(self._corpus.seeds)
        if self._chance.random() < 0.5:
            mutant = varied(seed, self._chance)
        else:
            mutant = at_random(seed, self._packets, self._chance)
        case = case_of(mutant, seed)
        return case if self._can_send(case.steps[0]) else None

    def _can_send(self, step: Step) -> bool:
        """On a bare link a wrong L_MESSAGE only garbles the messages after it."""
        return self._delimits or get(step.data, LENGTH_AT, LENGTH_BITS) == len(step.data)

    def _variants(self, case: Case, has_frames: bool) -> Iterator[Case]:
        step = case.steps[0]
        for variant in stale(step):
            yield Case((variant,), "stale", case.place, "T_TRAIN")
        if has_frames and step.data[0] in _ANSWERED:
            for name in FRAME_FAULTS:
                yield Case((step.changed(name, frame=name),), f"frame: {name}", case.place)


def _repetitions(valid: Sequence[Case]) -> Iterator[Case]:
    """Each case twice, each message in a burst, and some with a clock that leaps."""
    numbers = set()
    for case in valid:
        step = case.steps[0]
        yield Case((step, step.changed("again")), "twice", case.place)
        if step.data[0] not in numbers:
            numbers.add(step.data[0])
            yield Case((step.changed("in a burst"),) * MANY, "burst", case.place)
            for leap in leaping(step) if step.data[0] in _LEAPING else ():
                yield Case((leap,), "leap", case.place, "T_TRAIN")
