"""A line of free form: a message amid a time stamp, counters, parties and words.

The stamp is taken out first. What remains falls into words and runs of hex. Numbers at the edge of
a run are left out only if they are written unlike it, count up, or the rest is `whole`.
"""

import re
from functools import lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple

from etcs_codec.capture.text.entry import Entry
from etcs_codec.capture.text.literals import as_hex
from etcs_codec.capture.text.pairs import is_pair
from etcs_codec.capture.text.parties import NOBODY, parties_in
from etcs_codec.capture.text.recognition import (
    HEX,
    OTHER_NAME,
    VARIABLE,
    is_hexlike,
    resembles_data,
    whole,
)
from etcs_codec.capture.text.times import STAMP, USUAL_STAMP, ZONE_OR_HALF
from etcs_codec.capture.textfile import UnreadableError
from etcs_codec.language.telegrams import SHAPED_BYTES, TELEGRAM_BYTES
from etcs_codec.text import shown

_MOST_LABELS = 4  # numbers before a message
_MOST_CONTEXT = 400  # characters searched for parties, on either side of the message
_PAIR_DIGITS = 36  # a damaged run of this length may be half of a pair

_STAMP_SIGN = re.compile(
    r"[:/T-]\d|\.\d\d?\.|20\d{6}[ _,;]\d|^\[?20\d{12}"
)  # far quicker to rule out than a stamp
_AFTER_STAMP = ' \t,;:|])"'
_SECONDS = re.compile(
    r"""(?:\#?\d{1,9}[:.)]?[\s;,]{1,12}(?=\d+\.))?     # a counter
    (?:[\[("]\s{0,12}|t=)?
    ( [+-]?\d{1,13}(?:\.\d{1,9}|,\d{1,9}(?=[\s;\])"|])|(?=\ ?m?s\b))
    | [12]\d{9}(?:\d{3})?                               # Unix time
    )(?:\ ?(m?s)\b)?(?=[\s,;:|\])"])""",
    re.VERBOSE | re.ASCII,
)
_CONTINUES = " \"'+,\\"  # what may end a line that goes on
_THOUSANDS = re.compile(  # with a comma after it, this would be a counter and a column
    r"\[?(\d{1,3}(?:(?:[,']\d{3})+\.|(?:[.']\d{3})+,)\d{1,9}(?: ?m?s\b)?)(?=[\s;|\]])", re.ASCII
)
# No counter and seconds, but a compact date whose order nothing tells.
_SHORT_PACKED = re.compile(r"\[?(\d\d(?:0[1-9]|1[0-2])\d\d [0-2]\d[0-5]\d[0-5]\d\.\d++)")
# Three numbers, or a clock, at the start of a line; but no address.
_UNKNOWN_STAMP = re.compile(
    r"[\[(]?(?!\d+(?:\.\d+){3}(?::\d+)?(?![\w.]))"
    r"(\d{1,8}(?:[:h]\d\d(?! )|[._/-][A-Z]?\d{1,6}[._/-]\d)[\w:./-]*+(?: \d\d[:.][\d:.]++)?"
    r"|\d{6,8}[ _T-]\d{6}(?:\.\d++)?\b|\d\d:\d\d\b)",
    re.ASCII,
)
_COMMENT = re.compile(r"#(?!\d{1,9}\b)|\s//\s")
_TOKEN = re.compile(r"""[^\s,:;|=()\[\]{}<>"'$`*]++(?:==?(?!\w|=|["']\w))?|[;|(\[]""")
_MANGLED = re.compile(r"(?<![\w.])\d(?:[.,]\d+)?[Ee]\+(?:1[5-9]|[2-9]\d|\d{3})\b")
_NO_BYTE = re.compile(r"(?i:ok|[rt]x|[ud]l|m?s)|[^\w?\ufffd]|-+")
_FRAGMENT = re.compile(r"(?<![\w=])[0-9A-Fa-f]{2,}+\b(?! ?b[iy]t)|\.\.\.")
_OWN_EXPORT = re.compile(r" -> (?:\?|[a-z]{3,6} [\d/]{1,12}) ((?:[0-9A-F]{2})++)$")
# Rules most lines of words out at once: a long word, dense hex, or short hex at the end.
_ANY_DATA = re.compile(
    r"\S{14}|E\+|[0-9A-Fa-f](?:(?:.{0,4}?[0-9A-Fa-f]){3}.{0,6}$|(?:[^0-9A-Fa-f]{0,4}+[0-9A-Fa-f]){7})"
)
_MORE_DATA = re.compile(r"[0-9A-Fa-f]{14}|[\w+/]{20}|E\+")
_NUMBER = re.compile(r"\d+(?:[./]\d+)+")
_COLUMNS = re.compile(r"[;|\t]|,(?! )")
_LETTERS = re.compile(r"[^\W\d_]+")
_LEADS_TO_DATA = re.compile(r"(?i:hex|raw|[rt]x)?")


