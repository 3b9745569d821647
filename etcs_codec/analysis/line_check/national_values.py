"""National values that contradict each other, or the groups that follow them (3.18.2)."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from etcs_codec.analysis.aspects import Aspect, Given, Heading, heading_of
from etcs_codec.analysis.line_check import rules
from etcs_codec.analysis.line_check.findings import Breach
from etcs_codec.analysis.line_check.network import Line, alike
from etcs_codec.supervision.national_values import (
    NationalValues,
    is_valid_now,
    read_national_values,
)
from etcs_codec.supervision.terms import label, metres, parts
from etcs_codec.text import listed


class Offer(NamedTuple):
    aspect: Aspect
    given: Given

    def values(self, kept: NationalValues) -> NationalValues:
        beside = [each.packet for each in self.aspect.all(203)]
        return replace(read_national_values(self.given.packet, kept, beside), countries=())

    def agrees(self, other: "Offer") -> bool:
        """What one of them lacks, being of version 1.x, does not differ."""
        own = self.values(other.values(NationalValues()))
        return own == other.values(own)


def check_national_values(line: Line) -> Iterator[Breach]:
    by_country: dict[int, list[Offer]] = {}
    for aspect in line.aspects:
        if given := aspect.first(3):
            for country in given.packet.NID_C:
                by_country.setdefault(country, []).append(Offer(aspect, given))
            if not aspect.by_radio:
                yield from _dropped(line, aspect, given)
    for country, offers in by_country.items():
        yield from _disagreements(line, country, offers)


def _disagreements(line: Line, country: int, offers: list[Offer]) -> Iterator[Breach]:
    sets = alike(offers, Offer.agrees)
    usual, *others = sorted(sets, key=lambda its: -len({each.aspect.heading.group for each in its}))
    headings, other = {each.aspect.heading for each in usual}, usual[0]
    for odd in others:
        is_planned = any(_is_border(line, each.aspect, headings) for each in odd)
        for offer in odd:
            names = _variables(offer.given, other.given) or ["the values for braking"]
            group = other.aspect.heading.group
            text = (
                f"differs from {label(group)} in {listed(names[:4], 'and')} for country {country}"
            )
            groups = (offer.aspect.heading.group, group)
            name = names[0] if names[0].isupper() else "NID_PACKET"
            yield Breach(
                rules.NATIONAL_VALUES_DISAGREE, offer.given, name, text, groups, is_planned
            )


def _is_border(line: Line, aspect: Aspect, usual: set[Heading]) -> bool:
    """Its group gives the usual set for the other direction, and the area beyond is its own."""
    if aspect.heading.turned not in usual:
        return False
    for link in line.ahead(aspect):
        entering = heading_of(link).turned
        if any(each.first(3) for each in line.compared_at(entering)):
            return entering not in usual
    return True


def _variables(given: Given, other: Given) -> list[str]:
    """The names of what differs, for the message."""
    own, its = vars(given.packet), vars(other.packet)
    names = [name for name in own if name[1:4] == "_NV" and name in its]
    if own["Q_SCALE"] != its["Q_SCALE"]:
        distances = [name for name in names if name.startswith("D_")]
        own = own | {
            name: metres(given.packet, own[name]) for name in distances if own[name] != its[name]
        }
        its = its | {
            name: metres(other.packet, its[name]) for name in distances if own[name] != its[name]
        }
    return [name for name in names if own[name] != its[name]]


def _dropped(line: Line, aspect: Aspect, given: Given) -> Iterator[Breach]:
    packet, group = given.packet, aspect.heading.group
    start = 0 if is_valid_now(packet) else metres(packet, packet.D_VALIDNV)
    names_own = parts(group)[0] in packet.NID_C
    countries = f"country {listed(packet.NID_C or ['none'], 'and')}"
    for link in line.ahead(aspect):
        if any(each.first(3) for each in line.compared_at(heading_of(link))):
            return
        if link.at > start + link.accuracy:
            is_abroad = packet.NID_C and parts(link.group)[0] not in packet.NID_C
            if is_abroad and link.group in line.groups:
                text = f"the values are for {countries}, but the next group is {label(link.group)}"
                groups = (group, link.group)
                yield Breach(
                    rules.NATIONAL_VALUES_DROPPED, given, "NID_PACKET", text, groups, names_own
                )
            return
    if packet.NID_C and line.countries.isdisjoint(packet.NID_C):
        text = f"the values are for {countries}, which no group of the line has"
        yield Breach(rules.NATIONAL_VALUES_DROPPED, given, "NID_PACKET", text, (group,), True)
