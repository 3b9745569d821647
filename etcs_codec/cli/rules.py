"""The tables of rules of all floors, for `etcs explain` and `etcs check --ignore`."""

from collections.abc import Iterator
from textwrap import wrap

from etcs_codec.analysis.dialogue import rules as dialogue
from etcs_codec.analysis.line_check import rules as line
from etcs_codec.capture import checking
from etcs_codec.codec.validation import groups, juridical, messages, packets, values
from etcs_codec.codec.validation.engineering import rules as engineering
from etcs_codec.codec.validation.finding import cited
from etcs_codec.codec.validation.rule import Rule
from etcs_codec.errors import EtcsError
from etcs_codec.ntc.pzb import placement_rules
from etcs_codec.session import reception_rules
from etcs_codec.text import shown, suggestion

TABLES = [
    checking.RULES,
    messages.RULES,
    values.RULES,
    packets.RULES,
    groups.RULES,
    engineering.RULES,
    juridical.RULES,
    dialogue.RULES,
    reception_rules.RULES,
    line.RULES,
    placement_rules.RULES,
]
RULES = {rule.identity: rule for table in TABLES for rule in table}


def rule_named(name: str) -> Rule:
    if name.lower() not in RULES:
        hint = suggestion(name, RULES) or '; "etcs explain rules" lists them'
        raise EtcsError(f"there is no rule {shown(name)}{hint}")
    return RULES[name.lower()]


def describe(rule: Rule) -> Iterator[str]:
    yield f"{rule.identity}: {rule.severity} [{cited(rule.clause)}]"
    yield from wrap(rule.description, 100, initial_indent="  ", subsequent_indent="  ")


def describe_all() -> Iterator[str]:
    for position, table in enumerate(TABLES):
        yield from [""] * bool(position)
        yield f"# {table.subject}"
        for rule in table:
            yield from describe(rule)
