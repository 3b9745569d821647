"""The juridical recording of a run (SUBSET-027): issue 3.3.0, or 4.0.0 from version 2.2 on."""

from bisect import bisect_right
from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from etcs_codec.capture.jru.recorder import describe
from etcs_codec.capture.record import Record
from etcs_codec.codec.building import jru
from etcs_codec.codec.message import encode
from etcs_codec.session import notices
from etcs_codec.session.notation import parse_identity
from etcs_codec.session.scenario.juridical_display import StatusMessages, monitoring_values
from etcs_codec.session.scenario.juridical_errors import Contents, Errors
from etcs_codec.session.scenario.juridical_stm import STM_INFORMATION, stm_information
from etcs_codec.session.scenario.juridical_train import interfaces, train_data
from etcs_codec.session.scenario.simulator import Entry, Simulator
from etcs_codec.session.scenario.steps import Step
from etcs_codec.session.train import Train
from etcs_codec.supervision.causes import Reason
from etcs_codec.supervision.terms import L2, L3, NTC, UNKNOWN_GROUP, Level, Mode, parts

GENERAL, TRAIN_DATA, BALISE, FROM_RBC, TO_RBC, DRIVER = 1, 2, 6, 9, 10, 11
MONITORING, STATUS_MESSAGE, NTC_SELECTED, SLEEPING, NON_LEADING = 20, 23, 26, 30, 32
CAB, DIRECTION, INTERFACES = 38, 39, 47
_BRAKES: dict[str | None, int] = {"emergency": 3, "service": 4}

_AS_SOLR = {
    "Q_SCALE": "Q_SCALE_SOLR",
    "NID_LRBG": "NID_SOLR",
    "D_LRBG": "D_SOLR",
    "Q_DIRLRBG": "Q_DIRSOLR",
    "Q_DLRBG": "Q_DSOLR",
    "L_DOUBTOVER": "L_DOUBTOVER_SOLR",
    "L_DOUBTUNDER": "L_DOUBTUNDER_SOLR",
}
_ACTIONS = {
    "start": "start selected",
    "train data": "train data validated",
    "shunting": "Shunting selected",
    "exit shunting": "exit of Shunting selected",
    "override": "override selected",
    "non leading": "Non Leading selected",
}
_ACKNOWLEDGED = {
    Mode.TR: "trip",
    Mode.OS: "On Sight",
    Mode.LS: "Limited Supervision",
    Mode.SH: "Shunting",
    Mode.SR: "Staff Responsible",
    Mode.UN: "Unfitted",
    Mode.SN: "National System",
}

_DIRECTIONS = {"direction neutral": 0, "direction backwards": 1, "direction forwards": 2}
_INPUTS = {  # actions that are no buttons on the display, each with its message
    "open desk": (CAB, {"M_CAB_A_STATUS": 1}),
    "close desk": (CAB, {"M_CAB_A_STATUS": 0}),
    "sleeping": (SLEEPING, {"M_SLEEPING": 1}),
    "exit sleeping": (SLEEPING, {"M_SLEEPING": 0}),
    "exit non leading": (NON_LEADING, {"M_NON_LEADING": 0}),
    **{name: (DIRECTION, {"M_DIRECTION_CONTROLLER": raw}) for name, raw in _DIRECTIONS.items()},
}


def juridical_records(simulator: Simulator) -> Iterator[Record]:
    return (record for _, record in records_by_step(simulator))


def records_by_step(simulator: Simulator) -> Iterator[tuple[int, Record]]:
    """Each with the index of the step that it records, or of the last one before it."""
    indices = {id(step): index for index, step in enumerate(simulator.steps)}
    times = [step.time for step in simulator.steps]
    scenario = simulator.scenario
    recorder = _Recorder(scenario.train)
    for entry in simulator.journal:
        time = scenario.script.start + timedelta(seconds=int(entry.time * 20) / 20)
        index = indices.get(id(entry.step), max(bisect_right(times, entry.time) - 1, 0))
        for number, body in recorder.contents(entry):
            header = _header(entry, recorder.issue) | {"NID_ENGINE": scenario.train.engine}
            message = jru(number, recorder.issue, time=time, **header, **body)
            record = Record("", "", encode(message), message)
            describe(record, message)
            yield index, record


