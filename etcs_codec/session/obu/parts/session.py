"""The session with one RBC (3.5), and its messages in that RBC's version (6.6.3.4, 6.6.5)."""

from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, NamedTuple

from etcs_codec.codec.message import Message
from etcs_codec.schema.node import Packet
from etcs_codec.session.events import Send
from etcs_codec.session.obu.parts.levels import Levels
from etcs_codec.session.obu.parts.log import Log
from etcs_codec.session.obu.parts.modes import Modes
from etcs_codec.session.obu.parts.position import Position
from etcs_codec.session.obu.parts.train_data import TrainData
from etcs_codec.session.radio import (
    REPETITION_WAIT,
    REPETITIONS,
    compose,
    next_stamp,
    rbc_name,
    ticks_after,
)
from etcs_codec.session.train import RUNNING_NUMBER, train_data_for
from etcs_codec.supervision.reported_errors import DOUBLE_LINKING_ERROR
from etcs_codec.supervision.terms import INFINITY, version_number

_MAX_ERRORS = 8  # waiting for a connection
_ERROR_REPORT = 4


class Phase(Enum):
    WAITING = auto()  # for a free radio
    CALLING = auto()
    INITIATED = auto()  # message 155 is sent
    OPEN = auto()
    CLOSING = auto()  # message 156 is sent


class Awaited(Enum):
    """An answer for which the on-board repeats a message."""

    VERSION = "the system version"
    ESTABLISHMENT = "the acknowledgement of the session"
    TERMINATION = "the acknowledgement of termination"
    RELEASE = "the order to terminate the session"
    END_OF_MISSION = "the answer to the end of mission"
    SHUNTING = "the answer to the request for shunting"
    TRIP_EXIT = "the recognition of the exit from Trip"


class Wait(NamedTuple):
    due: float
    repetitions: int


class Contact(NamedTuple):
    rbc: int
    phone: str


@dataclass(slots=True)
class Sender:
    """The train as all its sessions speak for it."""

    log: Log
    data: TrainData
    position: Position
    modes: Modes
    levels: Levels
    last_stamp: int | None = None

    def stamp(self) -> int:
        self.last_stamp = next_stamp(int(self.log.now * 100), self.last_stamp)
        return self.last_stamp


@dataclass(slots=True)
class Session:
    sender: Sender
    contact: Contact
    calls_left: float = INFINITY
    phase: Phase = Phase.WAITING
    connected: bool = False
    lost_at: float | None = None
    version: str = "1.0"  # of the layouts
    trackside: int = 0  # M_VERSION
    last_stamp: int | None = None
    heard_at: float = -INFINITY  # the time that the last stamp stands for
    data_stamp: int | None = None  # of train data that is not yet acknowledged
    data_known: bool = False  # acknowledged once in this session
    shunting_stamp: int | None = None
    waits: dict[Awaited, Wait] = field(default_factory=dict)
    report_due: bool = False
    errors: list[int] = field(default_factory=list)
    reopen: bool = False
    inhibits_restrictions: bool = False  # those from balises that can be revoked (3.11.5.12)

    @property
    def name(self) -> str:
        return rbc_name(self.contact.rbc)

    @property
    def awaits_first_data_answer(self) -> bool:
        return self.data_stamp is not None and not self.data_known

    @property
    def has_baseline_4_procedures(self) -> bool:
        """Message 38 and Q_DESK come with version 2.3, at both ends."""
        return self.version in ("2.3", "3.0")

    def send(self, number: int, *packets: Packet, **values: Any) -> int:
        """Returns the time stamp. Without a connection the message counts as sent (3.5.4.5)."""
        stamp, engine = self.sender.stamp(), self.sender.data.train.engine
        if self.connected:
            header = {"NID_MESSAGE": number, "T_TRAIN": stamp, "NID_ENGINE": engine}
            data = compose("radio", self.version, list(packets), **header, **values)
            self.sender.log.add(Send(self.name, data, self.version))
        return stamp

    def report(self, number: int, *packets: Packet, **values: Any) -> int:
        """A message that begins with a position report."""
        sender, self.report_due = self.sender, False
        sender.position.mark_reported()
        position = sender.position.report(self.version, sender.modes.mode, sender.levels.level)
        return self.send(number, position, *packets, **values)

    def report_soon(self) -> None:
        self.report_due = True

    def report_error(self, error: int) -> None:
        known = error < DOUBLE_LINKING_ERROR or self.version >= "2"
        if known and self.phase is Phase.OPEN and len(self.errors) < _MAX_ERRORS:
            self.errors.append(error)

    def send_reports(self) -> None:
        while self.errors and self.connected:
            self.report(136, Packet(_ERROR_REPORT, M_ERROR=self.errors.pop(0)))
        if self.report_due:
            self.report(136)

    def expect(self, answer: Awaited, repetitions: int = REPETITIONS) -> None:
        self.waits[answer] = Wait(self.sender.log.now + REPETITION_WAIT, repetitions)

    def stop_waiting(self, answer: Awaited) -> bool:
        """Whether it was awaited."""
        return self.waits.pop(answer, None) is not None

    def inhibit_restrictions(self, inhibited: bool) -> None:
        self.inhibits_restrictions = inhibited

    def hear(self, message: Message) -> None:
        now = self.sender.log.now
        age = ticks_after(int(now * 100), message.T_TRAIN) / 100
        self.last_stamp, self.heard_at = message.T_TRAIN, now - max(age, 0)
        if message.NID_MESSAGE == 8 and self.data_stamp == message.T_TRAIN_REF:
            self.data_stamp, self.data_known = None, True

    def send_established(self) -> None:
        """Phone numbers up to version 2.0, then the supported versions (6.6.3.4.1.1)."""
        data = self.sender.data
        if min(self.version[-3:], data.train.version) <= "2.0":
            self.send(159, data.phones)
        else:
            versions = [version_number(each) for each in reversed(data.train.versions)]
            self.send(159, Packet(2, M_VERSION=versions))

    def send_train_data(self, status: int | None = None) -> None:
        """With the running number, which has its own packet from 2.0 (3.18.3.4, 3.18.4.5.4).

        With a `status`, both go into the report at the start of a mission (5.4.3.2 A33).
        """
        own = self.sender.data
        data = train_data_for(self.version, own.packet, own.running_number)
        number = Packet(RUNNING_NUMBER, NID_OPERATIONAL=own.running_number)
        if status is not None:
            self.data_stamp = self.report(157, number, data, Q_STATUSLRBG=status)
            return
        self.data_stamp = self.report(129, data)
        if self.version >= "2":
            self.report(136, number)

    def send_shunting_request(self) -> None:
        self.shunting_stamp = self.report(130)

    def send_end_of_mission(self) -> None:
        desk = {"Q_DESK": int(self.sender.modes.desk_open)}
        self.report(150, **desk if self.has_baseline_4_procedures else {})

    def repeat(self, answer: Awaited) -> None:
        """The message that asks for this answer."""
        {
            Awaited.ESTABLISHMENT: self.send_established,
            Awaited.TERMINATION: lambda: self.send(156),
            Awaited.END_OF_MISSION: self.send_end_of_mission,
            Awaited.SHUNTING: self.send_shunting_request,
        }.get(answer, self.report_soon)()
