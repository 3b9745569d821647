"""The oracles of fuzz/harnesses on their seeds and on a few seeded mutations, without atheris."""

import random
from importlib import import_module

import pytest

import etcs_codec as etcs
from fuzz.harnesses import NAMES
from tests.language.juridical.records import record, telegram


@pytest.mark.parametrize("name", NAMES)
def test_seeds_and_their_mutations_pass(name):
    harness, chance = import_module(f"fuzz.harnesses.{name}"), random.Random(name)
    seeds = list(harness.seeds())
    for seed in chance.sample(seeds, min(len(seeds), 20)):
        harness.check(seed)
    for seed in chance.choices(seeds, k=30):
        start = chance.randrange(len(seed))
        harness.check(seed[:start] + chance.randbytes(1) + seed[start + chance.randrange(3) :])


def test_a_fault_in_a_recorded_telegram_lies_within_the_record():
    data = record(6, "3.3.0", carried=telegram((8, 100), (2, 1), (13, 8191)))
    assert etcs.decode(data, "jru", "3.3.0").fault.offset == 8 * len(data)
