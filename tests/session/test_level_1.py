"""Level 1: authorities from balises, the override, and scenarios whose signals drive groups."""

import copy
import os
import subprocess
import sys
from pathlib import Path

import pytest

import etcs_codec as etcs
from etcs_codec import Packet
from etcs_codec.session import Obu, Train, load_scenario, notices, replay
from etcs_codec.session.scenario.loading import read_document
from etcs_codec.supervision.causes import Reason
from tests.session.test_obu import TRACK, linking

STOP_IF_IN_SR = Packet(137, Q_SRSTOP=0)


class Track:
    """A train in Staff Responsible, whose position is in doubt by 12 m."""

    def __init__(self, antenna=0, **national):
        train = Train(antenna=antenna, over_reading=0, under_reading=0)
        self.obu, self.now = Obu(train, level="1", lrbg="1/0", national_values=national), 0
        for action in ("open desk", "train data", "start", "acknowledge"):
            self.obu.act(action)

    def run(self, to, speed=5, wait=1):
        self.now += wait
        self.obu.advance(self.now, to, speed)
        return self.obu

    def group(self, number, at, *packets):
        for position, content in enumerate((packets, ())):
            header = {"NID_C": 1, "NID_BG": number, "N_PIG": position, "N_TOTAL": 1, "Q_LINK": 1}
            telegram = etcs.balise("2.1", **header, packets=list(content))
            self.run(at + position).read_balise(bytes(telegram))
        return self.obu

    def override(self):
        self.run(None, speed=0).act("override")

    def trip(self):
        changes = [each for each in self.obu.events() if isinstance(each, notices.ModeChanged)]
        return changes[-1].cause and changes[-1].cause.reason


def authority(length=1000, speed="100 km/h", **values):
    return Packet(12, V_MAIN=speed, L_ENDSECTION=length, **values)


def infill(signal=2):
    return Packet(136, NID_BG=signal)


def test_staff_responsible_has_the_default_speed_of_40():
    assert Track().obu.permitted_speed == 40
    assert Track(V_NVSTFF="25 km/h").obu.permitted_speed == 25


def test_the_staff_responsible_distance_is_a_target():
    track = Track(D_NVSTFF="300 m")
    assert track.run(250, speed=30, wait=60).monitoring.display.target_speed == 0
    assert (track.run(300).mode, track.run(301).mode) == ("SR", "TR")


def test_the_trip_at_the_end_of_authority_goes_by_the_antenna():
    track = Track(antenna=10)
    track.group(1, 10, authority(), *TRACK)
    assert track.run(1022).mode == "FS"
    assert (track.run(1022.1).mode, track.trip()) == ("TR", Reason.END_OF_AUTHORITY)


def test_v_main_holds_until_the_next():
    track = Track()
    assert track.group(1, 0, authority(3000, "40 km/h"), *TRACK).permitted_speed == 40
    assert track.run(900).permitted_speed == 40
    assert track.group(2, 1000, authority(3000, "80 km/h")).permitted_speed == 80


def test_infill_counts_from_the_main_signal():
    track = Track()
    track.group(1, 0, authority(), *TRACK, linking(1000))
    obu = track.run(500)
    unlinked = (
        etcs.balise("2.1", NID_C=1, NID_BG=9, Q_LINK=0) / infill() / authority(2000, "60 km/h")
    )
    for packet in unlinked.packets[:2]:
        packet.Q_DIR = 2
    obu.read_balise(bytes(unlinked))
    assert (obu.authority, obu.permitted_speed, track.run(990).permitted_speed) == (2500, 100, 60)


@pytest.mark.parametrize(("signal", "speed", "end"), [(3, 0, 1200), (3, 9, 1200), (7, 9, 1000)])
def test_infill_needs_linking_to_its_signal_and_gives_no_trip_order(signal, speed, end):
    track = Track()
    track.group(1, 0, authority(), *TRACK, linking(500, 500))
    obu = track.group(2, 500, infill(signal), authority(200, speed))
    assert (obu.mode, obu.authority + 501) == ("FS", end)


def test_infill_is_rejected_in_staff_responsible():
    track = Track()
    track.group(1, 0, *TRACK, linking(500, 500))
    assert track.group(2, 500, infill(3), authority()).mode == "SR"


def repositioned(*groups):
    track, unknown = Track(), linking(600)
    unknown.links[0]["NID_BG"] = 16383
    sections = [{"L_SECTION": 1000}]
    track.group(1, 0, authority(500, sections=sections, D_DP=50, V_RELEASEDP=2), *TRACK, unknown)
    for number, (at, *packets) in enumerate(groups, 40):
        track.group(number, at, *packets)
    return track


def test_repositioning_moves_the_end_of_the_section_and_all_beyond():
    obu = repositioned((400, Packet(16, L_SECTION=900))).obu
    assert (obu.lrbg, obu.authority + 401, obu.brake) == ("1/40", 1800, None)


