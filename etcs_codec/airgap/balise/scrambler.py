"""Scrambling (4.3.2.2).

The register of figure 5 divides by h(x): each output bit is the input bit plus the earlier
outputs at the delays below. The initial state just adds to the first 32 input bits. So the
scrambled bits are `scrambled(user) ^ key_stream(sb)`, and only the second part depends on sb.
"""

from etcs_codec.airgap.balise.formats import BLOCK_BITS

_BLOCK_MASK = (1 << BLOCK_BITS) - 1
_REGISTER_BITS = 32
_DELAYS = tuple(_REGISTER_BITS - tap for tap in (31, 30, 29, 27, 25, 0))
_SEED_FACTOR = 2801775573


def split_blocks(value: int, bits: int) -> list[int]:
    """The 10-bit blocks, from left to right."""
    return [value >> at & _BLOCK_MASK for at in range(bits - BLOCK_BITS, -1, -BLOCK_BITS)]


def scrambled(user: int, bits: int) -> int:
    """Steps 1 and 3, from an empty register."""
    return _divided(_with_first_block(user, bits, sum(split_blocks(user, bits))), bits)


def key_stream(sb: int, bits: int) -> int:
    """Steps 2 and 3, with zeros as input."""
    return _divided(_initial_state(sb, bits), bits)


def descrambled(value: int, sb: int, bits: int) -> int:
    summed = _multiplied(value) ^ _initial_state(sb, bits)
    first, *others = split_blocks(summed, bits)
    return _with_first_block(summed, bits, first - sum(others))


def _with_first_block(value: int, bits: int, block: int) -> int:
    at = bits - BLOCK_BITS
    return (block & _BLOCK_MASK) << at | value & (1 << at) - 1


def _initial_state(sb: int, bits: int) -> int:
    return _SEED_FACTOR * sb % (1 << _REGISTER_BITS) << bits - _REGISTER_BITS


def _multiplied(value: int, power: int = 1) -> int:
    """By h to a power of two, which over GF(2) only stretches the delays."""
    product = value
    for delay in _DELAYS:
        product ^= value >> delay * power
    return product


def _divided(value: int, bits: int) -> int:
    """h to the power of 1024 delays everything past the end, so 1/h = h * h^2 * ... * h^512."""
    for doubling in range(bits.bit_length()):
        value = _multiplied(value, 1 << doubling)
    return value
