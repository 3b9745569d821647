"""Each rule of the language, broken by one message and kept by a message that is close to it."""

import pytest
from construct import Byte, Struct

import etcs_codec as etcs
from etcs_codec import Packet as P
from etcs_codec import balise, handover, jru, loop, radio
from etcs_codec.codec.validation import first_fault, groups, juridical, messages, packets, values
from tests.codec.test_validate import REPORT, ROUTE, group

RULES = {
    rule.identity: rule
    for module in (messages, values, packets, groups, juridical)
    for rule in module.RULES
}
GENERAL, OLD, LATER = radio(24, "2.0"), radio(24, "1.0"), balise("3.0", M_VERSION="3.1")
STOP, DEFAULT = {"packets": [P(137)]}, {"packets": [P(254)]}
NEXT, PREVIOUS = {"M_DUP": "next"}, {"M_DUP": "previous"}
CLOCK = {"YEAR": 24, "MONTH": 2, "DAY": 29, "HOUR": 0, "MINUTES": 0, "SECONDS": 0, "TTS": 0}


def unknown(number, **header):
    return P(number, OTHER_DATA="", **header)


def record(number=1, issue="3.3.0", **changes):
    return jru(number, issue, **CLOCK | changes)


def free(data):
    return GENERAL / P(44, NID_XUSER=77, OTHER_DATA=data)


def infill(*groups):
    return group(*({"packets": [P(136, **each)]} for each in groups))


def conditions(count):
    return record(45, "4.0.0", conditions=[{}] * count)


@pytest.fixture(autouse=True)
def payload():
    etcs.register_payload(77, Struct(aspect=Byte))
    yield
    etcs.register_payload(77, None)


