"""What the walks of both ends share: a run of valid actions, chosen in view of the replies."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from contextlib import suppress
from functools import cache
from random import Random
from typing import Any, ClassVar, TypeVar

from etcs_codec.errors import EncodeError
from etcs_codec.fuzzing.campaign.conversation import Conversation
from etcs_codec.fuzzing.campaign.schedule import Case
from etcs_codec.fuzzing.campaign.states import Ways
from etcs_codec.fuzzing.campaign.terms import Phase
from etcs_codec.fuzzing.mutation.sequences import Step, calling
from etcs_codec.language.messages import RADIO
from etcs_codec.schema.node import Packet
from etcs_codec.session.radio import compose

T = TypeVar("T")
PERIOD = 30  # seconds that pass at a time: more than any cycle that a walk orders


class Over(Exception):
    """The campaign has reached its bounds, or the target takes no more."""


class Decks:
    """Of a campaign. Each gives all its cards, shuffled, before it gives one again."""

    def __init__(self, seed: str) -> None:
        self._chance = Random(seed)
        self._left: dict[Hashable, list[int]] = {}
        self._drawn: Counter[Hashable] = Counter()

    def draw(self, name: Hashable, cards: Sequence[T]) -> T:
        self._drawn[name] += 1
        left = self._left.setdefault((name, len(cards)), [])
        left += () if left else self._chance.sample(range(len(cards)), len(cards))
        return cards[left.pop()]

    def least_drawn(self, kind: str, names: Iterable[str]) -> str:
        """Among the decks that are named by the `kind` and one of the `names`."""
        return min(names, key=lambda name: self._drawn[kind, name])


class Walk:
    """An action is the name of a method, and then its arguments. Commas part several actions."""

    ACTIONS: ClassVar[dict[str, float]]  # each with how often it is wanted
    SITUATIONS: ClassVar[dict[str, tuple[str, str]]]  # a state, and the actions from there
    HOMES: ClassVar[dict[str, list[str]]]  # where an action has most effect, if not in "FS"
    LASTING: ClassVar[list[str]]  # actions that leave a timer, a place or a request behind
    CHANGES: ClassVar[list[str]]  # actions that may take their ground away
    FAMILIES: ClassVar[list[tuple[int, list[str]]]]  # so many in a row, of actions on one subject
    DRILLS: ClassVar[list[str]]
    COUNTED: ClassVar[list[str]]  # the drills that go on until a byte would overflow

    def __init__(
        self, talk: Conversation, chance: Random, decks: Decks, admit: Callable[[Case], bool]
    ) -> None:
        assert talk.scenario
        self.talk, self.chance, self._decks, self._admit = talk, chance, decks, admit
        self.scenario, self.version = talk.scenario, talk.terms.version
        self.unrest = 0.0  # the share of the steps that an interruption follows
        self.subject = chance.randrange(1 << 16)  # from which a family takes its identifiers
        self._is_interrupted = False  # an interruption is not itself interrupted
        self._counter = 0
        self._reuses = chance.random() < 0.6

    def begin(self, ways: Ways) -> None:
        """The target has been brought into a state."""
        raise NotImplementedError

    @property
    def standing(self) -> object:
        """It changes when the walk leaves its situation."""
        raise NotImplementedError

    @property
    def is_running(self) -> bool:
        """Whether the train is still in Full Supervision, in an open session."""
        raise NotImplementedError

    def follow(self) -> None:
        """On to where the actions so far show their effect."""
        raise NotImplementedError

    def conclude(self) -> None:
        """Show what a family of actions has left behind."""
        self.follow()

    def recover(self) -> None:
        """Between actions at random: on to where there is more to be seen."""
        raise NotImplementedError

    def act(self, actions: str) -> None:
        for name, *arguments in map(str.split, filter(None, actions.split(", "))):
            with suppress(EncodeError):  # this system version has no such packet
                getattr(self, name)(*arguments)

    def say(self, step: Step) -> None:
        if not (self.talk.is_judged or self.can_outlive(step)):
            raise Over
        if not self._admit(Case((step,), "walk", subject=step.label.partition(":")[0])):
            raise Over
        self.talk.say(step)
        may_break = self.talk.phase is Phase.OPEN and not (step.balise or self._is_interrupted)
        if may_break and self.happens(self.unrest):
            replies, self._is_interrupted = self.talk.replies, True
            self.interrupt(step)
            self.talk.replies, self._is_interrupted = replies, False

    def interrupt(self, step: Step) -> None:
        """The link breaks in the middle of a procedure, and may deliver its last message again."""
        self.reconnect()
        if is_repeatable(step) and self.talk.phase is Phase.OPEN and self.happens(0.5):
            self.say(step.changed("stale", age=self.one_of(0, 1)))

    def can_outlive(self, step: Step) -> bool:
        """Whether the step makes sense once the link is down."""
        return False

    def call(self, name: str, *arguments: object) -> bool:
        if is_taken := name in self.talk.target.calls:
            self.say(calling(name, *arguments))
        return is_taken

    def message(self, number: int, words: str, *packets: Packet, **values: Any) -> Step:
        """Values that the message lacks in this version are left out."""
        names = _variables(number, self.version)
        values = {name: value for name, value in values.items() if name in names}
        data = compose("radio", self.version, [*packets], NID_MESSAGE=number, T_TRAIN=0, **values)
        return Step(data, f"M{number}{words and ': '}{words}", plain=True)

    def one_of(self, *choices: T) -> T:
        return self.chance.choice(choices)

    def each_of(self, deck: str, *choices: T) -> T:
        """Over the campaign, each as often as the others."""
        return self._decks.draw(deck, choices)

    def happens(self, share: float) -> bool:
        return self.chance.random() < share

    def shuffled(self, packets: Sequence[Packet]) -> list[Packet]:
        return self.chance.sample(packets, len(packets))

    def identifier(self, count: int) -> int:
        """One of `count`. Some walks keep reusing a few, and the others use them all in turn."""
        self._counter += 1
        return (
            self.one_of(0, 1, count // 2 + 1, count - 1) if self._reuses else self._counter % count
        )

    def named(self, which: str, count: int) -> int:
        """The identifier "this" or "other" of a family, or else any."""
        if not which:
            return self.identifier(count)
        return (self.subject + (which == "other") * (count // 2)) % count

    def take_new_subject(self) -> None:
        self.subject += 1

    def count_up(self) -> None:
        self._reuses = False

    def wait(self) -> None:
        self.call("elapse", PERIOD * self.one_of(1, 1, 1, 2, 4, 12, 24))

    def reconnect(self) -> None:
        self.call("reconnected")


def is_repeatable(step: Step) -> bool:
    return step.plain and not (step.call or step.expects) and step.clock is None


@cache
def _variables(number: int, version: str) -> frozenset[str]:
    definition = RADIO.get(number, version)
    if not definition:
        raise EncodeError(f"there is no message {number} in version {version}")
    return frozenset(getattr(each, "name", "") for each in definition.walk(version))
