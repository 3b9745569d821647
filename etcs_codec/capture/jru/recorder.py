"""From a JRU record's bytes to its message, time and parties."""

from functools import lru_cache

from etcs_codec.capture.options import Options
from etcs_codec.capture.origin import origin
from etcs_codec.capture.record import Record
from etcs_codec.codec.juridical.decoding import Recording, is_radio
from etcs_codec.codec.juridical.guessing import best_readings, oddities
from etcs_codec.codec.juridical.message import EMBEDDED, JruMessage
from etcs_codec.codec.juridical.reading import stated_length, unpack
from etcs_codec.codec.message import Message
from etcs_codec.errors import EtcsError
from etcs_codec.language.juridical import JRU, record_type
from etcs_codec.language.juridical.issues import SECOND_HAND
from etcs_codec.language.versions import JRU_ISSUES
from etcs_codec.language.vocabulary import TRAIN_TO_TRACK
from etcs_codec.text import listed

# By issue and message: where a recorder may have read its source another way, and nothing shows it.
_CAVEATS = {
    ("4.0.0", 23): "SYSTEM_STATUS_MESSAGE is read as 31 bits; the specification also says 29",
}


class Recorder:
    """Decodes the JRU records of one source, in order."""

    def __init__(self, options: Options) -> None:
        self.recording = Recording(options.jru_issue, options.version)
        self._given = options.jru_issue
        self._issues: tuple[str, ...] = ()
        self._caveats = dict(_CAVEATS)  # each is given once

    def claims(self, data: bytes) -> bool:
        """Whether bytes of no stated kind have the length and the number of one more record."""
        issue = self.recording.issue
        if not stated_length(data, issue) == len(data) > 2 or not JRU.get(data[0], issue):
            return False
        return not (issue == "2.0.0" and is_radio(data))  # whose L_MESSAGE is as wide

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
            unpack(message, recording.radio, recording.version)
            if message.fault:
                record.error = message.fault
                record.notes += (f"the message is kept as bits: {message.fault}",)
        elif caveat := self._caveats.pop((message.version, record.raw[0]), None):
            record.notes += (caveat,)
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
        elif issue == "3.1.0":
            remarks.append("the layouts of issue 3.1.0 rest on a transcription with known slips")
        return tuple(remarks)


def describe(record: Record, message: Message) -> None:
    """Set the time, direction and parties. An event on board has a sender only."""
    record.time = message.time or record.time
    values = message.__dict__
    get = values.get
    direction, sender, receiver = _parties(
        values["NID_MESSAGE"],
        message.version,
        get("NID_ENGINE"),
        get("NID_C"),
        get("NID_RBC"),
        get("NID_RIU"),
    )
    if sender is None and EMBEDDED in values:
        sender = origin(values[EMBEDDED])[1]
    record.direction = direction
    record.sender = sender or record.sender
    record.receiver = receiver or record.receiver


@lru_cache(maxsize=4096)
def _parties(
    number: int,
    issue: str,
    engine: int | None,
    country: int | None,
    rbc: int | None,
    riu: int | None,
) -> tuple[str | None, str | None, str | None]:
    """Direction, sender and receiver, as far as the record's own variables tell them."""
    definition = record_type(number, issue)
    train = None if engine is None else f"engine {engine}"
    if not definition.embedded:
        return None, train, None
    unit = f"rbc {country}/{rbc}" if riu is None else f"riu {country}/{riu}"
    track = None if country is None else unit
    if definition.direction == TRAIN_TO_TRACK:
        return definition.direction, train, track
    return definition.direction, track, train
