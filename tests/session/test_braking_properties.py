"""Seeded runs with a driver who does what he likes. ETCS_SEEDS gives more of them."""

import os
import random

import pytest

from etcs_codec.session import notices, replay
from etcs_codec.session.scenario import vehicle
from etcs_codec.supervision.braking.monitoring import Status

SEEDS = range(int(os.environ.get("ETCS_SEEDS", "5")))


def brakes(rng):
    def brake(deceleration):
        build_up = rng.uniform(1, 6)
        return {
            "deceleration": {"0 km/h": f"{deceleration:.2f} m/s2", "90 km/h": "0.6 m/s2"},
            "build_up": f"{build_up:.1f} s",
            "reaction": f"{rng.uniform(0, build_up - 0.1):.1f} s",
        }

    lambda_train = {"percentage": f"{rng.randrange(70, 200)} %"}
    lambda_train["position"] = rng.choice(["passenger P", "freight P", "freight G"])
    gamma = {"emergency": brake(rng.uniform(0.8, 1.4)), "service": brake(rng.uniform(0.6, 0.8))}
    return rng.choice([{}, lambda_train, gamma])


def journey(seed, reckless):
    """A scenario that ends at a signal at stop, and its supervised location.

    The release speed is 0, since one that the trackside gives may let the train pass (3.13.9.4).
    """
    rng = random.Random(seed)
    level, signal, danger_point = rng.choice("12"), rng.randrange(1500, 4000), rng.randrange(100)
    last = {"danger_point": f"{danger_point} m", "release_speed": "0 km/h", "aspect": "stop"}
    places = [0, *sorted(rng.sample(range(100, signal, 50), 3))]
    wishes = [(place + 70, rng.randrange(20, 200)) for place in places]
    events = [{"at": f"{at} m", "speed": f"{wish} km/h"} for at, wish in wishes]
    values = {
        "version": rng.choice(["1.1", "2.1", "3.0"]),
        "duration": "12 min",
        "line": {
            "speeds": [
                {"from": f"{at} m", "speed": f"{rng.randrange(60, 170, 5)} km/h"} for at in places
            ],
            "gradients": [
                {"from": f"{at} m", "gradient": f"{rng.randint(-15, 15)} ‰"} for at in places
            ],
            "groups": [{"id": "1/1", "at": "0 m"}, {"id": "1/2", "at": "50 m", "balises": 3}],
            "signals": [{"name": "A", "at": "55 m"}, {"name": "B", "at": f"{signal} m"} | last],
        },
        "rbcs": [{"id": "1/1"}] * (level == "2"),
        "train": {"at": "20 m", "level": level, "brakes": brakes(rng), "antenna": "4 m"},
        "driver": {"acceleration": f"{rng.uniform(0.3, 1.2):.1f} m/s2"},
        "events": [
            {"at": "0 s", "driver": ["open desk", "train data"]},
            {"at": "15 s", "driver": "start"},
            {"after": {"event": "mode FS"}, "ignore_limits": reckless},
            *events,
        ],
    }
    return values, signal, signal + danger_point


def told(run, kind):
    return [step.notice for step in run.steps if isinstance(step.notice, kind)]


@pytest.mark.parametrize("seed", SEEDS)
def test_whatever_the_driver_does_the_train_stops_before_the_supervised_location(seed):
    values, _, supervised = journey(seed, reckless=True)
    run = replay(values)
    assert any(each.brake for each in told(run, notices.BrakeChanged))
    assert run._simulator.vehicle.place <= supervised


@pytest.mark.parametrize("seed", SEEDS)
def test_a_careful_driver_is_never_above_the_permitted_speed_and_reaches_the_signal(seed):
    values, signal, _ = journey(seed, reckless=False)
    run = replay(values)
    statuses = {each.monitoring.status for each in told(run, notices.MonitoringChanged)}
    assert statuses == {Status.NORMAL, Status.INDICATION}
    assert signal - 0.03 * signal - 60 < run._simulator.vehicle.place < signal


@pytest.mark.parametrize("reckless", [False, True])
@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 3])
def test_the_outcome_does_not_depend_on_the_time_step(seed, reckless, monkeypatch):
    """The modes, the first brake and its place, and for a careful driver the place of the stop.

    That driver looks at his speed once a step, so his last metres at a crawl differ.
    """
    outcomes = []
    for step in (0.5, 0.17):
        monkeypatch.setattr(vehicle, "STEP", step)
        run = replay(journey(seed, reckless)[0])
        braked = (each for each in run.steps if isinstance(each.notice, notices.BrakeChanged))
        first = next(
            ((each.text, each.place) for each in braked), ("", run._simulator.vehicle.place)
        )
        outcomes.append(([each.mode for each in told(run, notices.ModeChanged)], *first))
    coarse, fine = outcomes
    assert coarse[:2] == fine[:2]
    assert coarse[2] == pytest.approx(fine[2], abs=3 if reckless else 12)
