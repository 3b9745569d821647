"""We are a train: the situations that an RBC is brought into, and what meets it there."""

from typing import ClassVar

from etcs_codec.fuzzing.campaign.walks.missions import Missions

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
