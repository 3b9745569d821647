"""`etcs report --line`: the plan that analysis works out, and the page in a browser."""

import pytest

from etcs_codec import Record
from etcs_codec.analysis.line_check.plan import pieces_of
from etcs_codec.analysis.line_check.reading import Reading
from tests.lines.support import REVERSE, authority, group, linking, profiles, speeds

STATION = [
    *group(1, aspects=[[linking((500, 2), (500, 4))], [linking((520, -3), (480, 4))]]),
    *group(2, authority(700), *profiles(600)),
    *group(3),
    *group(4, authority(400, REVERSE), *profiles(400, REVERSE), linking((900, 5))),
    *group(9, speeds(100), Q_LINK=0),
]


def test_the_plan_follows_the_linking():
    line = Reading(Record("", "", bytes(each), each) for each in STATION).line
    main, alone = pieces_of(line)
    sites = {number % (1 << 14): tuple(site) for number, site in main.sites.items()}
    assert sites == {
        1: (0, 1, 0),
        2: (500, 1, 0),
        3: (520, -1, 1),
        4: (1000, 1, 0),
        5: (1900, 1, 0),
    }
    assert len(alone.sites) == 1


@pytest.fixture
def report(etcs, tmp_path):
    source = tmp_path / "a&b 'c'.hex"
    source.write_text("\n".join(bytes(each).hex() for each in STATION))
    result = etcs("report", "--line", source, "-o", tmp_path / "line.html")
    assert (result.exit_code, "2 errors" in result.stderr) == (1, True)
    return tmp_path / "line.html"


@pytest.mark.parametrize("width", [1366, 390])
def test_the_page_shows_a_finding_in_its_place(opened, report, width):
    page = opened(report, width)
    assert page.locator("h1").inner_text() == "a&b 'c'.hex"
    assert page.locator("#plot .groups").count() == 6
    assert page.locator("#plot .authority").count() == page.locator("#plot .heading").count() == 2
    fault, site = (
        page.locator(f"#plot {kind}[data-group='81/2']") for kind in (".fault", ".groups")
    )
    assert fault.bounding_box()["x"] == pytest.approx(site.bounding_box()["x"], abs=2)
    page.locator("#findings button").first.click()
    assert "81/2: the speed profile ends at 600 m" in page.locator("#chosen").inner_text()
    page.locator("#plot").press("ArrowRight")
    assert page.locator("#chosen").inner_text().startswith("Group 81/3 (2 balises")
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_a_page_without_telegrams_gives_no_all_clear(etcs, opened, tmp_path):
    etcs("report", "--line", "9B0280000000000134C0", "-o", tmp_path / "none.html")
    page = opened(tmp_path / "none.html")
    assert page.locator("#empty").is_visible() and not page.locator(".good").count()
