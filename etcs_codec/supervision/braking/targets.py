"""Targets, their curves (3.13.8) and their supervision limits (3.13.9.3)."""

from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import NamedTuple

from etcs_codec.supervision.braking.curve import Curve, Deceleration
from etcs_codec.supervision.braking.fixed_values import (
    A_EST2_MAX,
    T_DRIVER,
    T_WARNING,
    margins,
    speed_inaccuracy,
)
from etcs_codec.supervision.braking.model import BrakingModel
from etcs_codec.supervision.braking.ramp import Traction, reduced_time
from etcs_codec.supervision.braking.train import BuildUp
from etcs_codec.supervision.terms import INFINITY, KM_H

_EXACT_ABOVE_MAXIMUM = 100  # km/h; at higher speeds the last arc of a curve runs on


class TargetKind(Enum):
    MRSP = "speed decrease"
    LOA = "limit of authority"
    EOA = "end of authority"
    SVL = "supervised location"
    SR = "end of the Staff Responsible distance"


class Target(NamedTuple):
    kind: TargetKind
    at: float
    speed: float = 0.0


class Motion(NamedTuple):
    """A train at one moment, as its on-board measures it."""

    speed: float
    min_front: float
    front: float  # estimated
    max_front: float
    acceleration: float = 0.0
    under_reading: float = 0.0  # V_ura
    reference: float | None = None  # where the LRBG lies; None for at the front
    reference_accuracy: float = 0.0  # its Q_LOCACC

    @classmethod
    def assumed(cls, speed: float, front: float) -> "Motion":
        """For a limit that is worked out in advance: steady, with the inaccuracy of SUBSET-041."""
        return cls(speed, front, front, front, 0.0, speed_inaccuracy(speed))


class Limits(NamedTuple):
    """The places of one target's limits at one speed, and the terms that led to them."""

    indication: float
    permitted: float
    warning: float
    service: float  # SBI1 or SBI2
    emergency: float  # EBI; an end of authority has none
    service_time: float  # T_bs_reduced
    emergency_time: float  # T_be_reduced
    is_reduced: bool
    lead: float  # from the SBI to the curve, for the display: V_est · T_bs + D_be_display
    gain: float  # V_delta0 + V_delta1 + V_delta2, in m/s


