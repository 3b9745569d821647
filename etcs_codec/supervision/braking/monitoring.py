"""Ceiling, target and release speed monitoring, one step at a time (3.13.10).

Each step finds the type of monitoring (Table 16), then the gravest limit that the train exceeds
(Tables 5, 8, 9 and 13), and from that the commands and the status, which stay until they are
revoked (Tables 6, 7, 10 to 12, 14 and 15).
"""

from enum import IntEnum
from typing import NamedTuple

from etcs_codec.supervision.braking.display import Display, Near, displayed, most_relevant
from etcs_codec.supervision.braking.fixed_values import margins
from etcs_codec.supervision.braking.in_force import Supervision
from etcs_codec.supervision.braking.release import Release, release_of
from etcs_codec.supervision.braking.targets import Approach, Limits, Motion, Target, TargetKind


class Kind(IntEnum):
    """M_SDMTYPE of SUBSET-027."""

    CEILING = 0
    TARGET = 1
    RELEASE = 2


class Status(IntEnum):
    """M_SDMSUPSTAT of SUBSET-027."""

    NORMAL = 0
    INDICATION = 1
    OVERSPEED = 2
    WARNING = 3
    INTERVENTION = 4


# The limits that a train can exceed, in rising order. Up to SBI each has the number of its status.
_NONE, _I, _P, _W, _SBI, _EBI = range(6)
_STATUS = (*Status, Status.INTERVENTION)


class Commands(NamedTuple):
    traction_cut_off: bool = False
    service_brake: bool = False
    emergency_for_service: bool = False  # in place of the service brake (3.13.10.2.3)
    emergency_for_ebi: bool = False

    @property
    def emergency_brake(self) -> bool:
        return self.emergency_for_service or self.emergency_for_ebi


_NO_COMMANDS = Commands()


class Monitoring(NamedTuple):
    """`Monitoring()` is the state in which the function becomes active."""

    kind: Kind = Kind.CEILING
    status: Status = Status.NORMAL
    commands: Commands = _NO_COMMANDS
    display: Display = Display()
    shown: tuple[Target, ...] = ()  # each MRDT since ceiling speed monitoring was left

    @property
    def target(self) -> Target | None:
        """The most relevant displayed target."""
        return self.shown[-1] if self.shown else None


def monitor(before: Monitoring, motion: Motion, supervision: Supervision) -> Monitoring:
    ceiling = supervision.lowest_speed(motion.min_front, motion.max_front)
    horizon = motion.max_front + supervision.reach(motion, ceiling)
    near: Near = []
    release, kind, shown = None, Kind.CEILING, before.shown
    if shown or supervision.next_target(motion.max_front) <= horizon:
        near = [
            (each, each.limits(motion)) for each in supervision.within(horizon, motion, ceiling)
        ]
        is_end_near = supervision.end and supervision.end.at <= horizon
        if shown or is_end_near or any(motion.max_front > limits.indication for _, limits in near):
            release = release_of(supervision, motion)
        kind, shown = _kind(before, motion, supervision, ceiling, near, release)

    if kind is Kind.CEILING:
        exceeded = _over_ceiling(motion.speed, ceiling)
        display = Display(ceiling, ceiling + margins(ceiling).service)
        if not exceeded and before.commands is _NO_COMMANDS:
            return Monitoring(kind, Status.NORMAL, _NO_COMMANDS, display)
    else:
        if release and kind is Kind.RELEASE:
            exceeded = _EBI if motion.speed > release.speed else _I
        else:
            free = release.speed if release else 0
            if free >= ceiling and supervision.model.is_issue_4:  # 3.13.10.4.13
                free = 0
            over = (_over_target(each, limits, motion, free) for each, limits in near)
            exceeded = max(_I, _over_ceiling(motion.speed, ceiling), *over)
        earlier = before.display if before.target == shown[-1] else None
        display = displayed(
            supervision, motion, ceiling, near, shown[-1], release, kind is Kind.RELEASE, earlier
        )

    commands = _commands(before, kind, exceeded, motion.speed, supervision)
    status = _STATUS[exceeded]
    if commands.service_brake or commands.emergency_brake:  # 3.13.10.2.5
        status = Status.INTERVENTION
    elif exceeded > _I and before.status is not Status.INTERVENTION:
        status = max(status, before.status)
    return Monitoring(kind, status, commands, display, shown)


