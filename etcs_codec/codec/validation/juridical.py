"""Rules about a JRU record, apart from those about the message that it carries."""

from collections.abc import Iterator
from dataclasses import replace

from etcs_codec.codec.juridical.guessing import system_versions
from etcs_codec.codec.juridical.message import EMBEDDED, UNREAD
from etcs_codec.codec.juridical.reading import attempt, unpack
from etcs_codec.codec.validation.finding import ERROR, WARNING, Finding, Subject
from etcs_codec.language.juridical.issues import SECOND_HAND, clause

_CLOCK = ("YEAR", "MONTH", "DAY", "HOUR", "MINUTES", "SECONDS", "TTS")


def check_record(subject: Subject) -> Iterator[Finding]:
    record, definition, issue = subject.message, subject.definition, subject.version
    if definition.number is None:
        text = f"message {record.NID_MESSAGE} is unknown in issue {issue}, and was kept as bytes"
        severity = WARNING if issue in SECOND_HAND else ERROR
        yield subject.finding("NID_MESSAGE", definition.clause, text, severity)
    clock = [subject.fields[name] for name in _CLOCK]
    if record.time is None and not any(each.spare or each.text == "unknown" for each in clock):
        yield subject.finding("DAY", clause("4.2.3.3"), f"month {record.MONTH} has no such day")
    version = subject.fields.get("M_VERSION")
    if version and not version.spare and version.raw not in system_versions(issue):
        text = f"no on-board of issue {issue} operates version {version.text}"
        yield subject.finding(version, clause("4.2.3.9"), text, WARNING)
    if record.message and record.message.direction != definition.direction:
        text = f"goes from {record.message.direction}, but the record is of the other direction"
        yield subject.finding(EMBEDDED, definition.clause, text)
    if UNREAD in vars(record) and definition.embedded:  # type: ignore[attr-defined]
        yield from _unread(subject)


def _unread(subject: Subject) -> Iterator[Finding]:
    fault, data = subject.message.fault, subject.layout.to_bytes()
    if fault is None and (again := attempt(data, subject.version)):
        unpack(again)
        fault = again.fault
    if fault:
        finding = subject.finding(fault.path, subject.definition.clause, fault.reason)
        yield replace(finding, offset=fault.offset)
