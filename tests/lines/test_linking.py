"""Linking and identities: correct layouts that look suspect, and one planted error a rule."""

import pytest

from tests.lines.support import (
    NOMINAL,
    REVERSE,
    authority,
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
    telegram,
    verdict,
)


def row(numbers, *, both=False, depth=1, beyond=900, changes=None):
    """Groups 1000 m apart that link east, and the last of them to a group beyond the data."""
    numbers, groups = list(numbers), []
    for index, number in enumerate(numbers):
        ahead = [*numbers, beyond][index + 1 : index + 1 + depth]
        packets = [linking(*((1000, each) for each in ahead))]
        if both and index:
            packets.append(linking((1000, -numbers[index - 1]), way=REVERSE))
        groups.append((changes or {}).get(number, group(number, *packets)))
    return groups


def two_way(number, east, west, **header):
    return group(number, linking(*east), linking(*west, way=REVERSE), **header)


def route(end, *links, speed=120):
    return [authority(end), linking(*links), speeds(end, speed=speed), gradients(end)]


CORRECT = {
    "one way": row(range(1, 6)),
    "both ways, three deep": row([7, 3, 90, 4, 55], both=True, depth=3),
    "several links beyond the end": [group(1, linking((500, 2), (500, 3), (500, 4))), group(2)],
    "within the accuracy": [group(1, linking((1000, -2))), group(2, linking((1002, -1)))],
    "rounded to 10 m": [
        group(
            1, packet(5, Q_SCALE=2, links=[{"D_LINK": 100, "NID_BG": 2, "Q_LINKORIENTATION": 0}])
        ),
        group(2, linking((1005, -1), accuracy=0)),
    ],
    "a branch that leaves the data at the same distance": [
        group(1, aspects=[[linking((800, 2))], [linking((800, 700))]]),
        two_way(2, [(800, 900)], [(800, -1)]),
    ],
    "a passing loop with one track for each direction": [
        two_way(1, [(500, 2)], [(500, -800)]),
        group(2, linking((500, 4))),
        group(3, linking((500, -1), way=REVERSE)),
        two_way(4, [(500, 900)], [(500, -3)]),
    ],
    "a passing loop of another length": [
        group(1, aspects=[[linking((500, 2), (500, 4))], [linking((510, 3), (530, 4))]]),
        group(2),
        group(3),
        group(4),
    ],
    "two tracks without a group between the same two": [
        group(1, aspects=[route(1020, (1000, 2)), route(1080, (1060, 2), speed=60)]),
        group(2, linking((1000, -1), way=REVERSE)),
    ],
    "linking that leaves a group out": [
        group(1, linking((1000, 3))),
        group(2, linking((400, -1), way=REVERSE)),
        group(3, linking((600, -2), way=REVERSE)),
    ],
    "a branch that joins, numbered on from the end": [
        *row([1, 2, 3], beyond=4),
        *row([5, 6], beyond=2),
    ],
    "a ring": [two_way(n, [(900, n % 4 + 1)], [(900, -((n - 2) % 4 + 1))]) for n in range(1, 5)],
    "a reversing loop": [
        group(1, linking((500, 2))),
        group(2, linking((900, 3))),
        group(3, linking((700, -1))),
    ],
    "repositioning": [
        group(1, linking((600, 16383), (500, 3))),
        group(2, scaled(16, L_SECTION=500), linking((450, 3))),
        group(3),
    ],
    "unlinked groups with one identity": [
        group(5, restriction(255), Q_LINK=0),
        [telegram(5, restriction(255, 300), Q_LINK=0)],
    ],
    "aspects that fit all": [
        [telegram(1, *each, N_TOTAL=1) for each in (route(900, (880, 2)), [authority(0, speed=0)])],
        [telegram(1, N_TOTAL=1, N_PIG=1)],
    ],
    "a default telegram that fits none": [
        group(1),
        [telegram(1, packet(254), N_TOTAL=1, M_MCOUNT=254)],
    ],
    "switched duplicates": [
        [
            telegram(1, *each, N_TOTAL=1, N_PIG=position, M_DUP=position + 1)
            for each in (route(900, (880, 2)), [authority(0, speed=0)])
            for position in (0, 1)
        ]
    ],
    "the same telegram twice": [group(1), group(1)],
    "eight balises in a moment": [
        group(1, linking((8, 2), (8, 3), (8, 4), (8, -5)), speeds(500, speed=100)),
        *map(group, range(2, 6)),
    ],
}


