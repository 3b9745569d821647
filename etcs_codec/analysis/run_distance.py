"""The places of a `Journey`, for a stream of any length and in constant memory."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from etcs_codec.analysis.journey import seconds, time_stamp
from etcs_codec.analysis.line import Line, Waiting
from etcs_codec.analysis.positions import read_position
from etcs_codec.analysis.stretch import Break
from etcs_codec.capture.record import LOST, Record
from etcs_codec.capture.selection import Trains
from etcs_codec.codec.message import Message, normalised
from etcs_codec.codec.viewing import is_raw

MAX_TRAINS = 1000  # of one source; the one that came first gives way
MAX_GROUPS = 256  # whose places a train's line keeps
_MAX_WAITING = 16  # groups that linking waits for, and packets for each
_LINKING = 5


class _Groups(Line):
    """A line that keeps the places of its latest balise groups, and nothing else."""

    def __init__(self) -> None:
        super().__init__()
        self.stretch = 0
        self.has_times = False

    def forget(self) -> None:
        self.opposed.clear()
        _keep_latest(self._groups, MAX_GROUPS)
        _keep_latest(self._waiting, _MAX_WAITING)
        for packets in self._waiting.values():
            del packets[:-_MAX_WAITING]

    def _offer(self, reference: int | None, each: Waiting) -> None:
        if vars(each.data).get("NID_PACKET") == _LINKING:
            super()._offer(reference, each)

    def _release(self, number: int) -> None:
        if self._waiting:
            super()._release(number)

    def _begin(self, number: int, record: int, cause: Break) -> None:
        self.stretches.clear()
        self.stretch += 1
        super()._begin(number, record, cause)


def locate(records: Iterable[Record], are_raw: bool) -> Iterator[Record]:
    """Each source starts afresh. A record of no known train goes with the only one so far."""
    source, trains = None, Trains()
    lines: dict[int | None, _Groups] = {}
    for index, record in enumerate(records):
        record.run_place = None
        if record.source != source:
            source, trains, lines = record.source, Trains(), {}
        message = record.message
        if message is not None and message.kind != "handover":
            train = trains.of(record)
            if line := lines.get(train) or _line_of(train, lines):
                raw = message if are_raw or is_raw(message) else normalised(message)
                _take(line, record, raw, index)
        yield record


def _line_of(train: int | None, lines: dict[int | None, _Groups]) -> _Groups | None:
    if train is None and lines:
        return next(iter(lines.values())) if len(lines) == 1 else None
    _keep_latest(lines, MAX_TRAINS - 1)
    line = lines[train] = lines.pop(None) if None in lines else _Groups()
    return line


def _take(line: _Groups, record: Record, message: Message, index: int) -> None:
    inner = message.message if message.kind == "jru" else message
    time = None
    if record.time is not None:
        time, line.has_times = seconds(record.time), True
    elif inner and not line.has_times and (stamp := time_stamp(inner)) is not None:
        time = stamp / 100
    if position := read_position(message, index, time):
        line.locate(position)
        if position.place is not None:
            record.run_place = line.stretch, round(position.place * 10) / 10
    if inner and "NID_ENGINE" not in inner.__dict__ and _tells_of_groups(inner):
        if LOST not in record.notes:
            line.describe(inner, index, time)
        line.forget()
    elif not index % MAX_GROUPS:
        line.forget()


def _tells_of_groups(message: Message) -> bool:
    if message.kind == "balise":
        return True
    return message.kind == "radio" and _LINKING in [each.NID_PACKET for each in message.packets]


def _keep_latest(table: dict[Any, Any], most: int) -> None:
    for key in [*islice(table, max(len(table) - most, 0))]:
        del table[key]
