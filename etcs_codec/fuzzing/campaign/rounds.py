"""One round: a fresh target is brought into a state, takes a run of cases, and is probed."""

from collections import Counter, deque
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from random import Random

from etcs_codec.codec.building import radio
from etcs_codec.codec.reading import attempt
from etcs_codec.fuzzing.campaign.conversation import Conversation
from etcs_codec.fuzzing.campaign.corpus import Corpus
from etcs_codec.fuzzing.campaign.judges.obu import WithObu
from etcs_codec.fuzzing.campaign.samples import Samples, other_samples
from etcs_codec.fuzzing.campaign.schedule import Case, CaseQueue, Schedule, case_of
from etcs_codec.fuzzing.campaign.stamps import WRAPPING_CLOCK
from etcs_codec.fuzzing.campaign.states import Ways
from etcs_codec.fuzzing.campaign.terms import Phase, Terms
from etcs_codec.fuzzing.mutation.bits import MANY
from etcs_codec.fuzzing.mutation.contents import counted
from etcs_codec.fuzzing.mutation.sequences import Step, calling
from etcs_codec.session.radio import compose
from etcs_codec.supervision.terms import INFINITY

_FAULTY, _OTHERS, _ADRIFT = 32, 40, 2  # cases in a round
_LONG, _LONG_EVERY = 300, 64  # faulty cases in a round that looks for counters and leaks
_FAULTY_SHARE = {"rbc": 0.7, "obu": 0.25}  # of the cases in a session
_OUTSIDE_SHARE = 0.65  # of those before and after it
_INTERLUDE = 12  # cases between two calls of the optional methods
_CALLS = (
    calling("move", 10, 5),
    calling("elapse", 20),
    calling("reconnected"),
    calling("driver_action", "acknowledge"),
)
# Where each state begins in the cases. Those with an authority get through all values between them.
_CUTS = {"initiated": 0.5, "session": 0.25, "train-data": 0.75, "handover": 0.55}
_WRAPPING_ROUNDS = 8  # one in so many


