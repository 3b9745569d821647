"""Damaged JRU files: every untouched record is recovered, and none is invented."""

import random
from functools import cache
from itertools import accumulate

import pytest

from etcs_codec.capture.record import Aside
from tests.capture.test_jru import FRAMINGS, decoded, read
from tests.language.juridical.records import ISSUES, REPORT, radio, record, run


@cache
def journey(issue, count):
    return run(issue, count, random.Random(issue))


def damaged(records, framing, stretches, chance):
    """The file, and for each of its bytes the offset that it had, or None if it is new."""
    data = bytearray(b"".join(map(framing, records)))
    origins = list(range(len(data)))
    for start in sorted(chance.sample(range(len(data)), stretches), reverse=True):
        size = chance.choice([chance.randint(1, 8), chance.randint(1, 100), chance.randint(1, 600)])
        new = chance.choice([chance.randbytes(size), bytes(size), b"\xff" * size])
        removed, new = chance.choice([(size, new), (0, new), (size, b"")])
        data[start : start + removed] = new
        origins[start : start + removed] = [None] * len(new)
    return bytes(data), origins


def outcome(records, framing, stretches, seed):
    """Untouched records that were lost, and records given where none had been."""
    data, origins = damaged(records, framing, stretches, random.Random(seed))
    ends = accumulate(len(framing(each)) for each in records)
    originals = {end - len(each): each for end, each in zip(ends, records, strict=True)}
    untouched = {
        at
        for at, origin in enumerate(origins)
        if origin in originals
        and origins[at : at + len(originals[origin])]
        == [*range(origin, origin + len(originals[origin]))]
    }
    found = {
        each.span.stop - len(each.raw): each for each in read(data, kind="jru") if each.message
    }
    lost = [at for at in untouched if at not in found or found[at].raw != originals[origins[at]]]
    # A record that was hit counts as real if some byte of its header is where it was.
    invented = [
        each
        for at, each in found.items()
        if not any(
            origin is not None and origin - offset in originals
            for offset, origin in enumerate(origins[at : at + 27])
        )
    ]
    return lost, invented, len(untouched), found


def test_100_stretches_in_10_000_records():
    lost, invented, untouched, _ = outcome(journey("3.3.0", 10_000), FRAMINGS["bare"], 100, seed=1)
    assert (lost, invented) == ([], [])
    assert 9_500 < untouched < 9_950


@pytest.mark.parametrize("issue", ISSUES)
@pytest.mark.parametrize("framing", FRAMINGS)
def test_dense_damage(issue, framing):
    for seed in range(3):
        lost, invented, _, _ = outcome(journey(issue, 500), FRAMINGS[framing], 20, f"{issue}{seed}")
        assert (lost, invented) == ([], []), seed


@pytest.mark.parametrize("issue", ISSUES)
def test_a_record_that_was_cut_does_not_swallow_the_next(issue):
    general = [record(1, issue, SECONDS=second) for second in range(7)]
    long = record(14 if issue < "3" else 255, issue, (), bytes(range(100)))
    size = len(general[0])
    for missing in (1, 5, 9, size - 1, size, size + 1, 2 * size):
        found = read(b"".join([*general[:3], long[:-missing], *general[3:]]))
        assert decoded(found) == general
        assert found[3].raw == long[:-missing]
        assert "cut short" in str(found[3].error)


@pytest.mark.parametrize("issue", ISSUES)
def test_records_of_one_length_are_not_read_out_of_step(issue):
    records = [radio(10, issue, REPORT, SECONDS=second) for second in range(8)]
    for missing in range(1, 20):
        cut = records[3][:3] + records[3][3 + missing :]
        assert (
            decoded(read(b"".join([*records[:3], cut, *records[4:]]))) == records[:3] + records[4:]
        )


def test_the_skipped_range_is_exact_and_its_neighbours_are_noted():
    records = [record(1, "3.3.0", SECONDS=second) for second in range(6)]
    noise = random.Random(1).randbytes(70_000)
    found = read(b"".join([*records[:3], noise, *records[3:]]))
    skipped = [each for each in found if each.error]
    assert [each.place for each in skipped] == ["bytes 117-65652", "bytes 65653-70116"]
    assert not any(isinstance(each.error, Aside) for each in skipped)
    noted = [each.raw for each in found if "may be damaged" in str(each.notes)]
    assert noted == records[2:4]


def test_an_odd_header_is_noted_and_an_impossible_one_is_skipped():
    good = record(1, "3.3.0")
    for changes, what in (({"MONTH": 14}, None), ({"M_LEVEL": 7}, "M_LEVEL"), ({"DAY": 1}, "date")):
        middle = read(good * 3 + record(1, "3.3.0", **changes) + good * 3)[3]
        assert what in middle.notes[0] if what else middle.message is None
