"""The LZB beyond DB's cases: any step, its inputs, and the report."""

from math import nan

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from etcs_codec import EtcsError
from etcs_codec.ntc import CirElke, EndProcedure, Guidance, Lzb, LzbFigures, StmState
from etcs_codec.report.replayed import pzb_overlay
from etcs_codec.session import load_scenario, replay
from etcs_codec.session.scenario import vehicle
from tests.ntc.lzb_runs import FIGURES, GUIDES, REST, driven, entry, guidance, with_lzb
from tests.ntc.runs import BRAKE, after, at, never

EXAMPLES = 60
speeds, lengths = st.sampled_from([0, 40, 60, 120, 200]), st.integers(0, 1500)
guidances = st.builds(
    Guidance,
    permitted_speed=st.integers(10, 200),
    block=st.sampled_from(["full", "partial"]),
    target_speed=speeds,
    target_distance=lengths,
    order=st.sampled_from([None, None, None, "caution", "substitute"]),
    end_distance=st.none() | lengths,
)
inputs = guidances | st.sampled_from(
    [
        *(1000, 2000, "press free", "press free", "press vigilance", "hold order", "let go order"),
        *(("transmission lost",), ("transmission lost",), ("fault switch on",)),
    ]
)
legs = st.tuples(st.integers(1, 40), speeds | st.integers(0, 200), st.lists(inputs, max_size=3))
journeys = st.tuples(guidances, st.booleans(), st.lists(legs, min_size=3, max_size=10))


def bench(cir_elke=False):
    after_loss = CirElke(target_speed=60, failure_speed=70, failure_distance=300)
    end = EndProcedure(button="vigilance", within=6.5)
    margins = {"warning_margin": 3, "brake_margin": 8}
    lzb = Lzb(
        LzbFigures(deceleration=0.7, end=end, cir_elke=(cir_elke and after_loss) or None, **margins)
    )
    lzb.order(StmState.DATA_AVAILABLE)
    return lzb


def story(journey, steps):
    """The times of each note, apart from the lamps, which may pass through a state in no time."""
    first, cir_elke, route = journey
    lzb, now, odometer, speed, lamps = bench(cir_elke), 0, 0, 0, []
    lzb.guide(first)
    ways = {int: lzb.pass_magnet, str: lzb.act, Guidance: lzb.guide}
    for seconds, target, given_there in route:
        for step in range(1, steps + 1):
            time, reached = seconds * step / steps, speed + (target - speed) * step / steps
            lzb.advance(now + time, odometer + (speed + reached) / 7.2 * time, reached)
            assert lzb.brake or reached <= dict(lzb.supervisions).get("LZB", 999) + 1e-6
        now, odometer, speed = now + seconds, odometer + (speed + target) / 7.2 * seconds, target
        lamps.append((lzb.indications, lzb.brake, lzb.tripped))
        for each in given_there:
            ways.get(type(each), lambda action: lzb.act_on_lzb(*action))(each)
    times = {}
    for note in lzb.notes():
        times.setdefault(note.text, []).append(note.time)
    return {text: each for text, each in times.items() if "shows" not in text}, lamps


@settings(max_examples=EXAMPLES, deadline=None, derandomize=True)
@given(journeys, st.integers(2, 25))
def test_outcomes_do_not_depend_on_the_step(journey, steps):
    (coarse, lamps), (fine, same) = story(journey, 1), story(journey, steps)
    assert lamps == same
    assert fine == {text: pytest.approx(times, abs=1e-3) for text, times in coarse.items()}


def test_the_curve_is_met_in_the_middle_of_a_step():
    """At 72 km/h it is 8 km/h under the train where (64 / 3.6)² / 1.4 m are left."""
    lzb = bench()
    lzb.advance(0, 0, 72)
    lzb.guide(Guidance(permitted_speed=100, block="full", target_speed=0, target_distance=500))
    lzb.advance(60, 1200, 72)
    times = [each.time for each in lzb.notes() if "LZB brakes" in each.text]
    assert times == pytest.approx([(500 - (64 / 3.6) ** 2 / 1.4) / 20, 25], abs=1e-3)


def test_a_scenario_tells_the_same_story_with_any_step(monkeypatch):
    events = [entry(60, (0, 300)), at(11, 60), after(REST, end=True)]
    stories = []
    for step in (0.1, 0.5, 2):
        monkeypatch.setattr(vehicle, "STEP", step)
        stories.append([each.text for each in driven(events, ["above the permitted"]).steps])
    assert stories[0] == stories[1] == stories[2]


def test_magnets_count_again_once_transmission_is_lost():
    events = [entry(40), at(50, lzb="transmission lost"), after(BRAKE, end=True)]
    driven(
        events, [never("influence"), "has lost", "standstill: 2000 Hz"], [(30, 2000), (90, 2000)]
    )


def test_a_new_guidance_does_not_lift_the_brake_for_a_passed_stop():
    events = [entry(40, (0, 0)), after(REST, lzb=guidance(40), pzb="press free")]
    driven(events, ["stop passed", never("brake released")])


@pytest.mark.parametrize(("percentage", "event"), [(59, "percentage is too low"), (60, GUIDES)])
def test_a_low_brake_percentage_bars_it(percentage, event):
    train = {"brakes": {"percentage": f"{percentage} %"}}
    driven([entry(40), at(20, end=True)], [event], train=train)


def test_after_its_fault_switch_it_needs_train_data():
    switch = {"at": "0 s", "lzb": ["fault switch on", "fault switch off"]}
    events = [switch, at(5, lzb="train data"), entry(40), at(20, end=True)]
    driven(events, ["only at rest", "it has no train data", never(GUIDES)])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"lzb": {}}, "lzb.deceleration: is missing"),
        ({"lzb": FIGURES | {"brake_margin": "3 km/h"}}, "above the warning_margin"),
        ({"lzb": FIGURES | {"cir_elke": {}}}, "cir_elke.target_speed: is missing"),
        ({"lzb": None}, "the train has no LZB"),
        ({"pzb": None}, 'add a section "pzb"'),
        ({"lzb": {key: FIGURES[key] for key in list(FIGURES)[:3]}}, 'needs the figures "end"'),
        ({"events": at(1, lzb="transmission last")}, "did you mean transmission lost"),
        ({"events": at(1, lzb=guidance(40, target_speed="0 km/h"))}, "or neither"),
        ({"events": at(1, lzb=guidance(0, order="caution"))}, "above 0 km/h"),
    ],
)
def test_what_is_missing_or_wrong_is_named(changes, message):
    document = with_lzb([entry(40, end_distance="1 km")], []) | changes
    with pytest.raises(EtcsError, match=message):
        load_scenario({key: value for key, value in document.items() if value is not None})


@pytest.mark.parametrize("values", [(nan, "full"), (-1, "full"), (40, "half")])
def test_a_bad_guidance_is_refused(values):
    with pytest.raises(EtcsError, match="expected"):
        Guidance(permitted_speed=values[0], block=values[1])


def test_the_bundled_run_has_a_band_in_the_report():
    run = replay("lzb")
    overlay = pzb_overlay(run)
    assert run.failures == []
    assert [label for _, label in overlay.bands["LZB"]] == ["guidance", None, None]
    assert {45, 187, 147} <= {speed for _, speed in overlay.curve}