def _kind(
    before: Monitoring,
    motion: Motion,
    supervision: Supervision,
    ceiling: float,
    near: Near,
    release: Release | None,
) -> tuple[Kind, tuple[Target, ...]]:
    """Table 16, and the targets that were displayed so far."""
    is_issue_4 = supervision.model.is_issue_4
    indicated = [
        (each, limits)
        for each, limits in near
        if each.front(motion) > limits.indication and motion.speed >= each.target.speed
    ]
    enters = any(_enters(each, motion, release, supervision) for each, _ in indicated)
    current, shown = before.target, before.shown
    if current and not supervision.supervises(current, motion, ceiling):
        current = None
    if release:
        stays = before.kind is Kind.RELEASE and current and not enters
        if stays or release.has_started(motion):
            return Kind.RELEASE, (supervision.authority[0].target,)
    if not enters and not (current and before.kind is Kind.TARGET):
        return Kind.CEILING, ()
    if indicated:
        chosen = most_relevant(indicated, motion)
        # 3.13.10.4.5
        if not current or (chosen.speed <= current.speed if is_issue_4 else chosen not in shown):
            shown = (*(each for each in shown if each != chosen), chosen)
    return Kind.TARGET, shown


def _enters(
    approach: Approach, motion: Motion, release: Release | None, supervision: Supervision
) -> bool:
    """Condition 1 of Table 16, for a target whose indication limit is passed."""
    target, is_free = approach.target, release and motion.speed < release.speed
    if not supervision.model.is_issue_4:
        return not is_free
    if release and is_free:
        svl = supervision.authority[1].target
        if target.kind is TargetKind.EOA or target == svl or release.trip < target.at < svl.at:
            return False
    return motion.speed > target.speed


def _over_ceiling(speed: float, ceiling: float) -> int:
    """Table 5, and the rows t6, t9, t12 and t15 of Tables 8 and 9."""
    if speed <= ceiling:
        return _NONE
    return _P + sum(speed > ceiling + margin for margin in margins(ceiling))


def _over_target(approach: Approach, limits: Limits, motion: Motion, release_speed: float) -> int:
    """The rows t3, t4, t7, t10 and t13 of Tables 8 and 9."""
    front, speed = approach.front(motion), approach.target.speed
    if approach.is_stop:
        speeds = [0 if approach.target.kind is TargetKind.SR else release_speed] * 5
    else:
        speeds = [speed, speed, *(speed + margin for margin in margins(speed))]
    rows = zip((_I, _P, _W, _SBI, _EBI), limits[:5], speeds, strict=True)
    return max((row for row, at, free in rows if front > at and motion.speed > free), default=_NONE)


def _commands(
    before: Monitoring, kind: Kind, exceeded: int, speed: float, supervision: Supervision
) -> Commands:
    model = supervision.model
    cut_off, service, substitute, emergency = before.commands
    if kind is Kind.RELEASE:
        if before.kind is Kind.TARGET or not speed:  # 3.13.10.6.4
            service = substitute = False
    elif exceeded <= _I:
        cut_off = service = substitute = False
        emergency = emergency and not model.national.early_emergency_release
    elif exceeded >= _SBI and not service and not substitute:
        is_target = kind is Kind.TARGET
        service = model.uses_service_brake if is_target else model.train.commands_service_brake
        substitute = not service
    cut_off = cut_off or (exceeded >= _W and model.train.commands_cut_off)
    emergency = exceeded == _EBI or (emergency and speed > 0)
    commands = Commands(cut_off and kind is Kind.TARGET, service, substitute, emergency)
    return commands if any(commands) else _NO_COMMANDS
