"""Authorities, restrictions, levels, national values and track conditions along a line."""

import pytest

from etcs_codec import radio
from etcs_codec.analysis.line_check.rules import RULES
from tests.lines import test_linking
from tests.lines.support import (
    BOTH,
    L0,
    L1,
    L2,
    NOMINAL,
    NOW,
    REVERSE,
    authority,
    condition,
    conditional,
    crossing,
    findings,
    gradients,
    group,
    infill,
    linking,
    national,
    packet,
    profiles,
    restriction,
    revocation,
    scaled,
    speeds,
    transition,
    verdict,
)


def line(*contents, **header):
    """Groups 1, 2, ... that lie 1000 m apart, each linked to the next."""
    return [
        group(n, *[linking((1000, n + 1))] * (n < len(contents)), aspects=[packets], **header)
        for n, packets in enumerate(contents, 1)
    ]


def from_rbc(number, *packets):
    return [radio(number, "2.0", NID_LRBG="81/1", packets=list(packets))]


def many_speeds(start, count):
    steps = [{"D_STATIC": 10 if n else start, "V_STATIC": 20 + n % 2} for n in range(count)]
    return scaled(27, speeds=steps)


def restrictions(first):
    return [restriction(n, 5000 + 300 * n) for n in range(first, first + 8)]


def two_routes(short):
    """Group 2 gives an authority for each route, and group 1 the profiles for it."""
    first = [[linking((500, 2), (900, to)), *profiles(end)] for to, end in ((3, 3000), (4, short))]
    second = [[authority(end), linking((900, to))] for to, end in ((3, 2400), (4, 950))]
    return [group(1, aspects=first), group(2, aspects=second), group(3), group(4)]


def with_infill(end, to=3):
    signal = [authority(end), linking((700, 2), (300, 3)), *profiles(end)]
    repeated = [infill(to), authority(900), *profiles(900)]
    return [group(1, aspects=[signal]), group(2, aspects=[repeated]), group(3)]


PANTOGRAPH = 3
TRACTION = scaled(39, D_TRACTION=950, M_TRACTION=1)

CORRECT = {
    "profiles from the rear": line(profiles(3500), [], [authority(1500)]),
    "a profile that joins the one from the rear": line(
        profiles(1400), [authority(900), speeds(900, start=400), gradients(900)]
    ),
    "a signal at stop": line([authority(500, speed=0)]),
    "profiles for each route": two_routes(1450),
    "infill": with_infill(1020),
    "a revocation further on": line([restriction(5)], [], [revocation(5)]),
    "a revocation for both directions": line([restriction(5)], [revocation(5, BOTH)]),
    "a restriction from an unlinked group": [
        *line([], [revocation(5)]),
        group(9, restriction(5), Q_LINK=0),
    ],
    "a restriction that is repeated": line([restriction(5, 1500)], [restriction(5, 500)]),
    "a number that is free again": line([restriction(5)], [restriction(5)]),
    "a border": line([transition(2010, L2)], [transition(1010, L2)], [transition(NOW, L2)]),
    "a conditional border": line([transition(1000, L2, L1)], [conditional(L2, L1)]),
    "an order that is repeated beyond the border": line(
        [transition(1000, L2)], [transition(NOW, L2)], [transition(NOW, L2)]
    ),
    "an announcement that is cancelled on one route": [
        group(1, transition(2500, L2)),
        group(2, transition(NOW, L1), linking((500, -1), way=REVERSE)),
        group(3, linking((600, -1), way=REVERSE)),
    ],
    "a border for each route": [
        group(
            1,
            aspects=[[linking((far, to)), transition(far, to)] for far, to in ((900, 2), (700, 3))],
        ),
        group(2, transition(NOW, 2)),
        group(3, transition(NOW, 3)),
    ],
    "an area with a border at each end": line(
        [transition(NOW, L1), transition(NOW, L0, way=REVERSE)],
        [transition(NOW, L2), transition(NOW, L1, way=REVERSE)],
    ),
    "packet 46 before the border in version 2": line(
        [transition(2000, L2)], [conditional(L1)], [transition(NOW, L2)]
    ),
    "the same values at two scales": line(
        [national(81, D_NVROLL=10, D_NVOVTRP=200, D_NVPOTRP=200, D_NVSTFF=NOW)],
        [packet(3, Q_SCALE=2, NID_C=[81], D_NVROLL=1, D_NVOVTRP=20, D_NVPOTRP=20, D_NVSTFF=NOW)],
    ),
    "the same values in two versions": [
        group(1, national(81, Q_NVLOCACC=3)),
        group(2, national(81), version="1.0"),
    ],
    "other values for another country": [
        group(1, national(81)),
        group(2, national(82, V_NVREL=1), NID_C=82),
    ],
    "a condition that is repeated close by": line(
        [speeds(3000), condition(PANTOGRAPH, 1100)], [condition(PANTOGRAPH, 100)]
    ),
    "17 s to the pantograph": line([speeds(3000), condition(PANTOGRAPH, 567)]),
    "traction in the middle": line([condition(PANTOGRAPH, 900), TRACTION], version="1.0"),
    "a crossing that is repeated": line([crossing(1, 1500)], [crossing(1, 500)]),
    "50 speeds": line([many_speeds(1500, 25)], [many_speeds(2000, 24)]),
    "an RBC that agrees": [
        *line([], [transition(NOW, L2)]),
        from_rbc(3, authority(900, number=15), linking((1000, 2)), transition(1000, L2)),
    ],
}