# The rule, its clause in this case, what breaks it, and what keeps it.
CASES = [
    ("unknown-message", "SUBSET-027 4.2.1.1", record(200), record()),
    (
        "undocumented-record",
        "SUBSET-027, from a second-hand field list of 2.0.0",
        record(200, "2.0.0"),
        record(1, "2.0.0"),
    ),
    ("impossible-date", "SUBSET-027 4.2.3.3", record(DAY=30), record(DAY="unknown")),
    ("record-version", "SUBSET-027 4.2.3.9", record(M_VERSION="3.0"), record(M_VERSION="2.0")),
    (
        "record-direction",
        "SUBSET-027 4.2.4.9",
        record(9, message=REPORT),
        record(9, message=GENERAL),
    ),
    ("record-content", "SUBSET-027 4.2.4.9", record(9, OTHER_DATA="0x18"), record(9, message=OLD)),
    (
        "message-length",
        "7.5.1.48",
        radio(24, "2.0", L_MESSAGE="force 11"),
        radio(24, "2.0", L_MESSAGE="force 10"),
    ),
    (
        "packet-length",
        "7.5.1.49",
        GENERAL / P(66, L_PACKET="force 30"),
        GENERAL / P(66, L_PACKET="force 31"),
    ),
    (
        "item-count",
        "7.5.1.80",
        GENERAL / P(21, N_ITER="force 1"),
        GENERAL / P(21, N_ITER="force 0"),
    ),
    ("surplus-bytes", "8.4.4.2.1", radio(24, "2.0", surplus="0xFF"), GENERAL),
    ("surplus-bytes", "SUBSET-027 4.2.3.2", record(surplus="0xFF"), record()),
    ("telegram-size", "SUBSET-036 4.3.1.2", balise("2.0", size=28), balise("2.0", size=27)),
    ("spare-value", "7.5.1.173", GENERAL / P(65, V_TSR=121), GENERAL / P(65, V_TSR=120)),
    (
        "spare-value",
        "7.5.1.171",
        GENERAL / P(27, speeds=[{}, {"V_STATIC": 126}]),
        GENERAL / P(27, speeds=[{}, {"V_STATIC": 127}]),
    ),
    ("spare-value", "SUBSET-027 4.2.4.45", conditions(28), conditions(27)),
    ("forbidden-value", "8.7.17", radio(39, "2.0", M_ACK=1), radio(39, "2.0", M_ACK=0)),
    (
        "forbidden-value",
        "SUBSET-039 5.3.1.12",
        ROUTE / P(41, D_LEVELTR="now"),
        GENERAL / P(41, D_LEVELTR="now"),
    ),
    (
        "forbidden-value",
        "SUBSET-039 5.3.1.12",
        ROUTE / P(3, D_VALIDNV="now"),
        ROUTE / P(3, D_VALIDNV=5),
    ),
    (
        "forbidden-value",
        "7.5.1.85",
        balise("2.0") / P(136, NID_BG="unknown"),
        GENERAL / P(5, links=[{"NID_BG": "unknown"}]),
    ),
    (
        "forbidden-value",
        "6.5.1.7.6",
        OLD / P(70, changes=[{"Q_SUITABILITY": 0}]),
        GENERAL / P(70, changes=[{"Q_SUITABILITY": 0, "M_LINEGAUGE": 1}]),
    ),
    (
        "forbidden-value",
        "7.5.1.81",
        balise("2.0", N_PIG=2, N_TOTAL=1),
        balise("2.0", N_PIG=1, N_TOTAL=1),
    ),
    (
        "forbidden-value",
        "7.5.1.63",
        balise("2.0", N_PIG=1, N_TOTAL=1, **NEXT),
        balise("2.0", N_PIG=1, N_TOTAL=1, **PREVIOUS),
    ),
    ("down-link", "8.4.2.1", balise("2.0", Q_UPDOWN=0), balise("2.0", Q_UPDOWN=1)),
    ("unknown-version", "7.5.1.79", LATER, balise("3.0") / P(2, M_VERSION="3.1")),
    ("payload-misfit", "7.4.2.11", free("0x0102"), free("0x01")),
    ("unknown-packet", "7.3.3.4", balise("2.0") / unknown(99), GENERAL / P(88)),
    ("unknown-packet", "7.3.3.10", GENERAL / unknown(255), balise("2.0")),
    ("ignored-packet", "6.6.3.1.1.1", OLD / unknown(76), OLD),
    ("missing-packet", "8.6.4", radio(136, "2.0"), radio(136, "2.0") / P(1)),
    ("missing-packet", "6.5.1.7.5", balise("1.1") / P(203), balise("1.1", N_TOTAL=1) / P(203)),
    (
        "missing-packet",
        "6.5.1.7.5",
        [balise("1.1", N_TOTAL=1) / P(203), balise("1.1", N_PIG=1, N_TOTAL=1)],
        [balise("1.1", N_TOTAL=1) / P(203), balise("1.1", N_PIG=1, N_TOTAL=1) / P(3)],
    ),
    (
        "missing-packet",
        "6.5.2.4.4",
        radio(24, "2.3") / P(245, Q_NETWORKTYPE=1),
        radio(24, "2.3") / P(245, Q_NETWORKTYPE=1) / P(45),
    ),
    (
        "missing-packet",
        "SUBSET-039 5.2.1",
        handover(201, "2.1", M_ACK=1, M_MODE=0),
        handover(201, "2.1", M_ACK=1, M_MODE=11),
    ),
    ("forbidden-packet", "8.4.4.4", REPORT / P(11), REPORT / P(4)),
    (
        "forbidden-packet",
        "6.5.2.4.5",
        radio(24, "2.3") / P(245, Q_NETWORKTYPE=0) / P(45),
        radio(24, "2.3") / P(245, Q_NETWORKTYPE=0),
    ),
    ("forbidden-packet", "7.4.2.18", loop("2.2") / P(66), balise("2.2") / P(66)),
    ("forbidden-packet", "6.5.1.7", balise("1.0") / P(2), balise("1.1") / P(2)),
    ("withdrawn-packet", "7.4.2.18", loop("2.1") / P(66), loop("2.1") / P(65)),
    (
        "withdrawn-packet",
        "8.4.4.4",
        radio(37, "2.1") / P(136) / P(12) / P(66),
        radio(37, "2.1") / P(136) / P(12) / P(65),
    ),
    ("packet-order", "8.4.1.2", radio(136, "2.0") / P(4) / P(0), REPORT / P(4)),
    ("packet-order", "8.4.2.3", balise("1.1") / P(137) / P(200), balise("1.1") / P(200) / P(137)),
    ("repeated-packet", "8.4.1.5", REPORT / P(4) / P(4), REPORT / P(44) / P(44)),
    (
        "repeated-packet",
        "8.4.1.4",
        GENERAL / P(65, NID_TSR=254) / P(65, NID_TSR=254),
        GENERAL / P(65, NID_TSR=254) / P(65, NID_TSR=253),
    ),
    (
        "repeated-packet",
        "8.4.1.4",
        balise("2.0") / P(6, NID_C=1) / P(6, NID_C=1),
        balise("2.0") / P(6, NID_C=1) / P(6, NID_C=2),
    ),
    (
        "repeated-packet",
        "8.4.1.4.4",
        infill({"NID_BG": 1}, {"NID_BG": 2}),
        infill({"NID_BG": 1}, {"NID_BG": 1}),
    ),
    ("repeated-packet", "8.4.1.4.4", infill({"NID_C": 1}, {"NID_C": 2}), infill({}, {})),
    ("repeated-packet", "8.4.1.4", balise("2.0") / P(136) / P(136), group(DEFAULT, DEFAULT)),
    (
        "repeated-packet",
        "SUBSET-039 5.1.1.7",
        ROUTE / P(21),
        ROUTE / P(65) / P(65) / P(66) / P(66) / P(88) / P(88),
    ),
    ("group-identity", "8.4.2.1", group({}, {}, {"NID_C": 4}), group({}, {}, {})),
    ("group-size", "7.5.1.82", group({}, {"N_TOTAL": 1}, {}), group({}, {}, {})),
    ("group-linking", "7.5.1.114", group({"Q_LINK": 0}, {"Q_LINK": 1}), group({}, {})),
    ("repeated-balise", "7.5.1.81", group({}) * 2, group({})),
    ("missing-balise", "3.16.2.4.1", group({}, {})[1:], group({}, {})[::-1]),
    ("missing-duplicate", "3.16.2.4.1", group(NEXT, PREVIOUS)[1:], group(NEXT, PREVIOUS)),
    ("one-sided-duplicate", "7.5.1.63", group({}, PREVIOUS), group({}, NEXT, PREVIOUS)),
    (
        "unequal-duplicates",
        "7.5.1.63",
        group(NEXT | STOP, PREVIOUS),
        group(NEXT, PREVIOUS | DEFAULT),
    ),
    (
        "unequal-duplicates",
        "7.5.1.63",
        group(NEXT, PREVIOUS | STOP),
        group(NEXT | DEFAULT, PREVIOUS),
    ),
    ("counter-mismatch", "3.16.2.4.7", group({}, {"M_MCOUNT": 253}), group({}, {"M_MCOUNT": 255})),
    # Of two duplicates, the later one counts, unless it is a default telegram.
    (
        "counter-fits-none",
        "3.16.2.4.7",
        group(NEXT, PREVIOUS | {"M_MCOUNT": 254}),
        group(NEXT | {"M_MCOUNT": 254}, PREVIOUS),
    ),
    (
        "counter-fits-none",
        "3.16.2.4.7",
        group(NEXT | {"M_MCOUNT": 254}, PREVIOUS | DEFAULT),
        group(NEXT, PREVIOUS | DEFAULT | {"M_MCOUNT": 254}),
    ),
    ("newer-packet", "3.17.3.11", LATER / unknown(99), balise("3.0") / P(137)),
]


