"""The short mission, in every version and with things going wrong."""

import copy

import pytest

import etcs_codec
from etcs_codec.analysis.dialogue import check_capture
from etcs_codec.language.versions import SYSTEM_VERSIONS
from etcs_codec.session import Rbc, load_scenario, replay
from tests.session.journeys import changed, errors, gaps, group, modes, noticed, sent

RUNNING = {"after": {"message": 136, "where": {"NID_LRBG": "1/2"}}}


def lose(number, **more):
    return {"at": "0 s", "lose": {"message": number, **more}}


def keep_going(values):
    del values["events"][4:6]


def findings(run):
    return [str(each) for _, found in check_capture(run.records()) for each in found]


PAIRS = [(rbc, obu) for rbc in SYSTEM_VERSIONS for obu in SYSTEM_VERSIONS if rbc[0] <= obu[0]]


@pytest.mark.parametrize(("trackside", "on_board"), PAIRS)
def test_every_compatible_pair_of_versions(trackside, on_board):
    run = changed("mission", change=lambda it: it.update(version=trackside), version=on_board)
    assert (modes(run), errors(run), findings(run)) == (["FS", "SB"], [], [])
    assert len(sent(run, 39)) == 1
    assert len(sent(run, 38)) == (min(trackside, on_board) >= "2.3")
    (established,) = sent(run, 159)
    assert (2 if min(trackside, on_board) > "2.0" else 3) == established.message.packets[
        0
    ].NID_PACKET


@pytest.mark.parametrize(
    "versions", [("3.0", "3.0"), ("2.1", "1.1"), ("1.0", "2.3"), ("2.2", "2.0")]
)
def test_a_handover_between_versions(versions, tmp_path):
    def split(values):
        values["line"]["signals"][0].update(at="550 m")
        values["events"][5]["after"]["from"] = "1/2"
        values["version"], values["radio"] = "1.0", {"set_up": "2 s"}
        values["rbcs"] = [{"id": "1/1", "version": versions[0]}]
        values["rbcs"] += [{"id": "1/2", "border": "1/3", "version": versions[1]}]

    run = changed("mission", change=split, version="3.0")
    assert noticed(run, "rbc 1/2 supervises") and sent(run, 39, "rbc 1/2")
    assert (modes(run), errors(run), findings(run)) == (["FS", "SB"], [], [])
    run.save(tmp_path / "run.jru")
    assert all(
        record.message.version == "4.0.0" for record in etcs_codec.read(tmp_path / "run.jru")
    )


def test_train_data_is_translated_for_version_1():
    data = {"NC_CDTRAIN": "150 mm", "NC_TRAIN": "passenger train", "M_AXLELOADCAT": "D2"}
    run = changed("mission", change=lambda it: it.update(version="1.0"), version="3.0", data=data)
    packet = sent(run, 129)[0].message.packets[1]
    assert (packet.NC_TRAIN, packet.M_AXLELOAD, packet.M_TRACTION) == (0b1000_0001_0000, 45, [])


def test_three_calls_at_the_start_of_a_mission():
    run = changed("mission", {"at": "0 s", "cut": "1/1"}, duration="2 min")
    assert len(noticed(run, "calls")) == 3 and noticed(run, "no connection to rbc 1/1")


def test_without_the_system_version_the_call_starts_again():
    run = changed("mission", lose(32), duration="1 min")
    assert gaps(sent(run, 155)) == [25, 25]


def test_without_message_38_the_report_is_repeated_once_and_the_session_renewed():
    def newest(values):
        values["version"] = "3.0"
        del values["events"][1:6]

    run = changed("mission", lose(38), change=newest, duration="1 min")
    assert gaps([*sent(run, 159)[:2], sent(run, 156)[0]]) == [15, 15]
    assert len(sent(run, 155)) == 2


def test_termination_is_repeated_three_times():
    run = changed("mission", lose(39), change=lambda it: it["events"].pop(5), duration="3 min")
    assert gaps([*sent(run, 156), *noticed(run, "terminated")]) == [15] * 4


def test_end_of_mission_is_repeated_three_times():
    run = changed("mission", lose(24, packets=42), duration="3 min")
    assert gaps([*sent(run, 150), *sent(run, 156)]) == [15] * 4


def test_a_session_outlives_its_connection_by_five_minutes():
    run = changed("mission", RUNNING | {"cut": "1/1"}, change=keep_going, duration="6 min")
    (lost,), (ended, _) = noticed(run, "rbc 1/1 lost"), noticed(run, "given up")
    assert gaps([lost, ended]) == [300]
    assert noticed(run, "calls")[-1].time >= ended.time


def test_an_unacknowledged_authority_is_sent_again():
    run = changed("mission", lose(3), duration="50 s")
    assert gaps(sent(run, 3))[0] == 15 and not modes(run)


