"""A generated line gives no finding, and an error that is planted in it is found."""

import os
from random import Random

import pytest

from etcs_codec.analysis.line_check import check_line
from tests.lines.generated import PLANTS, GeneratedLine

ROUNDS = int(os.environ.get("ETCS_LINE_ROUNDS", "2"))


@pytest.mark.parametrize("seed", range(4 * ROUNDS))
def test_a_correct_line_has_no_finding(seed):
    assert list(map(str, check_line(GeneratedLine(Random(seed), 16).telegrams()))) == []


@pytest.mark.parametrize("seed", range(ROUNDS))
@pytest.mark.parametrize("plant", PLANTS)
def test_a_planted_error_is_found(plant, seed):
    line = GeneratedLine(Random(f"{plant.__name__} {seed}"), 11)
    site, rule = plant(line)
    found = check_line(line.telegrams())
    errors = [each for each in found if each.finding.severity == "error"]
    named = [each.finding.rule for each in errors if f"81/{site.number}" in each.groups]
    assert rule in named, list(map(str, found))


def test_the_order_of_the_telegrams_decides_nothing():
    line = GeneratedLine(Random(1), 14)
    for plant in PLANTS[:3]:
        plant(line)
    first, second = (sorted(map(str, check_line(line.telegrams()))) for _ in range(2))
    assert first == second != []
