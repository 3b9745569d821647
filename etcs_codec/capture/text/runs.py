"""The words of a log line: which are hex, which are labels around it, and which are damage."""

import re
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from etcs_codec.capture.text.recognition import HEX, has_header, is_hexlike, whole
from etcs_codec.text import shown

MOST_LABELS = 4  # numbers before a message
_NO_BYTE = re.compile(r"(?i:ok|[rt]x|[ud]l|m?s)|[^\w?\ufffd]|-+")
NUMBER = re.compile(r"\d+(?:[./]\d+)+")
_NO_DIGITS = re.compile("[^0-9A-Fa-f]++")
_LEAST_DIGITS = 18  # of the shortest message, after damage


class Run(NamedTuple):
    start: int
    end: int
    item: bytes | str
    """Bytes if it is whole."""
    notes: tuple[str, ...] = ()


def run_of(tokens: list[re.Match[str]], text: str) -> Run:
    start, end = tokens[0].start(), tokens[-1].end()
    item = text[start:end]
    return Run(start, end, whole(item) or item)


@lru_cache(maxsize=1024)
def _is_short_hex(word: str) -> bool:
    return not _NO_BYTE.fullmatch(word)


def may_be_hex(word: str) -> bool:
    """Hex, or what damage may have made of it."""
    if len(word) <= 2:
        return _is_short_hex(word)
    if HEX.fullmatch(word) or not word.strip(".?\ufffd\0"):
        return True
    return is_hexlike(word) and not NUMBER.fullmatch(word)


def apart(tokens: list[re.Match[str]]) -> list[list[re.Match[str]]]:
    """Long words side by side are a message each, if any is whole."""
    long = [at for at, token in enumerate(tokens) if len(token[0]) >= 20]
    if long[1:] and any(whole(tokens[at][0]) for at in long):
        return [tokens[start:end] for start, end in pairwise([0, *long[1:], len(tokens)])]
    return [tokens]


def leading_labels(words: list[str]) -> int:
    """How many words come before groups of one width, and are written unlike them."""
    for first in range(min(MOST_LABELS + 1, len(words))):
        width = len(words[first])
        body, last = words[first:-1], words[-1]
        if len(last) <= width and all(len(word) == width for word in body):
            is_number = (word.isdecimal() or not HEX.fullmatch(word) for word in words[:first])
            is_short = (len(word) < 20 for word in words[:first])
            return first if all(is_number) and all(is_short) else 0
    return 0


def may_be_label(word: str, following: str) -> bool:
    return len(word) < 20 and (
        word.isdecimal() or not HEX.fullmatch(word) or len(word) != len(following)
    )


def is_suffix(words: list[str]) -> bool:
    """Whether the last word is a length or a status, rather than surplus bytes."""
    if len(words) < 2 or len(words[-1]) > 8:
        return False
    last = words[-1]
    if len(last) == len(words[-2]) or not HEX.fullmatch(last):
        return not HEX.fullmatch(last) and len(last) != len(words[-2])
    return len(last) % 2 == 1 or (last.isdecimal() and last[0] != "0")


def passed_over(text: str) -> str:
    return f"{shown(text)} is taken as no part of the message"


def is_remnant(text: str) -> bool:
    """Whether a run is what damage or an unread notation has left of a message, not an identity."""
    digits = _NO_DIGITS.sub("", text)
    if len(digits) >= _LEAST_DIGITS and len("".join(text.split())) - len(digits) in (1, 2):
        return not HEX.fullmatch(text)
    return len(digits) >= 6 and has_header(bytes.fromhex(digits[: len(digits) & ~1]))
