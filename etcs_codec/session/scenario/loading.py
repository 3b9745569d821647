"""From a scenario file to a scenario."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path
from typing import Any

from etcs_codec.capture.documents import legible
from etcs_codec.capture.textfile import text_lines
from etcs_codec.codec.notation.documents import Document, read_documents
from etcs_codec.errors import EtcsError
from etcs_codec.ntc.pzb.trackside import Trackside
from etcs_codec.schema.errors import EncodeError
from etcs_codec.session.line import Line
from etcs_codec.session.national_values import stored_values
from etcs_codec.session.notation import ACCELERATION, METRES, SECONDS, SHARE, parse_level
from etcs_codec.session.obu.unit import Obu
from etcs_codec.session.scenario import equipment
from etcs_codec.session.scenario.layout import place, read_line, version
from etcs_codec.session.scenario.lzb import read_lzb
from etcs_codec.session.scenario.pzb import PzbSetup, named_levels, read_pzb
from etcs_codec.session.scenario.script import (
    Cue,
    duration,
    reaction_time,
    read_cues,
    read_expectations,
)
from etcs_codec.session.scenario.sections import (
    Section,
    amount,
    mapping,
    section,
    text,
    truth,
    under,
    whole,
)
from etcs_codec.session.scenario.steps import Expectation
from etcs_codec.session.train import Train
from etcs_codec.supervision.national_values import NationalValues
from etcs_codec.supervision.terms import label
from etcs_codec.text import listed, printable, shown

FORMAT = 1
BUNDLED = {path.stem: path for path in sorted(Path(__file__).with_name("bundled").glob("*.yaml"))}

_rate = amount(ACCELERATION, 0.01, 5)


@dataclass(frozen=True)
class Script:
    """How a scenario is played, and what is expected of it."""

    start: datetime
    duration: float | None
    place: float
    acceleration: float
    reaction: float
    delay: float
    set_up: float
    cues: list[Cue]
    expectations: list[Expectation]
    pzb: PzbSetup | None
    national: NationalValues
    unusable: str = ""  # what is stated, but cannot be told to the train; a run refuses it

    def trackside(self, line: Line) -> Trackside:
        """The signals and magnets of the PZB, also if the train has none."""
        return self.pzb.trackside if self.pzb else Trackside(line.pzb_signals, [])

    def moment(self, seconds: float) -> datetime:
        """The date and time so long after the start, to the millisecond."""
        return self.start + timedelta(milliseconds=round(seconds * 1000))


@dataclass(frozen=True)
class Scenario:
    """`line` is what an Rbc takes, and `new_obu()` makes the train's on-board unit."""

    title: str
    line: Line
    train: Train
    new_obu: Callable[..., Obu]
    script: Script


def load_scenario(source: str | os.PathLike[str] | Mapping[str, Any]) -> Scenario:
    """A YAML file, the name of a bundled scenario (such as "vde8"), or the values of either."""
    if isinstance(source, Mapping):
        return _located(Document(0, source), "")
    return _located(read_document(source), printable(os.fspath(source)))


def path_of(source: str | os.PathLike[str]) -> Path:
    name = os.fspath(source)
    if os.path.isfile(name) or (name not in BUNDLED and os.path.exists(name)):
        return Path(name)
    if name not in BUNDLED:
        raise EtcsError(f"{shown(name)} is no file, nor the bundled scenario {listed(BUNDLED)}")
    return BUNDLED[name]


def read_document(source: str | os.PathLike[str], what: str = "scenario") -> Document:
    with open(path_of(source), "rb") as stream:
        documents = list(
            read_documents(legible(text_lines(stream), "is not UTF-8; save the file as that"))
        )
    for document in documents:
        if document.error:
            raise EtcsError(f"{os.fspath(source)}, line {document.line}: {document.error}")
    if len(documents) != 1:
        raise EtcsError(f"{os.fspath(source)}: expected one {what}, found {len(documents)}")
    return documents[0]


def _located(document: Document, name: str) -> Scenario:
    def where(path: str) -> str:
        return f"{name}, line {document.line_of(path)}: " if name else ""

    try:
        scenario = section(_scenario)(document.value)
    except EncodeError as error:
        raise EtcsError(f"{where(error.path)}{error}") from None
    expectations = [
        replace(each, place=f"{where(f'expect[{index}]')}expect[{index}]")
        for index, each in enumerate(scenario.script.expectations)
    ]
    script = replace(scenario.script, expectations=expectations)
    try:
        level = parse_level(scenario.new_obu().level)
        equipment.refuse_unused(scenario.line, level, script.cues, script.pzb)
    except EncodeError as error:
        script = replace(script, unusable=f"{where(error.path)}{error}")
    return replace(scenario, script=script)


