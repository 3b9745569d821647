"""Ril 483.0113, where the confirmation run has no case."""

import pytest

from etcs_codec import EtcsError
from etcs_codec.ntc import Pzb90, StmState
from tests.ntc.runs import Bench

ALTERNATING = {"70": "alternating", "85": "alternating"}


def test_the_start_program_shows_after_setting_off_and_lasts_550_m():
    bench = Bench(standing=True)
    assert (bench.pzb.supervised_speed, bench.pzb.indications) == (45, {"85": "on"})
    assert bench.run(549).pzb.indications == ALTERNATING
    assert bench.run(1).pzb.supervised_speed == 165


def test_1000_hz_can_be_released_after_700_m_and_ends_at_1250_m():
    bench = Bench().magnet(1000).run(699).act("press free")
    assert bench.pzb.indications == {"85": "flashing", "1000 Hz": "on"}
    assert bench.run(1).pzb.indications == {"85": "flashing"}
    assert bench.run(549).running == ["1000 Hz"]
    assert bench.run(1).running == []
    assert Bench().magnet(1000).run(700).act("press free").pzb.indications == {"85": "on"}


def test_the_1000_hz_lamp_waits_for_the_button_to_be_let_go_and_pauses_for_a_second_magnet():
    bench = Bench().act("hold vigilance")
    bench.pzb.pass_magnet(1000)
    assert bench.run(100).pzb.indications == {"85": "on", "horn": "on"}
    assert "1000 Hz" in bench.act("let go vigilance").pzb.indications
    assert "1000 Hz" not in bench.magnet(1000).stand(0.4).pzb.indications
    assert "1000 Hz" in bench.stand(0.1).pzb.indications


def test_a_released_supervision_returns_at_once():
    bench = Bench().magnet(1000).run(700).act("press free").run(549, 86)
    assert not bench.pzb.brake
    assert bench.magnet(1000).pzb.brake
    assert not Bench().magnet(1000).run(700).act("press free").run(550, 86).magnet(1000).pzb.brake


def test_a_released_supervision_returns_at_the_speed_of_the_lamp_before_its_curve_has_fallen():
    bench = Bench("U").magnet(1000).run(300, 88).run(200, 75).run(200, 60)
    bench.act("press free").run(10, 56)
    assert bench.now < 38 and not bench.pzb.brake
    assert bench.magnet(1000).pzb.brake


def test_release_waits_for_700_m_from_the_last_magnet_and_for_the_end_of_500_hz():
    assert Bench().magnet(1000).run(400).magnet(1000).run(699).act("press free").running
    bench = Bench().magnet(1000).run(700).magnet(500).run(249).act("press free")
    assert bench.running == ["500 Hz", "1000 Hz"]
    assert bench.run(1).act("press free").running == []


def test_a_later_1000_hz_influence_does_not_lengthen_the_restriction():
    bench = Bench().magnet(1000).stand(15).run(1000).magnet(1000).run(249)
    assert bench.pzb.supervised_speed == 45
    assert bench.run(1).pzb.supervised_speed == 85
    assert bench.stand(15).run(999).pzb.supervised_speed == 45


def test_the_15_s_begin_anew_when_the_train_is_faster():
    assert Bench().magnet(1000).stand(14).run(1, 10).stand(14).running == ["1000 Hz"]


@pytest.mark.parametrize(("stop", "length"), [(99, 200), (101, 250)])
def test_the_length_of_restrictive_500_hz(stop, length):
    bench = Bench("M").magnet(500).run(stop).stand(15).run(length - stop - 1)
    assert bench.pzb.supervisions[0] == ("restrictive 500 Hz", 25)
    assert bench.run(1).running == []


def test_restrictive_500_hz_hands_the_restriction_on():
    bench = Bench().magnet(1000).run(100).magnet(500).run(83.4, 20)
    assert bench.running == ["500 Hz", "1000 Hz"]  # 20 km/h meets the switch-over curve at 76.5 m
    bench = Bench().magnet(1000).run(100).magnet(500).run(200, 15)
    assert bench.running == ["restrictive 1000 Hz"]
    assert bench.magnet(500).pzb.indications == ALTERNATING | {"500 Hz": "on"}


