"""The decelerations and build-up times of a train on a track (3.13.4 to 3.13.6)."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache, reduce
from itertools import chain
from operator import or_
from typing import NamedTuple

from etcs_codec.supervision.braking.curve import LEAST_DECELERATION, Bands, Deceleration
from etcs_codec.supervision.braking.fixed_values import GRAVITY, M_ROTATING_MAX, M_ROTATING_MIN
from etcs_codec.supervision.braking.train import (
    BrakedTrain,
    BrakePosition,
    Brakes,
    BuildUp,
    SpecialBrake,
)
from etcs_codec.supervision.national_values import BrakingValues, NationalValues
from etcs_codec.supervision.profiles import Profile
from etcs_codec.supervision.step_function import StepFunction, combined, value_at
from etcs_codec.supervision.terms import INFINITY, KM_H

_LAST_VERSION_OF_3_6_0 = "2.1"


class _Zone(NamedTuple):
    """From `start` on, for the front end, the adhesion and the brakes stay the same."""

    start: float
    is_slippery: bool
    brakes: Brakes


class _Stretches(NamedTuple):
    """The zones, divided where the gradient changes."""

    starts: list[float]
    gradients: list[float]  # the lowest under the train
    zones: list[int]


@dataclass(frozen=True)
class BrakingModel:
    """`version` is the on-board's: up to 2.1 it follows issue 3.6.0, and above that 4.0.0."""

    train: BrakedTrain
    version: str
    national: NationalValues = field(default_factory=NationalValues)
    gradients: Profile = field(default_factory=Profile)
    slippery: tuple[tuple[float, float], ...] = ()  # start and end, as the trackside sends them
    inhibitions: tuple[tuple[float, SpecialBrake], ...] = ()  # each runs on from its start
    default_gradient: float = 0.0  # where the profile has none (3.13.4.1.3)

    @cached_property
    def is_issue_4(self) -> bool:
        return self.version > _LAST_VERSION_OF_3_6_0

    @cached_property
    def uses_service_brake(self) -> bool:
        """Whether its command is available towards a target (3.13.10.4.9)."""
        return self.train.commands_service_brake and self.national.service_brake_to_target

    @cached_property
    def uses_guidance(self) -> bool:
        return self.national.braking.guidance and self.train.brakes.normal_service is not None

    def compensated(self, inaccuracy: float) -> float:
        """V_delta0 (3.13.9.3.2.1)."""
        return 0 if self.national.braking.ignores_speed_inaccuracy else inaccuracy

    @cached_property
    def safe(self) -> Deceleration:
        """A_safe (3.13.6.2.1)."""
        values = self.national.braking
        return self._along(
            lambda each: _safe_bands(self.train, each.brakes, values, each.is_slippery)
        )

    @cached_property
    def expected(self) -> Deceleration:
        """A_expected (3.13.6.3.1)."""
        return self._along(lambda each: Bands.of(each.brakes.service))

    @cached_property
    def normal(self) -> Deceleration:
        """A_normal_service (3.13.6.4)."""
        starts, gradients, zones = self._stretches
        brakes = [
            _normal_bands(
                self._zones[zone].brakes.normal_service or self._zones[zone].brakes.service,
                self.train.kn_plus if gradient > 0 else self.train.kn_minus,
                gradient,
            )
            for gradient, zone in zip(gradients, zones, strict=True)
        ]
        return Deceleration([*starts, INFINITY], brakes, self._slopes)

    @cached_property
    def weakest(self) -> float:
        """No curve has a lower deceleration anywhere."""
        used = [self.safe, self.expected, *([self.normal] if self.uses_guidance else [])]
        least = min(min(bands.values) for each in used for bands in each.brakes)
        return max(least + min(self._slopes), LEAST_DECELERATION)

    @cached_property
    def strongest(self) -> float:
        """No brake gives more."""
        return max(max(bands.values) for bands in (*self.safe.brakes, *self.expected.brakes))

    @cached_property
    def slowest(self) -> float:
        """No brake takes longer to build up."""
        return max(max(time) for each in self._zones for time in self._times(each.brakes))

    def build_up(self, front: float) -> tuple[BuildUp, BuildUp]:
        """Of the emergency brake (3.13.6.2.2) and the service brake (3.13.6.3.2) in use."""
        if not self.inhibitions:
            return self._usual_times
        return self._times(self._zones[self._stretches.zones[self.safe.stretch(front)]].brakes)

    def braking(self, speed: float, front: float, emergency: bool) -> tuple[float, float]:
        """What the fully applied brake gives here and now, and what the gradient adds."""
        model = self.safe if emergency else self.expected
        stretch = bisect_right(model.ends, front) - 1
        bands = model.brakes[stretch]
        return bands.values[bands.below((speed * KM_H) ** 2)], model.slopes[stretch]

    @cached_property
    def _usual_times(self) -> tuple[BuildUp, BuildUp]:
        return self._times(self.train.brakes)

    def _times(self, brakes: Brakes) -> tuple[BuildUp, BuildUp]:
        if not self.train.is_lambda:
            return brakes.emergency_time, brakes.service_time
        kt = self.national.braking.kt
        return BuildUp(*(kt * time for time in brakes.emergency_time)), brakes.service_time

    def _along(self, brake: Callable[[_Zone], Bands]) -> Deceleration:
        starts, _, zones = self._stretches
        by_zone = list(map(brake, self._zones))
        return Deceleration([*starts, INFINITY], [by_zone[zone] for zone in zones], self._slopes)

    @cached_property
    def _slopes(self) -> list[float]:
        """A_gradient (3.13.4.3.2)."""
        known = self.train.rotating_mass
        up, down = (M_ROTATING_MAX, M_ROTATING_MIN) if known is None else (known, known)
        gradients = self._stretches.gradients
        return [GRAVITY * each / (1000 + 10 * (up if each > 0 else down)) for each in gradients]

    @cached_property
    def _zones(self) -> list[_Zone]:
        """3.13.5. A slippery area holds until the rear has left it."""
        slippery = [(start, end + self.train.length) for start, end in self.slippery]
        changes = {-INFINITY, *chain(*slippery), *(start for start, _ in self.inhibitions)}

        def zone(at: float) -> _Zone:
            inhibited = (brake for start, brake in self.inhibitions if start <= at)
            brakes = self.train.brakes_without(reduce(or_, inhibited, SpecialBrake.NONE))
            return _Zone(at, any(start <= at < end for start, end in slippery), brakes)

        return list(map(zone, sorted(changes - {INFINITY})))

    @cached_property
    def _stretches(self) -> _Stretches:
        """3.13.4.2. A gradient holds until the rear has left it."""
        profile = self.gradients
        steps = [(step.at, step.value) for step in profile.steps if step.at < profile.end]
        steps = [(-INFINITY, self.default_gradient), *steps]
        if -INFINITY < profile.end < INFINITY:
            steps.append((profile.end, self.default_gradient))
        entered, values = [at for at, _ in steps], [value for _, value in steps]
        left = [at + self.train.length for at in entered]
        zones = [zone.start for zone in self._zones]
        starts = sorted({*entered, *left, *zones})
        return _Stretches(
            starts,
            [min(values[bisect_right(left, at) - 1 : bisect_right(entered, at)]) for at in starts],
            [bisect_right(zones, at) - 1 for at in starts],
        )