@pytest.mark.parametrize("packets", [[], [Packet(16, Q_DIR="reverse", L_SECTION=900)]])
def test_a_group_without_repositioning_for_this_direction_is_not_the_unknown_one(packets):
    obu = repositioned((400, *packets)).obu
    assert (obu.lrbg, obu.authority + 401) == ("1/1", 1500)


@pytest.mark.parametrize(("second", "brake"), [(500, "service"), (700, None)])
def test_a_second_repositioning_group_in_the_window_brakes_the_train(second, brake):
    obu = repositioned((400, Packet(16, L_SECTION=900)), (second, Packet(16, L_SECTION=9))).obu
    assert (obu.brake, obu.authority + second + 1) == (brake, 1800)


def test_a_virtual_balise_cover_hides_the_marked_telegrams_for_its_time():
    track = Track()
    track.group(1, 0, Packet(6, Q_VBCO=1, NID_VBCMK=4, NID_C=1, T_VBC=1))
    marked = bytes(etcs.balise("2.1", NID_C=1, NID_BG=7, Q_LINK=1) / Packet(0, NID_VBCMK=4))
    track.run(100).read_balise(marked)
    assert track.obu.lrbg == "1/1"
    track.run(200, wait=24 * 3600).read_balise(marked)
    assert track.obu.lrbg == "1/7"


def test_the_override_has_a_speed_a_time_and_a_distance():
    by_time, by_distance = Track(), Track()
    for track in (by_time, by_distance):
        track.override()
        assert (track.obu.override, track.obu.permitted_speed) == (True, 30)
    assert (by_time.run(0, wait=59).override, by_time.run(0).override) == (True, False)
    assert (by_distance.run(199).override, by_distance.run(200).override) == (True, False)
    assert by_distance.obu.permitted_speed == 40


def test_the_override_covers_a_whole_group_and_ends_with_its_order_to_stop():
    track = Track()
    track.override()
    assert track.group(1, 10, authority(0, 0)).override  # a trip order alone does not end it
    obu = track.group(2, 20, authority(0, 0), STOP_IF_IN_SR)
    assert (obu.mode, obu.override) == ("SR", False)
    assert (track.group(3, 30, STOP_IF_IN_SR).mode, track.trip()) == (
        "TR",
        Reason.STOP_IF_IN_STAFF_RESPONSIBLE,
    )


@pytest.mark.parametrize(("wait", "mode"), [(1, "SR"), (70, "TR")])
def test_the_former_end_of_authority_ends_the_override_or_trips_the_train(wait, mode):
    track = Track()
    track.group(1, 0, authority(100), *TRACK)
    track.override()
    assert track.run(111, wait=wait).mode == "SR"
    assert (track.run(113).mode, track.obu.override) == (mode, False)


def test_an_order_to_stop_in_staff_responsible_deletes_the_former_end():
    track = Track()
    track.group(1, 0, authority(100), *TRACK)
    track.override()
    track.group(2, 90, STOP_IF_IN_SR)
    assert track.run(150).mode == "SR"


def test_the_former_staff_responsible_distance_ends_the_override():
    track = Track(D_NVSTFF="100 m")
    track.run(60)
    track.override()
    assert (track.run(100).override, track.run(101).override) == (True, False)
    assert (track.run(160).mode, track.run(161).mode) == ("SR", "TR")


def test_an_order_to_proceed_ends_the_override_in_shunting_too():
    track = Track()
    track.obu.act("shunting")
    track.override()
    assert (track.group(1, 10, authority()).override, track.obu.mode) == (False, "SH")


LEVEL_1 = read_document("level1").value


def scenario(*events, change=lambda values: None):
    values = copy.deepcopy(LEVEL_1) | {"expect": []}
    values["events"][1:] = events
    change(values)
    return values


def causes(run):
    changes = (step.notice for step in run.steps if isinstance(step.notice, notices.ModeChanged))
    return [each.cause.reason for each in changes if each.cause]


def test_the_bundled_scenario():
    assert replay("level1").failures == []


def test_the_train_waits_at_a_signal_and_passes_its_group_at_the_release_speed():
    run = replay(scenario({"after": {"event": "at a standstill"}, "delay": "5 s", "clear": "C"}))
    stops = [step.place for step in run.steps if step.text == "at a standstill"]
    assert len(stops) == 2 and 3170 < stops[0] < 3194 and 4670 < stops[1] < 4694
    assert causes(run) == []


RECKLESS = {"after": {"event": "mode FS"}, "speed": "140 km/h", "ignore_limits": True}


def test_a_reckless_driver_is_braked_and_stays_short_of_the_danger_point():
    run = replay(scenario(RECKLESS))
    assert any(step.text == "service brake applied" for step in run.steps)
    assert max(step.place for step in run.steps) < 3300


