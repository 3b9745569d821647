"""What is wrong with messages that do decode."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from operator import attrgetter

from etcs_codec.codec.message import Message, assemble, normalised
from etcs_codec.codec.validation.finding import ERROR, Finding
from etcs_codec.codec.validation.groups import check_group
from etcs_codec.codec.validation.messages import check_message, first_fault
from etcs_codec.codec.validation.rule import Violation
from etcs_codec.codec.validation.subject import Subject
from etcs_codec.codec.viewing import is_raw

__all__ = ["ERROR", "Finding", "first_fault", "validate"]


def validate(message: Message | Iterable[Message]) -> list[Finding]:
    """The findings for one message, or for the telegrams of one balise group together."""
    if isinstance(message, Message):
        return check_one(with_raw_values(message))
    return check_telegrams([with_raw_values(each) for each in message])


def with_raw_values(message: Message) -> Message:
    """The message itself, unless it or the one that it carries was edited with text."""
    if isinstance(message, Message) and is_raw(message):
        return message
    raw = normalised(message)
    if raw is message and raw.kind == "jru" and raw.message:  # which is encoded on its own
        raw = assemble(raw.kind, raw.version, vars(raw))
    if raw is not message:
        raw.surplus = message.surplus
    return raw


def check_one(message: Message, index: int = 0) -> list[Finding]:
    """As `validate`, for raw values. `index` is that of a telegram within its group."""
    violations = check_message(message)
    within: Sequence[Violation] = ()
    if message.kind == "jru":
        violations += _record_check()(message)
        if message.message:
            within = check_message(message.message)
    if not (violations or within):
        return []
    subject = Subject(message, index)
    findings = [*map(subject.finding, violations)]
    if within:
        findings += map(Subject(message.message, index, subject).finding, within)
    return _in_order(findings)


def check_telegrams(messages: Sequence[Message]) -> list[Finding]:
    """As `validate`, for the telegrams of a group or their JRU records, with raw values."""
    findings: list[Finding] = []
    telegrams: list[Subject] = []
    for index, message in enumerate(messages):
        findings += check_one(message, index)
        subject = Subject(message, index)
        is_carried = message.kind == "jru" and message.message
        telegrams.append(Subject(message.message, index, subject) if is_carried else subject)
    for violation in check_group(telegrams) if telegrams else ():
        findings.append(telegrams[violation.telegram].finding(violation))
    return findings and _in_order(findings)


def _in_order(findings: list[Finding]) -> list[Finding]:
    return sorted(dict.fromkeys(findings), key=attrgetter("index", "offset"))


@cache
def _record_check() -> Callable[[Message], Iterator[Violation]]:
    from etcs_codec.codec.validation.juridical import check_record  # loads the JRU schemas

    return check_record
