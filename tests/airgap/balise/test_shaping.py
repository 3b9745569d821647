import pytest

from etcs_codec import EtcsError
from etcs_codec.airgap import CodingError, deshape, shape, shapings
from tests.airgap.balise import model
from tests.airgap.balise.vectors import PAIRS, digits, packed, pair

ONES = packed("1" * 830)


def test_every_pair_with_its_own_sb_and_esb():
    assert len(PAIRS) == 204
    for name, item in PAIRS.items():
        user, shaped = pair(name)
        assert shape(user, sb=item["sb"], esb=item["esb"]) == shaped, name


def test_the_lowest_pair_is_the_listed_one_except_where_the_source_skipped_it():
    lowest = {name: next(shapings(pair(name)[0])) for name in PAIRS}
    others = {name: (t.sb, t.esb) for name, t in lowest.items() if t.shaped != pair(name)[1]}
    assert others == {"short-realistic-012": (19, 382)}
    assert model.first_fault(digits(lowest["short-realistic-012"].shaped)) is None


def test_all_ones_have_474_shapings_from_18_709():
    found = list(shapings(ONES))
    assert (len(found), found[0].sb, found[0].esb) == (474, 18, 709)
    assert shape(ONES) == found[0].shaped
    assert {deshape(telegram.shaped) for telegram in found} == {ONES}


def test_all_ones_have_the_published_shapings(public_dir):
    published = (public_dir / "files" / "all-ones-sb-esb.csv").read_text().split()[1:]
    assert [f"{telegram.sb},{telegram.esb}" for telegram in shapings(ONES)] == published


@pytest.mark.parametrize("name", ["long-random-001", "short-random-001"])
def test_sb_or_esb_alone_narrows_the_search(name):
    user, _ = pair(name)
    every = list(shapings(user))
    last = every[-1]
    assert list(shapings(user, sb=last.sb)) == [t for t in every if t.sb == last.sb]
    assert list(shapings(user, esb=last.esb)) == [t for t in every if t.esb == last.esb]


@pytest.mark.parametrize("name", ["long-random-002", "short-random-002"])
def test_the_search_finds_what_the_model_finds(name):
    user, _ = pair(name)
    sb = PAIRS[name]["sb"]
    candidates = (model.candidate(digits(user), sb, esb) for esb in range(1024))
    expected = [packed(bits) for bits in candidates if model.first_fault(bits) is None]
    assert [telegram.shaped for telegram in shapings(user, sb=sb)] == expected != []


@pytest.mark.parametrize("name", ["long-random-003", "short-random-003"])
def test_a_refused_pair_gets_the_reason_that_the_model_gives(name):
    user, _ = pair(name)
    seen = set()
    for sb in 16, 17:
        for esb in range(1024):
            with pytest.raises(CodingError) as caught:
                shape(user, sb=sb, esb=esb)
            condition = caught.value.condition
            seen.add(condition)
            if condition != "alphabet" or esb % 64 == 0:
                assert condition == model.first_fault(model.candidate(digits(user), sb, esb))
    assert seen == {"alphabet", "off-synch parsing"}


def test_no_valid_esb_for_the_given_sb():
    with pytest.raises(CodingError, match="no telegram with sb 17 meets") as caught:
        shape(ONES, sb=17)
    assert caught.value.clause == "SUBSET-036 4.3.2.5.1"


def test_sb_below_16_breaks_the_alphabet():
    assert not list(shapings(ONES, sb=15))
    with pytest.raises(CodingError, match=r"alphabet: b109\.\.b99 is 00100000000"):
        shape(ONES, sb=15, esb=0)


@pytest.mark.parametrize("given", [{"sb": 4096}, {"sb": -1}, {"esb": 1024}, {"esb": "1"}])
def test_sb_and_esb_out_of_range_are_refused_at_the_call(given):
    with pytest.raises(EtcsError, match="from 0 to"):
        shapings(ONES, **given)


def test_spare_bits_are_ignored_and_written_as_zeros():
    assert next(shapings(b"\xff" * 104)) == next(shapings(ONES))
    assert shape(b"\xff" * 27) == shape(packed("1" * 210))


@pytest.mark.parametrize("size", [0, 26, 28, 43, 105, 128])
def test_other_lengths_are_refused(size):
    with pytest.raises(CodingError, match=f"210 user bits in 27 bytes .* found {size} bytes"):
        shape(bytes(size))


def test_text_is_not_taken_for_bytes():
    with pytest.raises(EtcsError, match="expected bytes"):
        shape("F" * 104)
