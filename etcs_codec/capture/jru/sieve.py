"""A quick sieve for the places where a record could start, so that few need decoding."""

import re
from collections.abc import Iterator
from functools import cache

from etcs_codec.capture.jru.framing import CONTAINER, LEADS, LONGEST, PREFIX
from etcs_codec.codec.building import jru
from etcs_codec.codec.juridical.guessing import system_versions

SHORTEST = 27  # record, in issue 2.0.0
STAMP = slice(3, 5)  # the bytes of a record that hold most of its date, and its hour
REACH = LONGEST + max(LEADS) + STAMP.stop  # how far beyond a place the sieve looks

_HEADER = 49  # bytes at most
_PATTERN = 8  # bytes
_TEXT = re.compile(rb"[\s -~]{%d}" % SHORTEST)
_FILL = re.compile(rb"\x00{8,}|\xff{8,}")


@cache
def _signs() -> list[tuple[int, int, frozenset[int]]]:
    """For each header: the top bits of DRIVER_ID's characters, and M_VERSION's place and values."""
    signs = []
    for header in (jru(1, "3.3.0"), jru(1, "4.0.0"), jru(1, "4.0.0", Q_LRBG=2)):
        shifts = {each.name: 8 * _HEADER - each.offset - each.width for each in header.fields()}
        top_bits = int.from_bytes(b"\x80" * 16) << shifts["DRIVER_ID"]
        signs.append((top_bits, shifts["M_VERSION"], system_versions(header.version)))
    return signs


def places(data: bytes, count: int, date: int | None) -> Iterator[int]:
    """Of the first `count` offsets, those with some sign of a record.

    That is the `date` byte of the last record, or the stamp of the next, or a driver's identity in
    ASCII followed by a system version.
    """
    return (at for at in _with_signs(data, count, date) if not is_monotonous(data, at))


def is_monotonous(data: bytes, at: int = 0) -> bool:
    """Whether text or a short repeating pattern stands there, which have such signs all over."""
    repeats = data.find(data[at : at + _PATTERN], at + 1, at + SHORTEST) >= 0
    return repeats or _TEXT.match(data, at) is not None


def _with_signs(data: bytes, count: int, date: int | None) -> Iterator[int]:
    signs, size = _signs(), len(data)
    data += bytes(REACH)
    for at in _outside_fill(data, min(count, size - SHORTEST + 1)):
        length = data[at + 1] << 3 | data[at + 2] >> 5
        if length < SHORTEST:
            continue
        day = data[at + 3]
        if day == date:
            yield at
            continue
        for end in (at + length, at + (length >> 1)):
            if end == size or (
                day
                and day in (data[end + 3], data[end + 3 + PREFIX], data[end + 3 + CONTAINER])
                and any(data.startswith(data[at + 3 : at + 5], end + 3 + lead) for lead in LEADS)
            ):
                yield at
                break
        else:
            header = int.from_bytes(data[at : at + _HEADER])
            for top_bits, shift, versions in signs:
                if not header & top_bits and header >> shift & 127 in versions:
                    yield at
                    break


def has_stamp_inside(data: bytes) -> bool:
    """Whether a whole record of the same hour could lie within this one."""
    return data.find(data[STAMP], STAMP.stop, STAMP.stop - SHORTEST) >= 0


def _outside_fill(data: bytes, count: int) -> Iterator[int]:
    start = 0
    for run in _FILL.finditer(data, 0, max(count, 0)):
        yield from range(start, run.start())
        start = run.end() - 4  # a record can start with four like bytes
    yield from range(start, count)
