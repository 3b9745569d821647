"""The PZB in a replay: its driver, and what the dialogue, the JRU file and the report show."""

import pytest

import etcs_codec
from etcs_codec import EtcsError
from etcs_codec.ntc import Stm
from etcs_codec.report.replayed import save_run
from etcs_codec.session import Obu, load_scenario
from tests.ntc.lzb_runs import driven, entry
from tests.ntc.runs import ACTIVE, BRAKE, STOPPED, after, at, moment, never, passed, scenario
from tests.report.runs import data_of, spans
from tests.session.journeys import whole

STATES = ["hot standby", "data available", "cold standby", "hot standby", "data available"]
AT_HALLE = ["start program", "1000 Hz", "500 Hz", "1000 Hz", "maximum speed"]
AT_THE_END = ["maximum speed", "1000 Hz", "500 Hz", "restrictive 500 Hz"]


@pytest.fixture(scope="module")
def vde8():
    return whole("vde8")


def stm_events(run, path):
    """The packet numbers with their bits from L_PACKET on, or the status messages."""
    run.save(path)
    records = list(etcs_codec.read(path))
    assert not any(record.error for record in records)
    return [
        (each.NID_STMPACKET, each.OTHER_DATA.bin)
        if each.NID_STMEVENT == 2
        else ("status", each.STM_SYSTEM_STATUS_MESSAGE)
        for each in (record.message for record in records)
        if each.NID_MESSAGE == 14
    ]


def test_the_journey_begins_and_ends_under_pzb(vde8):
    texts = [step.text for step in vde8.steps]
    supervised = [each[15:].partition(",")[0] for each in texts if "PZB supervises" in each]
    assert supervised == [*AT_HALLE, "nothing", *AT_THE_END]
    assert not vde8.failures and BRAKE not in texts


def test_the_jru_file_holds_the_states_the_limits_and_the_pzb(vde8, tmp_path):
    events = stm_events(vde8, tmp_path / "run.jru")

    def values(packet, start, end):
        return [int(bits[start:end], 2) for number, bits in events if number == packet]

    assert values(14, 13, 17) == values(15, 13, 17) == [6, 7, 4, 6, 7]
    assert values(14, 0, 13) == [25] * 5
    assert (values(16, 13, 20), values(17, 13, 20)) == ([160 // 5] * 2, [170 // 5] * 2)
    assert values(17, 20, 35) == [700 // 10] * 2
    lines = [
        int(bits[53 : 53 + 8 * int(bits[45:53], 2)], 2).to_bytes(int(bits[45:53], 2)).decode()
        for number, bits in events
        if number == 161
    ]
    assert lines == [step.text for step in vde8.steps if step.text.startswith("PZB")]


@pytest.mark.parametrize("version", ["2.1", "3.0"])
def test_the_jru_file_holds_trips_overrides_and_failures(version, tmp_path):
    events = [after(STOPPED, pzb=["press order", "press free", "main switch off"])]
    run = passed(scenario(events, [], [(100, 2000)], train={"version": version}))
    events = [each for each in stm_events(run, tmp_path / "run.jru") if each[0] != 161][6:]
    assert [number for number, _ in events] == [18, 128, 6, 128, "status", "status"]
    assert [bits[13:17] for number, bits in events if number == 128] == ["0111", "1011"]
    assert [flags for number, flags in events if number == "status"] == [4, 8]


def test_the_chart_has_the_states_the_supervisions_and_the_limit(vde8, tmp_path):
    save_run(vde8, vde8.scenario, tmp_path / "run.html")
    views = data_of(tmp_path / "run.html")["journeys"][0]["views"]
    view = next(each for each in views if each["axis"] == "time")
    bands = {title: [label for *_, label in spans(band)] for title, band in view["bands"]}
    assert (bands["STM"], bands["PZB"]) == (STATES, AT_HALLE + AT_THE_END)
    assert {45, 85, 165, 25} <= {point[1] for point in view["curve"]}


@pytest.mark.parametrize("kind", "OMU")
def test_the_driver_is_never_braked_when_left_alone(kind):
    magnets = [(200, 500), (2500, 1000), (3240, 500), (3600, 1000), (4300, 500)]
    run = passed(scenario([], [never(BRAKE)], magnets, type=kind))
    assert sum("influence" in step.text for step in run.steps) == 5
    assert moment(run, "influence of 1000")[2] > 99


def test_an_stm_without_power_is_not_chosen_if_there_is_another_level():
    levels = [{"M_LEVELTR": "Level NTC", "NID_NTC": 9}, {"M_LEVELTR": "Level 1"}]
    packet = {"NID_PACKET": 41, "Q_DIR": "both", "D_LEVELTR": "1 km"}
    packet["levels"] = [each | {"L_ACKLEVELTR": 0} for each in levels]
    options = {"line": {"groups": [{"id": "1/1", "at": "100 m", "packets": [packet]}]}}
    options["train"] = {"level": "0"}
    passed(scenario([at(200, end=True)], ["level NTC 9 announced"], **options))
    off = {"at": "0 s", "pzb": "main switch off"}
    passed(scenario([off, at(200, end=True)], ["level 1 announced"], **options))
    run = passed(scenario([at(200, pzb="main switch off")], [never(ACTIVE)], **options))
    assert 1000 < run._simulator.vehicle.place < 1100  # SUBSET-035 10.12.1.3


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"pzb": {"type": "X"}}, "pzb.type: expected O, M or U"),
        ({"pzb": {"magnets": [{"at": "1 m", "frequency": 50}]}}, "frequency: expected 500 Hz, "),
        (
            {"pzb": {"magnets": [{"at": "1001 m", "frequency": "500 Hz"}]}},
            r"magnets\[0\].at: lies beyond the line, which ends at 1,000 m; set line.end",
        ),
        ({"pzb": {"ntc": 6}, "train": {"level": "NTC 9"}}, "pzb.ntc: .* NTC 6, which .* never"),
        ({"pzb": {}}, "pzb.ntc: .* NTC 9, which .* never"),
        ({"pzb": {"nct": 6}}, "pzb.nct: unknown name"),
        ({"pzb": {}, "events": [{"at": "1 s", "pzb": "pres free"}]}, "did you mean"),
        ({"events": [{"at": "1 s", "pzb": "press free"}]}, "the train has no PZB"),
    ],
)
def test_a_faulty_scenario_is_named(values, message):
    with pytest.raises(EtcsError, match=message):
        load_scenario({"line": {}} | values)


