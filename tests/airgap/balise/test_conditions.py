"""The whole-integer tests against the model, on bits built to lie at each limit."""

import random

import pytest

from etcs_codec.airgap.balise import conditions
from etcs_codec.airgap.balise.alphabet import valid_words_wrapped, words
from etcs_codec.airgap.balise.formats import LONG, SHORT
from etcs_codec.airgap.balise.one_bit_off import flags_by_block, has_run_of_three
from tests.airgap.balise import model

both_formats = pytest.mark.parametrize("form", [LONG, SHORT], ids=["long", "short"])


def as_number(b):
    return model.number(b[::-1])


def plant_run(b, at, length, chance):
    """Exactly `length` valid words from bit `at` upwards, between two invalid ones."""
    run = [0, *chance.choices(model.WORDS, k=length), 0]
    for index, word in enumerate(run):
        for bit in range(11):
            b[(at + 11 * (index - 1) + bit) % len(b)] = word >> bit & 1


def test_the_words_have_the_sums_of_annex_b2():
    assert (sum(words()[:512]), sum(words())) == (267528, 1048064)
    assert list(words()) == sorted(set(words()))


def test_every_word_is_looked_up_rightly():
    for word in range(2048):
        assert valid_words_wrapped(f"{word:011b}".encode()) & 1 == (word in model.VALID)


def test_the_quick_test_sees_just_the_runs_at_one_bit_off():
    chance, outcomes = random.Random(1), set()
    for _ in range(500):
        blocks = chance.choices(range(1024), k=40)
        bits = "".join(f"{model.WORDS[block]:011b}" for block in blocks)
        expected = any(
            all(int(bits[at + step : at + step + 11], 2) in model.VALID for step in (0, 11, 22))
            for at in range(len(bits) - 33)
            if at % 11 in (1, 10)
        )
        assert has_run_of_three(bytes(flags_by_block()[block] for block in blocks)) == expected
        outcomes.add(expected)
    assert outcomes == {True, False}


@both_formats
@pytest.mark.parametrize("offset", range(1, 11))
def test_off_synch_runs_at_the_limit(form, offset):
    chance = random.Random(offset)
    limits = {i: 2 if i in (1, 10) else {LONG: 10, SHORT: 6}[form] for i in range(1, 11)}
    for word in 0, 9, -2:
        for length in limits[offset], limits[offset] + 1:
            b = [0] * form.bits
            plant_run(b, 11 * word + offset, length, chance)
            while any(model.longest_run(b, i) > limits[i] for i in limits if i != offset):
                plant_run(b, 11 * word + offset, length, chance)
            valid = valid_words_wrapped(form.digits(as_number(b)))
            meets = conditions.off_synch_excess(form, valid) is None
            assert meets == model.meets_off_synch(b) == (length == limits[offset])


@pytest.mark.parametrize("k", range(-4, 5))
def test_aperiodicity_at_the_limit(k):
    chance, outcomes = random.Random(k), set()
    for i in 0, 11, 22, 352, 1012:
        for distance in 1, 2, 3:
            b = chance.choices((0, 1), k=1023)
            differing = chance.sample(range(1, 23), distance)
            for step in range(1, 23):
                b[(i - 341 - k - step) % 1023] = b[(i - step) % 1023] ^ (step in differing)
            meets = conditions._aperiodicity_fault(as_number(b)) is None
            assert meets == model.meets_aperiodicity(b)
            outcomes.add(meets)
    assert (False in outcomes) == (abs(k) <= 3)


@both_formats
@pytest.mark.parametrize("k", range(1, 6))
def test_under_sampling_at_the_limit(form, k):
    chance = random.Random(k)
    for at in 0, form.bits - 100:
        for length in 30, 31:
            v = [0] * form.bits
            plant_run(v, at, length, chance)
            if (form, length) == (SHORT, 31):  # no room for the invalid words
                v = [
                    word >> bit & 1
                    for word in chance.choices(model.WORDS, k=31)
                    for bit in range(11)
                ]
            b = [0] * form.bits
            for j, bit in enumerate(v):
                b[j * 2**k % form.bits] = bit
            meets = conditions._under_sampling_fault(form, as_number(b)) is None
            assert meets == model.meets_under_sampling(b) == (length == 30 or k == 5)
