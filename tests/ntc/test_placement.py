"""Where PZB magnets belong. The signal under test stands at 2000 m."""

import json

import pytest
import yaml

from etcs_codec import EtcsError
from etcs_codec.ntc.pzb.placement import check_placement
from etcs_codec.ntc.pzb.placement_rules import RULES
from etcs_codec.session import load_scenario, replay
from etcs_codec.session.scenario.loading import BUNDLED
from tests.ntc.runs import at, scenario


def magnet(hertz, offset=0, **more):
    return {"at": f"{2000 + offset} m", "frequency": f"{hertz} Hz", "signal": "A", **more}


def loose(hertz, offset):
    return {"at": f"{2000 + offset} m", "frequency": f"{hertz} Hz"}


def always(hertz, offset=0):
    return magnet(hertz, offset, always_active=True)


def line(kind, *magnets, others=(), pzb=None, **signal):
    signals = [{"name": "A", "at": "2 km", "kind": kind, **signal}, *others]
    return {
        "line": {"signals": signals, "end": "5 km"},
        "train": {"level": "NTC 9"},
        "pzb": {"magnets": list(magnets), **(pzb or {})},
    }


def guarded(danger_point=450, **more):
    return {"danger_point": f"{danger_point} m", "protection": {"length": "450 m", **more}}


def main(*magnets, **signal):
    return line("main", magnet(2000), *magnets, **guarded() | signal)


def near(distance, sight=100, **more):
    return main(magnet(500, -distance, **more), sight=f"{sight} m")


def block(*magnets, length=2000, **signal):
    following = {"name": "B", "at": f"{2000 + length} m", "kind": "block"}
    own = magnet(2000, length, signal="B")
    return line("block", magnet(2000), own, *magnets, others=[following], **signal)


def ne_1(distance, danger_point, **signal):
    magnets = always(2000), always(500, -distance)
    return line("Ne 1 entry", *magnets, **guarded(danger_point), **signal)


def short(by, behind, *magnets, reason=(), zs_3=None, **signal):
    """The target is 900 m behind the signal."""
    entry = {"by": by, "target": "2900 m"} | ({"zs_3": f"{2000 + zs_3} m"} if zs_3 else {})
    own = [magnet(500, behind, reason=list(reason))] if behind else []
    return main(*own, *magnets, short_entry=entry, **signal)


def combined(last):
    return short("steps", 570, loose(1000, -last), magnet(1000), distant_function=True)


def spaced(gap):
    return line("distant", magnet(1000), loose(1000, gap), pzb={"spacing": "700 m"})