class Rounds:
    """`admit` is asked before each message of a case, and says whether to send it.

    A round has faulty cases or others, so that a target which ends the session at the first faulty
    message still gets the others.
    """

    def __init__(self, seed: int, ways: Ways, admit: Callable[[Conversation, Case], bool]) -> None:
        self._seed, self._chance, self._ways, self.admit = seed, Random(seed), ways, admit
        self._skipped: dict[str, int] = {}  # by queue, the cases of an earlier run
        self._schedules: dict[str, Schedule] = {}
        self._probes: dict[str, list[Step]] = {}
        self._in_session: tuple[Schedule, Corpus] | None = None  # the fullest so far
        self._first_open: str | None = None
        self._overture: deque[Case] = deque()
        self._floods: list[Case] = []
        self._effort: Counter[tuple[str, bool]] = Counter()  # by state, and whether faulty
        self._heard: dict[
            str, list[float]
        ] = {}  # by state, the messages up to each step of its way
        self.subjects: set[tuple[str, str]] = set()  # the place and subject of each prepared case
        self.faulty_rounds = self.lost_rounds = 0  # in a session; those that the target ended

    @property
    def opening(self) -> str | None:
        """The state in which cases of every kind are still to be sent, before all others."""
        return self._first_open if self._overture else None

    @property
    def _dialogue(self) -> Sequence[Step]:
        return max(self._ways.values(), key=len)

    def taken(self) -> dict[str, int]:
        """How many cases each queue has given."""
        return self._skipped | {
            f"{state} {name}": queue.taken
            for state, schedule in self._schedules.items()
            for name, queue in schedule.queues.items()
        }

    def resume(self, taken: dict[str, int], cases: int) -> None:
        self._skipped = taken
        self._chance.seed(f"{self._seed} {cases}")

    def terms(self, usual: Terms, role: str) -> Terms:
        wraps = role == "rbc" and not self._chance.randrange(_WRAPPING_ROUNDS)
        return usual._replace(clock=WRAPPING_CLOCK) if wraps else usual

    def be_patient(self, state: str) -> None:
        """The target may speak up late in this state, so next time its silence is waited out."""
        self._heard.get(state, [])[-1:] = [INFINITY]

    def enter(self, state: str, talk: Conversation) -> None:
        """Once it is known how many messages each step brings, nothing more is waited for."""
        talk.begin()
        known, heard = self._heard.get(state), []
        talk.is_streaming = bool(known) and talk.target.role == "rbc"
        for index, step in enumerate(self._ways[state]):
            talk.say(step)
            is_last = index + 1 == len(self._ways[state])
            if known and (talk.is_streaming or (is_last and known[index] == INFINITY)):
                talk.rest(known[index])
            heard.append(min(talk.heard, known[index] if known and not is_last else INFINITY))
        self._heard[state], talk.is_streaming = heard, False

    def play(self, state: str, talk: Conversation) -> None:
        self.enter(state, talk)
        if not talk.is_judged:
            return
        schedule = self._schedules.get(state) or self._prepare(state, talk)
        is_open, start = talk.phase is Phase.OPEN, len(talk.steps)
        share = _FAULTY_SHARE[talk.target.role] if is_open else _OUTSIDE_SHARE
        is_faulty = self._effort[state, True] * (1 - share) <= self._effort[state, False] * share
        # What an RBC makes of a run of cases shows before its answer to the first probe.
        has_fence = self._probes[state][0].data[0] == 129
        talk.is_streaming = has_fence and (is_open or is_faulty)
        try:
            if state == self.opening:
                self._open(talk)
            elif is_faulty:
                self._reject(state, talk, schedule)
            else:
                self._move(talk, schedule)
        finally:
            self._effort[state, is_faulty] += len(talk.steps) - start + 1 + start // 3
        self.probe(state, talk, None if is_faulty or self.opening else schedule.frames)
        self._interlude(talk)

    def probe(self, state: str, talk: Conversation, frames: CaseQueue | None = None) -> None:
        """Whether the target still answers. A faulty frame ends the link, so it comes last."""
        for index, step in enumerate(self._probes.get(state, ())):
            if index and frames and self.inject(talk, frames.next_case()):
                return
            if talk.phase is Phase.OPEN or (step.data[0] == 156 and talk.phase is Phase.UNKNOWN):
                talk.say(step)

    def inject(self, talk: Conversation, case: Case | None) -> bool:
        if not (case and talk.is_judged):
            return False
        for step in case.steps:
            if talk.is_closed or not self.admit(talk, case):
                return False
            talk.say(step)
        return True

    def loose_case(self) -> Case | None:
        """For a session in any state: a valid message of any kind, or one at random."""
        if not self._in_session:
            return None
        schedule, luck = self._in_session[0], self._chance.random()
        if luck < 0.15:
            return schedule.faulty.next_case()
        return self._chance.choice(schedule.valid) if luck < 0.6 else schedule.next_random()

    def valid_cases(self) -> Sequence[Case]:
        """One for each message and packet."""
        return self._in_session[0].valid if self._in_session else ()

    def floods(self) -> list[Case]:
        """Each packet that a radio message can repeat, in more messages than a table holds."""
        if self._in_session and not self._floods:
            seeds = {seed.place: seed for seed in self._in_session[1].seeds if not seed.is_telegram}
            for place, seed in seeds.items():
                if counted(seed, 0) != counted(seed, 1) or len(seed.packets) == 1:
                    steps = (Step(counted(seed, n), f"{place}: counting up") for n in range(MANY))
                    self._floods.append(Case(tuple(steps), "flood", place))
        return self._floods

    def _open(self, talk: Conversation) -> None:
        while self._overture and talk.is_live and talk.phase is Phase.OPEN:
            self.inject(talk, self._overture.popleft())

    def _reject(self, state: str, talk: Conversation, schedule: Schedule) -> None:
        is_open = talk.phase is Phase.OPEN
        self.faulty_rounds += is_open
        is_long = is_open and self.faulty_rounds % _LONG_EVERY == _LONG_EVERY // 2
        for _ in range(_LONG if is_long else _FAULTY):
            self.inject(talk, schedule.faulty.next_case())
            if not talk.is_live:
                self.lost_rounds += is_open
                return
        if is_open:
            for _ in range(_ADRIFT * talk.target.is_prompt):
                self.inject(talk, self._chance.choice(schedule.valid) if talk.is_live else None)
        else:  # what it has wrongly kept shows once the session is open
            talk.is_streaming = False
            self.inject(talk, schedule.faulty.next_case())
            for step in self._onward(state, "train-data"):
                if talk.is_judged and talk.is_pristine:
                    talk.say(step)

    def _move(self, talk: Conversation, schedule: Schedule) -> None:
        """Cases that may be taken, until the target has left the state, and a few beyond."""
        start = talk.phase, getattr(talk, "situation", None)
        for index in range(_OTHERS):
            self.inject(talk, schedule.next_other())
            if index % _INTERLUDE == _INTERLUDE - 1:
                self._interlude(talk)
            if not talk.is_live or start != (talk.phase, getattr(talk, "situation", None)):
                for _ in range(_ADRIFT):
                    self.inject(talk, schedule.next_random())
                self._interlude(talk)
                return

    def _interlude(self, talk: Conversation) -> None:
        """A value that a target has stored may be used only when time passes or the train moves."""
        calls = [each for each in _CALLS if each.call.split()[0] in talk.target.calls]
        for step in calls:
            if step in _CALLS[:2] or self._chance.random() < 0.4:
                self.inject(talk, Case((step,), "call"))

    def _onward(self, state: str, goal: str) -> Sequence[Step]:
        way = self._ways.get(goal, self._dialogue)
        return () if state == "ended" else way[len(self._ways[state]) :]

    def _prepare(self, state: str, talk: Conversation) -> Schedule:
        is_train = not isinstance(talk, WithObu)
        # A train's seeds report the position and mode that it has in the state.
        moved = is_train and state in ("authority", "handover")
        known = self._ways[state] if moved else self._ways.get("train-data", self._dialogue)
        known = known if is_train else self._dialogue
        rbc = next(iter(talk.scenario.line.centres)) if talk.scenario else None
        samples = self._seed, talk.terms.version, talk.sends
        corpus, cases = _cases(samples, tuple(known), talk.target.takes_balises, rbc)
        self.subjects = self.subjects | {(case.place, case.subject) for case in cases}
        onward = self._onward(state, "handover")[:4]
        new_queue = partial(CaseQueue, self._seed, _CUTS.get(state, 0))
        schedule = Schedule(self._chance, new_queue, talk, corpus, cases, self._dialogue, onward)
        self._schedules[state] = schedule
        for name, queue in schedule.queues.items():
            queue.skip(self._skipped.get(f"{state} {name}", 0))
        if talk.phase is Phase.OPEN and not self._first_open:
            self._first_open, self._overture = state, deque(schedule.overture())
        if talk.phase is Phase.OPEN and (state == "authority" or not self._in_session):
            self._in_session = schedule, corpus
        self._probes[state] = (_rbc_probes if is_train else _obu_probes)(talk, known)
        return schedule


