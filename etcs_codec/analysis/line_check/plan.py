"""Where the groups of a line lie, worked out from their linking."""

from collections import deque
from dataclasses import dataclass
from itertools import chain
from statistics import median_low
from typing import NamedTuple

from etcs_codec.analysis.aspects import Aspect, Heading
from etcs_codec.analysis.line_check.network import Line

MOST_TRACKS = 8


class Site(NamedTuple):
    """A group's place in metres. It `faces` 1 if its nominal direction is that of rising places."""

    place: float
    faces: int
    track: int = 0

    def running(self, heading: Heading) -> int:
        return self.faces if heading.nominal else -self.faces


@dataclass
class Piece:
    """Groups that linking joins, the first of them at 0 m, and what they and the RBCs send."""

    sites: dict[int, Site]
    aspects: list[Aspect]


def pieces_of(line: Line) -> list[Piece]:
    """The longest first. Where routes differ in length, the one with fewer groups counts."""
    aspects: dict[int, list[Aspect]] = {first: [] for first in line.pieces.values()}
    for aspect in line.aspects:
        if aspect.heading.group in line.pieces:
            aspects[line.pieces[aspect.heading.group]].append(aspect)
    pieces = [_piece(line, first, its) for first, its in aspects.items()]
    return sorted(pieces, key=lambda piece: -len(piece.sites))


def _piece(line: Line, first: int, aspects: list[Aspect]) -> Piece:
    sites, queue = {first: Site(0, 1)}, deque([first])
    while queue:
        site = sites[group := queue.popleft()]
        sides = (line.after(Heading(group, nominal)).values() for nominal in (True, False))
        # Where linking disagrees, the plan follows the majority.
        for hops in sorted(
            chain(*sides), key=lambda hops: (-len(hops), not line.after(hops[0].end))
        ):
            start, end, *_ = hops[0]
            if end.group not in sites:
                running, distance = site.running(start), median_low(hop.distance for hop in hops)
                faces = running if end.nominal else -running
                sites[end.group] = Site(site.place + running * distance, faces)
                queue.append(end.group)
    linking = (each.heading for each in aspects if each.links)
    usual = -1 if sum(sites[each.group].running(each) for each in linking) < 0 else 1
    zero = min(usual * site.place for site in sites.values())
    sites = {n: Site(usual * place - zero, usual * faces) for n, (place, faces, _) in sites.items()}
    return Piece(_on_tracks(line, sites), aspects)


def _on_tracks(line: Line, sites: dict[int, Site]) -> dict[int, Site]:
    """Each row of groups takes the first track that is free."""
    placed: dict[int, Site] = {}
    taken_to = [-1.0] * MOST_TRACKS
    for first in sorted(sites, key=lambda group: sites[group].place):
        free = (n for n, end in enumerate(taken_to) if end < sites[first].place)
        track, ahead = next(free, MOST_TRACKS - 1), [first]
        while ahead and (group := ahead[0]) not in placed:
            site = placed[group] = sites[group]._replace(track=track)
            neighbours = line.after(Heading(group, site.faces > 0))
            beyond = [each.group for each in neighbours if sites[each.group].place >= site.place]
            taken_to[track] = min((sites[each].place - 1 for each in beyond), default=site.place)
            ahead = [each for each in beyond if each not in placed]
            ahead.sort(key=lambda each: (not _goes_on(line, each, sites[each]), sites[each].place))
    return placed


def _goes_on(line: Line, group: int, site: Site) -> bool:
    return any(each.group in line.groups for each in line.after(Heading(group, site.faces > 0)))
