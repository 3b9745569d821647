"""Rules about a JRU record, apart from those about the message that it carries."""

from collections.abc import Iterator

from etcs_codec.codec.juridical.guessing import system_versions
from etcs_codec.codec.juridical.message import EMBEDDED, UNREAD
from etcs_codec.codec.juridical.reading import attempt, unpack
from etcs_codec.codec.message import Message, definition_of, lay_out
from etcs_codec.codec.validation.messages import UNKNOWN_MESSAGE
from etcs_codec.codec.validation.rule import Table, Violation
from etcs_codec.language.juridical.issues import SECOND_HAND, clause
from etcs_codec.schema.field import Field

RULES = Table("JRU records")
UNDOCUMENTED_RECORD = RULES.warning(
    "undocumented-record",
    "SUBSET-027",
    "The number of a record is not known, in an issue whose layouts may be incomplete here.",
)
IMPOSSIBLE_DATE = RULES.error("impossible-date", clause("4.2.3.3"), "The month has no such day.")
RECORD_VERSION = RULES.warning(
    "record-version", clause("4.2.3.9"), "No on-board of the record's issue operates its M_VERSION."
)
RECORD_DIRECTION = RULES.error(
    "record-direction", clause("4.2.4"), "A record carries a message of the other direction."
)
RECORD_CONTENT = RULES.error(
    "record-content", clause("4.2.4"), "The message that a record carries does not decode."
)

_CLOCK = ("YEAR", "MONTH", "DAY", "HOUR", "MINUTES", "SECONDS", "TTS")
_DAYS_OF_ANY_MONTH = 28


def check_record(record: Message) -> Iterator[Violation]:
    definition, issue, values = definition_of(record), record.version, record.__dict__
    if definition.number is None:
        text = f"message {record.NID_MESSAGE} is unknown in issue {issue}, and was kept as bytes"
        rule = UNDOCUMENTED_RECORD if issue in SECOND_HAND else UNKNOWN_MESSAGE
        yield Violation(rule, "NID_MESSAGE", text, definition.clause)
    if values["DAY"] > _DAYS_OF_ANY_MONTH and record.time is None:
        clock = map(_fields(record).__getitem__, _CLOCK)
        if not any(each.spare or each.text == "unknown" for each in clock):
            yield Violation(IMPOSSIBLE_DATE, "DAY", f"month {record.MONTH} has no such day")
    if "M_VERSION" in values and values["M_VERSION"] not in system_versions(issue):
        version = _fields(record)["M_VERSION"]
        if not version.spare:
            text = f"no on-board of issue {issue} operates version {version.text}"
            yield Violation(RECORD_VERSION, "M_VERSION", text)
    if record.message and definition_of(record.message).direction != definition.direction:
        text = f"goes from {record.message.direction}, but the record is of the other direction"
        yield Violation(RECORD_DIRECTION, EMBEDDED, text, definition.clause)
    if UNREAD in values and definition.embedded:  # type: ignore[attr-defined]
        fault = record.fault
        if fault is None and (again := attempt(lay_out(record).to_bytes(), issue)):
            unpack(again)
            fault = again.fault
        if fault:
            path, text = fault.path, fault.reason
            yield Violation(RECORD_CONTENT, path, text, definition.clause, offset=fault.offset)


def _fields(record: Message) -> dict[str, Field]:
    return {field.path: field for field in lay_out(record).fields}
