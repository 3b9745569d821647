"""Chapters 4 to 6 of DB Netz 14-34-014. A test is named by the section and the case's place in it.

Those that take `line` run as chapter 5 (L72) and as chapter 6 (CIR-ELKE).
"""

import pytest

from tests.ntc.lzb_runs import (
    BRAKE_MARGIN,
    CIR_ELKE,
    GUIDES,
    REST,
    WARNING_MARGIN,
    driven,
    entry,
    guidance,
    shows,
    stm,
)
from tests.ntc.runs import ACTIVE, BRAKE, after, at, moment, never

NO_BRAKE, RELEASED = never(BRAKE), "brake released"
UNDER_PZB = {"B": "on", "85": "on"}
LOST, FALLS_BACK = "LZB has lost transmission", "LZB falls back to the PZB"
HANDS_OVER = "hands over to the PZB"


@pytest.fixture(params=[{}, {"cir_elke": CIR_ELKE}], ids=["chapter 5", "chapter 6"])
def line(request):
    return request.param


def drive(line, events, expect, **options):
    return driven(events, expect, figures=line, **options)


def halt(place):
    return {"at": f"{place} m", "speed": "0 km/h"}


def go(event, delay=0):
    return {"after": {"event": event}, "delay": f"{delay} s", "speed": "40 km/h"}


def test_4_1_1_fault_switch_to_fault():
    events = [at(10, lzb="fault switch on"), halt(20), after(REST, delay=1, end=True)]
    dark = shows("70 alternating")
    run = driven(events, [shows("B on"), "fault switch on", REST, dark])
    assert moment(run, dark)[2] == 0
    assert "B" not in stm(run).indications


def test_4_1_2_fault_switch_back():
    switch = after(ACTIVE, 0, pzb="press free", lzb=["fault switch on", "fault switch off"])
    events = [switch, after(ACTIVE, delay=5, lzb="train data")]
    run = driven(events, [shows("85 on"), "switch off", "85 flashing", "LZB input: train data"])
    assert stm(run).indications == UNDER_PZB


@pytest.mark.parametrize(("button", "sounds"), [("order", 1), ("free", 0), ("vigilance", 1)])
def test_4_2_a_button_held_for_250_m(button, sounds):
    events = [at(5, pzb="press free"), at(10, pzb=f"hold {button}"), at(260, end=True)]
    run = driven(events, [NO_BRAKE, "Befehl 40 on", NO_BRAKE])
    assert moment(run, "Befehl 40")[1] == pytest.approx(235)
    assert stm(run).indications == UNDER_PZB | {"Befehl 40": "on"} | dict([("horn", "on")] * sounds)


def test_1_1_entry(line):
    run = drive(line, [at(5, pzb="press free"), entry(80), at(50, end=True)], ["85 on", GUIDES])
    assert stm(run).indications == {"B": "on", "Ü": "on"}


def test_1_2_overspeed(line):
    events = [entry(40), at(11, 60), after(RELEASED, end=True)]
    run = drive(line, events, [NO_BRAKE, "G flashing", BRAKE, "releases the brake by", RELEASED])
    speeds = [moment(run, each)[2] for each in ("G flashing", BRAKE, RELEASED)]
    assert speeds == pytest.approx([40 + WARNING_MARGIN, 40 + BRAKE_MARGIN, 40], abs=0.01)


def test_2_1_the_stop_lies_before_the_signal(line):
    signal = {"signals": [{"name": "A", "at": "230 m", "kind": "main", "aspect": "stop"}]}
    events = [entry(60, (0, 200)), after(REST, delay=5, end=True)]
    run = driven(events, [NO_BRAKE, never("G flashing")], figures=line, line=signal)
    place = run.steps[-1].place
    assert run.steps[-1].text == REST
    assert place + stm(run).displayed.target_distance == pytest.approx(210)
    assert 12.5 <= 230 - place <= 25


