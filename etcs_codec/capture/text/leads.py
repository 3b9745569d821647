"""The words that lead to a message in a log, such as "TX " and "RX ". They come again and again."""

from functools import lru_cache

from etcs_codec.capture.text.literals import OPEN_LIST
from etcs_codec.capture.text.programming import SIGN
from etcs_codec.capture.text.recognition import resembles_data
from etcs_codec.capture.text.runs import ends_with_hex, parts_of, run_of

_MOST_LEADS, _LONGEST = 1024, 400
_DIGITS = "0123456789ABCDEFabcdef "


class Leads:
    """Those that stood before a whole message and nothing else."""

    def __init__(self) -> None:
        self._known: dict[str, str] = {}  # by what is left of their lines without the last digits

    def of(self, text: str) -> str | None:
        """The only one that may lead this line."""
        lead = self._known.get(text.rstrip(_DIGITS))
        return lead if lead and _is_mere_words(lead) else None

    def add(self, lead: str) -> None:
        """Unless its meaning may depend on the data, or on the next line."""
        words = lead.rstrip(_DIGITS)
        if len(lead) > _LONGEST or self._known.get(words) == lead:
            return
        if len(self._known) >= _MOST_LEADS:
            self._known.clear()
        if any(map(str.isalpha, words)) and not (ends_with_hex(lead) or OPEN_LIST.search(lead)):
            self._known[words] = lead


@lru_cache(maxsize=_MOST_LEADS)
def _is_mere_words(lead: str) -> bool:
    """A close look would remark on nothing in it, and find no keyword of a programming file."""
    items = (run_of(part, lead).item for part, _ in parts_of(lead))
    has_data = any(isinstance(item, bytes) or resembles_data(item) for item in items)
    return not (has_data or SIGN.search(f"{lead}00000000"))
