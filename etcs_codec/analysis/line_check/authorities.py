"""An authority against its profiles, against its infill, and against the groups at its end."""

from collections.abc import Iterator

from etcs_codec.analysis.aspects import PROFILES, ROUNDING, Aspect, Packets, heading_of, in_metres
from etcs_codec.analysis.dialogue.rules import AUTHORITY_BEYOND_PROFILE
from etcs_codec.analysis.line_check import rules
from etcs_codec.analysis.line_check.findings import Breach
from etcs_codec.analysis.line_check.network import Line
from etcs_codec.analysis.line_check.runs import Held, Passage
from etcs_codec.supervision.profiles import Profile
from etcs_codec.supervision.terms import label

_FRONT_END = 12.5  # metres ahead of the antenna, at most (SUBSET-040 4.1.2.2)
_SIDE_LOBE, _NEXT_BALISE = 1.3, 12.0  # SUBSET-040 4.1.1.4 and 4.1.1.2


def check_own_profiles(aspect: Aspect) -> Iterator[Breach]:
    for packets in (aspect, aspect.infill):
        for text in packets.short_profiles():
            yield _uncovered(packets, text, aspect, doubt=packets.is_stop)


def _uncovered(
    packets: Packets, text: str, aspect: Aspect, *others: int, doubt: bool = False
) -> Breach:
    given = packets.first(12, 15)
    assert given
    groups = (aspect.heading.group, *others)
    return Breach(AUTHORITY_BEYOND_PROFILE, given, "L_ENDSECTION", text, groups, doubt)


def check_stored_profiles(line: Line, passage: Passage) -> Iterator[Breach]:
    """What a message does not cover itself must have come from the rear."""
    aspect, before, after, is_first = passage
    parts: list[tuple[Packets, Held, float]] = [(aspect, before, 0)]
    parts += ((aspect.infill, after, x.at) for x in after.links if x.group == aspect.main_signal)
    for packets, held, origin in parts:
        for number, name in PROFILES.items():
            needed = _from_the_rear(packets, number)
            doubt, is_own = number in line.unplaced_packets, number in packets.profiles
            if needed and number not in held.profiles:
                text = f"neither this group nor one in rear gives a {name} profile from here"
                doubt |= not held.is_complete or (is_first and is_own)
                yield _uncovered(packets, text, aspect, doubt=doubt)
            elif needed:
                stored, sender = held.profiles[number]
                if lack := _lack(stored, origin, needed):
                    what = "its own starts" if is_own else "the authority"
                    text = f"the {name} profile of {label(sender)} {lack}"
                    text += f", {what} at {in_metres(needed)}"
                    yield _uncovered(packets, text, aspect, sender, doubt=doubt)


def _from_the_rear(packets: Packets, number: int) -> float:
    """How far the authority needs a profile that does not come with it."""
    end = packets.authority.supervised_location if packets.authority else 0
    if own := packets.profiles.get(number):
        start = own.steps[0].at if own.steps else 0
        return min(start, end) if start > _FRONT_END else 0
    return end


def _lack(stored: Profile, origin: float, needed: float) -> str | None:
    if stored.covers(origin + min(_FRONT_END, needed), origin + needed - ROUNDING):
        return None
    if stored.steps and stored.steps[0].at > origin + _FRONT_END:
        return f"starts only at {in_metres(stored.steps[0].at - origin)}"
    end = next((start for start, stop in stored.gaps if stop > origin), stored.end)
    return f"ends at {in_metres(end - origin)}"


def check_infill(passage: Passage) -> Iterator[Breach]:
    aspect, _, after, is_first = passage
    given, reference = aspect.first(136), aspect.main_signal
    if not given or reference is None or not aspect.infill.authority or is_first:
        return
    groups = (aspect.heading.group, reference)
    main = next((each for each in after.links if each.group == reference), None)
    if not main:
        text = f"refers to {label(reference)}, which the linking of a passing train lacks"
        doubt = not after.authority  # no train may be in Full Supervision here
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
        aspects = line.compared_at(heading_of(link))
        if room < _SIDE_LOBE and any(each.authority for each in aspects):
            text = (
                f"the authority ends at {in_metres(aspect.authority.end)}, and "
                f"{label(link.group)}, which gives the next, lies at {in_metres(link.at)}"
            )
            groups = (aspect.heading.group, link.group)
            yield Breach(rules.GROUP_AT_END_OF_AUTHORITY, given, "L_ENDSECTION", text, groups)