# Each rule with pairs of lines: one that passes, and one that breaks this rule alone.
CASES = {
    "magnet-missing": [
        (main(), line("main", **guarded())),
        (line("shunt", magnet(2000), **guarded()), line("shunt", **guarded())),
        (block(), line("block")),
        (line("distant", magnet(1000)), line("distant")),
        (line("crossing", magnet(1000)), line("crossing")),
        (line("speed check", magnet(2000)), line("speed check")),
        (line("Ne 2", always(1000)), line("Ne 2")),
        (line("Ne 1 block", always(2000)), line("Ne 1 block")),
        (line("depot exit", always(2000)), line("depot exit")),
        (ne_1(250, 450), line("Ne 1 entry", always(2000), **guarded())),
    ],
    "magnet-forbidden": [
        (line("train covering"), line("train covering", magnet(2000))),
        (line("train covering"), line("train covering", magnet(500, -260))),
        (line("yard shunt"), line("yard shunt", magnet(500, -260))),
        (line("repeater", magnet(1000, reason="INA")), line("repeater", magnet(1000))),
        (
            line("crossing repeater", magnet(1000, reason="further crossing")),
            line("crossing repeater", magnet(1000, reason="INA")),
        ),
        (block(magnet(500, -260, reason="confusion")), block(magnet(500, -260))),
        (block(magnet(500, -260, reason="INA")), block(magnet(500, -260, reason="local"))),
        (block(magnet(500, -260), length=929), block(magnet(500, -260), length=930)),
        (block(magnet(500, -260), **guarded(449)), block(magnet(500, -260), **guarded(450))),
    ],
    "magnet-unusual": [
        (main(magnet(1000), distant_function=True), main(distant_function=True)),
        (line("Ne 1 branch line"), line("Ne 1 branch line", magnet(2000))),
        (main(), main(magnet(500, 7))),
    ],
    "magnet-not-always-active": [
        (line(kind, always(hertz)), line(kind, magnet(hertz)))
        for kind, hertz in (("Ne 2", 1000), ("Ne 1 block", 2000), ("depot exit", 2000))
    ],
    "magnet-off-signal": [
        (
            line("distant", magnet(1000, -2), pzb={"tolerance": "2 m"}),
            line("distant", magnet(1000, -2)),
        )
    ],
    "distant-magnet-spacing": [(spaced(700), spaced(699))],
    "protection-too-short": [
        (main(), main(**guarded(449))),
        (main(magnet(500, -260), **guarded(190)), main(magnet(500, -260), **guarded(189))),
        (ne_1(300, 150), ne_1(300, 149)),
    ],
    "protection-not-given": [
        (main(), line("main", magnet(2000), danger_point="450 m")),
        (block(), block(protection={"length": "450 m"})),
    ],
    "overlap-needs-approval": [
        tuple(main(danger_point=each, protection={"length": "40 m"}) for each in ("50 m", "49 m"))
    ],
    "near-magnet-distance": [
        (near(260), near(261)),
        (near(275, reason="local"), near(276, reason="local")),
        (near(260, reason="local"), near(259, reason="local")),
        (near(250, sight=99), near(249, sight=99)),
        (near(150, reason="recorded"), near(149, reason="recorded")),
        (near(300, reason="INA"), near(301, reason="INA")),
    ],
    "block-too-short": [
        (block(length=930), block(length=929)),
        (block(length=600, longest_train="400 m"), block(length=600)),
    ],
    "ne1-distance": [
        (ne_1(250, 200), ne_1(251, 200)),
        (ne_1(250, 450), ne_1(249, 450)),
        (ne_1(300, 160), ne_1(301, 160)),
    ],
    "ne1-moved": [
        (ne_1(300, 150, moved="150 m"), ne_1(300, 150, moved="151 m")),
        (ne_1(290, 160), ne_1(290, 160, moved="10 m")),
    ],
    "short-entry-magnet": [
        (short("Zs 13", 6), short("Zs 13", 5)),
        (short("Zs 13", 9), short("Zs 13", 10)),
        (short("Zs 13", 570), short("Zs 13", None)),
        (short("steps", 570), short("steps", 7)),
        (short("steps", 569, reason=["local"]), short("steps", 569)),
        (short("steps", 500, reason=["local"]), short("steps", 499, reason=["local"])),
        (short("steps", 570), short("steps", 571, reason=["local"])),
    ],
    "short-entry-distant": [
        (short("steps", 570, loose(1000, -691)), short("steps", 570, loose(1000, -690))),
        (combined(690), short("Zs 13", 570, loose(1000, -690))),
        (short("Zs 13", 7, loose(1000, -690)), short("Zs 13", 570, loose(1000, -690))),
    ],
    "short-entry-spacing": [
        (short("Zs 13", 7, loose(500, -253)), short("Zs 13", 7, loose(500, -252))),
        (
            short("steps", 570, loose(500, 640), reason=["approved"]),
            short("steps", 570, loose(500, 640)),
        ),
    ],
    "stepped-entry-zs3": [(short("steps", 570, zs_3=720), short("steps", 570, zs_3=721))],
    "short-sight-magnet": [(main(sight="100 m"), main(sight="99 m"))],
    "crossing-magnet": [
        (
            line("crossing", magnet(1000), magnet(500, 300), obstacle_detection=True),
            line("crossing", magnet(1000), obstacle_detection=True),
        )
    ],
}


def broken(document):
    loaded = load_scenario(document)
    return [each.rule for _, each in check_placement(loaded.script.trackside(loaded.line))]


