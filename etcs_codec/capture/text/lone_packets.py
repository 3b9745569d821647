"""Finding a packet that has no message around it.

It can be too short to be told from other text by its looks, so its own L_PACKET is the test.
"""

import binascii
import re
from collections.abc import Iterator
from contextlib import suppress

from etcs_codec.capture.text.entry import Entry
from etcs_codec.capture.text.literals import literal_bytes
from etcs_codec.capture.text.recognition import packet_bits
from etcs_codec.capture.text.stamps import unstamped
from etcs_codec.codec.dispatch import decode_as
from etcs_codec.codec.kinds import EITHER_PACKET, PACKET_KINDS
from etcs_codec.errors import EtcsError

_KINDS = (EITHER_PACKET, *PACKET_KINDS)
_MOST_CHARACTERS = 10_000
_ROW_OF_HEX = re.compile(r"\b(?:[0-9A-Fa-f]{2} )++[0-9A-Fa-f]{2}\b")
_WORD = re.compile(r"[A-Za-z0-9+/]{4,}+={0,2}")
_DAMAGED = re.compile(r"(?<![\w.:])(?=[A-Fa-f]*\d)(?:[0-9A-Fa-f]{2} ?){3,}+$")


def packet_in(text: str, kind: str | None) -> bytes | None:
    """The longest part of the text that is a packet in some notation, if `kind` asks for one."""
    if kind is None or kind not in _KINDS:
        return None
    for data in sorted(_candidates(text[:_MOST_CHARACTERS]), key=len, reverse=True):
        with suppress(EtcsError):
            first = decode_as(data, kind, None).packets[0]
            # Only a known layout with an L_PACKET bears it out; a word could pass for any other.
            if first._layout[0].number is not None and hasattr(first, "L_PACKET"):
                return data
    return None


def packet_entry(number: int, line: str, kind: str | None) -> Entry | None:
    """Of a line in which nothing looks like a message. Hex at its end is a damaged packet."""
    if kind not in _KINDS:
        return None
    stamp, text = unstamped(line)
    damaged = _DAMAGED.search(text[-_MOST_CHARACTERS:])
    item = packet_in(text, kind) or (damaged and damaged[0])
    return Entry(number, [item], {"time": stamp}) if item else None


def _candidates(text: str) -> Iterator[bytes]:
    yield from literal_bytes(text)
    for word in (*_ROW_OF_HEX.findall(text), *_WORD.findall(text)):
        with suppress(binascii.Error):
            yield packet_bits(word) or binascii.a2b_base64(f"{word}==")
