"""The differences between two messages, in words."""

from collections.abc import Iterator
from math import inf
from typing import Any, NamedTuple

from etcs_codec.codec.diff.alignment import Link, align
from etcs_codec.codec.diff.parts import Part, Value, in_words, raw_values, size_of
from etcs_codec.schema.meaning import SCALE

_PACKETS, _NUMBER, _SIZE = "packets", "NID_PACKET", "size"
_SUBJECTS = ("NID_TSR", "NID_LX", "NID_VBCMK", "NID_XUSER")  # tell packets of one number apart

Node = dict[str, Part]
Place = tuple[str, ...]


class Difference(NamedTuple):
    """`name` is the variable, or empty for a whole packet or item. `weight` counts its values."""

    place: Place
    name: str
    text: str
    weight: float = 1


def differences(old: Node, new: Node, place: Place = ()) -> Iterator[Difference]:
    if old == new:
        return
    if key := _sole_cause(old, new):
        change = _change(old[key], new[key])  # type: ignore[arg-type]
        others = "the distances" if key.startswith(SCALE) else "the meaning of other values"
        yield Difference(place, key, f"{key} {change}, which changes {others}")
        return
    for key in _keys(old, new):
        before, after = old.get(key), new.get(key)
        if before == after or (key == _SIZE and not _are_sizes_told(before, after)):
            continue
        if isinstance(before, Value) and isinstance(after, Value):
            yield Difference(place, key, f"{key} {_change(before, after)}")
        elif isinstance(before, dict) and isinstance(after, dict):
            yield from differences(before, after, (*place, key))
        elif isinstance(before, list) and isinstance(after, list):
            yield from _of_lists(key, before, after, place)
        else:
            for part, verb in ((before, "removed"), (after, "added")):
                if part is not None and part != []:
                    yield Difference(place, key, f"{key} {verb}: {in_words(part)}", size_of(part))


def distance(old: Part, new: Part) -> float:
    """How many values change. Packets of different numbers are never the same packet."""
    if not (isinstance(old, dict) and isinstance(new, dict)):
        return old != new
    if old.get(_NUMBER) != new.get(_NUMBER):
        return inf
    return sum(each.weight for each in differences(old, new))


def _keys(old: Node, new: Node) -> list[str]:
    """In wire order, as far as both tell it."""
    return sorted(new | old, key=lambda key: [*(new if key in new else old)].index(key))


def _sole_cause(old: Node, new: Node) -> str | None:
    """A scale or a version under which other values, with the same bits, have changed meaning."""
    for key in old:
        if (key.startswith(SCALE) or key == "M_VERSION") and old[key] != new.get(key, old[key]):
            undone = new | {key: old[key]}
            if undone != old and raw_values(undone) == raw_values(old):
                return key
    return None


def _are_sizes_told(old: Any, new: Any) -> bool:
    """A recorder or a log may cut the filler off, so that a long telegram seems of another size."""
    return old is not None and new is not None and type(old.raw) is type(new.raw)


def _change(old: Value, new: Value) -> str:
    if old.text == new.text:
        return f"{old.text} [{old.raw}] -> {new.text} [{new.raw}]"
    return f"{old.text} -> {new.text}"


def _gap(part: Part) -> float:
    """So that changing every value of an item still costs less than replacing it."""
    return size_of(part) / 2 + 0.1


def _packet_cost(old: Part, new: Part) -> float:
    """A packet that is on both sides stays paired with itself, however alike its neighbours are."""
    return distance(old, new) or -size_of(old)


def _of_lists(key: str, old: list[Any], new: list[Any], place: Place) -> Iterator[Difference]:
    links = align(old, new, _packet_cost if key == _PACKETS else distance, _gap)
    moves = _moves(links, old, new, key == _PACKETS)
    for i, j in links:
        if j is None and i not in moves.values():
            assert i is not None
            yield _whole(key, old, i, place, "removed")
        elif j is not None and i is None and j not in moves:
            yield _whole(key, new, j, place, "inserted")
        elif j is not None:
            label = _label(key, new, j)
            if i is None:
                i = moves[j]
                whither = f"after {_label(key, new, j - 1)}" if j else "to the start"
                yield Difference(place, "", f"{label} moved {whither}")
            if not isinstance(new[j], Value):
                yield from differences(old[i], new[j], (*place, label))
            elif old[i] != new[j]:
                yield Difference(place, key, f"{label} {_change(old[i], new[j])}")


def _moves(links: list[Link], old: list[Any], new: list[Any], are_packets: bool) -> dict[int, int]:
    """By its new place, the old place of each packet that has only left its order."""
    gone = [i for i, j in links if i is not None and j is None and are_packets]
    moves = {}
    for j in (j for i, j in links if i is None and j is not None):
        alike = (i for i in gone if all(old[i].get(key) == new[j].get(key) for key in _SUBJECTS))
        nearest, i = min(((distance(old[i], new[j]), i) for i in alike), default=(inf, 0))
        if nearest < inf:
            gone.remove(i)
            moves[j] = i
    return moves


def _whole(key: str, items: list[Any], index: int, place: Place, verb: str) -> Difference:
    item = items[index]
    text = f"{_label(key, items, index)} {verb}: {in_words(item)}".removesuffix(": ")
    return Difference(place, "", text, _gap(item))


def _label(key: str, items: list[Any], index: int) -> str:
    """`speeds[2]`, `packet 65`, or `packet 65 (2 of 3)`."""
    if key != _PACKETS:
        return f"{key}[{index}]"
    number = items[index][_NUMBER].raw
    alike = [at for at, each in enumerate(items) if each[_NUMBER].raw == number]
    return f"packet {number}" + f" ({alike.index(index) + 1} of {len(alike)})" * (len(alike) > 1)
