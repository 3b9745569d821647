"""We are a train that runs over the line, and meets with all that can happen to one."""

from collections.abc import Callable
from random import Random
from typing import Any, ClassVar

from etcs_codec.fuzzing.campaign.conversation import Conversation, Phase
from etcs_codec.fuzzing.campaign.schedule import Case
from etcs_codec.fuzzing.campaign.states import Ways
from etcs_codec.fuzzing.campaign.walks.walk import Walk
from etcs_codec.fuzzing.mutation.sequences import Step
from etcs_codec.schema.node import Packet
from etcs_codec.session.obu.parts.reporting import (
    PERTURBATION_NEAR,
    START_SELECTED,
    TIMEOUT_NEAR,
    TRACK_DELETED,
)
from etcs_codec.session.train import train_data_for
from etcs_codec.supervision.terms import (
    BOTH,
    FAR,
    L0,
    L1,
    L2,
    L3,
    NTC,
    UNKNOWN_GROUP,
    Level,
    Mode,
    identity,
    label,
    parts,
    version_number,
)

_GRID = 10  # metres, so that every Q_SCALE can hold a distance
_JOURNEY = 1500  # metres at most
_ODD_POSITIONS = ("unknown", "abroad", "turned", "short", "two groups", "no direction", "vague")
_STRANGE_MODES = (Mode.OS, Mode.SR, Mode.SB, Mode.SL, Mode.NL, Mode.LS, Mode.UN, Mode.TR, Mode.SH)


