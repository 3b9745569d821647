"""What may stand before each record: nothing, its length in 2 bytes, or a container's header."""

import re

PREFIX, CONTAINER = 2, 26  # bytes
LEADS = (0, PREFIX, CONTAINER)
LONGEST = 2047  # record

# A type, a number and a length, all in ASCII, with 3 bytes of unknown purpose on each side.
ENTRY = re.compile(rb"(?s)...([A-Z][A-Z0-9_ ]{6})[ 0-9]{7}[0-9]([ 0-9]{4}[0-9])...")


def entry(header: bytes) -> tuple[str, int] | None:
    """The type and the length of the content that a container's header announces."""
    match = ENTRY.match(header)
    if match is None or not match[2].lstrip().isdigit():
        return None
    return match[1].decode().rstrip(), int(match[2])


def announces(lead: bytes, length: int) -> bool:
    """Whether these bytes are the framing of a record of that length."""
    if len(lead) == CONTAINER:
        return entry(lead) == ("JRU", length)
    return not lead or int.from_bytes(lead) == length