def test_2_2_passing_the_stop(line):
    events = [entry(20, (0, 20)), at(11, 6), after(REST, 0, pzb="hold order")]
    events += [after(REST, delay=2.9, pzb="let go order"), after(REST, delay=4, pzb="hold order")]
    expect = [NO_BRAKE, "stop passed", "H on", BRAKE, never(RELEASED), "let go order", RELEASED]
    run = drive(line, events, expect)
    assert moment(run, "H on")[1] == pytest.approx(30, abs=0.01)
    assert moment(run, RELEASED)[0] - moment(run, "hold order")[0] == pytest.approx(4 + 3, abs=0.01)
    assert "H" not in stm(run).indications


def test_2_3_passing_the_stop_with_the_order_button(line):
    events = [entry(60, (0, 30)), after(REST, pzb="hold order"), at(100, end=True)]
    events += [after(REST, delay=3.1, pzb="let go order")]
    run = drive(line, events, [NO_BRAKE, never("H on"), never("G flashing")])
    assert run._simulator.vehicle.place == 100


def ending(line, delay, expect):
    events = [entry(60), at(100, lzb=guidance(60, (40, 250), end_distance="250 m"))]
    events += [after("Ende flashing", delay=delay, pzb="press free"), at(360, end=True)]
    run = drive(line, events, ["target 40 km/h in 250 m", "Ende flashing", *expect, HANDS_OVER])
    assert moment(run, HANDS_OVER)[1:] == pytest.approx((350, 40), abs=0.01)
    assert stm(run).indications == UNDER_PZB
    return run


def test_3_1_end_acknowledged(line):
    ending(line, 5.9, [NO_BRAKE, shows("B on, Ü on, Ende on"), NO_BRAKE])


def test_3_2_end_acknowledged_late(line):
    run = ending(line, 8, [BRAKE, never(RELEASED), "press free", "Ende on", RELEASED])
    assert moment(run, BRAKE)[0] - moment(run, "Ende flashing")[0] == pytest.approx(6, abs=0.01)
    assert moment(run, RELEASED)[2] > 0


def losing(figures, target, events, expect, fault=False):
    """At 100 km/h in full block. A second press of the free button comes too early to count."""
    events = [entry(100), at(300, lzb="transmission lost"), *events]
    events += [after(LOST, delay=1, pzb=["press free", "press free"])]
    events += [after("85 flashing", delay=1, pzb="press free")]
    events += [{"at": "0 s", "pzb": "fault switch on"}] * fault
    lost = [f"{LOST}, target {target} km/h", "Ü flashing", never(FALLS_BACK), "85 flashing"]
    return drive(figures, events, [NO_BRAKE, *lost, NO_BRAKE, FALLS_BACK, *expect])


def test_5_4_1_loss_in_full_block():
    expect = [shows("B on, 85 on, 1000 Hz on"), NO_BRAKE, "failure distance ends"]
    run = losing({}, 40, [after("failure distance ends", end=True)], expect)
    assert moment(run, "85 flashing")[2] == pytest.approx(85, abs=0.01)
    assert moment(run, "distance ends")[1] - moment(run, FALLS_BACK)[1] == pytest.approx(1800)
    assert stm(run).indications == UNDER_PZB


ABOVE_FAULT_SPEED = [after(FALLS_BACK, 120), after(RELEASED, end=True)]
SELF_RELEASING = ["supervises fault mode", BRAKE, "PZB releases the brake by itself", RELEASED]


def test_5_4_2_loss_in_full_block_and_fault_mode():
    run = losing({}, 40, ABOVE_FAULT_SPEED, SELF_RELEASING, fault=True)
    assert stm(run).indications.items() >= {"1000 Hz": "flashing"}.items()
    assert "85" not in stm(run).indications


def cir_elke(failure_speed):
    """The driver keeps to the target of 60 km/h, and is told to go under it."""
    figures = {"cir_elke": CIR_ELKE | {"failure_speed": f"{failure_speed} km/h"}}
    return figures, 60


SLOWER = {"after": {"event": LOST}, "delay": "5 s", "speed": "55 km/h"}
ENDS = after(FALLS_BACK, end=True)


def test_6_4_1_loss_in_full_block():
    high = losing(*cir_elke(170), [SLOWER, ENDS], [])
    assert moment(high, "85 flashing")[2] == pytest.approx(60, abs=0.01)
    assert (stm(high).indications, stm(high).displayed) == (UNDER_PZB, (None, None, None))
    low = stm(losing(*cir_elke(70), [SLOWER, ENDS], []))
    assert (low.indications, low.displayed) == (UNDER_PZB | {"1000 Hz": "on"}, (70, 70, 200))


