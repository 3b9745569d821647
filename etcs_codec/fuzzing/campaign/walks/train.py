"""We are a train: the situations that an RBC is brought into, and the oddities that it meets."""

from typing import ClassVar

from etcs_codec.fuzzing.campaign.walks.missions import Missions
from etcs_codec.fuzzing.campaign.walks.reporter import ODD_POSITIONS
from etcs_codec.fuzzing.mutation.bits import measured
from etcs_codec.session.obu.parts.reporting import TRACK_DELETED

_SITUATIONS = {
    "FS": "open",
    "FS, unacknowledged": "stop_acknowledging, open",
    "past a group": "stop_acknowledging, open, pass_group",
    "before the start of mission": "connect",
    "without train data": "connect, wake",
    "with an invalid position": "connect, wake 0, send_train_data",
    "SB": "connect, wake, send_train_data",
    "SR": "open unknown",
    "OS": "open, enter OS",
    "TR": "open, enter TR",
    "PT": "open, enter TR, enter PT",
    "SH": "open, ask_to_shunt, enter SH",
    "level 0": "open, change_level 0",
    "handover": "open, run_to_border -100",
    "on the border": "open, run_to_border 50",
    "beyond the border": "open, run_to_border 300",
    "after the mission": "open, end_mission",
    "second session": "open, run_to_border -100, connect",
    "second mission": "open, trip, open",
}


class TrainWalk(Missions):
    ACTIONS: ClassVar = {
        "survey_oddly": 1,
        "survey": 0.3,
        "travel": 0.1,
        "run": 6,
        "request": 3,
        "report": 0.9,
        "run_to_signal": 2,
        "pass_group": 2,
        "set_back": 2,
        "trip": 1.5,
        "change_mode": 1.5,
        "change_level": 0.7,
        "shunt": 0.7,
        "ask_to_shunt": 0.5,
        "end_mission": 0.7,
        "end_session": 0.2,
        "new_session": 2,
        "wake": 0.2,
        "start": 0.2,
        "change_train_data": 2,
        "lose_position": 2,
        "stray": 4,
        "garble": 0,
        "report_more": 1.5,
        "answer_unasked": 1.5,
        "wait": 0.9,
        "reconnect": 0.7,
    }
    SITUATIONS: ClassVar = {name: ("connected", way) for name, way in _SITUATIONS.items()}
    HOMES: ClassVar = {
        "stray": ["FS", "SB", "handover"],
        "change_train_data": ["FS", "SB", "handover"],
        "pass_group": ["FS, unacknowledged"],
        "run": ["FS", "handover", "on the border"],
        "new_session": ["FS", "SR", "PT", "handover"],
    }
    LASTING: ClassVar = [
        f"stop_acknowledging, {each}"
        for each in ("start", "run_to_border -100", "trip", "ask_to_shunt", "send_train_data")
    ]
    CHANGES: ClassVar = [
        *("pass_group", "set_back", "trip", "shunt", "change_level", "lose_position", "reconnect"),
        *("end_mission", "end_session", "connect", "change_train_data", "run_to_border 300"),
    ]
    FAMILIES: ClassVar = [
        (3, ["acknowledge 3", "acknowledge 3 1", "request", "wait"]),
        (3, ["enter TR", "enter PT", "start"]),
        (3, ["ask_to_shunt", "enter SH", "enter SB"]),
        (3, ["send_train_data", "change_train_data", "reconnect"]),
        (3, ["end_mission", "wake", "start"]),
    ]
    COUNTED: ClassVar = ["report", "request", "ask_to_shunt", "change_train_data"]
    DRILLS: ClassVar = [
        *("open", "trip", "stray", "garble", "reconnect", "wait", "answer_unasked", "report_more"),
        *("run", "set_back", "change_mode", "start", "wake", "connect", *COUNTED),
        *("stop_acknowledging, start", "stop_acknowledging, wait"),
    ]

    def lose_position(self) -> None:
        self._oddity = self.each_of("oddity", "", *ODD_POSITIONS)
        self.report()
        self._report(132, "request", Q_MARQSTREASON=TRACK_DELETED, Q_TRACKDEL=1)
        self._settle()
        if self.happens(0.5):
            self._oddity = ""

    def stray(self) -> None:
        """Each message that holds a position, from each class of positions."""
        self._stray()
        others = "send_train_data", "ask_to_shunt", "answer_unasked", "wake", "end_mission"
        self.act(self.each_of("stray", *others, "report", "report"))
        self.request()
        self._settle()
        self._strays = {}

    def garble(self) -> None:
        """A request that must be rejected, and so must have no answer."""
        contents = {129: [self._position(), self._train_data()], 130: [self._position()], 156: []}
        number = self.one_of(*contents)
        step = self._message(number, self._words(), *contents[number])
        longer = step._replace(data=measured(step.data + b"\0")).changed("a surplus byte")
        self._send(self.one_of(longer, step.changed("stale", age=self.one_of(0, 1, 500))))

    def stop_acknowledging(self) -> None:
        self._acknowledges = False

    def acknowledge(self, number: str, skip: str = "0") -> None:
        step = self._message(146, f"to message {number}", T_TRAIN_REF=0)
        self._send(step._replace(refers=int(number), skip=int(skip)))

    def answer_unasked(self) -> None:
        """Answers that come late, twice, or to nothing."""
        number = self.each_of("unasked", 137, 138, 146, 146, 147, 147, 149, 158)
        values = {"NID_EM": self.identifier(16), "Q_EMERGENCYSTOP": self.one_of(0, 1, 2)}
        values |= {"NID_TEXTMESSAGE": self.identifier(256), "T_TRAIN_REF": 0}
        packets = [] if number == 146 else [self._position()]
        step = self._message(number, "unasked", *packets, **values)
        self._send(step._replace(refers=self.one_of(3, 8, 24) if number <= 146 else None))