class Run(NamedTuple):
    start: int
    end: int
    item: bytes | str
    """Bytes if it is whole."""
    notes: tuple[str, ...] = ()


class LogLines:
    def __init__(self, unit: str) -> None:
        self._unit = unit
        self._counter: int | None = None
        self._lead: str | None = None  # the words before the last message
        self.was_bare = False
        """Whether the last message had its line to itself."""
        self.open_end = ""
        """The data with which the last line ended, if that was not whole."""

    @property
    def is_counting(self) -> bool:
        return self._counter is not None

    def read_usual(self, number: int, line: str) -> Entry | None:
        """The usual line, quickly: a stamp, a few words, and a whole message at the end."""
        if "#" in line or "//" in line or "\\" in line or line.count(",") > _MOST_LABELS:
            return None
        stamp, text = unstamped(line)
        if not (stamp and (runs := self._last_words(text)) and type(runs[0].item) is bytes):
            return None
        self._lead = head = text[: runs[0].start]
        return Entry(number, [runs[0].item], {"time": stamp}, parties_in(head[-_MOST_CONTEXT:]))

    def read(self, number: int, line: str) -> Entry | None:
        """None for a line without a message."""
        line = as_hex(line)
        if "#" in line or "//" in line:
            line = _COMMENT.split(line, maxsplit=1)[0]
            before, mark, _ = line.partition("#")
            line = (before if mark and self._runs(unstamped(before)[1]) else line).rstrip()
        stamp, text = unstamped(line)
        runs = _ANY_DATA.search(text) and (self._last_words(text) or self._runs(text))
        if not runs:
            return None
        runs, notes = self._chosen(runs, text, number)
        head, tail = text[: runs[0].start], text[runs[-1].end :]
        self.was_bare = not (stamp or head or tail or notes) and len(runs) == 1
        if isinstance(runs[0].item, bytes):
            self._lead = head
        around = f"{head[-_MOST_CONTEXT:]} ; {tail[:_MOST_CONTEXT]}" if tail else head
        parties = parties_in(around[-2 * _MOST_CONTEXT :])
        items = [run.item for run in runs]
        is_open = len(items) == 1 and isinstance(items[0], str) and not tail.strip(_CONTINUES)
        self.open_end = str(items[0]) if is_open else ""
        if not stamp and (unknown := _UNKNOWN_STAMP.match(head)):
            stamp = unknown[1]
        return Entry(number, items, {"time": stamp}, parties, notes)

    def _last_words(self, text: str) -> list[Run]:
        """A whole message at the end of the line, which spares taking the line apart."""
        lead = self._lead
        if lead is not None and self._counter is None and text.startswith(lead):
            rest = text[len(lead) :]
            is_regular = rest.isalnum() or not rest[2::3].strip(" ")
            if is_regular and (data := whole(rest)):
                return [Run(len(lead), len(text), data)]
        head, _, last = text.rpartition(" ")
        is_alone = head.count(" ") < 9 and not _MORE_DATA.search(head)
        if is_alone and len(last) >= 20 and last.isalnum() and (data := whole(last)):
            return [Run(len(text) - len(last), len(text), data)]
        if is_alone and (own := _OWN_EXPORT.search(text)):
            return [Run(*own.span(1), own[1])]
        return []

    def _runs(self, text: str) -> list[Run]:
        if mangled := _MANGLED.search(text):
            return [Run(*mangled.span(), mangled[0])]
        runs: list[Run] = []
        tokens = list(_TOKEN.finditer(text))
        for may_be_hex, group in groupby(tokens, lambda token: _may_be_hex(token[0])):
            members = list(group)
            for part in _apart(members) if may_be_hex else ([each] for each in members):
                run = self._trimmed(part, text) if may_be_hex else _run(part, text)
                if isinstance(run.item, bytes) or self._is_damaged(run, text, not runs):
                    runs.append(run)
                if len(runs) > _MOST_LABELS and all(
                    type(each.item) is str for each in runs[-_MOST_LABELS:]
                ):
                    return runs
        return runs

    def _trimmed(self, tokens: list[re.Match[str]], text: str) -> Run:
        words = [token[0] for token in tokens]
        labels = _labels(words)
        if not labels and len(words) > 1 and self._counts(words[0]):
            labels = 1
        for first in dict.fromkeys([labels, *range(min(_MOST_LABELS + 1, len(words)))]):
            if not all(_may_be_label(word, words[first]) for word in words[:first]):
                continue
            for last in (None, -1) if _is_suffix(words[first:]) else (None,):
                run = _run(tokens[first:last], text)
                if isinstance(run.item, bytes):
                    self._count(words[:first])
                    left = [word for word in words[:first] if HEX.fullmatch(word)]
                    left = [word for word in left if not word.isdecimal()] + words[-1:] * bool(last)
                    return run._replace(notes=tuple(map(_passed_over, left)))
        if len(words) > 4 or len(words[-1]) > 8:
            self._count(words[:labels])
        return _run(tokens[labels:], text)

    def _counts(self, word: str) -> bool:
        return self._counter is not None and word == f"{self._counter + 1:0{len(word)}}"

    def _count(self, labels: list[str]) -> None:
        is_number = labels and labels[0].isdecimal() and len(labels[0]) < 10
        self._counter = int(labels[0]) if is_number else None

    def _is_damaged(self, run: Run, text: str, is_first: bool) -> bool:
        """Whether a run that is not whole was meant as a message."""
        item = text[run.start : run.end]
        head = text[max(run.start - _MOST_CONTEXT, 0) : run.start]
        if resembles_data(item):
            name = head[-40:].rstrip(" :=\t\"'")
            is_named = OTHER_NAME.search(name) or VARIABLE.search(name)
            return not is_named or len(item) > 64
        if not is_first or run.end < len(text.rstrip(" ;,\"'")) or not is_hexlike(item):
            return False
        if _NUMBER.fullmatch(item):
            return False
        if self._lead is None and not _LETTERS.search(item) and (item != text or " " not in item):
            return False  # as in an export of values
        words = _LETTERS.findall(head)
        if not words:
            return bool(HEX.fullmatch(item)) or not head
        if self._lead is not None and words == _LETTERS.findall(self._lead):
            return True
        parties = parties_in(head)
        ends_with_party = re.search(r"(?:>|\bto\b)\s*\S+(?: [\d/]+)?[\s:;,]*$", head)
        is_addressed = parties is not NOBODY and not parties.notes and ends_with_party
        return bool(is_addressed or _LEADS_TO_DATA.fullmatch(words[-1]))

    def _chosen(self, runs: list[Run], text: str, number: int) -> tuple[list[Run], tuple[str, ...]]:
        """Beside a whole message, a short run is some identity."""
        if len(runs) == 1:
            run = runs[0]
            if isinstance(run.item, str) and (rest := _FRAGMENT.search(text, run.end)):
                run = Run(run.start, rest.end(), text[run.start : rest.end()])  # it is broken
            return [run], run.notes
        sound = [run.item for run in runs if isinstance(run.item, bytes)]
        if (
            len(sound) > 1
            and not is_pair(sound)
            and _COLUMNS.search(text, runs[0].end, runs[-1].start)
        ):
            raise UnreadableError(
                f"{self._unit} {number}: more than one column holds a message; "
                "choose one with --column"
            )
        minor = [run for run in runs if isinstance(run.item, str) and len(run.item) < _PAIR_DIGITS]
        is_half = len(runs) == 2 and not text[runs[0].end : runs[1].start].strip(" ;,")
        if not sound or (is_half and len(sound[0]) in TELEGRAM_BYTES + SHAPED_BYTES):
            return runs, ()
        notes = tuple(_passed_over(str(run.item)) for run in minor)
        return [run for run in runs if run not in minor], notes


