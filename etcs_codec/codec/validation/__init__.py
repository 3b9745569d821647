"""What is wrong with messages that do decode."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from etcs_codec.codec.message import Message
from etcs_codec.codec.validation.finding import ERROR, Finding, Subject
from etcs_codec.codec.validation.groups import check_group
from etcs_codec.codec.validation.packets import check_packets
from etcs_codec.codec.validation.values import check_values

__all__ = ["ERROR", "Finding", "validate"]


def validate(message: Message | Iterable[Message]) -> list[Finding]:
    """The findings for one message, or for the telegrams of one balise group together."""
    several = not isinstance(message, Message)
    messages = [message] if isinstance(message, Message) else message
    subjects = [Subject(each, index) for index, each in enumerate(messages)]
    findings = [finding for subject in subjects for finding in _check(subject)]
    if several and subjects:
        in_group = check_group([_carried(subject) for subject in subjects])
        findings += (_placed(finding, subjects[finding.index]) for finding in in_group)
    return sorted(dict.fromkeys(findings), key=lambda finding: (finding.index, finding.offset))


def _check(subject: Subject) -> Iterator[Finding]:
    yield from check_values(subject)
    if subject.message.kind != "jru":
        yield from check_packets(subject)
        return
    from etcs_codec.codec.validation.juridical import check_record  # loads the JRU schemas

    yield from check_record(subject)
    if subject.message.message:
        yield from (_placed(finding, subject) for finding in _check(_carried(subject)))


def _carried(subject: Subject) -> Subject:
    """The message within a JRU record, or else the subject itself."""
    embedded = subject.message.kind == "jru" and subject.message.message
    return Subject(embedded, subject.index) if embedded else subject


def _placed(finding: Finding, subject: Subject) -> Finding:
    """A finding on the carried message, with its place in the subject."""
    if subject.message.kind != "jru":
        return finding
    offset = subject.fields["message"].offset + finding.offset
    return replace(finding, offset=offset, path=f"message.{finding.path}")
