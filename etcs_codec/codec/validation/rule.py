"""A rule, a violation of it, and the table that holds the rules of one subject."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from etcs_codec.codec.validation.finding import ERROR, WARNING, Finding, cited


@dataclass(frozen=True)
class Rule:
    """What the specification demands. A bare `clause` is one of SUBSET-026."""

    identity: str
    clause: str
    severity: str
    description: str

    def finding(
        self, text: str, *, clause: str = "", offset: int = 0, path: str = "", index: int = 0
    ) -> Finding:
        """A breach of the rule. Give a `clause` where the case has a closer one."""
        clause = cited(clause or self.clause)
        return Finding(self.severity, clause, offset, path, text, index, self.identity)


class Violation(NamedTuple):
    """A finding without its bit offset, which takes far longer to work out than the check.

    As a string it is the reason that a receiver gives: `reason`, or else `text`.
    """

    rule: Rule
    path: str
    text: str
    clause: str = ""
    reason: str = ""
    telegram: int = 0  # its index within a balise group
    offset: int | None = None  # only where `path` leads to no field

    def __str__(self) -> str:
        return self.reason or self.text


class Table:
    """The rules of one subject, in the order in which they are listed."""

    def __init__(self, subject: str) -> None:
        self.subject = subject
        self._rules: list[Rule] = []

    def __iter__(self) -> Iterator[Rule]:
        return iter(self._rules)

    def error(self, identity: str, clause: str, description: str) -> Rule:
        return self._add(Rule(identity, clause, ERROR, description))

    def warning(self, identity: str, clause: str, description: str) -> Rule:
        return self._add(Rule(identity, clause, WARNING, description))

    def _add(self, rule: Rule) -> Rule:
        self._rules.append(rule)
        return rule
