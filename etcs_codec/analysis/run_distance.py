"""The places of a `Journey`, for a stream of any length and in constant memory."""

from collections.abc import Iterable, Iterator
from itertools import islice
from operator import attrgetter
from typing import Any

from etcs_codec.analysis.journey import seconds, time_stamp
from etcs_codec.analysis.line import LINKING, Line
from etcs_codec.analysis.positions import read_position
from etcs_codec.analysis.stretch import Break, Group
from etcs_codec.capture.record import LOST, Record
from etcs_codec.capture.trains import Trains
from etcs_codec.codec.message import Message, normalised
from etcs_codec.codec.viewing import is_raw

MAX_TRAINS = 1000  # of one source; the one that came first gives way
MAX_GROUPS = 256  # whose places a train's line keeps
_MAX_WAITING = 16  # groups that linking waits for, and packets for each
_NUMBER = attrgetter("NID_PACKET")


class _Groups(Line):
    """A line that keeps the places of its latest balise groups, and nothing else."""

    _has_only_groups = True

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

    def _begin(self, number: int, record: int, cause: Break) -> Group:
        self.stretches.clear()
        self.stretch += 1
        return super()._begin(number, record, cause)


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
    if record.time is not None:
        line.has_times = True
    if position := read_position(message, index):
        position.time = _time(line, record, inner)
        line.locate(position)
        if position.place is not None:
            record.run_place = line.stretch, round(position.place * 10) / 10
    if inner and "NID_ENGINE" not in inner.__dict__ and _tells_of_groups(inner):
        if LOST not in record.notes:
            line.describe(inner, index, _time(line, record, inner))
        line.forget()
    elif not index % MAX_GROUPS:
        line.forget()


def _time(line: _Groups, record: Record, inner: Message | None) -> float | None:
    if record.time is not None:
        return seconds(record.time)
    stamp = time_stamp(inner) if inner and not line.has_times else None
    return None if stamp is None else stamp / 100


def _tells_of_groups(message: Message) -> bool:
    if message.kind == "radio":
        return LINKING in map(_NUMBER, message.packets)
    return message.kind == "balise"


def _keep_latest(table: dict[Any, Any], most: int) -> None:
    if len(table) > most:
        for key in [*islice(table, len(table) - most)]:
            del table[key]
