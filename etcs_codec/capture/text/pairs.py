"""A balise telegram that is given twice: as user bits and shaped."""

from collections.abc import Sequence

from etcs_codec.errors import EtcsError
from etcs_codec.language.telegrams import SHAPED_BYTES, TELEGRAM_BYTES


def is_pair(items: Sequence[bytes]) -> bool:
    """In either order."""
    shaped = sum(len(item) in SHAPED_BYTES for item in items)
    return len(items) == 2 and shaped == 1 == sum(len(item) in TELEGRAM_BYTES for item in items)


def check_pair(given: bytes, held: bytes) -> None:
    """`held` are the user bits of the shaped telegram. Spare bits may differ."""
    given_bits, held_bits = (len(data) * 8 // 10 * 10 for data in (given, held))
    if given_bits != held_bits:
        raise EtcsError(
            f"the pair disagrees: {given_bits} user bits, but the telegram holds {held_bits}"
        )
    if difference := (int.from_bytes(given) ^ int.from_bytes(held)) >> -held_bits % 8:
        first = held_bits - difference.bit_length()
        raise EtcsError(f"the pair disagrees: the telegram holds other user bits, from bit {first}")
