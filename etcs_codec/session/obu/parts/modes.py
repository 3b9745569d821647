"""The mode, what the driver is asked, and the limits that belong to single modes (4.4, 5.8)."""

from dataclasses import dataclass, field
from typing import NamedTuple

from etcs_codec.session.notices import DriverAsked, ModeChanged, OverrideEnded, Topic
from etcs_codec.session.obu.parts.log import Log
from etcs_codec.supervision.causes import Cause, Reason
from etcs_codec.supervision.national_values import NationalValues
from etcs_codec.supervision.terms import INFINITY, WITH_AUTHORITY, Level, Mode

ACKNOWLEDGEMENT_TIME = 5.0  # A.3.1


class Request(NamedTuple):
    """What the driver is to acknowledge. From `due` the train is braked."""

    topic: Topic
    proposed: bool = False  # the mode begins only with the acknowledgement
    due: float = INFINITY


@dataclass(slots=True)
class Modes:
    log: Log
    mode: Mode = Mode.SB
    desk_open: bool = False
    on_mission: bool = False
    trip_recognised: bool = False
    requests: list[Request] = field(default_factory=list)
    braking_for: list[Cause] = field(default_factory=list)  # service brake until standstill
    run_from: float = INFINITY  # the odometer's reading from which D_NVSTFF counts
    run_until: float | None = None  # its limit in Staff Responsible, if an RBC gave one
    listed_groups: dict[Mode, set[int] | None] = field(default_factory=dict)  # for SR and SH
    former_end: float | None = None  # of the authority that was overridden
    former_run_until: float = INFINITY  # and the limit in Staff Responsible that was
    override_since: tuple[float, float] | None = None  # time and odometer

    def enter(self, mode: Mode, clause: str, cause: Cause | None) -> None:
        self.mode, self.trip_recognised = mode, False
        self.log.add(ModeChanged(mode, cause, clause=clause))
        self.requests = [each for each in self.requests if isinstance(each.topic, Level)]
        if mode not in (Mode.TR, Mode.PT, Mode.SL):
            self.on_mission = mode not in (Mode.SB, Mode.SH)
        if mode not in (Mode.SR, Mode.PT):
            self.limit_staff_responsible(None, None)
            self.former_end, self.run_from = None, INFINITY
            if mode not in (Mode.UN, Mode.SN):
                self.end_override()
        if mode is Mode.SB:  # 4.12
            self.release_brake()
        if mode not in (Mode.SH, Mode.PT, *WITH_AUTHORITY):
            self.limit_shunting(None)

    def set_desk(self, is_open: bool) -> None:
        self.desk_open = is_open

    def recognise_trip(self) -> None:
        self.trip_recognised = True

    def ask(self, topic: Topic, proposed: bool = False, due: float = INFINITY) -> None:
        """A proposed mode replaces another."""
        if all(each.topic != topic for each in self.requests):
            if proposed:
                self.withdraw_proposal()
            self.requests.append(Request(topic, proposed, due))
            self.log.add(DriverAsked(topic))

    def propose(self, mode: Mode) -> None:
        self.ask(mode, proposed=True)

    def insist(self, topic: Topic) -> None:
        """The time for an acknowledgement begins to run."""
        due = self.log.now + ACKNOWLEDGEMENT_TIME
        self.requests = [
            each._replace(due=min(each.due, due)) if each.topic == topic else each
            for each in self.requests
        ]

    def acknowledge(self) -> Request:
        return self.requests.pop(0)

    def withdraw_proposal(self) -> None:
        self.requests = [each for each in self.requests if not each.proposed]

    def withdraw_announcement(self) -> None:
        self.requests = [each for each in self.requests if each.due < INFINITY or each.proposed]

    def withdraw_requests(self) -> None:
        self.requests = []

    def brake_for(self, cause: Cause) -> None:
        self.braking_for.append(cause)

    def release_brake(self, reason: Reason | None = None) -> None:
        """For one reason, or for all."""
        self.braking_for = [each for each in self.braking_for if reason not in (None, each.reason)]

    def limit_staff_responsible(self, until: float | None, groups: set[int] | None) -> None:
        self.run_until, self.listed_groups[Mode.SR] = until, groups

    def begin_distance(self, odometer: float) -> None:
        self.run_from = odometer

    def distance_end(self, national: NationalValues) -> float:
        """In Staff Responsible. A new national value counts from the same start (3.18.2.11)."""
        by_default = self.run_from + national.staff_responsible_distance
        return by_default if self.run_until is None else self.run_until

    def limit_shunting(self, groups: set[int] | None) -> None:
        self.listed_groups[Mode.SH] = groups

    @property
    def overriding(self) -> bool:
        return self.override_since is not None

    def begin_override(self, odometer: float) -> None:
        self.override_since = self.log.now, odometer

    def override_end(self, national: NationalValues) -> tuple[float, float]:
        """The time and the odometer's reading, by the values that hold now (3.18.2.11)."""
        time, odometer = self.override_since or (INFINITY, INFINITY)
        return time + national.override_time, odometer + national.override_distance

    def override_limits(self, end: float | None, national: NationalValues) -> None:
        """The end that the driver may pass once, if it is a new one (5.8.3.1.1, 4.4.11.1.6.5)."""
        self.former_end = self.former_end if end is None else end
        self.former_run_until, self.run_until = self.distance_end(national), None

    def forget_former_end(self) -> None:
        self.former_end = None

    def end_override(self) -> None:
        if self.overriding:
            self.override_since, self.former_run_until = None, INFINITY
            self.log.add(OverrideEnded(clause="5.8.4.1"))
