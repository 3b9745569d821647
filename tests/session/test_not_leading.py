"""The modes Non Leading and Sleeping (SUBSET-026 4.4.6, 4.4.15)."""

from math import inf

import pytest

import etcs_codec as etcs
from etcs_codec import Packet
from etcs_codec.session import Call, Obu, replay
from tests.session.test_obu import RBC, Bench


def non_leading():
    bench = Bench().authorise()
    assert bench.obu.act("non leading")
    return bench


def sleeping():
    """Its mission has ended, and it has called the RBC again to report the mode."""
    bench = Bench()
    assert bench.obu.act("close desk")
    bench.give(39)
    assert bench.obu.act("sleeping")
    bench.obu.connected(RBC)
    bench.give(32, M_VERSION="2.1")
    return bench


@pytest.mark.parametrize(("enter", "mode", "code"), [(non_leading, "NL", 11), (sleeping, "SL", 5)])
def test_the_mode_is_reported_and_nothing_stops_the_train(enter, mode, code):
    bench = enter()
    assert code == bench.sent(136)[-1].packets[0].M_MODE
    bench.authorise().give(16, NID_EM=1)
    bench.pass_group(2, 100, {"N_PIG": 0}, None)
    bench.obu.read_balise(bytes(etcs.balise("3.0")))
    bench.give(24, Packet(41, D_LEVELTR="now", levels=[{"M_LEVELTR": 0, "L_ACKLEVELTR": 0}]))
    obu = bench.obu
    assert (obu.mode, obu.level, obu.permitted_speed) == (mode, "0", inf)
    assert (obu.authority, obu.brake, obu.request) == (None, None, None)


@pytest.mark.parametrize("enter", [non_leading, sleeping])
@pytest.mark.parametrize("wakes", [0, 1])
def test_a_handover_is_followed_without_train_data(enter, wakes):
    bench = enter()
    bench.give(24, Packet(131, D_RBCTR=500, NID_C=1, NID_RBC=2, Q_SLEEPSESSION=wakes))
    bench.obu.connected("rbc 1/2")
    bench.give(32, peer="rbc 1/2", M_VERSION="2.1")
    assert ("rbc 1/2" in bench.obu.sessions) == (enter is non_leading or wakes)
    assert len(bench.sent(129)) == 1


@pytest.mark.parametrize("wakes", [0, 1])
def test_a_sleeping_unit_calls_only_if_the_order_says_so(wakes):
    bench = sleeping()
    bench.give(24, Packet(42, Q_RBC=1, NID_C=1, NID_RBC=2, Q_SLEEPSESSION=wakes))
    assert any(call.peer == "rbc 1/2" for call in bench.all(Call)) == wakes


def test_non_leading_is_a_mission_and_sleeping_is_none():
    bench = non_leading()
    assert bench.obu.act("exit non leading")
    assert (bench.obu.mode, len(bench.sent(150))) == ("SB", 1)
    bench = sleeping()
    assert bench.obu.act("exit sleeping")
    assert (bench.obu.mode, bench.sent(150)) == ("SB", [])


@pytest.mark.parametrize(
    ("before", "speed", "action", "mode"),
    [
        ([], 0, "non leading", None),
        ([], 1, "sleeping", None),
        (["open desk"], 0, "sleeping", None),
        (["open desk"], 1, "non leading", None),
        (["open desk", "train data", "start", "acknowledge"], 0, "non leading", None),
        (["open desk", "shunting"], 0, "non leading", "NL"),
        *(
            (["open desk", "train data", "non leading"], 0, action, None)
            for action in ("train data", "start", "shunting", "override", "exit sleeping")
        ),
        (["open desk", "non leading"], 1, "exit non leading", None),
        (["open desk", "non leading"], 1, "close desk", "SB"),
        (["open desk", "non leading"], 0, "level 1", "NL"),
        (["sleeping"], 1, "exit sleeping", None),
        (["sleeping"], 1, "open desk", "SB"),
    ],
)
def test_the_ways_in_and_out(before, speed, action, mode):
    """Without a `mode` the action is refused."""
    obu = Obu(level="0")
    assert all(map(obu.act, before))
    obu.advance(1, 0, speed)
    unchanged = obu.mode
    assert (obu.act(action), obu.mode) == (mode is not None, mode or unchanged)


def test_the_jru_file_holds_the_drivers_choices(tmp_path):
    events = [{"at": "0 s", "driver": ["open desk", "level NTC 6", "non leading"]}]
    replay({"line": {}, "train": {"level": "0"}, "events": events}).save(tmp_path / "run.jru")
    records = [record.message for record in etcs.read(tmp_path / "run.jru")]
    assert [each.M_DRIVERACTIONS for each in records if each.NID_MESSAGE == 11] == [38, 12]
    assert [each.NID_NTC for each in records if each.NID_MESSAGE == 26] == [6]
    assert records[-1].M_MODE == 11
