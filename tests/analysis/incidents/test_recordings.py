"""Model-made recordings that state no cause, those of an outside on-board, and the command."""

import csv
import io
import json
import os

import pytest

from etcs_codec import jru, read
from tests.analysis.incidents.runs import found
from tests.support import M136, TESTS

MADE = TESTS / "vectors" / "recordings"
outside = pytest.mark.skipif("ETCS_RECORDINGS" not in os.environ, reason="needs ETCS_RECORDINGS")


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("passed-danger.jru", [("trip", "end-of-authority")]),
        ("passed-danger.pcap", [("trip", "end-of-authority")]),
        ("radio-silence.jru", [("radio-loss", "radio-silence"), ("trip", "radio-silence")]),
        ("overspeed.jru", [("overspeed", "temporary-restriction"), ("missing-brake", "overspeed")]),
        ("group-wrong-id.jru", [("balise-error", "balise-missed")] * 2),
    ],
)
def test_causes_are_inferred(name, expected):
    incidents = found(read(MADE / name))
    assert [(each.kind, each.cause) for each in incidents] == expected
    assert {each.basis for each in incidents} == {"inferred"}


@pytest.mark.parametrize("issue", ["2.0.0", "2.2.4", "3.1.0"])
@pytest.mark.parametrize(
    ("name", "cause"), [("passed-danger", "end-of-authority"), ("radio-silence", "radio-silence")]
)
def test_the_older_issues_tell_the_same(issue, name, cause, tmp_path):
    is_coarse = issue < "3"
    kept = ["Q_SCALE", "NID_LRBG", "D_LRBG", "Q_DIRLRBG", "Q_DLRBG", "L_DOUBTOVER", "L_DOUBTUNDER"]
    kept += ["M_LEVEL", "M_MODE", "message", "M_BRAKE_COMMAND_STATE"]
    kept += ["NID_ENGINE"] * (issue != "2.0.0") + ["NID_C", "NID_RBC"] * (not is_coarse)

    def older(record):
        values = {key: value for key, value in vars(record).items() if key in kept}
        speed = record.V_TRAIN // 5 if is_coarse else record.V_TRAIN
        return bytes(jru(record.NID_MESSAGE, issue, time=record.time, V_TRAIN=speed, **values))

    records = (each.message for each in read(MADE / f"{name}.jru") if each.raw[0] != 11)
    (tmp_path / "old.jru").write_bytes(b"".join(map(older, records)))
    (trip,) = found(read(tmp_path / "old.jru"), "trip")
    assert (trip.cause, trip.record.message.version[0]) == (cause, issue[0])


def test_an_incident_has_its_circumstances_in_every_format(etcs):
    path = MADE / "passed-danger.pcap"
    row = json.loads(etcs("incidents", path, "-f", "jsonl").stdout)
    assert row == {
        "source": str(path),
        "place": "frame 68",
        "kind": "trip",
        "cause": "end-of-authority",
        "basis": "inferred",
        "candidates": [],
        "text": "The train was tripped at 80 km/h because it passed its end of authority.",
        "time": "2025-01-01T00:03:28.324000Z",
        "train": 4781,
        "lrbg": "81/107",
        "distance": 114,
        "speed": 80,
        "mode": "Trip",
        "level": "2",
        "authority": -14,
        "limit": 120,
        "rbc": "172.16.0.1:50040",
        "last_contact": "2025-01-01T00:03:13Z",
        "silence": 15.82,
        "group": "81/107",
        "evidence": ["frame 11", "frame 67", "frame 68"],
    }
    (cells,) = csv.DictReader(io.StringIO(etcs("incidents", path, "-f", "csv").stdout))
    assert list(cells) == list(row) and cells["evidence"] == "frame 11, frame 67, frame 68"
    result = etcs("incidents", path)
    assert "14 m beyond the end of authority, limit 120 km/h" in result.stdout
    assert (result.exit_code, result.stderr.endswith("; 1 incident\n")) == (0, True)


def test_a_fleet_is_counted_alike_by_several_processes(etcs, tmp_path):
    files = [MADE / "radio-silence.jru", *[MADE / "group-wrong-id.jru"] * 2]
    etcs("incidents", *files, "--by", "group", "-j", 2, "-o", tmp_path / "groups.jsonl")
    written = (tmp_path / "groups.jsonl").read_text()
    assert written == etcs("incidents", *files, "--by", "group", "-f", "jsonl").stdout
    assert [(each["group"], each["count"]) for each in map(json.loads, written.splitlines())] == [
        ("426/11", 2),
        ("426/99", 2),
        ("81/103", 1),
        ("81/103", 1),
    ]
    table = etcs("incidents", *files, "--by", "cause").stdout.splitlines()
    assert [table[0].split(), table[1].split()] == [
        ["count", "kind", "cause", "trains"],
        ["4", "balise-error", "balise-missed", "1"],
    ]


def test_check_counts_the_incidents_of_a_run_and_not_of_samples(etcs):
    assert "0 errors, 0 warnings; 1 incident" in etcs("check", MADE / "passed-danger.jru").stderr
    assert "incident" not in etcs("check", M136, M136).stderr
    for path in MADE.glob("*.jru"):  # the check only counts, and words nothing
        count = len(etcs("incidents", "-f", "jsonl", path).stdout.splitlines())
        assert f"; {count} incident" in etcs("check", path).stderr


def test_check_finds_a_silence_to_the_end_and_lone_balises(etcs):
    assert "(radio-silence)" in etcs("check", MADE / "radio-silence.jru").stdout
    first, second = etcs("check", MADE / "group-wrong-id.jru").stdout.splitlines()
    assert "426/11 lacks the telegram with N_PIG 1" in first
    assert "426/99 lacks the telegram with N_PIG 0" in second


@outside
@pytest.mark.parametrize(("name", "records"), [("evc-mission.pcap", 35), ("evc-handover.pcap", 78)])
def test_an_outside_on_board(etcs, name, records):
    path = f"{os.environ['ETCS_RECORDINGS']}/{name}"
    result = etcs("check", path, "-f", "jsonl")
    rules = [json.loads(line)["rule"] for line in result.stdout.splitlines()]
    assert rules == ["engine-identity", "ma-request-repetition"] and "0 incidents" in result.stderr
    assert len(etcs("decode", path, "--train", 1001, "-f", "jsonl").stdout.splitlines()) == records
