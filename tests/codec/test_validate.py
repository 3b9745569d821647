import pytest

import etcs_codec as etcs
from etcs_codec import Packet as P
from etcs_codec import balise, handover, loop, radio

REPORT = radio(136, "2.0") / P(0)
ROUTE = handover(221, "2.1", M_ACK=1) / P(15) / P(21) / P(27)


@pytest.mark.parametrize(
    ("message", "severity", "clause", "text"),
    [
        (radio(136, "2.2") / P(0, V_TRAIN=127), "error", "6.5.1.5.35.2", "127 is a spare value"),
        (REPORT / P(5, NID_OPERATIONAL="0x1AFFFFFF"), "error", "7.5.1.92", "spare value"),
        (radio(136, "2.0"), "error", "8.6.4", "packet 0 or 1 is missing"),
        (radio(129, "2.0") / P(11) / P(0), "error", "8.4.1.2", "must come before packet 11"),
        (REPORT / P(4) / P(4), "error", "8.4.1.5", "packet 4 is repeated"),
        (REPORT / P(11), "error", "8.4.4.4", "not allowed here in message 136"),
        (radio(39, "2.0", M_ACK=1), "error", "8.7.17", "expected 0 in this message"),
        (radio(32, "3.0", M_VERSION="3.1"), "warning", "7.5.1.79", "3.1 is not known"),
        (radio(24, "2.0") / P(21) / P(21, Q_DIR="both"), "error", "8.4.1.4", "is repeated"),
        (radio(24, "2.0") / P(65) / P(65), "error", "8.4.1.4", "with the same NID_TSR"),
        (balise("2.0") / P(66, NID_TSR=255) / P(66, NID_TSR=255), "error", "8.4.1.4", "repeated"),
        (radio(24, "1.1") / P(203), "error", "6.5.1.7.5", "needs packet 3"),
        (radio(24, "2.3") / P(245, Q_NETWORKTYPE=2), "error", "6.5.2.4.4", "needs packet 45"),
        (radio(24, "2.3") / P(245) / P(45), "error", "6.5.2.4.5", "rules out packet 45"),
        (radio(24, "1.0") / P(76, OTHER_DATA=""), "warning", "6.6.3.1.1.1", "is ignored"),
        (radio(24, "1.0") / P(88, OTHER_DATA=""), "error", "7.3.3.4", "belongs to 2.0 to 3.0"),
        (radio(24, "2.0") / P(255, OTHER_DATA=""), "error", "7.3.3.10", "is not for radio"),
        (balise("2.0") / P(15), "error", "7.4.2.4", "may not be sent by a balise"),
        (balise("1.0") / P(2), "error", "6.5.1.7", "needs version 1.1"),
        (balise("2.0") / P(137) / P(0), "error", "8.4.2.3", "must come first"),
        (balise("2.0", Q_UPDOWN=0), "error", "8.4.2.1", "down-link"),
        (balise("2.0", N_PIG=2, N_TOTAL=1), "error", "7.5.1.81", "says 3rd"),
        (balise("2.0", M_DUP="previous"), "error", "7.5.1.63", "no such balise"),
        (balise("2.0", NID_BG="unknown"), "error", "7.5.1.85", "only in linking"),
        (balise("2.0", size=40), "warning", "SUBSET-036 4.3.1.2", "has 40 bytes"),
        (balise("1.0") / P(70, changes=[{"Q_SUITABILITY": 0}]), "error", "6.5.1.7.6", "not be 0"),
        (loop("2.1") / P(66), "warning", "7.4.2.18", "allowed here by issue 3.6.0"),
        (loop("3.0") / P(66), "error", "7.4.2.18", "may not be sent by a loop"),
        (ROUTE / P(21, Q_DIR="reverse"), "error", "SUBSET-039 5.1.1.7", "is repeated"),
        (ROUTE / P(41, D_LEVELTR="now"), "error", "SUBSET-039 5.3.1.12", 'may not be "now"'),
    ],
)
def test_each_rule_alone(message, severity, clause, text):
    (finding,) = etcs.validate(message)
    assert (finding.severity, finding.clause.removeprefix("SUBSET-026 ")) == (severity, clause)
    assert text in finding.text


@pytest.mark.parametrize(
    "message",
    [
        radio(136, "2.3") / P(0, V_TRAIN="standstill"),
        radio(24, "2.0") / P(21) / P(21, Q_DIR="reverse"),
        radio(24, "2.0") / P(65, NID_TSR=255) / P(65, NID_TSR=255) / P(44) / P(44),
    ],
)
def test_what_the_rules_allow(message):
    assert etcs.validate(message) == []


def test_a_newer_telegram_may_hold_unknown_packets():
    telegram = balise("3.0", M_VERSION="3.1") / P(99, OTHER_DATA="")
    assert [finding.severity for finding in etcs.validate(telegram)] == ["warning", "warning"]


def group(*changes):
    usual = {"NID_C": 75, "NID_BG": 3, "N_TOTAL": len(changes) - 1, "M_MCOUNT": 7}
    return [balise("2.0", **{"N_PIG": n} | usual | change) for n, change in enumerate(changes)]


@pytest.mark.parametrize(
    ("telegrams", "index", "path", "text"),
    [
        (group({}, {}, {"N_TOTAL": 2}, {}), 2, "N_TOTAL", "is 2, but 3 elsewhere"),
        (group({}, {"M_MCOUNT": 8}, {}), 1, "M_MCOUNT", "is 8, but 7 elsewhere"),
        (group({}, {"M_MCOUNT": 254}), 1, "M_MCOUNT", "fits no message"),
        (group({}, {}, {"NID_BG": 4}), 2, "NID_BG", "is 4, but 3 elsewhere"),
        (group({}, {}, {})[:2], 0, "N_TOTAL", "N_PIG 2 is missing"),
        (group({}, {}) + group({}, {})[:1], 2, "N_PIG", "is the 1st too"),
        (group({"M_DUP": "next"}, {}), 0, "M_DUP", "does not say so back"),
        (group({"M_DUP": 1}, {"M_DUP": 2, "packets": [P(137)]}), 1, "M_DUP", "different packets"),
        (group(*[{"packets": [P(137)]}] * 2), 1, "packets[0].NID_PACKET", "is repeated"),
    ],
)
def test_an_inconsistent_group(telegrams, index, path, text):
    (finding,) = etcs.validate(telegrams)
    assert (finding.index, finding.path) == (index, path)
    assert text in finding.text


def test_duplicates_and_a_counter_that_fits_all_are_consistent():
    twins = [{"M_DUP": n, "packets": [P(137)]} for n in (1, 2)]
    assert etcs.validate(group(*twins, {"M_MCOUNT": 255})) == []