@pytest.mark.parametrize(("rule", "clause", "broken", "kept"), CASES, ids=[row[0] for row in CASES])
def test_a_rule_fires_only_when_it_is_broken(rule, clause, broken, kept):
    *others, finding = etcs.validate(broken)
    assert [each.rule for each in others] == ["unknown-version"] * (rule == "newer-packet")
    assert (finding.rule, finding.clause.removeprefix("SUBSET-026 ")) == (rule, clause)
    assert finding.severity == RULES[rule].severity
    assert etcs.validate(kept) == []


def test_every_rule_has_its_cases():
    assert {row[0] for row in CASES} == RULES.keys()


@pytest.mark.parametrize(
    ("message", "offset", "path"),
    [
        (radio(136, "2.0"), 74, "packets"),
        (radio(24, "2.0", surplus="0xFF"), 80, "surplus"),
        (GENERAL / P(66) / P(65, V_TSR=121), 170, "packets[1].V_TSR"),
        (GENERAL / P(21, N_ITER="force 1"), 124, "packets[0].N_ITER"),
    ],
)
def test_a_finding_has_its_place_in_a_message_and_in_a_record(message, offset, path):
    (finding,) = etcs.validate(message)
    assert (finding.offset, finding.path) == (offset, path)
    if not message.surplus:
        carrier = record(9 if message.NID_MESSAGE == 24 else 10, message=message)
        start = next(each for each in carrier.fields() if each.path == "message.NID_MESSAGE").offset
        (finding,) = etcs.validate(carrier)
        assert (finding.offset, finding.path) == (start + offset, f"message.{path}")