def test_with_failing_brakes_a_signal_is_passed_at_danger():
    failing = {"at": "2 km", "brakes": "fail"}, {"after": {"event": "mode TR"}, "brakes": "work"}
    run = replay(scenario(RECKLESS, *failing))
    assert causes(run) == [Reason.TRIP_ORDER]
    assert 3400 < run.steps[-1].place < 5000


def test_brakes_that_never_work_again_end_the_run_at_the_end_of_the_line():
    run = replay(scenario({"at": "2 km", "brakes": "fail"}))
    assert run.steps[-1].text == "runs off the end of the line"


def test_the_driver_passes_a_signal_at_stop_with_the_override():
    run = replay(scenario({"after": {"event": "at a standstill"}, "driver": "override"}))
    assert causes(run) == [] and 4600 < run.steps[-1].place < 4700


def test_a_group_that_faces_the_other_way_sends_for_its_reverse_direction():
    run = replay(
        scenario(change=lambda values: values["line"]["groups"][1].update(direction="reverse"))
    )
    assert causes(run) == [] and any(step.text == "mode FS" for step in run.steps)


def test_a_signal_announces_the_next_level_transition():
    transitions = [{"at": "1 km", "levels": ["0"]}]

    def change(values):
        values["line"] |= {"transitions": transitions, "restrictions": []}
        del values["line"]["signals"][1:]

    assert any(step.text == "mode UN" for step in replay(scenario(change=change)).steps)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"line": {"signals": [{"name": "A", "at": "1 km"}]}}, "signal A, which stands in level 2"),
        (
            {"line": {"signals": [{"name": "A", "at": "1 km"}]}, "train": {"level": "1"}},
            "in level 1 a linked group within 30 m",
        ),
        (
            {
                "line": {"signals": [{"name": "A", "at": "1 km", "aspect": "stop"}]},
                "train": {"level": "0"},
            },
            "signal A, which stands in level 0",
        ),
        ({"line": {"on_sight": [{"from": "1 km", "to": "2 km"}]}}, "line.on_sight: nothing tells"),
        ({"line": {}, "events": [{"at": "1 s", "emergency_stop": "now"}]}, "needs an RBC"),
        ({"line": {}, "national_values": {"T_NVCONTAKT": "9 s"}}, "national_values.*T_NVCONTACT"),
        ({"line": {}, "train": {"brakes": {"percentage": "9 %"}}}, "train.brakes.percentage"),
        (
            scenario(change=lambda v: v["line"]["signals"][0].update(group="1/3")),
            "a linked group before",
        ),
        (scenario(change=lambda v: v["line"]["signals"][1].update(infill="1/2")), "driven twice"),
    ],
)
def test_what_a_run_cannot_use_is_an_error(values, words):
    with pytest.raises(etcs.EtcsError, match=words):
        replay(values)


def test_a_telegram_that_cannot_hold_its_route_is_an_error():
    def change(values):
        values["line"]["groups"][1]["balises"] = 1
        values["line"]["speeds"] = [{"from": f"{n}00 m", "speed": "60 km/h"} for n in range(25)]

    with pytest.raises(etcs.EtcsError, match="packet 27 finds no room in group 1/2"):
        load_scenario(scenario(change=change))


@pytest.mark.parametrize("version", ["1.0", "2.1", "3.0"])
def test_one_national_value_is_enough(version):
    values = copy.deepcopy(read_document("mission").value)
    values |= {"version": version, "expect": [], "duration": "2 min"}
    values["national_values"] = {"T_NVCONTACT": "30 s", "M_NVCONTACT": "train trip"}
    values["events"] = [*values["events"][:3], {"after": {"event": "mode FS"}, "cut": "1/1"}]
    run = replay(values)
    sent = [p for step in run.steps if step.number == 24 for p in step.message.packets]
    assert [(each.T_NVCONTACT, each.V_NVSTFF) for each in sent if each.NID_PACKET == 3] == [(30, 8)]
    assert causes(run) == [Reason.RADIO_SILENCE]


@pytest.mark.skipif("ETCS_PUBLIC_VECTORS" not in os.environ, reason="needs ETCS_PUBLIC_VECTORS")
def test_the_sequences_of_others():
    """Story 14 runs into an On Sight area at 20 km/h unbraked, against SUBSET-026 5.9.3.5."""
    folder = Path(os.environ["ETCS_PUBLIC_VECTORS"], "onboard")
    command = [sys.executable, folder / "play.py", folder / "sequences.jsonl"]
    lines = subprocess.run(command, capture_output=True, text=True, check=False).stdout.splitlines()
    missed = [line.partition(":")[0] for line in lines if " should be " in line]
    assert missed == [f"ams-story-14 step {step}" for step in (24, 25, 26)]
    assert lines[-1].endswith("expectations")
