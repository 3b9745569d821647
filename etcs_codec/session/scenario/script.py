"""The `events` and `expect` of a scenario."""

from dataclasses import dataclass
from typing import Any

from etcs_codec.codec.building import from_dict
from etcs_codec.codec.notation.names import VARIABLES
from etcs_codec.errors import EtcsError
from etcs_codec.language.vocabulary import TRACK_TO_TRAIN
from etcs_codec.ntc.lzb.inputs import LzbFigures
from etcs_codec.ntc.pzb.module import ACTIONS as PZB_ACTIONS
from etcs_codec.ntc.pzb.module import check_action as check_pzb_action
from etcs_codec.schema.errors import EncodeError
from etcs_codec.session.line import Line
from etcs_codec.session.notation import METRES, SECONDS, parse_identity, parse_quantity
from etcs_codec.session.obu.driver import ACTIONS
from etcs_codec.session.obu.unit import check_action
from etcs_codec.session.radio import rbc_name
from etcs_codec.session.rbc.centre import check_signal
from etcs_codec.session.scenario.layout import PACKETS, identity
from etcs_codec.session.scenario.lzb import lzb_action
from etcs_codec.session.scenario.sections import (
    Section,
    Value,
    amount,
    any_speed,
    each,
    form,
    key,
    mapping,
    offering,
    one_of,
    place,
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


def _time_or_place(value: object) -> tuple[float | None, float | None]:
    parse_quantity(value, SECONDS | METRES)
    return (None, place(value)) if text(value).endswith("m") else (duration(value), None)


def _rbc(value: object, line: Line) -> str:
    if (rbc := parse_identity(value)) not in line.centres:
        raise EtcsError(f"the line has no {rbc_name(rbc)}")
    return rbc_name(rbc)


def _fields(value: object) -> dict[str, Any]:
    """A misspelt name would make a pattern match nothing, in silence."""
    fields = mapping(value)
    for path in fields:
        name = path.rpartition(".")[2].partition("[")[0]
        if name not in VARIABLES and name not in _SECOND_USES:
            raise EtcsError(f"there is no variable {shown(name)}{suggestion(name, VARIABLES)}")
    return fields


def _party(value: object, line: Line) -> str:
    return text(value) if value in ("engine", "rbc") else _rbc(value, line)


def _group(value: object, line: Line) -> str:
    if (group := parse_identity(value)) not in line.group_of:
        raise EtcsError(f"the line has no group {label(group)}")
    return f"balise {label(group)}"


_PARTY = key(offering(_party, "engine", "rbc"), "The train, any RBC, or an RBC's identity", None)
_VALUES = key(Value(_fields, {"type": "object"}), "Variables, or their paths, with values", {})
_PATTERN = {
    "balise": key(Value(_group, identity.schema), "A balise group", None),
    "message": key(whole(0, 255), "A message number", None),
    "from": _PARTY,
    "to": _PARTY,
    "event": key(text, "Part of the text of a notice", None),
    "packets": each(whole(0, 255), "Packet numbers that the step holds"),
    "where": _VALUES,
}


def _pattern(given: Section, line: Line) -> Pattern:
    balise, message = given.read("balise", line), given["message"]
    parties = balise or given.read("from", line), given.read("to", line)
    pattern = Pattern(message, *parties, given["event"], tuple(given["packets"]), given["where"])
    if pattern == Pattern():
        given.close()
        raise EtcsError("expected at least one of message, balise, event, from, to, packets, where")
    return pattern


@form(
    **_PATTERN,
    fields=_VALUES,
    never=key(truth, "No such step may come before the next item's", False),
)
def expectation(given: Section, line: Line) -> Expectation:
    fields, never, pattern = given["fields"], given["never"], _pattern(given, line)
    if fields and (never or pattern.event is not None):
        raise EncodeError('have no place beside "never" or "event"; try "where"', "fields")
    return Expectation(pattern, fields, never, "")


def _track_message(value: object, version: str) -> Any:
    document = mapping(value)
    lrbg = {} if str(document.get("NID_MESSAGE")) == "38" else {"NID_LRBG": 0}
    message = from_dict({"version": version} | lrbg | document)
    if message.kind != "radio" or message.direction != TRACK_TO_TRAIN:
        raise EtcsError("expected a radio message from the track")
    return message


_any_rbc, _step = Value(_rbc, identity.schema), form(**_PATTERN)(_pattern)
_document = Value(_track_message, {"type": "object", "properties": {"packets": PACKETS.schema}})


@form(from_=key(_any_rbc, "The RBC"), message=key(_document, ""))
def _message(given: Section, line: Line) -> tuple[str, Any]:
    rbc = given.read("from", line)
    return rbc, given.read("message", line.centres[parse_identity(rbc)].version)


def _signal(value: object, line: Line) -> str:
    return check_signal(line, text(value))


def _any_signal(value: object, line: Line) -> str:
    return name if (name := text(value)) in line.signal_named else check_signal(line, name)


def _pzb_action(value: object, has_pzb: bool) -> str:
    if not has_pzb:
        raise EtcsError('the train has no PZB; give the scenario a section "pzb"')
    return check_pzb_action(text(value))


_stop = offering(lambda it: it if it in ("now", "revoke") else place(it), "now", "revoke")
_driver_action = offering(lambda value: check_action(text(value)), *ACTIONS, "level 2")
_ACTIONS = {  # in the order in which they are done
    "lose": each(_step, "Messages that are lost from then on"),
    "deliver": each(one_of({"all": True}), "Ends the losses"),
    "cut": each(_any_rbc, "The RBC whose radio coverage ends"),
    "restore": each(_any_rbc, "The RBC whose radio coverage returns"),
    "clear": each(_any_signal, "A signal that clears"),
    "stop": each(_any_signal, "A signal that goes to stop"),
    "request_stop": each(_signal, "A signal at which message 9 asks the train to stop"),
    "emergency_stop": each(_stop, "At once, at a place, or revoked"),
    "send": each(_message, "A message from an RBC"),
    "driver": each(_driver_action, "What the driver does"),
    "pzb": each(offering(_pzb_action, *PZB_ACTIONS), "What the driver does with the PZB"),
    "lzb": each(lzb_action, ""),
    "speed": each(any_speed, "What the driver wants", like="100 km/h"),
    "ignore_limits": each(truth, "Whether the driver leaves the braking to the on-board"),
    "brakes": each(one_of({"fail": True, "work": False}), "Whether the brakes work"),
    "end": each(truth, "Ends the run"),
}
_ON_THE_LINE = ("lose", "cut", "restore", "clear", "stop", "request_stop", "send")


@form(
    at=key(Value(_time_or_place, place.schema), "A time or a place", None, "10 s"),
    after=key(_step, "The first step that fits", None),
    delay=key(duration, "From then to the actions", 0, "1 s"),
    **_ACTIONS,
)
def cue(given: Section, line: Line, has_pzb: bool, lzb: LzbFigures | None) -> Cue:
    at, after = given["at"], given.read("after", line)
    if (at is None) == (after is None):
        raise EtcsError('expected either "at" or "after"')
    needs = dict.fromkeys(_ON_THE_LINE, (line,)) | {"pzb": (has_pzb,), "lzb": (lzb,)}
    actions = [(name, it) for name in _ACTIONS for it in given.read(name, *needs.get(name, ()))]
    delay = given["delay"]
    given.close()
    if not actions:
        raise EtcsError(f"expected something to do: {listed(_ACTIONS)}")
    time, where = at or (None, None)
    return Cue(time, where, after, delay, actions)


def reaction_time(value: object) -> float:
    """How long the driver takes, or "never"."""
    return INFINITY if value == "never" else amount(SECONDS, 0.1, 3600)(value)
