"""The line as its linking describes it: which group follows which, in each direction."""

from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import islice
from typing import NamedTuple, TypeVar

from etcs_codec.analysis.aspects import (
    ROUNDING,
    Aspect,
    Given,
    Heading,
    heading_of,
    infill_linking,
)
from etcs_codec.analysis.line_check.groups import Group
from etcs_codec.supervision.linking import Link
from etcs_codec.supervision.terms import BOTH, label, metres, parts

# How far a check follows the line, and how much it compares at a group, to keep the time linear.
MOST_GROUPS_AHEAD, _MOST_ASPECTS, MOST_NEIGHBOURS = 32, 16, 16
_MOST_SORTS = 16  # of distances between two groups, or of national values for one country
T = TypeVar("T")


class Hop(NamedTuple):
    """What one item of a linking packet says about two neighbouring groups."""

    start: Heading
    end: Heading
    distance: float
    accuracy: float
    aspect: Aspect
    given: Given
    item: int

    @property
    def turned(self) -> "Hop":
        return self._replace(start=self.end.turned, end=self.start.turned)

    @property
    def sender(self) -> int:
        return self.aspect.heading.group

    @property
    def witness(self) -> str:
        name = label(self.sender)
        return f"the RBC, from {name}," if self.aspect.by_radio else name

    @property
    def sides(self) -> tuple[Heading, Heading]:
        """Its two ends, for a train that comes from the lower identity."""
        ascending = self if self.start.group < self.end.group else self.turned
        return ascending.start, ascending.end

    def path(self, name: str) -> str:
        return f"links[{self.item}].{name}"

    def agrees(self, distance: float, accuracy: float) -> bool:
        return abs(self.distance - distance) <= self.accuracy + accuracy + ROUNDING


Neighbours = dict[Heading, list[Hop]]


