"""The walk over the values of a node, which visits only those that can break a rule."""

from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any, NamedTuple

from etcs_codec.codec.validation.rule import Violation
from etcs_codec.codec.validation.values import (
    Scope,
    Value,
    Values,
    check_payload,
    check_value,
    has_rules,
)
from etcs_codec.language.vocabulary import MessageType
from etcs_codec.schema.catalogue import Definition
from etcs_codec.schema.free_bits import RemainingBits
from etcs_codec.schema.meaning import Number
from etcs_codec.schema.node import Node
from etcs_codec.schema.structure import Block, Group, Repeat, When
from etcs_codec.schema.variable import Element, Variable


class Watch(NamedTuple):
    """A key of a node. `check` runs only on a value that the quick `is_suspect` picks out."""

    name: str
    check: Callable[[Any, Values, str], Iterator[Violation]]  # of a value, its node and its path
    is_suspect: Callable[[Any], bool] = lambda held: True


def check_values(node: Values, watches: list[Watch], stem: str = "") -> Iterator[Violation]:
    for name, check, is_suspect in watches:
        if name in node and is_suspect(node[name]):
            yield from check(node[name], node, stem + name)


@cache
def watched(
    kind: str, message: MessageType, within: Definition, version: str, spare_only: bool
) -> list[Watch]:
    """What `check_values` is to look at in a message or packet, in wire order."""
    return list(_watches(within, Scope(kind, message, within, version), spare_only))


def _watches(block: Block, scope: Scope, spare_only: bool) -> Iterator[Watch]:
    for member in block.members(scope.version):
        if isinstance(member, When):
            yield from _watches(member, scope, spare_only)
        elif isinstance(member, Repeat):
            if member.count.meaning.spare():
                yield _of_count(member, scope)
            if item := _watch(member.item(scope.version), scope, spare_only):
                yield _of_list(member.name, item)
        elif watch := _watch(member, scope, spare_only):
            yield watch


def _watch(element: Element, scope: Scope, spare_only: bool) -> Watch | None:
    if isinstance(element, Group):
        inner = list(_watches(element, scope, spare_only))
        return _of_group(element.name, inner) if inner else None
    if isinstance(element, Variable):
        return _of_variable(element, scope, spare_only)
    if isinstance(element, RemainingBits) and not spare_only:
        return Watch(element.name, partial(check_payload, element))
    return None


def _of_variable(variable: Variable, scope: Scope, spare_only: bool) -> Watch | None:
    def check(held: Any, node: Values, path: str) -> Iterator[Violation]:
        return check_value(Value(variable, variable.untyped(held), path, node, scope))

    if has_rules(variable, scope.message) and not spare_only:
        return Watch(variable.name, check)
    if not variable.meaning.spare():
        return None
    if variable.width <= 8:
        return Watch(variable.name, check, _spare_values(variable.meaning).__contains__)
    return Watch(variable.name, check, lambda x: variable.meaning.is_spare(variable.untyped(x)))


@cache
def _spare_values(meaning: Number) -> frozenset[int]:
    return frozenset(filter(meaning.is_spare, meaning.raw_range))


def _of_group(name: str, inner: list[Watch]) -> Watch:
    def is_suspect(node: Node) -> bool:
        values = node.__dict__
        for key, _, test in inner:  # noqa: SIM110 (any() takes twice as long)
            if key in values and test(values[key]):
                return True
        return False

    return Watch(name, lambda node, _, at: check_values(vars(node), inner, at + "."), is_suspect)


def _of_list(name: str, item: Watch) -> Watch:
    def check(items: list[Any], node: Values, path: str) -> Iterator[Violation]:
        for index, held in enumerate(items):
            if item.is_suspect(held):
                yield from item.check(held, node, f"{path}[{index}]")

    return Watch(name, check, lambda items: any(map(item.is_suspect, items)))


def _of_count(repeat: Repeat, scope: Scope) -> Watch:
    def check(items: list[Any], node: Values, path: str) -> Iterator[Violation]:
        if repeat.count_key not in node:  # a forced count has its own rule
            raw = len(items) - repeat.least
            yield from check_value(Value(repeat.count, raw, repeat.count_path(path), node, scope))

    return Watch(repeat.name, check)