@lru_cache(maxsize=4)
def _samples(seed: int, version: str, direction: str) -> list[Samples]:
    """Those of this version come first."""
    chance = Random(f"{seed} samples")
    return [Samples(chance, version, direction), *other_samples(chance, version, direction)]


@lru_cache(maxsize=8)  # most states share theirs
def _cases(
    samples: tuple[int, str, str], known: tuple[Step, ...], balises: bool, rbc: int | None
) -> tuple[Corpus, list[Case]]:
    own, *others = _samples(*samples)
    corpus = Corpus(own, known, balises)
    mutants = [*corpus.mutants(others), *(() if rbc is None else corpus.naming(rbc))]
    return corpus, [case_of(*each) for each in mutants]


def _probe(data: bytes, expects: int) -> Step:
    return Step(data, f"M{data[0]} as a probe", plain=True, expects=(expects,))


def _rbc_probes(talk: Conversation, known: Sequence[Step]) -> list[Step]:
    """An RBC acknowledges train data (3.18.3.4.1) and the end of a session (3.5.5.2)."""
    version, header = talk.terms.version, {"T_TRAIN": 0, "NID_ENGINE": talk.terms.engine}
    messages = [
        each for step in known if step.data and (each := attempt(step.data, "radio", version))
    ]
    packets = {packet.NID_PACKET: packet for each in messages for packet in each.packets}
    probes = [_probe(compose("radio", version, [], NID_MESSAGE=156, **header), 39)]
    if {0, 11} <= packets.keys():
        data = compose("radio", version, [packets[0], packets[11]], NID_MESSAGE=129, **header)
        probes.insert(0, _probe(data, 8))
    return probes


def _obu_probes(talk: Conversation, known: Sequence[Step]) -> list[Step]:
    """An on-board acknowledges when asked (3.16.3.5.1), and an emergency stop (3.10.1.4)."""
    version = talk.terms.version
    messages = [
        each for step in known if step.data and (each := attempt(step.data, "radio", version))
    ]
    lrbg = messages[-1].NID_LRBG if messages and messages[-1].NID_MESSAGE != 38 else "unknown"
    return [
        _probe(bytes(radio(24, version, M_ACK=1, NID_LRBG=lrbg)), 146),
        _probe(bytes(radio(16, version, M_ACK=0, NID_LRBG=lrbg, NID_EM=1)), 147),
    ]
