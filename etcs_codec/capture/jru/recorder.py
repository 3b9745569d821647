"""From a JRU record's bytes to its message, time and parties."""

from functools import lru_cache

from etcs_codec.capture.decoder import origin
from etcs_codec.capture.options import Options
from etcs_codec.capture.record import Record
from etcs_codec.codec.juridical.decoding import Recording, is_radio
from etcs_codec.codec.juridical.guessing import best_readings, oddities
from etcs_codec.codec.juridical.message import EMBEDDED, JruMessage
from etcs_codec.codec.juridical.reading import stated_length
from etcs_codec.codec.message import Message
from etcs_codec.errors import EtcsError
from etcs_codec.language.juridical import record_type
from etcs_codec.language.juridical.issues import SECOND_HAND
from etcs_codec.language.versions import JRU_ISSUES
from etcs_codec.language.vocabulary import TRAIN_TO_TRACK
from etcs_codec.text import listed


class Recorder:
    """Decodes the JRU records of one source, in order."""

    def __init__(self, options: Options) -> None:
        self.recording = Recording(options.jru_issue, options.version)
        self._given = options.jru_issue
        self._issues: tuple[str, ...] = ()

    def claims(self, data: bytes) -> bool:
        """Whether bytes of no stated kind have the length of one more record."""
        issue = self.recording.issue
        return stated_length(data, issue) == len(data) > 2 and not (
            issue == "2.0.0" and is_radio(data)  # whose L_MESSAGE is as wide
        )

    def decode(self, record: Record) -> Record:
        try:
            message = self.recording.familiar(record.raw) or self.recording.read(record.raw)[0]
        except EtcsError as error:
            record.error = error.with_traceback(None)
            return record
        return self.complete(record, message)

    def complete(self, record: Record, message: JruMessage) -> Record:
        """Fill in the record that `recording` has just read."""
        recording = self.recording
        if recording.issues is not self._issues:
            record.notes += self._remarks(record.raw, message)
            self._issues = recording.issues
        if EMBEDDED in message.__dict__:
            recording.unpack(message, len(record.raw) - len(message.surplus))
            if message.fault:
                record.error = message.fault
                record.notes += (f"the message is kept as bits: {message.fault}",)
        record.message = message
        describe(record, message)
        return record

    def _remarks(self, data: bytes, message: JruMessage) -> tuple[str, ...]:
        issue, issues = message.version, self.recording.issues
        remarks = []
        if self._given:
            better = best_readings(data, JRU_ISSUES, JRU_ISSUES)
            if oddities(vars(message), issue) and better and not better[-1].oddities:
                others = listed(each.issue for each in better)
                remarks.append(f"read as issue {issue}, but the header suits {others}")
        elif len(issues) == 1:
            remarks.append(f"issue {issue}, as the data shows")
        if self._issues and issue not in self._issues:
            remarks.append(f"the records before were of issue {listed(self._issues)}")
        if issue in SECOND_HAND:
            remarks.append(f"the layouts of issue {issue} rest on a second-hand field list")
        return tuple(remarks)


def describe(record: Record, message: Message) -> None:
    """Set the time, direction and parties. An event on board has a sender only."""
    record.time = message.time or record.time
    values = message.__dict__
    engine = _engine(values.get("NID_ENGINE"))
    if EMBEDDED not in values and "OTHER_DATA" not in values:
        record.sender = engine or record.sender
        return
    carried = values.get(EMBEDDED)
    if carried and carried.kind != "radio":
        trackside = origin(carried)[1]
    else:
        trackside = _radio_party(values.get("NID_C"), values.get("NID_RBC"), values.get("NID_RIU"))
    direction = _direction(values["NID_MESSAGE"], message.version)
    if direction is None:
        record.sender = engine or record.sender
    elif direction == TRAIN_TO_TRACK:
        record.sender = engine or (origin(carried)[1] if carried else None)
        record.receiver = trackside
    else:
        record.sender, record.receiver = trackside, engine
    record.direction = direction


@lru_cache(maxsize=1024)
def _direction(number: int, issue: str) -> str | None:
    definition = record_type(number, issue)
    return definition.direction if definition.embedded else None


@lru_cache(maxsize=1024)
def _engine(number: int | None) -> str | None:
    return None if number is None else f"engine {number}"


@lru_cache(maxsize=1024)
def _radio_party(country: int | None, rbc: int | None, riu: int | None) -> str | None:
    if country is None:
        return None
    return f"rbc {country}/{rbc}" if riu is None else f"riu {country}/{riu}"
