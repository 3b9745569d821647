"""A finding and its file."""

import json
import os
from contextlib import suppress
from dataclasses import dataclass, field, replace
from hashlib import sha256
from itertools import groupby
from typing import Any

from etcs_codec.capture.atomic import whole_file
from etcs_codec.errors import EtcsError
from etcs_codec.fuzzing.campaign.faults import KINDS, Fault
from etcs_codec.fuzzing.campaign.judges import CONVERSATIONS
from etcs_codec.fuzzing.campaign.stamps import USUAL_CLOCK
from etcs_codec.fuzzing.campaign.targets import read_call
from etcs_codec.fuzzing.campaign.terms import Terms
from etcs_codec.fuzzing.campaign.walks.twins import TWINS
from etcs_codec.fuzzing.mutation.bits import MOST_BYTES
from etcs_codec.fuzzing.mutation.frames import FRAME_FAULTS
from etcs_codec.fuzzing.mutation.sequences import Step
from etcs_codec.session.scenario.layout import version
from etcs_codec.session.scenario.sections import Section, one_of, section, text, truth, whole

FORMAT = 1
_SHOWN = 6  # steps at each end of a long finding
_MOST_FILE_BYTES = 1 << 22
_byte, _stamp = whole(0, 255), whole(0, (1 << 32) - 1)


@dataclass
class Finding:
    """`way` leads into the `state`, and `steps` show the fault. `case` is the first that did.

    `cause` is the index of the step without which the fault does not show. `scenario` is the title
    of the one that the target knew.
    """

    role: str
    terms: Terms
    fault: Fault
    state: str
    way: tuple[Step, ...]
    steps: tuple[Step, ...]
    seed: int = 0
    case: int = 0
    confirmed: bool = False
    cause: int | None = None
    scenario: str | None = None
    hits: int = 1
    path: str = field(default="", compare=False)

    @property
    def name(self) -> str:
        key = self.fault.key and f"-{sha256(self.fault.key.encode()).hexdigest()[:6]}"
        return f"{self.role}-{self.fault.kind}{key}"

    @property
    def edge(self) -> int | None:
        """The power of two that our clock passes, if it was set for that."""
        return None if self.terms.clock == USUAL_CLOCK else self.terms.clock.bit_length()

    def __str__(self) -> str:
        clause = self.fault.clause and f" [{self.fault.clause}]"
        passing = "wraps round" if self.edge == 32 else f"passes 2^{self.edge}"
        is_set = self.role == "rbc" and self.edge is not None
        when = f"in state {self.state}{f', as T_TRAIN {passing}' * is_set}"
        return f"{self.fault.kind} {when}: the target {self.fault.text}{clause}"

    def story(self) -> list[str]:
        """The steps, with repetitions and the middle of a long run left out."""
        lines, is_long = [], len(self.steps) > 1
        marked = (
            step.label + "  <- without this step, no fault" * (is_long and index == self.cause)
            for index, step in enumerate(self.steps)
        )
        for label, same in groupby(marked):
            count = len(list(same))
            lines.append(label + f" ({count} times)" * (count > 1))
        middle = lines[_SHOWN:-_SHOWN]
        if len(middle) < 2:
            return lines
        kept = [each for each in middle if " <- " in each]
        return [*lines[:_SHOWN], *kept, f"... {len(middle) - len(kept)} more", *lines[-_SHOWN:]]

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
            "tick": terms.tick,
            "walk": terms.walk,
            "releases": terms.releases,
            **({"twin": terms.twin} if terms.twin else {}),
            **({} if self.scenario is None else {"scenario": self.scenario}),
            **({} if self.cause is None else {"cause": self.cause}),
            "state": self.state,
            "way": [_written(step) for step in self.way],
            "steps": [_written(step) for step in self.steps],
        }
        with whole_file(self.path) as stream:
            stream.write(f"{json.dumps(document, indent=2)}\n".encode())


def _written(step: Step) -> dict[str, Any]:
    values = step._asdict() | {"data": step.data.hex().upper()}
    usual = Step._field_defaults | {"data": "", "origin": step.origin}
    return {name: each for name, each in values.items() if each != usual.get(name, ...)}


def _bytes(value: object) -> bytes:
    with suppress(ValueError):
        if 0 < len(data := bytes.fromhex(text(value))) <= MOST_BYTES:
            return data
    raise EtcsError(f"expected 1 to {MOST_BYTES} bytes in hex")


def _call(value: object) -> str:
    read_call(text(value))
    return text(value)


def _step(given: Section) -> Step:
    call = given.take("call", _call, "")
    return Step(
        b"" if call else given.take("data", _bytes),
        given.take("label", text, ""),
        given.take("balise", truth, False),
        given.take("age", whole(-1 << 32, 1 << 32), None),
        given.take("refers", _byte, None),
        given.take("plain", truth, False),
        tuple(given.each("expects", _byte)),
        given.take("frame", one_of({name.lower(): name for name in FRAME_FAULTS}), ""),
        given.take("skip", whole(0, 1 << 32), 0),
        given.take("clock", _stamp, None),
        call,
        delay=given.take("delay", _stamp, 0),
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
            given.take("tick", whole(1, 1 << 16), 1),
            given.take("walk", truth, False),
            given.take("releases", truth, False),
            given.take("twin", one_of({name.lower(): name for name in TWINS}), ""),
        ),
        Fault(given.take("kind", kind), given.take("text", text), **account),
        given.take("state", text),
        tuple(given.each("way", section(_step))),
        tuple(given.each("steps", section(_step))),
        given.take("seed", whole(0, 1 << 64), 0),
        given.take("case", whole(0, 1 << 64), 0),
        given.take("confirmed", truth, False),
        given.take("cause", whole(0, 1 << 32), None),
        given.take("scenario", str, None),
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
