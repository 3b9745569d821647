"""Trying all 1024 values of the extra shaping bits against the alphabet at once.

Check bits are linear, so each value adds a fixed pattern to b94..b0, whatever the data. A set of
values is one integer with a bit for each.
"""

from collections.abc import Iterator
from functools import cache

from etcs_codec.airgap.balise.alphabet import WORD_MASK, blocks_by_word
from etcs_codec.airgap.balise.check_bits import linear_table, remainder
from etcs_codec.airgap.balise.formats import ESB_AT, ESB_VALUES, SB_AT, WORD_BITS, Format

_ESB_BITS = SB_AT - ESB_AT
_ALL = (1 << ESB_VALUES) - 1


def with_valid_words(form: Format, telegram: int, esb: int | None) -> Iterator[int]:
    """`telegram`, whose esb is 0, with each esb that makes b98..b0 valid words, lowest first."""
    left = _ALL if esb is None else 1 << esb
    for at, table in _tables(form):
        left &= table[telegram >> at & WORD_MASK]
    while left:
        lowest = left & -left
        left ^= lowest
        yield telegram ^ _patterns(form)[lowest.bit_length() - 1]


@cache
def _patterns(form: Format) -> list[int]:
    return linear_table([1 << at | remainder(form, 1 << at) for at in range(ESB_AT, SB_AT)])


@cache
def _tables(form: Format) -> list[tuple[int, dict[int, int]]]:
    return [
        (at, _values_by_word([pattern >> at & WORD_MASK for pattern in _patterns(form)]))
        for at in range(0, SB_AT, WORD_BITS)
    ]


def _values_by_word(changes: list[int]) -> dict[int, int]:
    """For every word, the values of esb whose change makes it valid.

    Few sets need working out: adding the change of one esb bit to the word swaps the members
    that differ in that bit.
    """
    valid = blocks_by_word()
    table: dict[int, int] = {}
    for start in range(WORD_MASK + 1):
        if start in table:
            continue
        found = {start: sum(1 << e for e, change in enumerate(changes) if start ^ change in valid)}
        for bit in range(_ESB_BITS):
            step = 1 << bit
            without_bit = _ALL // ((1 << step) + 1)
            found |= {
                word ^ changes[step]: (values & without_bit) << step | values >> step & without_bit
                for word, values in found.items()
            }
        table |= found
    return table