def test_an_unknown_position_leads_through_staff_responsible():
    run = changed("mission", position_known=False)
    assert sent(run, 157)[0].message.Q_STATUSLRBG == 2 and sent(run, 41) and sent(run, 2)
    assert (modes(run), findings(run)) == (["SR", "FS", "SB"], [])


def test_a_single_balise_is_reported_with_the_group_before_it():
    def single(values):
        group(values, "1/1")["balises"] = 1

    run = changed("mission", change=single, position_known=False)
    reports = [step.message.packets[0] for step in sent(run, 136)]
    previous = [each.NID_PRVLRBG for each in reports if each.NID_PACKET == 1]
    assert (previous[0], previous[-1]) == (16777215, 1 << 14 | 2)
    assert sent(run, 45) and modes(run)[:2] == ["SR", "FS"]


def test_groups_may_lie_the_other_way_round():
    run = changed("mission", change=lambda it: group(it, "1/1").update(direction="reverse"))
    assert sent(run, 3)[0].message.packets[0].Q_DIR == 0
    assert (modes(run), errors(run)) == (["FS", "SB"], [])


def at_stop(values):
    del values["events"][3:6]


def test_passing_the_end_of_authority():
    reckless = {"after": {"event": "mode FS"}, "speed": "60 km/h", "ignore_limits": True}
    careful = {"after": {"message": 6}, "delay": "2 s", "driver": "start", "ignore_limits": False}
    run = changed("mission", reckless, careful, change=at_stop)
    assert modes(run) == ["FS", "TR", "PT", "FS"]
    assert 700 < noticed(run, "mode TR: end of authority passed")[0].place < 720


def test_an_unconditional_emergency_stop():
    early = {"after": {"message": 6}, "delay": "2 s", "driver": "start"}
    revoke = {"after": {"event": "cannot choose start"}, "emergency_stop": "revoke"}
    again = {"after": {"message": 18}, "delay": "2 s", "driver": "start"}
    stop, finish = RUNNING | {"emergency_stop": "now"}, {"at": "4 min", "driver": "close desk"}
    run = changed("mission", stop, early, revoke, again, finish, change=keep_going)
    assert sent(run, 147)[0].message.Q_EMERGENCYSTOP == 2
    assert modes(run) == ["FS", "TR", "PT", "FS", "SB"]


@pytest.mark.parametrize(
    ("version", "place", "outcome", "halt"),
    [("2.1", 650, 0, 650), ("2.1", 730, 1, 700), ("2.1", 301, 3, 700), ("1.1", 301, 1, 700)],
)
def test_a_conditional_emergency_stop(version, place, outcome, halt):
    def change(values):
        values["version"] = version
        at_stop(values)

    run = changed(
        "mission", RUNNING | {"delay": "1 s", "emergency_stop": f"{place} m"}, change=change
    )
    assert outcome == sent(run, 147)[0].message.Q_EMERGENCYSTOP
    assert halt - 15 < run.steps[-1].place < halt and modes(run) == ["FS"]


@pytest.mark.parametrize(("when", "answer", "halt"), [("100 m", 137, 700), ("600 m", 138, 1100)])
def test_a_request_to_shorten_the_authority(when, answer, halt):
    def clear(values):
        values["line"]["signals"][0]["aspect"] = "clear"
        del values["events"][3:6]

    run = changed("mission", {"at": when, "request_stop": "A"}, change=clear)
    assert sent(run, answer)[0].message.T_TRAIN_REF == sent(run, 9)[0].message.T_TRAIN
    assert halt - 15 < run.steps[-1].place < halt


def test_a_signal_put_to_stop_beyond_the_border_shortens_the_authority():
    run = changed("vde8", {"at": "5 km", "stop": "Block1"}, duration="8 min")
    assert sent(run, 221)[-1].message.Q_RRIMACHANGE == 3
    assert 11900 < run.steps[-1].place < 12000 and modes(run) == ["SN", "FS"]


def test_a_handover_is_cancelled_when_the_route_is_taken_back():
    run = changed("vde8", {"at": "4 km", "stop": "69104"}, duration="6 min")
    assert sent(run, 204) and sent(run, 39, "rbc 78/1") and not sent(run, 222)
    assert run.steps[-1].place < 6965


def test_on_sight_and_a_temporary_restriction():
    def change(values):
        values["line"]["on_sight"] = [{"from": "400 m", "to": "550 m"}]
        values["line"]["restrictions"] = [{"from": "600 m", "to": "950 m", "speed": "20 km/h"}]

    run = changed("mission", change=change)
    speeds = [step.message.packets[0].V_TRAIN for step in sent(run, 136) if step.place > 600]
    assert (modes(run), max(speeds), findings(run)) == (["FS", "OS", "FS", "SB"], 4, [])


