"""`etcs schema`."""

import json
import re
from pathlib import Path
from random import Random

import pytest
import yaml
from jsonschema import Draft7Validator

from etcs_codec.session import load_scenario
from etcs_codec.session.scenario import json_schema
from etcs_codec.session.scenario.loading import BUNDLED
from etcs_codec.session.scenario.sections import Section
from tests.codec.drawn import TIMES, drawn
from tests.support import TESTS

WHERE = "its form in etcs_codec/session/scenario/"
# It has every kind of section, and each with values that no other has.
EVERY_SECTION = """
line:
  speeds: {from: 0 m, speed: 100 km/h}
  gradients: {from: 0 m, gradient: 1 permille}
  groups: {id: 1/1, at: 0 m, count: 2, every: 500 m}
  signals:
    name: A
    at: 2 km
    every: 1 km
    kind: main
    protection: {length: 450 m, kind_a: true, overlap: 100 m, speed: 100 km/h}
    short_entry: {by: steps, target: 3 km}
  stations: {name: B, at: 1 km}
  transitions: {at: 1 km, levels: [NTC 9]}
  restrictions: {from: 0 m, to: 1 km, speed: 50 km/h}
  on_sight: {from: 0 m, to: 1 km}
rbcs: {id: 1/1, packets: []}
driver: {acceleration: 1 m/s2}
radio: {delay: 1 s}
pzb: {magnets: {at: 1 km, frequency: 500 Hz, signal: A}}
lzb:
  deceleration: 0.6 m/s2
  warning_margin: 2 km/h
  brake_margin: 7 km/h
  end: {button: free, within: 7 s}
  cir_elke: {target_speed: 60 km/h, failure_speed: 70 km/h, failure_distance: 300 m}
train:
  brakes:
    service: {deceleration: 0.7 m/s2, build_up: 1 s}
    emergency: {deceleration: 1 m/s2, build_up: 2 s}
    without:
      brakes: regenerative
      service: {deceleration: 0.6 m/s2, build_up: 3 s}
      emergency: {deceleration: 0.9 m/s2, build_up: 4 s}
events:
  after: {message: 8}
  lose: {message: 3}
  lzb: {permitted_speed: 100 km/h, block: full}
  send: {from: 1/1, message: {NID_MESSAGE: 24}}
expect: {message: 32}
"""


@pytest.fixture(scope="module")
def documents(etcs):
    return Draft7Validator(json.loads(etcs("schema").stdout))


@pytest.fixture(scope="module")
def scenarios(etcs):
    return Draft7Validator(json.loads(etcs("schema", "scenario").stdout))


def test_good_documents_fit(documents, etcs):
    chance = Random(5)
    files = sorted((TESTS.parent / "packets").rglob("*.yaml"))
    texts = [path.read_text("utf-8") for path in files[:: max(12 // TIMES, 1)]]
    texts.append(etcs("template", "M3", "P3", "P72", "J9", "J6", "T11", "M201", "loop").stdout)
    given = [each for text in texts for each in yaml.safe_load_all(text)]
    given += [drawn(chance).to_dict() for _ in range(5 * TIMES)]
    assert [error.message[:200] for error in documents.iter_errors(given)] == []


GOOD = "{NID_MESSAGE: 24, NID_LRBG: 1/1, packets: [{NID_PACKET: 66, Q_DIR: both, NID_TSR: 1}]}"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("NID_LRBG", "NID_LRGB"),
        ("NID_TSR: 1", "NID_TSR: 1, V_TSR: 5 km/h"),
        ("NID_TSR: 1", "NID_TSR: 256"),
        (", NID_TSR: 1", ""),
        ("{NID_M", "{kind: ballise, NID_M"),
    ],
)
def test_faulty_documents_do_not_fit(documents, old, new):
    assert documents.is_valid(yaml.safe_load(GOOD))
    assert not documents.is_valid(yaml.safe_load(GOOD.replace(old, new)))


def test_names_of_values_are_offered(documents):
    assert "Full Supervision" in documents.schema["definitions"]["M_MODE"]["anyOf"][0]["enum"]


def test_scenarios_fit(scenarios):
    paths = [*BUNDLED.values(), TESTS / "stored" / "scenario.yaml"]
    for text in (EVERY_SECTION, *(path.read_text("utf-8") for path in paths)):
        assert [error.message[:200] for error in scenarios.iter_errors(yaml.safe_load(text))] == []
    for wrong in (
        "{line: {grups: []}}",
        "{line: {end: 5}}",
        "{line: {}, national_values: {V_X: 1}}",
    ):
        assert not scenarios.is_valid(yaml.safe_load(wrong))


def sections(schema, values, path=""):
    """Each section of the schema, with its keys and with the values that the example has for it."""
    while "else" in schema:
        schema = schema["else"]
    if schema.get("additionalProperties") is False:
        assert values, f"give EVERY_SECTION in this file a section {path}"
        yield path, set(schema["properties"]), values
        for key, inner in schema["properties"].items():
            yield from sections(inner, values.get(key), f"{path}.{key}".lstrip("."))


def test_each_section_has_the_keys_that_its_reader_takes(monkeypatch):
    taken, close = [], Section.close
    monkeypatch.setattr(Section, "close", lambda it: (taken.append(it), close(it)))
    example = yaml.load(EVERY_SECTION, yaml.BaseLoader)
    load_scenario(example)
    for path, keys, values in sections(json_schema.SCENARIO, example):
        known = {key for each in taken if each._values == values for key in each._known}
        assert not known - keys, f"add {known - keys} to the section {path!r} in {WHERE}"
        assert not keys - known, f"no reader takes {keys - known} in {path!r} of {WHERE}"


def test_keys_that_are_only_sometimes_taken_are_there_too():
    described = json.dumps(json_schema.SCENARIO)
    for path in Path(json_schema.__file__).parent.rglob("*.py"):
        for key in re.findall(r'\.(?:take|each)\(\s*"(\w+)"', path.read_text("utf-8")):
            assert f'"{key}": {{' in described, f"{path.name} takes {key!r}; add it to {WHERE}"
