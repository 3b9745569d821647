"""Links to groups that have no telegram, or that are marked as unlinked.

A link may leave the line at its end or at the end of a branch. It is an error only where the data
shows that the line goes on.
"""

from collections.abc import Iterator
from itertools import islice, pairwise
from typing import NamedTuple

from etcs_codec.analysis.aspects import Heading
from etcs_codec.analysis.line_check import rules
from etcs_codec.analysis.line_check.findings import Breach
from etcs_codec.analysis.line_check.identities import shared_counter
from etcs_codec.analysis.line_check.network import MOST_NEIGHBOURS, Hop, Line
from etcs_codec.supervision.terms import label, parts

_MOST_NAMED = 8


def is_numbered_on(*groups: int) -> bool:
    """Whether the identities rise or fall in equal steps."""
    return len({second - first for first, second in pairwise(groups)}) == 1


def check_unlinked(line: Line) -> Iterator[Breach]:
    named = [(hop.end.group, hop.given, hop.path("NID_BG"), hop.sender) for hop in line.hops]
    for aspect in line.aspects:
        sender = aspect.heading.group
        if given := aspect.first(5):
            links = enumerate(aspect.announced, len(given.packet.links) - len(aspect.announced))
            named += [(link.group, given, f"links[{n}].NID_BG", sender) for n, link in links]
        if aspect.main_signal is not None and (given := aspect.first(136)):
            named.append((aspect.main_signal, given, "NID_BG", sender))
    for target, given, name, sender in named:
        if target in line.groups and not line.groups[target].is_linked:
            text = f"announces {label(target)}, which is marked as unlinked"
            yield Breach(rules.LINK_TO_UNLINKED, given, name, text, (sender, target))


class Gap(NamedTuple):
    """The groups that are `missing` from the end of `hop` on, and why the line does not end."""

    hop: Hop
    missing: list[int]
    reason: str
    others: tuple[int, ...]
    is_doubtful: bool = False


class Gaps:
    def __init__(self, line: Line) -> None:
        self._line = line
        self._followed: set[Heading] = set()
        self._doubled = {
            number for number, group in line.groups.items() if any(shared_counter(group))
        }
        announced = {hop.end for hop in line.hops if hop.sender not in self._doubled}
        # Groups that link onward, while no group announces them in that direction.
        self._starts = {
            hop.start.group: hop.start
            for hop in line.hops
            if hop.start not in announced and hop.start.group in line.groups
        }
        self._starts_by_number: dict[int, list[int]] = {}
        for group in self._starts:
            self._starts_by_number.setdefault(parts(group)[1], []).append(group)

    def breaches(self) -> Iterator[Breach]:
        line = self._line
        absent = [hop for hop in line.hops if hop.end.group not in line.groups]
        absent.sort(key=lambda hop: (hop.start.group not in line.groups, hop.item))
        senders: dict[int, dict[int, None]] = {}
        for hop in absent:
            senders.setdefault(hop.end.group, {})[hop.sender] = None
        absent = _one_of_each(absent)
        said: set[int] = set()
        broken: set[int] = set()  # pieces of the line, whose ends a gap explains
        certain = (self._beyond, self._in_its_place, self._abroad, self._by_numbering)
        for find in (*certain, self._other_piece):
            for hop in absent:
                gap = None if hop.end.group in said else find(hop)
                if not gap or (gap.is_doubtful and line.pieces[hop.end.group] in broken):
                    continue
                missing = [each for each in gap.missing if each not in said]
                said.update(missing)
                broken.update(
                    line.pieces[n] for n in (*missing, *gap.others) if not gap.is_doubtful
                )
                yield _breach(gap, missing, list(islice(senders[hop.end.group], _MOST_NAMED)))

    def _beyond(self, hop: Hop) -> Gap | None:
        """Follows the row of missing groups to one that has a telegram."""
        row, heading = dict.fromkeys([hop.start.group]), hop.end
        while heading not in self._followed:
            self._followed.add(heading)
            row[heading.group] = None
            onward = [
                each
                for each in islice(self._line.after(heading), MOST_NEIGHBOURS)
                if each.group not in row
            ]
            for group, _ in onward:
                if group in self._line.groups:
                    return Gap(
                        hop, list(row)[1:], f"the line goes on with {label(group)}", (group,)
                    )
            heading = onward[0] if onward else heading
        return None

    def _in_its_place(self, hop: Hop) -> Gap | None:
        if other := self._line.in_place_of(hop):
            text = f"{label(other.group)} lies at that place"
            return Gap(hop, [hop.end.group], text, (other.group,))
        return None

    def _abroad(self, hop: Hop) -> Gap | None:
        """The link lacks the new country at a border, or has one too many."""
        line = self._line
        for first in self._starts_by_number.get(parts(hop.end.group)[1], ()):
            is_apart = line.pieces[first] != line.pieces[hop.start.group]
            if is_apart and self._starts[first].nominal == hop.end.nominal:
                text = f"the line goes on with {label(first)}, which nothing announces"
                return Gap(hop, [hop.end.group], text, (first,))
        return None

    def _by_numbering(self, hop: Hop) -> Gap | None:
        """The line breaks off, and a row of groups that nothing announces continues its numbers."""
        line, last = self._line, hop.start.group
        for step in [last - each.group for each in islice(line.after(hop.start.turned), 4)] or [
            1,
            -1,
        ]:
            is_gap = hop.end.group == last + step
            first = last + step * (1 + is_gap)
            start = self._starts.get(first)
            onward = [parts(each.group)[1] for each in line.after(start)] if start else []
            if not start or parts(first + step)[1] not in onward:  # also across a border
                continue
            text = f"the line goes on with {label(first)}"
            if line.pieces[first] != line.pieces[last]:
                return Gap(hop, [hop.end.group], text, (first,))
            for twin, _ in line.before(start) if is_gap else ():
                if twin in self._doubled:
                    text += f", which a second {label(twin)} announces"
                    return Gap(hop, [hop.end.group], text, (first, twin))
        return None

    def _other_piece(self, hop: Hop) -> Gap | None:
        """Two tracks look the same as one that is broken, unless they are linked both ways."""
        line, last = self._line, hop.start.group
        if last not in line.groups or hop.aspect.by_radio or line.is_fork(hop.start):
            return None
        if any(each.links for each in line.aspects_at(hop.start.turned)):
            return None
        for first in (last + 1, last - 1, last + 2, last - 2, *islice(self._starts, _MOST_NAMED)):
            start = self._starts.get(first)
            if start and line.pieces[first] != line.pieces[last] and not line.before(start):
                text = (
                    f"the line ends here, or goes on with {label(first)}, which nothing announces"
                )
                return Gap(hop, [hop.end.group], text, (first,), is_doubtful=True)
        return None


def _one_of_each(hops: list[Hop]) -> list[Hop]:
    first: dict[tuple[Heading, Heading], Hop] = {}
    for hop in hops:
        first.setdefault((hop.start, hop.end), hop)
    return list(first.values())


def _breach(gap: Gap, missing: list[int], senders: list[int]) -> Breach:
    hop, names = gap.hop, list(map(label, missing))
    text = f"announces {names[0]}, which has no telegram"
    if len(names) > 1:
        more = (
            ", ".join(names[1:]) if len(names) < _MOST_NAMED else f"the {len(names) - 1} beyond it"
        )
        text = f"announces {names[0]}; it and {more} have no telegram"
    groups = (hop.sender, *missing, *gap.others, *senders)
    path = hop.path("NID_BG")
    return Breach(
        rules.LINK_TO_MISSING, hop.given, path, f"{text}; {gap.reason}", groups, gap.is_doubtful
    )