class _Recorder:
    """The messages that each entry of the journal triggers (SUBSET-027 4.3)."""

    def __init__(self, train: Train) -> None:
        self.issue = "3.3.0" if train.version <= "2.1" else "4.0.0"
        self._train = train
        self._has_started = False
        self._braking: int | None = None
        self._errors = Errors()
        self._status = StatusMessages(self.issue)
        self._shown: list[str] = []
        self._monitoring = monitoring_values(None)

    def contents(self, entry: Entry) -> Contents:
        step = entry.step
        if not self._has_started:
            self._has_started = True
            yield INTERFACES, interfaces(self._train.braked)
        if step.data:
            yield _exchanged(step)
        yield from self._errors.take(step, entry.status.position_report.NID_LRBG)
        yield from self._noticed(step)
        if (shown := self._status.shown(step.notice, entry.time)) != self._shown:
            self._shown = shown
            yield STATUS_MESSAGE, {"SYSTEM_STATUS_MESSAGE": " + ".join(shown) or 0}
        if (monitoring := monitoring_values(entry.status.monitoring)) != self._monitoring:
            self._monitoring = monitoring
            yield MONITORING, monitoring

    def _noticed(self, step: Step) -> Contents:
        match step.notice:
            case None if not step.data:  # the time for it has come
                yield GENERAL, {}
            case notices.ModeChanged():
                yield GENERAL, {}
            case notices.LevelChanged(level=level):
                yield GENERAL, {}
                if level.number == NTC:
                    yield NTC_SELECTED, {"NID_NTC": level.ntc}
            case notices.BrakeChanged(brake=brake):
                released, self._braking = self._braking, _BRAKES.get(brake)
                if self._braking:
                    yield self._braking, {"M_BRAKE_COMMAND_STATE": 1}
                if released:
                    yield released, {"M_BRAKE_COMMAND_STATE": 0}
            case notices.DriverActed() as notice:
                yield from _driver(notice)
                if notice.action == "train data":
                    yield TRAIN_DATA, train_data(self._train, self.issue)
            case notices.StmNotice() as notice:
                yield STM_INFORMATION, stm_information(notice, step.time)


def _header(entry: Entry, issue: str) -> dict[str, Any]:
    report, speed, version, _ = entry.status
    values = {"V_TRAIN": round(speed), "M_VERSION": version, "M_MODE": report.M_MODE}
    if issue != "4.0.0":
        return values | {name: getattr(report, name) for name in (*_AS_SOLR, "M_LEVEL")}
    values |= {solr: getattr(report, name) for name, solr in _AS_SOLR.items()}
    known = report.NID_LRBG != UNKNOWN_GROUP
    standstill = {} if speed else {"V_TRAIN": "standstill"}
    return values | standstill | {"Q_LRBG": int(known), "M_LEVEL": min(report.M_LEVEL, L2)}


def _exchanged(step: Step) -> tuple[int, dict[str, Any]]:
    """A telegram or a message that does not decode is recorded as its bits."""
    body: dict[str, Any] = {"message": step.message} if step.message else {"OTHER_DATA": step.data}
    if step.sender.startswith("balise"):
        return BALISE, body
    received = step.sender.startswith("rbc")
    nid_c, nid_rbc = parts(parse_identity(step.sender if received else step.receiver))
    return FROM_RBC if received else TO_RBC, {"NID_C": nid_c, "NID_RBC": nid_rbc, **body}


def _driver(notice: notices.DriverActed) -> Contents:
    topic, selected = notice.topic, notice.action == "level"
    if isinstance(topic, Mode):
        yield DRIVER, {"M_DRIVERACTIONS": f"{_ACKNOWLEDGED[topic]} acknowledged"}
    elif isinstance(topic, Level) and topic.number != L3:
        level = "NTC" if topic.number == NTC else topic
        yield (
            DRIVER,
            {"M_DRIVERACTIONS": f"level {level} {'selected' if selected else 'acknowledged'}"},
        )
    elif isinstance(topic, Reason):
        yield DRIVER, {"M_DRIVERACTIONS": "brake release acknowledged"}
    elif notice.action in _INPUTS:
        yield _INPUTS[notice.action]
    elif notice.action in _ACTIONS:
        yield DRIVER, {"M_DRIVERACTIONS": _ACTIONS[notice.action]}
