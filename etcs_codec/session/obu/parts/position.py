"""Where the train is (3.6).

Places are metres along the train's orientation, on one axis for all stored information. Reading a
linked group moves the train to that group's announced place, which relocates everything at once.
"""

from dataclasses import dataclass, field
from math import ceil

from etcs_codec.schema.node import Packet
from etcs_codec.session.train import Train
from etcs_codec.supervision.linking import KEPT_REFERENCES, Link
from etcs_codec.supervision.terms import BOTH, FAR, KM_H, UNKNOWN_GROUP, Level, Mode

_STANDSTILL, _TOP_SPEED = 127, 120
_SHORTEST_INTERVAL = 1e-6  # seconds, over which an acceleration is measured
_MOST_ACCELERATION = 5.0  # m/s²; more is a jump of the measured speed


@dataclass(slots=True)
class Reference:
    """A balise group that was passed. `odometer` is the reading when the front end was there."""

    group: int
    at: float
    odometer: float
    accuracy: float
    nominal: bool | None  # whether the train is oriented as the group is
    previous: int = UNKNOWN_GROUP  # the LRBG before it, if the train came from there
    forwards: bool = True
    reported: bool = False

    def orient(self, as_passed: bool) -> None:
        """The RBC's assignment of a coordinate system (3.4.2.3.3.6)."""
        if self.nominal is None:
            self.nominal = as_passed == self.forwards


@dataclass(slots=True)
class Position:
    train: Train
    odometer: float = 0.0
    speed: float = 0.0  # km/h
    acceleration: float = 0.0  # m/s²
    forwards: bool = True
    groups: list[Reference] = field(default_factory=list)  # the last is the LRBG

    @property
    def lrbg(self) -> Reference | None:
        return self.groups[-1] if self.groups else None

    def interval(self, odometer: float) -> tuple[float, float, float]:
        """The min safe, estimated and max safe front end at an odometer reading (3.6.4.1)."""
        if not self.groups:
            return odometer, odometer, odometer
        lrbg = self.groups[-1]
        run = odometer - lrbg.odometer
        front, far = lrbg.at + run, abs(run)
        over = lrbg.accuracy + self.train.over_reading * far
        under = lrbg.accuracy + self.train.under_reading * far
        return front - over, front, front + under

    def front(self) -> tuple[float, float, float]:
        return self.interval(self.odometer)

    def move(self, seconds: float, odometer: float, speed: float) -> None:
        if seconds > _SHORTEST_INTERVAL:
            self.acceleration = min((speed - self.speed) * KM_H / seconds, _MOST_ACCELERATION)
        if odometer != self.odometer:
            self.forwards = odometer > self.odometer
        self.odometer, self.speed = odometer, speed

    def add(self, reference: Reference) -> None:
        """A new LRBG. Of the earlier ones, only those reported can be referred to."""
        lrbg = self.lrbg
        if lrbg and lrbg.group == reference.group:  # 3.4.2.3.3.5
            reference.previous, reference.reported = lrbg.previous, lrbg.reported
        elif lrbg and lrbg.forwards == reference.forwards:  # 3.4.2.3.3.4
            reference.previous = lrbg.group
        kept = [each for each in self.groups if each.reported and each.group != reference.group]
        self.groups = [*kept[-KEPT_REFERENCES:], reference]

    def relocate(self, links: list[Link], origin: Reference) -> list[Link]:
        """Groups that were passed while linking was on its way take their announced places.

        Returns the links that are still ahead.
        """
        ahead = 0
        for index, link in enumerate(links):
            passed = self.find(link.group)
            if passed and passed.odometer > origin.odometer:
                shift, ahead = link.at - passed.at, index + 1
                for later in self.groups[self.groups.index(passed) :]:
                    later.at += shift
                if self.train.version < "2.2":  # issue 4.0.0 never updates it (3.6.4.1.4)
                    passed.accuracy = link.accuracy
        antenna = self.front()[0] - self.train.antenna
        return [link for link in links[ahead:] if link.at + link.accuracy >= antenna]

    def mark_reported(self) -> None:
        if self.groups:
            self.groups[-1].reported = True

    def forget(self) -> None:
        self.groups = []

    def find(self, group: int) -> Reference | None:
        return next((each for each in self.groups if each.group == group), None)

    def report(self, version: str, mode: Mode, level: Level) -> Packet:
        """Packet 0, or packet 1 if the LRBG has no known orientation (3.4.2.3.3)."""
        lrbg, values = self.lrbg, {}
        distances, directions = [float(FAR)] * 3, [BOTH] * 3
        if lrbg:
            least, front, most = self.front()
            distances = [abs(front - lrbg.at), front - least, most - front]
            nominal = lrbg.nominal
            if nominal is None:
                values["NID_PRVLRBG"] = lrbg.previous
                nominal = lrbg.forwards if lrbg.previous != UNKNOWN_GROUP else None
            if nominal is not None:
                directions = [
                    int(nominal == way) for way in (True, front >= lrbg.at, self.forwards)
                ]
        step = 10 if lrbg and max(distances) > FAR - 1 else 1
        over, under = (min(ceil(round(each / step, 6)), FAR) for each in distances[1:])
        standstill = not self.speed and version in ("2.3", "3.0")
        return Packet(
            int(bool(values)),
            Q_SCALE=1 if step == 1 else 2,
            NID_LRBG=lrbg.group if lrbg else UNKNOWN_GROUP,
            **values,
            D_LRBG=min(round(distances[0] / step), FAR),
            Q_DIRLRBG=directions[0],
            Q_DLRBG=directions[1],
            L_DOUBTOVER=over,
            L_DOUBTUNDER=under,
            Q_INTEGRITY=0,
            V_TRAIN=_STANDSTILL if standstill else min(round(self.speed / 5), _TOP_SPEED),
            Q_DIRTRAIN=directions[2],
            M_MODE=int(mode),
            **level.values("M_LEVEL"),
        )
