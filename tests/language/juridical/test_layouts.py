"""Every JRU message against its fields as the specification lists them."""

import pytest

import etcs_codec as etcs
from etcs_codec.language.juridical import JRU
from tests.language.juridical.records import ISSUES, MODERN, RBC, header, record, speeds
from tests.support import texts

SINCE_330, ONLY_400 = MODERN[1:], MODERN[2:]
PHONE = ("NID_RADIO", 64, 0x0049301234567FFF)
TEXT = [("L_TEXT", 8, 2), ("X_TEXT", 8, 79), ("X_TEXT", 8, 75)]
SPECIAL_BRAKES = [
    ("M_REGENERATIVEBRAKE", 2, 3),
    ("M_EDDYCURRENTBRAKE", 2, 2),
    ("M_MAGNETICSHOEBRAKE", 2, 1),
    ("M_ELECTROPNEUMATICBRAKE", 2, 0),
]
SWITCHES = {
    3: "M_BRAKE_COMMAND_STATE",
    4: "M_BRAKE_COMMAND_STATE",
    30: "M_SLEEPING",
    31: "M_PASSIVE_SHUNTING",
    32: "M_NON_LEADING",
    33: "M_RB_STATUS",
    34: "M_MSB_STATUS",
    35: "M_ECB_STATUS",
    36: "M_EP_STATUS",
    37: "M_AB_STATUS",
    40: "M_TRACTION_STATUS",
    43: "M_TCO_COMMAND_STATE",
}
CONDITIONS = [
    *(("Q_SCALE", 2, 2), ("N_TRACKCOND_TI", 5, 5)),
    *(("M_TRACKCOND_TI", 4, 0), ("D_MINSFE_TO_END", 16, 90), ("D_MAXSFE_TO_START", 16, 0xFFFB)),
    *(("M_TRACKCOND_TI", 4, 6), ("D_MINSRE_TO_END", 15, 91), ("D_MAXSFE_TO_START", 16, 0x8000)),
    *(("M_TRACKCOND_TI", 4, 7), ("M_VOLTAGE", 4, 2), ("NID_CTRACTION", 10, 13)),
    *(("D_MAXSFE_TO_START", 16, 3), ("M_TRACKCOND_TI", 4, 8), ("M_CURRENT", 10, 60)),
    *(("D_MAXSFE_TO_START", 16, 4), ("M_TRACKCOND_TI", 4, 9), ("D_MINSFE_TO_END", 16, 92)),
    *(("M_PLATFORM", 4, 2), ("Q_PLATFORM", 2, 1), ("D_MAXSFE_TO_START", 16, 5)),
]
CONSIST = [
    (f"L_CONSIST{side}CABA{which}", 12, 100 + n)
    for side in ("FRONT", "REAR")
    for n, which in enumerate(("NOM", "MIN", "MAX"))
]


