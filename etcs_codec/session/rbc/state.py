"""What an RBC knows, and its two ways to send."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from etcs_codec.schema.node import Node, Packet
from etcs_codec.session.events import Event, Notice, Send
from etcs_codec.session.line import Area, Centre, Line
from etcs_codec.session.radio import REPETITION_WAIT, REPETITIONS, compose, next_stamp, rbc_name
from etcs_codec.session.rbc.route import ROOM, Route
from etcs_codec.session.reception import Reception
from etcs_codec.supervision.linking import Link
from etcs_codec.supervision.terms import INFINITY, UNKNOWN_GROUP, Level, parts

NEWEST_HANDOVER_VERSION = "2.1"  # of SUBSET-039 3.2.0


class Place(NamedTuple):
    """A reported position on the line, with the min and max safe front end."""

    lrbg: Link
    least: float
    front: float
    most: float


@dataclass(slots=True)
class Stop:
    """An emergency stop: at once, or before the place `at`. It is sent again when it is `due`."""

    at: float | None
    due: float
    revoked: bool = False


@dataclass(slots=True)
class Leaving:
    """A handover to the next RBC."""

    area: Area
    stamp: int  # of message 201
    wants_route: bool = False
    route: Route | None = None
    route_stamp: int | None = None
    announced: bool = False
    taken_over: bool = False


@dataclass(slots=True)
class Arriving:
    """A handover from the previous RBC."""

    area: Area
    neighbour: Centre
    stamp: int  # of its message 201, which a repetition keeps
    reach: float | None = None
    room: tuple[int, ...] = ROOM  # as far as message 202 leaves it
    route: Route | None = None


@dataclass(slots=True)
class Mission:
    """One train in session. `told` holds, by topic, what it need not be told again."""

    engine: int
    peer: str
    version: str
    stamp: int  # the last from the train
    heard_at: float
    established: bool = False
    lost_at: float | None = None
    sent_stamp: int | None = None
    sent_at: float = -INFINITY
    data: Packet | None = None
    running_number: Packet | None = None
    lrbg: int = UNKNOWN_GROUP
    place: Place | None = None
    mode: int | None = None
    level: Level | None = None
    area: Area | None = None
    started: bool = False
    overridden: float | None = None  # the end of authority that the driver means to pass
    review: bool = False  # its authority
    finished: bool = False
    left_level_2: bool = False
    stops: dict[int, Stop] = field(default_factory=dict)  # by NID_EM
    proposal: tuple[str, Route, float] | None = None  # of message 9: signal, route, time-out
    leaving: Leaving | None = None
    told: dict[str, Any] = field(default_factory=dict)
    unacknowledged: dict[int, tuple[float, str]] = field(default_factory=dict)

    def forget(self, *topics: str) -> None:
        for topic in topics:
            self.told.pop(topic, None)


@dataclass
class State:
    centre: Centre
    line: Line
    now: float
    at_stop: set[str]
    reception: Reception
    missions: dict[int, Mission] = field(default_factory=dict)
    arriving: dict[int, Arriving] = field(default_factory=dict)
    last_stamp: int | None = None
    unanswered: dict[int, tuple[float, int, Send]] = field(default_factory=dict)  # by T_RBC
    events: list[Event] = field(default_factory=list)

    def notice(self, text: str, clause: str = "") -> None:
        self.events.append(Notice(text, clause))

    def send(
        self, mission: Mission, number: int, *packets: Packet, topic: str = "", **values: Any
    ) -> None:
        """To a train, by its clock (3.16.3.2). A `topic` is told until it is acknowledged."""
        clock = mission.stamp + int((self.now - mission.heard_at) * 100)
        stamp = mission.sent_stamp = next_stamp(clock, mission.sent_stamp)
        mission.sent_at = self.now
        header = {"NID_MESSAGE": number, "T_TRAIN": stamp, "M_ACK": int(bool(topic))}
        if number != 38:
            header["NID_LRBG"] = UNKNOWN_GROUP if number in (40, 41) else mission.lrbg
        if topic:
            waiting = mission.unacknowledged.items()
            mission.unacknowledged = {its: wait for its, wait in waiting if wait[1] != topic}
            mission.unacknowledged[stamp] = self.now + REPETITION_WAIT, topic
        data = compose("radio", mission.version, list(packets), **header, **values)
        self.events.append(Send(mission.peer, data, mission.version))

    def version_with(self, neighbour: Centre) -> str:
        return min(self.centre.version, neighbour.version, NEWEST_HANDOVER_VERSION)

    def tell(
        self,
        neighbour: Centre,
        number: int,
        engine: int,
        area: Area,
        *packets: Packet,
        **values: Any,
    ) -> int:
        """To a neighbour, about the train's passage into `area`. Returns the time stamp."""
        stamp = self.last_stamp = next_stamp(int(self.now * 100), self.last_stamp)
        (nid_c, nid_rbc), (border_c, border_bg) = (
            parts(self.centre.identity),
            parts(area.border or 0),
        )
        version = self.version_with(neighbour)
        data = compose(
            "handover",
            version,
            list(packets),
            NID_NRBCMESSAGE=number,
            NID_C=nid_c,
            NID_RBC=nid_rbc,
            NID_ENGINE=engine,
            border=Node(NID_C=border_c, NID_BG=border_bg),
            T_RBC=stamp,
            M_ACK=int(number not in (205, 222)),
            **values,
        )
        event = Send(rbc_name(neighbour.identity), data, version)
        self.events.append(event)
        if number not in (205, 222):
            self.unanswered[stamp] = self.now + REPETITION_WAIT, REPETITIONS, event
        return stamp

    def repeat_to_neighbours(self) -> None:
        """SUBSET-039 4.5.1.8 and 4.5.2.9."""
        for stamp, (due, left, event) in list(self.unanswered.items()):
            if self.now >= due:
                del self.unanswered[stamp]
                self.events.append(event)
                if left > 1:
                    self.unanswered[stamp] = self.now + REPETITION_WAIT, left - 1, event
