"""The parts of the on-board, put together."""

from etcs_codec.language.vocabulary import TRACK_TO_TRAIN
from etcs_codec.session.events import Notice
from etcs_codec.session.obu.parts.levels import Levels
from etcs_codec.session.obu.parts.log import Log
from etcs_codec.session.obu.parts.modes import Modes
from etcs_codec.session.obu.parts.movement import Movement
from etcs_codec.session.obu.parts.passage import Antenna
from etcs_codec.session.obu.parts.position import Position
from etcs_codec.session.obu.parts.reporting import AuthorityRequests, PositionReports
from etcs_codec.session.obu.parts.session import Sender
from etcs_codec.session.obu.parts.sessions import Sessions
from etcs_codec.session.obu.parts.speed import SpeedMonitor
from etcs_codec.session.obu.parts.stms import Stms
from etcs_codec.session.obu.parts.train_data import TrainData
from etcs_codec.session.reception import Reception
from etcs_codec.session.train import Train
from etcs_codec.supervision.terms import Level, Mode
from etcs_codec.supervision.track import Track


class State:
    def __init__(self, train: Train, level: Level, now: float, tolerant: bool) -> None:
        self.train = train
        self.reception = Reception(TRACK_TO_TRAIN, tolerant)
        self.log = Log(now)
        self.data = TrainData(train)
        self.position = Position(train)
        self.speed = SpeedMonitor(self.log, self.position)
        self.antenna = Antenna()
        self.movement = Movement()
        self.track = Track()
        self.modes = Modes(self.log)
        self.levels = Levels(level)
        self.sessions = Sessions(
            Sender(self.log, self.data, self.position, self.modes, self.levels)
        )
        self.stms = Stms(self.log, self.position, self.track, self.modes, self.levels)
        self.forget_radio_parameters()

    def forget_radio_parameters(self) -> None:
        self.requests, self.reports = AuthorityRequests(), PositionReports()

    @property
    def mode(self) -> Mode:
        return self.modes.mode

    @property
    def level(self) -> Level:
        return self.levels.level

    def notice(self, text: str, clause: str = "") -> None:
        """Something that no program needs to tell from other notices."""
        self.log.add(Notice(text, clause))