def train_data(issue, gamma):
    newest = issue == "4.0.0"
    fields = [
        ("V_MAXTRAIN", 7, 32),
        ("NC_CDTRAIN", 4, 2),
        ("NC_TRAIN", 15, 4),
        ("L_TRAIN", 12, 400),
    ]
    fields += [
        ("T_TRACTION_CUT_OFF", 12, 150),
        ("M_BRAKE_POSITION", 2, 1),
        ("M_NOM_ROT_MASS", 5, 9),
    ]
    if issue == "3.1.0":
        fields += [*SPECIAL_BRAKES, ("Q_TRACTIONCUTOFFINTERFACE", 1, 1)]
        fields += [("Q_SERVICEBRAKEINTERFACE", 1, 0), ("Q_SERVICEBRAKEFEEDBACK", 1, 1)]
    fields += [("Q_BRAKE_CAPT_TYPE", 1, gamma)]
    service = [*[("T_BRAKE_SERVICE_REACT", 12, 20)] * newest, ("T_BRAKE_SERVICE", 12, 70)]
    if gamma:
        section = [("V_BRAKE_EMERGENCY_COMP", 10, 80), ("A_BRAKE_EMERGENCY_COMP", 8, 110)]
        section += [*(("M_KDRY_RST", 5, 20 - n) for n in range(10)), ("M_KWET_RST", 5, 18)]
        fields += [("N_BRAKE_CONF", 4, 0), ("M_BRAKE_GAMMA_CONF", 4, 12)]
        fields += [*[("T_BRAKE_EMERGENCY_REACT", 12, 10)] * newest, ("T_BRAKE_EMERGENCY", 12, 50)]
        fields += [("N_BRAKE_SECTIONS", 3, 2), *section, *section, *service]
        fields += [("N_BRAKE_SECTIONS", 3, 1), ("V_BRAKE_SERVICE_COMP", 10, 0)]
        fields += [("A_BRAKE_SERVICE_COMP", 8, 90)]
    else:
        moving = [("T_BRAKE_SERVICE", 12, 60)] * (issue != "3.1.0")
        fields += [("M_BRAKE_PERCENTAGE", 8, 135), ("N_BRAKE_CONF", 4, 1)]
        fields += [("M_BRAKE_LAMBDA_CONF", 3, 5), *service, *moving] * 2
    fields += [("M_LOADINGGAUGE", 8, 1), ("N_AXLE", 10, 4), ("M_AXLELOADCAT", 7, 2)]
    fields += [
        ("N_ITER", 5, 2),
        ("M_VOLTAGE", 4, 0),
        ("M_VOLTAGE", 4, 2),
        ("NID_CTRACTION", 10, 13),
    ]
    return [*fields, ("N_ITER", 5, 1), ("NID_NTC", 8, 9), ("M_AIRTIGHT", 2, 1)]


def stm(event, *fields):
    return [("NID_STMX", 8, 9), ("NID_STMEVENT", 2, event), *fields]


