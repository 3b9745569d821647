"""What happened in a run, and patterns that pick steps out of it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from etcs_codec.codec.message import Message
from etcs_codec.schema.errors import EncodeError
from etcs_codec.schema.field import Field
from etcs_codec.session.events import Notice
from etcs_codec.text import listed, quoted, shown, suggestion


@dataclass(slots=True)
class Step:
    """Something sent, or with `text` the `notice` of what `sender` saw or decided.

    `time` is in seconds, and `place` is where the train's front end was, if that is known.
    """

    time: float
    place: float | None
    sender: str
    receiver: str | None = None
    data: bytes = b""
    message: Message | None = None
    text: str = ""
    clause: str = ""
    lost: bool = False
    notice: Notice | None = field(default=None, repr=False, compare=False)

    @property
    def number(self) -> int | None:
        """Of a radio message or one between RBCs."""
        is_telegram = self.sender.startswith("balise")
        return self.data[0] if self.data and not is_telegram else None


@dataclass(frozen=True)
class Pattern:
    """Parts that are None or empty match any step."""

    message: int | None = None
    sender: str | None = None
    receiver: str | None = None
    event: str | None = None
    packets: tuple[int, ...] = ()
    where: dict[str, Any] = field(default_factory=dict)

    @property
    def is_between_rbcs(self) -> bool:
        return self.message in range(201, 225)

    def matches(self, step: Step) -> bool:
        if (
            self.message not in (None, step.number)
            or not _is_party(self.sender, step.sender)
            or not _is_party(self.receiver, step.receiver)
            or not (step.data if self.event is None else self.event in step.text)
        ):
            return False
        if not (self.packets or self.where):
            return True
        if step.message is None:
            return False
        numbers = {packet.NID_PACKET for packet in step.message.packets}
        return numbers >= set(self.packets) and not any(differences(step.message, self.where))

    def __str__(self) -> str:
        parts = [
            f"event {quoted(self.event)}" if self.event is not None else "",
            f"message {self.message}" if self.message is not None else "",
            f"from {self.sender}" if self.sender else "",
            f"to {self.receiver}" if self.receiver else "",
            f"with packet {listed(self.packets, 'and')}" if self.packets else "",
            *(f"where {name} is {value}" for name, value in self.where.items()),
        ]
        return " ".join(filter(None, parts))


def _is_party(wanted: str | None, party: str | None) -> bool:
    return wanted is None or (party is not None and wanted in (party, party.partition(" ")[0]))


def differences(message: Message, expected: dict[str, Any]) -> Iterator[str]:
    """A name stands for its first field, or with a list for all of them; a path for exactly one."""
    fields = message.fields() if expected else []
    for name, wanted in expected.items():
        found = [each for each in fields if name in (each.path, each.path.rpartition(".")[2])]
        found = found or [each for each in fields if each.name == name]
        values = wanted if isinstance(wanted, list) else [wanted]
        if not found and values:
            yield f"{name} is not there{suggestion(name, (each.name for each in fields))}"
        elif found and found[0].is_character:
            if (actual := "".join(chr(each.raw) for each in found)) != wanted:
                yield f"{name} is {shown(actual)}, expected {shown(wanted)}"
        elif isinstance(wanted, list) and len(found) != len(wanted):
            actual = ", ".join(each.text for each in found)
            yield f"{name} is [{actual}], expected {len(wanted)} values"
        else:
            for each, value in zip(found, values, strict=False):
                if problem := _difference(each, value):
                    yield f"{each.path} is {each.text}, {problem}"


def _difference(actual: Field, wanted: object) -> str:
    try:
        return "" if actual.means(str(wanted)) else f"expected {wanted}"
    except EncodeError as error:
        return f"and {error.reason}"


@dataclass(frozen=True)
class Expectation:
    """`place` names it in the scenario."""

    pattern: Pattern
    fields: dict[str, Any]
    never: bool
    place: str


def verify(expectations: list[Expectation], steps: list[Step]) -> tuple[list[str], set[int]]:
    """The failures, and the steps that were expected. Each is sought after the one before it."""
    failures: list[str] = []
    matched: set[int] = set()
    forbidden: list[Expectation] = []
    start = 0

    def first(expectation: Expectation, end: int) -> int | None:
        return next((n for n in range(start, end) if expectation.pattern.matches(steps[n])), None)

    def fail(expectation: Expectation, index: int, what: str) -> None:
        failures.append(
            f"{expectation.place}: step {index + 1}, at {steps[index].time:.2f} s: {what}"
        )
        matched.add(index)

    def check_forbidden(end: int) -> None:
        for each in forbidden:
            if (index := first(each, end)) is not None:
                fail(each, index, f"found {each.pattern}")
        forbidden.clear()

    for expectation in expectations:
        if expectation.never:
            forbidden.append(expectation)
        elif (index := first(expectation, len(steps))) is None:
            after = f" after step {start}" if start else ""
            failures.append(f"{expectation.place}: no {expectation.pattern}{after}")
        else:
            check_forbidden(index)
            message, start = steps[index].message, index + 1
            matched.add(index)
            for difference in differences(message, expectation.fields) if message else ():
                fail(expectation, index, difference)
    check_forbidden(len(steps))
    return failures, matched