@pytest.mark.parametrize("name", CORRECT)
def test_a_correct_layout_has_no_finding(name):
    assert verdict(*CORRECT[name]) == set()


PLANTED = {
    "distance between directions": (
        row(range(1, 5), both=True, changes={3: two_way(3, [(1000, 4)], [(1005, -2)])}),
        ("error", "link-distance", 3, 2),
    ),
    "distance within both accuracies together": (
        [group(1, linking((1000, -2))), group(2, linking((1004, -1)))],
        ("warning", "link-distance", 2, 1),
    ),
    "distance between groups": (
        row(range(1, 6), depth=3, changes={3: group(3, linking((1100, 4), (1000, 5)))}),
        ("error", "link-distance", 3, 4, 1),
    ),
    "distance between aspects": (
        [group(1, aspects=[route(2000, (1000, 2)), route(2000, (1100, 2))]), group(2)],
        ("error", "link-distance", 1, 2),
    ),
    "distance between aspects that may be routes": (
        [group(1, aspects=[[linking((1000, 2))], [linking((1100, 2))]]), group(2)],
        ("warning", "link-distance", 1, 2),
    ),
    "distance over a group that is left out": (
        [group(1, linking((1200, 3))), *CORRECT["linking that leaves a group out"][1:]],
        ("error", "link-distance", 1, 3, 2),
    ),
    "a signal that is left out": (
        [
            group(1, linking((1000, 3))),
            group(2, linking((400, -1), way=REVERSE), aspects=[route(620, (600, 3))]),
            group(3),
        ],
        ("warning", "group-left-out", 1, 2, 3),
    ),
    "orientation between directions": (
        row(range(1, 5), both=True, changes={2: two_way(2, [(1000, -3)], [(1000, -1)])}),
        ("error", "link-orientation", 2, 3),
    ),
    "orientation on a line that is linked one way": (
        row(range(1, 6), changes={2: group(2, linking((1000, -3)))}),
        ("error", "link-orientation", 2, 3, 4),
    ),
    "a group missing within a list": (
        row([7, 3, 90, 4], depth=2, changes={90: []}),
        ("error", "link-to-missing", 7, 90, 4, 3),
    ),
    "a group missing between two directions": (
        row([7, 3, 90, 4], both=True, changes={90: []}),
        ("error", "link-to-missing", 3, 90, 4),
    ),
    "a wrong identity where another group lies": (
        row([7, 3, 90], both=True, changes={3: two_way(3, [(1000, 91)], [(1000, -7)])}),
        ("error", "link-to-missing", 3, 91, 90),
    ),
    "a link to a group in rear": (
        row(range(1, 7), both=True, changes={4: two_way(4, [(1000, 2)], [(1000, -3)])}),
        ("error", "link-to-wrong-group", 4, 2, 5),
    ),
    "a link to a group far ahead": (
        row(range(1, 8), both=True, changes={2: two_way(2, [(1000, 6)], [(1000, -1)])}),
        ("error", "link-to-wrong-group", 2, 6, 3),
    ),
    "an orientation that only the next link settles": (
        row(
            range(1, 6),
            depth=2,
            changes={2: group(2, linking((1000, -3), (1000, 4)), aspects=[[], [restriction(1)]])},
        ),
        ("error", "link-orientation", 2, 3, 4),
    ),
    "a wrong orientation between a restriction and its revocation": (
        [
            group(1, linking((900, -2)), restriction(1)),
            group(2, linking((900, 3))),
            group(3, revocation(1)),
        ],
        ("error", "link-orientation", 1, 2, 3),
    ),
    "a wrong orientation that the shorter aspect of a signal proves": (
        [
            group(
                7,
                linking((900, -3)),
                *profiles(1900),
                aspects=[[authority(920)], [authority(1900)]],
            ),
            group(3, linking((900, 90))),
            group(90),
        ],
        ("error", "link-orientation", 7, 3, 90),
    ),
    "a lost balise that had the profiles": (
        [group(1, aspects=[[authority(900)]])[:1]],
        ("error", "missing-balise", 1),
    ),
    "one identity with a counted and a fixed balise": (
        [group(1, speeds(n), aspects=[[gradients(n)]]) for n in (500, 700)],
        ("error", "identity-twice", 1),
    ),
    "two balises at one place that switch under one counter": (
        [
            group(1, speeds(n), linking((900, 2)), aspects=[[gradients(n)]], M_MCOUNT=9)
            for n in (500, 700)
        ],
        ("warning", "shared-counter", 1),
    ),
    "a gap in a numbered row": (
        row(range(1, 7), changes={3: []}),
        ("error", "link-to-missing", 2, 3, 4),
    ),
    "a wrong identity in a numbered row": (
        row(range(1, 7), changes={3: group(3, linking((1000, 77)))}),
        ("error", "link-to-missing", 3, 77, 4),
    ),
    "an unlinked group": (
        [group(1, linking((500, 2))), group(2, Q_LINK=0)],
        ("error", "link-to-unlinked", 1, 2),
    ),
    "an unlinked main signal": (
        [group(1, infill(2), *profiles(900)), group(2, Q_LINK=0)],
        ("error", "link-to-unlinked", 1, 2),
    ),
    "no distance": (
        [group(1, linking((500, 2), (0, 3))), group(2), group(3)],
        ("error", "groups-interleaved", 1, 2, 3),
    ),
    "ten balises in a moment": (
        [
            group(1, linking((8, 2), (8, 3), (8, 4), (8, -5)), speeds(500, speed=160)),
            *map(group, range(2, 6)),
        ],
        ("error", "balises-too-dense", 1, 5),
    ),
    "an incomplete group": (
        [group(1, aspects=[[], [restriction(1)]])[:2]],
        ("error", "missing-balise", 1),
    ),
    "a missing duplicate": (
        [[telegram(1, N_TOTAL=1, M_DUP=1)]],
        ("error", "missing-duplicate", 1),
    ),
    "an aspect that nothing fits": (
        [[telegram(1, N_TOTAL=1, N_PIG=at, M_MCOUNT=n) for at, n in ((0, 1), (1, 1), (0, 2))]],
        ("error", "counter-mismatch", 1),
    ),
    "one identity with two sizes": ([group(1), [telegram(1)]], ("error", "identity-twice", 1)),
    "one identity with two whole messages": (
        [group(1, speeds(n), aspects=[[gradients(n)]], M_MCOUNT=9) for n in (500, 700)],
        ("error", "identity-twice", 1),
    ),
    "one identity at two places of the linking": (
        [group(a, linking((900, b))) for a, b in ((1, 2), (2, 3), (3, 4), (4, 2), (2, 6))],
        ("error", "identity-twice", 2, 1, 4, 3, 6),
    ),
    "one identity behind itself": ([group(1, linking((900, 1)))], ("error", "identity-twice", 1)),
    "aspects with one counter": (
        [[telegram(1, restriction(n), M_MCOUNT=4) for n in (1, 2)]],
        ("warning", "shared-counter", 1),
    ),
}


