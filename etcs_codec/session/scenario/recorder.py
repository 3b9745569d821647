"""The juridical recording of a run (SUBSET-027): issue 3.3.0, or 4.0.0 from version 2.2 on."""

import re
from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from etcs_codec.capture.record import Record
from etcs_codec.codec.building import jru
from etcs_codec.codec.message import encode
from etcs_codec.session.notation import parse_identity
from etcs_codec.session.scenario.stage import Entry, Stage
from etcs_codec.session.scenario.stm_records import stm_contents
from etcs_codec.supervision.terms import L2, UNKNOWN_GROUP, parts

GENERAL, BALISE, FROM_RBC, TO_RBC, DRIVER, NTC_SELECTED = 1, 6, 9, 10, 11, 26
_BRAKES = {"emergency": 3, "service": 4}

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
    "acknowledge the trip": "trip acknowledged",
    "acknowledge mode OS": "On Sight acknowledged",
    "acknowledge mode SH": "Shunting acknowledged",
    "acknowledge mode SR": "Staff Responsible acknowledged",
    "acknowledge mode UN": "Unfitted acknowledged",
    "acknowledge mode SN": "National System acknowledged",
}
_LEVEL_ACTION = re.compile(r"(acknowledge )?level (NTC|[012])")


def juridical_records(stage: Stage) -> Iterator[Record]:
    scenario = stage.scenario
    issue = "3.3.0" if scenario.train.version <= "2.1" else "4.0.0"
    braking: int | None = None
    for entry in stage.journal:
        contents = list(_contents(entry))
        contents += stm_contents(entry.step, scenario._pzb.ntc) if scenario._pzb else ()
        if brake := re.fullmatch(
            "(emergency|service) brake applied|brake released", entry.step.text
        ):
            contents += [(braking, {"M_BRAKE_COMMAND_STATE": 0})] if braking else []
            braking = _BRAKES.get(brake[1])
            contents += [(braking, {"M_BRAKE_COMMAND_STATE": 1})] if braking else []
        time = scenario._start + timedelta(seconds=int(entry.time * 20) / 20)
        for number, body in contents:
            header = _header(entry, issue) | {"NID_ENGINE": scenario.train.engine}
            record = jru(number, issue, time=time, **header, **body)
            yield Record("", "", encode(record), record, time=time)


def _header(entry: Entry, issue: str) -> dict[str, Any]:
    report, speed, version = entry.status
    values = {"V_TRAIN": round(speed), "M_VERSION": version, "M_MODE": report.M_MODE}
    if issue != "4.0.0":
        return values | {name: getattr(report, name) for name in (*_AS_SOLR, "M_LEVEL")}
    values |= {solr: getattr(report, name) for name, solr in _AS_SOLR.items()}
    known = report.NID_LRBG != UNKNOWN_GROUP
    standstill = {} if speed else {"V_TRAIN": "standstill"}
    return values | standstill | {"Q_LRBG": int(known), "M_LEVEL": min(report.M_LEVEL, L2)}


def _contents(entry: Entry) -> Iterator[tuple[int, dict[str, Any]]]:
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
    elif re.match(r"mode |level (NTC )?\d+$", step.text):
        yield GENERAL, {}
    elif step.text.startswith("driver: "):
        action = step.text.removeprefix("driver: ")
        if level := _LEVEL_ACTION.match(action):
            done = "acknowledged" if level[1] else "selected"
            yield DRIVER, {"M_DRIVERACTIONS": f"level {level[2]} {done}"}
            if selected := re.fullmatch(r"level NTC (\d+)", action):
                yield NTC_SELECTED, {"NID_NTC": int(selected[1])}
        elif action in _ACTIONS:
            yield DRIVER, {"M_DRIVERACTIONS": _ACTIONS[action]}