@pytest.mark.parametrize("name", CORRECT)
def test_a_correct_line_has_no_finding(name):
    assert verdict(*CORRECT[name]) == set()


BEYOND = "authority-beyond-profile"
PLANTED = {
    "a short profile": (
        line([authority(900), speeds(899), gradients(900)]),
        ("error", BEYOND, 1),
    ),
    "a short profile at a signal at stop": (
        line([authority(900, speed=0), speeds(899)]),
        ("warning", BEYOND, 1),
    ),
    "a danger point beyond the profile": (
        line([authority(900, Q_DANGERPOINT=1, D_DP=50), speeds(950), gradients(949)]),
        ("error", BEYOND, 1),
    ),
    "a short profile that replaces a long one": (
        line(profiles(9000), [authority(900), speeds(500)]),
        ("error", BEYOND, 2),
    ),
    "a short profile from the rear": (
        line([speeds(3500), gradients(3499)], [], [authority(1500)]),
        ("error", BEYOND, 3, 1),
    ),
    "a profile for the other direction": (
        line([speeds(3500), gradients(3500, REVERSE)], [authority(1500)]),
        ("error", BEYOND, 2),
    ),
    "a gap before the profile": (
        line(profiles(1300), [authority(900), speeds(900, start=400), gradients(900)]),
        ("error", BEYOND, 2, 1),
    ),
    "a short profile on a line that goes on in rear": (
        line([*profiles(1500), linking((500, -900), way=REVERSE)], [authority(600), speeds(600)]),
        ("error", BEYOND, 2, 1),
    ),
    "a profile that may come from beyond the data": (
        line([authority(600), speeds(600), linking((500, -900), way=REVERSE)]),
        ("warning", BEYOND, 1),
    ),
    "a gap between two profiles from the rear": (
        line(
            profiles(2200),
            [speeds(9000), scaled(21, gradients=[{"D_GRADIENT": 1300}])],
            [authority(500)],
        ),
        ("error", BEYOND, 3, 2),
    ),
    "a profile that an unlinked group may give": (
        [*line([authority(900), speeds(900)]), group(9, gradients(5000), Q_LINK=0)],
        ("warning", BEYOND, 1),
    ),
    "a short profile in infill": (
        line([infill(2), authority(900), speeds(800), gradients(900)], []),
        ("error", BEYOND, 1),
    ),
    "a short profile from an RBC": (
        [group(1), from_rbc(3, authority(900, number=15), speeds(800))],
        ("error", BEYOND, 1),
    ),
    "a group at the end of authority": (
        line([authority(1001), *profiles(3000)], [authority(500)]),
        ("warning", "group-at-end-of-authority", 1, 2),
    ),
    "infill beyond the authority": (
        with_infill(990),
        ("error", "infill-beyond-authority", 2, 3, 1),
    ),
    "infill for another group": (with_infill(1020, 4), ("error", "infill-not-linked", 2, 4)),
    "a revocation of nothing": (
        line([restriction(5)], [revocation(6)]),
        ("error", "revocation-without-restriction", 2),
    ),
    "a revocation before the restriction": (
        line([revocation(5)], [restriction(5)]),
        ("error", "revocation-without-restriction", 1, 2),
    ),
    "a revocation for the other direction": (
        line([restriction(5)], [revocation(5, REVERSE)]),
        ("error", "revocation-without-restriction", 2, 1),
    ),
    "a revocation of what is not revocable": (
        line([restriction(255)], [revocation(255)]),
        ("error", "revocation-without-restriction", 2),
    ),
    "a number that is still in use": (
        line([restriction(5, 1200)], [restriction(5, 900)]),
        ("warning", "restriction-replaced", 2, 1),
    ),
    "other levels at the border": (
        line([transition(2000, L2)], [], [transition(NOW, L1)]),
        ("error", "levels-disagree", 1, 3),
    ),
    "other levels in a second announcement": (
        line([transition(2000, L2)], [transition(1000, L2, L1)]),
        ("error", "levels-disagree", 1, 2),
    ),
    "an announcement that is cancelled on its only route": (
        line([transition(2500, L2)], [transition(NOW, L1)]),
        ("warning", "levels-disagree", 1, 2),
    ),
    "other levels from the RBC": (
        [*line([], [transition(NOW, L2)]), from_rbc(24, transition(1000, L0))],
        ("error", "levels-disagree", 1, 2),
    ),
    "other levels in another aspect": (
        [group(1, aspects=[[transition(NOW, L1)], [transition(NOW, L2)]])],
        ("error", "levels-disagree", 1),
    ),
    "other levels from the other end": (
        line(
            [transition(NOW, L1), transition(NOW, L0, way=REVERSE)],
            [transition(NOW, L2), transition(NOW, L0, way=REVERSE)],
        ),
        ("error", "levels-disagree", 1, 2),
    ),
    "a border that is announced short": (
        line([transition(800, L2)], [transition(NOW, L2)]),
        ("error", "level-border-place", 1, 2),
    ),
    "a border that is announced far": (
        line([transition(1300, L2)], [transition(NOW, L2)]),
        ("error", "level-border-place", 1, 2),
    ),
    "a border without a group": (
        line([transition(500, L2)], []),
        ("warning", "level-border-unmarked", 1),
    ),
    "packet 46 before the border in version 1": (
        line([transition(2000, L2)], [conditional(L1)], [transition(0, L2)], version="1.0"),
        ("error", "conditional-order-early", 2, 1),
    ),
    "other values": (
        line([national(81)], [national(81, T_NVCONTACT=40)], [national(81)]),
        ("error", "national-values-disagree", 2, 1),
    ),
    "other values at a planned border": (
        line([national(81, way=REVERSE), national(81, way=NOMINAL, V_NVREL=1)]),
        ("warning", "national-values-disagree", 1),
    ),
    "values for another country": (
        line([national(82, way=NOMINAL)], []),
        ("error", "national-values-dropped", 1, 2),
    ),
    "a late pantograph": (
        line([speeds(3000)], [condition(PANTOGRAPH, 560)]),
        ("error", "condition-too-late", 2),
    ),
    "traction beside the middle": (
        line([condition(PANTOGRAPH, 700), TRACTION], version="1.0"),
        ("error", "traction-change-place", 1),
    ),
    "crossings of two groups": (
        line([crossing(1, 1500)], [crossing(2, 510)]),
        ("error", "crossings-overlap", 2, 1),
    ),
    "51 speeds": (
        line([many_speeds(1500, 26)], [many_speeds(2000, 25)]),
        ("error", "on-board-memory", 2),
    ),
    "32 restrictions": (
        line(*map(restrictions, (0, 8, 16, 24))),
        ("error", "on-board-memory", 4),
    ),
}


@pytest.mark.parametrize("name", PLANTED)
def test_a_planted_error_gives_one_finding(name):
    groups, expected = PLANTED[name]
    assert verdict(*groups) == {expected}
    assert len(findings(*groups)) == 1


def test_each_route_is_held_against_its_own_profiles():
    assert verdict(*two_routes(1449)) == {("error", BEYOND, 2, 1)}


def test_every_rule_has_a_planted_error():
    planted = {rule for _, (_, rule, *_) in (*PLANTED.values(), *test_linking.PLANTED.values())}
    assert planted >= {rule.identity for rule in RULES}
