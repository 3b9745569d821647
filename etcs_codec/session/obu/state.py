"""What is stored on board."""

from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from etcs_codec.codec.message import Message
from etcs_codec.ntc.stm import EntryLimits, Stm, StmState
from etcs_codec.schema.node import Node, Packet
from etcs_codec.session.events import Event, Notice
from etcs_codec.session.obu.position import Position, Reference
from etcs_codec.session.radio import rbc_name
from etcs_codec.session.train import Train
from etcs_codec.supervision.authority import Authority
from etcs_codec.supervision.linking import NO_REACTION, Link
from etcs_codec.supervision.profiles import Profile
from etcs_codec.supervision.terms import INFINITY, Level, Mode


class Phase(Enum):
    WAITING = auto()  # for a free radio
    CALLING = auto()
    INITIATED = auto()  # message 155 is sent
    OPEN = auto()
    CLOSING = auto()  # message 156 is sent


class Awaited(Enum):
    """An answer for which the on-board repeats a message."""

    VERSION = "the system version"
    ESTABLISHMENT = "the acknowledgement of the session"
    TERMINATION = "the acknowledgement of termination"
    RELEASE = "the order to terminate the session"
    END_OF_MISSION = "the answer to the end of mission"
    SHUNTING = "the answer to the request for shunting"
    TRIP_EXIT = "the recognition of the exit from Trip"


class Wait(NamedTuple):
    due: float
    repetitions: int


class Contact(NamedTuple):
    rbc: int
    phone: str


@dataclass(slots=True)
class Session:
    """The communication session with one RBC (3.5)."""

    contact: Contact
    phase: Phase = Phase.WAITING
    calls_left: float = INFINITY
    connected: bool = False
    lost_at: float | None = None
    version: str = "1.0"  # of the layouts
    trackside: int = 0  # M_VERSION
    last_stamp: int | None = None
    heard_at: float = -INFINITY  # the time that the last stamp stands for
    data_stamp: int | None = None  # of train data that is not yet acknowledged
    data_known: bool = False  # acknowledged once in this session
    shunting_stamp: int | None = None
    waits: dict[Awaited, Wait] = field(default_factory=dict)
    report_due: bool = False
    errors: list[int] = field(default_factory=list)
    reopen: bool = False

    @property
    def name(self) -> str:
        return rbc_name(self.contact.rbc)

    @property
    def awaits_first_data_answer(self) -> bool:
        return self.data_stamp is not None and not self.data_known


class Information(NamedTuple):
    """The parts of one message that hold for the train's direction, by keys like "P15" or "M8"."""

    rbc: int | None  # None from a balise group
    reference: Reference | None
    time: float
    items: list[tuple[str, Node]]
    least_front: float  # on reception (4.8.5.7)


@dataclass(slots=True)
class LevelOrder:
    level: Level
    border: float
    acknowledge_from: float
    asked: bool = False


@dataclass(slots=True)
class Handover:
    accepting: Contact
    border: float
    handing_over: int | None
    front_passed: bool = False


@dataclass(slots=True)
class Request:
    """What the driver is to acknowledge, to enter `mode`. From `due` the train is braked."""

    topic: str
    mode: Mode | None = None
    due: float = INFINITY


@dataclass(frozen=True)
class NationalValues:
    """Those that are used, with the defaults of A.3.2."""

    countries: tuple[int, ...] = ()
    speeds: dict[Mode, float] = field(
        default_factory=lambda: {Mode.SH: 30, Mode.SR: 40, Mode.OS: 30, Mode.UN: 100}
    )
    override_up_to: float = 0
    override_distance: float = 200
    override_time: float = 60
    staff_responsible_distance: float = INFINITY
    contact_time: float = INFINITY
    contact_reaction: int = NO_REACTION
    accuracy: float = 12


@dataclass(slots=True)
class Reporting:
    """Packets 57 and 58, and when the last request and the last report were sent."""

    request_lead: float | None = None
    timeout_lead: float | None = None
    request_cycle: float = 60
    requested_at: float = -INFINITY
    requested_for: int = 0
    reasons: int = 0  # those that last until an answer comes
    cycle: float = INFINITY
    distance: float = INFINITY
    at_groups: bool = True
    places: list[tuple[float, bool]] = field(default_factory=list)  # True for the front end
    reported_at: float = 0
    reported_from: float = 0


