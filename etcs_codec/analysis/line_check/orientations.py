"""Which sender is wrong where linking disagrees about the direction in which a group lies."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from etcs_codec.analysis.aspects import Heading
from etcs_codec.analysis.line_check import rules
from etcs_codec.analysis.line_check.findings import Breach, hop_breach
from etcs_codec.analysis.line_check.network import Hop, Line
from etcs_codec.supervision.terms import label


class Credit(NamedTuple):
    """What speaks for the orientations of a hop, the strongest evidence first."""

    own: int  # how many of its two groups say the same themselves
    votes: int
    with_data: int  # how many of them have data for that direction


Credits = list[tuple[Hop, Credit]]


def check_orientations(line: Line, disputes: Iterable[list[Hop]]) -> Iterator[Breach]:
    """Each dispute has the hops between two groups. The clear ones help to settle the ties."""
    blamed: set[tuple[Heading, Heading]] = set()
    for credits in sorted((_credits(line, hops) for hops in disputes), key=_is_tie):
        yield from _orientations(credits, blamed)


def _credits(line: Line, hops: list[Hop]) -> Credits:
    """A group knows best on which of its sides a neighbour lies; otherwise the majority holds."""
    claims = {(each.aspect.heading, each.sides): each for each in hops}.values()
    votes = Counter(each.sides for each in claims)
    by_balise = (hop for hop in hops if not hop.aspect.by_radio)
    own = {(hop.start, hop.end.group) for hop in by_balise if hop.start == hop.aspect.heading}

    def credit(hop: Hop) -> Credit:
        ends = ((hop.start, hop.end.group), (hop.end.turned, hop.start.group))
        with_data = sum(bool(line.aspects_at(each)) for each in (hop.start, hop.end))
        return Credit(sum(each in own for each in ends), votes[hop.sides], with_data)

    return [(hop, credit(hop)) for hop in claims]


def _is_tie(credits: Credits) -> bool:
    most = max(credit[:2] for _, credit in credits)
    return len({hop.sides for hop, credit in credits if credit[:2] == most}) > 1


def _orientations(credits: Credits, blamed: set[tuple[Heading, Heading]]) -> Iterator[Breach]:
    """One slip shows on both sides of its group: `blamed` keeps each sender and wrong heading."""

    def is_trusted(hop: Hop) -> bool:
        return blamed.isdisjoint((hop.aspect.heading, each) for each in (hop.start, hop.end))

    best, most = max(credits, key=lambda pair: (is_trusted(pair[0]), pair[1]))
    for hop, credit in credits:
        seen = best if best.start.group == hop.start.group else best.turned
        wrong = {
            (hop.aspect.heading, each) for each in {hop.start, hop.end} - {seen.start, seen.end}
        }
        # The two ways round a ring or a reversing loop differ in length.
        is_other_way = not hop.agrees(best.distance, best.accuracy)
        if wrong <= blamed or (is_other_way and hop.aspect.heading == best.aspect.heading):
            continue
        blamed |= wrong
        text = f"has {passage_of(hop)}, but {best.witness} has {passage_of(seen)}"
        doubt = is_other_way and credit.own == most.own == 2
        yield hop_breach(
            rules.LINK_ORIENTATION, hop, "Q_LINKORIENTATION", text, best.sender, doubt=doubt
        )


def passage_of(hop: Hop) -> str:
    ends = hop.end, hop.start
    return " after ".join(f"{label(n)} {'nominal' if way else 'reverse'}" for n, way in ends)
