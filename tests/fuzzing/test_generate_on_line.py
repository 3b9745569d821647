"""The sets on a scenario's line: our own on-board and RBC react as each case says."""

import json
import re
from itertools import groupby, islice

import pytest

import etcs_codec
from etcs_codec import Packet, radio
from etcs_codec.fuzzing.generation.on_line import sets
from etcs_codec.language.versions import SYSTEM_VERSIONS
from etcs_codec.session import Call, Rbc, Send, load_scenario

# Groups that are passed in reverse, a train between two of them, and something of everything.
VARIED = {
    "line": {
        "speeds": [{"from": "0 m", "speed": "100 km/h"}, {"from": "905 m", "speed": "60 km/h"}],
        "groups": [
            {"id": "7/1", "at": "0 m", "count": 12, "every": "410 m", "direction": "reverse"}
        ],
        "signals": [
            {"name": "A", "at": "1300 m", "danger_point": "55 m"},
            {"name": "B", "at": "4000 m", "danger_point": "200 m", "aspect": "stop"},
        ],
    },
    "rbcs": [{"id": "7/1"}],
    "train": {"engine": 5, "at": "520 m"},
}


def sent(machine, peer):
    events = (each for each in machine.events() if isinstance(each, Send) and each.peer == peer)
    return [etcs_codec.decode(each.data, "radio", each.version) for each in events]


def started(scenario):
    """An on-board in the given state, and the name of its RBC."""
    obu = scenario.new_obu()
    obu.act("open desk")
    name = next(each.peer for each in obu.events() if isinstance(each, Call))
    rbc, engine = Rbc(scenario.line, name.split()[1]), f"engine {scenario.train.engine}"
    obu.connected(name)
    for action in ("", "", "train data"):
        assert not action or obu.act(action)
        for message in sent(obu, name):
            rbc.receive(engine, bytes(message))
        for message in sent(rbc, engine):
            obu.receive(name, bytes(message))
    assert obu.act("start")
    obu.events()
    return obu, name


def assert_answered(expected, replies):
    values = [
        {(each.path.rpartition(".")[2], each.raw) for each in reply.fields()} for reply in replies
    ]
    for answer in expected["answers"]:
        assert any(each >= set(answer.items()) for each in values), (expected, replies)


def play_to_train(scenario, frames, expected):
    obu, name = started(scenario)
    for frame in frames:
        obu.events()
        obu.receive(name, frame)
    replies = sent(obu, name)
    assert obu.mode == expected["mode"], expected
    assert not any(packet.NID_PACKET == 4 for each in replies for packet in each.packets)
    assert_answered(expected, replies)
    if ahead := re.search(r"(\d+) m ahead", expected["reaction"]):
        assert obu.authority == pytest.approx(int(ahead[1]))


def play_to_rbc(scenario, version, frames, expected):
    rbc, engine = Rbc(scenario.line), scenario.train.engine
    hello = Packet(2, M_VERSION=[version]) if version > "2.0" else Packet(3)
    opening = [radio(155, version), radio(159, version, T_TRAIN=1) / hello]
    for message in opening:
        message.NID_ENGINE = engine
    for frame in [*map(bytes, opening), *frames]:
        rbc.events()
        rbc.receive(f"engine {engine}", frame)
    replies = sent(rbc, f"engine {engine}")
    assert_answered(expected, replies)
    if most := re.search(r"at most (\d+) m", expected["reaction"]):
        assert int(most[1]) >= replies[0].packets[0].L_ENDSECTION


def rows(etcs, *arguments):
    result = etcs("generate", "-f", "jsonl", "--no-opening", *arguments)
    assert result.exit_code == 0, result.stderr
    lines = map(json.loads, result.stdout.splitlines())
    return [list(case) for _, case in groupby(lines, lambda row: row["case"])]


@pytest.mark.parametrize("name", ["mission", "handover"])
def test_generated_authorities_give_full_supervision(etcs, name):
    scenario, found = load_scenario(name), rows(etcs, "M3", "--scenario", name, "-n", "25")
    assert len({row["hex"] for (row,) in found}) == 25
    for (row,) in found:
        assert row["mode"] == "FS"
        play_to_train(scenario, [bytes.fromhex(row["hex"])], row)


@pytest.mark.parametrize("which", ["line", "refused"])
@pytest.mark.parametrize("version", SYSTEM_VERSIONS)
def test_our_on_board_reacts_as_expected(which, version, count=14):
    scenario = load_scenario(VARIED | {"version": version})
    for case in islice(sets.cases(which, scenario, seed=int(version[::2])), count):
        assert not [finding for each in case.frames for finding in etcs_codec.validate(each)]
        play_to_train(scenario, map(bytes, case.frames), vars(case.expected))


@pytest.mark.parametrize("version", SYSTEM_VERSIONS)
def test_our_rbc_reacts_as_expected(version, count=10):
    scenario = load_scenario(VARIED | {"version": version})
    for case in islice(sets.cases("line", scenario, ["M129", "M132", "M150", "M156"]), count):
        assert not [finding for each in case.frames for finding in etcs_codec.validate(each)]
        play_to_rbc(scenario, version, map(bytes, case.frames), vars(case.expected))


def test_packets_and_pins_on_a_line(etcs):
    pins = ["--pin", "V_TSR=40..50 km/h", "--pin", "M_ACK=1"]
    found = rows(etcs, "--scenario", "mission", "--with", "P65", "-n", "25", *pins)
    last = [case[-1]["message"] for case in found]
    assert {(each["NID_MESSAGE"], each["M_ACK"]) for each in last} == {(3, 1), (24, 1), (33, 1)}
    speeds = [[p["V_TSR"] for p in each["packets"] if p["NID_PACKET"] == 65] for each in last]
    assert {speed for (speed,) in speeds} == {8, 9, 10}


def test_a_set_in_hex_has_its_labels_and_decodes_unaided(etcs, tmp_path):
    path = tmp_path / "stops.hex"
    etcs(
        "generate", "M16", "--scenario", "mission", "--system-version", "1.1", "-n", "1", "-o", path
    )
    assert [line.partition(" # ")[2] for line in path.read_text().splitlines()] == [
        "",
        "case 2, first",
        "case 2, expected: the train is tripped [SUBSET-026 3.10.2.3]",
    ]
    messages = [record.message for record in etcs_codec.read(path)]
    assert [(each.NID_MESSAGE, each.version) for each in messages[1:]] == [(3, "1.1"), (16, "1.1")]


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        ("--set line --system-version 2.1", "--scenario goes with"),
        ("--set covering --scenario mission", "--scenario goes with"),
        ("--scenario level1", "starts in level 2"),
        ("M8 --scenario mission", "expected M3, M9"),
        ("M16 --scenario mission --with P65", "does not hold packet 65"),
        ("M3 --scenario mission --pin L_ENDSECTION=5", "you can pin M_ACK"),
        ("M3 --scenario mission --pin M_ACK=0..2", "M_ACK"),
    ],
)
def test_a_wrong_call_is_explained(etcs, arguments, text):
    result = etcs("generate", *arguments.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert text in result.stderr
