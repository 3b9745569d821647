"""Records as a text trace of circuit-switched calls: one HDLC frame a line, as on the wire.

A train sets the link up just before its first message to an RBC, and hangs up after the end of the
session. Only a replay tells when it dialled.
"""

import random
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import IO

from etcs_codec.airgap.euroradio import Identity
from etcs_codec.airgap.euroradio.circuit import hdlc
from etcs_codec.airgap.euroradio.circuit.sending import Call, Sent
from etcs_codec.airgap.euroradio.identity import ENGINE
from etcs_codec.capture.exports import hex as text_trace
from etcs_codec.capture.exports.content import air_gap_content
from etcs_codec.capture.record import DIALS, LOST, Record
from etcs_codec.errors import EtcsError
from etcs_codec.language.vocabulary import TRAIN_TO_TRACK

MAX_CALLS = 4096  # open ones; the oldest is ended
KEY = bytes.fromhex("01020407080B0D0E 10131516191A1C1F 20232526292A2C2F")  # SUBSET-114 6.5.1.7

_UNNAMED_TRAIN, _UNNAMED_RBC = Identity.engine(0), Identity.rbc(0, 0)
_END_OF_SESSION = 39  # the message that acknowledges it
_MOST_BYTES = 1023

Ends = tuple[Identity, Identity]  # the train and the RBC


def write(records: Iterable[Record], stream: IO[bytes]) -> int:
    """Returns how many records are no radio message between a train and the track."""
    calls, left_out, record = _Calls(), 0, None
    for record in records:
        kind, direction, data = air_gap_content(record) or ("", "", b"")
        if DIALS in record.notes:
            stream.write(calls.dial(record))
        elif kind == "radio" and 0 < len(data) <= _MOST_BYTES and LOST not in record.notes:
            stream.writelines(calls.send(record, direction == TRAIN_TO_TRACK, data))
        else:
            left_out += 1
    if record:
        stream.writelines(calls.hang_up_all(record))
    return left_out


class _Calls:
    def __init__(self) -> None:
        self._open: dict[Ends, Call] = {}  # the one in use last stands last
        self._random = random.Random(0).randbytes  # so that one run always gives the same file

    def dial(self, record: Record) -> bytes:
        """A call that is still open has been cut off, without a release."""
        self._open.pop(self._ends(record, from_train=True), None)
        return text_trace.render(replace(record, raw=b"ATD\r"))

    def send(self, record: Record, from_train: bool, message: bytes) -> Iterator[bytes]:
        ends = self._ends(record, from_train)
        call = self._open.pop(ends, None)
        if not call:
            call = Call(*ends, KEY, self._random)
            yield from _lines(record, ends, call.open())
        self._open[ends] = call
        yield from _lines(record, ends, call.send(from_train, message))
        if message[0] == _END_OF_SESSION:
            yield from self._hang_up(record, ends)
        elif len(self._open) > MAX_CALLS:
            yield from self._hang_up(record, next(iter(self._open)))

    def hang_up_all(self, last: Record) -> Iterator[bytes]:
        for ends in list(self._open):
            yield from self._hang_up(last, ends)

    def _hang_up(self, record: Record, ends: Ends) -> Iterator[bytes]:
        return _lines(record, ends, self._open.pop(ends).close())

    def _ends(self, record: Record, from_train: bool) -> Ends:
        """What the record does not name is taken from the last call that fits."""
        names = (record.sender, record.receiver)[:: 1 if from_train else -1]
        train, rbc = _identity(names[0], is_train=True), _identity(names[1], is_train=False)
        if train and rbc:
            return train, rbc
        fitting = (x for x in reversed(self._open) if train in (None, x[0]) and rbc in (None, x[1]))
        return next(fitting, (train or _UNNAMED_TRAIN, rbc or _UNNAMED_RBC))


def _identity(name: str | None, is_train: bool) -> Identity | None:
    with suppress(EtcsError):
        identity = Identity.parse(name or "")
        return identity if (identity.id_type == ENGINE) == is_train else None
    return None


def _lines(record: Record, ends: Ends, frames: list[Sent]) -> Iterator[bytes]:
    for from_train, frame in frames:
        line = Record("", "", hdlc.on_the_line(frame), time=record.time)
        line.sender, line.receiver = map(str, ends if from_train else ends[::-1])
        yield text_trace.render(line)
