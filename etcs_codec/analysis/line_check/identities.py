"""Telling the aspects of a switchable balise from two groups that have one identity."""

from collections.abc import Iterator

from etcs_codec.analysis.aspects import Heading, Sent, aspects_of, heading_of
from etcs_codec.analysis.line_check import rules
from etcs_codec.analysis.line_check.findings import Breach
from etcs_codec.analysis.line_check.groups import Group
from etcs_codec.analysis.line_check.network import Line
from etcs_codec.capture.tally import label as place_of
from etcs_codec.codec.validation.groups import FITS_ALL
from etcs_codec.schema.node import Packet
from etcs_codec.supervision.terms import label
from etcs_codec.text import listed

_INSTALLED = ("N_TOTAL", "Q_LINK")  # what no signal switches
# What a signal switches: the authority, the mode, restrictions, repositioning, orders to stop.
_SIGNALLED = {12, 16, 65, 66, 80, 132, 137}


def check_identities(line: Line) -> Iterator[Breach]:
    """Unlinked groups may share an identity (3.18.4.4.3)."""
    for group in line.groups.values():
        if group.is_linked:
            evidence = (*_by_header(group), *_by_counter(group), *_by_place(line, group))
            yield from evidence[:1] or shared_counter(group)


def _twice(group: Group, sent: Sent, text: str, *others: int) -> Breach:
    text = f"two groups have this identity: {text}"
    return Breach(rules.IDENTITY_TWICE, sent, "NID_BG", text, (group.identity, *others))


def _by_header(group: Group) -> Iterator[Breach]:
    for balise in group.balises:
        first = balise.telegrams[0]
        for name in _INSTALLED:
            for other in balise.telegrams[1:]:
                if getattr(first.message, name) != getattr(other.message, name):
                    text = f"the telegram at {place_of(first.record)} has this N_PIG too"
                    yield _twice(group, other, f"{text}, but another {name}")
                    return


def _rivals(group: Group) -> Iterator[list[Sent]]:
    """Telegrams of one balise that have the same counter, but other packets."""
    for balise in group.balises:
        for telegrams in balise.by_counter.values():
            packets = telegrams[0].message.packets
            if others := [each for each in telegrams[1:] if each.message.packets != packets]:
                yield [telegrams[0], *others]


def _by_counter(group: Group) -> Iterator[Breach]:
    """Aspects of two balises need a counter, or a train could mix them (3.16.2.4.7)."""
    rivals = list(_rivals(group))
    if _is_at_one_place(group, rivals):
        return
    switched: dict[bool, dict[int, Sent]] = {True: {}, False: {}}  # by direction and counter
    for sent, other, *_ in rivals:
        told, counter = [_told(group, each) for each in (sent, other)], sent.message.M_MCOUNT
        for way in (way for way in (True, False) if told[0].get(way) != told[1].get(way)):
            earlier = switched[way]
            for first in (earlier[n] for n in earlier if n == counter or FITS_ALL in (n, counter)):
                pigs = first.message.N_PIG, sent.message.N_PIG
                if pigs[0] != pigs[1] and not (first.message.M_DUP and sent.message.M_DUP):
                    text = f"N_PIG {pigs[0]} and {pigs[1]} each have several telegrams"
                    yield _twice(group, other, f"{text} with M_MCOUNT {counter}")
            earlier.setdefault(counter, sent)


def _is_at_one_place(group: Group, rivals: list[list[Sent]]) -> bool:
    """The group links, and its rival telegrams all link alike."""

    def linking(sent: Sent) -> list[Packet]:
        return [each for each in sent.message.packets if each.NID_PACKET == 5]

    is_alike = all(linking(each) == linking(first) for first, *others in rivals for each in others)
    return is_alike and any(map(linking, group.telegrams))


def _told(group: Group, sent: Sent) -> dict[bool, list[object]]:
    return {
        aspect.heading.nominal: [
            each.packet for part in (aspect, aspect.infill) for each in part.all(*part.by_number)
        ]
        for aspect in aspects_of(group.identity, [sent])
    }


def _by_place(line: Line, group: Group) -> Iterator[Breach]:
    sent = group.telegrams[-1]
    nominal, reverse = (Heading(group.identity, way) for way in (True, False))
    sides = [[each.group for each in line.after(heading)] for heading in (nominal, reverse)]
    if nominal in line.after(nominal):
        hop = line.after(nominal)[nominal][0]
        yield _twice(
            group, sent, f"the linking of {label(hop.sender)} puts it behind itself", hop.sender
        )
    has_rivals = any(_rivals(group))
    forks = sum(len(set(side)) > 1 for side in sides)
    around = list(dict.fromkeys(sides[1] + sides[0]))
    text = f"it has the neighbours {listed(map(label, around or [0]), 'and')}"
    if line.is_on_ring(nominal) and forks + has_rivals >= 2 and _is_announced_twice(line, nominal):
        yield _twice(group, sent, f"{text}, and the line comes back to it", *around)
    if has_rivals and all(len(_own_neighbours(line, each)) > 1 for each in (nominal, reverse)):
        yield _twice(group, sent, f"{text} under one M_MCOUNT", *around)
    for heading in (nominal, reverse) if has_rivals else ():
        for missing in _displaced(line, heading):
            yield _twice(group, sent, f"one lies where linking has {label(missing)}", missing)


def _displaced(line: Line, heading: Heading) -> Iterator[int]:
    """Groups within the line that have no telegram, and lie as far before a next group."""
    following = _own_neighbours(line, heading)
    is_suspect = len(following) > 1 or any(shared_counter(line.groups[heading.group]))
    for each in sorted(following) if is_suspect else ():
        own = line.after(heading)[each][0]
        for other, hops in line.after(each.turned).items():
            is_lost = other.group not in line.groups and line.after(other)
            if is_lost and own.agrees(hops[0].distance, hops[0].accuracy):
                yield other.group


def _own_neighbours(line: Line, heading: Heading) -> set[Heading]:
    return {heading_of(each.links[0]) for each in line.aspects_at(heading) if each.links}


def _is_announced_twice(line: Line, heading: Heading) -> bool:
    """Linking that skips groups gives several neighbours too, but not in the group's own."""
    return any(len(_own_neighbours(line, each)) > 1 for each in (heading, heading.turned))


def shared_counter(group: Group) -> Iterator[Breach]:
    """One switchable balise beside fixed ones needs no counter."""
    for sent, other, *_ in _rivals(group):
        counter = sent.message.M_MCOUNT
        numbers = {packet.NID_PACKET for each in (sent, other) for packet in each.message.packets}
        if counter != FITS_ALL or not numbers & _SIGNALLED:
            text = f"another telegram, at {place_of(sent.record)}, has this N_PIG and M_MCOUNT too"
            yield Breach(rules.SHARED_COUNTER, other, "M_MCOUNT", text, (group.identity,))
            return