TO_NTC_6 = {"NID_PACKET": 41, "Q_DIR": "both", "D_LEVELTR": "now"}
TO_NTC_6["levels"] = [{"M_LEVELTR": "Level NTC", "NID_NTC": 6, "L_ACKLEVELTR": 0}]
SEND = {"from": "1/1", "message": {"NID_MESSAGE": 24, "packets": [TO_NTC_6]}}


@pytest.mark.parametrize(
    "values",
    [
        {"train": {"level": "NTC 6"}},
        {"train": {"data": {"NID_NTC": [6]}}},
        {"line": {"transitions": [{"at": "1 km", "levels": ["2", "NTC 6"]}]}},
        {"line": {"groups": [{"id": "1/1", "at": "1 km", "packets": [TO_NTC_6]}]}},
        {"events": [{"at": "1 s", "driver": "level NTC 6"}]},
        {"rbcs": [{"id": "1/1"}], "events": [{"at": "1 s", "send": SEND}]},
        {"rbcs": [{"id": "1/1", "packets": [TO_NTC_6]}]},
    ],
)
def test_the_level_of_the_pzb_may_be_named_anywhere(values):
    values = {"line": {}} | values
    assert load_scenario(values | {"pzb": {"ntc": 6, "type": "u"}}).script.pzb.train_type == "U"
    with pytest.raises(EtcsError, match="never names"):
        load_scenario(values | {"pzb": {"ntc": 7}})


def test_a_level_takes_one_stm():
    obu = Obu()
    obu.fit(9, Stm())
    with pytest.raises(EtcsError, match="has an STM already"):
        obu.fit(9, Stm())


def test_the_jru_file_keeps_the_name_of_every_lamp(etcs, tmp_path):
    driven([entry(60), at(30, end=True)], []).save(tmp_path / "run.jru")
    assert '"LZB/PZB shows B on, Ü on"' in etcs("decode", tmp_path / "run.jru").stdout
