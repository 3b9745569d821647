"""Distances and orientations that disagree between groups or directions."""

from collections.abc import Iterator
from itertools import islice

from etcs_codec.analysis.aspects import Heading, heading_of, in_metres
from etcs_codec.analysis.line_check import rules
from etcs_codec.analysis.line_check.findings import Breach, hop_breach
from etcs_codec.analysis.line_check.missing import is_numbered_on
from etcs_codec.analysis.line_check.network import Hop, Line, alike
from etcs_codec.analysis.line_check.orientations import check_orientations, passage_of
from etcs_codec.supervision.terms import label

_OTHER_TRACK = 0.05  # by how much of its length a parallel track may differ
_MOST_STEPS, _MOST_ROUTES = 64, 16  # of a search, and between two groups
_MOST_SEARCHED = 256  # groups, for the true place of one that a link names
_AT_SIGNAL = 50.0  # metres from a signal's group to the end of authority


def check_linking(line: Line) -> Iterator[Breach]:
    pairs: dict[tuple[int, int], list[Hop]] = {}
    for hop in line.hops:
        if not hop.distance:
            text = f"{label(hop.start.group)} and {label(hop.end.group)} are 0 m apart"
            yield hop_breach(rules.GROUPS_INTERLEAVED, hop, "D_LINK", text)
        if hop.start.group != hop.end.group:
            lower, higher = hop.sides
            pairs.setdefault((lower.group, higher.group), []).append(hop)
    turned = {pair: hops for pair, hops in pairs.items() if len({hop.sides for hop in hops}) > 1}
    disputed = {group for pair in turned for group in pair}
    yield from check_orientations(line, turned.values())
    for pair, hops in pairs.items():
        for breach in () if pair in turned else _distances(hops):
            disputed.update(pair)
            yield breach
    for pair, hops in pairs.items():
        if disputed.isdisjoint(pair) and (wrong := _wrong_group(line, hops[0])):
            disputed.update(pair)
            yield wrong
    for pair, hops in pairs.items():
        if disputed.isdisjoint(pair):
            for hop in {each.start: each for each in hops}.values():
                yield from _dead_end(line, hop)
                yield from _skipping(line, hop, disputed)


def _distances(hops: list[Hop]) -> Iterator[Breach]:
    """The distance that most groups give holds."""
    usual, *others = sorted(_by_distance(hops), key=len, reverse=True)
    for odd in others:
        # Aspects of one group may lead over different tracks to the same next group.
        both = [(odd[each], usual[each]) for each in odd if each in usual]
        if len(both) > 1 or any(_is_other_track(*each) for each in both):
            continue
        hop = next(iter(odd.values()))
        witness = next((each for sender, each in usual.items() if sender not in odd), None)
        other = witness or both[0][1]
        text = f"has {_span(hop)}, but {other.witness if witness else 'another of its messages'}"
        text += f" has {in_metres(other.distance)}"
        ends = [each.aspect.authority and each.aspect.authority.end for each in (hop, other)]
        doubt = not witness and (not ends[0] or ends[0] != ends[1])
        doubt |= hop.agrees(other.distance, other.accuracy)
        yield hop_breach(rules.LINK_DISTANCE, hop, "D_LINK", text, other.sender, doubt=doubt)


def _by_distance(hops: list[Hop]) -> list[dict[Heading, Hop]]:
    """For each distance, one hop of each sender that gives it."""
    return [{hop.aspect.heading: hop for hop in each} for each in alike(hops, _is_close)]


def _is_close(hop: Hop, other: Hop) -> bool:
    """Even if one of them is exact, a train finds the group within the window of the other."""
    return hop.agrees(other.distance, max(other.accuracy - hop.accuracy, 0))


def _span(hop: Hop) -> str:
    return f"{in_metres(hop.distance)} from {label(hop.start.group)} to {label(hop.end.group)}"


def _is_other_track(hop: Hop, other: Hop) -> bool:
    """The authority is longer by as much as the link, or the profiles differ on the way."""
    if hop.aspect.authority and other.aspect.authority:
        longer = hop.aspect.authority.end - other.aspect.authority.end
        if hop.agrees(other.distance + longer, other.accuracy):
            return True
    reach = next((each.at for each in hop.aspect.links if heading_of(each) == hop.end), 0)
    first, second = hop.aspect.profiles, other.aspect.profiles
    return any(
        first[n].cut(reach).steps != second[n].cut(reach).steps for n in first if n in second
    )


