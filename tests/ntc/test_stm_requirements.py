"""Sections 3.2 and 5 of DB's Teil-LH 4 Anhang 3. `test_133_...` is for Teil-LH 4.3.133."""

import re
from math import inf
from pathlib import Path

import pytest

from etcs_codec.ntc import EntryLimits, Pzb90, Stm, StmState
from etcs_codec.session import Obu
from tests.ntc.runs import (
    ACTIVE,
    BRAKE,
    Bench,
    after,
    at,
    moment,
    never,
    passed,
    scenario,
)

pytestmark = pytest.mark.usefixtures("long_steps")

REQUIREMENTS = {
    *(133, 188, 58, 9, 13, 14, 20, 115, 21, 8, 12, 47, 126, 49, 59, 50, 51, 28, 53, 207, 208),
    *(161, 248, 120, 54, 146, 122, 30, 5),  # 3.2
    *(148, 150, 153, 154, 156, 157),  # 3.2.1
    *(219, 103),  # 5
}
COLD, HOT, DATA = StmState.COLD_STANDBY, StmState.HOT_STANDBY, StmState.DATA_AVAILABLE
IN_COLD, IN_HOT = "STM 9 reports cold standby", "STM 9 reports hot standby"
NO_BRAKE = never("brake applied")


def test_each_requirement_is_tested_or_listed_with_a_reason():
    tested = {int(found[1]) for name in globals() if (found := re.match(r"test_(\d+)_", name))}
    manual = (Path(__file__).parents[2] / "docs" / "ntc.md").read_text(encoding="utf-8")
    table = manual.partition("| Not applicable |")[2].partition("\n\n")[0]
    rows = re.findall(r"^\| ([\d, ]+) \| \w.* \|$", table, re.MULTILINE)
    listed = {int(number) for row in rows for number in row.split(",")}
    assert tested | listed == REQUIREMENTS
    assert not tested & listed


def border(level, distance):
    """A balise group at 100 m announces a level for 100 m + `distance`."""
    entry = {"M_LEVELTR": level, "L_ACKLEVELTR": "200 m"}
    entry |= {"NID_NTC": 9} if level == "Level NTC" else {}
    packet = {"NID_PACKET": 41, "Q_DIR": "both", "D_LEVELTR": f"{distance} m", "levels": [entry]}
    return {"groups": [{"id": "1/1", "at": "100 m", "packets": [packet]}]}


def entering(events, expect, magnets=(), **options):
    """From level 0, at its 100 km/h, into level NTC at 1500 m."""
    line, train = border("Level NTC", 1400), {"level": "0"}
    events = [*events, at(1800, end=True)]
    return passed(scenario(events, expect, magnets, line=line, train=train, **options))


def leaving(events, expect, magnets=(), aspect="clear"):
    """Into level 2 at 1000 m, with an authority unless the `aspect` is stop."""
    call = {"NID_PACKET": 42, "Q_DIR": "both", "Q_RBC": "establish", "NID_C": 1, "NID_RBC": 1}
    call |= {"NID_RADIO": "1", "Q_SLEEPSESSION": "ignore"}
    line = border("Level 2", 900) | {"signals": [{"name": "B", "at": "3 km"}]}
    if aspect == "clear":
        line["groups"][0]["packets"].append(call)
    document = scenario([*events, at(1200, end=True)], expect, magnets, line=line)
    line = document["line"] | {"transitions": [{"at": "1000 m", "levels": ["2"]}]}
    return passed(document | {"line": line, "rbcs": [{"id": "1/1"}]})


def standing(events, expect, magnets=(), level="NTC 9", **options):
    events = [{"at": "0 s", "speed": "0 km/h"}, *events]
    return passed(scenario(events, expect, magnets, train={"level": level}, **options))


def test_133_switched_off_it_supervises_the_speed_of_fault_mode():
    bench = Bench().stand().act("fault switch on").run(10, 100).magnet(2000).magnet(500)
    assert (bench.pzb.supervisions, bench.pzb.brake) == ([("fault mode", 105)], False)
    assert bench.run(10, 110).pzb.brake


FAULT = {"at": "0 s", "pzb": "fault switch on"}


def test_188_switched_off_it_is_still_available():
    entering([FAULT], [IN_HOT, never("not available"), never("does not answer")])


