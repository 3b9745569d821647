"""Temporary speed restrictions and their revocations."""

from collections.abc import Iterator

from etcs_codec.analysis.aspects import Aspect, Given, Heading, in_metres
from etcs_codec.analysis.line_check import rules
from etcs_codec.analysis.line_check.findings import Breach
from etcs_codec.analysis.line_check.network import Line
from etcs_codec.analysis.line_check.runs import Passage
from etcs_codec.supervision.profiles import NOT_REVOCABLE, read_restriction
from etcs_codec.supervision.terms import BOTH, label

Numbers = frozenset[int]


def check_revocations(line: Line, elsewhere: set[int], unordered: set[int]) -> Iterator[Breach]:
    """`elsewhere` holds the NID_TSR of loops and radio, `unordered` the pieces with bad linking."""
    senders: dict[int, dict[int, int]] = {}  # for each NID_TSR, one group of each piece of line
    for aspect in line.aspects:
        for number in _given(aspect):
            group = aspect.heading.group
            senders.setdefault(number, {}).setdefault(line.pieces.get(group, group), group)
    in_rear = _given_in_rear(line)
    for aspect in line.aspects:
        heading = aspect.heading
        for given in (*aspect.all(66), *aspect.infill.all(66)):
            number = given.packet.NID_TSR
            pieces = senders.get(number, {})
            headings = [heading, heading.turned][: 1 + (given.packet.Q_DIR == BOTH)]
            if number == NOT_REVOCABLE:
                yield _revocation(
                    aspect, given, "which is the number of those that are not revocable"
                )
            elif number in elsewhere:
                continue
            elif not pieces:
                yield _revocation(aspect, given, "which nothing gives")
            elif (
                list(pieces) == [line.pieces.get(heading.group)]
                and unordered.isdisjoint(pieces)
                and not aspect.by_radio
                and line.beyond_rings.isdisjoint(headings)
                and not any(number in in_rear.get(each, ()) for each in headings)
            ):
                [sender] = pieces.values()
                text = f"which {label(sender)} gives, but not in rear for this direction"
                yield _revocation(aspect, given, text, sender)


def _given(aspect: Aspect) -> Numbers:
    return frozenset(each.packet.NID_TSR for each in (*aspect.all(65), *aspect.infill.all(65)))


def _given_in_rear(line: Line) -> dict[Heading, Numbers]:
    """With those of the group itself, whose aspects may give and revoke in turn."""
    numbers: dict[Heading, Numbers] = {}
    for heading in line.running_order:
        sets = [numbers.get(each, frozenset()) for each in line.before(heading)]
        sets += filter(None, map(_given, line.aspects_at(heading)))
        numbers[heading] = sets[0] if len(sets) == 1 else frozenset().union(*sets)
    return numbers


def _revocation(aspect: Aspect, given: Given, text: str, *others: int) -> Breach:
    text = f"revokes restriction {given.packet.NID_TSR}, {text}"
    groups = (aspect.heading.group, *others)
    return Breach(rules.REVOCATION_WITHOUT_RESTRICTION, given, "NID_TSR", text, groups)


def check_replacements(passage: Passage) -> Iterator[Breach]:
    for given in passage.aspect.all(65):
        new = read_restriction(given.packet, 0)
        for old, sender in passage.before.restrictions:
            is_apart = new.end < old.start or old.end < new.start
            if old.number == new.number != NOT_REVOCABLE and old.end > 0 and is_apart:
                text = (
                    f"replaces restriction {old.number} of {label(sender)}, which lies from "
                    f"{in_metres(max(old.start, 0))} to {in_metres(old.end)}"
                )
                groups = (passage.aspect.heading.group, sender)
                yield Breach(rules.RESTRICTION_REPLACED, given, "NID_TSR", text, groups)
