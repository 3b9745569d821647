"""Directions, infill and replacement, by SUBSET-026 chapter 3."""

import pytest

import etcs_codec as etcs
from etcs_codec import Packet
from tests.report.runs import at, from_rbc, position, restriction, spans, views_of

END = "End of authority"


def authority(length, way="nominal", number=15, **values):
    values = {"V_MAIN": "100 km/h"} | values if number == 12 else values
    return Packet(number, Q_DIR=way, L_ENDSECTION=f"{length} m", **values)


def link(group, metres, way):
    links = [{"D_LINK": f"{metres} m", "NID_BG": group, "Q_LINKORIENTATION": int(way == "nominal")}]
    return Packet(5, Q_DIR="nominal", links=links)


def telegram(seconds, group, *packets):
    message = etcs.balise("2.0", NID_C=1, NID_BG=group)
    for packet in packets:
        message /= packet
    return at(seconds, message)


def speeds(*steps, scale="1 m"):
    steps = [{"D_STATIC": f"{metres} m", "V_STATIC": speed} for metres, speed in steps]
    return Packet(27, Q_DIR="nominal", Q_SCALE=scale, speeds=steps)


def ahead(view, kind):
    """The shapes in the last stretch, from the train's first place in it."""
    start = view["stretches"][-1][0]
    here = next(x for x, *_ in view["points"] if x >= start)
    return [(x - here, name) for x, _, name in spans(view[kind]) if x >= start]


def test_scales_signs_and_the_ends_of_profiles(tmp_path):
    slopes = [(0, 1, 4), (300, 0, 7), (200, 0, 255)]
    slopes = [{"D_GRADIENT": f"{d} m", "Q_GDIR": up, "G_A": g} for d, up, g in slopes]
    packets = (
        authority(900, Q_SCALE="10 m"),
        speeds((0, "160 km/h"), (700.5, 127), scale="10 cm"),
        Packet(21, Q_DIR="both", gradients=slopes),
    )
    run = [position(0, 1, 99.5, Q_SCALE="10 cm"), from_rbc(1, 1, *packets, number=3)]
    view = views_of(run, tmp_path)["distance"]
    assert view["points"][0][0] == 99.5 and spans(view["ends"]) == [(900, 900, END)]
    assert spans(view["speeds"]) == [(0, 700.5, "160 km/h")]
    assert spans(view["gradients"]) == [(0, 300, "4 ‰"), (300, 500, "-7 ‰")]


def test_infill_goes_by_the_direction_of_its_sender(tmp_path):
    infill = Packet(136, Q_DIR="nominal", NID_BG=2)
    packets = (
        link(2, 500, "reverse"),
        infill,
        authority(900, number=12),
        restriction(9, 9, "reverse"),
    )
    view = views_of([position(0, 1, 0), telegram(0, 1, *packets)], tmp_path)["distance"]
    assert (spans(view["ends"]), view["restrictions"]) == ([(1400, 1400, END)], [])


def test_infill_for_the_other_direction_shifts_nothing(tmp_path):
    packets = link(2, 500, "nominal"), Packet(136, Q_DIR="reverse", NID_BG=2), restriction(50, 50)
    view = views_of([position(0, 1, 0), telegram(0, 1, *packets)], tmp_path)["distance"]
    assert spans(view["restrictions"])[0][:2] == (50, 100)


def test_a_train_that_changes_ends_gets_its_new_authority(tmp_path):
    turned = {"way": "reverse", "Q_DLRBG": "nominal"}
    run = [
        position(0, 1, 800, speed=0),
        position(200, 1, 750, speed=0, Q_DIRTRAIN="nominal", **turned),
        from_rbc(201, 1, authority(1000, "reverse"), number=33, D_REF="750 m"),
        position(230, 1, 500, **turned),
    ]
    view = views_of(run, tmp_path)["distance"]
    assert [each[3] for each in view["stretches"][1:]] == ["the train changes ends"]
    assert ahead(view, "ends") == [(1000, END)]
    assert view["points"][2][0] - view["points"][1][0] == 250


def test_data_goes_by_the_orientation_of_a_train_that_sets_back(tmp_path):
    run = [
        position(0, 1, 800),
        position(30, 1, 600, speed=20, Q_DIRTRAIN="reverse"),
        from_rbc(31, 1, authority(900), restriction(10, 10, "reverse"), number=3),
        position(40, 1, 620, speed=20),
    ]
    view = views_of(run, tmp_path)["distance"]
    assert (ahead(view, "ends"), view["restrictions"]) == ([(280, END)], [])


