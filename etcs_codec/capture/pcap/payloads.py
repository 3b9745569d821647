"""Telling messages and JRU records from other bytes."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from etcs_codec.capture.decoder import Decoder
from etcs_codec.capture.options import Options
from etcs_codec.capture.record import Record
from etcs_codec.codec.decoding import decode, is_jru_record
from etcs_codec.codec.dispatch import detect_kind
from etcs_codec.codec.kinds import KINDS, Numbered
from etcs_codec.codec.normalise import MAX_BYTES
from etcs_codec.codec.reading import attempt, stated_length
from etcs_codec.codec.validation import ERROR, validate
from etcs_codec.errors import EtcsError
from etcs_codec.language.handover import HANDOVER
from etcs_codec.language.messages import RADIO
from etcs_codec.language.telegrams import SHAPED_BYTES
from etcs_codec.language.versions import FALL_BACKS

_KINDS = {each.number: "radio" for each in RADIO} | {each.number: "handover" for each in HANDOVER}
_DIRECTIONS = {each.number: each.direction for each in (*RADIO, *HANDOVER)}
_LEAST_MESSAGE = 10  # bytes: number, length, time stamp and an identity
MAX_FRAME = 2048  # bytes behind one prefix
LEAST_RECORD = 27  # bytes: the JRU header of issue 2.0.0


def kind_of(message: bytes) -> str:
    """Of a message that came over a connection."""
    return _KINDS.get(message[0], "radio")


def direction_of(message: bytes) -> str | None:
    """What the number of a message tells, however faulty the rest is."""
    return _DIRECTIONS.get(message[0]) if message else None


@dataclass(frozen=True)
class Framing:
    """How units follow each other in a stream that has no other structure."""

    kind: str | None  # None: by the message number
    prefix: int  # bytes in front of a unit
    head: int  # bytes that `size` needs
    size: Callable[[bytes | bytearray], int]  # with the prefix; 0 if no unit starts so
    fits: Callable[[bytes], bool]  # asked about a whole unit, without its prefix


def _message_size(head: bytes | bytearray) -> int:
    size = stated_length(bytes(head)) if head[0] in _KINDS else 0
    return size if size >= _LEAST_MESSAGE else 0


def _is_message(data: bytes) -> bool:
    kind = kind_of(data)
    family = KINDS[kind]
    assert isinstance(family, Numbered)
    return any(attempt(data, kind, each) for each in (*reversed(family.versions), *FALL_BACKS))


def _record_size(head: bytes | bytearray) -> int:
    """The prefix repeats L_MESSAGE (11 bits, or 10 in issue 2.0.0), or states a longer frame."""
    size, stated = int.from_bytes(head[:2]), int.from_bytes(head[3:5])
    fits = LEAST_RECORD <= size == stated >> 6 or LEAST_RECORD <= stated >> 5 <= size <= MAX_FRAME
    return 2 + size if fits else 0


def _is_record(frame: bytes) -> bool:
    """Two equal lengths are sign enough."""
    records, _ = records_in(frame)
    return records == [frame] or is_convincing(records[0], "jru", Options())


def records_in(frame: bytes) -> tuple[list[bytes], bytes]:
    """The JRU records of a frame without its prefix, and what follows them other than padding."""
    if len(frame) == int.from_bytes(frame[1:3]) >> 6:
        return [frame], b""
    records = []
    while LEAST_RECORD <= (size := int.from_bytes(frame[1:3]) >> 5) <= len(frame):
        records.append(frame[:size])
        frame = frame[size:]
    return records, b"" if is_padding(frame) else frame


def is_padding(data: bytes) -> bool:
    return not (data.strip(b"\0") and data.strip(b"\xff"))


MESSAGES = Framing(None, 0, 3, _message_size, _is_message)
RECORDS = Framing("jru", 2, 5, _record_size, _is_record)


def is_convincing(data: bytes, kind: str, options: Options) -> bool:
    """Whether bytes of unknown origin are of `kind` beyond what chance makes likely."""
    if kind == "jru" and not (options.kind or options.jru_issue):
        from etcs_codec.codec.juridical.decoding import is_sound  # few captures get this far

        return is_sound(data)
    if kind == "jru" or (kind == "balise" and len(data) in SHAPED_BYTES):
        trial = Decoder(replace(options, kind=kind))
        return trial.decode(Record("", "", data), kind).message is not None
    try:
        if len(data) > MAX_BYTES or is_jru_record(data) or detect_kind(data) != kind:
            return False
        if not (_is_message(data) if data[0] in _KINDS else attempt(data, kind, None)):
            return False
        findings = () if options.kind else validate(decode(data, kind))
    except EtcsError:
        return False
    return all(finding.severity != ERROR for finding in findings)
