"""The dimensioning rules of SUBSET-040 4.3.2.1, and of 6.3.1 for older versions."""

from collections.abc import Iterator
from typing import NamedTuple

from etcs_codec.codec.validation.engineering.content import Content, Placed
from etcs_codec.codec.validation.engineering.rules import DIMENSIONING_LIMIT
from etcs_codec.codec.validation.rule import Violation
from etcs_codec.language.packets.free_data import NATIONAL_SYSTEM
from etcs_codec.language.versions import until


class Limit(NamedTuple):
    """`most` counts items. N_ITER is one less where the first item stands before it."""

    name: str
    most: int
    what: str
    clause: str


_LIST = "SUBSET-040 4.3.2.1"
ITEMS = {
    5: Limit("links", 30, "linked groups", f"{_LIST} i)"),
    12: Limit("sections", 5, "sections before the end section", f"{_LIST} a)"),
    15: Limit("sections", 5, "sections before the end section", f"{_LIST} a)"),
    49: Limit("groups", 15, "balise groups", f"{_LIST} b)"),
    51: Limit("restrictions", 15, "axle load segments", f"{_LIST} o)"),
    52: Limit("restrictions", 6, "restrictions", f"{_LIST} s)"),
    58: Limit("locations", 15, "locations", f"{_LIST} g)"),
    63: Limit("groups", 15, "balise groups", f"{_LIST} b)"),
    67: Limit("areas", 5, "big metal masses", f"{_LIST} k)"),
    68: Limit("conditions", 20, "track conditions", f"{_LIST} l)"),
    69: Limit("platforms", 5, "platforms", f"{_LIST} t)"),
    70: Limit("changes", 3, "route suitability items", f"{_LIST} m)"),
    80: Limit("areas", 3, "mode areas", f"{_LIST} c)"),
}
ITEMS |= {206: ITEMS[68], 207: ITEMS[70]}
_LOADS = Limit("loads", 13, "axle load speeds", f"{_LIST} p)")
_BEFORE_3 = until("2.3")
_LOADS_BEFORE_3 = _LOADS._replace(most=3, clause="SUBSET-040 6.3.1.3")
_ITEMS_BEFORE_3 = ITEMS | {52: ITEMS[52]._replace(most=3, clause="SUBSET-040 6.3.1.2")}

PACKETS = {65: f"{_LIST} e)", 88: f"{_LIST} v)", 6: f"{_LIST} w)"}
_MOST_PACKETS = 10
_MOST_STM_BYTES = 222


def items(placed: Placed, content: Content) -> Iterator[Violation]:
    is_older = placed.message.version in _BEFORE_3
    limit = (_ITEMS_BEFORE_3 if is_older else ITEMS)[placed.number]
    held = vars(placed.packet).get(limit.name, ())
    if len(held) > limit.most:
        yield _exceeded(placed, limit, len(held))
    if placed.number == 51:
        limit = _LOADS_BEFORE_3 if is_older else _LOADS
        if (count := max((len(each.loads) for each in held), default=0)) > limit.most:
            yield _exceeded(placed, limit, count)


def _exceeded(placed: Placed, limit: Limit, count: int) -> Violation:
    text = f"packet {placed.number} has {count} {limit.what}, but the most is {limit.most}"
    return placed.breaks(DIMENSIONING_LIMIT, "NID_PACKET", text, limit.clause)


def packets(placed: Placed, content: Content) -> Iterator[Violation]:
    alike = [each for each in content.packets if each.number == placed.number]
    if len(alike) > _MOST_PACKETS and alike[_MOST_PACKETS] is placed:
        text = f"packet {placed.number} comes {len(alike)} times, but the most is {_MOST_PACKETS}"
        yield placed.breaks(DIMENSIONING_LIMIT, "NID_PACKET", text, PACKETS[placed.number])


def stm_data(placed: Placed, content: Content) -> Iterator[Violation]:
    if placed.message.kind == "radio" and placed.packet.NID_XUSER == NATIONAL_SYSTEM:
        size = -(-placed.packet.L_PACKET // 8)
        if size > _MOST_STM_BYTES:
            text = f"packet 44 has {size} bytes for an STM, but the most is {_MOST_STM_BYTES}"
            yield placed.breaks(DIMENSIONING_LIMIT, "NID_PACKET", text, f"{_LIST} x)")
