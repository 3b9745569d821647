"""A signal's kind, or a magnet, lets a scenario run only where something can act on the train."""

import pytest

from etcs_codec import EtcsError
from etcs_codec.session import replay
from tests.ntc.lzb_runs import FIGURES, entry
from tests.ntc.runs import BRAKE, at, scenario

MAGNET = {"at": "100 m", "frequency": "2000 Hz", "signal": "A"}


def with_signal(level, *events, magnets=(), **signal):
    signal = {"name": "A", "at": "100 m", "kind": "main", "aspect": "stop"} | signal
    line = {"signals": [{name: value for name, value in signal.items() if value}]}
    train = {"level": level, "data": {"NID_NTC": [9]}}
    document = scenario([*events, at(200, end=True)], [], line=line, train=train)
    return document | {"pzb": {"magnets": list(magnets)}, "lzb": FIGURES}


@pytest.mark.parametrize(
    "document",
    [
        *(with_signal(level) for level in ("0", "1", "2", "NTC 9")),
        *(with_signal(level, magnets=[MAGNET]) for level in ("0", "1", "2")),
        with_signal("1", magnets=[MAGNET], kind=None),
        with_signal("1", aspect="clear"),
        with_signal("2", entry(60)),
        with_signal("NTC 9", at(5, stop="A"), aspect="clear"),
        with_signal("NTC 9") | {"rbcs": [{"id": "1/1"}]},
        with_signal("2", kind="Ne 1 entry"),
        with_signal("NTC 9", at(5, stop="A"), kind="distant", aspect="clear"),
    ],
)
def test_a_signal_that_nothing_acts_on_is_refused(document):
    with pytest.raises(EtcsError, match=r"nothing tells the train of .*signal A"):
        replay(document)


@pytest.mark.parametrize(
    "document",
    [
        with_signal("NTC 9", aspect="clear"),
        with_signal("0", aspect="clear"),
        with_signal("NTC 9", entry(60)),
    ],
)
def test_a_landmark_and_a_signal_under_the_lzb_run(document):
    assert replay(document).steps[-1].place >= 100


@pytest.mark.parametrize(
    ("level", "choice"), [("NTC 9", []), ("2", ["level NTC 9"])], ids=["stored", "chosen"]
)
def test_a_magnet_acts_in_the_level_of_the_pzb(level, choice):
    document = with_signal(level, at(99, speed=20), magnets=[MAGNET])
    document["events"][0]["driver"][1:1] = choice
    assert BRAKE in [step.text for step in replay(document).steps]