class Line:
    """`hops` are as they were sent. `onward` also holds each of them turned round."""

    def __init__(self, groups: dict[int, Group], aspects: list[Aspect]) -> None:
        self.groups, self.aspects = groups, aspects
        self._by_heading: dict[Heading, list[Aspect]] = {}
        self.hops: list[Hop] = []
        for aspect in aspects:
            if not aspect.by_radio:
                self._by_heading.setdefault(aspect.heading, []).append(aspect)
            if given := aspect.first(5):
                hops = _hops(aspect.heading, aspect.links, aspect, given)
                # An RBC that links for "both directions" does not say on which side the first lies.
                self.hops += islice(hops, aspect.by_radio and given.packet.Q_DIR == BOTH, None)
        self.onward: dict[Heading, Neighbours] = {}
        self._enter(self.hops)
        for aspect in aspects:
            for given, links in infill_linking(aspect):
                if main := self.main_signal_of(aspect):
                    beyond = list(_hops(heading_of(main), links, aspect, given))
                    self.hops += beyond
                    self._enter(beyond)

    def _enter(self, hops: Iterable[Hop]) -> None:
        for hop in hops:
            for each in (hop, hop.turned):
                self.onward.setdefault(each.start, {}).setdefault(each.end, []).append(each)

    def aspects_at(self, heading: Heading) -> list[Aspect]:
        """Those that the group itself sends."""
        return self._by_heading.get(heading, [])

    def compared_at(self, heading: Heading) -> list[Aspect]:
        """As many of those as a check looks at."""
        return self.aspects_at(heading)[:_MOST_ASPECTS]

    def after(self, heading: Heading) -> Neighbours:
        return self.onward.get(heading, {})

    def before(self, heading: Heading) -> list[Heading]:
        return [each.turned for each in self.after(heading.turned)]

    def is_fork(self, heading: Heading) -> bool:
        return len(self.after(heading)) > 1

    def in_place_of(self, hop: Hop) -> Heading | None:
        """Another group that lies at its end, and to which no aspect of its sender leads."""
        neighbours = self.after(hop.start)
        for end, others in islice(neighbours.items(), MOST_NEIGHBOURS):
            if end.group in self.groups and hop.agrees(others[0].distance, others[0].accuracy):
                senders = {each.aspect.heading for each in others}
                if senders.isdisjoint(each.aspect.heading for each in neighbours[hop.end]):
                    return end
        return None

    def only_link(self, heading: Heading) -> Link | None:
        """The next group, unless there are points or nothing is known."""
        neighbours = self.after(heading)
        if len(neighbours) != 1:
            return None
        [(end, hops)] = neighbours.items()
        return Link(end.group, hops[0].distance, round(hops[0].accuracy), end.nominal, 0)

    def ahead(self, aspect: Aspect) -> Iterator[Link]:
        """The groups that a train passes next, as far as its route is certain."""
        yield from aspect.links
        heading, place = aspect.heading, 0.0
        if aspect.links:
            heading, place = heading_of(aspect.links[-1]), aspect.links[-1].at
        for _ in range(MOST_GROUPS_AHEAD - len(aspect.links)):
            if not (link := self.only_link(heading)):
                return
            heading, place = heading_of(link), place + link.at
            yield link._replace(at=place)

    def main_signal_of(self, aspect: Aspect) -> Link | None:
        if aspect.main_signal is None:
            return None
        return next((each for each in self.ahead(aspect) if each.group == aspect.main_signal), None)

    @cached_property
    def _sorted(self) -> tuple[list[Heading], list[Heading]]:
        headings = dict.fromkeys([*self.onward, *(each.turned for each in self.onward)])
        headings |= dict.fromkeys(self._by_heading)
        waiting = Counter(end for neighbours in self.onward.values() for end in neighbours)
        order = [each for each in headings if not waiting[each]]
        for heading in order:
            for end in self.after(heading):
                waiting[end] -= 1
                if not waiting[end]:
                    order.append(end)
        return order, [each for each in headings if waiting[each]]

    @cached_property
    def running_order(self) -> list[Heading]:
        """Each heading after all that lead to it. Those on or beyond a ring come last."""
        order, rest = self._sorted
        left, ring = dict.fromkeys(rest), []
        for first in rest:
            queue = deque([first])
            while queue:
                if (heading := queue.popleft()) in left:
                    del left[heading]
                    ring.append(heading)
                    queue += self.after(heading)
        return order + ring

    @cached_property
    def beyond_rings(self) -> set[Heading]:
        """On a ring, or reached from one."""
        return set(self._sorted[1])

    def is_on_ring(self, heading: Heading) -> bool:
        return heading in self.beyond_rings and heading.turned in self.beyond_rings

    @cached_property
    def unplaced_packets(self) -> set[int]:
        """The numbers of those that unlinked groups send, which may lie anywhere."""
        by_balise = (each for each in self.aspects if not each.by_radio)
        unlinked = (each for each in by_balise if not self.groups[each.heading.group].is_linked)
        return {number for each in unlinked for number in (*each.by_number, *each.infill.by_number)}

    @cached_property
    def countries(self) -> set[int]:
        """Those of the groups that are on the line, or that it announces."""
        return {parts(group)[0] for group in self.pieces}

    @cached_property
    def pieces(self) -> dict[int, int]:
        """For each group, the first of all the groups that linking joins it to."""
        pieces: dict[int, int] = {}
        for first in sorted({*self.groups, *(each.group for each in self.onward)}):
            stack = [first]
            while stack:
                if (group := stack.pop()) not in pieces:
                    pieces[group] = first
                    for nominal in (True, False):
                        stack += (each.group for each in self.after(Heading(group, nominal)))
        return pieces


def alike(items: list[T], is_like: Callable[[T, T], bool]) -> list[list[T]]:
    """Each joins the first sort whose first item it is like."""
    sorts: list[list[T]] = []
    for item in items:
        if same := next((each for each in sorts if is_like(item, each[0])), None):
            same.append(item)
        elif len(sorts) < _MOST_SORTS:
            sorts.append([item])
    return sorts


def _hops(start: Heading, links: list[Link], aspect: Aspect, given: Given) -> Iterator[Hop]:
    rounding = metres(given.packet, 1) // 2
    skipped = len(given.packet.links) - len(aspect.announced) if start == aspect.heading else 0
    place, accuracy = 0.0, 0
    for item, link in enumerate(links, skipped):
        if link.is_repositioning:
            return
        doubt = max(accuracy, link.accuracy) + rounding
        yield Hop(start, heading_of(link), link.at - place, doubt, aspect, given, item)
        start, place, accuracy = heading_of(link), link.at, link.accuracy
