"""The oracles of fuzz/harnesses on their seeds and on a few seeded mutations, without atheris."""

import random
from importlib import import_module

import pytest

from fuzz.harnesses import NAMES


@pytest.mark.parametrize("name", NAMES)
def test_seeds_and_their_mutations_pass(name):
    harness, chance = import_module(f"fuzz.harnesses.{name}"), random.Random(name)
    seeds = list(harness.seeds())
    for seed in chance.sample(seeds, min(len(seeds), 20)):
        harness.check(seed)
    for seed in chance.choices(seeds, k=30):
        start = chance.randrange(len(seed))
        harness.check(seed[:start] + chance.randbytes(1) + seed[start + chance.randrange(3) :])
