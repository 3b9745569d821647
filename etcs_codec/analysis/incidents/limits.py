"""The speed limits that follow from what the train was told, asked of the on-board's model."""

from bisect import bisect_right
from collections.abc import Iterable
from typing import Any, NamedTuple

from etcs_codec.analysis.incidents.bearings import Fix
from etcs_codec.analysis.incidents.incident import Cause
from etcs_codec.supervision.braking.display import displayed
from etcs_codec.supervision.braking.fixed_values import margins
from etcs_codec.supervision.braking.in_force import Supervision
from etcs_codec.supervision.braking.monitoring import Monitoring, monitor
from etcs_codec.supervision.braking.release import release_of
from etcs_codec.supervision.braking.targets import Motion
from etcs_codec.supervision.braking.train import BrakedTrain
from etcs_codec.supervision.categories import Categories
from etcs_codec.supervision.mrsp import lowest_speeds, restrictions
from etcs_codec.supervision.profiles import Limit
from etcs_codec.supervision.supervisor import Supervisor
from etcs_codec.supervision.terms import INFINITY, L1, WITH_AUTHORITY, Mode
from etcs_codec.supervision.track import Track

# National values are mostly older than a recording. These modes get this much above their default.
_UNKNOWN_NATIONAL_SPEED = {Mode.OS: 20, Mode.SR: 20, Mode.SH: 20}
_FULL_SUPERVISION = Mode.FS  # a global is found faster than a member


class AnyTrain(Categories):
    """A train whose data is not recorded gets the highest speed that any category has."""

    def static_speed(self, element: Any) -> float:
        return 5.0 * int(max(element.V_STATIC, *(each.V_DIFF for each in element.categories)))

    def axle_load_speed(self, element: Any, version: str) -> float:
        return INFINITY


class TrainData(NamedTuple):
    """What is not recorded has the value that restricts least."""

    length: float = 0
    max_speed: float = INFINITY
    categories: Categories = AnyTrain(0, 0, 0)
    brakes: BrakedTrain | None = None
    supervisor: Supervisor | None = None  # of these brakes


def under_ceiling(ceiling: float) -> tuple[float, float]:
    """What `Limits.at` gives where no braking curve is known or near."""
    return ceiling, ceiling + margins(min(ceiling, 600)).service


