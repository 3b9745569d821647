"""Chapter 3 of DB Netz 14-34-014. A test is named by the section and the case's place in it."""

from typing import NamedTuple

import pytest

from tests.ntc.runs import ACTIVE, BRAKE, STOPPED, after, at, moment, never, passed, scenario

pytestmark = pytest.mark.usefixtures("long_steps")


class Figures(NamedTuple):
    """From the notes of the chapter, apart from the product's table."""

    type: str
    top: int
    distant: tuple[int, int, int]
    near: tuple[int, int]
    restrictive: int

    @property
    def lamp(self):
        return self.distant[1]


@pytest.fixture(
    params=[
        Figures("O", 160, (165, 85, 23), (65, 45), 45),
        Figures("M", 120, (125, 70, 29), (50, 35), 25),
        Figures("U", 100, (105, 55, 38), (40, 25), 25),
    ],
    ids=lambda each: each.type,
)
def train(request):
    return request.param


SET_OFF = after(ACTIVE, 40)  # the start program ends at 550 m
FREE = after(STOPPED, 0, delay=1, pzb="press free")
RELEASE_AT_START = after(ACTIVE, pzb="press free")
RELEASED = "PZB supervision released"
NO_BRAKE = never(BRAKE)
FAULT_MODE = ["PZB supervises fault mode", "PZB shows 1000 Hz flashing"]


def braked(why):
    """To a standstill, where the free button releases the brake, and nothing does before."""
    return [
        NO_BRAKE,
        f"PZB brakes to a standstill: {why}",
        BRAKE,
        never("brake released"),
        STOPPED,
        never("brake released"),
        "PZB input: press free",
        "brake released",
    ]


def drive(train, events, expect, magnets=(), until=3000, **options):
    events = [*events, at(until, end=True)]
    return passed(scenario(events, expect, magnets, type=train.type, **options))


def assert_braked_on_curve(run, first, last, magnet):
    _, place, speed = moment(run, BRAKE)
    assert speed == pytest.approx(first + (last - first) * min((place - magnet) / 153, 1), abs=0.01)


def crawl(place, speed):
    """Under 10 km/h for more than 15 s."""
    return [at(place, 8), at(place + 100, speed)]


def test_3_1_1_start_program(train):
    run = drive(train, [after(ACTIVE, 50), FREE], braked("too fast for start program"))
    assert moment(run, BRAKE)[2] == pytest.approx(45, abs=0.01)


def test_3_1_2_release_from_the_start_program(train):
    events = [RELEASE_AT_START, after(RELEASED, 60), at(300, pzb="press vigilance")]
    run = drive(train, events, [NO_BRAKE, RELEASED, NO_BRAKE], until=600)
    assert moment(run, "press vigilance")[2] == pytest.approx(60)


def test_3_1_3_500_hz_after_that_release(train):
    events = [RELEASE_AT_START, after(RELEASED, 20), FREE]
    drive(train, events, [RELEASED, *braked("500 Hz after a release")], [(200, 500)])


def test_3_1_4_500_hz_in_the_start_program(train):
    events = [after(ACTIVE, 20), at(110, 50), FREE]
    run = drive(train, events, braked("too fast for restrictive 500 Hz"), [(100, 500)])
    assert_braked_on_curve(run, train.restrictive, 25, 100)


def overspeed(train, limit, **options):
    events = [SET_OFF, at(600, limit + 2), at(2000, limit + 20), after(BRAKE, limit - 5)]
    expect = [NO_BRAKE, "G flashing", NO_BRAKE, "above the maximum speed", BRAKE]
    expect += [never("press free"), "releases the brake by itself", "brake released"]
    run = drive(train, events, expect, **options)
    _, place, speed = moment(run, "G flashing")
    assert place < 2000 < moment(run, BRAKE)[1]
    assert speed == pytest.approx(limit, abs=0.01)
    assert moment(run, "brake released")[2] == pytest.approx(limit + 5, abs=0.01)