def test_a_jru_train_that_sets_back_over_groups_stays_on_one_stretch(tmp_path):
    def record(second, group, metres, side):
        place = {"NID_LRBG": f"1/{group}", "D_LRBG": f"{metres} m", "Q_DLRBG": side}
        return at(second, etcs.jru(1, "3.3.0", **place, Q_DIRLRBG="nominal", V_TRAIN="36 km/h"))

    run = [record(0, 2, 400, "nominal"), record(20, 2, 200, "nominal")]
    run += [record(50, 1, 10, "reverse"), record(80, 1, 310, "reverse")]
    _, *places = (x for x, *_ in views_of(run, tmp_path)["distance"]["points"])
    assert [round(x - places[0]) for x in places] == [0, 300, 600]


def test_a_restriction_replaces_that_of_the_same_identity_from_where_the_train_is(tmp_path):
    first = from_rbc(1, 1, restriction(100, 400), restriction(700, 10, number=255))
    second = from_rbc(11, 1, restriction(600, 50), restriction(800, 10, number=255))
    run = [position(0, 1, 0), first, first, position(10, 1, 250), second]
    shapes = views_of(run, tmp_path)["distance"]["restrictions"]
    assert sorted((each["start"], each["end"], each["doubtful"]) for each in shapes) == [
        (100, 250, False),
        (250, 500, True),
        (600, 650, False),
        (700, 710, False),
        (800, 810, False),
    ]


def test_a_new_profile_leaves_the_limit_that_the_train_ran_under(tmp_path):
    run = [position(0, 1, 0), from_rbc(1, 1, speeds((0, "160 km/h"))), position(10, 1, 250)]
    run += [from_rbc(11, 1, speeds((0, "40 km/h"), (100, "60 km/h"))), position(20, 1, 500)]
    view = views_of(run, tmp_path)["distance"]
    assert spans(view["speeds"]) == [(0, 250, "160 km/h"), (250, 500, "60 km/h")]


@pytest.mark.parametrize(
    ("values", "name"),
    [({"V_EMA": 127}, "Limit of authority, spare speed"), ({"V_MAIN": 0}, f"{END}, trip order")],
)
def test_an_authority_that_cannot_hold_is_hollow(tmp_path, values, name):
    run = [position(0, 1, 0), telegram(0, 1, authority(900, number=12, **values))]
    (end,) = views_of(run, tmp_path)["distance"]["ends"]
    assert (end["label"], end["value"], end["doubtful"]) == (name, 0, True)


def test_an_authority_for_the_other_direction_is_not_marked_in_time(tmp_path):
    run = [position(0, 1, 0), telegram(1, 1, authority(900, "reverse", 12))]
    run += [telegram(2, 1, authority(900, number=12))]
    assert [each["record"] for each in views_of(run, tmp_path)["time"]["ends"]] == [2]


def test_emergency_stops_lie_at_their_place_or_at_the_train(tmp_path):
    def conditional(seconds, way):
        places = {"D_REF": "-50 m", "D_EMERGENCYSTOP": "600 m"}
        return from_rbc(seconds, 1, number=15, NID_EM=3, Q_DIR=way, **places)

    run = [position(0, 1, 0), conditional(1, "nominal"), conditional(2, "reverse")]
    run += [from_rbc(4, 1, number=16, NID_EM=4), position(10, 1, 250)]
    views = views_of(run, tmp_path)
    assert spans(views["distance"]["stops"]) == [
        (550, 550, "Conditional emergency stop 3"),
        (100, 100, "Unconditional emergency stop 4"),
    ]
    assert [each["record"] for each in views["time"]["stops"]] == [1, 3]


def test_what_has_no_place_is_counted(tmp_path):
    unknown = from_rbc(2, 1, restriction(10, 10, "both"))
    unknown.message.NID_LRBG = (1 << 24) - 1
    loop = at(3, etcs.loop("2.0") / restriction(10, 10))
    run = [position(0, 1, 0), from_rbc(1, 9, authority(900), number=3), unknown, loop]
    run += [from_rbc(4, 1, restriction(10, 10, "reverse")), from_rbc(5, 1, number=16)]
    view = views_of(run, tmp_path)["distance"]
    assert (view["ends"], view["restrictions"], view["unplaced"]) == ([], [], 4)
