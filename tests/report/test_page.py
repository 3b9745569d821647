"""The page in a real browser. One test function for each report, since opening takes the time."""

import os

import etcs_codec as library
from etcs_codec import Packet
from etcs_codec.capture.record import LOST
from etcs_codec.report import save_report
from tests.report.runs import at, from_rbc, position, restriction
from tests.support import M136, M155

MARKUP = "</script><img src=x onerror=alert(1)>"


def text(page, selector):
    return page.locator(selector).inner_text()


def lit(page):
    return "".join(page.locator("#hex .lit").all_inner_texts())


def test_choosing_filtering_and_lighting_by_mouse_and_by_keyboard(etcs, opened, tmp_path):
    etcs("replay", "vde8", "-o", tmp_path / "run.html")
    page = opened(tmp_path / "run.html")
    assert "75/1, 78/1, 78/2, 101/1" in text(page, "#facts")

    page.fill("#search", "M155")
    assert text(page, "#matches").startswith("5 of ")
    page.locator("#table .row").first.click()
    assert "M155 Initiation of a session" in text(page, "#sequence [aria-selected=true]")
    page.locator("#fields > div", has_text="NID_ENGINE").hover()
    assert text(page, "#bits") == f"Bits 50 to 73: {1187064:024b}"
    assert int(lit(page), 16) >> 2 & 0xFFFFFF == 1187064 and len(lit(page)) == 7

    page.fill("#search", 'p15 L_ENDSECTION=2826 "rbc 75/1"')
    assert text(page, "#matches").startswith("1 of ")
    for key in ("Enter", "Tab", "ArrowDown"):
        page.keyboard.press(key)
    assert "M3 Movement authority" in text(page, "#detail-title")
    assert "NID_MESSAGE" in text(page, "#fields [aria-selected=true]") and lit(page) == "03"

    page.fill("#search", "")
    page.select_option("#by-message", "M32 RBC/RIU system version")
    page.locator("#table").press("End")
    assert "rbc 101/1" in text(page, "#about")

    page.locator("#plot .ends").nth(5).click(force=True)
    assert "M3 Movement authority" in text(page, "#detail-title")
    groups = page.locator("#plot .groups").count()
    for key in ("+", "+", "End"):
        page.locator("#plot").press(key)
    assert 0 < page.locator("#plot .groups").count() < groups / 3
    assert "Level NTC" in text(page, "#fields")


def test_routine_is_folded_and_gaps_are_drawn_on_a_phone(opened, tmp_path):
    reports = [position(6 * n, 1, 150 * n) for n in range(5)]
    later = [position(900 + 6 * n, 9, 150 * n, M_MODE="OS") for n in range(2)]
    save_report([*reports, from_rbc(30, 1, restriction(100, 200)), *later], tmp_path / "run.html")
    page = opened(tmp_path / "run.html", width=390)
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    assert page.locator("#plot .break").count() == page.locator("#plot .restrictions").count() == 1
    assert page.locator("#plot .speed").first.get_attribute("d").count("M") == 2
    assert "4 \u00d7 Train position report" in text(page, "#sequence")
    assert page.locator("#detail").is_hidden()
    for key in ("Home", "ArrowDown", "Enter", "ArrowDown"):  # it opens on the change to On Sight
        page.locator("#sequence").press(key)
    assert page.locator("#sequence .row").count() == 8
    assert page.locator("#detail").is_visible() and text(page, "#detail-title").startswith("#3 ")
    page.click("#close")
    assert page.locator("#detail").is_hidden()
    page.select_option("#axis", label="Over time")
    assert "08:10:00" in page.locator("#plot").text_content()


def test_emergency_stops_and_what_is_not_drawn_are_shown(opened, tmp_path):
    stop = from_rbc(1, 1, number=15, Q_DIR="nominal", D_EMERGENCYSTOP="600 m")
    run = [position(0, 1, 0), stop, from_rbc(2, 9, restriction(1, 1)), position(6, 1, 150)]
    save_report([*run, position(12, 1, 300)], tmp_path / "run.html")
    page = opened(tmp_path / "run.html")
    assert "Emergency stop" in text(page, "#legend")
    assert "direction: 1 item from the track" in text(page, "#chart-note")
    box = page.locator("#plot .stops").bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    assert "M15 Conditional emergency stop" in text(page, "#detail-title")

    save_report([*run, position(7, 5, 0, engine=8)], tmp_path / "two.html")
    assert "tell no train are not drawn" in text(opened(tmp_path / "two.html"), "#chart-note")


def test_a_lost_message_is_marked(opened, tmp_path):
    lost = from_rbc(1, 1)
    lost.notes = (LOST,)
    save_report([position(0, 1, 100), lost], tmp_path / "run.html")
    assert text(opened(tmp_path / "run.html"), "#sequence").count("lost") == 1


def test_text_from_the_data_stays_text(etcs, opened, tmp_path):
    message = library.radio(24, "2.0") / Packet(72, X_TEXT=MARKUP)
    record = library.jru(9, "3.3.0", DRIVER_ID="<img src=x>", message=message)
    name = "&lt;b&gt;.jru" if os.name == "nt" else "<img src=x onerror=alert(1)>.jru"
    library.save([at(0, record)], tmp_path / name)
    etcs("report", tmp_path / name, "--jru-issue", "3.3.0", "-o", tmp_path / "run.html")
    page = opened(tmp_path / "run.html")
    assert page.title() == text(page, "h1") == name and name in text(page, "#about")
    for part in ("#table", "#sequence", "#fields"):
        assert MARKUP in text(page, part)
    assert '"<img src=x>"' in text(page, "#fields")
    assert page.locator("img").count() == 0


def test_errors_alone_and_nothing_at_all(etcs, opened, tmp_path):
    result = etcs("report", M155[:-4], M136[:-8], "--as", "radio", "-o", tmp_path / "bad.html")
    assert result.exit_code == 1
    page = opened(tmp_path / "bad.html")
    assert "2 errors" in text(page, "#facts") and "No position report" in text(page, "#speed")
    page.locator("#findings a", has_text="#2").click()
    page.locator("#detail-title", has_text="#2 Not decoded").wait_for()
    assert "".join(text(page, "#hex").split()) == M136[:-8]
    assert "NID_MESSAGE" in text(page, "#fields")

    assert etcs("report", "-", "-o", tmp_path / "empty.html", input="").exit_code == 0
    assert "no records" in text(opened(tmp_path / "empty.html"), "#empty")


def test_only_what_is_in_view_is_drawn(opened, tmp_path):
    report, run = position(0, 1, 0).message, []
    for n in range(1199):  # editing raw values is far faster than building
        report.T_TRAIN, packet = 100 * n, report.packets[0]
        packet.NID_LRBG, packet.D_LRBG = (1 << 14) + 1 + n // 100, 25 * (n % 100)
        run.append(at(n, library.decode(bytes(report), version="2.0")))
    save_report([*run, position(0, 1, 0, engine=8, V_TRAIN=125)], tmp_path / "run.html")
    page = opened(tmp_path / "run.html")
    page.uncheck("#fold")
    assert page.locator(".row").count() < 50
    for key in "+++":
        page.locator("#plot").press(key)
    assert 100 < page.locator("#plot .speed").first.get_attribute("d").count("L") < 200
    page.click("#list-findings")
    page.keyboard.press("Home")
    assert text(page, "#matches") == "1 of 1200 records"
    assert text(page, "#train option:checked") == "Train 8"
    assert "V_TRAIN" in text(page, "#fields .error[aria-selected=true]")