@pytest.mark.parametrize("name", PLANTED)
def test_a_planted_error_gives_one_finding(name):
    line, (severity, rule, *groups) = PLANTED[name]
    [found] = findings(*line)
    assert (found.finding.severity, found.finding.rule) == (severity, rule)
    assert sorted(found.groups) == sorted(f"81/{each}" for each in groups)
    assert all(name in found.finding.text for name in found.groups[:2])


def test_two_pieces_without_other_evidence_give_a_warning():
    assert verdict(*row([7, 3, 90]), *row([500, 20], beyond=901)) == {
        ("warning", "link-to-missing", 90, 900, 500),
        ("warning", "link-to-missing", 20, 901, 7),
    }


def test_a_group_that_took_the_identity_of_another_is_named():
    line = row(range(1, 9), changes={6: group(2, linking((1000, 7)))})
    assert ("error", "link-to-missing", 5, 6, 7, 2) in verdict(*line)


def test_a_link_that_lacks_the_new_country_is_an_error():
    line = [group(7, linking((900, 3))), group(3, linking((900, 90)), NID_C=82)]
    [found] = findings(*line)
    assert (found.finding.severity, found.groups) == ("error", ("81/7", "81/3", "82/3"))


def test_a_numbered_row_goes_on_across_a_border():
    across = scaled(5, links=[{"D_LINK": 900, "NID_C": 82, "NID_BG": 5, "Q_LINKORIENTATION": 1}])
    line = [*row([1, 2], beyond=3), group(4, across), group(5, NID_C=82)]
    assert verdict(*line) == {("error", "link-to-missing", 2, 3, 4)}


def test_a_set_of_values_is_no_border_if_the_area_beyond_has_the_usual_one():
    odd = [national(81, way=NOMINAL, V_NVSHUNT=9), national(81, way=REVERSE)]
    first = group(1, odd[0], linking((900, 2)), aspects=[[odd[1]]])
    assert verdict(first, group(2, national(81))) == {("error", "national-values-disagree", 1)}
    assert verdict(first, group(2)) == {("warning", "national-values-disagree", 1)}
