"""Nothing goes by the words of a notice, or writes the state of another part."""

import ast
import pickle
from dataclasses import FrozenInstanceError
from pathlib import Path

import pytest

import etcs_codec as etcs
from etcs_codec.report.replayed import pzb_overlay
from etcs_codec.session import Notice, Obu, notices, obu, replay
from etcs_codec.session.scenario.dialogue import Dialogue
from etcs_codec.session.scenario.juridical import juridical_records
from etcs_codec.supervision.causes import Reason
from etcs_codec.supervision.terms import Mode
from tests.session.journeys import changed


def outcome(name):
    """The first minutes of VDE 8 have every kind of notice that the handover lacks."""
    run = changed(name, duration="4 min") if name == "vde8" else replay(name)
    dialogue = Dialogue(complete=False)
    records = [each.message for each in juridical_records(run._simulator)]
    free_text = [each for each in records if vars(each).get("NID_STMPACKET") == 161]
    return {
        "steps": [(each.time, each.place, each.data, type(each.notice)) for each in run.steps],
        "shown": [bool(dialogue.lines(0, each)) for each in run.steps],
        "records": [bytes(each) for each in records if all(each is not it for it in free_text)],
        "overlay": pzb_overlay(run),
    }, [each.notice.text for each in run.steps if each.notice]


# VDE 8 waits for an `event:`, so there the old words stay within the new ones.
@pytest.mark.parametrize(("name", "words"), [("handover", "{0!r:.2}"), ("vde8", "So, {0}!")])
def test_rewording_every_notice_changes_nothing_but_text(name, words, monkeypatch):
    def reword(self):
        object.__setattr__(self, "text", words.format(self.describe()))

    def plain(self, text, clause=""):
        made(self, words.format(text), clause)

    made = Notice.__init__
    before, first_words = outcome(name)
    monkeypatch.setattr(Notice, "__init__", plain)
    monkeypatch.setattr(notices.TypedNotice, "__post_init__", reword)
    after, other_words = outcome(name)
    assert first_words and all(a != b for a, b in zip(first_words, other_words, strict=True))
    assert after == before


def test_a_trip_carries_its_cause():
    unit = Obu(level="1")
    for action in ("open desk", "train data", "start", "acknowledge"):
        unit.act(action)
    unit.events()
    telegram = etcs.balise("2.0", NID_C=1, NID_BG=5) / etcs.Packet(137, Q_DIR=2, Q_SRSTOP=0)
    unit.read_balise(bytes(telegram))
    trip, asked = unit.events()
    assert (trip.mode, trip.cause.reason) == (Mode.TR, Reason.STOP_IF_IN_STAFF_RESPONSIBLE)
    assert asked.topic is Mode.TR


def test_a_rejected_message_names_its_rule():
    unit = Obu(rbc="1/1")
    unit.act("open desk")
    unit.connected("rbc 1/1")
    unit.events()
    unit.receive("rbc 1/1", b"\x20\x00")
    (rejected,) = unit.events()
    assert (rejected.data, rejected.violation.rule.identity) == (b"\x20\x00", "message-length")


def test_a_typed_notice_is_frozen_and_equals_the_plain_one():
    notice = notices.ModeChanged(Mode.FS, clause="4.6.3")
    assert notice == Notice("mode FS", "4.6.3") != notices.ModeChanged(Mode.OS, clause="4.6.3")
    assert Notice("mode FS", "4.6.3") in {notice}
    assert pickle.loads(pickle.dumps(notice)).mode is Mode.FS
    with pytest.raises(FrozenInstanceError):
        notice.mode = Mode.OS


def test_only_a_part_writes_its_state():
    folder, writes = Path(obu.__file__).parent, []
    for path in (each for each in folder.rglob("*.py") if each.parent.name != "parts"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(getattr(node, "ctx", None), ast.Store | ast.Del):
                target = node.value if isinstance(node, ast.Subscript) else node
                if isinstance(target, ast.Attribute) and ast.unparse(target.value) != "self":
                    writes.append(f"{path.name}: {ast.unparse(node)}")
    assert not writes
