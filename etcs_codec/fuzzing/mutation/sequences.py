"""What a campaign sends, and faults in the order of it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

STALE_BY = (0, 1, 100, 1 << 16, 1 << 30)  # steps of 10 ms


class Step(NamedTuple):
    """One message, whose time stamps are filled in when it is sent, or one balise telegram.

    With an `age`, T_TRAIN is so much older than the last that the target took. T_TRAIN_REF is that
    of the target's last message of the number in `refers`. A `plain` step is part of an ordinary
    dialogue, and must be answered with the messages in `expects`. `frame` names a frame fault.
    """

    data: bytes
    label: str
    balise: bool = False
    age: int | None = None
    refers: int | None = None
    plain: bool = False
    expects: tuple[int, ...] = ()
    frame: str = ""

    def changed(self, how: str, age: int | None = None, frame: str = "") -> "Step":
        return Step(self.data, f"{self.label}: {how}", self.balise, age, self.refers, frame=frame)


def stale(step: Step) -> Iterator[Step]:
    for age in STALE_BY:
        yield step.changed(
            f"T_TRAIN up to {age} before the last" if age else "T_TRAIN as the last", age
        )


def disordered(dialogue: Sequence[Step]) -> Iterator[tuple[Step, ...]]:
    """The dialogue up to each of its messages, which is then repeated, dropped or overtaken."""
    for index, step in enumerate(dialogue):
        before = [each.changed("in order") for each in dialogue[:index]]
        once = step.changed("in order")
        yield *before, once, step.changed("replayed", age=0)
        yield *before, once, step.changed("repeated"), step.changed("repeated")
        if later := dialogue[index + 1 :]:
            yield *before, *(each.changed(f"with {step.label} dropped") for each in later)
            early = later[0].changed(f"before {step.label}")
            yield *before, early, step.changed("late")
            yield *before, early, step.changed("overtaken", age=1)
