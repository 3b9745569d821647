"""The page of `etcs report --line`: the plan of a line, with its findings in place."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import IO, Any

from etcs_codec.analysis.aspects import Aspect
from etcs_codec.analysis.line_check.judging import judge
from etcs_codec.analysis.line_check.network import Line
from etcs_codec.analysis.line_check.plan import Piece, Site, pieces_of
from etcs_codec.analysis.line_check.reading import Reading
from etcs_codec.capture.record import Record
from etcs_codec.capture.tally import label as place_of
from etcs_codec.codec.validation.finding import ERROR
from etcs_codec.report.assembly import assemble
from etcs_codec.supervision.profiles import read_restriction
from etcs_codec.supervision.terms import INFINITY, label
from etcs_codec.text import counted, printable

_SCRIPTS = ("dom", "plot", "steering", "line_plot", "line")
_KINDS = ("authorities", "speeds", "gradients", "restrictions", "borders")
_PROFILES = {27: ("speeds", "km/h"), 21: ("gradients", "‰")}
_MARGIN = 200.0  # metres beside each piece of line


@dataclass(frozen=True)
class Span:
    """From the lower place to the higher, in metres along the page. `group` has sent it."""

    start: float
    end: float
    label: str
    value: float
    group: str


def write_line_report(
    records: Iterable[Record], stream: IO[bytes], title: str, remarks: Iterable[str] = ()
) -> Counter[str]:
    """Gives the number of findings of each severity."""
    reading = Reading(records)
    line, found = reading.line, judge(reading)
    pieces = pieces_of(line)
    findings = [
        {
            "severity": each.finding.severity,
            "text": printable(each.finding.text),
            "note": f"{each.finding.clause} ({each.finding.rule})",
            "place": printable(place_of(each.record)),
            "groups": each.groups,
        }
        for each in sorted(found, key=lambda each: each.finding.severity != ERROR)
    ]
    counts = Counter(each.finding.severity for each in found)
    length = sum(max(site.place for site in piece.sites.values()) for piece in pieces)
    facts = {
        "Balise groups": len(line.groups),
        "Different telegrams": sum(len(group.telegrams) for group in line.groups.values()),
        "Linked length": f"{length / 1000:.1f} km",
        "Separate pieces": len(pieces),
    }
    page = assemble(
        "line",
        ("style", "line"),
        _SCRIPTS,
        _view(line, pieces) | {"findings": findings},
        title=printable(title),
        remarks=list(map(printable, remarks)),
        facts=facts,
        severities=counts,
        has_groups=bool(line.groups),
    )
    stream.write(page.encode())
    return counts


def _view(line: Line, pieces: list[Piece]) -> dict[str, Any]:
    """The pieces stand side by side on one axis, with a break between them."""
    directions: dict[int, dict[str, list[Span]]] = {
        n: {kind: [] for kind in _KINDS} for n in (1, -1)
    }
    groups: list[dict[str, Any]] = []
    stretches, end = [], -_MARGIN
    for piece in pieces:
        spans = dict.fromkeys(each for aspect in piece.aspects for each in _spans(aspect, piece))
        places = [site.place for site in piece.sites.values()]
        places += (x for *_, span in spans for x in (span.start, span.end) if abs(x) < INFINITY)
        start = end + _MARGIN
        zero = start + _MARGIN - min(places)
        end = zero + max(places) + _MARGIN
        stretches.append((start, end, zero, "no linking joins these groups"))
        for running, kind, span in spans:
            first, last = max(zero + span.start, start), min(zero + span.end, end)
            directions[running][kind].append(replace(span, start=first, end=last))
        groups += (_group(line, number, site, zero) for number, site in piece.sites.items())
    links = {tuple(sorted((hop.start.group, hop.end.group))) for hop in line.hops}
    return {
        "stretches": stretches,
        "groups": groups,
        "links": [list(map(label, pair)) for pair in sorted(links)],
        "directions": list(directions.values()),
    }


def _group(line: Line, number: int, site: Site, zero: float) -> dict[str, Any]:
    group, about = line.groups.get(number), "announced, but without a telegram"
    if group:
        about = f"{counted(group.size, 'balise')}, {counted(len(group.telegrams), 'telegram')}"
        about += "" if group.is_linked else ", unlinked"
    return {
        "start": zero + site.place,
        "end": zero + site.place,
        "group": label(number),
        "label": f"Group {label(number)} ({about})",
        "value": site.track,
        "faces": site.faces,
        "doubtful": group is None,
    }


def _spans(aspect: Aspect, piece: Piece) -> Iterator[tuple[int, str, Span]]:
    """Each with its running direction and its kind."""
    site = piece.sites[aspect.heading.group]
    running, name = site.running(aspect.heading), label(aspect.heading.group)
    for kind, start, end, text, value in _told(aspect):
        first, last = sorted(site.place + running * each for each in (start, end))
        yield running, kind, Span(first, last, text, value, name)


def _told(aspect: Aspect) -> Iterator[tuple[str, float, float, str, float]]:
    if authority := aspect.authority:
        name = "Limit of authority" if authority.target_speed else "Authority"
        name += " by radio" * aspect.by_radio
        yield "authorities", 0, authority.end, name, authority.supervised_location - authority.end
    for number, profile in aspect.profiles.items():
        kind, unit = _PROFILES[number]
        for start, end, value in profile.limits(0):
            yield kind, start, end, f"{value:g} {unit}", value
    for given in aspect.all(65):
        each = read_restriction(given.packet, 0)
        name = f"Temporary restriction {each.number}, {each.speed:g} km/h"
        yield "restrictions", each.start, each.end, name, each.speed
    for order, _ in aspect.level_orders:
        if not order.is_conditional:
            yield "borders", order.at, order.at, f"Level {', '.join(map(str, order.levels))}", 0