class Limits:
    """It holds until the track data, the mode or the train data change."""

    def __init__(
        self,
        track: Track,
        mode: Mode,
        level: int,
        train: TrainData,
        knows_national_values: bool,
        entered_speed: float | None,
    ) -> None:
        self.track, self.mode, self.level, self.train = track, mode, level, train
        self.knows_national_values, self._entered_speed = knows_national_values, entered_speed
        # Whether the recording holds the data that the limits of this mode rest on.
        self.is_known = (mode is _FULL_SUPERVISION or knows_national_values) and (
            mode not in WITH_AUTHORITY or bool(track.speeds.steps)
        )
        # `name` may be asked when the track has other data.
        self._named = (
            track.restrictions,
            track.speeds,
            track.axle_loads,
            track.signalled,
            track.national,
        )
        self._steps: tuple[list[float], list[float]] | None = None

    def _mode_speed(self) -> float | None:
        """None for the national value."""
        track, mode = self.track, self.mode
        if track.authority and track.authority.areas:
            own = (each.speed for each in track.authority.areas if each.mode is mode)
            if ordered := [speed for speed in own if speed is not None]:
                return max(ordered)
        speed = None
        if mode not in WITH_AUTHORITY:
            speed = {Mode.SR: self._entered_speed, Mode.SH: track.shunting_speed}.get(mode)
        if speed is None and not self.knows_national_values:
            default = track.national.speeds.get(mode, INFINITY)
            return default + _UNKNOWN_NATIONAL_SPEED.get(mode, INFINITY)
        return speed

    def _profile(self) -> tuple[list[float], list[float]]:
        """The starts and the speeds, which are worked out when they are first needed."""
        train, speed = self.train, self._mode_speed()
        limits = restrictions(self.track, self.mode, train.length, train.max_speed, False, speed)
        self._steps = lowest_speeds(limits)
        return self._steps

    def between(self, least: float, most: float) -> tuple[float, float, float]:
        """The lowest and the highest speed of the most restrictive profile, and its next step."""
        starts, speeds = self._steps or self._profile()
        first, ahead = bisect_right(starts, least), bisect_right(starts, most)
        lowest = highest = speeds[first - 1]
        for speed in speeds[first:ahead]:
            if speed < lowest:
                lowest = speed
            elif speed > highest:
                highest = speed
        return lowest, highest, starts[ahead] if ahead < len(starts) else INFINITY

    def lowest(self, least: float, most: float) -> float:
        return self.between(least, most)[0]

    def next_step(self, place: float) -> float:
        return self.between(place, place)[2]

    def permitted(self, fix: Fix) -> float:
        """With the braking curves, if they are known."""
        if fix.front is None or fix.most - fix.least == INFINITY:
            return self.between(-INFINITY, INFINITY)[1]
        if not self.train.supervisor:
            return self.lowest(fix.least, fix.most)
        speed = fix.position.speed or 0
        return self.at(Motion(speed, fix.least, fix.front, fix.most))[0]

    def at(self, motion: Motion) -> tuple[float, float]:
        """The permitted speed, and the speed above which the on-board brakes."""
        ceiling = self.lowest(motion.min_front, motion.max_front)
        if self.train.supervisor and (supervision := self.supervision(motion)):
            horizon = motion.max_front + supervision.reach(motion, ceiling)
            if targets := list(supervision.within(horizon, motion, ceiling)):
                near = [(each, each.limits(motion)) for each in targets]
                release, target = release_of(supervision, motion), targets[0].target
                shown = displayed(supervision, motion, ceiling, near, target, release, False, None)
                return shown.permitted_speed, shown.intervention_speed or 0
        return under_ceiling(ceiling)

    def monitor(self, motion: Motion) -> Monitoring | None:
        """None without the train's brakes."""
        supervision = self.supervision(motion)
        return monitor(Monitoring(), motion, supervision) if supervision else None

    def supervision(self, motion: Motion) -> Supervision | None:
        if self.train.supervisor is None or self.mode is Mode.SH:
            return None
        fronts = motion.min_front, motion.front, motion.max_front
        return self.train.supervisor.supervision(self.track, self.mode, fronts, self.level == L1)

    def name(self, ceiling: float, least: float, most: float) -> tuple[Cause, str, int | str]:
        """Which restriction a ceiling comes from: its cause, its words, and its source's key."""
        temporary, static, axle_loads, signalled, national = self._named
        length = self.train.length

        def among(limits: Iterable[Limit]) -> bool:
            for start, end, speed in limits:
                if speed == ceiling and start <= most and least < end:
                    return True
            return False

        if among(each.limit(length) for each in temporary):
            return Cause.TEMPORARY_RESTRICTION, f"a temporary restriction, {ceiling:g} km/h", 65
        if among(static.limits(length)):
            return Cause.STATIC_PROFILE, f"the static speed profile, {ceiling:g} km/h", 27
        if among(each.limit(length) for each in axle_loads):
            return Cause.STATIC_PROFILE, f"the speed for its axle load, {ceiling:g} km/h", 51
        if among(signalled.limits(0)):
            return Cause.SIGNALLED_SPEED, f"the signalled speed, {ceiling:g} km/h", "authority"
        if ceiling == self.train.max_speed:
            return Cause.TRAIN_SPEED, f"its own maximum speed, {ceiling:g} km/h", "train"
        margin = _UNKNOWN_NATIONAL_SPEED.get(self.mode, 0)
        if not self.knows_national_values and ceiling - margin == national.speeds.get(self.mode):
            return (
                Cause.MODE_SPEED,
                f"the speed of its mode, by default {ceiling - margin:g} km/h",
                3,
            )
        return Cause.MODE_SPEED, f"the speed of its mode, {ceiling:g} km/h", 3
