"""Bit strings of any length, and their notation: `0xAB4, 0b01`."""

from __future__ import annotations

import re
import sys
from typing import TYPE_CHECKING, TypeGuard

from etcs_codec.errors import EncodeError
from etcs_codec.text import shown

if TYPE_CHECKING:
    from bitstring import Bits

_TOKEN = re.compile(r"0x([0-9a-f]+)|0b([01]+)", re.IGNORECASE)


def make_bits(value: int, width: int) -> Bits:
    from bitstring import Bits  # slow to import, and most messages hold no free data

    return Bits.from_bytes((value << -width % 8).to_bytes((width + 7) // 8))[:width]


def is_bits(value: object) -> TypeGuard[Bits]:
    return "bitstring" in sys.modules and isinstance(value, sys.modules["bitstring"].Bits)


def split_bits(bits: Bits) -> tuple[int, int]:
    """The unsigned value and the width."""
    return int.from_bytes(bits.to_bytes()) >> -len(bits) % 8, len(bits)


def format_bits(value: int, width: int) -> str:
    digits, rest = divmod(width, 4)
    parts = [f"0x{value >> rest:0{digits}X}"] if digits else []
    if rest:
        parts.append(f"0b{value & (1 << rest) - 1:0{rest}b}")
    return ", ".join(parts)


def read_bits(given: object) -> Bits:
    """Bits from Bits, bytes or the notation. bitstring's own notation could run to gigabytes."""
    if is_bits(given):
        return make_bits(*split_bits(given))
    if isinstance(given, bytes | bytearray):
        return make_bits(int.from_bytes(given), 8 * len(given))
    if isinstance(given, str):
        tokens = [_TOKEN.fullmatch(word) for word in given.replace(",", " ").split()]
        if None not in tokens:
            digits = "".join(
                token[2] or f"{int(token[1], 16):0{4 * len(token[1])}b}"
                for token in tokens
                if token
            )
            return make_bits(int(digits or "0", 2), len(digits))
    raise EncodeError(f'expected bits, written like "0xAB4, 0b01"; found {shown(given)}')
