"""All that is in force for a train: its speed profile and its targets (3.13.7, 3.13.8.2)."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property
from typing import NamedTuple

from etcs_codec.supervision.braking.fixed_values import T_DRIVER
from etcs_codec.supervision.braking.model import BrakingModel
from etcs_codec.supervision.braking.targets import Approach, Motion, Target, TargetKind
from etcs_codec.supervision.terms import INFINITY, KM_H

_WIDEST_MARGIN = 15  # km/h


class ReleaseBy(Enum):
    """The special values of V_RELEASEDP and V_RELEASEOL."""

    ON_BOARD = 126
    NATIONAL_VALUE = 127


class End(NamedTuple):
    """An end of authority or, with a speed, a limit of authority."""

    at: float
    speed: float = 0.0
    supervised_location: float | None = None  # None for at the end of authority
    release_speed: float | ReleaseBy | None = None
    is_level_1: bool = False  # the level in which the train would pass it


@dataclass(frozen=True)
class Supervision:
    """Keep one for as long as its data holds, since it builds each curve once, on first use."""

    model: BrakingModel
    mrsp: tuple[tuple[float, float], ...] = ()  # start and speed, for the front end, in order
    end: End | None = None
    staff_responsible_end: float = INFINITY
    restriction_starts: tuple[float, ...] = ()  # the steps of the MRSP that are due to a TSR
    restriction_gradient: float | None = None  # the default gradient for them

    @cached_property
    def steps(self) -> tuple[list[float], list[float]]:
        """The starts and speeds of the MRSP. The train's maximum speed holds everywhere."""
        starts, speeds = [-INFINITY], [self.model.train.max_speed]
        for start, speed in self.mrsp:
            if start == starts[-1]:
                del starts[-1], speeds[-1]
            starts.append(start)
            speeds.append(min(speed, self.model.train.max_speed))
        return starts, speeds

    def lowest_speed(self, start: float, end: float) -> float:
        """Of the MRSP. Between the safe front ends this is V_MRSP (3.13.7.2)."""
        starts, speeds = self.steps
        return min(speeds[bisect_right(starts, min(start, end)) - 1 : bisect_right(starts, end)])

    @cached_property
    def decreases(self) -> list[Target]:
        starts, speeds = self.steps
        return [
            Target(TargetKind.MRSP, at, speed)
            for at, speed, before in zip(starts[1:], speeds[1:], speeds, strict=False)
            if speed < before
        ]

    @cached_property
    def authority(self) -> tuple[Approach, ...]:
        """The EOA and the SvL, or the LOA, or nothing."""
        if not self.end:
            return ()
        at, speed, beyond, *_ = self.end
        if speed:
            return (self.approach(Target(TargetKind.LOA, at, speed)),)
        return (
            self.approach(Target(TargetKind.EOA, at)),
            self.approach(Target(TargetKind.SVL, at if beyond is None else beyond)),
        )

    @cached_property
    def ends(self) -> tuple[Approach, ...]:
        """The targets that stay when the train passes them."""
        if self.staff_responsible_end == INFINITY:
            return self.authority
        return (*self.authority, self.approach(Target(TargetKind.SR, self.staff_responsible_end)))

    def approach(self, target: Target) -> Approach:
        if target not in self._approaches:
            is_temporary = target.kind is TargetKind.MRSP and target.at in self.restriction_starts
            model = self._restriction_model if is_temporary else self.model
            self._approaches[target] = Approach(model, target)
        return self._approaches[target]

    def supervises(self, target: Target, motion: Motion, ceiling: float) -> bool:
        """Whether it is among the targets (3.13.8.2), and below V_MRSP if issue 4.0.0 asks that."""
        if target.kind is TargetKind.MRSP:
            if target.at <= motion.max_front or target not in self.decreases:
                return False
        elif all(each.target != target for each in self.ends):
            return False
        return self._counts(target, ceiling)

    def reach(self, motion: Motion, ceiling: float) -> float:
        """A target that is further from the max safe front end has no effect yet."""
        weakest, build_up, delay = self._bounds
        speed = (max(motion.speed, ceiling) + motion.under_reading + _WIDEST_MARGIN) * KM_H
        if motion.acceleration > 0:
            speed += motion.acceleration * build_up
        return speed * (speed / (2 * weakest) + delay)

    def within(self, horizon: float, motion: Motion, ceiling: float) -> Iterator[Approach]:
        """The supervised targets up to `horizon`."""
        places = self._places
        ahead = bisect_right(places, motion.max_front)
        for target in self.decreases[ahead : bisect_right(places, horizon)]:
            if self._counts(target, ceiling):
                yield self.approach(target)
        for each in self.ends:  # the SvL counts from the EOA on, since they share their rules
            if self._nearest_end <= horizon and self._counts(each.target, ceiling):
                yield each

    def next_target(self, max_front: float) -> float:
        """Where the first target lies."""
        ahead = bisect_right(self._places, max_front)
        return min(self._places[ahead], self._nearest_end)

    def accepts_as_shortened(self, motion: Motion) -> bool:
        """Whether the train is still in rear of this authority's indication limit (3.8.6.1)."""
        return all(each.front(motion) <= each.limits(motion).indication for each in self.authority)

    def _counts(self, target: Target, ceiling: float) -> bool:
        return target.speed < ceiling or not target.speed or not self.model.is_issue_4

    @cached_property
    def _places(self) -> list[float]:
        return [*(target.at for target in self.decreases), INFINITY]

    @cached_property
    def _nearest_end(self) -> float:
        return min((each.target.at for each in self.ends), default=INFINITY)

    @cached_property
    def _approaches(self) -> dict[Target, Approach]:
        return {}

    @cached_property
    def _restriction_model(self) -> BrakingModel:
        if self.restriction_gradient is None:
            return self.model
        return replace(self.model, default_gradient=self.restriction_gradient)

    @cached_property
    def _bounds(self) -> tuple[float, float, float]:
        """The least deceleration, and the longest times from EBI and from I to the curve."""
        slowest = self.model.slowest
        build_up = max(slowest, self.model.train.traction_cut_off)
        delay = build_up + slowest + T_DRIVER + max(slowest, 5) + T_DRIVER
        return min(self.model.weakest, self._restriction_model.weakest), build_up, delay
