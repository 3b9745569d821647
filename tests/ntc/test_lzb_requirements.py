"""Section 4 of DB's Teil-LH 4 Anhang 3. `test_81_...` is for Teil-LH 4.3.81."""

import re

import pytest

from etcs_codec.ntc import Lzb, LzbFigures, Pzb90
from etcs_codec.session.scenario import pzb as scenario_pzb
from tests.ntc import runs
from tests.ntc import test_stm_requirements as of_pzb
from tests.ntc.lzb_runs import GUIDES, REST, driven, entry, guidance, shows, stm, with_lzb
from tests.ntc.runs import ACTIVE, BRAKE, after, at, moment, never, passed
from tests.ntc.test_stm_requirements import IN_COLD, IN_HOT, NO_BRAKE, border
from tests.support import TESTS

REQUIREMENTS = {
    *(137, 101, 249, 74, 136, 139, 75, 119, 129),  # 4, 4.1
    *(217, 189, 267, 81, 250, 140, 82, 79, 83, 85, 84, 252, 141, 90),  # 4.2, 4.3
    *(209, 202, 204, 69),  # those of 6 and 7 that name the LZB
}
SIGNS_OFF = "LZB tells the centre"


def test_each_requirement_is_tested_or_listed_with_a_reason():
    tested = {int(found[1]) for name in globals() if (found := re.match(r"test_(\d+)_", name))}
    manual = (TESTS.parent / "docs" / "lzb.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| ([\d, ]+) \| \w.* \|$", manual, re.MULTILINE)
    listed = {int(number) for row in rows for number in row.split(",")}
    assert (tested | listed, tested & listed) == (REQUIREMENTS, set())


def entering(events, expect):
    """From level 0 into level NTC at 400 m."""
    options = {"line": border("Level NTC", 300), "train": {"level": "0"}}
    return driven([*events, at(500, end=True)], expect, **options)


def leaving(events, expect, authority=True):
    """Into level 2 at 1000 m."""
    call = {"NID_PACKET": 42, "Q_DIR": "both", "Q_RBC": "establish", "NID_C": 1, "NID_RBC": 1}
    line = border("Level 2", 900) | {"signals": [{"name": "B", "at": "4500 m"}]}
    line["transitions"] = [{"at": "1000 m", "levels": ["2"]}]
    line["speeds"] = [{"from": "0 m", "speed": "200 km/h"}]
    if authority:
        line["groups"][0]["packets"].append(call | {"NID_RADIO": "1", "Q_SLEEPSESSION": "ignore"})
    document = with_lzb([*events, at(1100, end=True)], expect, line=line)
    return passed(document | {"rbcs": [{"id": "1/1"}]})


@pytest.fixture
def with_an_lzb(monkeypatch):
    """The tests of the PZB get the STM that has both."""

    def both(*values, **options):
        return Lzb(LzbFigures(deceleration=1, warning_margin=3, brake_margin=8), *values, **options)

    for module in (runs, scenario_pzb):
        monkeypatch.setattr(module, "Pzb90", both)
    assert type(runs.Bench().pzb) is not Pzb90


def test_101_the_requirements_of_db_hold_for_the_pzb_part(with_an_lzb):
    of_pzb.test_188_switched_off_it_is_still_available()
    of_pzb.test_58_switched_off_it_enters_the_level_in_fault_mode()
    of_pzb.test_21_the_order_button_carries_over_as_override([])


def test_249_the_requirements_of_the_system_hold_for_the_pzb_part(with_an_lzb):
    of_pzb.test_133_switched_off_it_supervises_the_speed_of_fault_mode()
    of_pzb.test_14_cold_standby_ends_brakes_and_calls_for_vigilance()
    of_pzb.test_20_a_2000_hz_brake_is_reported_and_held_until_etcs_has_it()
    of_pzb.test_50_hot_standby_counts_500_and_1000_hz_but_not_2000_hz()
    of_pzb.test_51_a_1000_hz_influence_lapses_in_hot_standby("M", 500, 20)
    of_pzb.test_53_the_values("U", 100)
    of_pzb.test_54_the_start_program_runs_after_a_standing_start_only()
    of_pzb.test_146_not_leading_it_reports_data_available_and_does_nothing()
    of_pzb.test_150_supervisions_are_kept_in_cold_standby_until_the_train_moves()
    of_pzb.test_248_restrictive_it_reports_45("O")


