"""One variable against values. A name has several meanings, and each gets a test of its own."""

import operator
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from etcs_codec.codec.notation.names import VARIABLES, is_variable, meanings_of, variable_name
from etcs_codec.codec.where.doubts import doubt_in_filter
from etcs_codec.codec.where.syntax import Chain, Operand
from etcs_codec.errors import EncodeError, EtcsError
from etcs_codec.schema.long_values import Letters
from etcs_codec.schema.meaning import (
    Character,
    Choice,
    Code,
    Flags,
    Number,
    Pair,
    Quantity,
    integer,
)
from etcs_codec.text import shown, suggestion

# Of a raw value with its sign, or of a whole text; and of the scale.
Test = Callable[[Any, int], bool]

_ORDER = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "in": "holds", "not in": "lacks"}
_NEGATED = {"!=": "==", "not in": "==", "lacks": "holds"}
_SPARE = "spare"


class Term(NamedTuple):
    """The variable stands on the left of `sign`. Any of the `values` will do."""

    sign: str
    values: list[str]


class Comparison:
    """It holds if one occurrence of the variable meets all terms. Without terms, if one exists."""

    def __init__(self, chain: Chain) -> None:
        place, self.name = _variable_in(chain)
        before = zip(chain.signs[:place], chain.operands[:place], strict=True)
        after = zip(chain.signs[place:], chain.operands[place + 1 :], strict=True)
        self._terms = [_term(_MIRRORED.get(sign, sign), side) for sign, side in before]
        self._terms += [_term(sign, side) for sign, side in after]
        for sign, values in self._terms:
            for value in values:
                self._check(_NEGATED.get(sign, sign), value)

    def doubts(self) -> Iterator[str]:
        for value in (value for term in self._terms for value in term.values):
            if doubt := doubt_in_filter(next(meanings_of(self.name)), value):
                yield f"{self.name} {doubt}"

    def test(self, meaning: Number) -> Test:
        tests = [_term_test(meaning, term) for term in self._terms]
        return tests[0] if len(tests) == 1 else lambda *it: all(test(*it) for test in tests)

    def _check(self, sign: str, value: str) -> None:
        """A value that no version knows would match nothing, in silence."""
        errors = []
        for meaning in meanings_of(self.name):
            try:
                _test(meaning, sign, value)
                return
            except EncodeError as error:
                errors.append(error.reason)
        names = {f'"{name}"' for each in meanings_of(self.name) for name in each.names.values()}
        is_unknown = not any(each.named(value) is not None for each in meanings_of(self.name))
        if is_unknown and (hint := suggestion(f'"{value}"', sorted(names))):
            raise EtcsError(f"{self.name} has no value {shown(value)}{hint}")
        raise EtcsError(f"{self.name}: {errors[0]}")


def _variable_in(chain: Chain) -> tuple[int, str]:
    words = {
        place: side.text
        for place, side in enumerate(chain.operands)
        if isinstance(side, Operand) and not side.is_quoted
    }
    # Beside a name of chapter 7, a word without an underscore can only be a value.
    is_plain = any(word.upper() in VARIABLES for word in words.values())
    candidates = (at for at, word in words.items() if "_" in word or not is_plain)
    known = [at for at in candidates if is_variable(words[at].upper())]
    if len(known) > 1:
        raise EtcsError(f"compare {words[known[0]]} with a value, not with {words[known[1]]}")
    like_names = sorted(words, key=lambda at: ("_" not in words[at], not words[at][0].isalpha()))
    if not like_names:
        raise EtcsError("a comparison needs the name of a variable, without quotes")
    place = (known or like_names)[0]
    name = variable_name(words[place])
    if place > 1 or len(chain.operands) - place > 2:
        raise EtcsError(f"expected at most one comparison on each side of {name}")
    return place, name


def _term(sign: str, side: Operand | list[Operand]) -> Term:
    if isinstance(side, list) and sign not in ("in", "not in"):
        raise EtcsError('a list belongs after "in"')
    values = [each.text for each in (side if isinstance(side, list) else [side])]
    return Term("==" if sign == "in" else sign, values)


def _term_test(meaning: Number, term: Term) -> Test:
    tests = []
    for value in term.values:
        with suppress(EncodeError):  # a value of another version
            tests.append(_test(meaning, _NEGATED.get(term.sign, term.sign), value))
    if term.sign in _NEGATED:
        return lambda *it: not any(test(*it) for test in tests)
    return tests[0] if len(tests) == 1 else lambda *it: any(test(*it) for test in tests)


def _test(meaning: Number, sign: str, value: str) -> Test:
    if sign == "holds":
        return _holds(meaning, value)
    return _equals(meaning, value) if sign == "==" else _ordered(meaning, _ORDER[sign], value)


def _measure(meaning: Number, value: str) -> float | None:
    """As in a document, a bare whole number is no quantity but the raw value."""
    if not isinstance(meaning, Quantity) or integer(value) is not None:
        return None
    amount = meaning.measure(value)
    return None if amount is None else float(amount)


def _equals(meaning: Number, value: str) -> Test:
    if isinstance(meaning, Character):
        return lambda text, scale: bool(text == value)
    if value.lower() == _SPARE:
        return lambda raw, scale: meaning.is_spare(raw)
    if (amount := _measure(meaning, value)) is not None:
        # V_MAIN has a name for 0 km/h, which is a speed too.
        named = meaning.named("trip order") if amount == 0 else None
        return lambda raw, scale: raw == named or meaning.amount(raw, scale) == amount
    wanted = meaning.named(value)
    wanted = meaning.parse(value) if wanted is None else wanted
    return lambda raw, scale: bool(raw == wanted)


def _ordered(meaning: Number, compare: Callable[[float, float], bool], value: str) -> Test:
    if (amount := _measure(meaning, value)) is not None:
        return lambda raw, scale: (
            (own := meaning.amount(raw, scale)) is not None and compare(own, amount)
        )
    if isinstance(meaning, Code) and not isinstance(meaning, Choice | Pair):
        raise EncodeError("its values have no order; use == or in")
    if meaning.named(value) is not None:
        raise EncodeError(f"{shown(value)} is a name, and names have no order; use == or in")
    bound = integer(value)
    bound = meaning.parse(value) if bound is None else bound
    if isinstance(meaning, Quantity):
        return lambda raw, scale: (
            raw not in meaning.names and meaning.amount(raw) is not None and compare(raw, bound)
        )
    # Names of a choice and titles of messages are the ordinary values there.
    special = [raw for raw in meaning.names if meaning.amount(raw) != raw]
    special = [] if isinstance(meaning, Choice) else special
    return lambda raw, scale: (
        raw not in special and not meaning.is_spare(raw) and compare(raw, bound)
    )


def _holds(meaning: Number, value: str) -> Test:
    if isinstance(meaning, Character):
        return lambda text, scale: value in text
    if isinstance(meaning, Letters):
        return lambda raw, scale: value in meaning.letters(raw)
    if isinstance(meaning, Flags):
        bits = meaning.parse(value)
        return lambda raw, scale: bool(raw & bits == bits if bits else not raw)
    raise EncodeError('it is no text and no set, so it belongs before "in"')