def test_58_switched_off_it_enters_the_level_in_fault_mode():
    expect = ["level NTC 9 announced", "mode SN", ACTIVE, "PZB supervises fault mode", NO_BRAKE]
    assert moment(entering([FAULT], expect), "supervises")[1] == pytest.approx(1500)


def test_9_to_cold_standby_at_rest():
    standing([after(ACTIVE, driver="level 0")], [ACTIVE, "level 0", IN_COLD, NO_BRAKE])


def test_13_to_cold_standby_on_the_move():
    run = leaving([], [NO_BRAKE, ACTIVE, NO_BRAKE, "mode FS", NO_BRAKE])
    _, place, speed = moment(run, IN_COLD)
    assert place == pytest.approx(1000)
    assert speed > 100


def test_14_cold_standby_ends_brakes_and_calls_for_vigilance():
    bench = Bench().run(10, 70).magnet(500)
    assert bench.pzb.brake
    assert not bench.order(COLD).pzb.brake
    bench = Bench()
    bench.pzb.pass_magnet(1000)
    assert not bench.order(COLD).order(DATA).run(100).pzb.brake


def test_20_a_2000_hz_brake_is_reported_and_held_until_etcs_has_it():
    expect = ["reports a national trip", BRAKE, never("STM 9 releases"), "mode TR"]
    expect += ["STM 9 releases the emergency brake", never("brake released"), "mode PT"]
    leaving([after(ACTIVE, 40)], expect, [(990, 2000)])


def test_115_the_level_changes_at_the_border_and_trips_the_train():
    expect = ["2000 Hz", never("mode FS"), "mode TR: national trip"]
    run = leaving([after(ACTIVE, 40)], expect, [(990, 2000)])
    assert moment(run, "mode TR")[1] == pytest.approx(1000)


@pytest.mark.parametrize("switches", [[], [FAULT]])
def test_21_the_order_button_carries_over_as_override(switches):
    events = [*switches, after(ACTIVE, 30), at(950, pzb="hold order")]
    expect = [NO_BRAKE, "STM 9 reports override", NO_BRAKE, "mode SR", NO_BRAKE]
    leaving(events, expect, [(990, 2000)], aspect="stop")
    leaving(events[:-1], ["mode TR: no authority"], aspect="stop")


def test_8_to_data_available_at_rest():
    standing([], [IN_HOT, "mode SN", ACTIVE, NO_BRAKE])
    standing([after("mode UN", delay=5, driver="level NTC 9")], [never(IN_HOT), ACTIVE], level="0")


def test_12_to_data_available_on_the_move():
    run = entering([], [NO_BRAKE, IN_HOT, NO_BRAKE, ACTIVE, NO_BRAKE])
    assert moment(run, ACTIVE)[1:] == pytest.approx((1500, 100))
    assert not Bench(state=COLD).run(100, 160).order(DATA).run(100, 160).pzb.brake


@pytest.mark.parametrize(("metres", "orders"), [(30_000, [HOT]), (30_000, []), (1, [HOT])])
def test_12_an_earlier_restart_in_standby_does_not_brake(metres, orders):
    bench = Bench(state=COLD).act("main switch off", "main switch on").run(metres, 100)
    for state in (*orders, DATA):
        bench.order(state)
    assert (bench.pzb.state, bench.pzb.brake) == (DATA, False)


def test_47_the_announcement_brings_hot_standby_and_magnets_are_read():
    expect = [never("influence"), "level NTC 9 announced", IN_HOT, "influence of 1000 Hz"]
    entering([], expect, [(50, 1000), (200, 1000)])


def test_126_data_available_within_5_s():
    run = entering([], ["ordered to data available", ACTIVE])
    assert moment(run, ACTIVE)[0] - moment(run, "ordered to data available")[0] <= 5


def test_49_hot_standby_within_5_s():
    run = entering([], ["ordered to hot standby", IN_HOT])
    assert moment(run, IN_HOT)[0] - moment(run, "ordered to hot standby")[0] <= 5