def test_119_its_own_fault_switch_leaves_the_pzb_at_work():
    events = [{"at": "0 s", "lzb": "fault switch on"}, entry(100), after(BRAKE, end=True)]
    expect = ["takes no guidance: its fault switch", never(GUIDES), "standstill: 2000 Hz"]
    driven(events, expect, [(50, 2000)])


def test_129_one_switch_takes_the_power_from_both():
    events = [entry(60), at(50, pzb="main switch off"), after(BRAKE, end=True)]
    lzb = stm(driven(events, [GUIDES, never(SIGNS_OFF), "no power", never(SIGNS_OFF), BRAKE]))
    assert (lzb.indications, lzb.supervisions, lzb.displayed) == ({}, [], (None, None, None))


def test_189_it_is_available_with_both_fault_switches():
    switches = {"at": "0 s", "pzb": "fault switch on", "lzb": "fault switch on"}
    entering([switches], [IN_HOT, NO_BRAKE, ACTIVE, "supervises fault mode", NO_BRAKE])


def test_267_an_overdue_function_test_is_asked_for_only_in_data_available():
    due, asks = {"at": "0 s", "lzb": "function test due"}, "function test on"
    run = entering([due, at(450, lzb="function test done")], [never(asks), ACTIVE, asks])
    assert "function test" in stm(run).indications
    run = driven([due, after(ACTIVE, 0, lzb="function test done")], [ACTIVE, asks])
    assert "function test" not in stm(run).indications


def test_81_from_guidance_straight_to_etcs_at_the_speed_of_the_line():
    expect = [GUIDES, "PZB supervises nothing", never("PZB supervises"), NO_BRAKE, "mode FS"]
    run = leaving([entry(180)], [*expect, NO_BRAKE])
    assert moment(run, "mode FS")[1:] == pytest.approx((1000, 180))


def test_250_the_centre_is_told_of_an_orderly_abort():
    leaving([entry(100)], [never(SIGNS_OFF), IN_COLD, SIGNS_OFF])
    events = [entry(40), at(20, 0), after(REST, lzb="fault switch on")]
    driven(events, ["fault switch on", SIGNS_OFF])
    leaving([], [never(SIGNS_OFF)])


def test_140_from_etcs_the_pzb_comes_first():
    events = [at(399, lzb=guidance(100)), after(ACTIVE, lzb=guidance(100))]
    entering(events, [never(GUIDES), ACTIVE, "PZB supervises maximum speed", GUIDES])


def test_82_in_hot_standby_the_lzb_is_inactive_and_sends_nothing():
    expect = [IN_HOT, "takes no guidance", never(GUIDES), never(SIGNS_OFF), NO_BRAKE]
    assert stm(entering([at(200, lzb=guidance(20, (0, 10)))], expect)).displayed[0] is None


def test_79_to_the_pzb_and_back_without_balises():
    events = [entry(60, end_distance="100 m"), at(20, pzb="press free"), at(200, lzb=guidance(60))]
    expect = [GUIDES, "PZB supervises maximum speed", GUIDES]
    run = driven([*events, at(210, end=True)], expect)
    assert not any(each.data for each in run.steps)


def test_83_a_loss_of_transmission_falls_back_to_the_pzb():
    events = [entry(60), at(50, lzb="transmission lost"), at(60, pzb=["press free"] * 2)]
    expect = [never("influence"), "falls back", shows("B on, 85 on"), "standstill: 2000 Hz"]
    driven([*events, after(BRAKE, end=True)], expect, [(30, 2000), (100, 2000)])


def test_85_other_brakes_end_at_the_border():
    events = [entry(100), at(980, lzb=guidance(60))]
    leaving(events, ["above the permitted", BRAKE, never("trip"), "mode FS", "brake released"])
    events = [entry(100), at(800, lzb=guidance(100, end_distance="1 km"))]
    leaving(events, ["not acknowledged", BRAKE, never("trip"), "mode FS", "brake released"])


def test_84_a_brake_for_a_passed_stop_becomes_a_trip():
    events = [entry(100), at(980, lzb=guidance(100, (0, 10)))]
    expect = ["stop passed", "reports a national trip", never("brake released"), never("mode FS")]
    run = leaving(events, [*expect, "mode TR: national trip", never("brake released")])
    assert moment(run, "mode TR")[1] == pytest.approx(1000)


def test_252_the_order_button_is_reported_as_override():
    events = [entry(100, (0, 980)), after(REST, pzb="hold order")]
    expect = [NO_BRAKE, "STM 9 reports override", NO_BRAKE, "mode SR"]
    leaving(events, expect, authority=False)
