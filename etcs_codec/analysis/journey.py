"""The run of one train, rebuilt record by record: its positions, its events and its line."""

from collections.abc import Iterable, Sequence
from datetime import UTC, datetime, timedelta
from enum import Enum, StrEnum, auto
from itertools import takewhile
from typing import NamedTuple

from etcs_codec.analysis.line import CONDITIONAL_STOP, Line
from etcs_codec.analysis.positions import Brake, Position, read_position
from etcs_codec.capture.contents import carried
from etcs_codec.capture.record import LOST, Record
from etcs_codec.codec.message import Message
from etcs_codec.language.variables import T_TRAIN
from etcs_codec.language.vocabulary import TRACK_TO_TRAIN
from etcs_codec.supervision.terms import Mode, identity

_UNKNOWN_STAMP = T_TRAIN.meaning.named("unknown")
_UNCONDITIONAL_STOP = 16
_START_OF_MISSION, _VALID = 157, 1  # the message, and its Q_STATUSLRBG
_OF_VALIDITY = {_START_OF_MISSION, 3, 33, 43}  # the others confirm a position
_BRAKES = tuple(Brake)
_STM_INFORMATION = 14  # the JRU message


def seconds(time: datetime | timedelta) -> float:
    """A time without a zone is taken as it is written."""
    if isinstance(time, datetime):
        return (time if time.tzinfo else time.replace(tzinfo=UTC)).timestamp()
    return time.total_seconds()


def time_stamp(message: Message) -> int | None:
    """T_TRAIN, unless it is unknown or the message has none."""
    stamp: int | None = message.__dict__.get("T_TRAIN")
    return None if stamp == _UNKNOWN_STAMP else stamp


class Clock(StrEnum):
    """What the times of a journey are read from."""

    DATE = "date"
    ELAPSED = "run"
    T_TRAIN = "stamp"

    @classmethod
    def of(cls, records: Iterable[Record]) -> "Clock":
        """The first record that has a time decides."""
        first = next((each.time for each in records if each.time is not None), None)
        if first is None:
            return cls.T_TRAIN
        return cls.DATE if isinstance(first, datetime) else cls.ELAPSED

    def read(self, record: Record) -> float | None:
        if kind := _TIMES[self]:
            time = record.time
            return seconds(time) if isinstance(time, kind) else None
        inner = record.message and carried(record.message)
        stamp = time_stamp(inner) if inner else None
        return None if stamp is None else stamp / 100


_TIMES: dict[Clock, type[datetime | timedelta] | None] = {
    Clock.DATE: datetime,
    Clock.ELAPSED: timedelta,
    Clock.T_TRAIN: None,
}


class Happening(Enum):
    GROUP_PASSED = auto()
    AUTHORITY = auto()
    EMERGENCY_STOP = auto()
    STM_INFORMATION = auto()


class Event(NamedTuple):
    """`number` is the identity of a group, or NID_EM. `direction` is Q_DIR, if it has one."""

    what: Happening
    record: int
    time: float
    number: int = 0
    direction: int | None = None


class Journey:
    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        self.line = Line()
        self.positions: list[Position] = []
        self.invalid_positions = 0
        self._events: list[Event] = []
        self._brakes: set[Brake] = set()
        self._group: int | None = None
        self._invalid: int | None = None  # the LRBG of a position that is not confirmed yet

    @classmethod
    def of(cls, records: Sequence[tuple[int, Record]]) -> "Journey":
        """Each record comes with its index."""
        journey = cls(Clock.of(record for _, record in records))
        for index, record in records:
            journey.take(record, index)
        return journey

    @property
    def events(self) -> list[Event]:
        """Those that have a time, without what was meant for the other direction."""
        opposed = self.line.opposed
        return [each for each in self._events if (each.record, each.direction) not in opposed]

    def take(self, record: Record, index: int) -> None:
        """The train's next record. All that comes of it refers to it by `index`."""
        message = inner = record.message
        if message is None or (kind := message.kind) == "handover":
            return
        time = self.clock.read(record)
        if kind == "jru":
            inner = message.message
            if message.NID_MESSAGE in _BRAKES:
                change = self._brakes.add if message.M_BRAKE_COMMAND_STATE else self._brakes.discard
                change(Brake(message.NID_MESSAGE))
        if inner and inner.kind == "radio":
            values = inner.__dict__
            is_from_track = "NID_ENGINE" not in values
            if values["NID_MESSAGE"] in _OF_VALIDITY:
                self._follow_validity(inner)
        else:
            is_from_track = inner is not None and inner.direction == TRACK_TO_TRAIN
        if position := read_position(message, index, time):
            if position.group == self._invalid:
                position.distance = None
                self.invalid_positions += 1
            else:
                self._invalid = None
            if self._brakes:
                position.brake = min(self._brakes)
            self.line.locate(position)
            self.positions.append(position)
        if inner and is_from_track and LOST not in record.notes:
            self.line.describe(inner, index, time)
            if time is not None:
                self._received(inner, index, time)
        elif time is None or position is None:
            return
        elif kind == "radio" and position.distance is not None:
            self._passed(position.group, index, time)
        elif kind == "jru" and message.NID_MESSAGE == _STM_INFORMATION:
            self._events.append(Event(Happening.STM_INFORMATION, index, time))

    def _follow_validity(self, message: Message) -> None:
        """A stored position is invalid until the RBC confirms it or a group is read (5.4.3.2)."""
        if message.NID_MESSAGE != _START_OF_MISSION:
            self._invalid = None
        elif message.Q_STATUSLRBG != _VALID:
            report = read_position(message)
            if report is None or report.distance is None:
                return
            self._invalid = report.group
            waking = list(takewhile(lambda each: each.mode == Mode.SB, reversed(self.positions)))
            if len(waking) == len(self.positions):
                self.line = Line()
            for each in waking:  # a JRU has it in its headers since the start
                self.invalid_positions += each.distance is not None
                each.distance = each.place = None

    def _received(self, message: Message, index: int, time: float) -> None:
        if message.kind == "balise":
            self._passed(identity(message.NID_C, message.NID_BG), index, time)
        elif vars(message).get("NID_MESSAGE") in (CONDITIONAL_STOP, _UNCONDITIONAL_STOP):
            way = vars(message).get("Q_DIR")
            self._events.append(Event(Happening.EMERGENCY_STOP, index, time, message.NID_EM, way))
        for packet in message.packets:
            if packet.NID_PACKET in (12, 15):
                self._events.append(Event(Happening.AUTHORITY, index, time, direction=packet.Q_DIR))

    def _passed(self, group: int, index: int, time: float) -> None:
        if group != self._group:
            self._group = group
            self._events.append(Event(Happening.GROUP_PASSED, index, time, group))


def journeys_of(records: Sequence[Record], trains: list[int | None]) -> dict[int | None, Journey]:
    """By train. Records that tell no train come last; beside several trains they are left out."""
    indices: dict[int | None, list[int]] = {}
    for index, train in enumerate(trains):
        indices.setdefault(train, []).append(index)
    journeys = {}
    for train in sorted(indices, key=lambda train: train is None):
        own = indices[train] if train is not None or len(indices) == 1 else []
        journeys[train] = Journey.of([(index, records[index]) for index in own])
    return journeys
