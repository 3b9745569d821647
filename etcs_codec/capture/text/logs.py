"""A line of free form: a message amid a time stamp, counters, parties and words.

The stamp is taken out first. What remains falls into words and runs of hex. Numbers at the edge of
a run are left out only if they are written unlike it, count up, or the rest is `whole`.
"""

import re
from functools import lru_cache

from etcs_codec.capture.hdlc_signs import is_surely_hdlc
from etcs_codec.capture.text.entry import Entry, Item, failure
from etcs_codec.capture.text.framing import cutter_for
from etcs_codec.capture.text.leads import Leads
from etcs_codec.capture.text.literals import as_hex
from etcs_codec.capture.text.pairs import is_pair
from etcs_codec.capture.text.parties import NOBODY, parties_in
from etcs_codec.capture.text.recognition import (
    HEX,
    OTHER_NAME,
    VARIABLE,
    UnreadData,
    is_hexlike,
    resembles_data,
    unread_data,
    whole,
)
from etcs_codec.capture.text.runs import (
    MOST_LABELS,
    NUMBER,
    Run,
    Token,
    is_remnant,
    is_suffix,
    leading_labels,
    may_be_label,
    parts_of,
    passed_over,
    run_of,
    word_of,
)
from etcs_codec.capture.text.stamps import time_fields, unstamped
from etcs_codec.capture.textfile import UnreadableError
from etcs_codec.language.telegrams import SHAPED_BYTES, TELEGRAM_BYTES
from etcs_codec.text import shown

_MOST_CONTEXT = 400  # characters searched for parties, on either side of the message
_PAIR_DIGITS = 36  # a damaged run of this length may be half of a pair

_CONTINUES = " \"'+,\\"  # what may end a line that goes on
_COMMENT = re.compile(r"#(?!\d{1,9}\b)|\s//\s")
_MANGLED = re.compile(r"(?<![\w.])\d(?:[.,]\d+)?[Ee]\+(?:1[5-9]|[2-9]\d|\d{3})\b")
_FRAGMENT = re.compile(r"(?<![\w=])[0-9A-Fa-f]{2,}+\b(?! ?b[iy]t)|\.\.\.")
_OWN_EXPORT = re.compile(r" -> (?:\?|[a-z]{3,6} [\d/]{1,12}) ((?:[0-9A-F]{2})++)$")
# Rules most lines of words out at once: a long word, dense hex, or short hex at the end.
_ANY_DATA = re.compile(
    r"\S{14}|E\+|[0-9A-Fa-f](?:(?:.{0,4}?[0-9A-Fa-f]){3}.{0,6}$|(?:[^0-9A-Fa-f]{0,4}+[0-9A-Fa-f]){7})"
)
_MORE_DATA = re.compile(r"[0-9A-Fa-f]{14}|[\w+/]{20}|E\+|(?:\w\w[^\w\s]{1,2}){9}")
_COLUMNS = re.compile(r"[;|\t]|,(?! )")
_LETTERS = re.compile(r"[^\W\d_]+")
_LEADS_TO_DATA = re.compile(r"(?i:hex|raw|[rt]x)?")


@lru_cache(maxsize=1024)  # the same parties come again and again
def _is_brief(head: str) -> bool:
    return head.count(" ") < 9 and not _MORE_DATA.search(head)