def _scenario(given: Section) -> Scenario:
    if given.take("format", whole(1, 999), FORMAT) != FORMAT:
        raise EncodeError(f"this release reads format {FORMAT}", "format")
    usual_version = given.take("version", version, "2.1")
    line = read_line(given, usual_version)
    national = given.take("national_values", mapping, {})
    with under("national_values"):
        stored = stored_values(national)
    read_train = section(partial(_train, line=line, usual_version=usual_version, national=national))
    train, new_obu, at = given.take("train", read_train, None) or read_train({})
    acceleration, reaction = given.take("driver", section(_driver), None) or section(_driver)({})
    delay, set_up = given.take("radio", section(_radio), None) or section(_radio)({})
    line = equipment.with_level_1(line, parse_level(new_obu().level))
    if national:
        with under("national_values"):
            line = equipment.with_national_values(line, national, at)
    lzb = given.take("lzb", section(read_lzb), None)
    if lzb and "pzb" not in given:
        raise EncodeError('works together with a PZB; add a section "pzb", if only {}', "lzb")
    cues = read_cues(given, line, lzb)
    levels = named_levels(line, train, new_obu, cues)
    read_setup = partial(read_pzb, line=line, levels=levels, lzb=lzb)
    title = given.take("title", text, "")
    script = Script(
        given.take("start", _moment, datetime(2025, 1, 1, tzinfo=UTC)),
        given.take("duration", duration, None),
        at,
        acceleration,
        reaction,
        delay,
        set_up,
        cues,
        read_expectations(given, line),
        given.take("pzb", section(read_setup), None),
        stored,
    )
    return Scenario(title, line, train, new_obu, script)


def _moment(value: object) -> datetime:
    try:
        moment = datetime.fromisoformat(str(value))
    except ValueError:
        moment = None
    if moment is None or not 2000 <= moment.year <= 2098:
        raise EtcsError(
            f"expected a time from 2000 to 2098, like 2025-01-01T08:00Z; found {shown(value)}"
        )
    return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)


def _train(
    given: Section, line: Line, usual_version: str, national: dict[str, Any]
) -> tuple[Train, Callable[[], Obu], float]:
    share = amount(SHARE, 0, 0.5)
    train = Train(
        engine=given.take("engine", whole(0, (1 << 24) - 1), Train.engine),
        version=given.take("version", version, usual_version),
        lowest_version=given.take("lowest_version", version, Train.lowest_version),
        running_number=given.take("running_number", text, Train.running_number),
        data=given.take("data", mapping, {}),
        phones=tuple(given.each("phones", text)),
        radios=given.take("radios", whole(1, 2), Train.radios),
        antenna=given.take("antenna", amount(METRES, 0, 100), Train.antenna),
        over_reading=given.take("over_reading", share, Train.over_reading),
        under_reading=given.take("under_reading", share, Train.under_reading),
        deceleration=given.take("deceleration", _rate, Train.deceleration),
        brakes=given.take("brakes", mapping, {}),
    )
    at = given.take("at", place, 0)
    level = given.take("level", lambda value: parse_level(text(value)), parse_level("2"))
    stored: dict[str, Any] = {"level": str(level), "national_values": national}
    area = next((each for each in line.areas if at < each.end), None)
    if area and level.by_radio:
        stored |= {"rbc": label(area.centre.identity), "phone": area.centre.phone}
    behind = [link for link in line.links.values() if link.at <= at - train.antenna]
    if given.take("position_known", truth, True) and behind:
        lrbg = behind[-1]
        stored |= {"lrbg": label(lrbg.group), "distance": at - lrbg.at, "nominal": lrbg.nominal}
    return train, partial(Obu, train, **stored), at


def _driver(given: Section) -> tuple[float, float]:
    return given.take("acceleration", _rate, 0.5), given.take(
        "acknowledges_after", reaction_time, 2
    )


def _radio(given: Section) -> tuple[float, float]:
    delay = given.take("delay", amount(SECONDS, 0.01, 60), 0.5)
    return delay, given.take("set_up", amount(SECONDS, 0.1, 600), 10)
