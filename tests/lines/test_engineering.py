"""The rules of SUBSET-040 for one message: each at its limit, and one step beyond."""

import pytest

from etcs_codec import Record, decode, loop, radio, validate
from etcs_codec.capture.checking import check_records
from etcs_codec.codec.validation import first_fault
from etcs_codec.codec.validation.engineering.rules import RULES
from tests.lines.support import (
    BOTH,
    L0,
    L1,
    L2,
    NOMINAL,
    NOW,
    REVERSE,
    authority,
    conditional,
    crossing,
    gradients,
    group,
    infill,
    linking,
    national,
    packet,
    restriction,
    revocation,
    scaled,
    speeds,
    telegram,
    transition,
    verdict,
)

OS, SH = 0, 1


def sent(*packets, number=24, version="2.0"):
    message = radio(number, version, NID_LRBG="81/1", packets=list(packets))
    return decode(bytes(message), "radio", version)


def given(*packets, version="2.0"):
    return sent(authority(900, number=15), *packets, number=3, version=version)


def laid(*packets, **header):
    return telegram(1, *packets, **header)


def looped(*packets):
    return decode(bytes(loop("2.0", packets=list(packets))), "loop")


def modes(*areas):
    return scaled(80, areas=[{"D_MAMODE": d, "L_MAMODE": n, "M_MAMODE": m} for d, n, m in areas])


def text(start=NOW, length=NOW, mode=15, level=5, **values):
    first = {"D_TEXTDISPLAY": start, "M_MODETEXTDISPLAY": mode, "M_LEVELTEXTDISPLAY": level}
    last = {"L_TEXTDISPLAY": length, "M_MODETEXTDISPLAY": 15, "M_LEVELTEXTDISPLAY": 5}
    return scaled(72, start=first, end=last, **values)


def data(size, user=1):
    return packet(44, NID_XUSER=user, OTHER_DATA="0x" + "00" * size)


def profile(number, name, count, version="2.0", **item):
    return sent(scaled(number, Q_TRACKINIT=0, **{name: [item] * count}), version=version)


def limit(most, make):
    return "dimensioning-limit", make(most), make(most + 1)


def reported(rbc):
    return sent(text(Q_TEXTCONFIRM=1, Q_TEXTREPORT=1, NID_RBC=rbc))


def manoeuvre(way):
    return sent(authority(90, number=15), gradients(90), speeds(90, way), number=4, version="3.0")


