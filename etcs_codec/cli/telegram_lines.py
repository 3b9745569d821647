"""Lists of balise telegrams as text: `user`, `shaped` or `user;shaped` on each line."""

import binascii
import re
from typing import NamedTuple

from etcs_codec.codec.hexadecimal import from_hex
from etcs_codec.errors import EtcsError
from etcs_codec.text import counted, shown

_USER_BYTES, _SHAPED_BYTES = (27, 104), (43, 128)
_BIT_STRING_LENGTHS = (210, 216, 830, 832, 341, 344, 1023, 1024)
_BASE64_LENGTHS = (36, 139, 58, 171)  # without padding
_ZEROS_IN_BASE64 = "A" * 36
_BASE64 = re.compile("[A-Za-z0-9+/]+={0,2}")
_HEX = re.compile(r"[0-9A-Fa-fxX\s:,_-]+")
_HEADINGS = {"deshaped", "user", "shaped", "sep="}  # the last is from Excel
_LONGEST_LABEL = 20  # characters; anything longer may be a damaged telegram
# FokkeB/subset36 ends its standard output with a colour reset; joined files have marks inside.
_INVISIBLE = re.compile("\x1b\\[0m|[\ufeff\u200b\x1a]")


class Columns(NamedTuple):
    user: bytes | None
    shaped: bytes | None


def cells_of(line: str) -> list[str]:
    """The filled cells of a line; none for a comment or a heading."""
    text = _INVISIBLE.sub("", line).partition("#")[0]
    cells = [cell.strip().strip("\"'").strip() for cell in _split(text)]
    cells = [cell for cell in cells if cell]
    is_heading = not _without_labels(cells) and any(cell.lower() in _HEADINGS for cell in cells)
    return [] if is_heading else cells


def _without_labels(cells: list[str]) -> list[str]:
    return [cell for cell in cells if len(cell) > _LONGEST_LABEL]


def _split(text: str) -> list[str]:
    """Commas divide columns too, unless they divide the bytes of one."""
    if ";" not in text and text.count(",") < min(_USER_BYTES) - 1:
        text = text.replace(",", ";")
    return text.replace("\t", ";").split(";")


def parse(cells: list[str]) -> Columns:
    """Lengths tell the columns apart. Short ones (a name, an error code, sb) are dropped."""
    found: dict[str, bytes] = {}
    for cell in _without_labels(cells) or cells:
        data = _bytes_of(cell)
        if len(data) not in _USER_BYTES + _SHAPED_BYTES:
            raise EtcsError(
                "expected 27 or 104 bytes of user bits, or a shaped telegram of 43 or 128, "
                f"found {counted(len(data), 'byte')}"
            )
        column = "user" if len(data) in _USER_BYTES else "shaped"
        if column in found:
            raise EtcsError(f"found {column} bits twice; expected one telegram on a line")
        found[column] = data
    return Columns(found.get("user"), found.get("shaped"))


def _bytes_of(cell: str) -> bytes:
    packed = "".join(cell.split())
    if len(packed) in _BIT_STRING_LENGTHS and not packed.strip("01"):
        return (int(packed, 2) << -len(packed) % 8).to_bytes((len(packed) + 7) // 8)
    unpadded = packed.rstrip("=")
    # Hex that was cut to the length of base64 stays hex.
    if _HEX.fullmatch(cell) and cell != _ZEROS_IN_BASE64:
        return from_hex(cell)
    if _BASE64.fullmatch(packed) and len(unpadded) in _BASE64_LENGTHS:
        return binascii.a2b_base64(unpadded + "==")
    raise EtcsError(
        f"expected a telegram in hex or base64, found {counted(len(cell), 'character')}: "
        f"{shown(cell)}"
    )


def is_telegram(text: str) -> bool:
    try:
        return any(parse(cells_of(text)))
    except EtcsError:
        return False


def as_hex(data: bytes) -> str:
    return data.hex().upper()


def as_base64(data: bytes) -> str:
    return binascii.b2a_base64(data, newline=False).decode()
