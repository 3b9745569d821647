"""A train's brakes, as users write them and as a recorder holds them."""

from dataclasses import replace

import pytest

from etcs_codec import EtcsError, decode, jru
from etcs_codec.session.scenario.brakes import braked_train
from etcs_codec.supervision.braking.conversion import converted_brakes
from etcs_codec.supervision.braking.recorded import recorded_train
from etcs_codec.supervision.braking.train import (
    BrakedTrain,
    BrakePosition,
    Brakes,
    BuildUp,
    SpecialBrake,
)


def read(brakes):
    return braked_train(brakes, 400, 160, 0)


SERVICE = {"deceleration": "0.8 m/s2", "build_up": "3 s"}
EMERGENCY = {
    "deceleration": {"100 km/h": "1.1 m/s2", "0 km/h": "1.2 m/s2"},
    "kdry": "0.85",
    "kwet": 0.9,
    "reaction": "0.5 s",
    "build_up": "2 s",
}
GAMMA = {"emergency": EMERGENCY, "service": SERVICE}


def test_a_gamma_train():
    given = {"rotating_mass": "8 %", "traction_cut_off": "1 s", "commands_cut_off": "yes"}
    brakes = Brakes(
        ((0, 1.2), (100, 1.1)),
        ((0, 0.8),),
        BuildUp(0.5, 2, 2),
        BuildUp(3, 3, 3),
        (((0, 0.85),),),
        ((0, 0.9),),
    )
    assert read(GAMMA | given) == BrakedTrain(
        brakes, 400, 160, rotating_mass=8, traction_cut_off=1, commands_cut_off=True
    )


def test_a_lambda_train_may_have_a_quicker_service_brake():
    train = read({"percentage": "100 %", "position": "freight g", "service": {"build_up": "6 s"}})
    converted = converted_brakes(100, BrakePosition.FREIGHT_G, 400, 160)
    assert (train.is_lambda, train.brakes) == (True, replace(converted, service_time=(6, 6, 6)))


def test_the_combination_that_is_left():
    def without(*names):
        service = SERVICE | {"build_up": f"{len(names)}0 s"}
        return {"brakes": list(names), "emergency": EMERGENCY, "service": service}

    train = read(
        GAMMA | {"without": [without("regenerative", "eddy current"), without("regenerative")]}
    )
    found = [train.brakes_without(SpecialBrake(bits)).service_time.to_stop for bits in range(6)]
    assert found == [3, 10, 20, 20, 3, 10]


@pytest.mark.parametrize(
    ("given", "error"),
    [
        ({}, "expected a brake percentage, or else"),
        ({"emergency": EMERGENCY}, "service: is missing"),
        ({"percentage": "100 %", "emergency": EMERGENCY}, "emergency: unknown name"),
        ({"percentage": 100}, "percentage: expected a number with the unit %"),
        (GAMMA | {"service": SERVICE | {"reaction": "4 s"}}, "service.reaction: expected 0 to 3 s"),
        (GAMMA | {"emergency": EMERGENCY | {"kdry": "85"}}, "emergency.kdry: expected a factor"),
        (GAMMA | {"normal_service": {"50 km/h": "1 m/s2"}}, "a value for 0 km/h"),
        (GAMMA | {"without": GAMMA}, r"without\[0\]: expected the special brakes"),
    ],
)
def test_faults_are_named(given, error):
    with pytest.raises(EtcsError, match=error):
        read(given)


@pytest.mark.parametrize(
    ("length", "speed", "error"), [(901, 160, "up to 900 m"), (400, 205, "up to 200 km/h")]
)
def test_the_limits_of_the_conversion_model(length, speed, error):
    with pytest.raises(EtcsError, match=error):
        braked_train({"percentage": "100 %"}, length, speed, 0)


def recorded(issue, **values):
    usual = {"L_TRAIN": "400 m", "V_MAXTRAIN": "160 km/h", "M_NOM_ROT_MASS": "unknown"}
    return decode(bytes(jru(2, issue, **usual | values)), "jru", issue)


def test_a_recorded_gamma_train():
    def configuration(active, deceleration):
        dry = {f"M_KDRY_RST_{level}": f"{1 - level / 20:.2f}" for level in range(10)}
        section = {"A_BRAKE_EMERGENCY_COMP": deceleration, "M_KWET_RST": "0.90", **dry}
        return {
            "M_BRAKE_GAMMA_CONF": active,
            "T_BRAKE_EMERGENCY_REACT": "0.5 s",
            "T_BRAKE_EMERGENCY": "2 s",
            "T_BRAKE_SERVICE_REACT": "1 s",
            "T_BRAKE_SERVICE": "3 s",
            "emergency_sections": [section, section | {"V_BRAKE_EMERGENCY_COMP": "103 km/h"}],
            "service_sections": [{"A_BRAKE_SERVICE_COMP": "0.8 m/s²"}],
        }

    configurations = [configuration("none", "0.9 m/s²"), configuration("eddy current", "1.2 m/s²")]
    record = recorded(
        "4.0.0",
        Q_BRAKE_CAPT_TYPE="gamma",
        T_TRACTION_CUT_OFF="1.25 s",
        gamma_configurations=configurations,
    )
    train = recorded_train(record, jru(47, "4.0.0", Q_TRACTIONCUTOFFINTERFACE=1))
    brakes = train.brakes
    assert (brakes.emergency, brakes.service) == (((0, 1.2), (103, 1.2)), ((0, 0.8),))
    assert (brakes.emergency_time, brakes.service_time) == ((0.5, 2, 2), (1, 3, 3))
    assert (brakes.dry[9][0], brakes.wet[0]) == ((0, 0.55), (0, 0.9))
    assert train.brakes_without(SpecialBrake.EDDY_CURRENT).emergency[0] == (0, 0.9)
    assert (train.traction_cut_off, train.rotating_mass) == (1.25, None)
    assert (train.commands_cut_off, train.commands_service_brake) == (True, False)


def test_a_recorded_lambda_train():
    record = recorded(
        "3.3.0",
        M_BRAKE_POSITION="freight train in P",
        M_BRAKE_PERCENTAGE="90 %",
        M_NOM_ROT_MASS="5 %",
        lambda_configurations=[{"T_BRAKE_SERVICE": "10 s", "T_BRAKE_SERVICE_ABOVE_0": "12 s"}],
    )
    position = BrakePosition.FREIGHT_P
    brakes = replace(converted_brakes(90, position, 400, 160), service_time=(10, 10, 12))
    assert recorded_train(record) == BrakedTrain(brakes, 400, 160, position, True, rotating_mass=5)
    with pytest.raises(EtcsError, match="this train has 0 %"):
        recorded_train(recorded("3.3.0"))
