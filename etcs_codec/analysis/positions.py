"""What a position report or the header of a JRU record says about its train."""

from bisect import bisect_right
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import IntEnum
from functools import cache
from itertools import pairwise
from operator import itemgetter
from typing import Any

from etcs_codec.codec.message import Message
from etcs_codec.language.variables import M_MODE, V_TRAIN
from etcs_codec.schema.meaning import Distance, Quantity
from etcs_codec.schema.node import Packet
from etcs_codec.supervision.terms import FAR, NOMINAL, NTC, REVERSE, UNKNOWN_GROUP

MAX_SILENCE = 60.0  # seconds; after that, nothing is assumed about where the train went
BOTH_WAYS = (NOMINAL, REVERSE)

_BY_LRBG = itemgetter(
    *("Q_SCALE", "NID_LRBG", "D_LRBG", "Q_DLRBG", "Q_DIRLRBG"), "L_DOUBTOVER", "L_DOUBTUNDER"
)
_BY_SOLR = itemgetter(
    *("Q_SCALE_SOLR", "NID_SOLR", "D_SOLR", "Q_DSOLR", "Q_DIRSOLR"),
    *("L_DOUBTOVER_SOLR", "L_DOUBTUNDER_SOLR"),
)
_STEPS = (*map(float, Distance.STEPS), None)  # by Q_SCALE
_DIRECTIONS = (REVERSE, NOMINAL, None, None)  # by their raw value


class Brake(IntEnum):
    """By the JRU message that records its command. The stronger one comes first."""

    EMERGENCY = 3
    SERVICE = 4


@dataclass(slots=True)
class Position:
    """Directions are NOMINAL or REVERSE against `group`. Whatever is unknown is None."""

    record: int
    time: float | None
    speed: float | None
    level: int
    mode: int
    group: int
    distance: float | None = None
    over_reading: float | None = None
    under_reading: float | None = None
    resolution: float = 1.0
    side: int | None = None
    facing: int | None = None
    running: int | None = None
    on_two_groups: bool = False
    """Packet 1 takes the way from the previous group as nominal, whatever the group's own."""

    # The journey adds these.
    place: float | None = None
    stretch: int = -1
    brake: Brake | None = None

    @property
    def way(self) -> int | None:
        """The direction in which the train runs or, at rest, is about to."""
        ways = (self.facing, self.running) if self.speed == 0 else (self.running, self.facing)
        return next((way for way in (*ways, self.side) if way is not None), None)

    def beyond_group(self, heading: int | None) -> float:
        """How far the front end is past the group. It is short of it only if `side` says so."""
        assert self.distance is not None
        is_short = self.side != heading and heading is not None and self.side is not None
        return -self.distance if is_short else self.distance

    def is_recent(self, now: float | None) -> bool:
        """Whether so little time has passed that the way since can be filled in."""
        if now is None or self.time is None:
            return False
        return -1 <= now - self.time <= MAX_SILENCE  # two links may swap reports


Axis = Callable[[Position], float | None]


def report_of(message: Message) -> Packet | None:
    """The position report in a radio message from a train."""
    for packet in message.packets:
        if "D_LRBG" in packet.__dict__:
            return packet
    return None


def read_position(message: Message, record: int = 0, time: float | None = None) -> Position | None:
    values: dict[str, Any] = message.__dict__
    if message.kind == "radio" and "NID_ENGINE" in values and (report := report_of(message)):
        values = report.__dict__
    elif message.kind != "jru":
        return None
    read = _BY_SOLR if "NID_SOLR" in values else _BY_LRBG
    scale, group, distance, side, facing, over, under = read(values)
    speed = _speed(message.kind, message.version, values["V_TRAIN"])
    level, mode = values["M_LEVEL"], values["M_MODE"]
    if group == UNKNOWN_GROUP or distance == FAR or (step := _STEPS[scale]) is None:
        return Position(record, time, speed, level, mode, group)
    return Position(
        record,
        time,
        speed,
        level,
        mode,
        group,
        distance * step,
        None if over == FAR else over * step,
        None if under == FAR else under * step,
        step,
        _DIRECTIONS[side],
        _DIRECTIONS[facing],
        _DIRECTIONS[values.get("Q_DIRTRAIN", 2)],
        "NID_PRVLRBG" in values,
    )


@cache
def _speed(kind: str, version: str, raw: int) -> float | None:
    variable = V_TRAIN
    if kind == "jru":
        from etcs_codec.language.juridical import header  # slow to import

        variable = header.V_TRAIN
    meaning = variable.at(version).meaning
    if raw in meaning.names:
        return 0 if meaning.names[raw] == "standstill" else None
    assert isinstance(meaning, Quantity)
    return None if meaning.is_spare(raw) else raw * int(meaning.step)


@cache
def mode_name(mode: int) -> str:
    return M_MODE.at("3.0").meaning.text(mode)


@cache
def level_name(level: int) -> str:
    return "NTC" if level == NTC else str(max(level - 1, 0))


def interpolation(positions: Iterable[Position], axis: Axis) -> Callable[[float], float | None]:
    """From a time to a place on `axis`, at a position or between two that join."""
    known = [
        (each, x) for each in positions if (x := axis(each)) is not None and each.time is not None
    ]
    legs: list[tuple[Any, ...]] = [(each.time, each.time, x, x) for each, x in known]
    legs += (
        (first.time, second.time, here, there)
        for (first, here), (second, there) in pairwise(known)
        if first.is_recent(second.time) and first.stretch == second.stretch
    )
    legs.sort()
    starts = [leg[0] for leg in legs]

    def place_at(time: float) -> float | None:
        index = bisect_right(starts, time) - 1
        if index < 0 or time > legs[index][1]:
            return None
        start, end, here, there = legs[index]
        return float(here + (there - here) * (time - start) / ((end - start) or 1))

    return place_at