BODIES = [
    (1, ISSUES, []),
    *((2, [issue], train_data(issue, gamma)) for issue in MODERN for gamma in (0, 1)),
    *((n, ISSUES if n < 5 else MODERN, [(name, 1, 1)]) for n, name in SWITCHES.items()),
    (11, MODERN, [("M_DRIVERACTIONS", 8, 19)]),
    (12, MODERN, [("NID_C", 10, 75), ("NID_ERRORBG", 14, 16383), ("M_ERROR", 8, 1)]),
    (13, MODERN, [*RBC, ("M_ERROR", 8, 4)]),
    (14, MODERN, stm(0, ("M_DISCSENDER", 1, 1), ("M_DISCTYPE", 1, 0), ("M_DISCREASON", 8, 5))),
    (14, MODERN, stm(1, ("STM_SYSTEM_STATUS_MESSAGE", 4, 9))),
    (14, MODERN[:2], stm(2, ("NID_STMPACKET", 8, 15), ("OTHER_DATA", 18, 25 << 5 | 14))),
    (15, MODERN, [("M_COLD_MVT", 2, 2)]),
    *((number, MODERN, [("Q_TEXT", 8, 1)]) for number in (16, 17)),
    *((number, MODERN, TEXT) for number in (18, 19)),
    *((20, [issue], speeds(issue)) for issue in MODERN),
    (21, MODERN[:2], [("DMI_SYMB_STATUS", 87, 1 << 86 | 1 << 13)]),
    (21, ONLY_400, [("DMI_SYMB_STATUS", 110, 1 << 109 | 1 << 13)]),
    (22, MODERN, [("DMI_SOUND_STATUS", 3, 6)]),
    (23, MODERN[:2], [("SYSTEM_STATUS_MESSAGE", 23, 1 << 22 | 1)]),
    (23, ONLY_400, [("SYSTEM_STATUS_MESSAGE", 31, 1 << 30 | 1)]),
    (
        24,
        ["3.1.0"],
        [
            *(("M_ADHESION", 1, 1), ("NID_MN", 24, 0x26210F), ("Q_RBCENTRY", 2, 2), *RBC, PHONE),
            ("NID_OPERATIONAL", 32, 0x4711FFFF),
        ],
    ),
    (24, SINCE_330, [("Q_RBCENTRY", 2, 1)]),
    (24, ["3.3.0"], [("Q_RBCENTRY", 2, 2), *RBC, PHONE]),
    (24, ONLY_400, [("Q_RBCENTRY", 2, 2), *RBC]),
    (24, ONLY_400, [("Q_RBCENTRY", 2, 3), *RBC, PHONE]),
    (25, MODERN, [("D_SR", 17, 100_000), ("V_SR", 10, 40)]),
    (26, MODERN, [("NID_NTC", 8, 9)]),
    (27, MODERN, []),
    (28, MODERN, [("NID_VBCMK", 6, 5), ("NID_C", 10, 75), ("T_VBC", 8, 30)]),
    (29, MODERN, [("NID_C", 10, 75), ("NID_VBCMK", 6, 5)]),
    (38, MODERN, [("M_CAB_A_STATUS", 1, 1), ("Q_CAB_B", 1, 0)]),
    (38, MODERN, [("M_CAB_A_STATUS", 1, 0), ("Q_CAB_B", 1, 1), ("M_CAB_B_STATUS", 1, 1)]),
    (39, MODERN, [("M_DIRECTION_CONTROLLER", 2, 2)]),
    (41, MODERN, [("M_TRAIN_DATA_ENTRY", 2, 2)]),
    (42, MODERN, [("NID_NTC", 8, 9), ("M_NATIONAL_SYSTEM_ISOLATION", 1, 1)]),
    (44, MODERN, [("V_LSSMA", 10, 60)]),
    (45, SINCE_330, CONDITIONS),
    (46, SINCE_330, [("V_SETSPEED", 10, 140)]),
    (
        47,
        SINCE_330,
        [
            *(("Q_SERVICEBRAKEINTERFACE", 1, 1), ("Q_SERVICEBRAKEFEEDBACK", 1, 0), *SPECIAL_BRAKES),
            *(("Q_SPECADDBRAKEINDADH", 1, 0), ("Q_TRACTIONCUTOFFINTERFACE", 1, 1)),
        ],
    ),
    (48, SINCE_330, [("NID_MN", 24, 0x26210F)]),
    (49, SINCE_330, [("NID_OPERATIONAL", 32, 0x4711FFFF)]),
    (50, ONLY_400, [("M_TRAIN_INTEGRITY_INFO", 2, 2)]),
    (51, ONLY_400, [("M_REMOTE_SHUNTING_STATE", 1, 1)]),
    (52, ONLY_400, [("M_ERROR", 8, 10)]),
    (53, ONLY_400, [("V_TARGETADVICESPEED", 10, 95)]),
    (54, ONLY_400, [("Q_OVCONSISTLENGTH", 1, 0)]),
    (54, ONLY_400, [("Q_OVCONSISTLENGTH", 1, 1), *CONSIST]),
    (255, MODERN, [("DATA", 24, 0xC0FFEE)]),
]
CASES = [(number, issue, body) for number, issues, body in BODIES for issue in issues]


@pytest.mark.parametrize(("number", "issue", "body"), CASES, ids=[f"J{n}-{i}" for n, i, _ in CASES])
def test_fields_and_round_trip(number, issue, body):
    data = record(number, issue, body)
    decoded = etcs.decode(data, "jru", issue)
    length = ("L_MESSAGE", 10 if issue == "2.0.0" else 11, len(data))
    expected = [("NID_MESSAGE", 8, number), length, *header(issue), *body]
    assert [(each.name, each.width, each.raw) for each in decoded.fields()] == expected
    assert etcs.validate(decoded) == []
    assert etcs.encode(decoded) == etcs.encode(etcs.from_dict(decoded.to_dict())) == data


