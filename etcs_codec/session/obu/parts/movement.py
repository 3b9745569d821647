"""Protection against movement that is not wanted (3.14.2 to 3.14.4, 4.4.14.1.3)."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from etcs_codec.supervision.causes import Reason
from etcs_codec.supervision.national_values import NationalValues
from etcs_codec.supervision.terms import WITH_AUTHORITY, Mode

FORWARDS, NEUTRAL, BACKWARDS = 1, 0, -1
AUTHORISED = dict.fromkeys((*WITH_AUTHORITY, Mode.SR), FORWARDS) | {Mode.PT: BACKWARDS}
_ROLL_AWAY = (*AUTHORISED, Mode.SH, Mode.UN)  # 4.5.2


@dataclass(slots=True)
class Movement:
    controller: int | None = None  # of the direction; None if the on-board cannot read it
    braking_for: Reason | None = None
    _mode: Mode = Mode.SB
    _odometer: float = 0
    _set_back_from: float = 0
    _origins: dict[Reason, float] = field(default_factory=dict)  # where each movement began

    def set_controller(self, direction: int) -> None:
        self.controller = direction
        self._origins.pop(Reason.ROLL_AWAY, None)

    def release(self) -> None:
        self.braking_for, self._origins = None, {}

    def supervise(self, mode: Mode, odometer: float, national: NationalValues) -> Reason | None:
        """Why the brake is commanded, at the moment when it is."""
        last, self._odometer = self._odometer, odometer
        if mode is not self._mode:
            self._enter(mode, odometer)
            return None
        if self.braking_for or odometer == last:
            return None
        for reason, direction in self._protections():
            origin = self._origins.setdefault(reason, last)
            if (odometer - origin) * direction > 0:
                self._origins[reason] = odometer
            elif abs(odometer - origin) > national.roll_away_distance:
                self.braking_for = reason
        too_far = self._set_back_from - odometer > national.post_trip_distance
        if mode is Mode.PT and too_far and odometer < last:
            self.braking_for = Reason.POST_TRIP_DISTANCE
        return self.braking_for

    def _enter(self, mode: Mode, odometer: float) -> None:
        """A brake holds if its protection goes on in the same direction (4.12)."""
        before, self._mode, self._set_back_from = set(self._protections()), mode, odometer
        kept = {reason for reason, _ in before.intersection(self._protections())}
        self._origins = {reason: at for reason, at in self._origins.items() if reason in kept}
        if self.braking_for not in kept:
            self.braking_for = None

    def _protections(self) -> Iterator[tuple[Reason, int]]:
        """Each with the direction that it allows."""
        if self._mode is Mode.SB:
            yield Reason.STANDSTILL, NEUTRAL
        if self.controller is not None and self._mode in _ROLL_AWAY:
            yield Reason.ROLL_AWAY, self.controller
        if self._mode in AUTHORISED:
            yield Reason.WRONG_DIRECTION, AUTHORISED[self._mode]
