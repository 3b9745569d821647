"""Scenario files as users write them."""

import pytest

import etcs_codec
from etcs_codec.session import Rbc, Send, load_scenario
from tests.support import TESTS


@pytest.fixture
def edited(etcs, tmp_path):
    def replay(old, new, encoding="utf-8"):
        text = etcs("replay", "mission", "--print-scenario").stdout
        assert old in text
        (tmp_path / "mine.yaml").write_text(text.replace(old, new, 1), encoding)
        return etcs("replay", tmp_path / "mine.yaml")

    return replay


@pytest.mark.parametrize(
    ("old", "new", "text"),
    [
        (
            "L_ENDSECTION: 700 m",
            "L_ENDSECTION: 701 m",
            "packets[0].L_ENDSECTION is 700 m, expected 701 m",
        ),
        ("{message: 150}", "{message: 130}", "expect[5]: no message 130 after step"),
        ("{message: 150}", "{message: 150, never: true}", "found message 150"),
        ("D_LRBG: 50 m", "V_STATIC: 1", "expect[1]: step 7, at 11.00 s: V_STATIC is not there"),
    ],
)
def test_a_failed_expectation_names_the_step_and_the_field(edited, old, new, text):
    result = edited(old, new)
    assert result.exit_code == 1
    assert text in result.stderr and "mine.yaml, line " in result.stderr


@pytest.mark.parametrize(
    ("old", "new", "text"),
    [
        (
            "at: 700 m",
            "at: 700",
            "line 13: line.signals[0].at: expected a number with the unit m or km",
        ),
        ("aspect: stop", "aspekt: stop", "did you mean aspect?"),
        ("speed: 100 km/h", "speed: 102 km/h", "0 to 600 km/h in steps of 5"),
        ("clear: A", "clear: C", 'the line has no signal "C"'),
        ("driver: start", "driver: strat", "did you mean start?"),
        ("NID_LRBG: 1/2", "V_TRIAN: 0", "did you mean V_TRAIN?"),
        ("{id: 1/1}", "{id: 1/1, border: 1/2}", "each RBC but the first needs a border"),
        ("name: B", "name: A", "A is given twice"),
        ("count: 4", "count: 4000", "from 1 to 1000"),
        ("engine: 1001", "data: {L_TRAIN: 9 km}", "L_TRAIN: 9 km does not fit"),
        ("format: 1", "format: 2", "this release reads format 1"),
        ("rbcs:", "rbcs: [", "not valid YAML"),
    ],
)
def test_a_faulty_scenario(edited, old, new, text):
    result = edited(old, new)
    assert (result.exit_code, result.stdout) == (2, "")
    assert text in result.stderr


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_the_title_stays_text(edited, encoding):
    result = edited("title: A short mission in level 2", 'title: "Süd \\e[2J"', encoding)
    assert result.stdout.startswith("Süd \\x1b[2J\n")


def test_a_stored_scenario_still_runs(etcs):
    """The file stands for what users have stored. It is never written again."""
    assert etcs("replay", TESTS / "stored/scenario.yaml").exit_code == 0


@pytest.mark.parametrize(
    "message",
    [
        etcs_codec.radio(129, "2.1", NID_ENGINE=7, T_TRAIN=1)
        / etcs_codec.Packet(0)
        / etcs_codec.Packet(11),
        etcs_codec.radio(156, "2.1", NID_ENGINE=8, T_TRAIN=1),
        etcs_codec.radio(156, "2.1", NID_ENGINE=7, T_TRAIN=0),
        etcs_codec.radio(156, "2.1", NID_ENGINE=7, T_TRAIN=1) / etcs_codec.Packet(4),
    ],
    ids=["too early", "another engine", "stale", "inconsistent"],
)
def test_the_rbc_rejects(message):
    rbc = Rbc(load_scenario("mission").line)
    rbc.receive("engine 7", bytes(etcs_codec.radio(155, "2.1", NID_ENGINE=7)))
    assert [event.data[0] for event in rbc.events() if isinstance(event, Send)] == [32]
    rbc.receive("engine 7", bytes(message))
    (notice,) = rbc.events()
    assert notice.text.startswith("rejected")