@pytest.mark.parametrize(("issue", "last"), [("3.1.0", 44), ("3.3.0", 49), ("4.0.0", 54)])
def test_every_message_of_table_1_has_a_layout_and_a_case(issue, last):
    listed = {*range(1, last + 1), 255}
    assert {each.number for each in JRU if issue in each.versions} == listed
    carriers = {5, 6, 7, 8, 9, 10}  # in test_records.py
    assert {number for number, its, _ in CASES if its == issue} | carriers == listed


def meaning(number, issue, *body, **changes):
    return texts(etcs.decode(record(number, issue, body, **changes), "jru", issue))


@pytest.mark.parametrize("issue", MODERN)
def test_speed_is_in_steps_of_1_km_h_unlike_in_packet_0(issue):
    assert meaning(1, issue)["V_TRAIN"] == "10 km/h"
    assert meaning(1, issue, V_TRAIN=1023)["V_TRAIN"] == "standstill"
    report = etcs.radio(136, "2.0") / etcs.Packet(0, V_TRAIN="10 km/h")
    built = etcs.jru(10, issue, V_TRAIN="10 km/h", message=report)
    assert [(f.width, f.raw) for f in built.fields() if f.name == "V_TRAIN"] == [(10, 10), (7, 2)]


def test_old_issues_have_the_speed_of_chapter_7():
    assert meaning(1, "2.2.4")["V_TRAIN"] == "50 km/h"


def test_each_distance_goes_by_its_own_scale():
    found = meaning(1, "4.0.0", Q_LRBG=2)
    assert (found["D_SOLR"], found["D_LRBG"]) == ("146.2 m", "2110 m")
    fields = etcs.decode(record(45, "3.3.0", CONDITIONS), "jru", "3.3.0").fields()
    distances = [each.text for each in fields if each.name.startswith("D_")]
    assert distances[:5] == ["211 m", "900 m", "-50 m", "910 m", "not relevant"]


@pytest.mark.parametrize(
    ("number", "field", "by_issue"),
    [
        (11, ("M_DRIVERACTIONS", 8, 8), ("level 2 ack", "level 2 ack", "Supervised Manoeuvre sel")),
        (11, ("M_DRIVERACTIONS", 8, 33), ("hide geographical", "non-slippery", "non-slippery")),
        (11, ("M_DRIVERACTIONS", 8, 37), ("level 3 selected", "level 3 selected", "spare")),
        (11, ("M_DRIVERACTIONS", 8, 42), ("scroll down",) * 3),
        (11, ("M_DRIVERACTIONS", 8, 53), ("spare", "spare", "GSM-R selected")),
        (34, ("M_MSB_STATUS", 1, 1), ("active",) * 3),
    ],
)
def test_meanings_by_issue(number, field, by_issue):
    for issue, start in zip(MODERN, by_issue, strict=True):
        assert meaning(number, issue, field)[field[0]].startswith(start)


def test_symbols_count_from_the_least_significant_bit():
    def shown(issue, width, *numbers):
        raw = sum(1 << number - 1 for number in numbers)
        return meaning(21, issue, ("DMI_SYMB_STATUS", width, raw))["DMI_SYMB_STATUS"]

    assert shown("3.3.0", 87, 5, 14, 16, 44, 87) == "LE05 + LE14 + MO01 + TC01 + LS01"
    assert shown("4.0.0", 110, 14, 88, 89, 110) == "MO23 + BTMA + ATO01 + SM02"
    assert shown("4.0.0", 110, 5) == "spare"


def test_level_and_mode_are_those_of_the_issue():
    assert meaning(1, "3.3.0", M_LEVEL=4)["M_LEVEL"] == "Level 3"
    newest = meaning(1, "4.0.0", M_LEVEL=4, M_MODE=17)
    assert (newest["M_LEVEL"], newest["M_MODE"]) == ("spare", "Supervised Manoeuvre")
