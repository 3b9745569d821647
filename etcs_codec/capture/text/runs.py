"""The words of a log line: which are hex, which are labels around it, and which are damage."""

import re
from collections.abc import Iterator
from itertools import groupby, pairwise
from operator import itemgetter
from typing import NamedTuple

from etcs_codec.capture.text.recognition import FEWEST_DIGITS, HEX, has_header, is_hexlike, whole
from etcs_codec.text import shown

MOST_LABELS = 4  # numbers before a message
_TOKEN = re.compile(r"""[^\s,:;|=()\[\]{}<>"'$`*]++(?:==?(?!\w|=|["']\w))?|[;|(\[]""")
_NO_BYTE = re.compile(r"(?i:ok|[rt]x|[ud]l|m?s)|[^\w?\ufffd]|-+")
NUMBER = re.compile(r"\d+(?:[./]\d+)+")
_NO_DIGITS = re.compile("[^0-9A-Fa-f]++")
_LEAST_DIGITS = 18  # of the shortest message, after damage
_LONG = 20  # characters of a word that may be a message by itself
_SHORT, _MOST_KEPT = 8, 4096  # characters of a word that is remembered, and how many are

Token = re.Match[str]
word_of = itemgetter(0)


class Run(NamedTuple):
    start: int
    end: int
    item: bytes | str
    """Bytes if it is whole."""
    notes: tuple[str, ...] = ()


def run_of(tokens: list[Token], text: str) -> Run:
    start, end = tokens[0].start(), tokens[-1].end()
    item = text[start:end]
    return Run(start, end, whole(item) or item)


class _MayBeHex(dict[str, bool]):
    """Whether a word is hex, or what damage may have made of it. Short words come again."""

    def __missing__(self, word: str) -> bool:
        if len(word) <= 2:
            may_be = not _NO_BYTE.fullmatch(word)
        elif HEX.fullmatch(word) or not word.strip(".?\ufffd\0"):
            may_be = True
        else:
            may_be = is_hexlike(word) and not NUMBER.fullmatch(word)
        if len(word) <= _SHORT:
            if len(self) >= _MOST_KEPT:
                self.clear()
            self[word] = may_be
        return may_be


_MAY_BE_HEX = _MayBeHex()


def parts_of(text: str) -> Iterator[tuple[list[Token], bool]]:
    """Each run of words that may be hex, and each other word that is long enough for data."""
    tokens, end = list(_TOKEN.finditer(text)), 0
    for is_hex, group in groupby(map(word_of, tokens), _MAY_BE_HEX.__getitem__):
        words = list(group)
        start, end = end, end + len(words)
        if not is_hex:
            for at, word in enumerate(words, start):
                if len(word) >= FEWEST_DIGITS - 2:
                    yield [tokens[at]], False
            continue
        is_long = len(words) > 1 and max(map(len, words)) >= _LONG
        for part in _apart(tokens[start:end]) if is_long else [tokens[start:end]]:
            yield part, True


def ends_with_hex(text: str) -> bool:
    """Whether its last word would join a run that follows, before which "=" is no part of it."""
    return any(_MAY_BE_HEX[word] for word in _TOKEN.findall(f"{text}0")[-2:-1])


def _apart(tokens: list[Token]) -> list[list[Token]]:
    """Long words side by side are a message each, if any is whole."""
    long = [at for at, token in enumerate(tokens) if len(token[0]) >= _LONG]
    if long[1:] and any(whole(tokens[at][0]) for at in long):
        return [tokens[start:end] for start, end in pairwise([0, *long[1:], len(tokens)])]
    return [tokens]


def leading_labels(words: list[str]) -> int:
    """How many words come before groups of one width, and are written unlike them."""
    widths = list(map(len, words))
    for first, width in enumerate(widths[: MOST_LABELS + 1]):
        body = widths[first:-1]
        if widths[-1] <= width and body.count(width) == len(body):
            for word in words[:first]:
                if len(word) >= _LONG or (not word.isdecimal() and HEX.fullmatch(word)):
                    return 0
            return first
    return 0


def may_be_label(word: str, following: str) -> bool:
    return len(word) < _LONG and (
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
