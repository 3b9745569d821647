"""The time stamps of one session: those that we put on our messages, and those that come back."""

import time
from dataclasses import dataclass, field

from etcs_codec.fuzzing.mutation.sequences import Step
from etcs_codec.language.vocabulary import TRACK_TO_TRAIN, TRAIN_TO_TRACK
from etcs_codec.session.radio import next_stamp

STAMP_AT, STAMP_BITS = 18, 32
UNKNOWN_STAMP = (1 << STAMP_BITS) - 1
REFERENCE_AT = {TRAIN_TO_TRACK: 74, TRACK_TO_TRAIN: 75}  # T_TRAIN_REF
USUAL_CLOCK, WRAPPING_CLOCK = 100_000, UNKNOWN_STAMP - 30  # 3.16.3.2.3
TICKS = 100  # in a second


@dataclass(slots=True)
class Sent:
    """A message of ours, with the rule that it broke and the numbers of the answers to it."""

    number: int
    rule: str
    answers: set[int] = field(default_factory=set)


class Stamps:
    """Ours are at least `tick` apart. In `real_time` the clock also runs by itself."""

    def __init__(self, clock: int, tick: int, real_time: bool) -> None:
        self._tick, self._real_time = tick, real_time
        self.last = clock  # of ours
        self.taken: int | None = None  # our last that the target is known to have taken
        self.sent: dict[int, list[Sent]] = {}  # a stale message shares its stamp with another
        self.heard: dict[int, list[int]] = {}  # by the number of the target's message
        self.last_heard: int | None = None
        self._first: int | None = None
        self.set_clock(clock)

    def set_clock(self, clock: int) -> None:
        self._clock, self._clock_read = clock, time.monotonic()

    def elapse(self, seconds: float) -> None:
        self.set_clock(self.now + int(TICKS * seconds) & UNKNOWN_STAMP)

    @property
    def now(self) -> int:
        passed = time.monotonic() - self._clock_read if self._real_time else 0
        return next_stamp(self._clock + int(TICKS * passed), self.last - 1)

    def stamp(self, step: Step, rule: str) -> int:
        if step.clock is not None:
            self.last = step.clock - self._tick
            self.set_clock(step.clock)
        if step.age and step.age < 0:
            stamp = min(self.last - step.age, UNKNOWN_STAMP)
        elif step.age is None or self.taken is None:
            stamp = self.last = next_stamp(self.now - step.delay, self.last + self._tick - 1)
            self._first = stamp if self._first is None else self._first
            if self._tick > 1:
                self.set_clock(stamp)
        else:
            # Before 0 lies only what has wrapped round in this session. Else it may pass for later.
            first = self._first or 0
            oldest = first if first > self.taken else 0
            age = min(step.age, self.taken - oldest & UNKNOWN_STAMP)
            stamp = min(self.taken - age & UNKNOWN_STAMP, UNKNOWN_STAMP - 1)
        self.sent.setdefault(stamp, []).append(Sent(step.data[0], rule))
        return stamp

    def referred_to(self, step: Step) -> int | None:
        stamps = self.heard.get(step.refers or 0, ())
        return stamps[-1 - step.skip] if step.skip < len(stamps) else None
