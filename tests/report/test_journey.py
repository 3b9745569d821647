"""The line is rebuilt from the data alone."""

from bisect import bisect_right
from datetime import timedelta
from math import inf

import pytest

import etcs_codec as etcs
from etcs_codec import Packet
from etcs_codec.analysis.incidents import review
from etcs_codec.analysis.journey import journeys_of
from etcs_codec.analysis.parties import trains_of
from etcs_codec.analysis.positions import read_position
from etcs_codec.report import Overlay, save_report
from tests.report.runs import START, at, data_of, from_rbc, position, restriction, spans, views_of
from tests.session.journeys import whole


@pytest.fixture(scope="module")
def vde8():
    return whole("vde8")


@pytest.fixture(scope="module", params=["pcap", "jru"])
def form(request):
    return request.param


@pytest.fixture(scope="module")
def records(vde8, form, tmp_path_factory):
    """Of the run, saved and read again."""
    vde8.save(path := tmp_path_factory.mktemp(form) / f"run.{form}")
    return list(etcs.read(path))


def places(view):
    return [point[0] for point in view["points"]]


def joins(view):
    return [point[3] for point in view["points"]]


def test_reports_lie_where_the_simulated_train_was(vde8, tmp_path):
    view = views_of(vde8.records(), tmp_path)["distance"]
    truth = [step.place for step in vde8.steps if step.data]
    assert len(view["points"]) > 500 and len(view["stretches"]) == 1
    assert max(abs(x + 1300 - truth[record]) for x, _, record, _ in view["points"]) < 2


def test_run_m_is_within_the_confidence_interval_of_the_simulated_place(vde8, records, form):
    steps = (*vde8.steps, *(entry.step for entry in vde8._simulator.journal))
    path = sorted({step.time: step.place for step in steps}.items())

    def simulated(seconds):
        after = min(bisect_right(path, (seconds,)), len(path) - 1)
        (start, here), (end, there) = path[after - 1], path[after]
        return here + (there - here) * (seconds - start) / (end - start)

    found, zero = etcs.table(records)["run_m"].to_pylist(), None
    assert len(found) - found.count(None) > 500
    for record, run_m in zip(records, found, strict=True):
        said = read_position(record.message)
        assert (run_m is None) == (said is None or said.distance is None)
        if run_m is not None:
            zero = vde8.scenario.line.group_of[said.group].link.at if zero is None else zero
            seconds = (record.time - vde8.scenario.script.start).total_seconds()
            latest = seconds + 0.05 * (form == "jru")  # a JRU cuts its time to 50 ms
            assert simulated(seconds) - said.under_reading <= zero + run_m
            assert zero + run_m <= simulated(latest) + said.over_reading
    (journey,) = journeys_of(records, trains_of(records)).values()
    drawn = [round(each.place, 1) for each in journey.positions if each.place is not None]
    assert [each for each in found if each is not None] == pytest.approx(drawn, abs=0.11)


def test_a_saved_run_gives_the_scenarios_line(records, tmp_path):
    view = views_of(records, tmp_path)["distance"]
    zero = next(each["start"] for each in view["groups"] if each["label"] == "75/3") - 1911

    def starts(kind):
        return [(round(each["start"] - zero), each["label"]) for each in view[kind]]

    assert starts("borders") == [
        (6965, "RBC 78/1"),
        (86000, "RBC 78/2"),
        (104000, "RBC 78/1"),
        (186000, "RBC 101/1"),
    ]
    assert {(7500, "300 km/h"), (92000, "100 km/h")} < set(starts("speeds"))
    assert (146000, "-11 ‰") in starts("gradients")
    assert starts("ends")[0] == (4126, "End of authority")
    levels = [each["label"] for each in dict(view["bands"])["Level"]]
    assert levels == ["Level NTC", "Level 2", "Level NTC"]
    data = data_of(tmp_path / "run.html")
    rbcs = {data["texts"][lane] for lane in data["to"]} - {"", "On-board"}
    assert rbcs == {"rbc 75/1", "rbc 78/1", "rbc 78/2", "rbc 101/1"}


def test_an_unlinked_group_is_estimated_and_marked(tmp_path):
    run = [position(0, 1, 100), position(10, 1, 350), position(20, 2, 50)]
    view = views_of(run, tmp_path)["distance"]
    assert places(view) == [100, 350, 600]
    assert spans(view["groups"]) == [(0, 0, "1/1"), (550, 550, "1/2, place estimated")]
    assert (view["origin"], view["estimated"]) == ("1/1", 1)


def test_silence_opens_the_curve_and_an_unknown_distance_breaks_the_axis(tmp_path):
    run = [position(0, 1, 100), position(100, 1, 2600), position(900, 9, 30), position(906, 9, 180)]
    views = views_of(run, tmp_path)
    assert list(views) == ["time", "distance"]
    assert joins(views["time"]) == joins(views["distance"]) == [False, False, False, True]
    first, second = views["distance"]["stretches"]
    assert first[1] == 2600 < second[0] and second[3] == "distance unknown"
    assert [end - start for start, end, _ in spans(dict(views["time"]["bands"])["Mode"])] == [
        0,
        0,
        6,
    ]