@pytest.mark.parametrize(
    ("delay", "remedy"),
    [
        (60, {"pzb": "resume answering"}),
        (2, {"pzb": "resume answering"}),
        (60, {"driver": "level 0"}),
    ],
)
def test_59_no_answer_brings_the_emergency_brake_to_a_standstill(delay, remedy):
    line, train = border("Level NTC", 1400), {"level": "0"}
    events = [after(IN_HOT, pzb="stop answering"), after(BRAKE, delay=delay, **remedy)]
    expect = ["does not answer", BRAKE, never("brake released"), *remedy.values(), "brake released"]
    run = passed(scenario(events, expect, line=line, train=train))
    assert moment(run, BRAKE)[0] - moment(run, "ordered to data available")[0] == pytest.approx(5)
    assert moment(run, "brake released")[2] == 0


def test_50_hot_standby_counts_500_and_1000_hz_but_not_2000_hz():
    bench = Bench(state=HOT).magnet(2000)
    bench.pzb.pass_magnet(1000)
    bench.run(100).magnet(500).run(50).order(DATA).run(50)
    assert (bench.running, bench.pzb.brake) == (["500 Hz", "1000 Hz"], False)


@pytest.mark.parametrize("wait", [0, 20])
@pytest.mark.parametrize(("kind", "length"), [("O", 700), ("M", 500), ("U", 400)])
def test_51_a_1000_hz_influence_lapses_in_hot_standby(kind, length, wait):
    def after_running(metres):
        return Bench(kind, HOT).magnet(1000).stand(wait).run(metres).order(DATA)

    assert after_running(length - 1).run(1249 - length).running
    assert not after_running(length).running


def test_28_limits_are_reported_in_hot_standby_and_not_updated_by_plain_influences():
    expect = [IN_HOT, "max speed 160", "system speed", "500 Hz", never("STM 9 reports max")]
    run = entering([], expect, [(200, 1000), (600, 500)])
    assert moment(run, "system speed")[0] == moment(run, IN_HOT)[0]
    assert sum("reports max speed" in each.text for each in run.steps) == 1


@pytest.mark.parametrize(("kind", "speed"), [("O", 160), ("M", 120), ("U", 100)])
def test_53_the_values(kind, speed):
    assert Bench(kind, HOT).pzb.entry_limits == EntryLimits(speed, 170, 700)


def test_207_switched_off_it_reports_the_speed_of_fault_mode():
    assert Bench(state=HOT).act("fault switch on").pzb.entry_limits.max_speed == 100


def test_208_a_slower_vehicle_reports_its_own_speed():
    bench = Bench(state=HOT, max_speed=40)
    assert bench.pzb.entry_limits.max_speed == 40
    assert bench.magnet(1000).stand(20).pzb.entry_limits.max_speed == 40
    assert bench.act("fault switch on").pzb.entry_limits.max_speed == 40


@pytest.mark.parametrize(("seconds", "name"), [(14.9, "1000 Hz"), (15, "restrictive 1000 Hz")])
def test_161_it_turns_restrictive_in_hot_standby_too(seconds, name):
    assert Bench(state=HOT).magnet(1000).stand(seconds).run(1).order(DATA).running == [name]


@pytest.mark.parametrize("kind", "OMU")
def test_248_restrictive_it_reports_45(kind):
    assert Bench(kind, HOT).magnet(1000).stand(15).pzb.entry_limits.max_speed == 45


def test_120_etcs_supervises_the_reported_limits():
    events = [{"at": "0 s", "speed": "30 km/h"}, {"at": "1050 m", "speed": "8 km/h"}]
    events += [{"after": {"event": "max speed 45"}, "speed": "100 km/h"}]
    run = entering(events, ["max speed 45 km/h", ACTIVE], [(1000, 1000)])
    assert max(each.status[1] for each in run._simulator.journal) > 50
    assert moment(run, ACTIVE)[2] == pytest.approx(45, abs=2)


def test_54_the_start_program_runs_after_a_standing_start_only():
    standing([], [ACTIVE, "PZB supervises start program"])
    manual = [after("mode UN", delay=5, driver="level NTC 9")]
    standing(manual, ["level NTC 9", "PZB supervises start program"], level="0")
    entering([], [ACTIVE, never("start program")])


def test_146_not_leading_it_reports_data_available_and_does_nothing():
    bench = Bench(standing=True).order(DATA, leading=False).run(100, 180).magnet(2000)
    assert bench.pzb.state is DATA
    assert (bench.pzb.brake, bench.pzb.supervised_speed, bench.pzb.indications) == (False, inf, {})


