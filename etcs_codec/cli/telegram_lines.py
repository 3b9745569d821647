"""Lists of balise telegrams as text: `user`, `shaped` or `user;shaped` on each line."""

from typing import NamedTuple

from etcs_codec.capture.textfile import visible
from etcs_codec.codec.hexadecimal import from_text
from etcs_codec.errors import EtcsError
from etcs_codec.language.telegrams import SHAPED_BYTES, TELEGRAM_BYTES
from etcs_codec.text import counted

_SIZES = TELEGRAM_BYTES + SHAPED_BYTES
_HEADINGS = {"deshaped", "user", "shaped", "sep="}  # the last is from Excel
_LONGEST_LABEL = 20  # characters; anything longer may be a damaged telegram


class Columns(NamedTuple):
    user: bytes | None
    shaped: bytes | None


def cells_of(line: str) -> list[str]:
    """The filled cells of a line; none for a comment or a heading."""
    text = visible(line).partition("#")[0]
    cells = [cell.strip().strip("\"'").strip() for cell in _split(text)]
    cells = [cell for cell in cells if cell]
    is_heading = not _without_labels(cells) and any(cell.lower() in _HEADINGS for cell in cells)
    return [] if is_heading else cells


def _without_labels(cells: list[str]) -> list[str]:
    return [cell for cell in cells if len(cell) > _LONGEST_LABEL]


def _split(text: str) -> list[str]:
    """Commas divide columns too, unless they divide the bytes of one."""
    if ";" not in text and text.count(",") < min(TELEGRAM_BYTES) - 1:
        text = text.replace(",", ";")
    return text.replace("\t", ";").split(";")


def parse(cells: list[str]) -> Columns:
    """Lengths tell the columns apart. Short ones (a name, an error code, sb) are dropped."""
    found: dict[str, bytes] = {}
    for cell in _without_labels(cells) or cells:
        data = from_text(cell, _SIZES)
        if len(data) not in _SIZES:
            raise EtcsError(
                "expected 27 or 104 bytes of user bits, or a shaped telegram of 43 or 128, "
                f"found {counted(len(data), 'byte')}"
            )
        column = "user" if len(data) in TELEGRAM_BYTES else "shaped"
        if column in found:
            raise EtcsError(f"found {column} bits twice; expected one telegram on a line")
        found[column] = data
    return Columns(found.get("user"), found.get("shaped"))


def is_telegram(text: str) -> bool:
    try:
        return any(parse(cells_of(text)))
    except EtcsError:
        return False