def _wrong_group(line: Line, hop: Hop) -> Breach | None:
    """Two groups at one place are on parallel tracks, unless one also lies ahead or in rear."""
    named = hop.end.group
    if named not in line.groups or not line.is_fork(hop.end.turned):
        return None
    other = line.in_place_of(hop)
    if not other or named not in _groups_from(line, [other, hop.start.turned], hop):
        return None
    text = f"announces {label(named)}, which lies elsewhere; {label(other.group)} is at that place"
    return hop_breach(rules.LINK_TO_WRONG_GROUP, hop, "NID_BG", text, other.group)


def _groups_from(line: Line, headings: list[Heading], without: Hop) -> Iterator[int]:
    """The nearest first, by the linking of other senders."""
    seen = {*headings, without.start}
    for heading in islice(headings, _MOST_SEARCHED):
        yield heading.group
        for end, hops in islice(line.after(heading).items(), _MOST_ROUTES):
            if end not in seen and any(each.sender != without.sender for each in hops):
                seen.add(end)
                headings.append(end)


def _skipping(line: Line, hop: Hop, disputed: set[int]) -> Iterator[Breach]:
    """Linking may leave out groups, but must then give the sum of the distances."""
    if not line.is_fork(hop.start):
        return
    ways = list(_ways_round(line, hop))
    senders = {each.aspect.heading for each in line.after(hop.start)[hop.end]}
    ends = (
        each
        for way in ways
        for step in (way[0], way[-1])
        for each in line.after(step.start)[step.end]
    )
    if not ways or any(each.aspect.heading in senders for each in ends):  # one group links both
        return
    way = next((each for each in ways if hop.agrees(*_length(each))), None)
    between = [each.end for each in (way or ways[0])[:-1]]
    groups = [each.group for each in between]
    if way:
        for heading in between:
            if any(each.authority for each in line.compared_at(heading)):
                text = f"leaves out {label(heading.group)} before {label(hop.end.group)}"
                text += ", so a train ignores its authority"
                yield hop_breach(rules.GROUP_LEFT_OUT, hop, "NID_BG", text, heading.group)
    elif disputed.isdisjoint(groups):
        disputed.update(groups)
        length = _length(ways[0])[0]
        text = f"has {_span(hop)}, but the linking over {label(groups[0])} has {in_metres(length)}"
        doubt = abs(length - hop.distance) <= _OTHER_TRACK * length
        yield hop_breach(rules.LINK_DISTANCE, hop, "D_LINK", text, *groups, doubt=doubt)


def _length(way: list[Hop]) -> tuple[float, float]:
    return sum(each.distance for each in way), sum(each.accuracy for each in way)


def _ways_round(line: Line, hop: Hop) -> Iterator[list[Hop]]:
    """Other ways between the same groups, up to twice as long."""
    ways: list[list[Hop]] = [[]]
    for way in islice(ways, _MOST_STEPS):
        for end, hops in islice(
            line.after(way[-1].end if way else hop.start).items(), _MOST_ROUTES
        ):
            longer = [*way, hops[0]]
            if end == hop.end and way:
                yield longer
            elif end != hop.end and _length(longer)[0] < 2 * hop.distance:
                ways.append(longer)


def _dead_end(line: Line, hop: Hop) -> Iterator[Breach]:
    """A line that is linked one way has no second witness, but its data shows the direction."""
    if line.after(hop.end) or line.aspects_at(hop.end):
        return
    back = hop.end.turned
    aspects = line.compared_at(back)
    onward = {heading_of(each.links[0]) for each in aspects if each.links}
    if not onward:
        return
    leads_back = (link.group for each in aspects for link in line.ahead(each))
    if hop.start.group in leads_back or any(_ways_round(line, hop)):  # a loop, or a skipped group
        return
    if any(any(_ways_round(line, line.after(back)[each][0])) for each in onward):
        return
    following = min(onward).group
    place = hop.aspect.links[-1].at if hop.aspect.links else 0
    authorities = (each.authority for each in line.compared_at(hop.aspect.heading))
    is_signal = any(
        each and abs(each.end - place) <= _AT_SIGNAL
        for each in (hop.aspect.authority, *authorities)
    )
    is_certain = is_signal or is_numbered_on(hop.start.group, hop.end.group, following)
    text = (
        f"has {passage_of(hop)}, but that group has data only for the other direction, "
        f"in which it links to {label(following)}"
    )
    yield hop_breach(
        rules.LINK_ORIENTATION, hop, "Q_LINKORIENTATION", text, following, doubt=not is_certain
    )
