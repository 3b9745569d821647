"""An authority against its profiles, against its infill, and against the groups at its end."""

from collections.abc import Iterator

from etcs_codec.analysis.aspects import PROFILES, ROUNDING, Aspect, Packets, heading_of, in_metres
from etcs_codec.analysis.dialogue.rules import AUTHORITY_BEYOND_PROFILE
from etcs_codec.analysis.line_check import rules
from etcs_codec.analysis.line_check.findings import Breach
from etcs_codec.analysis.line_check.network import Line
from etcs_codec.analysis.line_check.runs import Held, Passage
from etcs_codec.supervision.terms import label

_FRONT_END = 12.5  # metres ahead of the antenna, at most (SUBSET-040 4.1.2.2)
_SIDE_LOBE, _NEXT_BALISE = 1.3, 12.0  # SUBSET-040 4.1.1.4 and 4.1.1.2


def check_own_profiles(aspect: Aspect) -> Iterator[Breach]:
    for packets in (aspect, aspect.infill):
        for text in packets.short_profiles():
            yield _uncovered(packets, text, aspect)


def _uncovered(
    packets: Packets, text: str, aspect: Aspect, *others: int, doubt: bool = False
) -> Breach:
    given = packets.first(12, 15)
    assert given
    groups = (aspect.heading.group, *others)
    return Breach(AUTHORITY_BEYOND_PROFILE, given, "L_ENDSECTION", text, groups, doubt)


def check_stored_profiles(passage: Passage) -> Iterator[Breach]:
    aspect, before, after, is_first = passage
    yield from _covered(aspect, aspect, before, 0, is_first)
    main = next((each for each in after.links if each.group == aspect.main_signal), None)
    if main:
        yield from _covered(aspect, aspect.infill, after, main.at, is_first)


def _covered(
    aspect: Aspect, packets: Packets, held: Held, origin: float, is_first: bool
) -> Iterator[Breach]:
    """What the message does not cover itself, from `origin` on, must have come from the rear."""
    if not packets.authority:
        return
    end = packets.authority.supervised_location
    for number, name in PROFILES.items():
        own = packets.profiles.get(number)
        needed = min(own.steps[0].at, end) if own and own.steps else end
        if (own and not own.steps) or needed <= (_FRONT_END if own else 0):
            continue
        what = (
            f"its own starts at {in_metres(needed)}"
            if own
            else f"the authority at {in_metres(end)}"
        )
        if number not in held.profiles:
            text = f"neither this group nor one in rear gives a {name} profile from here"
            doubt = not held.is_complete or (is_first and own is not None)
            yield _uncovered(packets, text, aspect, doubt=doubt)
            continue
        stored, sender = held.profiles[number]
        start = stored.steps[0].at - origin if stored.steps else 0
        if stored.end - origin + ROUNDING < needed:
            text = f"the {name} profile of {label(sender)} ends at {in_metres(stored.end - origin)}"
            yield _uncovered(packets, f"{text}, {what}", aspect, sender, doubt=not held.is_complete)
        elif start > _FRONT_END:
            text = f"the {name} profile of {label(sender)} starts only at {in_metres(start)}"
            yield _uncovered(packets, text, aspect, sender, doubt=not held.is_complete)


def check_infill(passage: Passage) -> Iterator[Breach]:
    aspect, _, after, is_first = passage
    given, reference = aspect.first(136), aspect.main_signal
    if not given or reference is None or not aspect.infill.authority or is_first:
        return
    groups = (aspect.heading.group, reference)
    main = next((each for each in after.links if each.group == reference), None)
    if not main:
        text = f"refers to {label(reference)}, which the linking of a passing train lacks"
        doubt = not after.is_complete or not after.authority
        yield Breach(rules.INFILL_NOT_LINKED, given, "NID_BG", text, groups, doubt)
    elif after.authority and 0 < after.authority[0] < main.at - ROUNDING:
        end, sender = after.authority
        text = (
            f"refers to {label(reference)} at {in_metres(main.at)}, but the authority of "
            f"{label(sender)} ends at {in_metres(end)}"
        )
        yield Breach(rules.INFILL_BEYOND_AUTHORITY, given, "NID_BG", text, (*groups, sender))


def check_end(line: Line, aspect: Aspect) -> Iterator[Breach]:
    given = aspect.first(12)
    if not given or not aspect.authority:
        return
    for link in line.ahead(aspect):
        room = aspect.authority.end - link.at
        if room < -_NEXT_BALISE:
            return
        if room < _SIDE_LOBE and any(each.authority for each in line.aspects_at(heading_of(link))):
            text = (
                f"the authority ends at {in_metres(aspect.authority.end)}, and "
                f"{label(link.group)}, which gives the next, lies at {in_metres(link.at)}"
            )
            groups = (aspect.heading.group, link.group)
            yield Breach(rules.GROUP_AT_END_OF_AUTHORITY, given, "L_ENDSECTION", text, groups)