def test_3_2_1_above_the_speed_of_the_vehicle(train):
    overspeed(train, 80, vehicle=80)


def test_3_2_2_above_the_speed_of_the_train_type(train):
    overspeed(train, train.top)


@pytest.mark.parametrize(("mvb", "seconds"), [(False, 4), (True, 2.5)])
def test_3_3_1_no_vigilance(train, mvb, seconds):
    options = {"vigilance_after": "never", "mvb": mvb}
    run = drive(train, [SET_OFF, FREE], braked("no vigilance"), [(600, 1000)], **options)
    assert moment(run, BRAKE)[0] - moment(run, "influence")[0] == pytest.approx(seconds, abs=1e-4)


def test_3_3_2_above_the_1000_hz_curve(train):
    first, last, seconds = train.distant
    events = [SET_OFF, at(600, train.top - 10), FREE]
    expect = ["press vigilance", f"{train.lamp} flashing, 1000 Hz on"]
    run = drive(train, events, [*expect, *braked("too fast for 1000 Hz")], [(1500, 1000)])
    waited = moment(run, BRAKE)[0] - moment(run, "influence")[0]
    assert waited == pytest.approx(15 / (first - last) * seconds, abs=1e-4)


@pytest.mark.parametrize("gap", [710, 1240])
def test_3_3_3_second_1000_hz_without_release(train, gap):
    events = [SET_OFF, at(601 + gap, train.lamp + 5), FREE]
    magnets = [(600, 1000), (600 + gap, 1000)]
    run = drive(train, events, ["influence", "influence", *braked("too fast for 1000 Hz")], magnets)
    assert moment(run, BRAKE)[2] == pytest.approx(train.lamp, abs=0.01)


def not_restrictive_again(train):
    lamps = f"PZB shows {train.lamp} flashing, 1000 Hz on"
    then = ["influence of 1000 Hz", f"PZB supervises 1000 Hz, {train.lamp} km/h", lamps]
    return [RELEASED, NO_BRAKE, *then, NO_BRAKE, never("restrictive")]


def test_3_3_4_1000_hz_after_release_from_restrictive(train):
    events = [SET_OFF, *crawl(650, 40), at(1310, 50, pzb="press free")]
    expect = [NO_BRAKE, "supervises restrictive 1000 Hz", NO_BRAKE, *not_restrictive_again(train)]
    drive(train, events, expect, [(600, 1000), (1600, 1000)])


def test_3_3_4_1000_hz_after_release_from_the_start_program(train):
    events = [RELEASE_AT_START, after(RELEASED, 50)]
    drive(train, events, not_restrictive_again(train), [(300, 1000)], until=1600)


def test_3_3_5_above_the_500_hz_curve(train):
    events = [SET_OFF, at(700, train.near[0] - 5), at(1001, 80)]
    events += [after(STOPPED, 20, delay=16, pzb="press free")]
    expect = braked("too fast for 500 Hz")
    expect.insert(5, "PZB supervises restrictive 500 Hz")
    expect += [NO_BRAKE, "PZB supervises restrictive 1000 Hz", NO_BRAKE]
    run = drive(train, events, expect, [(600, 1000), (1000, 500)], until=1400)
    assert_braked_on_curve(run, *train.near, 1000)


def test_3_3_6_500_hz_in_restrictive_1000_hz(train):
    events = [SET_OFF, *crawl(650, 20), at(1010, 50), FREE]
    expect = ["supervises restrictive 1000 Hz", *braked("too fast for restrictive 500 Hz")]
    run = drive(train, events, expect, [(600, 1000), (1000, 500)])
    assert_braked_on_curve(run, train.restrictive, 25, 1000)


def test_3_3_7_500_hz_after_release(train):
    events = [SET_OFF, at(1310, 20, pzb="press free"), FREE]
    expect = braked("500 Hz after a release")
    drive(train, events, [RELEASED, *expect], [(600, 1000), (1500, 500)])


