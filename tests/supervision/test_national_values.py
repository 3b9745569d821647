from dataclasses import replace
from math import inf

import pytest

from etcs_codec import Packet, balise
from etcs_codec.language.packets.national_values import with_defaults
from etcs_codec.supervision.national_values import (
    BrakingValues,
    NationalValues,
    read_national_values,
)
from etcs_codec.supervision.terms import Mode

FACTORS = {
    "kv_sets": [
        {
            "Q_NVKVINTSET": "passenger",
            "A_NVP12": "1 m/s²",
            "A_NVP23": "1.3 m/s²",
            "steps": [
                {"V_NVKVINT": "0 km/h", "M_NVKVINT": "0.80", "M_NVKVINT_HIGH": "0.96"},
                {"V_NVKVINT": "60 km/h", "M_NVKVINT": "0.78", "M_NVKVINT_HIGH": "0.90"},
            ],
        }
    ],
    "kr_steps": [
        {"L_NVKRINT": "0 m", "M_NVKRINT": "1.00"},
        {"L_NVKRINT": "300 m", "M_NVKRINT": "0.85"},
    ],
    "M_NVKTINT": "1.25",
}


def read(version="2.1", kept=None, added=None, **given):
    telegram = balise(version) / Packet(3, **with_defaults({"NID_C": [7], **given}, version))
    if added:
        telegram /= Packet(203, **added)
    return read_national_values(telegram.packets[0], kept or NationalValues(), telegram.packets)


@pytest.mark.parametrize("version", ["1.0", "1.1", "2.1", "3.0"])
def test_the_defaults_of_a_document_are_those_of_the_on_board(version):
    assert read(version) == NationalValues(countries=(7,))


@pytest.mark.parametrize(
    ("name", "written", "attribute", "value"),
    [
        ("T_NVCONTACT", "30 s", "contact_time", 30),
        ("V_NVSUPOVTRP", "15 km/h", "override_speed", 15),
        ("V_NVREL", "25 km/h", "release_speed", 25),
        ("D_NVROLL", "infinite", "roll_away_distance", inf),
        ("D_NVPOTRP", "60 m", "post_trip_distance", 60),
        ("Q_NVSBTSMPERM", "no", "service_brake_to_target", False),
        ("Q_NVSRBKTRG", "no", "service_brake_to_target", False),
        ("Q_NVEMRRLS", "at permitted speed", "early_emergency_release", True),
        ("M_NVDERUN", "no", "driver_id_while_running", False),
        ("Q_NVDRIVER_ADHES", "yes", "driver_sets_adhesion", True),
    ],
)
def test_one_value_changes_one_attribute(name, written, attribute, value):
    assert read(**{name: written}) == NationalValues(countries=(7,), **{attribute: value})


def test_correction_factors_and_the_default_of_a_set_that_is_not_sent():
    assert read(A_NVMAXREDADH2="no limit", M_NVAVADH="0.50", **FACTORS).braking == BrakingValues(
        reduced_adhesion=(1.0, inf, 0.7),
        available_adhesion=0.5,
        kv_passenger_a=((0, 0.8), (60, 0.78)),
        kv_passenger_b=((0, 0.96), (60, 0.9)),
        kv_pivots=(1.0, 1.3),
        kr=((0, 1.0), (300, 0.85)),
        kt=1.25,
    )


def test_version_1_keeps_what_it_cannot_send_and_takes_packet_203():
    kept = read(V_NVLIMSUPERV="80 km/h", Q_NVLOCACC="3 m", Q_NVGUIPERM="yes")
    assert kept.speeds[Mode.LS] == 80
    assert read("1.1", kept) == kept
    added = read("1.1", kept, FACTORS)
    assert (added.braking.kt, added.braking.guidance) == (1.25, False)
    assert replace(added, braking=kept.braking) == kept


def test_one_correction_factor_leaves_the_others_at_their_defaults():
    assert read(M_NVKTINT="1.00").braking == BrakingValues(kt=1.0)
    assert read(kr_steps=FACTORS["kr_steps"]).braking == BrakingValues(kr=((0, 1), (300, 0.85)))