def test_shunting_ends_the_mission():
    def change(values):
        values["events"][4]["driver"] = "shunting"

    run = changed("mission", change=change)
    tail = [step.number for step in run.steps if step.number not in (None, 136, 146, 132)]
    assert (modes(run), tail[-6:]) == (["FS", "SH"], [130, 28, 150, 24, 156, 39])


def test_leaving_level_2_for_level_0():
    def change(values):
        keep_going(values)
        values["line"]["transitions"] = [{"at": "800 m", "levels": "0"}]

    run = changed("mission", change=change)
    assert modes(run) == ["FS", "UN"] and noticed(run, "driver: acknowledge level 0")
    assert sent(run, 156)[0].place > 800 + 200


def test_an_emergency_stop_is_repeated_until_it_arrives():
    cut, back = RUNNING | {"cut": "1/1", "emergency_stop": "now"}, {"at": "45 s", "restore": "1/1"}
    run = changed("mission", cut, back, change=keep_going, duration="2 min")
    assert modes(run)[:2] == ["FS", "TR"] and len(sent(run, 147)) == 1


def test_a_revocation_waits_until_the_train_has_left_trip():
    revoke = {"after": {"message": 147}, "delay": "1 s", "emergency_stop": "revoke"}
    start = {"after": {"message": 18}, "delay": "2 s", "driver": "start"}
    run = changed("mission", RUNNING | {"emergency_stop": "now"}, revoke, start, change=keep_going)
    assert modes(run) == ["FS", "TR", "PT", "FS"]


@pytest.mark.parametrize(
    "events",
    [
        [{"at": "230 s", "emergency_stop": "6900 m"}, {"at": "240 s", "emergency_stop": "revoke"}],
        [{"at": "0 s", "lose": {"message": 201}}, {"at": "185 s", "deliver": "all"}],
        [{"at": "0 s", "lose": {"message": 221}}, {"at": "185 s", "deliver": "all"}],
        [{"at": "0 s", "lose": {"message": 159, "to": "78/1"}}, {"at": "220 s", "deliver": "all"}],
    ],
    ids=["emergency stop", "201 lost", "221 lost", "159 lost"],
)
def test_a_handover_recovers(events):
    run = changed("vde8", *events, duration="7 min")
    assert sent(run, 222) and not noticed(run, "brake")


def test_an_order_to_call_the_present_rbc_leaves_the_handover_alone():
    def change(values):
        group(values, "75/6")["packets"] = group(values, "75/2")["packets"]

    assert sent(changed("vde8", change=change, duration="6 min"), 222)


@pytest.mark.parametrize(
    ("wait", "expected"), [("0 s", ["FS", "SR", "FS"]), ("61 s", ["FS", "SR", "TR", "PT"])]
)
def test_an_override_lets_the_train_pass_its_end_of_authority_once(wait, expected):
    override = {"after": {"event": "at a standstill"}, "driver": "override", "speed": "0 km/h"}
    go = {"after": {"event": "mode SR"}, "delay": wait, "speed": "30 km/h"}
    assert modes(changed("mission", override, go, change=at_stop)) == expected


def test_opening_the_desk_again_starts_a_new_mission():
    again = {"after": {"message": 150}, "driver": "open desk"}
    run = changed("mission", again, change=lambda it: it["events"].pop(5), duration="3 min")
    assert len(sent(run, 157)) == 2


def test_without_a_session_the_mission_starts_in_staff_responsible():
    late = {"at": "40 s", "driver": ["train data", "start"]}
    assert modes(changed("mission", {"at": "0 s", "cut": "1/1"}, late, duration="1 min")) == ["SR"]


@pytest.mark.parametrize(("version", "packets"), [("2.1", [0]), ("2.2", [0, 5, 11])])
def test_stored_train_data_joins_the_first_report_from_version_2_2(version, packets):
    def early(values):
        values["version"], values["events"][1] = version, {"at": "1 s", "driver": "train data"}

    run = changed("mission", change=early)
    assert [each.NID_PACKET for each in sent(run, 157)[0].message.packets] == packets
    assert (modes(run), findings(run)) == (["FS", "SB"], [])


def test_a_new_pre_announcement_gets_the_route_again_and_a_repeated_one_does_not():
    first, request = (sent(replay("handover"), number)[0] for number in (201, 202))
    rbc, routes = Rbc(load_scenario("handover").line, first.receiver), []
    later = copy.deepcopy(first.message)
    later.T_RBC += 1000
    for announcement in (first.data, first.data, bytes(later)):
        rbc.receive(first.sender, announcement)
        rbc.receive(first.sender, request.data)
        routes.append(sum(getattr(each, "data", b"")[:1] == b"\xdd" for each in rbc.events()))
    assert routes == [1, 0, 1]
