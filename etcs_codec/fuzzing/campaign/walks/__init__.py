"""Long histories of valid input: which walk comes next, and how it is played.

Each walk draws on a few of the actions only, so that these repeat and combine. A drill repeats one
action until tables fill and counters wrap round. A flood does the same with one packet.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import zip_longest
from random import Random

from etcs_codec.fuzzing.campaign.conversation import Conversation, Terms
from etcs_codec.fuzzing.campaign.faults import Fault
from etcs_codec.fuzzing.campaign.rounds import Rounds
from etcs_codec.fuzzing.campaign.schedule import Case
from etcs_codec.fuzzing.campaign.states import Ways
from etcs_codec.fuzzing.campaign.walks.trackside import TracksideWalk
from etcs_codec.fuzzing.campaign.walks.train import TrainWalk
from etcs_codec.fuzzing.campaign.walks.twins import SCALES, SORTS, Form, compare
from etcs_codec.fuzzing.campaign.walks.walk import Over, Walk
from etcs_codec.fuzzing.mutation.bits import MANY

WALKS = "walks"  # in the place of a state's name
_STEPS, _TAIL = 40, 8  # of a walk; loose cases after it
_DRILL, _PAST_A_BYTE = 200, 270  # steps of a drill; turns of one that looks for a counter
_COUNTED = ("report", "request", "ask_to_shunt", "change_train_data", "ask_for_report", "stop")
_SURVEYS = 8  # missions
_DRILL_EVERY, _FIRST_DRILL = 2, 12  # walks
_EDGES = (32, 31, 16, 24, *range(8, 31))  # of the train's clock, in bits
_STARTS = ("authority", "train-data", "authority", "session", "authority", "handover")


class Walks:
    """`new_talk` gives a conversation for a state. The number of a walk decides its sort."""

    def __init__(
        self,
        role: str,
        ways: Ways,
        rounds: Rounds,
        new_talk: Callable[[str, Terms], Conversation],
    ) -> None:
        self._kind: type[Walk] = TrainWalk if role == "rbc" else TracksideWalk
        self._ways, self._rounds, self._new_talk = ways, rounds, new_talk

    def play(self, seed: int, number: int, terms: Terms) -> None:
        chance = Random(f"{seed} walk {number}")
        turn, rest = divmod(number - _FIRST_DRILL, _DRILL_EVERY)
        drills = [] if rest or turn < 0 else [*self._drills()][turn : turn + 1]
        with suppress(Over):
            if drills and isinstance(drills[0], Case):
                self._flood(drills[0], terms)
            elif drills:
                self._drill(str(drills[0]), chance, terms)
        with suppress(Over):
            if self._kind is TrainWalk and number % 2:
                self._twins(number, chance, terms)
            elif self._kind is TrainWalk or not drills:  # or twins and drills would take every turn
                self._wander(number, chance, terms)

    def _drills(self) -> Iterator[str | Case]:
        for pair in zip_longest(self._kind.ACTIONS, self._rounds.floods()):
            yield from filter(None, pair)

    def _flood(self, flood: Case, terms: Terms) -> None:
        state = self._reached("authority")
        talk = self._new_talk(state, terms)
        self._rounds.enter(state, talk)
        talk.is_streaming = self._kind is TrainWalk
        self._rounds.inject(talk, flood)
        self._rounds.probe(state, talk)

    def _drill(self, drill: str, chance: Random, terms: Terms) -> None:
        """An action that ends the walk is tried on a fresh target, until it has had its turns."""
        turns, steps = (_PAST_A_BYTE, 2 * _PAST_A_BYTE) if drill in _COUNTED else (MANY, _DRILL)
        state = "authority"
        while turns > 0 and steps > 0:
            walk = self._begin(state, chance, terms, is_plain=True)
            walk.count_up()
            talk, start = walk.talk, len(walk.talk.steps)
            with suppress(Over):
                while turns > 0 and len(talk.steps) - start < steps:
                    walk.turn, turns = turns, turns - 1
                    walk.act(drill)
                    if not talk.is_live or drill not in _COUNTED:
                        walk.recover()
                if len(talk.steps) > start:
                    self._stroll(walk, len(talk.steps) + _STEPS // 4)
            steps -= len(talk.steps) - start + 1
            state = state if drill == "visit" else chance.choice(_STARTS)

    def _wander(self, number: int, chance: Random, terms: Terms) -> None:
        """Some walks take loose cases on their way, and all at their end."""
        if self._kind is TrainWalk:
            bits = _EDGES[number // 2 % len(_EDGES)]
            clock = max((1 << bits) - 2 - chance.randrange(_STEPS), 0)
            terms = terms._replace(clock=clock)
        walk = self._begin(_STARTS[number // 2 % len(_STARTS)], chance, terms)
        walk.unrest = chance.choice((0, 0.1, 0.4))
        with suppress(Over):
            self._stroll(walk, _STEPS, looseness=chance.choice((0, 0, 0, 0, 0.4)))
        for _ in range(_TAIL):
            self._rounds.inject(walk.talk, self._rounds.loose_case())

    def _twins(self, number: int, chance: Random, terms: Terms) -> None:
        turn, sort = divmod(number // 2, len(SORTS))
        name = [*SORTS[sort]][turn % len(SORTS[sort])]
        walk = self._begin("", chance, terms._replace(tick=chance.choice((1, 100))))
        assert isinstance(walk, TrainWalk)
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
            talk = self._new_talk("connected", form.terms)
            talk.begin()
            talk.is_streaming = True
            self._rounds.inject(talk, Case(tuple(form.steps), "twin"))
            return talk

        try:
            compare(name, first, play)
        except Fault as fault:
            if fault.kind == "differs":  # it is told by the first form, and by the twin's name
                talk = self._new_talk("connected", first.terms._replace(twin=name))
                talk.steps = [*first.steps]
            raise

    def _begin(self, state: str, chance: Random, terms: Terms, is_plain: bool = False) -> Walk:
        """A train finds its own way, but for a drill. The trackside takes the way into a state."""
        state = "connected" if self._kind is TrainWalk and not is_plain else self._reached(state)
        talk = self._new_talk(state, terms._replace(walk=True))
        self._rounds.enter(state, talk)
        talk.is_streaming = self._kind is TrainWalk
        walk = self._kind(talk, chance, partial(self._rounds.admit, talk))
        walk.begin(self._ways, state)
        return walk

    def _reached(self, state: str) -> str:
        return (
            state if state in self._ways else [each for each in self._ways if each != "ended"][-1]
        )

    def _stroll(self, walk: Walk, steps: int, looseness: float = 0) -> None:
        chance = walk.chance
        weights = [each * chance.choice((0.05, 1, 3)) for each in walk.ACTIONS.values()]
        for name in chance.choices([*walk.ACTIONS], weights, k=steps):
            if len(walk.talk.steps) >= steps:
                return
            walk.act(name)
            if chance.random() < looseness:
                self._rounds.inject(walk.talk, self._rounds.loose_case())
            walk.recover()
