"""Histories of valid input: which walk comes next, and how it is played.

Chance alone seldom brings a rare action into a rare situation, and then goes on until the result
shows. So most walks work through a deck of combinations, and follow each action up.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import product, zip_longest
from random import Random
from typing import ClassVar

from etcs_codec.fuzzing.campaign.conversation import Conversation
from etcs_codec.fuzzing.campaign.faults import Fault
from etcs_codec.fuzzing.campaign.rounds import Rounds
from etcs_codec.fuzzing.campaign.schedule import Case
from etcs_codec.fuzzing.campaign.states import Ways
from etcs_codec.fuzzing.campaign.terms import Terms
from etcs_codec.fuzzing.campaign.walks.trackside import TracksideWalk
from etcs_codec.fuzzing.campaign.walks.train import TrainWalk
from etcs_codec.fuzzing.campaign.walks.twins import SCALES, SORTS, Form, compare
from etcs_codec.fuzzing.campaign.walks.walk import Decks, Over, Walk
from etcs_codec.fuzzing.mutation.bits import MANY

WALKS = "walks"  # in the place of a state's name
NewTalk = Callable[[str, Terms], Conversation]  # for a state

_STEPS, _TAIL = 40, 8  # of a walk at random; loose cases after it
_DRILL, _PAST_A_BYTE = 100, 270  # steps of a drill; turns of one that looks for a counter
_IN_A_ROW = 4  # actions or words, for one target
_SURVEYS = 8  # missions
_EDGES = (32, 31, 16, 24, *range(8, 31))  # of the train's clock, in bits


class Walks:
    """One walk of a campaign. `TURNS` names the methods that play them, in their order."""

    KIND: ClassVar[type[Walk]]
    TURNS: ClassVar[list[str]]

    def __init__(
        self, ways: Ways, rounds: Rounds, decks: Decks, new_talk: NewTalk, terms: Terms
    ) -> None:
        self._ways, self._rounds, self._decks = ways, rounds, decks
        self._new_talk, self._terms = new_talk, terms

    def play(self, seed: int, number: int) -> None:
        laps, index = divmod(number, len(self.TURNS))
        name, self._chance = self.TURNS[index], Random(f"{seed} walk {number}")
        self._turn = laps * self.TURNS.count(name) + self.TURNS[:index].count(name)  # of its kind
        with suppress(Over):
            getattr(self, name)()

    def visit(self) -> None:
        """Each action in each situation."""
        situation = self._decks.least_drawn("visit", self.KIND.SITUATIONS)
        action = partial(self._decks.draw, ("visit", situation), [*self.KIND.ACTIONS])
        name = action()  # first, so that the deck also moves on if the situation is not reached
        walk = self._walk_into(situation)
        standing = walk.standing
        for _ in range(_IN_A_ROW):
            walk.act(name)
            if walk.standing != standing:
                break
            name = action()
        else:
            walk.act(name)
        walk.follow()
        self._stroll(walk, len(walk.talk.steps) + 2)

    def exercise(self) -> None:
        """Each action where it has most effect, as often as its weight says."""
        names = [name for name, weight in self.KIND.ACTIONS.items() for _ in range(int(weight))]
        name = self._decks.draw("exercise", names)
        home = self._chance.choice(self.KIND.HOMES.get(name, ["FS"]))
        walk = self._walk_into(home, unrest=self._chance.choice((0, 0, 0, 0.3)))
        for _ in range(2):
            walk.act(name)
            walk.follow()
            if not walk.is_running:
                return

    def overtake(self) -> None:
        """What an action has set going meets each change of the situation, and then its end."""
        pairs = [*product(self.KIND.LASTING, self.KIND.CHANGES)]
        action, change = self._decks.draw("overtake", pairs)
        walk = self._walk_into("FS")
        walk.act(f"{action}, {change}")
        walk.act("wait" * self._chance.randrange(2))
        walk.follow()
        walk.wait()

    def recur(self) -> None:
        """Each sequence of the actions that concern one thing, such as give, revoke, revoke."""
        words = [
            word
            for length, letters in self.KIND.FAMILIES
            for word in product(letters, repeat=length)
        ]
        walk = self._walk_into("FS")
        for _ in range(_IN_A_ROW):
            walk.take_new_subject()
            walk.act(", ".join(self._decks.draw("recur", words)))
            walk.conclude()
            if not walk.is_running:
                return

    def scatter(self) -> None:
        """Each message and packet of the language in each situation."""
        situation = self._decks.draw("scatter", [*self.KIND.SITUATIONS])
        walk = self._walk_into(situation)
        cases = self._rounds.valid_cases()
        for _ in range(2 * _TAIL if cases else 0):
            self._rounds.inject(walk.talk, self._decks.draw(("scatter", situation), cases))
        walk.follow()
        walk.wait()

    def wander(self) -> None:
        """A few of the actions at random, with interruptions and loose cases."""
        chance, situations = self._chance, self.KIND.SITUATIONS
        situation = self._decks.draw("wander", [*situations, *["FS"] * len(situations)])
        walk = self._walk_into(situation, unrest=self._decks.draw("unrest", (0, 0.1, 0.4)))
        with suppress(Over):
            self._stroll(walk, len(walk.talk.steps) + _STEPS, chance.choice((0, 0, 0, 0, 0.4)))
        for _ in range(_TAIL):
            self._rounds.inject(walk.talk, self._rounds.loose_case())

    def drill(self) -> None:
        """One action or one packet again and again, so that tables fill and counters wrap round."""
        for drill in [*self._drills()][self._turn : self._turn + 1]:
            if isinstance(drill, Case):
                talk = self._talk_in("authority", self._terms)
                self._rounds.inject(talk, drill)
                self._rounds.probe(self._reached("authority"), talk)
            else:
                self._repeat(drill)

    def _drills(self) -> Iterator[str | Case]:
        for pair in zip_longest(self.KIND.DRILLS, self._rounds.floods()):
            yield from filter(None, pair)

    def _repeat(self, action: str) -> None:
        """An action that ends the walk is tried on a fresh target, until it has had its turns."""
        is_counted = action in self.KIND.COUNTED
        turns, steps = (_PAST_A_BYTE, 2 * _PAST_A_BYTE) if is_counted else (MANY, _DRILL)
        while turns > 0 and steps > 0:
            walk = self._walk_into("FS")
            walk.count_up()
            talk, start = walk.talk, len(walk.talk.steps)
            with suppress(Over):
                while turns > 0 and len(talk.steps) - start < steps:
                    turns -= 1
                    walk.act(action)
                    if not (walk.is_running or (talk.is_live and is_counted)):
                        walk.recover()
                if len(talk.steps) > start:
                    self._stroll(walk, len(talk.steps) + _STEPS // 4)
            steps -= len(talk.steps) - start + 1

    def _walk_into(self, situation: str, unrest: float = 0) -> Walk:
        state, actions = self.KIND.SITUATIONS[situation]
        walk = self._begin(state, self._terms)
        walk.unrest = unrest
        walk.act(actions)
        return walk

    def _begin(self, state: str, terms: Terms) -> Walk:
        talk = self._talk_in(state, terms._replace(walk=True))
        walk = self.KIND(talk, self._chance, self._decks, partial(self._rounds.admit, talk))
        walk.begin(self._ways)
        return walk

    def _talk_in(self, state: str, terms: Terms) -> Conversation:
        talk = self._new_talk(self._reached(state), terms)
        self._rounds.enter(self._reached(state), talk)
        return talk

    def _reached(self, state: str) -> str:
        return (
            state if state in self._ways else [each for each in self._ways if each != "ended"][-1]
        )

    def _stroll(self, walk: Walk, steps: int, looseness: float = 0) -> None:
        chance = self._chance
        weights = [each * chance.choice((0.05, 1, 3)) for each in walk.ACTIONS.values()]
        for name in chance.choices([*walk.ACTIONS], weights, k=_STEPS):
            walk.recover()
            if len(walk.talk.steps) >= steps:
                return
            walk.act(name)
            if chance.random() < looseness:
                self._rounds.inject(walk.talk, self._rounds.loose_case())


class TracksideWalks(Walks):
    KIND = TracksideWalk
    TURNS: ClassVar = [
        *["exercise", "visit", "recur", "exercise", "visit", "overtake"] * 2,
        *["wander", "visit", "exercise", "scatter", "visit", "overtake", "drill"],
    ]


class TrainWalks(Walks):
    KIND = TrainWalk
    TURNS: ClassVar = [
        *["twins", "visit", "exercise", "visit", "recur", "overtake", "visit"],
        *["wander", "visit", "exercise", "scatter", "visit", "overtake", "drill"],
    ]

    def twins(self) -> None:
        """One walk in two forms, which the RBC must treat alike."""
        turn, sort = divmod(self._turn, len(SORTS))
        name = [*SORTS[sort]][turn % len(SORTS[sort])]
        walk = self._begin("connected", self._terms._replace(tick=self._chance.choice((1, 100))))
        assert isinstance(walk, TrainWalk)
        walk.new_session()
        if turn % 4 == 0 and SORTS[sort] in SCALES:
            for _ in range(_SURVEYS):
                walk.survey()
        elif turn % 4 == (SORTS[sort] in SCALES):
            walk.travel()
        else:
            self._stroll(walk, _STEPS * 2 // 3)
        walk.end_session()
        first = Form(walk.scenario.line, walk.talk.terms, tuple(walk.talk.steps))

        def play(form: Form) -> Conversation:
            if form == first:
                return walk.talk
            talk = self._talk_in("connected", form.terms)
            self._rounds.inject(talk, Case(tuple(form.steps), "twin"))
            return talk

        try:
            compare(name, first, play)
        except Fault as fault:
            if fault.kind == "differs":  # it is told by the first form, and by the twin's name
                talk = self._new_talk("connected", first.terms._replace(twin=name))
                talk.steps = [*first.steps]
            raise

    def _walk_into(self, situation: str, unrest: float = 0) -> Walk:
        """In every other walk the train's clock passes a power of two."""
        if self._chance.random() < 0.5:
            edge = 1 << self._decks.draw("edge", _EDGES)
            clock = max(edge - 2 - self._chance.randrange(_STEPS // 2), 0)
            self._terms = self._terms._replace(clock=clock)
        return super()._walk_into(situation, unrest)

    def _talk_in(self, state: str, terms: Terms) -> Conversation:
        talk = super()._talk_in(state, terms)
        talk.is_streaming = True
        return talk


SCHEDULES: dict[str, type[Walks]] = {"rbc": TrainWalks, "obu": TracksideWalks}