class LogLines:
    def __init__(self, unit: str) -> None:
        self._unit = unit
        self._counter: int | None = None
        self._lead: str | None = None  # the words before the last message
        self._leads = Leads()
        self.was_bare = False
        """Whether the last message had its line to itself."""
        self.open_end = ""
        """The data with which the last line ended, if that was not whole."""

    @property
    def is_counting(self) -> bool:
        return self._counter is not None

    def read_usual(self, number: int, line: str) -> Entry | None:
        """The usual line, quickly: a stamp or familiar words, and a whole message at the end."""
        if "#" in line or "//" in line or "\\" in line:
            return None
        if "," in line and line.count(",") > MOST_LABELS:
            return None
        stamp, text = unstamped(line)
        head, data = self._last_words(text)
        if not (stamp and data):
            head, data = self._after_familiar(text)
        if type(data) is not bytes:
            return None
        self._lead = head
        return Entry(number, [data], time_fields(stamp, head), parties_in(head[-_MOST_CONTEXT:]))

    def read(self, number: int, line: str) -> Entry | None:
        """None for a line without a message."""
        line, comment = as_hex(line), []
        if "#" in line or "//" in line:
            line, *comment = _COMMENT.split(line, maxsplit=1)
            before, mark, _ = line.partition("#")
            line = (before if mark and self._runs(unstamped(before)[1]) else line).rstrip()
        stamp, text = unstamped(line)
        runs = []
        if _ANY_DATA.search(text):
            head, item = self._last_words(text)
            runs = [Run(len(head), len(text), item)] if item else self._runs(text)
        if not runs:
            return _in_comment(number, comment[0]) if comment else None
        runs, notes = self._chosen(runs, text, number)
        head, tail = text[: runs[0].start], text[runs[-1].end :]
        self.was_bare = not (stamp or head or tail or notes) and len(runs) == 1
        if isinstance(runs[0].item, bytes):
            self._lead = head
        around = f"{head[-_MOST_CONTEXT:]} ; {tail[:_MOST_CONTEXT]}" if tail else head
        parties = parties_in(around[-2 * _MOST_CONTEXT :])
        items: list[Item] = [run.item for run in runs]
        is_open = len(items) == 1 and isinstance(items[0], str) and not tail.strip(_CONTINUES)
        self.open_end = str(items[0]) if is_open else ""
        if type(items[-1]) is bytes:
            items += filter(None, (unread_data(each) for each in (head, tail) if len(each) > 24))
        if len(items) == 1 and type(items[0]) is bytes and not (tail or notes):
            self._leads.add(head)
        return Entry(number, items, time_fields(stamp, head), parties, notes)

    def _after_familiar(self, text: str) -> tuple[str, bytes | None]:
        """Words that have led to a message before, and the one message that follows them here."""
        lead = self._leads.of(text) or ""
        data = self._after(lead, text) if lead else None
        if not data or is_surely_hdlc(data) or not cutter_for().is_single(data):
            return text, None
        self.was_bare, self.open_end = False, ""
        return lead, data

    def _last_words(self, text: str) -> tuple[str, bytes | str | None]:
        """A whole message at the end of the line, and what is before it. It spares the runs."""
        lead = self._lead
        if lead is not None and (data := self._after(lead, text)):
            return lead, data
        head, space, last = text.rpartition(" ")
        if (_is_brief if len(head) <= _MOST_CONTEXT else _is_brief.__wrapped__)(head):
            if len(last) >= 20 and last.isalnum() and (data := whole(last)):
                return head + space, data
            if " -> " in head and (own := _OWN_EXPORT.search(text)):
                return text[: own.start(1)], own[1]
        return text, None

    def _after(self, lead: str, text: str) -> bytes | None:
        """The message, if it is all that follows `lead`."""
        if self._counter is not None or not text.startswith(lead):
            return None
        rest = text[len(lead) :]
        return whole(rest) if rest.isalnum() or not rest[2::3].strip(" ") else None

    def _runs(self, text: str) -> list[Run]:
        if "+" in text and (mangled := _MANGLED.search(text)):
            return [Run(*mangled.span(), mangled[0])]
        runs: list[Run] = []
        for part, is_hex in parts_of(text):
            run = self._trimmed(part, text) if is_hex else run_of(part, text)
            if isinstance(run.item, bytes) or self._is_damaged(run, text, not runs):
                runs.append(run)
            if len(runs) > MOST_LABELS and all(
                type(each.item) is str for each in runs[-MOST_LABELS:]
            ):
                break
        return runs

    def _trimmed(self, tokens: list[Token], text: str) -> Run:
        words = list(map(word_of, tokens))
        labels = leading_labels(words) if len(words) > 1 else 0
        if not labels and len(words) > 1 and self._counts(words[0]):
            labels = 1
        for first in dict.fromkeys([labels, *range(min(MOST_LABELS + 1, len(words)))]):
            if first and not all(may_be_label(word, words[first]) for word in words[:first]):
                continue
            for last in (None, -1) if is_suffix(words[first:]) else (None,):
                run = run_of(tokens[first:last], text)
                if isinstance(run.item, bytes):
                    self._count(words[:first])
                    if not (first or last):
                        return run
                    left = [word for word in words[:first] if HEX.fullmatch(word)]
                    left = [word for word in left if not word.isdecimal()] + words[-1:] * bool(last)
                    return run._replace(notes=tuple(map(passed_over, left)))
        if len(words) > 4 or len(words[-1]) > 8:
            self._count(words[:labels])
        return run_of(tokens[labels:], text)

    def _counts(self, word: str) -> bool:
        return self._counter is not None and word == f"{self._counter + 1:0{len(word)}}"

    def _count(self, labels: list[str]) -> None:
        is_number = labels and labels[0].isdecimal() and len(labels[0]) < 10
        self._counter = int(labels[0]) if is_number else None

    def _is_damaged(self, run: Run, text: str, is_first: bool) -> bool:
        """Whether a run that is not whole was meant as a message."""
        item = text[run.start : run.end]
        head = text[max(run.start - _MOST_CONTEXT, 0) : run.start]
        if resembles_data(item) or (not is_first and len(item) >= 20 and is_remnant(item)):
            name = head[-40:].rstrip(" :=\t\"'")
            is_named = OTHER_NAME.search(name) or VARIABLE.search(name)
            return not is_named or len(item) > 64
        if not is_first or run.end < len(text.rstrip(" ;,\"'")) or not is_hexlike(item):
            return False
        if NUMBER.fullmatch(item):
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
        """Beside a whole message, a short run is some identity, unless it looks like a message."""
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
            and (_COLUMNS.search(head := text[: runs[0].start]) or not _LETTERS.search(head))
        ):
            raise UnreadableError(
                f"{self._unit} {number}: more than one column holds a message; "
                "choose one with --column"
            )
        minor = [run for run in runs if isinstance(run.item, str) and _is_minor(run.item)]
        is_half = len(runs) == 2 and not text[runs[0].end : runs[1].start].strip(" ;,")
        if not sound or (is_half and len(sound[0]) in TELEGRAM_BYTES + SHAPED_BYTES):
            return runs, ()
        notes = tuple(passed_over(str(run.item)) for run in minor)
        return [run for run in runs if run not in minor], notes


def _is_minor(text: str) -> bool:
    return len(text) < _PAIR_DIGITS and not is_remnant(text)


def _in_comment(number: int, comment: str) -> Entry | None:
    """After words that hold no message, the mark may not be meant to start a comment."""
    if any(map(whole, [comment.strip(), *comment.split()])):
        return failure(number, UnreadData(f"a comment is not read: {shown(comment.strip())}"))
    return None
