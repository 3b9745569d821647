"""One round: a fresh target is brought into a state, takes a run of cases, and is probed."""

from collections.abc import Callable, Sequence
from functools import partial
from random import Random

from etcs_codec.codec.building import radio
from etcs_codec.codec.reading import attempt
from etcs_codec.fuzzing.campaign.conversation import Conversation, Phase
from etcs_codec.fuzzing.campaign.corpus import Corpus
from etcs_codec.fuzzing.campaign.judges import WithObu
from etcs_codec.fuzzing.campaign.samples import Samples, other_samples
from etcs_codec.fuzzing.campaign.schedule import Case, CaseQueue, Schedule, case_of
from etcs_codec.fuzzing.campaign.states import Ways
from etcs_codec.fuzzing.mutation.sequences import Step
from etcs_codec.session.radio import compose

_FAULTY, _OTHERS, _ADRIFT = 16, 30, 2  # cases in a round
_FAULTY_AGAIN, _FAULTY_UNHEARD = 4, 40  # once all have been sent; outside a session
_LONG, _LONG_EVERY = 300, 128  # faulty cases in a round that looks for counters and leaks


class Rounds:
    """`admit` is asked before each message of a case, and says whether to send it."""

    def __init__(self, chance: Random, ways: Ways, admit: Callable[[Case], bool]) -> None:
        self._chance, self._ways, self._admit = chance, ways, admit
        self._shuffle = chance.getrandbits(32)
        self._dialogue = max(ways.values(), key=len)
        self._schedules: dict[str, Schedule] = {}
        self._probes: dict[str, list[Step]] = {}
        self._corpora: dict[int, tuple[Corpus, list[Case]]] = {}
        self._samples: list[Samples] = []
        self._played = dict.fromkeys(ways, 0)
        self.restless: set[str] = set()  # states in which the target speaks up late
        self.subjects: set[tuple[str, str]] = set()  # the place and subject of each prepared case
        self._cut_short: set[str] = set()

    def play(self, state: str, talk: Conversation) -> None:
        talk.begin()
        for step in self._ways[state]:
            talk.say(step)
        if state in self.restless:
            talk.rest()
        if not talk.is_judged:
            return
        schedule = self._schedules.get(state) or self._prepare(state, talk)
        self._played[state] += 1
        is_even, is_open = not self._played[state] % 2, talk.phase is Phase.OPEN
        # A fault that most faulty cases run into must not keep the others from being tried.
        if state in self._cut_short:
            self._cut_short.remove(state)
        elif is_open or not is_even:
            self._cut_short.add(state)
            is_long = is_open and self._played[state] % _LONG_EVERY == _LONG_EVERY // 4
            usual = _FAULTY_AGAIN if schedule.faulty.passes > 1 else _FAULTY
            for _ in range(_LONG if is_long else usual if is_open else _FAULTY_UNHEARD):
                self._inject(talk, schedule.faulty.next_case())
            self._cut_short.remove(state)
        if is_open or is_even:
            self._move(talk, schedule)
        else:  # what it has wrongly kept shows once the session is open
            for step in self._onward(state, "train-data"):
                if talk.is_judged and talk.is_pristine:
                    talk.say(step)
        for index, step in enumerate(self._probes[state]):
            if index and is_even and self._inject(talk, schedule.frames.next_case()):
                return
            if talk.phase is Phase.OPEN or (step.data[0] == 156 and talk.phase is Phase.UNKNOWN):
                talk.say(step)

    def _move(self, talk: Conversation, schedule: Schedule) -> None:
        """Cases that may be taken, until the target has left the state, and a few beyond."""
        start = talk.phase, getattr(talk, "situation", None)
        for _ in range(_OTHERS):
            case = schedule.next_other()
            self._inject(talk, case)
            has_new_mode = case and case.subject == "M_MODE" and not isinstance(talk, WithObu)
            if has_new_mode or start != (talk.phase, getattr(talk, "situation", None)):
                for _ in range(_ADRIFT):
                    self._inject(talk, schedule.next_random())
                return

    def _inject(self, talk: Conversation, case: Case | None) -> bool:
        if not (case and talk.is_judged):
            return False
        for step in case.steps:
            if talk.is_closed or not self._admit(case):
                return False
            talk.say(step)
        return True

    def _onward(self, state: str, goal: str) -> Sequence[Step]:
        way = self._ways.get(goal, self._dialogue)
        return () if state == "ended" else way[len(self._ways[state]) :]

    def _prepare(self, state: str, talk: Conversation) -> Schedule:
        version, is_train = talk.terms.version, not isinstance(talk, WithObu)
        if not self._samples:
            own = Samples(self._chance, version, talk.sends)
            self._samples = [own, *other_samples(self._chance, version, talk.sends)]
        # A train's seeds report the position and mode that it has in the state.
        moved = is_train and state in ("authority", "handover")
        known = self._ways[state] if moved else self._ways.get("train-data", self._dialogue)
        known = known if is_train else self._dialogue
        if len(known) not in self._corpora:
            corpus = Corpus(self._samples[0], known, talk.target.takes_balises)
            cases = [case_of(*each) for each in corpus.mutants(self._samples[1:])]
            self._corpora[len(known)] = corpus, cases
            self.subjects = self.subjects | {(case.place, case.subject) for case in cases}
        onward = self._onward(state, "handover")[:4]
        new_queue = partial(CaseQueue, self._shuffle, [*self._ways].index(state) % 4 / 4)
        schedule = Schedule(
            self._chance, new_queue, talk, *self._corpora[len(known)], self._dialogue, onward
        )
        self._schedules[state] = schedule
        self._probes[state] = (_rbc_probes if is_train else _obu_probes)(talk, known)
        return schedule


def _probe(data: bytes, expects: int) -> Step:
    return Step(data, f"M{data[0]} as a probe", plain=True, expects=(expects,))


def _rbc_probes(talk: Conversation, known: Sequence[Step]) -> list[Step]:
    """An RBC acknowledges train data (3.18.3.4.1) and the end of a session (3.5.5.2)."""
    version, header = talk.terms.version, {"T_TRAIN": 0, "NID_ENGINE": talk.terms.engine}
    messages = [each for step in known if (each := attempt(step.data, "radio", version))]
    packets = {packet.NID_PACKET: packet for each in messages for packet in each.packets}
    probes = [_probe(compose("radio", version, [], NID_MESSAGE=156, **header), 39)]
    if {0, 11} <= packets.keys():
        data = compose("radio", version, [packets[0], packets[11]], NID_MESSAGE=129, **header)
        probes.insert(0, _probe(data, 8))
    return probes


def _obu_probes(talk: Conversation, known: Sequence[Step]) -> list[Step]:
    """An on-board acknowledges when asked (3.16.3.5.1), and an emergency stop (3.10.1.4)."""
    version = talk.terms.version
    messages = [each for step in known if (each := attempt(step.data, "radio", version))]
    lrbg = messages[-1].NID_LRBG if messages and messages[-1].NID_MESSAGE != 38 else "unknown"
    return [
        _probe(bytes(radio(24, version, M_ACK=1, NID_LRBG=lrbg)), 146),
        _probe(bytes(radio(16, version, M_ACK=0, NID_LRBG=lrbg, NID_EM=1)), 147),
    ]
