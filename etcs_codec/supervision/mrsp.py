"""The most restrictive speed profile (3.11, 3.13.7), for the front end of the train."""

from collections.abc import Iterable
from heapq import heappop, heappush
from operator import itemgetter

from etcs_codec.supervision.profiles import Limit, Step
from etcs_codec.supervision.terms import INFINITY, WITH_AUTHORITY, Mode
from etcs_codec.supervision.track import Track

SUPERVISED = (*WITH_AUTHORITY, Mode.SR, Mode.SH, Mode.UN)  # the modes with a profile (4.5.2)


def restrictions(
    track: Track,
    mode: Mode,
    train_length: float,
    max_speed: float,
    overriding: bool = False,
    mode_speed: float | None = None,
) -> list[Limit]:
    """All that table 4.5.2 names for the mode. A `mode_speed` from the track beats the national."""
    if mode not in SUPERVISED:
        return []
    national, has_authority = track.national, mode in WITH_AUTHORITY
    speed = national.speeds.get(mode, INFINITY) if mode_speed is None else mode_speed
    if overriding and not has_authority:
        speed = min(speed, national.override_speed)
    limits = [(-INFINITY, INFINITY, speed)]
    if mode is Mode.SH:
        return limits
    limits.append((-INFINITY, INFINITY, max_speed))
    for each in track.restrictions:
        limits.append(each.limit(train_length))
    if has_authority:
        limits += track.speeds.limits(train_length)
        limits += track.signalled.limits(0)
        for each in track.axle_loads:
            limits.append(each.limit(train_length))
        for crossing in track.crossings.values():
            if crossing.opened is not None:
                limits.append((crossing.opened, crossing.end, crossing.speed))
    return limits


def most_restrictive(limits: Iterable[Limit]) -> tuple[Step, ...]:
    """The lowest speed at each place, as steps from minus infinity on. Infinity is no limit."""
    return tuple(map(Step, *lowest_speeds(limits)))


def lowest_speeds(limits: Iterable[Limit]) -> tuple[list[float], list[float]]:
    """The places and the speeds of those steps."""
    waiting = sorted([each for each in limits if each[0] < each[1]], reverse=True)
    places = {-INFINITY, *map(itemgetter(0), waiting), *map(itemgetter(1), waiting)} - {INFINITY}
    in_force: list[tuple[float, float]] = []  # speed and end
    starts, speeds, last = [], [], None
    for place in sorted(places):
        while waiting and waiting[-1][0] <= place:
            _, end, speed = waiting.pop()
            heappush(in_force, (speed, end))
        while in_force and in_force[0][1] <= place:
            heappop(in_force)
        speed = in_force[0][0] if in_force else INFINITY
        if speed != last:
            starts.append(place)
            speeds.append(last := speed)
    return starts, speeds
