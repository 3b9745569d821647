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
        findings += check_group(subjects)
    return sorted(dict.fromkeys(findings), key=lambda finding: (finding.index, finding.offset))


def _check(subject: Subject) -> Iterator[Finding]:
    yield from check_values(subject)
    if subject.message.kind != "jru":
        yield from check_packets(subject)
        return
    from etcs_codec.codec.validation.juridical import check_record  # loads the JRU schemas

    yield from check_record(subject)
    if embedded := subject.message.message:
        start = subject.fields["message"].offset
        for finding in _check(Subject(embedded, subject.index)):
            yield replace(finding, offset=start + finding.offset, path=f"message.{finding.path}")
