"""A time stamp and parties on the lines before the data."""

import re

from etcs_codec.capture.text.entry import Entry
from etcs_codec.capture.text.parties import NOBODY, parties_in
from etcs_codec.capture.text.stamps import unstamped

MOST_LINES = 8  # of a heading

# Seconds and compact clocks, unlike a date or the number of a section.
_FINE = re.compile(r"[\d,']++\.\d{3,9}|.*(?:\d{6}(?:[.,]\d++)?Z?|\d ?m?s)")
_MOST_CHARACTERS = 400  # of a line that are searched for parties


class Heading:
    """It speaks for the next data, and for the data after that as long as it is indented."""

    def __init__(self) -> None:
        self._stamp = ""
        self._words = ""  # that name the parties, which are sought only if data follows
        self._lines = 0
        self._is_used = False

    def note(self, text: str, is_comment: bool = False) -> bool:
        """Takes a line without a message, and tells whether it starts a heading."""
        stamp, words = unstamped(f"{text} ")
        has_clock = ":" in stamp or _FINE.fullmatch(stamp)
        if stamp and has_clock and (not is_comment or (text.startswith(stamp) and ":" in stamp)):
            self._stamp, self._words = stamp, words[:_MOST_CHARACTERS]
            self._lines, self._is_used = 1, False
            return True
        self._lines += 1
        if self._is_used or self._lines > MOST_LINES:
            self._stamp = ""
        elif self._stamp and not is_comment and parties_in(self._words) is NOBODY:
            self._words = text[:_MOST_CHARACTERS]
        return False

    def lend_to(self, entry: Entry, line: str) -> bool:
        if not self._stamp:
            return False
        if entry.fields.get("time") or (self._is_used and not line[0].isspace()):
            self._stamp = ""
            return False
        entry.fields["time"], self._is_used = self._stamp, True
        if entry.parties in (None, NOBODY):
            entry.parties = parties_in(self._words)
        return True
