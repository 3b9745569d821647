"""A finding, its file, and the way to reproduce and shrink it."""

import json
import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from hashlib import sha256
from typing import Any

from etcs_codec.capture.atomic import whole_file
from etcs_codec.codec.reading import attempt
from etcs_codec.errors import EtcsError
from etcs_codec.fuzzing.campaign.conversation import UNKNOWN_STAMP, USUAL_CLOCK, Conversation, Terms
from etcs_codec.fuzzing.campaign.faults import KINDS, Fault
from etcs_codec.fuzzing.campaign.judges import CONVERSATIONS
from etcs_codec.fuzzing.campaign.targets import Target
from etcs_codec.fuzzing.mutation.bits import MOST_BYTES, Seed
from etcs_codec.fuzzing.mutation.frames import FRAME_FAULTS
from etcs_codec.fuzzing.mutation.sequences import Step
from etcs_codec.session.scenario.layout import version
from etcs_codec.session.scenario.sections import Section, one_of, section, text, truth, whole

FORMAT = 1
_MOST_FILE_BYTES = 1 << 22
_byte, _stamp = whole(0, 255), whole(0, (1 << 32) - 1)


@dataclass
class Finding:
    """`way` leads into the `state`, and `steps` show the fault. `case` is the first that did."""

    role: str
    terms: Terms
    fault: Fault
    state: str
    way: tuple[Step, ...]
    steps: tuple[Step, ...]
    seed: int = 0
    case: int = 0
    confirmed: bool = False
    hits: int = 1
    path: str = field(default="", compare=False)

    @property
    def name(self) -> str:
        key = self.fault.key and f"-{sha256(self.fault.key.encode()).hexdigest()[:6]}"
        return f"{self.role}-{self.fault.kind}{key}"

    @property
    def wraps(self) -> bool:
        return self.terms.clock > UNKNOWN_STAMP // 2

    def __str__(self) -> str:
        clause = self.fault.clause and f" [{self.fault.clause}]"
        when = f"in state {self.state}{', as T_TRAIN wraps round' * self.wraps}"
        return f"{self.fault.kind} {when}: the target {self.fault.text}{clause}"

    def save(self) -> None:
        fault, terms = self.fault, self.terms
        document = {
            "format": FORMAT,
            "role": self.role,
            "kind": fault.kind,
            "key": fault.key,
            "text": fault.text,
            "clause": fault.clause,
            "detail": fault.detail,
            "confirmed": self.confirmed,
            "seed": self.seed,
            "case": self.case,
            "version": terms.version,
            "engine": terms.engine,
            "clock": terms.clock,
            "ignored": sorted(terms.ignored),
            "state": self.state,
            "way": [_written(step) for step in self.way],
            "steps": [_written(step) for step in self.steps],
        }
        with whole_file(self.path) as stream:
            stream.write(f"{json.dumps(document, indent=2)}\n".encode())


def _written(step: Step) -> dict[str, Any]:
    values = step._asdict() | {"data": step.data.hex().upper()}
    usual = Step._field_defaults
    return {name: each for name, each in values.items() if each is not usual.get(name, ...)}


def _bytes(value: object) -> bytes:
    with suppress(ValueError):
        if 0 < len(data := bytes.fromhex(text(value))) <= MOST_BYTES:
            return data
    raise EtcsError(f"expected 1 to {MOST_BYTES} bytes in hex")


def _step(given: Section) -> Step:
    return Step(
        given.take("data", _bytes),
        given.take("label", text, ""),
        given.take("balise", truth, False),
        given.take("age", whole(-1 << 32, 1 << 32), None),
        given.take("refers", _byte, None),
        given.take("plain", truth, False),
        tuple(given.each("expects", _byte)),
        given.take("frame", one_of({name.lower(): name for name in FRAME_FAULTS}), ""),
    )


