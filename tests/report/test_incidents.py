"""Incidents, limits and invalid positions in the report."""

from itertools import pairwise

import etcs_codec as library
from etcs_codec.report import save_report
from etcs_codec.report.replayed import save_run
from etcs_codec.session import replay
from tests.analysis.incidents.runs import jru_of, level_2
from tests.report.runs import at, data_of, from_rbc, position, views_of
from tests.support import TESTS

DANGER = TESTS / "vectors" / "recordings" / "passed-danger.jru"


def test_the_page_opens_on_the_trip_and_gives_no_all_clear(opened, tmp_path):
    save_report(library.read(DANGER), tmp_path / "run.html")
    page = opened(tmp_path / "run.html")
    assert page.locator("main > section").first.get_attribute("id") == "incidents"
    assert "passed its end of authority" in page.locator("#about").inner_text()
    assert (
        page.locator(".good").count() == 0 and page.locator("#plot circle.incidents").count() == 1
    )
    page.locator("#incidents small a").first.click()
    assert "M3 Movement authority" in page.locator("#detail-title").inner_text()


def test_the_names_of_rbcs_keep_apart_on_a_phone(opened, tmp_path):
    borders = [
        from_rbc(
            1, 1, library.Packet(131, Q_DIR="both", NID_C=78, NID_RBC=n, D_RBCTR=f"{metres} m")
        )
        for n, metres in enumerate((30, 430, 520, 930))
    ]
    reports = [position(2 + 6 * n, 1, 125 * n) for n in range(9)]
    save_report([position(0, 1, 0), *borders, *reports], tmp_path / "run.html")
    labels = opened(tmp_path / "run.html", width=390).locator(".border-name").all()
    boxes = sorted((each.bounding_box() for each in labels), key=lambda box: box["x"])
    assert len(boxes) > 1 and all(a["x"] + a["width"] + 2 < b["x"] for a, b in pairwise(boxes))


def test_a_filter_leaves_the_trip(etcs, tmp_path):
    etcs("report", DANGER, "--message", "J1", "-o", tmp_path / "run.html")
    assert len(data_of(tmp_path / "run.html")["incidents"]) == 1
    assert 'class="good"' not in (tmp_path / "run.html").read_text(encoding="utf-8")


def test_the_braking_curve_is_drawn_where_the_brakes_are_known(tmp_path):
    records = jru_of(replay(level_2()))
    speeds = [speed for _, speed, *_ in views_of(records, tmp_path)["distance"]["permitted"]]
    assert speeds[0] == 100 and speeds[-1] < 20 and len(set(speeds)) > 20
    without = [each for each in records if each.raw[0] != 2]
    assert {speed for _, speed, *_ in views_of(without, tmp_path)["time"]["permitted"]} == {100}


def test_a_replay_in_level_1_has_its_trip_and_its_names(tmp_path):
    line = {
        "groups": [{"id": "1/1", "at": "20 m"}, {"id": "1/2", "at": "290 m"}],
        "signals": [{"name": "A", "at": "300 m", "aspect": "stop"}],
        "stations": [{"name": "Halt", "at": "100 m"}],
    }
    events = [
        {
            "at": "0 s",
            "driver": ["open desk", "train data", "start"],
            "ignore_limits": True,
            "speed": "30 km/h",
        }
    ]
    run = replay({"line": line, "train": {"level": "1"}, "events": events})
    save_run(run, run.scenario, tmp_path / "run.html")
    data = data_of(tmp_path / "run.html")
    ((record, text),) = data["incidents"]
    assert "tripped" in text and abs(run.steps[record].place - 293) < 1
    for view in data["journeys"][0]["views"]:
        assert (
            dict(view["places"])["Stations"][0]["label"] == "Halt" and len(view["incidents"]) == 1
        )


def test_an_invalid_position_is_not_drawn(tmp_path):
    waking = position(0, 9, 500, 0, M_MODE="SB").message.packets[0]
    start = at(0, library.radio(157, "2.0", NID_ENGINE=7, Q_STATUSLRBG="invalid") / waking)
    running = [
        position(6, 9, 520, 20, M_MODE="SR"),
        *(position(12 + 6 * n, 1, 50 * n) for n in range(4)),
    ]
    view = views_of([start, *running], tmp_path)["distance"]
    assert [each["label"] for each in view["groups"]] == ["1/1"] and len(view["points"]) == 4
    assert data_of(tmp_path / "run.html")["journeys"][0]["invalid"] == 2