def test_findings_come_by_telegram_and_then_by_offset():
    found = etcs.validate(group({"NID_BG": 9, "packets": [P(15)]}, {"Q_UPDOWN": 0}, {}))
    assert [(each.index, each.rule) for each in found] == [
        (0, "group-identity"),
        (0, "forbidden-packet"),
        (1, "down-link"),
    ]


def test_a_group_holds_only_telegrams():
    assert etcs.validate([]) == []
    with pytest.raises(etcs.EtcsError, match="not radio messages"):
        etcs.validate([GENERAL])


@pytest.mark.parametrize(
    ("message", "reason", "if_newer"),
    [
        (GENERAL / P(21), None, None),
        (
            radio(24, "2.0", surplus="0xFF") / P(65, V_TSR=121),
            "it is longer than L_MESSAGE says",
            ...,
        ),
        (GENERAL / P(65, V_TSR=121) / unknown(99), "V_TSR has the spare value 121", ...),
        (
            REPORT / P(5, NID_OPERATIONAL="0x1AFFFFFF"),
            "NID_OPERATIONAL has the spare value 0x1AFFFFFF",
            ...,
        ),
        (GENERAL / unknown(99, Q_DIR=3), "packet 99 is unknown", None),
        (LATER / unknown(99), "packet 99 is unknown", None),
        (radio(136, "2.0") / unknown(99), "packet 99 is unknown", "packet 0 or 1 is missing"),
        (GENERAL / P(21) / P(21), "packet 21 is repeated", ...),
        (OLD / unknown(76), None, None),
        (loop("2.1") / P(66), None, None),
        (radio(39, "2.0", M_ACK=1), None, None),
        (free("0x0102"), None, None),
    ],
)
def test_what_a_receiver_rejects(message, reason, if_newer):
    found = [first_fault(message), first_fault(message, newer=True)]
    assert [each and str(each) for each in found] == [
        reason,
        reason if if_newer is ... else if_newer,
    ]


def test_a_sound_message_is_never_laid_out(monkeypatch):
    sound = [kept for *_, kept in CASES if "force" not in repr(kept)]
    carried = [each for each in sound if isinstance(each, list) or each.kind != "jru"]
    monkeypatch.setattr("etcs_codec.codec.validation.subject.lay_out", None)
    assert not any(map(etcs.validate, carried))


@pytest.mark.parametrize(
    ("message", "rule"),
    [
        (radio(9, "2.1") / P(15) / P(66), "forbidden-packet"),
        (loop("2.1") / P(15), "forbidden-packet"),
        (radio(37, "2.2") / P(136) / P(12) / P(66), "forbidden-packet"),
        (radio(24, "3.0") / unknown(76), "unknown-packet"),
        (OLD / unknown(99), "unknown-packet"),
    ],
)
def test_an_exception_reaches_no_further_than_its_clause(message, rule):
    assert [each.rule for each in etcs.validate(message)] == [rule]


def test_a_record_is_not_held_to_the_rules_of_a_telegram():
    assert etcs.validate(record(M_VERSION="1.0")) == []
    assert [each.rule for each in etcs.validate(record(M_VERSION="3.1"))] == ["record-version"]


def test_the_usual_value_is_that_of_most_telegrams():
    (finding,) = etcs.validate(group({"NID_C": 4}, {}, {}))
    assert (finding.index, finding.text) == (0, "is 4, but 75 elsewhere in the group")


def test_a_spare_version_is_no_later_version():
    found = etcs.validate(balise("1.1", M_VERSION=19) / unknown(99))
    assert [each.rule for each in found] == ["spare-value", "unknown-packet"]


def test_a_finding_takes_what_it_is_not_given_from_its_rule():
    expected = etcs.Finding("error", "SUBSET-026 3.16.1.1.1", 0, "", "text", 0, "spare-value")
    assert values.SPARE_VALUE.finding("text") == expected
