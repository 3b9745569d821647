"""The actions of a train that runs over the line, mission after mission."""

from etcs_codec.fuzzing.campaign.states import Ways
from etcs_codec.fuzzing.campaign.terms import Phase
from etcs_codec.fuzzing.campaign.walks.reporter import GRID, ODD_POSITIONS, Reporter
from etcs_codec.fuzzing.mutation.sequences import Step
from etcs_codec.schema.node import Packet
from etcs_codec.session.obu.parts.reporting import (
    PERTURBATION_NEAR,
    START_SELECTED,
    TIMEOUT_NEAR,
    TRACK_DELETED,
)
from etcs_codec.session.train import train_data_for
from etcs_codec.supervision.terms import L0, L1, L2, L3, NTC, Level, Mode, version_number

_JOURNEY = 1500  # metres at most
_STRANGE_MODES = (Mode.OS, Mode.SR, Mode.SB, Mode.SL, Mode.NL, Mode.LS, Mode.UN, Mode.TR, Mode.SH)
_FROM_LEVEL_1_UP = (Mode.FS, Mode.OS, Mode.SR, Mode.LS, Mode.PT)
_MODE_OF_LEVEL = {L0: Mode.UN, NTC: Mode.SN}


class Missions(Reporter):
    def begin(self, ways: Ways) -> None:
        super().begin(ways)
        self._expects_authority = "authority" in ways  # at the scenario's start
        self._marks = [each.at for each in self._line.signals]
        self._marks += [each.at for each in self._line.links.values()]
        self._surveyed = self.subject

    @property
    def standing(self) -> object:
        talk, place = self.talk, (self._front, self._oddity)
        return talk.phase, talk.is_live, talk.stamps, place, self._mode, self._level

    @property
    def is_running(self) -> bool:
        return self.talk.phase is Phase.OPEN and self.talk.is_live and self._mode is Mode.FS

    def follow(self) -> None:
        """A request, time and a run show what the RBC has kept, in this session or in the next."""
        for name in self.chance.sample(("request", "wait", "run", "reconnect"), 2):
            if self.talk.phase is Phase.OPEN or name == "wait":
                self.act(name)
        if self.happens(0.25):
            self.new_session()

    def recover(self) -> None:
        if not self.talk.is_live or self.talk.phase is not Phase.OPEN:
            if self.talk.phase is Phase.OPEN and self.happens(0.4):
                self.act(self.one_of("run", "request", "change_train_data", "ask_to_shunt"))
            self.new_session()

    def interrupt(self, step: Step) -> None:
        """Or the train falls silent, and the timers of the RBC run out."""
        if self.happens(0.5):
            super().interrupt(step)
        else:
            self.wait()

    def survey(self) -> None:
        """A short mission from each stretch of the line in turn."""
        self._surveyed += 1
        marks = sorted({self._home, *(each for each in self._marks if each > self._home)})[:6]
        place = marks[self._surveyed % len(marks)] + self.one_of(-30, 20, 100, 200)
        self._open(max(place, self._home), "")
        self.request()

    def travel(self) -> None:
        """An ordinary mission, in short runs until the RBC has done with the train."""
        self._open(self._home, "")
        while self.talk.is_live and self._front < min(max(self._marks), self._home + _JOURNEY):
            self._go(self._front + self.one_of(40, 60, 80))

    def survey_oddly(self) -> None:
        place = self.one_of(self._home, self._home + 100, self._home + 400)
        self._open(place, self.each_of("start", *ODD_POSITIONS))

    def new_session(self) -> None:
        """Any step of the start of mission may be left out."""
        place = self._somewhere() if self.happens(0.4) else self._home
        self.connect(self.one_of(*ODD_POSITIONS) if self.happens(0.25) else "", place)
        if self.happens(0.9):
            self.wake(str(self.one_of(1, 1, 1, 0)))
        if self.happens(0.3):
            self._report(132, "before train data", Q_MARQSTREASON=START_SELECTED, Q_TRACKDEL=0)
            self._settle()
        if self.happens(0.9):
            self.send_train_data()
            self.start()

    def open(self, oddity: str = "") -> None:
        self._open(self._home, oddity)

    def _open(self, place: float, oddity: str) -> None:
        self.connect(oddity, place)
        self.wake()
        self.send_train_data()
        self.start()

    def connect(self, oddity: str = "", place: float | None = None) -> None:
        """The on-board may have been restarted, and then its clock begins anew."""
        is_first = not self.talk.steps
        self.end_session()
        self._wake()
        self._front, self._oddity = self._home if place is None else place, oddity
        self._is_valid = False  # the position, by the start of mission
        clock = None if is_first or self.happens(0.5) else self.one_of(1, 5000, 1 << 24)
        self._send(self._message(155, "")._replace(expects=(32,), clock=clock))
        versions = [version_number(each) for each in reversed(self.scenario.train.versions)]
        phones = self.scenario.train.packets()[2]
        known = phones if self.version <= "2.0" else Packet(2, M_VERSION=versions)
        self._send(self._message(159, "", known))

    def wake(self, status: str = "1") -> None:
        self._is_valid = status == "1"
        self._report(
            157, "start of mission", Q_STATUSLRBG=2 if self._oddity == "unknown" else int(status)
        )

    def end_session(self) -> None:
        if self.talk.phase is Phase.OPEN:
            self._send(self._message(156, ""))
            if self.happens(0.3):  # the timers of the session must have ended with it
                self.wait()

    def report(self) -> None:
        if self.version >= "2" and self.happens(0.2):
            self.report_more()
        else:
            self._report(136, "")

    def request(self) -> None:
        reasons = self.one_of(PERTURBATION_NEAR, TIMEOUT_NEAR, TRACK_DELETED, self.identifier(32))
        self._report(132, "request", Q_MARQSTREASON=reasons, Q_TRACKDEL=reasons >> 3 & 1)

    def run(self) -> None:
        self._go(self._front + self.one_of(10, 50, 100, 150, 250, 300))

    def run_to_signal(self) -> None:
        """Or to a border or a group; just short of it, or just beyond."""
        ahead = sorted(each for each in self._marks if each > self._front)[:4] or [self._home]
        self._go(self.chance.choice(ahead) + self.one_of(-30, -10, 0, 10, 30))

    def pass_group(self) -> None:
        """With a report alone, so that the RBC has no cause for a new authority."""
        groups = (each.at for each in self._line.links.values() if each.at > self._front)
        self._front, self._speed = next(groups, self._front) + GRID, 40
        self._report(136, "")

    def run_to_border(self, beyond: str) -> None:
        """In a few runs, so that the RBC can prepare the handover."""
        goal = min(self._line.areas[0].end, self._home + _JOURNEY) + int(beyond)
        while self._front < min(goal, self._line.end):
            self._front, self._speed = min(self._front + 300, goal, self._line.end), 40
            self._report(132, "request", Q_MARQSTREASON=PERTURBATION_NEAR, Q_TRACKDEL=0)
            self._settle()

    def set_back(self) -> None:
        self._go(self._somewhere(), speed=0)

    def trip(self) -> None:
        self._mode = Mode.TR
        self.report()
        self._speed = 0
        self._settle()
        if self.happens(0.4):
            self.report()
            self.request()
        self._switch(Mode.PT)
        self.report()
        if self.happens(0.8):
            self.start()

    def enter(self, mode: str) -> None:
        self._switch(Mode[mode])
        self._speed = 0
        self._report(136, "")

    def change_mode(self) -> None:
        self._switch(self.each_of("mode", Mode.FS, *_STRANGE_MODES))
        self.report()
        self._settle()
        self.request()
        self._settle()

    def change_level(self, number: str = "") -> None:
        levels = Level(L0), Level(NTC, 9), Level(L1), Level(L2), Level(L3)
        self._level = Level(int(number)) if number else self.each_of("level", *levels)
        self._switch(Mode.FS)
        self.report()
        self._settle()

    def ask_to_shunt(self) -> None:
        self._speed = 0
        self._report(130, "")

    def shunt(self) -> None:
        self.ask_to_shunt()
        if any(reply.data[0] == 28 for reply in self.talk.replies):
            self._mode = Mode.SH
            self._report(self.one_of(136, 150), "", Q_DESK=1)

    def end_mission(self) -> None:
        self._mode, self._speed = Mode.SB, 0
        self._report(150, "end of mission", Q_DESK=0)

    def change_train_data(self) -> None:
        values = vars(self._data) | {
            "L_TRAIN": self.one_of(0, 20, 200, 400, 750, 4095),
            "V_MAXTRAIN": self.one_of(0, 8, 20, 32, 60, 120),
        }
        self._data, self._speed = Packet(values.pop("NID_PACKET"), **values), 0
        self.send_train_data()

    def report_more(self) -> None:
        packets = [
            Packet(4, M_ERROR=self.identifier(8)),
            Packet(5, NID_OPERATIONAL=f"{self.identifier(100_000)}"),
            Packet(44, NID_XUSER=self.identifier(100), OTHER_DATA="0xAB"),
        ]
        chosen = self.shuffled(packets)[: self.one_of(1, 2, 3)]
        self._report(136, " ".join(f"with P{each.NID_PACKET}" for each in chosen), *chosen)

    def _switch(self, mode: Mode) -> None:
        """The reported mode and level must be consistent (3.6.5.1.8)."""
        if mode is Mode.UN:
            self._level = Level(L0)
        elif mode in _FROM_LEVEL_1_UP:
            mode = _MODE_OF_LEVEL.get(self._level.number, mode)
        self._mode = mode

    def _somewhere(self) -> float:
        """Mostly on the first half of the line; or behind its first group, or beyond its end."""
        first, last = min(self._marks), min(max(self._marks), self._home + 3000)
        start, end = self.each_of(
            "stretch",
            *[(self._home, (self._home + last) / 2)] * 3,
            (self._home, last),
            (first - 100, first),
            (last, last + 500),
        )
        return start + GRID * self.chance.randrange(int(max(end - start, GRID) / GRID))

    def _go(self, front: float, speed: int = 40) -> None:
        self._front, self._speed = front, speed
        self.report()
        if self.happens(0.7):
            self._report(132, "request", Q_MARQSTREASON=PERTURBATION_NEAR, Q_TRACKDEL=0)
            self._settle()

    def start(self) -> None:
        is_usual = (self._front, self._oddity, self._level) == (self._home, "", Level(L2))
        is_usual &= self._is_valid and self._mode is Mode.SB
        is_usual &= self._data is self.scenario.train.packets()[0] and self._expects_authority
        values = {"Q_MARQSTREASON": START_SELECTED, "Q_TRACKDEL": 0}
        step = self._message(132, f"Start, {self._words()}", self._position(), **values)
        before = {number: len(self.talk.stamps.heard.get(number, ())) for number in (2, 3, 33)}
        self._send(step._replace(expects=(3,) * is_usual))
        self._settle()
        for number, count in before.items():
            if len(self.talk.stamps.heard.get(number, ())) > count:
                self._switch(Mode.SR if number == 2 else Mode.FS)
        if self._mode in (Mode.SR, Mode.FS):
            self.report()

    def _settle(self) -> None:
        """An answer may come a message later. It then still finds the train as it was."""
        if not any(reply.number in (2, 3) for reply in self.talk.replies):
            self.report()

    def send_train_data(self) -> None:
        self._report(129, f"L_TRAIN = {self._data.L_TRAIN}", self._train_data())

    def _train_data(self) -> Packet:
        number = self.scenario.train.packets()[1].NID_OPERATIONAL
        return train_data_for(self.version, self._data, number)
