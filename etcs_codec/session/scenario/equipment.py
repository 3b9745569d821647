"""Who tells the train what a scenario states. Whatever nobody can tell it is an error."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from etcs_codec.errors import EtcsError
from etcs_codec.schema.errors import EncodeError
from etcs_codec.session import signals
from etcs_codec.session.line import BESIDE, Line, Signal
from etcs_codec.session.national_values import packet_3
from etcs_codec.session.scenario.pzb import PzbSetup, unplanned_levels
from etcs_codec.session.scenario.script import Cue
from etcs_codec.session.scenario.sections import under
from etcs_codec.supervision.terms import L1, Level, label, parts

_LEVEL_1_AUTHORITY = 12
_FOR_AN_RBC = ("emergency_stop", "request_stop")
_BY_PZB = "a magnet or the LZB in the level of the PZB"


def with_level_1(line: Line, first_level: Level) -> Line:
    """Each signal in level 1 drives the group beside it, unless it names one."""
    equipped = [
        _equipped(line, each, _level_at(line, first_level, each.at)) for each in line.signals
    ]
    line = replace(line, signals=equipped)
    driven = [
        group for each in equipped if each.group is not None for group in (each.group, *each.infill)
    ]
    if len(set(driven)) < len(driven):
        twice = next(group for group in driven if driven.count(group) > 1)
        raise EncodeError(f"group {label(twice)} is driven twice", "line.signals")
    with under("line.signals"):
        for group in driven:  # with all clear, a group has most to say
            signals.telegrams(line, line.group_of[group], ())
    return line


def with_national_values(line: Line, given: Mapping[str, object], start: float) -> Line:
    """Each RBC sends them with its parameters. Without one, the first group with room does."""
    countries = sorted({parts(group)[0] for group in line.group_of}) or [0]
    given = {"NID_C": countries, **given}
    centres = {
        number: centre._replace(parameters=(*centre.parameters, packet_3(given, centre.version)))
        for number, centre in line.centres.items()
    }
    if centres:
        areas = [area._replace(centre=centres[area.centre.identity]) for area in line.areas]
        return replace(line, areas=areas)
    for index, group in enumerate(line.groups):
        if group.link.at > start and len(group.balises) == len(group.telegrams):
            group = group._replace(packets=(*group.packets, packet_3(given, group.version)))
            with suppress(EtcsError):
                group = group.sending(signals.fill(group, group.packets))
                signals.telegrams(line, group, ())
                return replace(
                    line, groups=[*line.groups[:index], group, *line.groups[index + 1 :]]
                )
    return line


def refuse_unused(line: Line, first_level: Level, cues: list[Cue], pzb: PzbSetup | None) -> None:
    actions = [action for cue in cues for action in cue.actions]
    switched = {value for name, value in actions if name in ("clear", "stop", "request_stop")}
    driving = [each for each in line.signals if each.group is not None]
    told = {*driving, *(end for each in driving for end in signals.signals_ahead(line, each))}
    national = _national_signals(line, first_level, cues, pzb) if pzb else set()
    ends = _in_reach_of_etcs(line, first_level, cues)
    for other in (each for each in line.pzb_signals if each.name not in ends):
        if other.name not in national and (other.name in switched or not other.clear):
            raise EncodeError(
                f"nothing tells the train of the aspect of signal {other.name}; it needs {_BY_PZB}",
                "line.signals",
            )
    for signal in (each for each in line.signals if each not in told and each.name not in national):
        level = _level_at(line, first_level, signal.at)
        is_landmark = not level.supervised and signal.clear and signal.name not in switched
        if level.number == L1 or not (line.areas or is_landmark):
            raise EncodeError(
                f"nothing tells the train of signal {signal.name}, which stands in level {level}; "
                f"it needs an RBC in level 2, or in level 1 a linked group within {BESIDE:g} m "
                f"before it, or {_BY_PZB}",
                "line.signals",
            )
    if line.areas:
        return
    if name := next((name for name, _ in actions if name in _FOR_AN_RBC), None):
        raise EncodeError(f"{name} needs an RBC, and the scenario has none", "events")
    reaches = [
        (each.at, max([end.at for end in signals.signals_ahead(line, each)], default=line.end))
        for each in driving
    ]
    stated = [("transitions", each.at, each.at) for each in line.transitions]
    stated += [
        ("on_sight" if each.speed is None else "restrictions", each.start, each.end)
        for each in line.stretches
    ]
    for key, start, end in stated:
        if not any(first < end and start <= last for first, last in reaches):
            raise EncodeError(
                f"nothing tells the train of the one at {start:,.10g} m; that needs an RBC, a "
                "level 1 signal before it, or else a packet in a group",
                f"line.{key}",
            )


def _in_reach_of_etcs(line: Line, first_level: Level, cues: list[Cue]) -> set[str]:
    """The signals that can end an authority: in a supervised level, and the first beyond it."""
    if not line.pzb_signals or any(True for _ in unplanned_levels(line, cues)):
        return {each.name for each in line.signals}
    supervised = [_level_at(line, first_level, each.at).supervised for each in line.signals]
    in_rear = [first_level.supervised, *supervised]
    sides = zip(line.signals, supervised, in_rear, strict=False)
    return {signal.name for signal, is_here, is_in_rear in sides if is_here or is_in_rear}


def _national_signals(line: Line, first_level: Level, cues: list[Cue], pzb: PzbSetup) -> set[str]:
    """Those for which a magnet or the LZB can act, as the train may be in the level of the PZB."""
    is_anywhere = pzb.ntc in unplanned_levels(line, cues)

    def is_in_charge(place: float) -> bool:  # a border has the levels of both its sides
        levels = (_level_at(line, first_level, each) for each in (place - 1, place))
        return is_anywhere or any(level.ntc == pzb.ntc for level in levels)

    places = [(each.signal, each.at) for each in pzb.trackside.magnets if each.signal]
    if any(name == "lzb" for cue in cues for name, _ in cue.actions):
        places += ((each.name, each.at) for each in pzb.trackside.signals)
    return {name for name, place in places if is_in_charge(place)}


def _level_at(line: Line, first_level: Level, place: float) -> Level:
    passed = (each.levels[0] for each in reversed(line.transitions) if each.at <= place)
    return next(passed, first_level)


def _equipped(line: Line, signal: Signal, level: Level) -> Signal:
    group = signal.group
    if group is None and level.number == L1:
        beside = [
            each.link.group
            for each in line.groups
            if each.linked
            and 0 <= signal.at - each.link.at <= BESIDE
            and all(packet.NID_PACKET != _LEVEL_1_AUTHORITY for packet in each.packets)
        ]
        group = beside[-1] if beside else None
    if group is None and (signal.infill or signal.speed != Signal._field_defaults["speed"]):
        raise EncodeError(
            f"signal {signal.name} has infill or a speed, but no group; that needs level 1 and a "
            f"linked group within {BESIDE:g} m before it, and it stands in level {level}",
            "line.signals",
        )
    for each in () if group is None else (group, *signal.infill):
        if each not in line.links or line.links[each].at > signal.at:
            text = f"signal {signal.name} needs {label(each)} to be a linked group before it"
            raise EncodeError(text, "line.signals")
    return signal._replace(group=group)