STOP, SHUNTING_LIST = authority(0, speed=0), packet(49, groups=[{"NID_BG": 3}])
CASES = [
    ("reaction-inhibited", *(laid(packet(145), restriction(5, way=w)) for w in (REVERSE, NOMINAL))),
    ("reaction-inhibited", *(laid(packet(145), packet(137, Q_SRSTOP=go)) for go in (1, 0))),
    ("radio-message-size", sent(data(486)), sent(data(487))),
    limit(30, lambda n: sent(linking(*((500, to + 2) for to in range(n))))),
    limit(5, lambda n: laid(authority(900, sections=[{"L_SECTION": 9}] * n))),
    limit(5, lambda n: sent(authority(900, number=15, sections=[{}] * n), number=3)),
    limit(15, lambda n: sent(packet(49, groups=[{}] * n), number=28)),
    limit(15, lambda n: sent(packet(63, groups=[{}] * n), number=2)),
    limit(3, lambda n: given(modes(*[(100, 50, OS)] * n))),
    limit(10, lambda n: sent(*(restriction(127 + each) for each in range(n)))),
    limit(15, lambda n: sent(scaled(58, locations=[{}] * n))),
    limit(5, lambda n: laid(scaled(67, areas=[{}] * n))),
    limit(20, lambda n: profile(68, "conditions", n)),
    limit(20, lambda n: profile(206, "conditions", n, "1.1")),
    limit(3, lambda n: profile(70, "changes", n, Q_SUITABILITY=2)),
    limit(15, lambda n: profile(51, "restrictions", n)),
    limit(3, lambda n: profile(51, "restrictions", 1, loads=[{}] * n)),
    limit(13, lambda n: profile(51, "restrictions", 1, "3.0", loads=[{}] * n)),
    limit(3, lambda n: profile(52, "restrictions", n)),
    limit(6, lambda n: profile(52, "restrictions", n, "3.0")),
    limit(5, lambda n: profile(69, "platforms", n)),
    limit(10, lambda n: sent(*(crossing(127 + each, 100 * each) for each in range(n)))),
    limit(10, lambda n: laid(*(packet(6, NID_VBCMK=each) for each in range(n)))),
    limit(217, lambda n: sent(data(n, 102))),
    ("identity-range", laid(restriction(126)), laid(restriction(127))),
    ("identity-range", laid(restriction(255)), laid(revocation(254))),
    ("identity-range", sent(restriction(127), restriction(255)), sent(restriction(126))),
    ("identity-range", laid(crossing(126, 0)), laid(crossing(255, 0))),
    ("identity-range", sent(crossing(255, 0)), sent(crossing(126, 0))),
    (
        "identity-range",
        *(sent(infill(2), authority(9), restriction(n), number=37) for n in (126, 127)),
    ),
    ("shunting-list-alone", *(given(modes((9, 9, m)), SHUNTING_LIST) for m in (SH, OS))),
    ("shunting-list-alone", laid(SHUNTING_LIST, N_TOTAL=1), laid(SHUNTING_LIST)),
    ("not-for-loop", looped(infill(2), speeds(9)), looped(speeds(9))),
    ("not-for-infill", laid(national(81), infill(2)), laid(infill(2), national(81))),
    ("not-for-infill", *(laid(infill(2), data(1, user)) for user in (1, 102))),
    ("not-for-infill", *(laid(infill(2), scaled(133), version=v) for v in ("2.0", "1.0"))),
    ("not-for-infill", *(laid(infill(2), packet(137, way)) for way in (REVERSE, NOMINAL))),
    ("infill-transition-now", *(laid(infill(2), transition(far, L1)) for far in (0, NOW))),
    ("mode-areas-overlap", *(given(modes((0, 100, OS), (far, 9, OS))) for far in (100, 99))),
    ("mode-profile-at-stop", *(laid(STOP, modes((far, 9, OS))) for far in (0, 1))),
    ("mode-profile-at-stop", *(laid(STOP, modes((0, 9, OS)), version=v) for v in ("2.0", "1.1"))),
    ("area-beyond-shunting", *(given(modes((0, 9, m), (50, 9, SH))) for m in (OS, SH))),
    ("shunting-at-transition", *(given(modes((0, 9, SH)), transition(NOW, n)) for n in (L1, L0))),
    (
        "linking-from-unlinked",
        laid(infill(2), linking((9, 3)), Q_LINK=0),
        laid(linking((9, 3)), Q_LINK=0),
    ),
    ("given-and-revoked", *(laid(restriction(5), revocation(n)) for n in (6, 5))),
    ("manoeuvre-direction", manoeuvre(NOMINAL), manoeuvre(BOTH)),
    ("last-known-rbc", *(sent(scaled(131, NID_RBC=n)) for n in (1, 16383))),
    ("last-known-rbc", reported(1), reported(16383)),
    ("crossings-overlap", *(laid(crossing(1, 100), crossing(2, far)) for far in (120, 119))),
    ("text-without-start", sent(text(0, 100)), sent(text(NOW, 100))),
    ("text-condition-left", *(given(modes((0, 9, OS)), text(mode=m)) for m in (1, 0))),
    ("text-condition-left", *(sent(transition(NOW, L2), text(level=n)) for n in (L2, L1))),
    ("text-condition-left", *(laid(conditional(n, L1), text(mode=4)) for n in (L0, L2))),
    ("exclusive-packets", *(laid(packet(32), packet(42, w), version="3.0") for w in (0, 1))),
    ("exclusive-packets", *(laid(scaled(31), scaled(131, w), version="3.0") for w in (0, 2))),
    (
        "exclusive-packets",
        *(laid(transition(9, L1), conditional(L1), version=v) for v in ("2.0", "1.0")),
    ),
    (
        "exclusive-packets",
        laid(scaled(16), infill(2), authority(9)),
        laid(scaled(16), authority(9)),
    ),
    ("values-without-country", laid(national(81), version="1.0"), laid(national(), version="1.0")),
]


def checked(*messages):
    records = [Record("", "", bytes(each), each) for each in messages]
    return [
        (each.severity, each.rule)
        for _, found in check_records(records, engineering=True)
        for each in found
    ]


@pytest.mark.parametrize(("rule", "sound", "faulty"), CASES, ids=[case[0] for case in CASES])
def test_a_rule_at_its_limit(rule, sound, faulty):
    assert checked(sound) == []
    assert checked(faulty) == [("warning", rule)]
    assert first_fault(faulty) is None and validate(faulty) == []
    severity = "warning" if rule == "reaction-inhibited" else "error"
    assert (severity, rule) in {each[:2] for each in verdict([faulty])}


def test_every_rule_has_a_case():
    assert {case[0] for case in CASES} == {rule.identity for rule in RULES}


def test_a_group_is_one_message():
    assert checked(*group(1, SHUNTING_LIST, aspects=[[modes((9, 9, SH))]])) == []
    assert checked(*group(1, revocation(5), aspects=[[restriction(5)]])) == [
        ("warning", "given-and-revoked")
    ]


def test_a_duplicate_counts_once():
    six = [restriction(n) for n in range(6)]
    assert checked(*(laid(*six, N_TOTAL=1, N_PIG=n, M_DUP=n + 1) for n in (0, 1))) == []