def unstamped(line: str) -> tuple[str, str]:
    """The time stamp, and the rest of the line."""
    if (usual := USUAL_STAMP.match(line)) and line.startswith(" ", usual.end()):
        rest = line[usual.end() + 1 :]
        if not ZONE_OR_HALF.match(rest):
            return usual[0], rest.lstrip(_AFTER_STAMP)
    if grouped := _THOUSANDS.match(line) or _SHORT_PACKED.match(line):
        return grouped[1], line[grouped.end() :].lstrip(_AFTER_STAMP)
    stamp = STAMP.search(line) if _STAMP_SIGN.search(line) else None
    if not stamp and (seconds := _SECONDS.match(line)):
        _, comma, fraction = seconds[1].partition(",")
        if not comma or not whole(fraction + line[seconds.end(1) :]):
            return seconds[1] + (seconds[2] or ""), line[seconds.end() :].lstrip(_AFTER_STAMP)
    if not stamp:
        return "", line
    end, fraction_at = stamp.end(), stamp.start("fraction")
    if stamp["fraction"] and line[fraction_at - 1] == ",":
        is_cut_off = not stamp.start() and end == len(line)
        if is_cut_off or whole(line[fraction_at:]):
            end = fraction_at - 1  # the comma parts two columns, and is no decimal comma
    before, after = line[: stamp.start()].rstrip(' \t["('), line[end:].lstrip(_AFTER_STAMP)
    return line[stamp.start() : end], f"{before} ; {after}" if before else after


