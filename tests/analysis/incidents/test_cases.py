"""An incident is worded later than it is found, and its count needs no words."""

import subprocess
import sys
from itertools import repeat

from etcs_codec import Packet, Record, radio
from etcs_codec.analysis.incidents.finder import Finder
from etcs_codec.analysis.incidents.incident import Cause
from etcs_codec.analysis.incidents.limits import Limits, TrainData
from etcs_codec.supervision.profiles import Profile, Restriction, Step
from etcs_codec.supervision.terms import L2, Mode
from etcs_codec.supervision.track import Track
from tests.analysis.incidents.runs import found, generated, jru_of


def test_words_asked_for_at_the_end_are_those_of_the_moment():
    kinds = set()
    for seed in (2, 3, 7):
        records, finder = jru_of(generated(seed, 4)), Finder()
        cases = [*finder.take(zip(records, repeat(None))), *finder.finish()]
        assert [each.incident() for each in cases] == found(records)
        kinds |= {each.kind for each in cases}
    assert {"overspeed", "trip"} <= kinds


def test_an_overspeed_cites_the_profile_that_it_broke_and_not_a_later_one():
    def report(stamp):
        position = Packet(0, NID_LRBG=1, V_TRAIN="100 km/h", M_LEVEL="Level 2", M_MODE=0)
        return radio(136, "2.0", T_TRAIN=stamp) / position

    def profile(stamp, speed):
        speeds = Packet(27, Q_DIR=2, speeds=[{"D_STATIC": 0, "V_STATIC": speed}])
        return radio(24, "2.0", T_TRAIN=stamp, NID_LRBG=1) / speeds

    far = report(30)
    far.packets[0].D_LRBG = 500
    messages = [report(10), profile(20, "40 km/h"), far, profile(40, "160 km/h")]
    records = [Record("", str(n), bytes(each), each) for n, each in enumerate(messages)]
    (overspeed,) = found(records)
    assert "the static speed profile, 40 km/h" in overspeed.text
    assert [each.place for each in overspeed.evidence] == ["1", "2"]


def test_a_limit_keeps_its_name_when_the_track_has_other_data():
    track = Track(speeds=Profile((Step(0, 100),), 1000))
    track.restrict(Restriction(1, 200, 300, 60, False), 0, 0)
    limits = Limits(track, Mode.FS, L2, TrainData(), True, None)
    assert limits.between(150, 250) == (60, 100, 300)
    track.delete(stops=True, restrictions=True)
    assert limits.name(60, 250, 250)[0] is Cause.TEMPORARY_RESTRICTION
    assert limits.name(100, 150, 150)[0] is Cause.STATIC_PROFILE


def test_the_check_imports_nothing_of_the_simulator():
    code = "import sys, etcs_codec.cli.check; print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "analysis.incidents.finder" in modules
    slow = ("session.obu", "session.rbc", "session.notices", "etcs_codec.ntc")
    assert [each for each in slow if each in modules] == []
