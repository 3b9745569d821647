"""Random, packed or encrypted bytes that were written as a dump or as wrapped lines.

Searching them for messages takes long, and finds some by chance.
"""

from collections.abc import Collection
from itertools import pairwise

from etcs_codec.capture.text.framing import Cutter, Form
from etcs_codec.capture.text.recognition import is_whole, starts_like_message

SAMPLE_BYTES = 1 << 13


def is_noise(data: bytes, rows: Collection[int], cutter: Cutter) -> bool:
    """By the first bytes. The lines of a list of faulty messages start like messages."""
    if len(data) < SAMPLE_BYTES:
        return False
    lines = [data[start:end] for start, end in pairwise(rows) if end <= SAMPLE_BYTES]
    if 2 * sum(is_whole(each) or starts_like_message(each) for each in lines) > len(lines):
        return False
    units = cutter.cut(data[:SAMPLE_BYTES], rows)
    return sum(unit.form is not Form.UNKNOWN for unit in units) < 3  # fewer may be chance
