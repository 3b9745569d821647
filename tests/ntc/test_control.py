"""The STM control function (SUBSET-035 chapter 10), beyond DB's requirements."""

import pytest

from etcs_codec import Packet
from etcs_codec.ntc import EntryLimits, Pzb90, Stm, StmState
from etcs_codec.session import Obu
from tests.ntc.runs import ACTIVE, BRAKE, STOPPED, after, at, moment, never, passed, scenario
from tests.ntc.test_stm_requirements import IN_COLD, border
from tests.session.test_obu import Bench

CARRIED = "PZB takes over the override"
TRIP = "PZB brakes to a standstill: 2000 Hz"


def started(level, stm):
    obu = Obu(level=level)
    obu.fit(9, stm)
    assert all(map(obu.act, ["open desk", "train data", "start", "acknowledge"]))
    return obu


def to_ntc(distance):
    entry = {"M_LEVELTR": "Level NTC", "NID_NTC": 9, "L_ACKLEVELTR": 0}
    return Packet(41, D_LEVELTR=distance, levels=[entry])


def overriding(events, expect, magnets):
    """In level 0 the driver overrides at rest at 50 m, for 200 m. Level NTC begins at 150 m."""
    start = after("driver: acknowledge mode UN", 30, driver="override")
    events = [start, *events, at(400, end=True)]
    options = {"line": border("Level NTC", 50), "train": {"level": "0", "at": "50 m"}}
    return passed(scenario(events, expect, magnets, **options))


def test_an_etcs_override_carries_over_to_the_pzb_until_it_ends():
    expect = [never(BRAKE), ACTIVE, CARRIED, "influence of 2000 Hz", "PZB supervises order, 40"]
    expect += [never(BRAKE), "override ended", "PZB supervises maximum speed", TRIP]
    run = overriding([], expect, [(160, 2000), (300, 2000)])
    assert moment(run, TRIP)[1] == 300


def test_the_carried_override_allows_40():
    overriding([at(170, 60)], [CARRIED, "too fast for order"], [(160, 2000)])


def test_the_order_button_does_not_come_back_as_a_lasting_override():
    events = [after(ACTIVE, 30), at(90, pzb="press order")]
    passed(scenario(events, ["reports override", never(CARRIED), TRIP], [(100, 2000)]))


def test_an_override_keeps_hot_standby_when_it_deletes_the_announcement():
    """G4a. The transition then comes from a balise at the signal."""
    bench, pzb = Bench().authorise(to_ntc("100 m")), Pzb90()
    bench.obu.fit(9, pzb)
    bench.move(0, speed=0)
    assert bench.obu.act("override")
    assert (bench.obu.mode, bench.obu.next_border, pzb.state) == ("SR", None, StmState.HOT_STANDBY)
    bench.pass_group(2, 100, {"N_PIG": 0, "packets": [to_ntc("now")]}, {"N_PIG": 1})
    pzb.pass_magnet(2000)
    assert (bench.obu.mode, pzb.brake, pzb.supervised_speed) == ("SN", False, 40)


def test_hot_standby_ends_with_that_override():
    bench, stm = Bench().authorise(to_ntc("100 m")), Stm()
    bench.obu.fit(9, stm)
    bench.move(0, speed=0)
    bench.obu.act("override")
    bench.move(0, wait=59, speed=0)
    assert stm.state is StmState.HOT_STANDBY
    bench.move(0, speed=0)
    assert stm.state is StmState.COLD_STANDBY


def test_every_stm_hears_of_the_override_but_only_the_active_one_can_start_it():
    class Listening(Stm):
        heard = ()

        def etcs_override(self, active):
            self.heard += (active,)

    obu = started("0", stm := Listening())
    stm.overrides += 1
    obu.advance(1)
    assert stm.heard == ()
    obu.act("override")
    obu.advance(61)
    assert stm.heard == (True, False)


def test_shunting_does_not_end_a_national_trip():
    """SUBSET-026 4.6.3 [35]."""
    expect = [TRIP, never("mode SH"), "mode TR: national trip", IN_COLD]
    passed(scenario([after(STOPPED, 0, driver="shunting")], expect, [(100, 2000)]))


@pytest.mark.parametrize("answers", [True, False])
def test_the_pzb_supervises_again_when_the_engine_leads(answers):
    obu, pzb = Obu(level="NTC 9"), Pzb90()
    obu.fit(9, pzb)
    obu.act("open desk")
    pzb.act("resume answering" if answers else "stop answering")
    actions = ["non leading", "exit non leading", "train data", "start", "acknowledge"]
    assert all(map(obu.act, actions))
    pzb.act("resume answering")
    obu.advance(1)
    assert (obu.mode, pzb.state, pzb.supervised_speed) == ("SN", StmState.DATA_AVAILABLE, 45)


def test_the_system_speed_holds_for_the_system_distance_before_the_border():
    class Slow(Stm):
        entry_limits = EntryLimits(80, 40, 300)

    bench = Bench().authorise(to_ntc("2 km"))
    bench.obu.fit(9, Slow())
    speeds = []
    for place in (1000, 1700, 1900):
        bench.move(place)
        speeds.append(bench.obu.permitted_speed)
    assert speeds == [100, 40, 40]