@pytest.mark.parametrize("rule", [each.identity for each in RULES])
def test_each_rule_has_a_passing_and_a_failing_line(rule):
    found = [(broken(good), broken(bad)) for good, bad in CASES[rule]]
    assert found == [([], [rule])] * len(found)


def test_the_own_1000_hz_magnet_must_be_under_700_m_away():
    def entry(last):
        magnets = loose(1000, -last), magnet(1000)
        return short("steps", 500, *magnets, reason=["local"], distant_function=True)

    assert (broken(entry(699)), broken(entry(700))) == ([], ["short-entry-distant"])


def required(**protection):
    return load_scenario(main(**guarded(**protection))).line.pzb_signals[0].protection.required


def test_the_three_worked_examples():
    assert required(overlap_change="20 m") == 450 + 20
    kind_a = {"overlap_change": "20 m", "kind_a": True, "overlap": "100 m"}
    by_speed = [required(**kind_a, speed=f"{speed} km/h") for speed in (60, 61, 100, 101)]
    assert by_speed == [470, 490, 490, 470]
    assert broken(main(**guarded(489, **kind_a, speed="100 km/h"))) == ["protection-too-short"]
    assert broken(short("steps", 900 - 330, zs_3=900 - 330 + 150)) == []


@pytest.mark.parametrize("name", BUNDLED)
def test_the_bundled_lines_pass(etcs, name):
    result = etcs("check", name)
    assert (result.exit_code, result.stdout) == (0, "")
    assert ("magnets of 2 signals, but not" in result.stderr) == (name in ("vde8", "lzb"))


@pytest.mark.parametrize(("name", "dump"), [("a.yaml", yaml.dump), ("a.json", json.dumps)])
def test_the_command(etcs, tmp_path, name, dump):
    (path := tmp_path / name).write_text(dump(line("distant")))
    result = etcs("check", str(path))
    assert result.exit_code == 1
    assert "2,000 m: error: signal A: has no 1000 Hz magnet" in result.stdout
    assert json.loads(etcs("check", str(path), "-f", "jsonl").stdout)["rule"] == "magnet-missing"
    assert etcs("check", str(path), "--ignore", "magnet-missing").exit_code == 0
    for more in (["--line"], ["9B02800000FA00013480"], ["-o", str(path)]):
        assert etcs("check", str(path), *more).exit_code == 2
    assert path.read_text() == dump(line("distant"))


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (line("distant", sight="90 m"), "sight: has no meaning for the kind distant"),
        (line("distant", release_speed="20 km/h"), "release_speed: unknown name"),
        (main(magnet(500, signal="B")), "the line has no signal"),
        (main(loose(500, 0) | {"reason": "INA"}), "reason: unknown name"),
        (main(short_entry={"by": "steps", "target": "1 km"}), "a target beyond it"),
        (line("distant", others=[{"name": "A", "at": "3 km"}]), "A is given twice"),
    ],
)
def test_what_no_rule_would_read_is_refused(document, message):
    with pytest.raises(EtcsError, match=message):
        load_scenario(document)


@pytest.mark.parametrize(
    ("stop", "influences"),
    [
        ([], []),
        (["a"], [(1000, 20)]),
        (["A"], [(1000, 20), (500, 40), (2000, 60)]),
        (["B"], [(1000, 60)]),
    ],
)
def test_in_a_run_magnets_follow_their_signals(stop, influences):
    signals = [
        {"name": "a", "at": "20 m", "kind": "distant"},
        {"name": "A", "at": "60 m", "kind": "main", "distant_function": True},
        {"name": "B", "at": "900 m"},
    ]
    tied = [(1000, 20, "a"), (500, 40, "A"), (1000, 60, "A"), (2000, 60, "A"), (2000, 900, "B")]
    events = [{"at": "0 s", "stop": name} for name in stop]
    document = scenario([*events, at(70, end=True)], [], line={"signals": signals})
    document["pzb"]["magnets"] = [
        magnet(hertz, place - 2000, signal=name) for hertz, place, name in tied
    ]
    steps = [(each.text, each.place) for each in replay(document).steps if "influence" in each.text]
    assert steps == [(f"PZB influence of {hertz} Hz", place) for hertz, place in influences]
