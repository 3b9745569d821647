"""The words that lead to a message in a log, such as "TX " and "RX ". They come again and again."""

from etcs_codec.capture.text.literals import OPEN_LIST
from etcs_codec.capture.text.runs import ends_with_hex

_MOST_LEADS, _LONGEST = 1024, 400
_DIGITS = "0123456789ABCDEFabcdef "


class Leads:
    """Those that a close look has found before a whole message and nothing else."""

    def __init__(self) -> None:
        self._known: dict[str, str] = {}  # by what is left of their lines without the last digits

    def of(self, text: str) -> str | None:
        """The only one that may lead this line."""
        return self._known.get(text.rstrip(_DIGITS))

    def add(self, lead: str) -> None:
        """Unless its meaning may depend on the data, or on the next line."""
        words = lead.rstrip(_DIGITS)
        if len(lead) > _LONGEST or self._known.get(words) == lead:
            return
        if len(self._known) >= _MOST_LEADS:
            self._known.clear()
        if any(map(str.isalpha, words)) and not (ends_with_hex(lead) or OPEN_LIST.search(lead)):
            self._known[words] = lead