def test_a_second_500_hz_magnet_is_not_read():
    bench = Bench().magnet(500).run(200, 40).magnet(500).run(50, 40)
    assert bench.running == []
    assert [note.text for note in bench.pzb.notes() if "of 500" in note.text] == [
        "PZB influence of 500 Hz",
        "PZB ignores a second magnet of 500 Hz",
    ]


def test_the_order_button_allows_40_and_lower_supervisions_stay():
    assert not Bench().act("hold order").magnet(2000).run(10, 40).pzb.brake
    assert Bench().act("hold order").magnet(2000).run(10, 41).pzb.brake
    assert not Bench().act("hold order").magnet(2000).act("let go order").run(10, 41).pzb.brake
    assert Bench().act("hold order").run(225).magnet(2000).pzb.tripped
    bench = Bench("U").magnet(500).run(160).act("hold order").magnet(2000)
    assert bench.pzb.supervised_speed == 25
    assert {"500 Hz", "Befehl 40"} <= bench.pzb.indications.keys()


def test_the_free_button_does_nothing_to_a_brake_before_standstill():
    bench = Bench().magnet(2000).run(10, 1).act("press free")
    assert bench.pzb.indications == {"1000 Hz": "flashing", "S": "on"}
    assert bench.stand().act("hold free").pzb.indications == {"85": "on", "horn": "on"}


@pytest.mark.parametrize("action", ["fault switch on", "cab 1 reverse"])
def test_fault_mode_ends_the_call_for_vigilance_and_the_order_supervision(action):
    bench = Bench().stand().act("hold order").magnet(2000)
    bench.pzb.pass_magnet(1000)
    bench.act(action).stand(10)
    assert (bench.pzb.brake, bench.pzb.supervisions) == (False, [("fault mode", 105)])
    bench.act("let go order", "fault switch off", "cab 1 forward")
    assert bench.pzb.indications == {"85": "flashing", "1000 Hz": "on"}


def test_a_train_without_a_direction_is_braked_once_it_moves():
    assert Bench().run(10, 72).act("cab 1 neutral").pzb.brake
    bench = Bench().stand().act("cab 1 neutral").run(10, 5)
    assert not bench.pzb.brake
    assert bench.run(10, 6).pzb.brake
    assert not bench.stand().act("cab 1 forward", "press free").pzb.brake
    assert not Bench(state=StmState.HOT_STANDBY).act("cab 1 neutral").run(10, 72).pzb.brake


def switched_on_over(frequency):
    bench = Bench(state=StmState.COLD_STANDBY, standing=True)
    bench.pzb.pass_magnet(frequency)
    return bench.order(StmState.DATA_AVAILABLE)


def test_switching_on_over_1000_hz():
    bench = switched_on_over(1000).stand(30)
    assert bench.pzb.brake
    assert bench.act("press free").pzb.indications == {"85": "flashing", "1000 Hz": "on"}
    assert bench.run(549).act("press free").pzb.indications == ALTERNATING | {"1000 Hz": "on"}
    assert bench.run(150).pzb.indications == {"85": "flashing", "1000 Hz": "on"}
    assert bench.run(1).act("press free").running == []


def test_switching_on_over_500_hz():
    bench = switched_on_over(500).run(199).act("press free")
    assert bench.running == ["restrictive 500 Hz", "start program"]
    assert bench.run(1).act("press free").running == []


def test_switching_on_over_2000_hz():
    bench = switched_on_over(2000)
    assert bench.pzb.brake
    assert bench.act("press free").run(10).pzb.indications == ALTERNATING


def test_an_order_against_the_state_table_is_a_failure():
    pzb = Bench().order(StmState.HOT_STANDBY).order(StmState.DATA_AVAILABLE).pzb
    assert (pzb.state, pzb.supervisions) == (StmState.FAILURE, [])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Pzb90("X"), "train type O, M or U"),
        (lambda: Pzb90(max_speed=-1), "maximum speed"),
        (lambda: Pzb90().pass_magnet(50), "500, 1000 or 2000 Hz"),
        (lambda: Pzb90().act("press vigilence"), "did you mean .?press vigilance"),
        (lambda: Pzb90().advance(-1, 0, 0), "time that runs forwards"),
        (lambda: Pzb90().advance(1, float("nan"), 0), "finite"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(EtcsError, match=message):
        call()
