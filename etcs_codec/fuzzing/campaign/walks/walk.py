"""What the walks of both ends share: a run of valid actions, chosen in view of the replies."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from random import Random
from typing import Any, ClassVar, TypeVar

from etcs_codec.errors import EncodeError
from etcs_codec.fuzzing.campaign.conversation import Conversation, Phase
from etcs_codec.fuzzing.campaign.schedule import Case
from etcs_codec.fuzzing.campaign.states import Ways
from etcs_codec.fuzzing.mutation.sequences import Step, calling
from etcs_codec.language.messages import RADIO
from etcs_codec.schema.node import Packet
from etcs_codec.session.radio import compose

T = TypeVar("T")
PERIOD = 30  # seconds that pass at a time: more than any cycle that a walk orders


class Over(Exception):
    """The campaign has reached its bounds, or the target takes no more."""


class Walk:
    """`ACTIONS` names the methods that make up a walk, each with how often it is wanted."""

    ACTIONS: ClassVar[dict[str, float]]

    def __init__(self, talk: Conversation, chance: Random, admit: Callable[[Case], bool]) -> None:
        assert talk.scenario
        self.talk, self.chance, self._admit = talk, chance, admit
        self.scenario, self.version = talk.scenario, talk.terms.version
        self.turn = 0  # of a drill
        self.unrest = 0.0  # the share of the steps that an interruption follows
        self._counter = 0
        self._reuses = chance.random() < 0.6

    def begin(self, ways: Ways, state: str) -> None:
        """The target has been brought into this state."""
        raise NotImplementedError

    def act(self, name: str) -> None:
        with suppress(EncodeError):  # this system version has no such packet
            getattr(self, name)()

    def recover(self) -> None:
        """After each action: on to where there is more to be seen."""
        raise NotImplementedError

    def say(self, step: Step) -> None:
        self._say(step)
        is_amid_session = self.talk.phase is Phase.OPEN and not step.balise
        if self.unrest and is_amid_session and self.happens(self.unrest):
            replies = self.talk.replies
            unrest, self.unrest = self.unrest, 0
            self.interrupt(step)
            self.unrest, self.talk.replies = unrest, replies

    def interrupt(self, step: Step) -> None:
        """The link breaks in the middle of a procedure, and may deliver its last message again."""
        self.reconnect()
        if _is_repeatable(step) and self.talk.phase is Phase.OPEN and self.happens(0.5):
            self.say(step.changed("stale", age=self.one_of(0, 1)))

    def repeat(self, step: Step) -> None:
        if _is_repeatable(step):
            self.say(step)

    def _say(self, step: Step) -> None:
        if not (self.talk.is_judged or self.can_outlive(step)):
            raise Over
        if not self._admit(Case((step,), "walk", subject=step.label.partition(":")[0])):
            raise Over
        self.talk.say(step)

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

    def count_up(self) -> None:
        self._reuses = False

    def wait(self) -> None:
        self.call("elapse", PERIOD * self.one_of(1, 1, 1, 2, 4, 12))

    def reconnect(self) -> None:
        self.call("reconnected")


def _is_repeatable(step: Step) -> bool:
    return step.plain and not (step.call or step.expects) and step.clock is None


@cache
def _variables(number: int, version: str) -> frozenset[str]:
    definition = RADIO.get(number, version)
    if not definition:
        raise EncodeError(f"there is no message {number} in version {version}")
    return frozenset(getattr(each, "name", "") for each in definition.walk(version))
