import csv
import re
from xml.etree import ElementTree

import pytest

from etcs_codec import Packet, balise, radio
from etcs_codec.analysis.curves.case import TRAINS

# The train of tests/supervision/test_monitoring.py, whose limits are worked out by hand.
TRAIN = """\
national_values: {Q_NVINHSMICPERM: yes}
train:
  length: 200 m
  max_speed: 160 km/h
  brakes:
    emergency: {deceleration: 1 m/s2, build_up: 2 s}
    service: {deceleration: 1 m/s2, build_up: 3 s}
"""
TRACK = "track: {speed: 72 km/h}\n"
TARGET = "target: {at: 5 km, supervised_location: 5100 m, release_speed: 18 km/h}\n"
CASE = TRAIN + TRACK + TARGET
AUTHORITY = {"L_ENDSECTION": "5000 m", "D_DP": "100 m", "V_RELEASEDP": "20 km/h"}
SPEEDS = [
    {"D_STATIC": "0 m", "V_STATIC": "100 km/h"},
    {"D_STATIC": "3000 m", "V_STATIC": "60 km/h"},
]


@pytest.fixture
def curves(etcs, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(text, *options):
        (tmp_path / "case.yaml").write_text(text, encoding="utf-8")
        return etcs("curves", "case.yaml", *options)

    return run


def rows(result):
    assert result.exit_code == 0, result.stderr
    return list(csv.DictReader(result.stdout.splitlines()))


def test_the_table(curves):
    assert curves(CASE, "--step", 36).stdout.splitlines() == [
        "Braking curves",
        "Gamma train of 200 m, up to 160 km/h; SUBSET-026 4.0.0",
        "Release speed 18 km/h, monitored from 4,972.5 m",
        "Perturbation location at 4,480.0 m",
        "",
        "End of authority at 5,000 m",
        "   km/h         I         P         W       SBI       SBD   T_bs",
        "     72    4480.0    4660.0    4700.0    4740.0    4800.0   3.00",
        "     36    4790.0    4880.0    4900.0    4920.0    4950.0   3.00",
        "",
        "Supervised location at 5,100 m",
        "   km/h         I         P         W       SBI       EBI       EBD   T_be   T_bs",
        "     72    4540.0    4720.0    4760.0    4800.0    4860.0    4900.0   2.00   3.00",
        "     36    4870.0    4960.0    4980.0    5000.0    5030.0    5050.0   2.00   3.00",
    ]


@pytest.mark.parametrize(
    ("track", "other", "ebi"),
    [
        ("gradient: -51 permille", "", 5100 - 200 / (1 - 0.4905) - 40),
        ("gradient: {4 km: 0 ‰, 5 km: -51 ‰}", "", 5000 - (200 - 50.95) - 40),
        ("slippery: {from: 0 m, to: 6 km}", "", 5100 - 200 / 0.7 - 40),
        ("slippery: [{from: 0 m, to: 4800 m}]", "", 5000 - 100 / 0.7 - 40),
        ("", "acceleration: 0.4 m/s2\n", 5100 - 20.8**2 / 2 - 40.8),
    ],
)
def test_the_track_and_the_acceleration_move_the_ebi(curves, track, other, ebi):
    text = f"{TRAIN}{TARGET}{other}track:\n  speed: 72 km/h\n  {track}\n"
    row = rows(curves(text, "-f", "csv", "--step", 100))[1]
    assert (row["target"], float(row["EBI"])) == ("SvL", pytest.approx(ebi, abs=0.01))


def test_the_issue_and_an_inhibited_brake(curves):
    def ebi(text, *options):
        found = rows(
            curves(f"train: high-speed\ntarget: {{at: 9 km}}\n{text}", "-f", "csv", *options)
        )
        return [float(row["EBI"]) for row in found if row["EBI"]]

    newer, older = ebi("", "--step", 1), ebi("issue: 3.6.0", "--step", 1)
    assert newer[0] == older[0] and newer[-1] > older[-1]
    assert ebi("issue: 3.6.0", "--issue", "4.0.0", "--step", 1) == newer
    assert ebi("track: {inhibited: {eddy current: 0 m}}")[0] < newer[0] - 500


def test_an_authority_gives_what_a_file_would(curves):
    gradients = [{"D_GRADIENT": "0 m", "Q_GDIR": 0, "G_A": 10}]
    message = radio(33, "2.1", D_REF="100 m") / Packet(15, **AUTHORITY)
    message /= Packet(21, gradients=gradients)
    message /= Packet(27, speeds=SPEEDS)
    message /= Packet(65, D_TSR="1500 m", L_TSR="100 m", V_TSR="40 km/h", Q_FRONT=1)
    message /= Packet(71, D_ADHESION="4000 m", L_ADHESION="800 m", M_ADHESION="slippery")
    written = """
target: {at: 5100 m, supervised_location: 5200 m, release_speed: 20 km/h}
track:
  speed: {0 m: 100 km/h, 1600 m: 40 km/h, 1700 m: 100 km/h, 3100 m: 60 km/h}
  gradient: -10 ‰
  slippery: {from: 4100 m, to: 4900 m}
"""
    result = curves(TRAIN, "--authority", bytes(message).hex(), "--system-version", "2.1")
    assert (result.stdout, result.stderr) == (curves(TRAIN + written).stdout, "")
    assert result.stdout.count("Speed decrease") == 2


def test_a_track_condition_inhibits_a_brake(curves):
    conditions = [{"D_TRACKCOND": "3000 m", "L_TRACKCOND": "100 m", "M_TRACKCOND": 7}]
    message = (
        radio(3, "2.1") / Packet(15, L_ENDSECTION="5000 m") / Packet(68, conditions=conditions)
    )
    train = "train: high-speed\n"
    written = "target: {at: 5 km}\ntrack: {inhibited: {eddy current: 3 km}}"
    found = rows(curves(train, "--authority", bytes(message).hex(), "-f", "csv"))
    assert found == rows(curves(train + written, "-f", "csv"))


def test_a_telegram_counts_for_the_direction_of_its_authority(curves):
    telegram = balise("2.1") / Packet(12, Q_DIR="reverse", V_MAIN="80 km/h", **AUTHORITY)
    telegram /= Packet(27, Q_DIR="nominal", speeds=SPEEDS)
    telegram /= Packet(80, Q_DIR="reverse")
    result = curves(TRAIN, "--authority", bytes(telegram).hex(), "-f", "csv", "--step", 100)
    assert [(row["target"], row["speed_kmh"]) for row in rows(result)] == [
        ("EOA", "80"),
        ("SvL", "80"),
    ]
    for note in ("packet 80 is left out", "no static speed profile", "taken as level"):
        assert note in result.stderr


@pytest.mark.parametrize(
    ("message", "status", "error"),
    [
        (bytes(radio(24, "2.1")), 2, "holds no movement authority"),
        (bytes(balise("2.1") / Packet(12, V_MAIN=0)), 2, "orders a train trip"),
        (bytes(radio(3, "2.1") / Packet(15, Q_SCALE=3)), 1, "would reject"),
        (bytes(radio(3, "2.1") / Packet(15))[:-3], 1, "would reject"),
    ],
)
def test_an_authority_that_cannot_be_used(curves, message, status, error):
    result = curves(TRAIN, "--authority", message.hex())
    assert (result.exit_code, result.stdout, error in result.stderr) == (status, "", True)


@pytest.mark.parametrize(
    ("text", "error"),
    [
        (TRAIN, "nothing to brake for"),
        ("train: emu", "line 1: train: expected freight, high-speed or multiple-unit"),
        (CASE + "tracks: {}", "line 10: tracks: unknown name"),
        (TRAIN + "target: {at: 5 km, supervised_location: 4 km}", "supervised_location: expected"),
        (TRAIN + "target: {at: 5 km, speed: 60 km/h, release_speed: 5 km/h}", "has none"),
        (TRAIN + "target: {at: 5 km, release_speed: on-board}", "last_balise: is missing"),
        (TRAIN + "track: {speed: {1 km: 5 km/h, 1000 m: 9 km/h}}", "given twice"),
        (TRAIN + "track: {inhibited: {regenerative: 0 m}}", "does not say how it brakes"),
        (CASE.replace("Q_NVINHSMICPERM: yes", "V_NVREL: 20"), "V_NVREL: expected a number with"),
        (CASE.replace("Q_NVINHSMICPERM", "Q_NVINHSMIC"), "line 1: national_values: unknown name"),
        (CASE.replace("Q_NVINHSMICPERM: yes", "M_NVEBCL: 15"), "national_values: .*M_NVEBCL"),
    ],
)
def test_faults_are_named(curves, text, error):
    result = curves(text)
    assert (result.exit_code, result.stdout) == (2, "")
    assert re.search(error, result.stderr), result.stderr


def test_brakes_that_cannot_hold_the_train_are_pointed_out(curves):
    result = curves(f"{TRAIN}{TARGET}track: {{gradient: -200 ‰}}", "-f", "html")
    assert "cannot slow the train" in result.stderr and "cannot slow the train" in result.stdout


def test_the_chart_shows_the_limits_of_the_table(curves, tmp_path):
    title = "<script>alert(1)</script> & co"
    assert curves(f'{CASE}title: "{title}"', "-o", "chart.svg").exit_code == 0
    root = ElementTree.parse(tmp_path / "chart.svg").getroot()
    assert root[0].text == title
    ticks = {each.text: each.attrib for each in root if each.tag.endswith("text")}
    x = {place: float(ticks[f"{place:,}"]["x"]) for place in (4800, 5000)}
    y = float(ticks["0"]["y"]) - 4 + (float(ticks["40"]["y"]) - float(ticks["0"]["y"])) * 0.9
    for name, place in {"I": 4790, "P": 4880, "W": 4900, "SBI": 4920, "SBD": 4950}.items():
        path = next(each.get("d") for each in root if each.get("id") == name)
        points = [tuple(map(float, pair.split())) for pair in re.split("[ML]", path)[1:]]
        nearest = min(points, key=lambda point: abs(point[1] - y))[0]
        assert 4800 + 200 * (nearest - x[4800]) / (x[5000] - x[4800]) == pytest.approx(place, abs=2)
    page = curves(f'{CASE}title: "{title}"', "-f", "html").stdout
    assert "<script>" not in page and "<td>72<td>4480.0<td>4660.0" in page


@pytest.mark.parametrize("name", TRAINS)
def test_each_bundled_train_is_marked_as_invented(curves, name):
    result = curves(f"train: {name}\ntarget: {{at: 9 km, speed: 40 km/h}}", "-f", "html")
    assert (result.exit_code, "<title>An invented" in result.stdout) == (0, True)
