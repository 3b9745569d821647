"""A finding about a line, and how the checks make one."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from etcs_codec.analysis.aspects import Given, Sent
from etcs_codec.analysis.line_check.network import Hop
from etcs_codec.capture.checking import finding_in
from etcs_codec.capture.record import Record
from etcs_codec.codec.validation.engineering import rules as engineering
from etcs_codec.codec.validation.finding import ERROR, WARNING, Finding
from etcs_codec.codec.validation.groups import MISSING_DUPLICATE
from etcs_codec.codec.validation.rule import Rule, Violation
from etcs_codec.supervision.terms import label

_ERRORS_IN_A_LINE = {rule.identity for rule in (*engineering.RULES, MISSING_DUPLICATE)}
_ERRORS_IN_A_LINE.remove(engineering.REACTION_INHIBITED.identity)


@dataclass(frozen=True)
class LineFinding:
    """A finding, the record that it stands in, and the groups concerned, such as "81/517"."""

    finding: Finding
    record: Record
    groups: tuple[str, ...]

    def __str__(self) -> str:
        return self.finding.with_rule


class Breach(NamedTuple):
    """What a check gives. The first of the `groups` is the one that sends the data.

    It counts as a warning if it `is_doubtful`: a correct line could have the same data.
    """

    rule: Rule
    given: Given | Sent
    name: str  # of the variable
    text: str
    groups: tuple[int, ...]
    is_doubtful: bool = False
    clause: str = ""

    @property
    def sent(self) -> Sent:
        return self.given.sent if isinstance(self.given, Given) else self.given

    def finding(self) -> Finding:
        stem = f"packets[{self.given.index_}]." if isinstance(self.given, Given) else ""
        violation = Violation(self.rule, stem + self.name, self.text, self.clause)
        finding = in_a_line(finding_in(self.sent.record, violation))
        return replace(finding, severity=WARNING) if self.is_doubtful else finding


def hop_breach(
    rule: Rule, hop: Hop, name: str, text: str, *others: int, doubt: bool = False
) -> Breach:
    groups = (hop.sender, hop.start.group, hop.end.group, *others)
    return Breach(rule, hop.given, hop.path(name), text, groups, doubt)


def in_a_line(finding: Finding) -> Finding:
    """What a receiver puts up with is still an error in the design of a line."""
    return replace(finding, severity=ERROR) if finding.rule in _ERRORS_IN_A_LINE else finding


def named(finding: Finding, record: Record, groups: tuple[int, ...]) -> LineFinding:
    """The text opens with the first group."""
    names = tuple(map(label, dict.fromkeys(groups)))
    text = f"{names[0]}: {finding.text}" if names else finding.text
    return LineFinding(replace(finding, text=text, index=0), record, names)
