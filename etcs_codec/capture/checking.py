"""Validation of a stream of records, with balise telegrams gathered into their groups.

The messages hold raw values, as those of a reader do.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from etcs_codec.capture.contents import carried, layers
from etcs_codec.capture.record import Aside, Record
from etcs_codec.codec.message import Message, normalised
from etcs_codec.codec.validation import check_one, check_telegrams, with_raw_values
from etcs_codec.codec.validation.engineering import check_engineering
from etcs_codec.codec.validation.finding import Finding
from etcs_codec.codec.validation.rule import Table, Violation
from etcs_codec.codec.validation.subject import Subject
from etcs_codec.schema.errors import DecodeError

RULES = Table("Input")
UNREADABLE = RULES.error(
    "unreadable-input", "input", "A line or frame of the input cannot be read."
)
UNDECODABLE = RULES.error(
    "undecodable-message",
    "8.4.1",
    "The bits fit no layout. An unknown radio message and a wrong length show in this way.",
)
ASSUMED_VERSION = RULES.warning(
    "assumed-version", "3.17.3.7", "The version is not known, and another gives another reading."
)

Checked = tuple[Record, list[Finding]]
Pending = tuple[Record, list[Finding] | None]  # None for a telegram that is still to be checked


def as_if_read(record: Record) -> Record:
    """With raw values, for a record that comes from a program, which may have edited it."""
    raw = record.message and with_raw_values(record.message)
    return record if raw is record.message else replace(record, message=raw)


def check_records(records: Iterable[Record], engineering: bool = False) -> Iterator[Checked]:
    """Each record with its findings. A telegram waits until its group has passed.

    `engineering` adds the rules of SUBSET-040, which bind a real trackside but no test case.
    """
    return with_telegrams(without_telegrams(records, engineering), engineering)


def without_telegrams(records: Iterable[Record], engineering: bool) -> Iterator[Pending]:
    """The first step of `check_records`, which keeps the order."""
    for record in records:
        message = record.message
        if message and message.kind != "radio" and _is_telegram(carried(message)):
            yield record, None
        else:
            yield record, check_alone(record, engineering)


def _is_telegram(message: Message | None) -> bool:
    return message is not None and message.kind == "balise"


def with_telegrams(pending: Iterable[Pending], engineering: bool) -> Iterator[Checked]:
    group: list[tuple[Record, Message]] = []
    for record, findings in pending:
        if findings is not None:
            yield record, findings
            continue
        message = record.message and carried(record.message)
        assert message
        if group and not _continues(group, record, message):
            yield from _together(group, engineering)
            group = []
        group.append((record, message))
    yield from _together(group, engineering)


def check_alone(record: Record, engineering: bool) -> list[Finding]:
    message = record.message
    if message is None:
        error = record.error
        if isinstance(error, Aside):
            return []
        if isinstance(error, DecodeError):
            return [UNDECODABLE.finding(error.reason, offset=error.offset, path=error.path)]
        return [UNREADABLE.finding(str(error))]
    findings = check_one(message)
    if engineering and (inner := carried(message)):
        for violation in check_engineering((inner,), len(record.raw)):
            findings.append(finding_in(record, violation))
    if message.assumed and message.assumed.differing:
        findings.insert(0, ASSUMED_VERSION.finding(str(message.assumed)))
    return findings


def _continues(group: list[tuple[Record, Message]], record: Record, telegram: Message) -> bool:
    """A telegram of another group, one too many, or one read again starts a new passage."""
    first_record, first = group[0]
    return (
        (record.source, telegram.NID_C, telegram.NID_BG)
        == (first_record.source, first.NID_C, first.NID_BG)
        and len(group) <= max(telegram.N_TOTAL, *(each.N_TOTAL for _, each in group))
        and all(telegram != each for _, each in group)
    )


def _together(group: list[tuple[Record, Message]], engineering: bool) -> Iterator[Checked]:
    """One telegram of a larger group, on its own, is taken as a sample and not as a passage."""
    is_sample = len(group) == 1 and group[0][1].N_TOTAL
    findings = (
        check_alone(group[0][0], engineering) if is_sample else check_together(group, engineering)
    )
    for index, (record, _) in enumerate(group):
        yield record, [finding for finding in findings if finding.index == index]


def check_together(group: Sequence[tuple[Record, Message]], engineering: bool) -> list[Finding]:
    """The findings for the records of one balise group, each with the telegram that it holds."""
    findings = check_telegrams([record.message or telegram for record, telegram in group])
    telegrams = [telegram for _, telegram in group]
    if engineering and telegrams and len({each.N_PIG for each in telegrams}) == len(telegrams):
        for violation in check_engineering(telegrams):
            findings.append(finding_in(group[violation.telegram][0], violation))
    return findings


def finding_in(record: Record, violation: Violation) -> Finding:
    """Places a violation of the message that the record holds, or carries as a JRU record."""
    subject = None
    for message in layers(record.message):
        subject = Subject(normalised(message), violation.telegram, subject)
    assert subject
    return subject.finding(violation)
