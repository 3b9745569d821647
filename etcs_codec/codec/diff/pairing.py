"""Which messages of two sets belong together. Their order does not count, nor do repeats."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import product, zip_longest
from typing import Any, NamedTuple

from etcs_codec.codec.diff.differences import Difference, differences, distance
from etcs_codec.codec.diff.parts import Part, parts_of, raw_values
from etcs_codec.codec.message import Message, encode
from etcs_codec.language.variables import N_PIG

_IDENTITY = {"balise": ("NID_C", "NID_BG", "N_PIG"), "loop": ("NID_C", "NID_LOOP")}
_NUMBERED = {"radio": "NID_MESSAGE", "handover": "NID_NRBCMESSAGE", "jru": "NID_MESSAGE"}
_MOST_TRIALS = 1024  # pairs of one identity that are weighed; more are taken in their order
_FILLER = ("size", "padding")

Identity = tuple[Any, ...]  # the kind, the number, and the values that tell one sender from another
ByIdentity = dict[Identity, dict[bytes, "Entry"]]


class Entry:
    """A message of one set, and where it stands there."""

    def __init__(self, message: Message, place: str = "") -> None:
        self.message, self.place = message, place
        values, kind = vars(message), message.kind
        self.layout = kind, values.get(_NUMBERED.get(kind, ""))
        names = _IDENTITY.get(kind, ("NID_ENGINE",))
        self.identity: Identity = *self.layout, *map(values.get, names)

    @cached_property
    def parts(self) -> dict[str, Part]:
        return parts_of(self.message)

    @property
    def label(self) -> str:
        """The first balise goes by the name of its group."""
        message, (kind, number) = self.message, self.layout
        if kind == "balise":
            position = f" ({N_PIG.meaning.text(message.N_PIG)} balise)" * bool(message.N_PIG)
            return f"{message.NID_C}/{message.NID_BG}{position}"
        if kind == "loop":
            return f"loop {message.NID_C}/{message.NID_LOOP}"
        return kind if number is None else f"{'JRU ' * (kind == 'jru')}message {number}"


class Change(NamedTuple):
    """One of the entries is None for a message that only the other set has."""

    old: Entry | None
    new: Entry | None
    differences: list[Difference]
    is_ambiguous: bool  # whether the label fits several messages of a set

    @property
    def keeps_counter(self) -> bool:
        """Whether one balise says something else under the same M_MCOUNT (3.16.2.4.5)."""
        old, new = self.old, self.new
        if not (old and new and old.identity == new.identity and old.message.kind == "balise"):
            return False
        has_news = any(each.name not in _FILLER for each in self.differences)
        return has_news and bool(old.message.M_MCOUNT == new.message.M_MCOUNT)


def changes(old: Sequence[Entry], new: Sequence[Entry]) -> Iterator[Change]:
    """Two single messages of one type are compared whatever their identities."""
    if len(old) == len(new) == 1 and old[0].layout == new[0].layout:
        yield from _changed(old[0], new[0], is_ambiguous=False)
        return
    before, after = _by_identity(old), _by_identity(new)
    renamed = _renamed(before, after)
    taken = {each.identity for each in renamed.values()}
    for identity in before | after:
        own, others = before.get(identity, {}), after.get(identity, {})
        is_ambiguous = max(len(own), len(others)) > 1 or identity[0] not in _IDENTITY
        gone = [each for bits, each in own.items() if bits not in others]
        come = [each for bits, each in others.items() if bits not in own and identity not in taken]
        come += [renamed[identity]] if identity in renamed else []
        for first, second in _nearest(gone, come):
            if first and second:
                yield from _changed(first, second, is_ambiguous)
            else:
                yield Change(first, second, [], is_ambiguous)


def _by_identity(entries: Iterable[Entry]) -> ByIdentity:
    found: ByIdentity = {}
    for entry in entries:
        found.setdefault(entry.identity, {}).setdefault(encode(entry.message), entry)
    return found


def _changed(old: Entry, new: Entry, is_ambiguous: bool) -> Iterator[Change]:
    if encode(old.message) == encode(new.message):  # whichever versions were assumed
        return
    found = list(differences(old.parts, new.parts))
    versions = old.message.version, new.message.version
    if not found and versions[0] != versions[1]:
        found = [Difference((), "version", "version {} -> {}".format(*versions))]
    if found:
        yield Change(old, new, found, is_ambiguous)


def _nearest(old: list[Entry], new: list[Entry]) -> Iterable[tuple[Entry | None, Entry | None]]:
    """A switched balise has a telegram for each aspect. Each goes with the one most like it."""
    if not 1 < len(old) * len(new) <= _MOST_TRIALS:
        return zip_longest(old, new)
    partners: dict[Entry, Entry] = {}
    for first, second in sorted(
        product(old, new), key=lambda it: distance(it[0].parts, it[1].parts)
    ):
        if first not in partners and second not in partners.values():
            partners[first] = second
    added = [(None, each) for each in new if each not in partners.values()]
    return [*((each, partners.get(each)) for each in old), *added]


def _renamed(before: ByIdentity, after: ByIdentity) -> dict[Identity, Entry]:
    """By its old identity, each telegram in which nothing but one part of that has changed."""
    sides: dict[str, tuple[list[Entry], list[Entry]]] = defaultdict(lambda: ([], []))
    for side, (own, other) in enumerate([(before, after), (after, before)]):
        for identity, (entry, *more) in (
            (key, own[key].values()) for key in own if key not in other
        ):
            for name in () if more else _IDENTITY.get(identity[0], ()):
                sides[repr(raw_values(entry.parts | {name: []}))][side].append(entry)
    renamed: dict[Identity, Entry] = {}
    taken = set()
    for old, new in sides.values():
        if len(old) == len(new) == 1 and old[0].identity not in renamed and new[0] not in taken:
            renamed[old[0].identity] = new[0]
            taken.add(new[0])
    return renamed
