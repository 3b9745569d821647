"""What a campaign sends, and faults in the order of it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from etcs_codec.fuzzing.mutation.bits import put

STALE_BY = (0, 1, 100, 1 << 16, 1 << 30)  # steps of 10 ms
LEAPS = (1 << 17, 1 << 24, 1 << 30, 1 << 32)  # the last reaches "unknown"
_POSITION_AT, _POSITION_BITS = 9, 8  # N_PIG, N_TOTAL and M_DUP
_COUNTER_AT, _LINK_AT = 17, 49  # M_MCOUNT, Q_LINK

# N_TOTAL, and each N_PIG as it is read.
_PASSAGES = {
    "nominal": (1, (0, 1)),
    "reverse": (1, (1, 0)),
    "nominal, of 8": (7, range(8)),
    "reverse, of 8": (7, range(7, -1, -1)),
    "with a balise missed": (2, (0, 2)),
    "with a balise twice": (2, (0, 1, 1, 2)),
    "out of order": (2, (1, 0, 2)),
    "there and back": (2, (0, 1, 0)),
    "beyond N_TOTAL": (1, (0, 7)),
    "duplicated": (1, (0, 1)),
    "with two counters": (1, (0, 1)),
}


class Step(NamedTuple):
    """One message, whose time stamps are filled in when it is sent, or one balise telegram.

    With an `age`, T_TRAIN is so much older than the last that the target took; with a negative one
    it leaps ahead. T_TRAIN_REF is that of the target's last message of the number in `refers`. A
    `plain` step is part of an ordinary dialogue, and must be answered with the messages in
    `expects`. `frame` names a frame fault. `skip` passes over so many later messages of the number
    in `refers`, and `clock` sets our clock first. `origin` is the valid message it was made of.
    A message with a `delay` was that long on its way, in steps of 10 ms.

    A step with a `call` sends nothing. It is a line of the target interface, such as "elapse 30".
    """

    data: bytes
    label: str
    balise: bool = False
    age: int | None = None
    refers: int | None = None
    plain: bool = False
    expects: tuple[int, ...] = ()
    frame: str = ""
    skip: int = 0
    clock: int | None = None
    call: str = ""
    origin: bytes = b""
    delay: int = 0

    def changed(self, how: str, age: int | None = None, frame: str = "") -> "Step":
        label = f"{self.label}: {how}"
        return self._replace(label=label, age=age, plain=False, expects=(), frame=frame)


def calling(*words: object) -> Step:
    line = " ".join(map(str, words))
    return Step(b"", line, plain=True, call=line)


def stale(step: Step) -> Iterator[Step]:
    for age in STALE_BY:
        yield step.changed(
            f"T_TRAIN up to {age} before the last" if age else "T_TRAIN as the last", age
        )


def leaping(step: Step) -> Iterator[Step]:
    for leap in LEAPS:
        yield step.changed("T_TRAIN unknown" if leap >> 32 else f"T_TRAIN {leap} ahead", -leap)


def passages(telegram: bytes) -> Iterator[tuple[Step, ...]]:
    """Groups of several balises, each with this telegram's packets."""
    for linked in 0, 1:
        for name, (total, positions) in _PASSAGES.items():
            steps = []
            for position in positions:
                twin = (1 + position) * (name == "duplicated")
                data = put(
                    telegram, _POSITION_AT, _POSITION_BITS, position << 5 | total << 2 | twin
                )
                data = put(data, _COUNTER_AT, 8, position * (name == "with two counters"))
                label = f"telegram: N_PIG = {position}, Q_LINK = {linked}, in a group {name}"
                steps.append(Step(put(data, _LINK_AT, 1, linked), label, balise=True))
            yield tuple(steps)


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