@pytest.mark.parametrize("level", ["NTC 9", "0"])
@pytest.mark.parametrize("actions", [["open desk", "non leading"], ["sleeping"]])
def test_146_from_the_start_or_at_a_transition_in_non_leading_and_sleeping(actions, level):
    quiet = [never(each) for each in ("PZB", "brake", "acknowledge", "mode SN")]
    options = {"line": border("Level NTC", 1400), "train": {"level": level}}
    document = scenario([], [*quiet, ACTIVE, *quiet], [(1400, 1000), (1600, 2000)], **options)
    run = passed(document | {"events": [{"at": "0 s", "driver": actions}, at(1800, end=True)]})
    assert run._simulator.vehicle.place == 1800


def test_150_supervisions_are_kept_in_cold_standby_until_the_train_moves():
    bench = Bench().magnet(1000).run(10).stand().order(COLD).run(5, 5).order(DATA)
    assert bench.running == ["1000 Hz"]
    assert bench.order(COLD).run(5, 6).order(DATA).running == []
    bench = Bench(standing=True).order(COLD).order(HOT)
    assert bench.run(5, 6).order(DATA).running == []


@pytest.mark.parametrize("hertz", [500, 1000, 2000])
def test_153_a_magnet_under_the_train_is_read_when_the_pzb_comes_on(hertz):
    influence = f"influence of {hertz} Hz"
    standing([], [ACTIVE, influence], [(0, hertz)])
    manual = [after("mode UN", delay=5, driver="level NTC 9")]
    standing(manual, [never(influence), ACTIVE, influence], [(0, hertz)], level="0")
    switch = [{"at": "0 s", "pzb": "cab 1 neutral"}, after(ACTIVE, delay=5, pzb="cab 1 forward")]
    standing(switch, [never(influence), "cab 1 forward", influence], [(0, hertz)])


@pytest.mark.parametrize("kind", "OMU")
@pytest.mark.parametrize(
    "restart",
    [
        {"driver": ["close desk", "open desk", "train data", "start"]},
        {"pzb": ["cab 1 neutral", "cab 1 forward"]},
    ],
    ids=["desk", "direction switch"],
)
def test_153_a_new_start_leaves_a_running_supervision_as_it_was(kind, restart):
    """The train stands beyond the length that a magnet read in hot standby has in M and U."""
    restrictive = "PZB supervises restrictive 1000 Hz"
    events = [at(5, 50, pzb="press free"), at(560, 0), after(restrictive, **restart)]
    events += [after(restrictive, 40, delay=5), at(700, pzb="press free"), at(1300, end=True)]
    expect = [restrictive, never("start program"), restrictive, never("released")]
    document = scenario(events, expect, [(20, 1000)], type=kind)
    run = passed(document)
    *_, last = (each for each in run.steps if "PZB supervises" in each.text)
    assert ("maximum speed" in last.text, last.place) == (True, pytest.approx(1270))


def test_150_a_magnet_read_in_hot_standby_outlives_the_kept_supervisions():
    for hertz in (500, 1000):
        bench = Bench().magnet(500).magnet(1000).stand().order(COLD).order(HOT)
        assert bench.run(5, 4).magnet(hertz).run(5, 20).order(DATA).running == [f"{hertz} Hz"]


def test_115_a_change_to_level_0_goes_straight_to_trip():
    expect = ["national trip", never("mode UN"), "mode TR: national trip", "mode UN"]
    events = [after(ACTIVE, 40), after("mode UN", end=True)]
    passed(scenario(events, expect, [(290, 2000)], line=border("Level 0", 200)))


def test_103_one_stm_hands_over_to_another_when_its_trip_is_over():
    obu, pzb, other = Obu(level="NTC 9"), Pzb90(), Stm()
    obu.fit(9, pzb)
    obu.fit(20, other)
    assert all(map(obu.act, ["open desk", "train data", "start", "acknowledge"]))
    pzb.pass_magnet(2000)
    assert obu.act("level NTC 20")
    obu.advance(100)
    assert (pzb.state, other.state, obu.brake) == (DATA, COLD, "emergency")
    pzb.act("press free")
    obu.advance(101)
    assert (pzb.state, other.state, obu.brake) == (COLD, DATA, None)