def _run(tokens: list[re.Match[str]], text: str) -> Run:
    start, end = tokens[0].start(), tokens[-1].end()
    item = text[start:end]
    return Run(start, end, whole(item) or item)


@lru_cache(maxsize=1024)
def _is_short_hex(word: str) -> bool:
    return not _NO_BYTE.fullmatch(word)


def _may_be_hex(word: str) -> bool:
    """Hex, or what damage may have made of it."""
    if len(word) <= 2:
        return _is_short_hex(word)
    if HEX.fullmatch(word) or not word.strip(".?\ufffd\0"):
        return True
    return is_hexlike(word) and not _NUMBER.fullmatch(word)


def _apart(tokens: list[re.Match[str]]) -> list[list[re.Match[str]]]:
    """Long words side by side are a message each, if any is whole."""
    long = [at for at, token in enumerate(tokens) if len(token[0]) >= 20]
    if long[1:] and any(whole(tokens[at][0]) for at in long):
        return [tokens[start:end] for start, end in pairwise([0, *long[1:], len(tokens)])]
    return [tokens]


def _labels(words: list[str]) -> int:
    """How many words come before groups of one width, and are written unlike them."""
    for first in range(min(_MOST_LABELS + 1, len(words))):
        width = len(words[first])
        body, last = words[first:-1], words[-1]
        if len(last) <= width and all(len(word) == width for word in body):
            is_number = (word.isdecimal() or not HEX.fullmatch(word) for word in words[:first])
            is_short = (len(word) < 20 for word in words[:first])
            return first if all(is_number) and all(is_short) else 0
    return 0


def _may_be_label(word: str, following: str) -> bool:
    return len(word) < 20 and (
        word.isdecimal() or not HEX.fullmatch(word) or len(word) != len(following)
    )


def _is_suffix(words: list[str]) -> bool:
    """Whether the last word is a length or a status, rather than surplus bytes."""
    if len(words) < 2 or len(words[-1]) > 8:
        return False
    last = words[-1]
    if len(last) == len(words[-2]) or not HEX.fullmatch(last):
        return not HEX.fullmatch(last) and len(last) != len(words[-2])
    return len(last) % 2 == 1 or (last.isdecimal() and last[0] != "0")


def _passed_over(text: str) -> str:
    return f"{shown(text)} is taken as no part of the message"
