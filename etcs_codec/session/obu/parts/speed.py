"""Speed and distance monitoring on board (3.13.10), on the model of `supervision`."""

from etcs_codec.session.notices import MonitoringChanged
from etcs_codec.session.obu.parts.log import Log
from etcs_codec.session.obu.parts.position import Position
from etcs_codec.supervision.braking.in_force import Supervision
from etcs_codec.supervision.braking.lookahead import next_limits
from etcs_codec.supervision.braking.monitoring import Monitoring, monitor
from etcs_codec.supervision.braking.targets import Motion
from etcs_codec.supervision.supervisor import Supervisor
from etcs_codec.supervision.terms import INFINITY, KM_H

_FORESIGHT = 1.0  # seconds for which advice holds


class SpeedMonitor:
    def __init__(self, log: Log, position: Position) -> None:
        self._log, self._position = log, position
        self.supervisor = Supervisor(position.train.braked, position.train.version)
        self.supervision: Supervision | None = None
        self.monitoring: Monitoring | None = None  # None in a mode without it
        self._settled_at: Motion | None = None  # at which another step would change nothing

    def motion(self) -> Motion:
        """The speed is measured as exactly as the distance."""
        position, lrbg = self._position, self._position.lrbg
        return Motion(
            position.speed,
            *position.front(),
            position.acceleration,
            position.speed * position.train.under_reading,
            lrbg.at if lrbg else None,
            lrbg.accuracy if lrbg else 0,
        )

    def supervise(self, supervision: Supervision | None) -> None:
        motion = self.motion() if supervision else None
        if supervision is self.supervision and motion == self._settled_at:
            return
        before, self.supervision, self.monitoring = self.monitoring, supervision, None
        self._settled_at = None
        if supervision and motion:
            now = self.monitoring = monitor(before or Monitoring(), motion, supervision)
            self._settled_at = motion if now == before else None
            if not before or _shown(before) != _shown(now):
                self._log.add(MonitoringChanged(now, clause="3.13.10"))

    @property
    def brake(self) -> str | None:
        commands = self.monitoring.commands if self.monitoring else None
        if commands and commands.emergency_brake:
            return "emergency"
        return "service" if commands and commands.service_brake else None

    def advice(self, supervision: Supervision, acceleration: float) -> float:
        """A speed that stays under the permitted one. A train may coast where it may not gain."""
        motion = self.motion()
        speed = self._permitted_soon(supervision, motion, acceleration)
        if speed < motion.speed:
            return min(self._permitted_soon(supervision, motion, 0), motion.speed)
        return speed

    @staticmethod
    def _permitted_soon(supervision: Supervision, motion: Motion, acceleration: float) -> float:
        speed = motion.speed + acceleration * _FORESIGHT / KM_H
        run = speed * KM_H * _FORESIGHT
        soon = motion._replace(
            speed=speed,
            front=motion.front + run,
            max_front=motion.max_front + run,
            acceleration=acceleration,
        )
        lowest = ceiling = supervision.lowest_speed(motion.min_front, soon.max_front)
        horizon = soon.max_front + supervision.reach(soon, ceiling)
        if supervision.next_target(soon.max_front) <= horizon:
            for each in supervision.within(horizon, soon, ceiling):
                lowest = min(lowest, each.permitted_speed(soon, each.limits(soon)))
        return lowest

    def next_limit(self) -> float:
        """The odometer reading beyond which the monitoring may change, at the present speed."""
        if not self.supervision:
            return INFINITY
        motion, position = self.motion(), self._position
        places, train = next_limits(motion, self.supervision), position.train
        over, under = (train.over_reading, train.under_reading) if position.lrbg else (0, 0)
        return position.odometer + min(
            (places.min_front - motion.min_front) / (1 - over),
            places.front - motion.front,
            (places.max_front - motion.max_front) / (1 + under),
        )


def _shown(monitoring: Monitoring) -> tuple[object, ...]:
    display = monitoring.display
    release_speed = display.release_speed and round(display.release_speed)
    return monitoring.kind, monitoring.status, display.target_speed, release_speed