def plain_500_hz(train):
    curve = "PZB supervises 500 Hz, {} falling to {} km/h".format(*train.near)
    lamps = f"PZB shows {train.lamp} on, 500 Hz on"
    return [NO_BRAKE, RELEASED, NO_BRAKE, curve, lamps, NO_BRAKE, never("restrictive")]


def test_3_3_8_500_hz_after_release_and_1000_hz(train):
    events = [SET_OFF, at(1310, pzb="press free"), at(1900, 22)]
    magnets = [(600, 1000), (1500, 1000), (2100, 500)]
    drive(train, events, plain_500_hz(train), magnets, until=2400)


def test_3_3_8_500_hz_after_release_from_the_start_program_and_1000_hz(train):
    events = [RELEASE_AT_START, after(RELEASED, 50), at(700, 22)]
    drive(train, events, plain_500_hz(train), [(300, 1000), (900, 500)], until=1200)


def test_3_3_9_too_fast_at_500_hz(train):
    events = [SET_OFF, at(600, train.near[0] + 1), FREE]
    run = drive(train, events, braked("too fast for 500 Hz"), [(900, 500)])
    assert moment(run, BRAKE)[1] == 900


def test_3_3_10_below_the_switch_over_speed(train):
    slow = 15 if train.type == "O" else 9
    expect = [NO_BRAKE, "PZB supervises 500 Hz", "PZB supervises restrictive 500 Hz"]
    expect += ["70 alternating, 85 alternating, 500 Hz on", NO_BRAKE]
    run = drive(train, [SET_OFF, at(600, slow)], expect, [(700, 500)], until=950)
    waited = moment(run, "restrictive")[0] - moment(run, "influence")[0]
    assert waited == pytest.approx(15, abs=1e-4)


def test_3_4_1_2000_hz_with_the_order_button(train):
    events = [SET_OFF, at(600, 35), at(680, pzb="hold order"), at(750, pzb="let go order")]
    expect = [NO_BRAKE, never("Befehl 40"), "horn on", never("Befehl 40"), "influence of 2000 Hz"]
    expect += ["Befehl 40 on", NO_BRAKE, "let go order", never("Befehl 40"), NO_BRAKE]
    drive(train, events, expect, [(700, 2000)], until=900)


def test_3_4_2_2000_hz(train):
    drive(train, [SET_OFF, FREE], braked("2000 Hz"), [(700, 2000)])


@pytest.fixture(params=[500, 1000])
def hertz(request):
    return request.param


def change_cabs(train, hertz, actions, expect, more=()):
    """The train is influenced at 700 m, and stands a little further on when the cabs change."""
    speed = train.near[1] - 5
    events = [SET_OFF, at(600, speed), at(710, 0), after("influence", speed, delay=12, pzb=actions)]
    expect = [NO_BRAKE, f"PZB supervises {hertz} Hz", "PZB supervises nothing", *expect, NO_BRAKE]
    run = drive(train, [*events, *more], expect, [(700, hertz)], until=2000)
    assert moment(run, "neutral")[2] == 0
    return run


def assert_still_in_effect(train, hertz, actions):
    expect = [actions[-1], f"PZB supervises {hertz} Hz", "PZB supervises maximum speed"]
    run = change_cabs(train, hertz, actions, expect)
    ends = [each.place for each in run.steps if "supervises maximum speed" in each.text]
    assert ends[-1] == pytest.approx(700 + {500: 250, 1000: 1250}[hertz], abs=0.01)


def test_3_5_1_direction_switch_to_neutral_and_back(train, hertz):
    assert_still_in_effect(train, hertz, ["cab 1 neutral", "cab 1 forward"])


TO_CAB_2, TO_CAB_1 = ["cab 1 neutral", "cab 2 forward"], ["cab 2 neutral", "cab 1 forward"]