@lru_cache(256)
def _normal_bands(brake: StepFunction, kn: StepFunction, gradient: float) -> Bands:
    return Bands.of(combined(lambda value, factor: value - factor * gradient / 1000, brake, kn))


@lru_cache(64)
def _safe_bands(train: BrakedTrain, brakes: Brakes, values: BrakingValues, slippery: bool) -> Bands:
    """A_brake_safe, limited on slippery rail (3.13.6.2.1.3 to .7)."""
    if train.is_lambda:
        kr = value_at(values.kr, train.length)
        safe = combined(lambda value, kv: value * kv * kr, brakes.emergency, _kv(train, values))
    else:
        safe = combined(
            lambda value, dry, wet: value * dry * (wet + values.available_adhesion * (1 - wet)),
            brakes.emergency,
            brakes.dry[min(values.confidence, len(brakes.dry) - 1)],
            brakes.wet,
        )
    if slippery:
        with_brake, passenger, most = values.reduced_adhesion
        if train.position is BrakePosition.PASSENGER_P:
            most = with_brake if train.has_adhesion_free_brake else passenger
        safe = combined(lambda value: min(value, most), safe)
    return Bands.of(safe)


def _kv(train: BrakedTrain, values: BrakingValues) -> StepFunction:
    """Kv_int (3.13.6.2.1.8)."""
    if train.position is not BrakePosition.PASSENGER_P:
        return values.kv_freight
    emergency = train.brakes.emergency
    reached = max(bisect_left([start for start, _ in emergency], train.max_speed), 1)
    strongest = max(value for _, value in emergency[:reached])
    low, high = values.kv_pivots
    share = 0 if strongest <= low else 1 if strongest >= high else (strongest - low) / (high - low)
    return combined(lambda a, b: a + share * (b - a), values.kv_passenger_a, values.kv_passenger_b)
