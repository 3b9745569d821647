"""What editors and type checkers know, and what fails at once."""

import copy
import os
import re
import subprocess
import sys
from html.parser import HTMLParser

import pytest

import etcs_codec as etcs
from etcs_codec import Packet
from tests import stubs
from tests.support import M136, TESTS

# It passed `mypy --strict` against the released version too, and ran there.
CORRECT = """
from collections.abc import Callable
from datetime import datetime
from functools import partial

import etcs_codec as etcs
from etcs_codec import Message, Packet

def again(data: bytes, kind: str, version: str | None) -> Message:
    return etcs.decode(data, kind, version)

numbers: dict[str, int] = {"D_LRBG": 5}
mixed: dict[str, object] = {"NID_ENGINE": 7}
make: Callable[[int, str], Message] = etcs.radio
report = partial(etcs.radio, 136, "2.0")(**mixed) / Packet(0, Q_LENGTH=0, **numbers)
report.packets[0].V_TRAIN = "80 km/h"
report.T_TRAIN += 1
report = again(bytes(report), "radio", "2.0")
speed: int = report.packets[0].V_TRAIN
length: int = report.L_MESSAGE + report.packets[0].L_PACKET
profile = make(24, "2.3/2.1") / Packet(27, speeds=[{"V_STATIC": 16}]) / Packet(72, X_TEXT="a")
profile.packets[0].speeds.append({"D_STATIC": "5 m", "V_STATIC": "end", "Q_FRONT": 0})
profile.packets[0].N_ITER_speeds = "force 3"
text: str = profile.packets[1].X_TEXT
mode = profile.packets[1].start.M_MODETEXTDISPLAY
telegram = etcs.balise("2.0", size="short") / Packet(137)
telegram.size = "long"
record = etcs.decode(bytes(etcs.jru(6, "3.3.0", message=telegram, DRIVER_ID="A")), version="3.3.0")
moment: datetime | None = record.time
assert (speed, text, record.fault, record.message.NID_BG, moment) == (16, "a", None, 0, None)
"""
MISSPELT = """
import etcs_codec as etcs
m = etcs.decode("00")
m.NID_LRGB  # refused
m.to_dcit()  # refused
m.packets[0].V_TRIAN = 5  # refused
etcs.Packet(0, V_TRIAN=5)  # refused
etcs.radio(136, "2.0", NID_ENIGNE=5)  # refused
etcs.decode("00", kind="ballise")  # refused
etcs.decode("00", "radio", "2.9")  # refused
etcs.read("a.txt", jru_issue="3.3")  # refused
etcs.balise("3.3.0")  # refused
etcs.Message("raido", "2.0")  # refused
"""


def test_the_stubs_are_those_of_the_schemas():
    is_current = stubs.PATH.read_text(encoding="utf-8") == stubs.stubs()
    assert is_current, "run: python -m tests.stubs"


def test_mypy_accepts_a_correct_script_and_refuses_each_misspelling(tmp_path):
    pytest.importorskip("mypy")
    (tmp_path / "correct.py").write_text(CORRECT, encoding="utf-8")
    (tmp_path / "misspelt.py").write_text(MISSPELT, encoding="utf-8")
    (tmp_path / "mypy.ini").write_text("[mypy]\nplugins = etcs_codec.mypy_plugin\n")
    cache = TESTS.parent / ".mypy_cache" / "scripts"
    options = ["--strict", "--follow-imports=silent", f"--cache-dir={cache}"]
    said = subprocess.run(
        [sys.executable, "-m", "mypy", *options, "correct.py", "misspelt.py"],
        cwd=tmp_path,
        env=os.environ | dict.fromkeys(("MYPYPATH", "PYTHONPATH"), str(TESTS.parent)),
        capture_output=True,
        text=True,
    )
    lines = enumerate(MISSPELT.splitlines(), 1)
    expected = [f"misspelt.py:{number}" for number, line in lines if line.endswith("refused")]
    assert re.findall(r"(?m)^(\S+): error", said.stdout) == expected, said.stdout + said.stderr


def test_the_correct_script_runs():
    names = {}
    exec(CORRECT, names)
    assert names["length"] > 24


def nodes():
    profile = etcs.radio(24, "2.0") / Packet(27)
    record = etcs.decode(bytes(etcs.jru(6, "3.3.0", message=etcs.balise("2.0"))))
    decoded = etcs.decode(bytes(profile))
    inner = [each.packets[0].speeds[0] for each in (profile, decoded)]
    return [profile, decoded, record, record.message, Packet(0), decoded.packets[0], *inner]


@pytest.mark.parametrize(
    ("name", "meant"), [("NID_LRGB", "NID_LRBG"), ("v_static", "V_STATIC"), ("pakets", "packets")]
)
def test_setting_a_misspelt_name_fails_at_once(name, meant):
    for node in nodes():
        with pytest.raises(etcs.EtcsError, match=f"did you mean {meant}") as caught:
            setattr(node, name, 1)
        assert isinstance(caught.value, AttributeError) and name not in vars(node)


def test_a_note_of_ones_own_can_be_set():
    for node in nodes():
        node.received_by = "me"
        assert copy.deepcopy(node).received_by == "me"


def test_dir_lists_the_variables():
    message = etcs.decode(M136)
    for node in (message, *message.packets):
        assert set(vars(node)) <= set(dir(node))
    assert "V_TRAIN" in dir(message.packets[0]) and "V_TRAIN" not in dir(message)


def test_a_notebook_shows_the_tree_and_keeps_text_as_text():
    message = etcs.radio(24, "2.0") / Packet(27) / Packet(72, X_TEXT="<script>")
    tags, texts, parser = [], [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append(tag)
    parser.handle_data = texts.append
    parser.feed(html := message._repr_html_())
    assert set(tags) == {"div", "details", "summary"}
    assert tags.count("details") == html.count("</details>") == 6
    assert "Packet 27: Static speed profile" in texts and '"<script>"' in texts[-1]
    message.T_TRAIN = "soon"
    assert message._repr_html_() is None


def test_a_note_may_have_an_everyday_name():
    message = etcs.radio(24, "2.0") / Packet(27)
    message.speed = message.level = message.RSSI = message.MY_TAG = 5
    assert message.speed == message.level == message.RSSI == message.MY_TAG == 5
    with pytest.raises(etcs.EtcsError, match="no variable"):
        message.M_FOOBAR = 1
    for node, name in [(message, "packet"), (message.packets[0], "speed"), (message, "VTRAIN")]:
        with pytest.raises(etcs.EtcsError, match="did you mean"):
            setattr(node, name, 1)
