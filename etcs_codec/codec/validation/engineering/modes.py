"""The rules about mode profiles, and about texts that depend on a mode or a level."""

from collections.abc import Iterator
from itertools import pairwise
from typing import TypeVar

from etcs_codec.codec.validation.engineering import rules
from etcs_codec.codec.validation.engineering.content import Content, Placed
from etcs_codec.codec.validation.rule import Violation
from etcs_codec.language.versions import X1, until
from etcs_codec.schema.node import Node

_NO_DISTANCE = 32767  # now, infinite, or no condition
_SHUNTING = 1  # M_MAMODE
_SH_AUTHORISED = 28
_UNSUPERVISED = {0, 1}  # levels 0 and NTC
# M_MODETEXTDISPLAY. Stand By and Post Trip are left for a mode profile, but not for a level.
_FS, _OS, _SR, _AD, _UN, _SB, _PT, _LS = 0, 1, 2, 3, 4, 6, 8, 12
_SUPERVISED_MODES = {_FS, _OS, _SR, _AD, _LS}
_ORDERED_MODES = {0: _OS, 2: _LS}  # by M_MAMODE

T = TypeVar("T")


def mode_profile(placed: Placed, content: Content) -> Iterator[Violation]:
    areas = placed.packet.areas
    for index, (area, following) in enumerate(pairwise(areas), 1):
        name = f"areas[{index}].D_MAMODE"
        if area.M_MAMODE == _SHUNTING:
            yield placed.breaks(rules.AREA_BEYOND_SHUNTING, name, "follows a Shunting area")
        elif following.D_MAMODE < area.L_MAMODE or area.L_MAMODE == _NO_DISTANCE:
            yield placed.breaks(rules.MODE_AREAS_OVERLAP, name, "starts within the area before it")
    if any(each.packet.V_MAIN == 0 for each in content.beside(placed, 12)):
        if placed.message.version in X1:
            text, clause = "a mode profile comes with V_MAIN 0", "SUBSET-040 6.2.1.2.1"
            yield placed.breaks(rules.MODE_PROFILE_AT_STOP, "NID_PACKET", text, clause)
        elif areas[0].D_MAMODE:
            text = "is not 0 m, although V_MAIN is 0"
            yield placed.breaks(rules.MODE_PROFILE_AT_STOP, "areas[0].D_MAMODE", text)
    if areas[0].M_MAMODE == _SHUNTING and _is_here(placed):
        for order in filter(_is_here, content.beside(placed, 41, 46)):
            levels = [each.M_LEVELTR for each in order.packet.levels]
            if _UNSUPERVISED.issuperset(_kept(order, levels)):
                text = f"orders Shunting here, while packet {order.number} orders level 0 or NTC"
                yield placed.breaks(rules.SHUNTING_AT_TRANSITION, "areas[0].M_MAMODE", text)


def _is_here(placed: Placed) -> bool:
    """Whether a mode profile or a level order acts at once."""
    if placed.reference:
        return False
    if placed.number == 80:
        return bool(placed.packet.areas[0].D_MAMODE == 0)
    return placed.number == 46 or placed.packet.D_LEVELTR in (0, _NO_DISTANCE)


def shunting_list(placed: Placed, content: Content) -> Iterator[Violation]:
    if content.is_whole and vars(placed.message).get("NID_MESSAGE") != _SH_AUTHORISED:
        areas = (area for each in content.beside(placed, 80) for area in each.packet.areas)
        if all(area.M_MAMODE != _SHUNTING for area in areas):
            text = "packet 49 comes without a mode profile for Shunting"
            yield placed.breaks(rules.SHUNTING_LIST_ALONE, "NID_PACKET", text)


def text_conditions(placed: Placed, content: Content) -> Iterator[Violation]:
    start, end = placed.packet.start, placed.packet.end
    if start.D_TEXTDISPLAY == _NO_DISTANCE != end.L_TEXTDISPLAY:
        text = "is a distance, but D_TEXTDISPLAY gives no start"
        yield placed.breaks(rules.TEXT_WITHOUT_START, "end.L_TEXTDISPLAY", text)
    no_level = 5 if placed.message.version in until("2.3") else 4
    for order in filter(_is_here, content.beside(placed, 41, 46, 80)):
        text = f"can be left through packet {order.number} of the same message"
        for name, condition in (("start", start), ("end", end)):
            if _leaves_mode(order, condition.M_MODETEXTDISPLAY):
                yield placed.breaks(rules.TEXT_CONDITION_LEFT, f"{name}.M_MODETEXTDISPLAY", text)
            level = condition.M_LEVELTEXTDISPLAY
            if level != no_level and _leaves_level(order, condition):
                yield placed.breaks(rules.TEXT_CONDITION_LEFT, f"{name}.M_LEVELTEXTDISPLAY", text)


def _leaves_mode(order: Placed, mode: int) -> bool:
    if order.number == 80:
        ordered = _ORDERED_MODES.get(order.packet.areas[0].M_MAMODE)
        return mode != ordered and mode in (*_SUPERVISED_MODES, _SB, _PT)
    levels = [each.M_LEVELTR for each in order.packet.levels]
    if mode == _UN:
        return 0 not in _kept(order, levels)
    return mode in _SUPERVISED_MODES and _UNSUPERVISED.issuperset(_kept(order, levels))


def _leaves_level(order: Placed, condition: Node) -> bool:
    if order.number == 80:
        return False
    levels = [(each.M_LEVELTR, vars(each).get("NID_NTC")) for each in order.packet.levels]
    return (condition.M_LEVELTEXTDISPLAY, vars(condition).get("NID_NTC")) not in _kept(
        order, levels
    )


def _kept(order: Placed, levels: list[T]) -> list[T]:
    """The levels in which a train is sure to stay (5.10.2.4, 5.10.3.14)."""
    return levels if order.number == 46 else levels[:1]
