"""Decoding JRU records: one by itself, or those of a recording in order."""

from collections.abc import Hashable
from operator import itemgetter

from etcs_codec.codec import reading as radio
from etcs_codec.codec.connection import Connection
from etcs_codec.codec.dispatch import SYSTEM_VERSION_MESSAGE
from etcs_codec.codec.juridical.embedding import is_message
from etcs_codec.codec.juridical.guessing import (
    Reading,
    assumption,
    best_readings,
    is_checked,
    read_alike,
)
from etcs_codec.codec.juridical.message import EMBEDDED, JruMessage
from etcs_codec.codec.juridical.reading import as_operated, attempt, diagnose, stated_length, unpack
from etcs_codec.codec.kinds import check_version
from etcs_codec.codec.message import Assumption, Message
from etcs_codec.language.juridical import UNKNOWN
from etcs_codec.language.juridical.issues import MODERN
from etcs_codec.language.versions import JRU_ISSUES
from etcs_codec.schema.errors import DecodeError
from etcs_codec.schema.node import set_unchecked

MAX_REMEMBERED = 10_000  # headers and connections

# What stays the same over many records, and shows at once when the issue is another.
_STEADY = (
    *("Q_SCALE", "Q_DIRLRBG", "Q_DLRBG", "Q_SCALE_SOLR", "Q_DIRSOLR", "Q_DSOLR", "Q_LRBG"),
    *("DRIVER_ID", "NID_OPERATIONAL", "NID_ENGINE", "M_VERSION", "M_LEVEL", "M_MODE"),
)
_STEADY_VALUES = {
    issue: itemgetter(
        *(each.name for each in UNKNOWN[issue].members(issue) if each.name in _STEADY)
    )
    for issue in JRU_ISSUES
}


def decode_record(data: bytes, issue: str | None) -> JruMessage:
    record = attempt(data, issue) if issue in JRU_ISSUES else None
    if record is None:
        recording = Recording(check_version(issue, "jru"))
        record, readings = recording.read(data)
        if issue is None:
            body = data[: len(data) - len(record.surplus)]
            record.assumed = assumption(body, tuple(each.issue for each in readings))
    if EMBEDDED in record.__dict__:
        unpack(record)
    return record


def is_sound(data: bytes) -> bool:
    """Whether bytes of no stated kind are beyond doubt a record."""
    return any(
        not each.oddities
        and (
            each.issue in MODERN
            or (each.record is not None and is_checked(each.record) and not is_radio(data))
        )
        for each in best_readings(data, JRU_ISSUES[1:], JRU_ISSUES)
    )


def is_radio(data: bytes) -> bool:
    body = data[: radio.stated_length(data)]
    return is_message(int.from_bytes(body), 8 * len(body), "radio")


class Recording:
    """What the records so far tell of the issue, and of each radio connection's system version.

    A given `issue` or `version` holds throughout. Otherwise each record narrows `issues`, and one
    that is clearly of another issue starts them afresh.
    """

    def __init__(self, issue: str | None = None, version: str | None = None) -> None:
        self.issues: tuple[str, ...] = (issue,) if issue else JRU_ISSUES
        self._allowed = self.issues
        self.issue = self.issues[-1]
        self.version = version
        self._assumed: Assumption | None = None
        self._numbers: set[int] = set()  # seen so far, and read alike in all of `issues`
        self._headers: set[Hashable] = set()
        self._connections: dict[Hashable, Connection] = {}

    def familiar(self, data: bytes) -> JruMessage | None:
        """The record, if it is like those before it and so tells nothing new."""
        record = attempt(data, self.issue)
        if (
            record is not None
            and data[0] in self._numbers
            and _STEADY_VALUES[self.issue](record.__dict__) in self._headers
        ):
            if self._assumed:
                set_unchecked(record, "assumed", self._assumed)
            return record
        return None

    def order(self) -> tuple[str, ...]:
        """The issues that a record may be of, the likeliest first."""
        return self.issue, *self._allowed

    def readings(self, data: bytes) -> list[Reading]:
        """The best, with the one to take last. Nothing is learnt from them before `learn`."""
        return best_readings(data, self._allowed, self.issues)

    def learn(self, data: bytes, readings: list[Reading]) -> JruMessage:
        issues, record = tuple(each.issue for each in readings), readings[-1].record
        assert record
        if len(self._headers) >= MAX_REMEMBERED:
            self._headers.clear()
        if issues != self.issues:
            self.issues, self.issue = issues, issues[-1]
            self._assumed = Assumption(self.issue, issues[:-1], {}) if issues[1:] else None
            self._numbers.clear()
            self._headers.clear()
        self._headers.add(_STEADY_VALUES[self.issue](vars(record)))
        if read_alike(data[0], issues):
            self._numbers.add(data[0])
        record.assumed = assumption(data, issues) if issues[1:] else None
        return record

    def read(self, data: bytes) -> tuple[JruMessage, list[Reading]]:
        """The record that the bytes start with, or the reason why there is none."""
        if not data:
            raise DecodeError("there is no data")
        lengths = {stated_length(data, issue) for issue in self.issues}
        # Bytes after L_MESSAGE are surplus, unless another issue's L_MESSAGE takes them in.
        for body in (data, *(data[:n] for n in sorted(lengths, reverse=True) if n < len(data))):
            if readings := self.readings(body):
                if readings[-1].record is None:
                    raise diagnose(body, readings[-1].issue)
                record = self.learn(body, readings)
                record.surplus = data[len(body) :]
                return record, readings
        raise _likeliest_failure(data, self.issues)

    def radio(self, data: bytes, record: JruMessage) -> Message:
        """The message that a record carries, in the version of its connection."""
        get, connections = record.__dict__.get, self._connections
        link = get("NID_ENGINE"), get("NID_C"), get("NID_RBC"), get("NID_RIU")
        starts = data and data[0] == SYSTEM_VERSION_MESSAGE
        if starts or (self.version and link not in connections):
            if len(connections) >= MAX_REMEMBERED:
                del connections[next(iter(connections))]
            connections[link] = Connection(self.version)
        connection = connections.get(link)
        return connection.decode(data, "radio") if connection else as_operated(data, record)


def _likeliest_failure(data: bytes, issues: tuple[str, ...]) -> DecodeError:
    """That of the issue whose reading gets furthest with the fewest spare values."""
    failures = [diagnose(data[: max(stated_length(data, issue), 3)], issue) for issue in issues]
    return min(
        reversed(failures),
        key=lambda error: (sum(field.spare for field in error.fields), -len(error.fields)),
    )
