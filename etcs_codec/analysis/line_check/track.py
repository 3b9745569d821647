"""The rules of SUBSET-040 that need the speed of the line, or all that a train has stored."""

from collections.abc import Iterator

from etcs_codec.analysis.aspects import in_metres
from etcs_codec.analysis.line_check import rules
from etcs_codec.analysis.line_check.findings import Breach
from etcs_codec.analysis.line_check.network import Line
from etcs_codec.analysis.line_check.runs import TRACTION_CHANGE, Held, Passage, conditions_of
from etcs_codec.codec.validation.engineering.rules import CROSSINGS_OVERLAP
from etcs_codec.language.versions import X1
from etcs_codec.supervision.announcements import read_crossing
from etcs_codec.supervision.linking import Link
from etcs_codec.supervision.terms import KM_H, label

_SAME_PLACE = 25.0  # metres, for data that two groups give
_MOST_BALISES, _WINDOW = 8, 0.8  # SUBSET-040 4.1.1.6
_PANTOGRAPH, _MAIN_SWITCH = 3, 9  # M_TRACKCOND
# The seconds by which each is to be announced (SUBSET-040 4.2.4.7).
_NOTICE = {
    TRACTION_CHANGE: (17, "the change of traction system"),
    _PANTOGRAPH: (17, "the powerless section"),
    _MAIN_SWITCH: (11, "the powerless section"),
    5: (10, "the air tightness area"),
} | dict.fromkeys((6, 7, 8, 10), (10, "the area without a special brake"))


def _seconds(held: Held, start: float, end: float) -> float | None:
    """The running time at the speed of the line, if that is known all the way."""
    if 27 not in held.profiles:
        return None
    limits = [each for each in held.profiles[27][0].limits(0) if each[0] < end and each[1] > start]
    if not limits or limits[0][0] > start or limits[-1][1] < end or not all(x[2] for x in limits):
        return None
    return sum((min(last, end) - max(first, start)) / (v * KM_H) for first, last, v in limits)


def check_density(line: Line, passage: Passage) -> Iterator[Breach]:
    """Counts only the balises that must lie between the location references of two groups."""
    aspect, _, held, _ = passage
    given = aspect.first(5)
    row = [Link(aspect.heading.group, 0, 0, aspect.heading.nominal, 0), *held.links]
    if not given:
        return
    for index, first in enumerate(row[:-1]):
        count = _size(line, first) if first.nominal else 1
        for last in row[index + 1 : index + 1 + _MOST_BALISES]:
            total = count + (1 if last.nominal else _size(line, last))
            if total > _MOST_BALISES:
                if (_seconds(held, first.at, last.at) or _WINDOW) < _WINDOW:
                    text = (
                        f"{total} balises lie within the {in_metres(last.at - first.at)} from "
                        f"{label(first.group)} to {label(last.group)}"
                    )
                    groups = (aspect.heading.group, first.group, last.group)
                    yield Breach(rules.BALISES_TOO_DENSE, given, "NID_PACKET", text, groups)
                    return
                break
            count += _size(line, last)


def _size(line: Line, link: Link) -> int:
    return line.groups[link.group].size if link.group in line.groups else 1


def check_conditions(line: Line, passage: Passage) -> Iterator[Breach]:
    aspect, before, after, is_first = passage
    groups = (aspect.heading.group,)
    is_unplaced = not line.unplaced_packets.isdisjoint((39, 68, 206, 239))
    is_unsure = is_unplaced or (is_first and not before.is_complete)
    for area in conditions_of(aspect):
        is_change = area.number == TRACTION_CHANGE
        given = aspect.first(39, 239) if is_change else aspect.first(68, 206)
        assert given
        if is_change and given.sent.message.version in X1:
            powerless = (
                each for each in after.conditions if each.number in (_PANTOGRAPH, _MAIN_SWITCH)
            )
            middles = [(each.start + each.end) / 2 for each in powerless]
            if area.start and all(abs(each - area.start) > _SAME_PLACE for each in middles):
                text = f"{in_metres(area.start)} is not the middle of a powerless section"
                doubt = is_unsure or not middles
                yield Breach(rules.TRACTION_CHANGE_PLACE, given, "D_TRACTION", text, groups, doubt)
            continue
        is_known = any(
            old.number == area.number
            and old.start - _SAME_PLACE <= area.start <= old.end + _SAME_PLACE
            for old in before.conditions
        )
        if is_known or area.number not in _NOTICE or (is_first and not area.start):
            continue
        least, name = _NOTICE[area.number]
        seconds = _seconds(after, 0, area.start) if area.start else 0
        if seconds is not None and seconds < least - 0.05:
            text = f"first announces {name} {in_metres(area.start)} ahead"
            text += f", which is {seconds:.1f} s; it needs {least} s"
            yield Breach(rules.CONDITION_TOO_LATE, given, "NID_PACKET", text, groups, is_unsure)


def check_crossings(passage: Passage) -> Iterator[Breach]:
    for given in passage.aspect.all(88):
        new, group = read_crossing(given.packet, 0), passage.aspect.heading.group
        for old, sender in passage.after.crossings:
            if sender != group and old.start < new.end and new.start < old.end:
                text = f"crossing {new.number} overlaps crossing {old.number} of {label(sender)}"
                yield Breach(CROSSINGS_OVERLAP, given, "D_LX", text, (group, sender))


def check_memory(passage: Passage) -> Iterator[Breach]:
    aspect, _, held, _ = passage
    steps = {number: len(profile.steps) for number, (profile, _) in held.profiles.items()}
    conditions = sum(each.number != TRACTION_CHANGE for each in held.conditions)
    for number, count, most, what, item in (
        (27, steps.get(27, 0), 50, "static speeds", "d"),
        (65, len(held.restrictions), 30, "temporary speed restrictions", "e"),
        (21, steps.get(21, 0), 50, "gradients", "f"),
        (68, conditions, 20, "track conditions", "l"),
        (88, len(held.crossings), 10, "level crossings", "v"),
    ):
        if count > most and (given := aspect.first(number)):
            text = f"a train holds {count} {what} here, but need not store more than {most}"
            groups, clause = (aspect.heading.group,), f"{rules.ON_BOARD_MEMORY.clause} {item})"
            yield Breach(rules.ON_BOARD_MEMORY, given, "NID_PACKET", text, groups, clause=clause)