def _finding(given: Section) -> Finding:
    if (written_in := given.take("format", whole(1, 999))) != FORMAT:
        raise EtcsError(f"it has format {written_in}, but this release reads format {FORMAT}")
    kind = one_of({each: each for each in KINDS})
    account = {name: given.take(name, text, "") for name in ("key", "clause", "detail")}
    return Finding(
        given.take("role", one_of({each: each for each in CONVERSATIONS})),
        Terms(
            given.take("version", version),
            given.take("engine", whole(0, (1 << 24) - 1)),
            given.take("clock", _stamp),
            frozenset(given.each("ignored", kind)),
        ),
        Fault(given.take("kind", kind), given.take("text", text), **account),
        given.take("state", text),
        tuple(given.each("way", section(_step))),
        tuple(given.each("steps", section(_step))),
        given.take("seed", whole(0, 1 << 64), 0),
        given.take("case", whole(0, 1 << 64), 0),
        given.take("confirmed", truth, False),
    )


def load_finding(path: str) -> Finding:
    with open(path, "rb") as stream:
        content = stream.read(_MOST_FILE_BYTES + 1)
    try:
        if len(content) > _MOST_FILE_BYTES:
            raise EtcsError(f"it has more than {_MOST_FILE_BYTES:,} bytes")
        return replace(section(_finding)(json.loads(content)), path=os.fspath(path))
    except (ValueError, RecursionError) as error:
        raise EtcsError(f"{path} is no finding: {error}") from None


def reproduce(
    finding: Finding, target: Target, pace: Callable[[], None] = lambda: None
) -> tuple[Fault | None, Conversation]:
    """Play it to a fresh target. `pace` is called before each of its steps."""
    talk = CONVERSATIONS[finding.role](target, finding.terms)

    def play() -> None:
        talk.begin()
        for step in finding.way:
            talk.say(_playable(step, target))
        if finding.fault.kind.startswith("accepts-"):  # a late answer must not count as one
            talk.rest()
        for step in finding.steps:
            if not talk.is_closed:
                pace()
                talk.say(_playable(step, target))

    try:
        target.run(play)
    except Fault as fault:
        return fault, talk
    return None, talk


def _playable(step: Step, target: Target) -> Step:
    if step.balise and not target.takes_balises:
        raise EtcsError("the finding holds a balise telegram, which this target does not take")
    if step.frame and not target.has_frames:
        raise EtcsError("the finding holds a faulty frame, so it needs TCP and --keys")
    return step


def smaller(finding: Finding, ways: dict[str, tuple[Step, ...]]) -> Iterator[Finding]:
    """The likeliest first: fewer steps, an earlier state, fewer packets."""
    steps = finding.steps
    if finding.wraps:
        yield replace(finding, terms=finding.terms._replace(clock=USUAL_CLOCK))
    for keep in (1, 2):
        if keep < len(steps):
            yield _with_steps(finding, steps[-keep:])
    size = len(steps) // 2
    while size:
        for start in range(0, len(steps), size):
            yield _with_steps(finding, steps[:start] + steps[start + size :])
        size //= 2
    for state, way in ways.items():
        if steps and len(way) < len(finding.way):
            yield _with_steps(replace(finding, state=state, way=way), steps)
    for index, step in enumerate(steps):
        for shorter in _with_a_packet_less(step, finding.terms.version):
            yield replace(finding, steps=(*steps[:index], shorter, *steps[index + 1 :]))


def _with_steps(finding: Finding, steps: tuple[Step, ...]) -> Finding:
    """A clock that wraps round still does so, just before the last step."""
    clock = UNKNOWN_STAMP - len(finding.way) - len(steps) if finding.wraps else finding.terms.clock
    return replace(finding, steps=steps, terms=finding.terms._replace(clock=clock))


def _with_a_packet_less(step: Step, version: str) -> Iterator[Step]:
    message = attempt(step.data, "balise" if step.balise else "radio", version)
    if message and not step.plain:
        seed = Seed(message)
        for index, number in enumerate(seed.numbers):
            if data := seed.with_packet(index):
                yield step._replace(data=data, label=f"{step.label}, less packet {number}")
