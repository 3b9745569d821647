"""Getting bytes from what a user hands over."""

from __future__ import annotations

import binascii
import re
from typing import TYPE_CHECKING

from etcs_codec.codec.reading import stated_length
from etcs_codec.errors import EtcsError
from etcs_codec.schema.bits import is_bits
from etcs_codec.text import counted, shown

if TYPE_CHECKING:
    from bitstring import Bits

_PREFIX = re.compile(r"(?<![0-9a-z])0x", re.IGNORECASE)
_SEPARATORS = re.compile(r"[\s:,_-]+")
_SHORT_TELEGRAM_DIGITS = 53  # 210 bits
_TELEGRAM_BITS = {27: 210, 104: 830, 43: 341, 128: 1023}  # by bytes (SUBSET-036 4.3.1.2)
_BITS = re.compile("(?:0b)?([01]{40,})")  # no message is shorter, and none has such hex
_BASE64 = re.compile("[A-Za-z0-9+/]{10,}+={0,2}")
_NO_HEX = re.compile(r"[^0-9A-Fa-fXx\s:,_-]")
_HEX_SIGN = re.compile("[0-9Ff]")  # most of hex, and a fifth of base64


def from_text(text: str, sizes: tuple[int, ...] = ()) -> bytes:
    """Hex, base64 or a string of bits. Text that fits two of them goes by the expected `sizes`."""
    packed = "".join(text.split())
    bits = _BITS.fullmatch(_SEPARATORS.sub("", packed))
    if bits and (len(bits[1]) + 1) // 2 not in sizes:
        return _from_bits(bits[1])
    strays = len(_NO_HEX.findall(packed))
    if not strays and (packed.strip("A") or len(packed) * 3 // 4 not in sizes):
        return from_hex(text)
    if not packed.endswith("=") and strays and len(_HEX_SIGN.findall(packed)) * 2 > len(packed):
        return from_hex(text)  # damaged hex, which this names
    if _BASE64.fullmatch(packed) and len(unpadded := packed.rstrip("=")) % 4 != 1:
        if packed != unpadded and len(packed) % 4:
            raise EtcsError(f"the base64 has lost or gained a character: {shown(packed)}")
        return binascii.a2b_base64(unpadded + "==")
    found = counted(len(text), "character")
    raise EtcsError(f"expected a message in hex or base64, found {found}: {shown(text)}")


def _from_bits(bits: str) -> bytes:
    size = (len(bits) + 7) // 8
    data = (int(bits, 2) << -len(bits) % 8).to_bytes(size)
    expected = _TELEGRAM_BITS.get(size, len(bits))
    is_numbered = stated_length(data) == size or int(bits[8:19], 2) == size  # or a JRU record
    if len(bits) not in (expected, size * 8) and not is_numbered:
        raise EtcsError(f"expected the {expected} bits of a telegram, found {len(bits)}")
    return data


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
