"""The juridical recording of a run (SUBSET-027): issue 3.3.0, or 4.0.0 from version 2.2 on."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from etcs_codec.capture.record import Record
from etcs_codec.codec.building import jru
from etcs_codec.codec.message import encode
from etcs_codec.session import notices
from etcs_codec.session.notation import parse_identity
from etcs_codec.session.scenario.juridical_stm import STM_INFORMATION, stm_information
from etcs_codec.session.scenario.simulator import Entry, Simulator
from etcs_codec.supervision.terms import L2, L3, NTC, UNKNOWN_GROUP, Level, Mode, parts

GENERAL, BALISE, FROM_RBC, TO_RBC, DRIVER, NTC_SELECTED = 1, 6, 9, 10, 11, 26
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

Contents = Iterator[tuple[int, dict[str, Any]]]  # the number of each message, and its variables


def juridical_records(simulator: Simulator) -> Iterator[Record]:
    scenario = simulator.scenario
    issue = "3.3.0" if scenario.train.version <= "2.1" else "4.0.0"
    braking: int | None = None
    for entry in simulator.journal:
        contents = list(_contents(entry))
        if isinstance(notice := entry.step.notice, notices.BrakeChanged):
            contents += [(braking, {"M_BRAKE_COMMAND_STATE": 0})] if braking else []
            braking = _BRAKES.get(notice.brake)
            contents += [(braking, {"M_BRAKE_COMMAND_STATE": 1})] if braking else []
        time = scenario.script.start + timedelta(seconds=int(entry.time * 20) / 20)
        for number, body in contents:
            header = _header(entry, issue) | {"NID_ENGINE": scenario.train.engine}
            record = jru(number, issue, time=time, **header, **body)
            yield Record("", "", encode(record), record, time=time)


def _header(entry: Entry, issue: str) -> dict[str, Any]:
    report, speed, version, _ = entry.status
    values = {"V_TRAIN": round(speed), "M_VERSION": version, "M_MODE": report.M_MODE}
    if issue != "4.0.0":
        return values | {name: getattr(report, name) for name in (*_AS_SOLR, "M_LEVEL")}
    values |= {solr: getattr(report, name) for name, solr in _AS_SOLR.items()}
    known = report.NID_LRBG != UNKNOWN_GROUP
    standstill = {} if speed else {"V_TRAIN": "standstill"}
    return values | standstill | {"Q_LRBG": int(known), "M_LEVEL": min(report.M_LEVEL, L2)}


def _contents(entry: Entry) -> Contents:
    step = entry.step
    if step.message and step.sender.startswith("balise"):
        yield BALISE, {"message": step.message}
    elif step.message:
        received = step.sender.startswith("rbc")
        nid_c, nid_rbc = parts(parse_identity(step.sender if received else step.receiver))
        yield (
            FROM_RBC if received else TO_RBC,
            {"NID_C": nid_c, "NID_RBC": nid_rbc, "message": step.message},
        )
    elif isinstance(step.notice, notices.ModeChanged | notices.LevelChanged):
        yield GENERAL, {}
    elif isinstance(step.notice, notices.DriverActed):
        yield from _driver(step.notice)
    elif isinstance(step.notice, notices.StmNotice):
        yield STM_INFORMATION, stm_information(step.notice, step.time)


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
        if selected and topic.number == NTC:
            yield NTC_SELECTED, {"NID_NTC": topic.ntc}
    elif notice.action in _ACTIONS:
        yield DRIVER, {"M_DRIVERACTIONS": _ACTIONS[notice.action]}
