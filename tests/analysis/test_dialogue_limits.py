"""The rules of the dialogue at their limits, on runs of a few messages."""

import pytest

import etcs_codec as etcs
from etcs_codec import Packet
from etcs_codec.analysis.dialogue import check_capture
from tests.report.runs import at, from_rbc, position


def broken(*records):
    return [each.rule for _, found in check_capture(records) for each in found]


def order(seconds, *packets, **values):
    return from_rbc(seconds, 1, *packets, T_TRAIN=100 * seconds, **values)


def from_train(seconds, number, *packets, **values):
    report = position(seconds, 1, 0).message.packets[0]
    message = etcs.radio(number, "2.0", NID_ENGINE=7, T_TRAIN=100 * seconds, **values)
    for packet in (report, *packets):
        message /= packet
    return at(seconds, message)


def contact(seconds):
    return Packet(3, NID_C=[1], T_NVCONTACT=f"{seconds} s")


@pytest.mark.parametrize(("stamp", "rules"), [(3100, []), (3101, ["radio-silence"])])
def test_silence_counts_from_the_last_message_and_is_said_once(stamp, rules):
    start = position(0, 1, 0), order(1, contact(30))
    assert broken(*start, position(31, 1, 0, stamp=stamp)) == rules
    assert broken(*start, position(32, 1, 0), position(70, 1, 0)) == ["radio-silence"]


@pytest.mark.parametrize(("country", "rules"), [(1, ["radio-silence"]), (2, [])])
def test_national_values_end_in_another_country(country, rules):
    telegram = at(2, etcs.balise("2.0", NID_C=country))
    assert broken(position(0, 1, 0), order(1, contact(30)), telegram, position(40, 1, 0)) == rules


@pytest.mark.parametrize(
    ("stamp", "mode", "rules"),
    [(900, "FS", []), (901, "FS", ["position-report-late"]), (901, "SB", [])],
)
def test_a_report_may_be_two_seconds_late(stamp, mode, rules):
    cycle = order(0, Packet(58, T_CYCLOC="6 s"))
    assert broken(cycle, position(1, 1, 0, M_MODE=mode), position(9, 1, 0, stamp=stamp)) == rules


def test_an_equal_time_stamp_does_not_advance():
    assert broken(position(1, 1, 0), position(1, 1, 0)) == ["stale-time-stamp"]


@pytest.mark.parametrize(("stamp", "rules"), [(1600, []), (1601, ["acknowledgement-missing"])])
def test_an_acknowledgement_has_fifteen_seconds(stamp, rules):
    assert broken(order(1, M_ACK=1), position(16, 1, 0, stamp=stamp)) == rules


def test_only_the_last_train_data_needs_its_acknowledgement():
    sent = [from_train(second, 129, Packet(11)) for second in (1, 2)]
    assert broken(*sent, order(3, number=8, T_TRAIN_REF=200), order(30)) == []
    assert broken(*sent, order(30)) == ["train-data-unacknowledged"]


@pytest.mark.parametrize(
    ("group", "doubt", "rules"), [(2, 9, ["linked-group-missed"]), (2, 10, []), (16383, 9, [])]
)
def test_a_group_is_missed_once_the_least_position_is_past_it(group, doubt, rules):
    links = [{"D_LINK": "500 m", "NID_BG": group, "Q_LOCACC": "10 m"}]
    linking = order(1, Packet(5, Q_DIR="nominal", links=links))
    assert broken(linking, position(9, 1, 620, L_DOUBTOVER=f"{doubt} m")) == rules


def test_a_report_on_two_groups_does_not_tell_the_side_of_a_link():
    linking = order(1, Packet(5, Q_DIR="nominal", links=[{"D_LINK": "500 m", "NID_BG": 2}]))
    ways = dict.fromkeys(("Q_DIRLRBG", "Q_DLRBG"), "nominal")
    packet = Packet(1, NID_LRBG="1/1", D_LRBG="900 m", M_LEVEL="L2", M_MODE="FS", **ways)
    assert broken(linking, at(9, etcs.radio(136, "2.0", T_TRAIN=900) / packet)) == []


def test_an_authority_after_a_start_of_mission_needs_both_profiles():
    authority = order(2, Packet(15, Q_DIR="nominal", L_ENDSECTION="900 m"), number=3)
    assert broken(authority) == []
    assert broken(from_train(1, 157), authority) == ["authority-beyond-profile"] * 2
