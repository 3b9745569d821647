"""The basic receiver of 4.3.4.1, for both formats at once.

It takes step 3 first, and looks for stretches in which each bit equals the one a telegram's
length before. All windows of one stretch are rotations of each other and pass or fail the other
steps together, so only the first is decoded.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from etcs_codec.airgap.balise.deshaping import UnknownFormatError, from_window
from etcs_codec.airgap.balise.errors import CodingError
from etcs_codec.airgap.balise.formats import LONG, SHORT, Format
from etcs_codec.airgap.balise.telegram import ShapedTelegram
from etcs_codec.errors import EtcsError
from etcs_codec.text import shown

_LATE_OFFSET = 7500  # from here on a window is two whole telegrams (step 1)
_WIDEST_WINDOW = 2 * LONG.bits


@dataclass(frozen=True, slots=True)
class Reception:
    """A window that passed the receiver's checks."""

    offset: int
    """The number of bits in the stream before the window."""
    inverted: bool
    telegram: ShapedTelegram | None
    """None stands for "unknown telegram format" (4.3.4.2)."""


class Receiver:
    """Finds the telegrams in the bits of one balise passage, however they are cut up."""

    def __init__(self) -> None:
        self._recent = ""
        self._count = 0

    def feed(self, bits: str | bytes) -> list[Reception]:
        """Takes a string of 0 and 1, or bytes with the highest bit first.

        A telegram is returned as soon as it is safe, once for each unbroken stretch of it.
        """
        known = len(self._recent)
        digits = self._recent + _digits(bits)
        origin = self._count - known
        found = []
        for form in SHORT, LONG:
            for start, end in _windows(form, digits, origin):
                window = digits[start : start + form.bits]
                if end > known and (reception := _reception(form, window, origin + start)):
                    found.append((end, reception))
        self._recent, self._count = digits[-_WIDEST_WINDOW:], origin + len(digits)
        return [reception for _, reception in sorted(found, key=lambda item: item[0])]


def _digits(bits: str | bytes) -> str:
    if isinstance(bits, bytes | bytearray | memoryview):
        return bin(int.from_bytes(b"\1" + bits))[3:]
    if not isinstance(bits, str):
        raise EtcsError(f"expected bytes or a string of 0 and 1, found {shown(bits)}")
    if stray := re.search("[^01]", bits):
        raise EtcsError(f"expected only 0 and 1, found {shown(stray[0])}")
    return bits


def _windows(form: Format, digits: str, origin: int) -> Iterator[tuple[int, int]]:
    """Where the first window of each stretch starts and ends."""
    compared = len(digits) - form.bits
    if compared < form.extra_bits:
        return
    differences = f"{int(digits[:compared], 2) ^ int(digits[form.bits :], 2):0{compared}b}1"
    end = 0
    while (start := differences.find("0" * form.extra_bits, end)) >= 0:
        end = differences.index("1", start)
        extra_bits = form.extra_bits if origin + start < _LATE_OFFSET else form.bits
        if end - start >= extra_bits:
            yield start, start + form.bits + extra_bits


def _reception(form: Format, window: str, offset: int) -> Reception | None:
    try:
        telegram = from_window(form, int(window, 2))
    except UnknownFormatError as error:
        return Reception(offset, error.inverted, None)
    except CodingError:
        return None
    return Reception(offset, telegram.inverted, telegram)
