"""The `events` and `expect` of a scenario."""

from dataclasses import dataclass
from functools import partial
from typing import Any

from etcs_codec.codec.building import from_dict
from etcs_codec.codec.notation.names import VARIABLES
from etcs_codec.errors import EtcsError
from etcs_codec.language.vocabulary import TRACK_TO_TRAIN
from etcs_codec.ntc.lzb.inputs import LzbFigures
from etcs_codec.ntc.pzb.module import check_action as check_pzb_action
from etcs_codec.schema.errors import EncodeError
from etcs_codec.session.line import Line
from etcs_codec.session.notation import KM_PER_HOUR, METRES, SECONDS, parse_identity, parse_quantity
from etcs_codec.session.obu.unit import check_action
from etcs_codec.session.radio import rbc_name
from etcs_codec.session.rbc.centre import check_signal
from etcs_codec.session.scenario.layout import place
from etcs_codec.session.scenario.lzb import lzb_action
from etcs_codec.session.scenario.sections import (
    Parser,
    Section,
    amount,
    mapping,
    one_of,
    section,
    text,
    truth,
    whole,
)
from etcs_codec.session.scenario.steps import Expectation, Pattern
from etcs_codec.supervision.terms import INFINITY, label
from etcs_codec.text import listed, shown, suggestion

MAX_SECONDS = 24 * 3600
duration = amount(SECONDS, 0, MAX_SECONDS)
_SECOND_USES = ("T_TRAIN_REF", "M_NVKVINT_HIGH", "NID_ENGINE_LEADING", "OTHER_DATA")


@dataclass(frozen=True, eq=False)
class Cue:
    """Actions by name, done once: `delay` after a time, a place or a step."""

    time: float | None
    place: float | None
    after: Pattern | None
    delay: float
    actions: list[tuple[str, Any]]


def read_cues(scenario: Section, line: Line, lzb: LzbFigures | None) -> list[Cue]:
    read = partial(_cue, line=line, has_pzb="pzb" in scenario, lzb=lzb)
    return scenario.each("events", section(read))


def read_expectations(scenario: Section, line: Line) -> list[Expectation]:
    def read(given: Section) -> Expectation:
        fields, never = given.take("fields", _fields, {}), given.take("never", truth, False)
        pattern = _pattern(given, line)
        if fields and (never or pattern.event is not None):
            raise EncodeError('have no place beside "never" or "event"; try "where"', "fields")
        return Expectation(pattern, fields, never, "")

    return scenario.each("expect", section(read))


def _cue(given: Section, line: Line, has_pzb: bool, lzb: LzbFigures | None) -> Cue:
    def pzb_action(value: object) -> str:
        if not has_pzb:
            raise EtcsError('the train has no PZB; give the scenario a section "pzb"')
        return check_pzb_action(text(value))

    def for_lzb(value: object) -> object:
        if lzb is None:
            raise EtcsError('the train has no LZB; give the scenario a section "lzb"')
        return lzb_action(value, lzb)

    def any_signal(value: object) -> str:
        return name if (name := text(value)) in line.signal_named else check_signal(line, name)

    pattern = section(partial(_pattern, line=line))
    at, after = given.take("at", _time_or_place, None), given.take("after", pattern, None)
    if (at is None) == (after is None):
        raise EtcsError('expected either "at" or "after"')
    signal, rbc = (lambda value: check_signal(line, text(value))), partial(_rbc, line=line)
    parsers: dict[str, Parser[Any]] = {
        "lose": pattern,
        "deliver": one_of({"all": True}),
        "cut": rbc,
        "restore": rbc,
        "clear": any_signal,
        "stop": any_signal,
        "request_stop": signal,
        "emergency_stop": lambda value: value if value in ("now", "revoke") else place(value),
        "send": section(partial(_message, line=line)),
        "driver": lambda value: check_action(text(value)),
        "pzb": pzb_action,
        "lzb": for_lzb,
        "speed": amount(KM_PER_HOUR, 0, 600),
        "ignore_limits": truth,
        "brakes": one_of({"fail": True, "work": False}),
        "end": truth,
    }
    actions = [
        (name, value) for name, parse in parsers.items() for value in given.each(name, parse)
    ]
    delay = given.take("delay", duration, 0)
    given.close()
    if not actions:
        raise EtcsError(f"expected something to do: {listed(parsers)}")
    time, where = at or (None, None)
    return Cue(time, where, after, delay, actions)


def _time_or_place(value: object) -> tuple[float | None, float | None]:
    parse_quantity(value, SECONDS | METRES)
    return (None, place(value)) if text(value).endswith("m") else (duration(value), None)


def _rbc(value: object, line: Line) -> str:
    if (rbc := parse_identity(value)) not in line.centres:
        raise EtcsError(f"the line has no {rbc_name(rbc)}")
    return rbc_name(rbc)


def _message(given: Section, line: Line) -> tuple[str, Any]:
    rbc = given.take("from", partial(_rbc, line=line))
    header = {"version": line.centres[parse_identity(rbc)].version}

    def build(value: object) -> Any:
        document = mapping(value)
        lrbg = {} if str(document.get("NID_MESSAGE")) == "38" else {"NID_LRBG": 0}
        message = from_dict(header | lrbg | document)
        if message.kind != "radio" or message.direction != TRACK_TO_TRAIN:
            raise EtcsError("expected a radio message from the track")
        return message

    return rbc, given.take("message", build)


def _pattern(given: Section, line: Line) -> Pattern:
    def party(value: object) -> str:
        return text(value) if value in ("engine", "rbc") else _rbc(value, line)

    def group(value: object) -> str:
        if all(each.link.group != parse_identity(value) for each in line.groups):
            raise EtcsError(f"the line has no group {label(parse_identity(value))}")
        return f"balise {label(parse_identity(value))}"

    balise = given.take("balise", group, None)
    pattern = Pattern(
        given.take("message", whole(0, 255), None),
        balise or given.take("from", party, None),
        given.take("to", party, None),
        given.take("event", text, None),
        tuple(given.each("packets", whole(0, 255))),
        given.take("where", _fields, {}),
    )
    if pattern == Pattern():
        given.close()
        raise EtcsError("expected at least one of message, balise, event, from, to, packets, where")
    return pattern


def _fields(value: object) -> dict[str, Any]:
    """A misspelt name would make a pattern match nothing, in silence."""
    fields = mapping(value)
    for path in fields:
        name = path.rpartition(".")[2].partition("[")[0]
        if name not in VARIABLES and name not in _SECOND_USES:
            raise EtcsError(f"there is no variable {shown(name)}{suggestion(name, VARIABLES)}")
    return fields


def reaction_time(value: object) -> float:
    """How long the driver takes, or "never"."""
    return INFINITY if value == "never" else amount(SECONDS, 0.1, 3600)(value)
