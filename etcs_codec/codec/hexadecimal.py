"""Getting bytes from what a user hands over."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from etcs_codec.errors import EtcsError
from etcs_codec.schema.bits import is_bits
from etcs_codec.text import shown

if TYPE_CHECKING:
    from bitstring import Bits

_PREFIX = re.compile(r"(?<![0-9a-z])0x", re.IGNORECASE)
_SEPARATORS = re.compile(r"[\s:,_-]+")
_SHORT_TELEGRAM_DIGITS = 53  # 210 bits


def from_hex(text: str) -> bytes:
    """Hex in any case, with spaces, colons, dashes, commas or 0x between whole bytes."""
    try:
        return bytes.fromhex(text)
    except ValueError:
        groups = _SEPARATORS.split(_PREFIX.sub(" ", text))
    digits = "".join(groups)
    if stray := re.search("[^0-9A-Fa-f]", digits):
        raise EtcsError(f"expected hex digits, found {shown(stray[0])} in {shown(text.strip())}")
    odd = [group for group in groups if len(group) % 2]
    if odd and len(digits) == _SHORT_TELEGRAM_DIGITS and len(odd) == 1 and digits.endswith(odd[0]):
        return bytes.fromhex(digits + "0")
    if odd:
        raise EtcsError(f"expected whole bytes, found an odd number of digits in {shown(odd[0])}")
    return bytes.fromhex(digits)


def to_bytes(data: bytes | bytearray | memoryview | str | Bits) -> bytes:
    """Bits that do not fill their last byte are followed by zeros."""
    if isinstance(data, str):
        return from_hex(data)
    if is_bits(data):
        return data.to_bytes()
    if isinstance(data, bytes | bytearray | memoryview):
        return bytes(data)
    raise EtcsError(f"expected bytes, hex text or bitstring.Bits, found {shown(data)}")
