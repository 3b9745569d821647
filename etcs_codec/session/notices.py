"""What happened, as values. Each notice makes its `text` from its fields, for display alone."""

from dataclasses import dataclass, field
from typing import ClassVar, dataclass_transform

from etcs_codec.codec.validation.rule import Violation
from etcs_codec.ntc.stm import Note, StmState
from etcs_codec.session.events import Notice
from etcs_codec.supervision.braking.monitoring import Monitoring, Status
from etcs_codec.supervision.causes import Cause, Reason
from etcs_codec.supervision.linking import SERVICE_BRAKE
from etcs_codec.supervision.terms import Level, Mode, label

# What the driver acknowledges. Mode.TR is the trip, and a reason is the brake for a movement.
Topic = Level | Mode | Reason


def topic_name(topic: Topic) -> str:
    if isinstance(topic, Level):
        return f"level {topic}"
    if isinstance(topic, Reason):
        return "the brake"
    return "the trip" if topic is Mode.TR else f"mode {topic.name}"


@dataclass_transform(frozen_default=True, eq_default=False, field_specifiers=(field,))
@dataclass(frozen=True, eq=False)
class TypedNotice(Notice):
    """Each subclass is a frozen dataclass. It gives its `wording`, or else its own `describe`."""

    text: str = field(init=False, repr=False)
    clause: str = field(default="", kw_only=True)
    wording: ClassVar[str]

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True, eq=False)(cls)

    def __post_init__(self) -> None:
        object.__setattr__(self, "text", self.describe())

    def describe(self) -> str:
        return self.wording.format_map(vars(self))


class ModeChanged(TypedNotice):
    """A change to Trip has a `cause`."""

    mode: Mode
    cause: Cause | None = None

    def describe(self) -> str:
        return f"mode {self.mode.name}" + f": {self.cause}" * bool(self.cause)


class LevelChanged(TypedNotice):
    level: Level
    wording = "level {level}"


class BrakeChanged(TypedNotice):
    """`brake` is as in `Obu.brake`."""

    brake: str | None

    def describe(self) -> str:
        return f"{self.brake} brake applied" if self.brake else "brake released"


class MonitoringChanged(TypedNotice):
    """The kind of speed monitoring, its status, the target speed or the release speed is new."""

    monitoring: Monitoring

    def describe(self) -> str:
        kind, status, _, display, _ = self.monitoring
        speeds = {"target": display.target_speed, "release": display.release_speed}
        shown = (
            f", {name} {speed:.0f} km/h" for name, speed in speeds.items() if speed is not None
        )
        return f"{kind.name.lower()} speed monitoring: {status.name.lower()}{''.join(shown)}"


class Passed(TypedNotice):
    """The front end of a simulated train has reached a named signal or station."""

    name: str
    is_signal: bool

    def describe(self) -> str:
        return f"passes {'signal ' * self.is_signal}{self.name}"


class SignalChanged(TypedNotice):
    name: str
    clear: bool

    def describe(self) -> str:
        return f"signal {self.name} {'clears' if self.clear else 'goes to danger'}"


class RouteSet(TypedNotice):
    """An RBC gives an authority that ends at this signal."""

    signal: str
    wording = "route set to signal {signal}"


class Reacted(TypedNotice):
    """A fault to which the on-board reacts with the service brake, or not at all."""

    reaction: int
    cause: Cause

    def describe(self) -> str:
        what = "service brake" if self.reaction == SERVICE_BRAKE else "no reaction"
        return f"{what}: {self.cause}"


class AuthorityGiven(TypedNotice):
    group: int
    length: float

    def describe(self) -> str:
        return f"authority to {self.length:.0f} m beyond {label(self.group)}"


class AuthorityShortened(TypedNotice):
    cause: Cause
    wording = "authority shortened: {cause}"


class OverrideEnded(TypedNotice):
    wording = "override ended"


class DriverAsked(TypedNotice):
    topic: Topic

    def describe(self) -> str:
        return f"driver to acknowledge {topic_name(self.topic)}"


class DriverActed(TypedNotice):
    """`action` is one of `Obu.act`, or "level"; `topic` is what was acknowledged or chosen."""

    action: str
    topic: Topic | None = None

    def describe(self) -> str:
        action = [self.action] * (self.action != "level")
        return " ".join(
            ["driver:", *action, *([] if self.topic is None else [topic_name(self.topic)])]
        )


class GroupRejected(TypedNotice):
    cause: Cause
    wording = "rejected: {cause}"


class MessageRejected(TypedNotice):
    """`violation` names the broken rule."""

    peer: str
    data: bytes
    violation: Violation
    wording = "rejected: a message from {peer}, as {violation}"


class FaultTolerated(TypedNotice):
    """A tolerant receiver has used the message all the same. It says so once for each fault."""

    peer: str
    data: bytes
    violation: Violation

    def describe(self) -> str:
        rule = self.violation.rule.identity
        return f"tolerated: message {self.data[0]} from {self.peer}: {self.violation} ({rule})"


class SessionOpened(TypedNotice):
    peer: str
    version: str
    wording = "session with {peer} open in version {version}"


class SessionEnded(TypedNotice):
    peer: str
    given_up: bool

    def describe(self) -> str:
        how = "given up after 5 minutes without a connection" if self.given_up else "terminated"
        return f"session with {self.peer} {how}"


class ConnectionLost(TypedNotice):
    peer: str
    wording = "connection to {peer} lost"


class StmNotice(TypedNotice):
    """From the STM control function (SUBSET-035 chapter 10), about the STM of this NID_NTC."""

    ntc: int


class StmOrdered(StmNotice):
    state: StmState
    conditional: bool

    def describe(self) -> str:
        return f"STM {self.ntc} ordered to {'conditional ' * self.conditional}{self.state.value}"


class StmReported(StmNotice):
    state: StmState
    wording = "STM {ntc} reports {state.value}"


class StmMaxSpeed(StmNotice):
    speed: float
    wording = "STM {ntc} reports max speed {speed:g} km/h"


class StmSystemSpeed(StmNotice):
    speed: float
    distance: float
    wording = "STM {ntc} reports system speed {speed:g} km/h for {distance:g} m"


class StmBrake(StmNotice):
    applied: bool

    def describe(self) -> str:
        return f"STM {self.ntc} {'commands' if self.applied else 'releases'} the emergency brake"


class StmOverride(StmNotice):
    wording = "STM {ntc} reports override"


class StmTripped(StmNotice):
    wording = "STM {ntc} reports a national trip"


class StmSilent(StmNotice):
    wording = "STM {ntc} does not answer"


class StmNotAvailable(StmNotice):
    wording = "STM {ntc} is not available"


class StmNoted(StmNotice):
    """What the national system itself has to say."""

    note: Note
    wording = "{note.text}"


def is_routine(notice: Notice | None) -> bool:
    """Whether a short account of a run can do without it."""
    if isinstance(notice, MonitoringChanged):
        return notice.monitoring.status <= Status.INDICATION
    return isinstance(notice, AuthorityGiven)