def test_against_the_nominal_direction_only_reverse_data_holds(tmp_path):
    authority = Packet(15, Q_DIR="reverse", L_ENDSECTION="900 m")
    packets = authority, restriction(300, 100, "reverse"), restriction(500, 100, number=2)
    shifted = from_rbc(1, 1, *packets, number=33, D_REF="-50 m")
    view = views_of([position(0, 1, 100, way="reverse"), shifted], tmp_path)["distance"]
    assert spans(view["ends"]) == [(950, 950, "End of authority")]
    assert spans(view["restrictions"]) == [(350, 450, "Temporary restriction (1), 60 km/h")]


def test_a_train_that_turns_back_starts_a_stretch(tmp_path):
    back = [position(t, 1, m, Q_DIRTRAIN="reverse") for t, m in ((20, 600), (30, 350))]
    view = views_of([position(0, 1, 800), *back], tmp_path)["distance"]
    assert view["stretches"][1][3] == "the position goes back"
    assert places(view)[2] - places(view)[1] == 250


def test_a_restriction_ahead_is_revoked_and_one_behind_stays(tmp_path):
    given = from_rbc(1, 1, restriction(50, 50), restriction(500, 100, number=2))
    revoked = from_rbc(11, 1, *(Packet(66, Q_DIR="both", NID_TSR=n) for n in (1, 2)))
    view = views_of([position(0, 1, 0), given, position(10, 1, 250), revoked], tmp_path)["distance"]
    assert [each["label"].endswith("revoked") for each in view["restrictions"]] == [False, True]


def test_what_is_spare_or_lost_is_not_drawn(tmp_path):
    lost = from_rbc(1, 1, restriction(10, 10))
    lost.notes = ("lost on the way",)
    no_scale = from_rbc(2, 1, Packet(65, Q_DIR="both", Q_SCALE=3, D_TSR=1, L_TSR=1))
    no_speed = position(3, 1, 200, V_TRAIN=125)
    view = views_of([position(0, 1, 100), lost, no_scale, no_speed], tmp_path)["distance"]
    assert (view["restrictions"], places(view)) == ([], [100])


def test_without_places_or_times_the_stamps_are_the_axis(tmp_path):
    run = [position(None, 1, 0, stamp=stamp, NID_LRBG="unknown") for stamp in (100, 700)]
    views = views_of(run, tmp_path)
    assert list(views) == ["time"] and places(views["time"]) == [1, 7]


def test_each_train_has_its_own_line(tmp_path):
    run = [position(0, 1, 100), position(1, 5, 900, engine=8), from_rbc(2, 1), position(6, 1, 250)]
    save_report(run, tmp_path / "run.html")
    journeys = data_of(tmp_path / "run.html")["journeys"]
    assert [
        (each["train"], [places(view) for view in each["views"] if view["axis"] == "distance"])
        for each in journeys
    ] == [(7, [[100, 250]]), (8, [[900]]), (None, [])]


def test_jru_headers_give_brakes_and_stm_events(tmp_path):
    def record(second, number, **body):
        place = {"NID_LRBG": "1/1", "D_LRBG": f"{20 * second} m", "V_TRAIN": "72 km/h"}
        return at(second, etcs.jru(number, "3.3.0", **place, **body))

    run = [
        record(0, 1),
        record(5, 14, NID_STMX=9, NID_STMEVENT=1, STM_SYSTEM_STATUS_MESSAGE="NTC brake demand"),
        record(6, 3, M_BRAKE_COMMAND_STATE=1),
        record(9, 3, M_BRAKE_COMMAND_STATE=0),
    ]
    view = views_of(run, tmp_path)["distance"]
    assert [point[1] for point in view["points"]] == [72] * 4
    assert spans(dict(view["bands"])["Brake"]) == [(120, 180, "Emergency brake")]
    assert spans(view["events"]) == [(100, 100, "STM information")]


def test_an_overlay_is_placed_by_time(tmp_path):
    times = [START + timedelta(seconds=second) for second in (2, 8, 50)]
    overlay = Overlay(
        {"PZB": [(times[0], "1000 Hz"), (times[1], None)]},
        list(zip(times, (165, 85, 85), strict=True)),
    )
    views = views_of([position(0, 1, 0), position(10, 1, 250)], tmp_path, overlay=overlay)
    assert spans(dict(views["distance"]["bands"])["PZB"]) == [(50, 200, "1000 Hz")]
    assert [point[:2] for point in views["distance"]["curve"]] == [[50, 165], [200, 85]]
    assert len(views["time"]["curve"]) == 3


def test_a_level_limit_is_sampled_as_if_each_position_were_looked_up(vde8, monkeypatch):
    records = [(each, None) for each in vde8.records()]
    quick = review.Review(records, whole=True).limits
    monkeypatch.setattr(review, "_CLEAR", inf)  # so that no piece of line counts as level
    assert review.Review(records, whole=True).limits == quick
    assert len({each.speeds for samples in quick.values() for each in samples}) > 3