def test_3_5_2_other_cab_without_moving(train, hertz):
    assert_still_in_effect(train, hertz, TO_CAB_2 + TO_CAB_1)


def test_3_5_3_setting_off_from_the_other_cab(train, hertz):
    expect = ["PZB supervises start program", "70 alternating, 85 alternating"]
    change_cabs(train, hertz, TO_CAB_2, expect)


def test_3_5_4_back_in_the_first_cab(train, hertz):
    more = [after("cab 2 forward", 0, delay=3), after("cab 2 forward", 20, delay=12, pzb=TO_CAB_1)]
    expect = ["cab 1 forward", "PZB supervises start program", never(f"{hertz} Hz")]
    run = change_cabs(train, hertz, TO_CAB_2, expect, more)
    assert moment(run, "cab 2 neutral")[2] == 0


def test_3_6_1_fault_switch_at_rest(train):
    events = [after(ACTIVE, 40, pzb="fault switch on")]
    expect = [NO_BRAKE, *FAULT_MODE, never("PZB shows"), NO_BRAKE]
    drive(train, events, expect, [(100, 2000)], until=200)


def test_3_6_2_fault_switch_while_moving(train):
    events = [SET_OFF, at(600, pzb="fault switch on"), FREE]
    expect = braked("fault switch while moving")
    expect[2:2] = FAULT_MODE
    run = drive(train, events, expect)
    assert run._simulator.vehicle.pzb.stm.indications == {"1000 Hz": "flashing"}


def test_3_6_3_both_cabs_forward(train):
    events = [after(ACTIVE, 40, pzb="cab 2 forward"), at(600, pzb="cab 2 neutral")]
    expect = [NO_BRAKE, *FAULT_MODE, "cab 2 neutral", "PZB supervises maximum speed"]
    run = drive(train, events, [*expect, f"PZB shows {train.lamp} on", NO_BRAKE], until=700)
    assert moment(run, "fault mode")[2] == pytest.approx(5, abs=0.01)


def test_3_6_4_direction_switch_to_reverse(train):
    drive(train, [after(ACTIVE, 20, pzb="cab 1 reverse")], [*FAULT_MODE, NO_BRAKE], until=50)


def held(train, button, expect):
    events = [SET_OFF, at(600, pzb=f"hold {button}"), at(850, pzb=f"let go {button}")]
    return drive(train, events, [NO_BRAKE, f"hold {button}", *expect, NO_BRAKE], until=900)


def test_3_7_1_order_button_held(train):
    held(train, "order", ["horn on", "let go order"])


def test_3_7_2_free_button_held(train):
    held(train, "free", [never("horn"), "let go free"])


def test_3_7_3_vigilance_button_held(train):
    run = held(train, "vigilance", ["horn on", "Befehl 40 on, horn on", "let go vigilance"])
    assert moment(run, "Befehl 40")[1] == pytest.approx(825, abs=0.01)


def test_3_7_4_stuck_vigilance_button_at_1000_hz(train):
    events = [SET_OFF, at(600, pzb="hold vigilance"), FREE]
    expect = ["horn on", *braked("no vigilance")]
    drive(train, events, expect, [(830, 1000)], vigilance_after="never")


def test_3_8_1_main_switch_on_while_moving(train):
    events = [SET_OFF, at(600, pzb="main switch off"), at(610, pzb="main switch on"), FREE]
    expect = ["main switch on", "switched on while moving", never("brake released"), STOPPED]
    drive(train, events, [*expect, never("brake released"), "press free", "brake released"])


def test_3_8_2_restart_while_moving(train):
    events = [SET_OFF, at(600, pzb=["main switch off", "main switch on"]), FREE]
    expect = [NO_BRAKE, "PZB shows nothing", BRAKE, never("brake released"), STOPPED]
    drive(train, events, [*expect, never("brake released"), "press free", "brake released"])
