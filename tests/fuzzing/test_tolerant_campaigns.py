"""`etcs fuzz --tolerant` reports a target's standing fault once, and tests the rest of it."""

import sys
from pathlib import Path

import pytest

from etcs_codec import radio
from etcs_codec.fuzzing.campaign.tolerance import Tolerance
from tests.fuzzing.test_remote_targets import SERVE, TARGETS, address_of, running

IMPERFECT = f"""
import sys
sys.path.insert(0, {str(TARGETS)!r})
from correct import CorrectObu, CorrectRbc
from etcs_codec import Packet, decode

def changed(replies, number, change):
    return [bytes(change(decode(x, "radio", "2.1"))) if x[0] == number else x for x in replies]

def wrong_length(message):
    message.packets[0].L_PACKET = "force 66"
    return message

class Rbc(CorrectRbc):
    def replies(self):
        return changed(super().replies(), 3, wrong_length)

class Obu(CorrectObu):
    def replies(self):
        return changed(super().replies(), 129, lambda each: each / Packet(5, NID_OPERATIONAL="1"))
"""


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("ETCS_KMAC", raising=False)
    monkeypatch.setattr(sys, "path", sys.path.copy())
    Path("imperfect.py").write_text(IMPERFECT)


@pytest.mark.parametrize(("role", "rule"), [("rbc", "packet-length"), ("obu", "forbidden-packet")])
def test_a_standing_fault_is_told_once_and_hides_no_state(etcs, role, rule):
    call = ("fuzz", role, "--python", f"imperfect.py:{role.title()}", "--cases", 300)
    strict = etcs(*call, "--stop-after", 1)
    assert (strict.exit_code, "tolerated" in strict.stdout) == (1, False)
    result = etcs(*call, "--tolerant")
    assert result.exit_code == 0, result.stdout
    assert "not reached" not in result.stdout
    for text in (result.stdout, result.stderr, Path("findings/junit.xml").read_text()):
        assert text.count(f"({rule})") == 1


def test_unchecked_macs_need_no_key_and_are_announced(etcs):
    target = f"{TARGETS}/correct.py:CorrectRbc"
    Path("zeros.txt").write_text("00" * 24)
    with running(*SERVE, target, "--port", 0, "--keys", Path("zeros.txt").resolve()) as server:
        call = ("fuzz", "rbc", "--connect", address_of(server), "--cases", 2)
        assert etcs(*call, "--tolerant").exit_code == 2
        result = etcs(*call, "--unchecked-macs")
    assert result.exit_code == 0, result.stdout
    assert result.stderr.startswith("etcs: MACs are not checked")


def test_an_on_board_that_calls_under_another_identity():
    told = []
    tolerance, data = Tolerance("obu", told.append), bytes(radio(155, "2.1", NID_ENGINE=7))
    for peer in ("", "engine 7", "engine 0", "engine 0"):
        assert tolerance.mended(data, "2.1", peer) == data
    assert told == [
        "tolerated: message 155 from engine 0: it names engine 7 (engine-identity) "
        "[SUBSET-026 8.4.4.7.1]"
    ]