@dataclass(frozen=True)
class Approach:
    """How a train must brake for one target."""

    model: BrakingModel
    target: Target

    @cached_property
    def is_service_based(self) -> bool:
        """An end of authority has an SBD, for the estimated front. The others have an EBD."""
        return self.target.kind is TargetKind.EOA

    @cached_property
    def is_stop(self) -> bool:
        return self.target.kind not in (TargetKind.MRSP, TargetKind.LOA)

    def front(self, motion: Motion) -> float:
        """The front end that is held against the limits."""
        return motion.front if self.is_service_based else motion.max_front

    @cached_property
    def curve(self) -> Curve:
        """EBD or SBD (3.13.8.3, 3.13.8.4)."""
        _, at, speed = self.target
        if self.is_service_based:
            return self._curve(self.model.expected, at, 0)
        return self._curve(
            self.model.safe, at, 0 if self.is_stop else speed + margins(speed).emergency
        )

    @cached_property
    def guidance(self) -> Curve | None:
        """GUI (3.13.8.5)."""
        if not self.model.uses_guidance:
            return None
        return self._curve(self.model.normal, self.foot, self.target.speed)

    @cached_property
    def foot(self) -> float:
        """Where the permitted speed comes down to the target speed (3.13.9.3.5.9 and .10)."""
        model, (_, at, speed) = self.model, self.target
        if self.is_stop:
            return at
        emergency, service = model.build_up(at)
        if model.is_issue_4:
            t_be, t_bs = emergency.reaction, service.reaction
        else:
            t_be, t_bs = self._full(emergency), self._full(service)
        t_bs *= model.uses_service_brake
        fast = (speed + model.compensated(speed_inaccuracy(speed))) * KM_H
        ebi = self.curve.place_at(fast) - fast * max(t_be, self._traction_time(t_bs))
        foot = ebi - speed * KM_H * (T_DRIVER + t_bs)
        return min(foot, at) if model.is_issue_4 else foot

    def limits(self, motion: Motion, reduced: bool = True) -> Limits:
        """`reduced` is False where issue 4.0.0 asks for the full build-up times."""
        model, speed = self.model, motion.speed * KM_H
        reduced = reduced and model.is_issue_4
        emergency, service = model.build_up(motion.front)
        t_be, t_bs = self._full(emergency), self._full(service)
        is_reduced = False
        if reduced:
            full, t_bs = t_bs, self._reduced_service_time(service, motion)
            is_reduced = t_bs < full and model.uses_service_brake
        t_command = t_bs * model.uses_service_brake  # T_bs1 or T_bs2
        if self.is_service_based:
            ebi, sbi, lead, gain = INFINITY, self.curve.place_at(speed), 0.0, 0.0
        else:
            t_traction = self._traction_time(t_command)
            if reduced and t_traction < t_be:
                full, t_be = t_be, self._reduced_emergency_time(motion, t_traction)
                is_reduced = is_reduced or t_be < full
            v_bec, d_bec, lead, gain = self._until_braking(motion, t_traction, t_be)
            sbi = ebi = self.curve.place_at(v_bec) - d_bec
        sbi -= speed * t_command
        permitted = sbi - speed * T_DRIVER
        if self.guidance:
            permitted = min(permitted, self.guidance.place_at(speed))
        elif model.is_issue_4:
            permitted = min(permitted, self.target.at)
        indication = permitted - speed * (max(0.8 * t_bs, 5) + T_DRIVER)
        warning, lead = sbi - speed * T_WARNING, lead + speed * t_command
        return Limits(indication, permitted, warning, sbi, ebi, t_bs, t_be, is_reduced, lead, gain)

    def permitted_speed(self, motion: Motion, limits: Limits) -> float:
        """For the display (3.13.9.3.5.5 to .8)."""
        front = self.front(motion)
        ahead = front + motion.speed * KM_H * T_DRIVER + limits.lead
        speed = self.curve.speed_at(ahead) - limits.gain
        if self.guidance:
            speed = min(speed, self.guidance.speed_at(front))
        return max(self.target.speed, round(speed / KM_H, 9))

    def intervention_speed(self, motion: Motion, limits: Limits) -> float:
        """The SBI speed, for the display (3.13.9.3.3.7 and .8)."""
        speed = (self.curve.speed_at(self.front(motion) + limits.lead) - limits.gain) / KM_H
        least = self.target.speed + margins(self.target.speed).service
        return max(speed, 0 if self.is_service_based else least)

    def full_traction_time(self, front: float) -> float:
        """T_traction, with a service brake that takes its full time."""
        service = self.model.build_up(front)[1]
        return self._traction_time(self._full(service) * self.model.uses_service_brake)

    def _curve(self, deceleration: Deceleration, at: float, speed: float) -> Curve:
        top = self.model.train.max_speed + _EXACT_ABOVE_MAXIMUM
        return Curve(deceleration, at, speed * KM_H, self.target.speed * KM_H, top * KM_H)

    def _full(self, time: BuildUp) -> float:
        return time.to_slow if self.target.speed else time.to_stop

    def _traction_time(self, t_command: float) -> float:
        """T_traction (3.13.9.3.2.3)."""
        train = self.model.train
        if train.commands_cut_off:
            return max(train.traction_cut_off - T_WARNING - t_command, 0)
        return train.traction_cut_off

    def _until_braking(
        self, motion: Motion, t_traction: float, t_be: float
    ) -> tuple[float, float, float, float]:
        """V_bec, D_bec (3.13.9.3.2.10), D_be_display (3.13.9.3.3.8) and the gain in speed."""
        target, t_berem = self.target.speed * KM_H, max(t_be - t_traction, 0)
        acceleration = max(motion.acceleration, 0)
        delta0 = self.model.compensated(motion.under_reading) * KM_H
        delta1, delta2 = acceleration * t_traction, min(acceleration, A_EST2_MAX) * t_berem
        start = motion.speed * KM_H + delta0
        driven, cut_off = start + delta1 / 2, start + delta1
        return (
            max(cut_off, target) + delta2,
            max(driven, target) * t_traction + (max(cut_off, target) + delta2 / 2) * t_berem,
            driven * t_traction + (cut_off + delta2 / 2) * t_berem,
            delta0 + delta1 + delta2,
        )

    def _reduced_service_time(self, time: BuildUp, motion: Motion) -> float:
        speed, target, model = motion.speed * KM_H, self.target.speed * KM_H, self.model
        return reduced_time(
            *(self._full(time), time.reaction, speed, target, model.strongest),
            lambda: model.expected.extremes(motion.front, self.target.at, target, speed),
        )

    def _reduced_emergency_time(self, motion: Motion, t_traction: float) -> float:
        model, target = self.model, self.target.speed * KM_H
        emergency, service = model.build_up(motion.front)
        full, acceleration = self._full(emergency), max(motion.acceleration, 0)
        speed = (motion.speed + model.compensated(motion.under_reading)) * KM_H
        traction = Traction(
            acceleration,
            min(acceleration, A_EST2_MAX),
            self.full_traction_time(motion.front),
            self._traction_time(service.reaction * model.uses_service_brake),
        )

        def extremes() -> tuple[float, float]:
            v_bec = self._until_braking(motion, t_traction, full)[0]
            return model.safe.extremes(motion.front, self.target.at, target, v_bec)

        return reduced_time(
            full, emergency.reaction, speed, target, model.strongest, extremes, traction
        )
