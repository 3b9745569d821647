"""Turns a schema into a function that hands the rules only those values that can break one."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, lru_cache, partial
from typing import Any

from etcs_codec.codec.validation.rule import Violation
from etcs_codec.codec.validation.values import (
    Scope,
    Value,
    Values,
    check_payload,
    check_value,
    values_with_rules,
)
from etcs_codec.schema.free_bits import RemainingBits
from etcs_codec.schema.long_values import Letters
from etcs_codec.schema.meaning import Number
from etcs_codec.schema.source import Source
from etcs_codec.schema.structure import Block, Group, Repeat, When
from etcs_codec.schema.variable import Element, Length, Variable

# Adds the violations among the raw values of a message, or of the packet at this position.
# It says whether a length or a count is forced.
ValueCheck = Callable[[Values, int | None, list[Violation]], bool]


@cache
def value_check(scope: Scope, spare_only: bool) -> ValueCheck:
    source = _Checks(scope, spare_only)
    source.line("is_forced = False")
    stem = "" if scope.within is scope.message else "packets[{position}]."
    source.block(scope.within, "values", stem)
    source.line("return is_forced")
    return source.function("values, position, found")  # type: ignore[no-any-return]


class _Checks(Source):
    """A path is the text of an f-string, so that it is put together only for a suspect value."""

    def __init__(self, scope: Scope, spare_only: bool) -> None:
        super().__init__(scope.within, scope.version)
        self.scope, self.spare_only = scope, spare_only

    def is_wanted(self, element: Element) -> bool:
        if isinstance(element, Block):
            return any(map(self.is_wanted, element.members(self.version)))
        if isinstance(element, Variable):
            return isinstance(element, Length) or any(self.suspicions(element, ""))
        is_payload = isinstance(element, RemainingBits) and not self.spare_only
        return is_payload or isinstance(element, Repeat)

    def suspicions(self, variable: Variable, held: str) -> Iterator[str]:
        meaning = variable.meaning
        if meaning.spare() and variable.width <= 8:
            yield f"{held} in {self.constant(_spare_values(meaning))}"
        elif isinstance(meaning, Letters):
            yield f"{self.constant(_is_spare_text)}({self.constant(meaning)}, {held})"
        elif meaning.spare():
            yield f"{self.constant(meaning.is_spare)}({held})"
        if self.spare_only:
            return
        if fixed := self.scope.message.content.fixed.get(variable.official_name):
            yield f"{held} not in {fixed}"
        if concerned := values_with_rules(variable):
            yield f"{held} in {self.constant(concerned)}"

    def block(self, block: Block, values: str, stem: str) -> None:
        for member in filter(self.is_wanted, block.members(self.version)):
            if isinstance(member, Length):
                self.line(f"if {member.name!r} in {values}: is_forced = True")
            elif isinstance(member, When):
                self.block(member, values, stem)
            elif isinstance(block, When):  # by its key, so that the qualifier need not be fetched
                with self.suite(f"if {member.name!r} in {values}"):
                    self.element(member, values, f"{values}[{member.name!r}]", stem + member.name)
            else:
                self.element(member, values, f"{values}[{member.name!r}]", stem + member.name)

    def element(self, element: Element, values: str, held: str, path: str) -> None:
        match element:
            case Group():
                inner = self.local("values")
                self.line(f"{inner} = {held}.__dict__")
                self.block(element, inner, f"{path}.")
            case Repeat():
                self.repeat(element, values, held, path)
            case RemainingBits():
                self.report(partial(check_payload, element), values, held, path)
            case Variable():
                with self.suite(f"if {' or '.join(self.suspicions(element, held))}"):
                    self.report(partial(_check, element, self.scope), values, held, path)

    def repeat(self, repeat: Repeat, values: str, held: str, path: str) -> None:
        self.line(f"if {repeat.count_key!r} in {values}: is_forced = True")
        if self.is_wanted(repeat.count):
            with self.suite("else"):
                count = f"len({held}) - {repeat.least}"
                self.element(repeat.count, values, count, repeat.count_path(path))
        if self.is_wanted(item := repeat.item(self.version)):
            index, each = self.local("index"), self.local("each")
            loop = f"for {index}, {each} in enumerate({held})"
            with self.suite(f"if {held}"), self.suite(loop):  # most lists are empty
                self.element(item, values, each, f"{path}[{{{index}}}]")

    def report(
        self, check: Callable[..., Iterable[Violation]], values: str, held: str, path: str
    ) -> None:
        self.line(f"found += {self.constant(check)}({held}, {values}, f{path!r})")


def _check(
    variable: Variable, scope: Scope, held: Any, node: Values, path: str
) -> Iterator[Violation]:
    return check_value(Value(variable, variable.untyped(held), path, node, scope))


@lru_cache(maxsize=64)  # such as the driver's name, which seldom changes
def _is_spare_text(meaning: Letters, text: str) -> bool:
    return meaning.is_spare(meaning.parse(text))


@cache
def _spare_values(meaning: Number) -> frozenset[int]:
    return frozenset(filter(meaning.is_spare, meaning.raw_range))
