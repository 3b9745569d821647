"""Rules about single values."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from etcs_codec.codec.kinds import called, span
from etcs_codec.codec.validation.rule import Rule, Table, Violation
from etcs_codec.language import variables as v
from etcs_codec.language.versions import SYSTEM_VERSIONS, X1
from etcs_codec.language.vocabulary import MessageType
from etcs_codec.schema.bits import split_bits
from etcs_codec.schema.catalogue import Definition
from etcs_codec.schema.free_bits import RemainingBits
from etcs_codec.schema.variable import Variable
from etcs_codec.text import listed

RULES = Table("Values")
SPARE_VALUE = RULES.error(
    "spare-value", "3.16.1.1.1", "A value has no meaning in the version in use."
)
FORBIDDEN_VALUE = RULES.error(
    "forbidden-value",
    "7.5.1",
    'A value has a meaning, but not in this place: the message fixes another, it is "unknown" or '
    '"now" where that is not allowed, or N_PIG or M_DUP points outside the group.',
)
DOWN_LINK = RULES.error("down-link", "8.4.2.1", "Q_UPDOWN marks a telegram from train to track.")
UNKNOWN_VERSION = RULES.warning(
    "unknown-version", "7.5.1.79", "M_VERSION names a system version whose layouts are not known."
)
PAYLOAD_MISFIT = RULES.warning(
    "payload-misfit",
    "7.4.2.11",
    "The data of packet 44, or an STM packet in a JRU record, does not fit its schema.",
)

Values = Mapping[str, Any]


class Scope(NamedTuple):
    """Where values stand: `within` a packet of a message, or within the message itself."""

    kind: str
    message: MessageType
    within: Definition
    version: str


class Value(NamedTuple):
    """A raw value in its place. `beside` holds the other values of its node."""

    variable: Variable
    raw: int
    path: str
    beside: Values
    scope: Scope

    @property
    def text(self) -> str:
        return self.variable.meaning.text(self.raw)

    def breaks(self, rule: Rule, text: str, clause: str = "") -> Violation:
        return Violation(rule, self.path, text, clause)


def check_value(value: Value) -> Iterator[Violation]:
    variable, raw, path, _, scope = value
    fixed = scope.message.content.fixed.get(variable.official_name)
    if variable.meaning.is_spare(raw):
        shown = repr(variable.typed(raw))
        text = f"{shown} is a spare value in {called(scope.version)}"
        reason = f"{variable.name} has the spare value {shown}"
        yield Violation(SPARE_VALUE, path, text, variable.clause, reason)
    elif fixed and raw not in fixed:
        text = f"expected {listed(fixed)} in this message, found {raw}"
        yield value.breaks(FORBIDDEN_VALUE, text, scope.message.clause)
    elif scope.kind != "jru" and raw in values_with_rules(variable):
        yield from _CHECKS[variable.official_name][0](value)


def _down_link(value: Value) -> Iterator[Violation]:
    text = "marks a down-link telegram, which no on-board reads"
    yield value.breaks(DOWN_LINK, text, value.scope.message.clause)


def _unknown_version(value: Value) -> Iterator[Violation]:
    if value.scope.within is value.scope.message:
        text = f"version {value.text} is not known here, and was read as {value.scope.version}"
        yield value.breaks(UNKNOWN_VERSION, text)


def _now(value: Value) -> Iterator[Violation]:
    if value.scope.kind == "handover":
        yield value.breaks(FORBIDDEN_VALUE, 'may not be "now" between RBCs', "SUBSET-039 5.3.1.12")


def _unknown_group(value: Value) -> Iterator[Violation]:
    if "links" not in value.path:
        yield value.breaks(FORBIDDEN_VALUE, "may be unknown only in linking", "7.5.1.85")


def _suitability(value: Value) -> Iterator[Violation]:
    if value.scope.within.number == 70 and value.scope.version in X1:
        yield value.breaks(FORBIDDEN_VALUE, f"may not be 0 in packet 70 of {span(X1)}", "6.5.1.7.6")


def _position(value: Value) -> Iterator[Violation]:
    if value.raw > (last := value.beside["N_TOTAL"]):
        text = f"says {value.text}, but N_TOTAL says {v.N_TOTAL.meaning.text(last)}"
        yield value.breaks(FORBIDDEN_VALUE, text, "7.5.1.81")


def _duplicate(value: Value) -> Iterator[Violation]:
    if {1: value.beside["N_TOTAL"], 2: 0}.get(value.raw) == value.beside["N_PIG"]:
        text = f'says "{value.text}", but there is no such balise'
        yield value.breaks(FORBIDDEN_VALUE, text, "7.5.1.63")


_KNOWN_VERSIONS = set(map(v.M_VERSION.meaning.parse, SYSTEM_VERSIONS))
# Each check, with the raw values or the special value that it concerns.
_CHECKS: dict[str, tuple[Callable[[Value], Iterator[Violation]], set[int] | str]] = {
    "Q_UPDOWN": (_down_link, {0}),
    "M_VERSION": (_unknown_version, {*v.M_VERSION.meaning.raw_range} - _KNOWN_VERSIONS),
    "D_LEVELTR": (_now, "now"),
    "D_VALIDNV": (_now, "now"),
    "NID_BG": (_unknown_group, "unknown"),
    "Q_SUITABILITY": (_suitability, {0}),
    "N_PIG": (_position, {*range(1, 8)}),
    "M_DUP": (_duplicate, {1, 2}),
}


def values_with_rules(variable: Variable) -> set[int]:
    """Those that can break a rule in any message, without being spare."""
    _, concerned = _CHECKS.get(variable.official_name, (None, set()))
    if isinstance(concerned, str):
        return {raw for raw, name in variable.meaning.names.items() if name == concerned}
    return concerned


def has_rules(variable: Variable, message: MessageType) -> bool:
    """Whether a value that is not spare can break a rule."""
    return variable.official_name in _CHECKS or variable.official_name in message.content.fixed


def check_payload(rest: RemainingBits, bits: Any, node: Values, path: str) -> Iterator[Violation]:
    payload = rest.payload(node)
    if payload and len(bits) and (misfit := payload.fault(*split_bits(bits))):
        yield Violation(PAYLOAD_MISFIT, path, misfit, payload.clause)