def test_6_4_2_loss_in_full_block_and_fault_mode():
    high = stm(losing(*cir_elke(170), [SLOWER, *ABOVE_FAULT_SPEED], SELF_RELEASING, fault=True))
    assert (high.indications["1000 Hz"], "85" in high.indications) == ("flashing", False)
    low = stm(losing(*cir_elke(70), [SLOWER, ENDS], [], fault=True))
    assert (low.indications, low.displayed) == ({"B": "on", "1000 Hz": "on"}, (70, 70, 200))
    figures, target = cir_elke(150)
    figures["cir_elke"]["failure_distance"] = "2 km"
    losing(figures, target, [SLOWER, *ABOVE_FAULT_SPEED], SELF_RELEASING, fault=True)


def leaving_on_an_order(line, events, expect):
    asks, leaves = "Befehl 40 flashing", "Befehl 40 on"
    events = [entry(40, block="partial"), *events, after(asks, delay=1, pzb="hold order")]
    events += [after(leaves, pzb="let go order"), go(leaves), after(HANDS_OVER, end=True)]
    run = drive(line, events, [NO_BRAKE, *expect, asks, NO_BRAKE, leaves, NO_BRAKE, HANDS_OVER])
    assert moment(run, asks)[2] == 0
    assert moment(run, leaves)[0] - moment(run, "hold order")[0] == pytest.approx(10, abs=0.01)
    assert moment(run, HANDS_OVER)[1] - moment(run, leaves)[1] == pytest.approx(50, abs=0.01)
    return stm(run).indications


def test_4_3_loss_in_partial_block(line):
    events = [at(60, lzb="transmission lost"), after(LOST, delay=1, pzb="press free")]
    assert leaving_on_an_order(line, events, [f"{LOST}, target 0 km/h", "Ü flashing"]) == UNDER_PZB


def ordered(line, order, button=None):
    """The lamp and the permitted speed at a stop, after the order and the buttons."""
    events = [entry(60, (0, 20)), after(REST, lzb=guidance(50, order=order))]
    events += [after(REST, delay=1, pzb=button)] if button else []
    lzb = stm(drive(line, [*events, after(REST, delay=2, end=True)], [NO_BRAKE]))
    lamps = {name: how for name, how in lzb.indications.items() if name not in ("B", "Ü")}
    speed = lzb.displayed.permitted_speed
    return lamps, "held" if lzb.displayed.target_speed == 0 else speed


def test_5_1_substitute_order(line):
    assert ordered(line, "substitute") == ({"E40": "on"}, 50)


def test_5_2_caution_order(line):
    assert ordered(line, "caution", "press vigilance") == ({"V40": "flashing"}, "held")
    assert ordered(line, "caution", "press free") == ({"V40": "on"}, 40)


def test_5_3_other_track_order(line):
    assert ordered(line, "other track", "press free") == ({"E40": "flashing"}, "held")
    assert ordered(line, "other track", "press vigilance") == ({"E40": "flashing"}, 40)


def aborted(line, **action):
    events = [entry(40), halt(20), after(REST, **action), after(REST, delay=1, end=True)]
    return stm(drive(line, events, [NO_BRAKE, never(HANDS_OVER), REST, HANDS_OVER, NO_BRAKE]))


def test_6_1_fault_switch_in_full_block(line):
    lzb = aborted(line, lzb="fault switch on")
    assert (lzb.indications, lzb.supervisions) == ({"85": "on"}, [("maximum speed", 165)])


def test_6_2_fault_switch_in_partial_block(line):
    events = [halt(20), after(REST, lzb="fault switch on")]
    assert leaving_on_an_order(line, events, ["is aborted"]) == {"85": "on"}


def test_6_3_direction_switch_to_reverse(line):
    lzb = aborted(line, pzb="cab 1 reverse")
    assert (lzb.indications, lzb.supervisions) == ({"1000 Hz": "flashing"}, [("fault mode", 105)])
