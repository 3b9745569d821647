"""What holds on any journey."""

import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from etcs_codec.ntc import Pzb90, StmState
from etcs_codec.session.scenario import vehicle
from tests.ntc.runs import ACTIVE, STOPPED, Bench, after, at, passed, scenario

INPUTS = [500, 1000, 1000, 2000, "press vigilance", "press free", "hold order", "let go order"]
INPUTS += ["hold vigilance", "let go vigilance", StmState.COLD_STANDBY, StmState.DATA_AVAILABLE]
# A leg has a constant acceleration: its seconds, the speed at its end, and what happens there.
legs = st.tuples(
    st.integers(1, 60),
    st.sampled_from([0, 0, 8, 10, 20, 45]) | st.integers(0, 180),
    st.lists(st.sampled_from(INPUTS), max_size=3),
)
journeys = st.tuples(
    st.sampled_from("OMU"),
    st.sampled_from([StmState.HOT_STANDBY, StmState.DATA_AVAILABLE]),
    st.lists(legs, min_size=3, max_size=12),
)


def travel(journey, steps):
    """The PZB after each of the `steps` of each leg."""
    kind, state, route = journey
    pzb, now, odometer, speed = Pzb90(kind), 0, 0, 0
    pzb.order(state)
    for seconds, target, inputs in route:
        for step in range(1, steps + 1):
            time, reached = seconds * step / steps, speed + (target - speed) * step / steps
            pzb.advance(now + time, odometer + (speed + reached) / 7.2 * time, reached)
            yield pzb
        now, odometer, speed = now + seconds, odometer + (speed + target) / 7.2 * seconds, target
        for each in inputs:
            {int: pzb.pass_magnet, str: pzb.act, StmState: pzb.order}[type(each)](each)
    yield pzb


def story(journey, steps):
    """The times of each note. Those of one moment may come in any order."""
    *_, pzb = travel(journey, steps)
    times = {}
    for note in pzb.notes():
        times.setdefault(note.text, []).append(note.time)
    return times, (pzb.brake, pzb.tripped, pzb.indications), pzb.supervised_speed


@settings(max_examples=100, deadline=None, derandomize=True)
@given(journeys, st.integers(2, 40))
def test_outcomes_do_not_depend_on_the_step(journey, steps):
    (coarse, outcome, speed), (fine, same, limit) = story(journey, 1), story(journey, steps)
    assert (outcome, speed) == (same, pytest.approx(limit))
    assert fine == {text: pytest.approx(times, abs=1e-3) for text, times in coarse.items()}


@settings(max_examples=100, deadline=None, derandomize=True)
@given(journeys)
def test_the_lowest_supervision_holds_and_is_never_exceeded_without_a_brake(journey):
    for pzb in travel(journey, 5):
        limits = [speed for _, speed in pzb.supervisions]
        assert all(pzb.supervised_speed <= each for each in limits)
        assert pzb.supervised_speed in limits or not limits
        assert pzb.brake or all(pzb._unit.at.speed <= each for each in limits[:-1])


@settings(max_examples=50, deadline=None)
@given(st.sampled_from("OMU"), st.integers(0, 1200), st.integers(1, 300))
def test_an_overlay_is_the_lower_of_its_parts_run_alone(kind, gap, beyond):
    def limit(distant, near):
        bench = Bench(kind)
        (bench.magnet(1000) if distant else bench).run(gap, 35)
        return (bench.magnet(500) if near else bench).run(beyond, 35).pzb.supervised_speed

    assert limit(True, True) == pytest.approx(min(limit(True, False), limit(False, True)))


def test_a_brake_is_found_in_the_middle_of_a_step():
    """Both ends of the step lie under the curve, which ends at 1250 m."""
    pzb = Bench().run(1, 100).magnet(1000).pzb
    pzb.advance(60.036, 1 + 60 / 3.6 * 100, 100)
    brake = next(each for each in pzb.notes() if "brakes" in each.text)
    assert brake.time == pytest.approx(0.036 + 65 / 80 * 23, abs=1e-4)


def test_a_scenario_tells_the_same_story_with_any_step(monkeypatch):
    events = [after(ACTIVE, 40), at(1001, 70), after(STOPPED, 20, delay=16, pzb="press free")]
    document = scenario([*events, at(1900, end=True)], [], [(600, 1000), (1000, 500)])
    stories = []
    for step in (0.1, 0.5, 2):
        monkeypatch.setattr(vehicle, "STEP", step)
        stories.append([each.text for each in passed(document).steps])
    assert stories[0] == stories[1] == stories[2]
    assert "PZB brakes to a standstill: too fast for 500 Hz" in stories[0]


def test_the_codec_loads_none_of_this():
    code = (
        "import sys, etcs_codec.cli, etcs_codec as etcs;"
        "etcs.encode(etcs.decode('9B02800000FA00013480'));"
        "import runpy; sys.argv = ['etcs', 'decode', '9B02800000FA00013480'];"
        "import atexit; atexit.register(lambda: print([m for m in sys.modules if '.ntc' in m]));"
        "runpy.run_module('etcs_codec', run_name='__main__')"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert "NID_ENGINE" in done.stdout
    assert done.stdout.endswith("[]\n")
