"""Who sent a message to whom, as a trace says it."""

import re
from functools import lru_cache
from typing import NamedTuple

from etcs_codec.language.vocabulary import RBC_TO_RBC, TRACK_TO_TRAIN, TRAIN_TO_TRACK
from etcs_codec.text import shown

_TRAIN = "engine|train|obu|evc|on-?board|zug"
_TRACK = "rbc|trackside|track|balise|loop|riu|strecke"
_ROLE = f"(?:{_TRAIN}|{_TRACK})"
_NAME = r"(?:[\w?./@%-]|:(?=[\w:])|\[(?=[\da-f:.]++\]:)|\](?=:\d)){1,64}?"
_END = r"(?![\w./@%-]|:[\w:]|\]:\d)"
_ARROW = re.compile(
    rf"""(?<![\w./@%-])(?P<left>{_ROLE}\ [\w/]{{1,24}}|{_NAME})\]?
    \ {{0,8}}(?P<arrow>-{{1,3}}>|={{1,2}}>|[→⇒⟶]|<-{{1,3}}|<==?|[←⇐⟵])\ {{0,8}}\[??
    (?P<right>{_ROLE}\ \d+/\d+|(?<=\ ){_ROLE}\ \d{{1,10}}(?!\ ?bytes)|{_NAME}){_END}""",
    re.IGNORECASE | re.VERBOSE,
)
_WORDS = re.compile(
    rf"(?<![a-z])(?P<left>{_ROLE})(?P<arrow>[ _-]?to[ _-]?|2| ?[<>]{{1,2}} ?)(?P<right>{_ROLE})\b",
    re.IGNORECASE,
)
_ONE_END = re.compile(rf"\b(from|to) ({_ROLE})\b", re.IGNORECASE)
# These do not say whose they are. The up-link of a balise is the down-link of the radio.
_RELATIVE = re.compile(
    r"\b(?:[tr]x|sent|send|received|recv|(?:up|down)-?link|[ud]l|(?-i:IN|OUT))\b"
    r"|(?<!\S)(?:-+>|<-+|>>+|<<+|[<>→←])(?!\S)",
    re.IGNORECASE,
)
_SIDE = re.compile(rf"(?:({_TRAIN})|{_TRACK})(?![a-z])", re.IGNORECASE)
_UNNAMED = re.compile(rf"{_ROLE}|[?-]?", re.IGNORECASE)


class Parties(NamedTuple):
    direction: str | None = None
    sender: str | None = None
    receiver: str | None = None
    notes: tuple[str, ...] = ()


NOBODY = Parties()


@lru_cache(maxsize=1024)
def parties_in(text: str) -> Parties:
    """From the words around a message."""
    if found := _ARROW.search(text) or _WORDS.search(text):
        ends = found["left"], found["right"]
        backwards = found["arrow"].strip()[:1] in tuple("<←⇐⟵")
        return between(*(ends[::-1] if backwards else ends))
    if named := {word.lower(): role for word, role in _ONE_END.findall(text)}:
        return between(named.get("from", ""), named.get("to", ""))
    relative = _RELATIVE.search(text)
    return Parties(notes=(_remark(relative[0]),)) if relative else NOBODY


@lru_cache(maxsize=1024)
def parties_of(direction: str, sender: str, receiver: str) -> Parties:
    """From the cells of a table."""
    said, ends = parties_in(direction), between(sender, receiver)
    unknown = said is NOBODY and direction
    return Parties(
        said.direction or ends.direction,
        ends.sender or said.sender,
        ends.receiver or said.receiver,
        (_remark(direction),) if unknown else said.notes,
    )


def between(sender: str, receiver: str) -> Parties:
    """A bare role, such as OBU, gives the direction but names nobody."""
    source, target = is_train(sender), is_train(receiver)
    if source is target:
        both_rbc = sender[:3].lower() == receiver[:3].lower() == "rbc"
        direction = RBC_TO_RBC if both_rbc else None
    elif source or target:
        direction = TRAIN_TO_TRACK if source else TRACK_TO_TRAIN
    else:
        direction = None  # an RBC talks with trains and with its neighbours
    sent_by, sent_to = (None if _UNNAMED.fullmatch(end) else end for end in (sender, receiver))
    return Parties(direction, sent_by, sent_to)


@lru_cache(maxsize=1024)
def is_train(party: str) -> bool | None:
    side = _SIDE.match(party)
    return bool(side[1]) if side else None


def _remark(word: str) -> str:
    return f"the source marks it {shown(word)}"
