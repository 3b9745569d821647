"""A quick test of the data words for off-synch parsing at one bit off (4.3.2.5.3).

This is what most scrambling values fail on. One bit off, a window holds ten bits of one word and
a single bit of its neighbour, so a byte of flags for each word is enough to judge them all.
"""

from functools import cache

from etcs_codec.airgap.balise.alphabet import WORD_MASK, blocks_by_word, words
from etcs_codec.airgap.balise.formats import LONG, WORD_BITS

_TOP = WORD_BITS - 1
_BOTH_OFFSETS = int.from_bytes(bytes([0b0101]) * (LONG.bits // WORD_BITS))


@cache
def flags_by_block() -> list[int]:
    """High half: the word as the left of two neighbours. Low half: as the right.

    Each half has two flags for each offset, for a single bit of 0 and of 1. The word that gives
    ten bits sets those that make the window valid; the other sets the one that it really gives.
    """
    valid = blocks_by_word()
    table = []
    for word in words():
        as_left = sum((word << 1 & WORD_MASK | bit in valid) << bit for bit in (0, 1))
        as_left |= 0b0100 << (word & 1)
        as_right = sum((bit << _TOP | word >> 1 in valid) << 2 + bit for bit in (0, 1))
        as_right |= 0b0001 << (word >> _TOP)
        table.append(as_left << 4 | as_right)
    return table


def has_run_of_three(flags: bytes) -> bool:
    """Whether three windows in a row are valid, given the flags of consecutive words."""
    packed = int.from_bytes(flags)
    matches = packed >> 12 & packed
    valid = (matches | matches >> 1) & _BOTH_OFFSETS
    return bool(valid & valid >> 8 & valid >> 16)
