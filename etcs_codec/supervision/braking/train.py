"""What the braking curves need to know of a train (3.13.2.2)."""

from dataclasses import dataclass
from enum import Flag, IntEnum
from typing import NamedTuple

from etcs_codec.supervision.step_function import StepFunction, constant


class BrakePosition(IntEnum):
    """M_BRAKE_POSITION."""

    PASSENGER_P = 0
    FREIGHT_P = 1
    FREIGHT_G = 2


class SpecialBrake(Flag):
    """The brakes that a track condition can inhibit."""

    NONE = 0
    REGENERATIVE = 1
    EDDY_CURRENT = 2
    MAGNETIC_SHOE = 4


class BuildUp(NamedTuple):
    """A brake's reaction time, and its equivalent build-up time (3.13.2.2.3.2)."""

    reaction: float
    to_stop: float
    to_slow: float  # for a target speed above 0; only the conversion model has another value

    @classmethod
    def of(cls, seconds: float, reaction: float | None = None) -> "BuildUp":
        """Without a reaction time the force comes in one step, and A.3.12 reduces nothing."""
        return cls(seconds if reaction is None else reaction, seconds, seconds)

    def stages(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """Seconds from the command, and the share of the force that acts from then on.

        The force rises along a ramp. Half of it for the whole ramp takes off the same speed, and
        at no moment less, so a simulation can keep to constant decelerations.
        """
        reaction = min(self.reaction, self.to_stop)
        return (reaction, 0.5), (2 * self.to_stop - reaction, 1.0)


@dataclass(frozen=True)
class Brakes:
    """One combination of brakes."""

    emergency: StepFunction
    service: StepFunction
    emergency_time: BuildUp
    service_time: BuildUp
    dry: tuple[StepFunction, ...] = (constant(1),)  # Kdry_rst by M_NVEBCL; the last one runs on
    wet: StepFunction = constant(1)
    normal_service: StepFunction | None = None  # None: the train has no guidance curve


@dataclass(frozen=True)
class BrakedTrain:
    brakes: Brakes
    length: float
    max_speed: float
    position: BrakePosition = BrakePosition.PASSENGER_P
    is_lambda: bool = False  # its brakes come from the conversion model
    without: tuple[tuple[SpecialBrake, Brakes], ...] = ()  # what is left without these brakes
    rotating_mass: float | None = None  # in %
    antenna: float = 0.0  # from the front end
    traction_cut_off: float = 0.0  # T_traction_cut_off
    commands_cut_off: bool = False
    commands_service_brake: bool = True
    has_adhesion_free_brake: bool = False  # 3.13.2.2.6.4
    kn_plus: StepFunction = constant(0)
    kn_minus: StepFunction = constant(0)

    def brakes_without(self, inhibited: SpecialBrake) -> Brakes:
        """The first combination that lacks most of these brakes, and fewest others."""

        def misfit(combination: tuple[SpecialBrake, Brakes]) -> tuple[int, int]:
            return len(inhibited & ~combination[0]), len(combination[0] & ~inhibited)

        if not inhibited:
            return self.brakes
        return min([(SpecialBrake.NONE, self.brakes), *self.without], key=misfit)[1]


def constant_brakes(deceleration: float, build_up: float = 0.0) -> Brakes:
    """Of a gamma train whose service and emergency brakes both give one deceleration."""
    model, time = constant(deceleration), BuildUp.of(build_up)
    return Brakes(model, model, time, time)