@dataclass(slots=True)
class Passage:
    """The balises of one group read so far, each with its odometer reading."""

    group: int | None = None
    telegrams: list[tuple[Message, float]] = field(default_factory=list)
    unreadable: bool = False
    began: float = 0
    last: float = 0


class Restriction(NamedTuple):
    number: int
    start: float
    end: float
    speed: float


@dataclass(slots=True)
class FittedStm:
    """An STM, with what it was last ordered and what it last reported."""

    stm: Stm
    level: Level
    reported: StmState
    ordered: StmState | None = None
    answer_due: float = INFINITY
    leading: bool = True  # as it was told with the last order
    silent: bool = False
    missed: bool = False  # it was needed and not available, so the train is braked
    limits: EntryLimits = field(default_factory=EntryLimits)
    overrides: int = 0
    knows_of_override: bool = False
    tripped: bool = False
    brake: bool = False

    @property
    def is_available(self) -> bool:
        return self.reported.is_available and not self.silent


@dataclass
class State:
    train: Train
    data: Packet
    running_number: int
    phones: Packet
    position: Position
    level: Level
    now: float
    operated: int  # X of the operated system version
    mode: Mode = Mode.SB
    desk_open: bool = False
    data_valid: bool = False
    on_mission: bool = False
    trip_recognised: bool = False
    contact: Contact | None = None
    sessions: dict[int, Session] = field(default_factory=dict)
    supervising: int | None = None
    last_stamp: int | None = None
    quiet_since: float = -INFINITY  # the start of T_NVCONTACT's supervision
    contact_lost: int = 0  # 1 after T_NVCONTACT, 2 after the additional delay
    national: NationalValues = field(default_factory=NationalValues)
    next_national: tuple[float, NationalValues] | None = None
    reporting: Reporting = field(default_factory=Reporting)
    passage: Passage | None = None
    links: list[Link] = field(default_factory=list)  # those still ahead
    missed_links: int = 0
    authority: Authority | None = None
    speeds: Profile = field(default_factory=Profile)
    gradients: Profile = field(default_factory=Profile)
    restrictions: list[Restriction] = field(default_factory=list)
    emergency_stops: set[int] = field(default_factory=set)
    run_until: float | None = None  # the odometer's limit in Staff Responsible
    listed_groups: dict[Mode, set[int] | None] = field(default_factory=dict)  # for SR and SH
    former_end: float | None = None  # of the authority that was overridden
    override_until: tuple[float, float] | None = None  # time and odometer
    level_order: LevelOrder | None = None
    left_level_2_at: float | None = None
    handover: Handover | None = None
    level_buffer: list[Information] = field(default_factory=list)
    handover_buffer: list[Information] = field(default_factory=list)
    requests: list[Request] = field(default_factory=list)
    braking_for: set[str] = field(default_factory=set)  # service brake until standstill
    stms: dict[int, FittedStm] = field(default_factory=dict)  # by NID_NTC
    events: list[Event] = field(default_factory=list)

    def notice(self, text: str, clause: str = "") -> None:
        self.events.append(Notice(text, clause))

    def front(self) -> tuple[float, float, float]:
        """The min safe, estimated and max safe front end."""
        return self.position.interval(self.position.odometer)

    def can_use(self, ntc: int | None) -> bool:
        """A national system: by its STM if it has one (SUBSET-035 10.1.1.3), else by the data."""
        return self.stms[ntc].is_available if ntc in self.stms else ntc in self.data.NID_NTC

    @property
    def open_sessions(self) -> list[Session]:
        return [each for each in self.sessions.values() if each.phase is Phase.OPEN]

    @property
    def supervisor(self) -> Session | None:
        """The open session with the supervising RBC."""
        session = None if self.supervising is None else self.sessions.get(self.supervising)
        return session if session and session.phase is Phase.OPEN else None

    @property
    def overriding(self) -> bool:
        return self.override_until is not None
