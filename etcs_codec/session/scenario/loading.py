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
from etcs_codec.codec.notation.json_schema import reference
from etcs_codec.errors import EtcsError
from etcs_codec.ntc.pzb.trackside import Trackside
from etcs_codec.schema.errors import EncodeError
from etcs_codec.session.line import Line
from etcs_codec.session.national_values import stored_values
from etcs_codec.session.notation import METRES, SECONDS, SHARE, parse_level
from etcs_codec.session.obu.unit import Obu
from etcs_codec.session.scenario import equipment
from etcs_codec.session.scenario.brakes import braked_train
from etcs_codec.session.scenario.layout import (
    AT,
    VERSION,
    level,
    line_section,
    rbc_section,
    read_line,
)
from etcs_codec.session.scenario.lzb import read_lzb
from etcs_codec.session.scenario.pzb import PzbSetup, named_levels, read_pzb
from etcs_codec.session.scenario.script import (
    Cue,
    cue,
    duration,
    expectation,
    reaction_time,
)
from etcs_codec.session.scenario.sections import (
    Section,
    Value,
    amount,
    each,
    form,
    key,
    mapping,
    offering,
    rate,
    record,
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


def path_of(
    source: str | os.PathLike[str], bundled: Mapping[str, Path] = BUNDLED, what: str = "scenario"
) -> Path:
    name = os.fspath(source)
    if os.path.isfile(name) or (name not in bundled and os.path.exists(name)):
        return Path(name)
    if name not in bundled:
        raise EtcsError(f"{shown(name)} is no file, nor the bundled {what} {listed(bundled)}")
    return bundled[name]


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
        scenario = scenario_section(document.value)
    except EncodeError as error:
        raise EtcsError(f"{where(error.path)}{error}") from None
    expectations = [
        replace(its, place=f"{where(f'expect[{index}]')}expect[{index}]")
        for index, its in enumerate(scenario.script.expectations)
    ]
    script = replace(scenario.script, expectations=expectations)
    try:
        first = parse_level(scenario.new_obu().level)
        equipment.refuse_unused(scenario.line, first, script.cues, script.pzb)
    except EncodeError as error:
        script = replace(script, unusable=f"{where(error.path)}{error}")
    return replace(scenario, script=script)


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


_share = amount(SHARE, 0, 0.5)
_TRAIN = {
    "engine": key(whole(0, (1 << 24) - 1), "NID_ENGINE", Train.engine),
    "version": VERSION,
    "lowest_version": VERSION._replace(default=Train.lowest_version),
    "running_number": key(text, "NID_OPERATIONAL", Train.running_number),
    "data": key(Value(mapping, reference("train-data")), "", {}),
    "phones": each(text, "Its phone numbers"),
    "radios": key(whole(1, 2), "1 or 2", Train.radios),
    "antenna": key(amount(METRES, 0, 100), "Its distance from the front end", Train.antenna, "5 m"),
    "over_reading": key(_share, "Of the distance from the LRBG", Train.over_reading, "2 %"),
    "under_reading": key(_share, "Of the distance from the LRBG", Train.under_reading, "2 %"),
    "deceleration": key(
        rate, "Of the service brake, without brakes", Train.deceleration, "0.7 m/s2"
    ),
    "brakes": key(
        Value(mapping, braked_train.schema),
        "A brake percentage, or the brakes emergency and service",
        {},
    ),
}


@form(
    **_TRAIN,
    at=AT._replace(default=0),
    level=key(level, "In which it wakes", parse_level("2")),
    position_known=key(truth, "Whether it wakes with a position", True),
)
def _train(
    given: Section, line: Line, usual_version: str, national: dict[str, Any]
) -> tuple[Train, Callable[[], Obu], float]:
    values = given.all(_TRAIN)
    values |= {"version": values["version"] or usual_version, "phones": tuple(values["phones"])}
    train, at, first = Train(**values), given["at"], given["level"]
    stored: dict[str, Any] = {"level": str(first), "national_values": national}
    area = next((area for area in line.areas if at < area.end), None)
    if area and first.by_radio:
        stored |= {"rbc": label(area.centre.identity), "phone": area.centre.phone}
    behind = [link for link in line.links.values() if link.at <= at - train.antenna]
    if given["position_known"] and behind:
        lrbg = behind[-1]
        stored |= {"lrbg": label(lrbg.group), "distance": at - lrbg.at, "nominal": lrbg.nominal}
    return train, partial(Obu, train=train, **stored), at


_driver: Value[dict[str, float]] = record(
    dict,
    acceleration=key(rate, "From rest", 0.5, "0.5 m/s2"),
    acknowledges_after=key(offering(reaction_time, "2 s", "never"), "How long the driver takes", 2),
)
_radio: Value[dict[str, float]] = record(
    dict,
    delay=key(amount(SECONDS, 0.01, 60), "The time that a message takes", 0.5, "0.5 s"),
    set_up=key(amount(SECONDS, 0.1, 600), "The time that a call takes", 10, "10 s"),
)
_START = datetime(2025, 1, 1, tzinfo=UTC)


@form(
    format=key(Value(whole(1, 999), {"enum": [FORMAT, str(FORMAT)]}), "", FORMAT),
    title=key(text, "The heading of the run", ""),
    version=VERSION._replace(default="2.1"),
    start=key(Value(_moment, {}), "The date and time in saved files", _START, "2025-01-01T08:00Z"),
    duration=key(duration, "After which the run ends", None, "10 min"),
    national_values=key(Value(mapping, reference("national-values")), "", {}),
    line=key(line_section, "The track, in the running direction"),
    rbcs=each(rbc_section, "RBCs, in the order of the line"),
    train=key(_train, "The train and its on-board unit", None),
    driver=key(_driver, "How the driver drives", _driver({})),
    radio=key(_radio, "The radio network", _radio({})),
    pzb=key(read_pzb, "PZB 90", None),
    lzb=key(
        read_lzb,
        "LZB. No document to hand gives these figures, and the examples are invented",
        None,
    ),
    events=each(cue, "What happens once: at a time or place, or after a step"),
    expect=each(expectation, "Steps that must follow each other"),
)
def scenario_section(given: Section) -> Scenario:
    if given["format"] != FORMAT:
        raise EncodeError(f"this release reads format {FORMAT}", "format")
    line = read_line(given, version := given["version"])
    national = given["national_values"]
    with under("national_values"):
        stored = stored_values(national)
    known = line, version, national
    train, new_obu, at = given.read("train", *known) or _train({}, *known)
    driver, radio = given["driver"], given["radio"]
    line = equipment.with_level_1(line, parse_level(new_obu().level))
    if national:
        with under("national_values"):
            line = equipment.with_national_values(line, national, at)
    if (lzb := given["lzb"]) and "pzb" not in given:
        raise EncodeError('works together with a PZB; add a section "pzb", if only {}', "lzb")
    cues, title = given.read("events", line, "pzb" in given, lzb), given["title"]
    script = Script(
        given["start"],
        given["duration"],
        at,
        driver["acceleration"],
        driver["acknowledges_after"],
        radio["delay"],
        radio["set_up"],
        cues,
        given.read("expect", line),
        given.read("pzb", line, named_levels(line, train, new_obu, cues), lzb),
        stored,
    )
    return Scenario(title, line, train, new_obu, script)
