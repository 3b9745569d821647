"""What is wrong with messages that do decode."""

from collections.abc import Iterable, Iterator
from operator import attrgetter

from etcs_codec.codec.message import Message, normalised
from etcs_codec.codec.validation.finding import ERROR, Finding
from etcs_codec.codec.validation.groups import check_group
from etcs_codec.codec.validation.messages import check_forced, check_message, first_fault
from etcs_codec.codec.validation.subject import Subject
from etcs_codec.codec.viewing import is_raw

__all__ = ["ERROR", "Finding", "first_fault", "validate"]


def validate(message: Message | Iterable[Message]) -> list[Finding]:
    """The findings for one message, or for the telegrams of one balise group together."""
    findings: list[Finding] = []
    telegrams: list[Subject] = []
    for index, each in enumerate([message] if isinstance(message, Message) else message):
        is_edited = not (isinstance(each, Message) and is_raw(each))
        subject = Subject(normalised(each) if is_edited else each, index)
        findings += _check(subject, each)
        if each.kind == "jru" and (carried := subject.message.message):
            subject = Subject(normalised(carried) if is_edited else carried, index, subject)
            findings += _check(subject, carried)
        telegrams.append(subject)
    if telegrams and not isinstance(message, Message):
        findings += (telegrams[each.telegram].finding(each) for each in check_group(telegrams))
    return findings and sorted(dict.fromkeys(findings), key=attrgetter("index", "offset"))


def _check(subject: Subject, given: Message) -> Iterator[Finding]:
    message = subject.message
    if message is not given:
        message.surplus = given.surplus
    yield from map(subject.finding, check_message(message))
    if message is not given:  # it was edited with text, such as "force 7"
        yield from map(subject.finding, check_forced(message))
    if message.kind == "jru":
        from etcs_codec.codec.validation.juridical import check_record  # loads the JRU schemas

        yield from map(subject.finding, check_record(subject))