class TrainWalk(Walk):
    ACTIONS: ClassVar = {
        "survey_oddly": 0.3,
        "survey": 0.3,
        "run": 6,
        "request": 4,
        "report": 1,
        "run_to_signal": 2,
        "set_back": 1,
        "trip": 1.5,
        "change_mode": 1.5,
        "change_level": 0.7,
        "shunt": 0.7,
        "ask_to_shunt": 0.5,
        "end_mission": 0.7,
        "new_session": 1,
        "change_train_data": 1.5,
        "lose_position": 2,
        "report_more": 1.5,
        "answer_unasked": 1.5,
        "wait": 1.5,
        "reconnect": 0.7,
    }

    def __init__(self, talk: Conversation, chance: Random, admit: Callable[[Case], bool]) -> None:
        super().__init__(talk, chance, admit)
        self._expects_authority = False  # at the scenario's start, as the target gave one there
        self._acknowledges = chance.random() < 0.8
        self._line, self._home = self.scenario.line, self.scenario.script.place
        self._data, self._number, self._phones = self.scenario.train.packets()
        self._marks = [each.at for each in self._line.signals]
        self._marks += [each.at for each in self._line.links.values()]
        self._surveyed = 0
        self._wake()

    def begin(self, ways: Ways, state: str) -> None:
        self._expects_authority = "authority" in ways
        if state == "connected":
            self.new_session()
        elif state == "authority":
            self._mode = Mode.FS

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
        """A short mission from each stretch of the line in turn, and with each odd position."""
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
        self._surveyed += 1
        place = self.one_of(self._home, self._home + 100, self._home + 400)
        self._open(place, _ODD_POSITIONS[self._surveyed % len(_ODD_POSITIONS)])

    def new_session(self) -> None:
        place = self._somewhere() if self.happens(0.4) else self._home
        self._open(place, self.one_of(*_ODD_POSITIONS) if self.happens(0.25) else "")

    def _open(self, place: float, oddity: str) -> None:
        """The on-board may have been restarted, and then its clock begins anew."""
        is_first = not self.talk.steps
        self.end_session()
        self._wake()
        self._front, self._oddity = place, oddity
        clock = None if is_first or self.happens(0.5) else self.one_of(1, 5000, 1 << 24)
        self._send(self._message(155, "")._replace(expects=(32,), clock=clock))
        versions = [version_number(each) for each in reversed(self.scenario.train.versions)]
        known = self._phones if self.version <= "2.0" else Packet(2, M_VERSION=versions)
        self._send(self._message(159, "", known))
        status = 2 if self._oddity == "unknown" else self.one_of(1, 1, 1, 1, 0)
        self._report(157, "start of mission", Q_STATUSLRBG=status)
        if self.happens(0.15):
            self._report(132, "before train data", Q_MARQSTREASON=START_SELECTED, Q_TRACKDEL=0)
            self._settle()
        if self.happens(0.93):
            self._send_train_data()
            self._start(is_usual=status == 1)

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
        self._mode = Mode.PT
        self.report()
        if self.happens(0.8):
            self._start()

    def change_mode(self) -> None:
        self._mode = self.one_of(Mode.FS, Mode.FS, *_STRANGE_MODES)
        self.report()
        self._settle()
        self.request()
        self._settle()

    def change_level(self) -> None:
        self._level = self.one_of(Level(L0), Level(NTC, 9), Level(L1), Level(L2), Level(L3))
        self._mode = {L0: Mode.UN, NTC: Mode.SN}.get(self._level.number, Mode.FS)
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
        self._send_train_data()

    def lose_position(self) -> None:
        self._oddity = self.one_of("", "", *_ODD_POSITIONS)
        self.report()
        self._report(132, "request", Q_MARQSTREASON=TRACK_DELETED, Q_TRACKDEL=1)
        self._settle()
        if self.happens(0.5):
            self._oddity = ""

    def report_more(self) -> None:
        packets = [
            Packet(4, M_ERROR=self.identifier(8)),
            Packet(5, NID_OPERATIONAL=f"{self.identifier(100_000)}"),
            Packet(44, NID_XUSER=self.identifier(100), OTHER_DATA="0xAB"),
        ]
        chosen = self.shuffled(packets)[: self.one_of(1, 2, 3)]
        self._report(136, " ".join(f"with P{each.NID_PACKET}" for each in chosen), *chosen)

    def answer_unasked(self) -> None:
        """Answers that come late, twice, or to nothing."""
        number = self.one_of(137, 138, 146, 146, 147, 147, 149, 158)
        values = {"NID_EM": self.identifier(16), "Q_EMERGENCYSTOP": self.one_of(0, 1, 2)}
        values |= {"NID_TEXTMESSAGE": self.identifier(256), "T_TRAIN_REF": 0}
        packets = [] if number == 146 else [self._position()]
        step = self._message(number, "unasked", *packets, **values)
        self._send(step._replace(refers=self.one_of(3, 8, 24) if number <= 146 else None))

    def _wake(self) -> None:
        self._front, self._speed, self._oddity = self._home, 0, ""
        self._mode, self._level = Mode.SB, Level(L2)
        self._data = self.scenario.train.packets()[0]

    def _somewhere(self) -> float:
        last = max(self._marks)
        reach = self.one_of(min(last + 100, 3000), min(last / 2, 3000))
        return self._home + _GRID * self.chance.randrange(-2, int(max(reach, _GRID) / _GRID))

    def _go(self, front: float, speed: int = 40) -> None:
        self._front, self._speed = min(front, self._line.end), speed
        self.report()
        if self.happens(0.7):
            self._report(132, "request", Q_MARQSTREASON=PERTURBATION_NEAR, Q_TRACKDEL=0)
            self._settle()

    def _start(self, is_usual: bool = True) -> None:
        is_usual &= (self._front, self._oddity, self._level) == (self._home, "", Level(L2))
        is_usual &= self._data is self.scenario.train.packets()[0] and self._expects_authority
        values = {"Q_MARQSTREASON": START_SELECTED, "Q_TRACKDEL": 0}
        step = self._message(132, f"Start, {self._words()}", self._position(), **values)
        before = {number: len(self.talk.stamps.heard.get(number, ())) for number in (2, 3, 33)}
        self._send(step._replace(expects=(3,) * is_usual))
        self._settle()
        for number, count in before.items():
            if len(self.talk.stamps.heard.get(number, ())) > count:
                self._mode = Mode.SR if number == 2 else Mode.FS
        if self._mode in (Mode.SR, Mode.FS):
            self.report()

    def _settle(self) -> None:
        """An answer may come a message later. It then still finds the train as it was."""
        if not any(reply.number in (2, 3) for reply in self.talk.replies):
            self.report()

    def _send_train_data(self) -> None:
        data = train_data_for(self.version, self._data, self._number.NID_OPERATIONAL)
        self._report(129, f"L_TRAIN = {data.L_TRAIN}", data)

    def _report(self, number: int, words: str, *packets: Packet, **values: Any) -> None:
        words = f"{words}{words and ', '}{self._words()}"
        self._send(self._message(number, words, self._position(), *packets, **values))

    def _message(self, number: int, words: str, *packets: Packet, **values: Any) -> Step:
        return self.message(number, words, *packets, NID_ENGINE=self.talk.terms.engine, **values)

    def _send(self, step: Step) -> None:
        self.say(step)
        replies = heard = self.talk.replies
        while self._acknowledges and self.talk.phase is Phase.OPEN and heard:
            reply, *heard = heard
            if vars(reply.message).get("M_ACK"):
                number = reply.data[0]
                skip = self.talk.stamps.heard[number][::-1].index(reply.stamp)
                answer = self._message(146, f"to message {number}", T_TRAIN_REF=0)
                self.say(answer._replace(refers=number, skip=skip))
        self.talk.replies = replies

    def _words(self) -> str:
        level = f" in level {self._level}" * (self._level.number != L2)
        oddity = self._oddity and f", position {self._oddity} from {label(self._groups()[1])}"
        return f"{self._mode.name}{level} at {self._front:g} m{oddity}"

    def _groups(self) -> tuple[int, int]:
        """The LRBG, and the group before it. A train that has set back is short of its LRBG."""
        links = list(self._line.links.values())
        passed = sum(link.at <= self._front for link in links) + (self._oddity == "short")
        index = min(max(passed - 1, 0), len(links) - 1)
        return links[index - 1].group if index else UNKNOWN_GROUP, links[index].group

    def _position(self) -> Packet:
        (previous, group), oddity = self._groups(), self._oddity
        link = self._line.links[group]
        along = link.nominal or oddity == "two groups"
        run = _GRID * round((self._front - link.at) / _GRID)
        facing = int(along != (oddity == "turned"))
        values = {"NID_LRBG": group, "D_LRBG": abs(run), "Q_DLRBG": int(along == (run >= 0))}
        doubt = _GRID * (30 if oddity == "vague" else 1)
        if oddity == "abroad":
            nid_c, nid_bg = parts(group)
            values["NID_LRBG"] = identity(nid_c ^ self.one_of(2, 512), nid_bg)
        elif oddity == "two groups":
            later = (each for each in self._line.links.values() if each.at > link.at)
            values["NID_PRVLRBG"] = self.one_of(previous, next(later, link).group)
        elif oddity == "no direction":
            facing = values["Q_DLRBG"] = BOTH
        elif oddity == "unknown":
            values, facing = {"NID_LRBG": UNKNOWN_GROUP, "D_LRBG": FAR, "Q_DLRBG": BOTH}, BOTH
            doubt = FAR
        return Packet(
            int("NID_PRVLRBG" in values),
            Q_SCALE=1,
            **values,
            Q_DIRLRBG=facing,
            L_DOUBTOVER=doubt,
            L_DOUBTUNDER=doubt,
            Q_INTEGRITY=0,
            V_TRAIN=self._speed // 5,
            Q_DIRTRAIN=facing,
            M_MODE=int(self._mode),
            **self._level.values("M_LEVEL"),
        )
