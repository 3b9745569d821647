"""The RBC as its user sees it."""

from etcs_codec.codec.message import Message
from etcs_codec.errors import EtcsError
from etcs_codec.language.vocabulary import TRAIN_TO_TRACK
from etcs_codec.session.events import Event
from etcs_codec.session.line import Line
from etcs_codec.session.notation import parse_identity
from etcs_codec.session.radio import REPETITION_WAIT, SESSION_HOLD, rbc_name
from etcs_codec.session.rbc import handover, policy, trains
from etcs_codec.session.rbc.state import Mission, State, Stop
from etcs_codec.session.reception import Reception
from etcs_codec.supervision.terms import INFINITY
from etcs_codec.text import listed, shown, suggestion

_STOP_NUMBERS = range(16)  # NID_EM


class Rbc:
    """One RBC of a line, without I/O. Give it its inputs, then take its `events`.

    `identity` is like "75/1", and by default that of the line's first RBC. A `tolerant` one uses a
    train's message in spite of a forbidden packet, a wrong L_PACKET, or a NID_ENGINE that is not
    the caller's.
    """

    def __init__(
        self, line: Line, identity: str | None = None, now: float = 0.0, *, tolerant: bool = False
    ) -> None:
        if not line.centres:
            raise EtcsError("the line has no RBC")
        number = next(iter(line.centres)) if identity is None else parse_identity(identity)
        if number not in line.centres:
            raise EtcsError(
                f"expected {listed(map(rbc_name, line.centres))}, found {shown(identity)}"
            )
        at_stop = {signal.name for signal in line.signals if not signal.clear}
        self._state = State(
            line.centres[number], line, now, at_stop, Reception(TRAIN_TO_TRACK, tolerant)
        )
        self._neighbours = {
            rbc_name(each): line.centres[each] for each in line.centres if each != number
        }
        self.name = rbc_name(number)

    def advance(self, now: float) -> None:
        """Time in seconds. Other inputs happen then."""
        state = self._state
        if not state.now <= now < INFINITY:
            raise EtcsError("expected time that runs forwards")
        state.now = now
        if state.unanswered:
            state.repeat_to_neighbours()
        for mission in list(state.missions.values()):
            if now >= _expiry(mission):
                state.notice(f"session with {mission.peer} given up", "3.5.4.2.1")
                trains.end(state, mission)
            else:
                policy.serve(state, mission)

    def receive(self, peer: str, data: bytes) -> None:
        """A message from another RBC of the line, or from a train's connection of any name."""
        state = self._state
        if peer in self._neighbours:
            handover.receive(state, self._neighbours[peer], data)
            self._serve_all()
        elif mission := trains.receive(state, peer, data):
            policy.serve(state, mission)

    def connected(self, peer: str) -> None:
        for mission in self._state.missions.values():
            if mission.peer == peer:
                mission.lost_at = None
        self._serve_all()

    def disconnected(self, peer: str) -> None:
        """The session outlives its connection by 5 minutes (3.5.4.1)."""
        for mission in self._state.missions.values():
            if mission.peer == peer and mission.lost_at is None:
                mission.lost_at = self._state.now

    def set_signal(self, name: str, clear: bool, *, ask: bool = False) -> None:
        """With `ask`, a signal goes to stop only if the train agrees to the shorter authority."""
        state = self._state
        check_signal(state.line, name)
        if clear:
            state.at_stop.discard(name)
        else:
            state.at_stop.add(name)
        for mission in state.missions.values():
            mission.review = True
            route = ask and mission.place and policy.best_route(state, mission, mission.place)
            if route and mission.place and route.end.at < (mission.told.get("authority") or 0):
                mission.proposal = name, route, state.now + REPETITION_WAIT
                packets = route.packets(mission.place.lrbg, mission.version)
                state.send(mission, 9, *(each for each in packets if each.NID_PACKET in (15, 80)))
        for engine, arriving in state.arriving.items():
            handover.offer_route(state, engine, arriving)
        self._serve_all()

    def emergency_stop(self, at: float | None = None) -> None:
        """Stop every train at once, or before the place `at` if it still can."""
        for mission in self._in_session():
            number = next((each for each in _STOP_NUMBERS if each not in mission.stops), 0)
            mission.stops[number] = Stop(at, self._state.now)
        self._serve_all()

    def revoke_emergency_stops(self) -> None:
        for mission in self._in_session():
            for stop in mission.stops.values():
                stop.revoked = True
        self._serve_all()

    def send(self, message: Message) -> None:
        """To every train, with the RBC's own time stamp and LRBG in place of the message's."""
        header = ("NID_MESSAGE", "T_TRAIN", "M_ACK", "NID_LRBG", "packets")
        values = {name: value for name, value in vars(message).items() if name not in header}
        for mission in self._in_session():
            self._state.send(mission, message.NID_MESSAGE, *message.packets, **values)

    def events(self) -> list[Event]:
        """What has happened since the last call."""
        events, self._state.events = self._state.events, []
        return events

    @property
    def deadline(self) -> float | None:
        """When `advance` is next needed."""
        state = self._state
        times = (
            min(_expiry(each), policy.deadline(state, each)) for each in state.missions.values()
        )
        due = min([*times, *(due for due, _, _ in state.unanswered.values())], default=INFINITY)
        return due if due < INFINITY else None

    @property
    def trains(self) -> dict[int, float | None]:
        """The engines in session, each with the reported place of its front end."""
        return {each.engine: each.place and each.place.front for each in self._in_session()}

    def _in_session(self) -> list[Mission]:
        return [each for each in self._state.missions.values() if each.established]

    def _serve_all(self) -> None:
        for mission in self._state.missions.values():
            policy.serve(self._state, mission)


def _expiry(mission: Mission) -> float:
    since = mission.lost_at if mission.established else mission.heard_at
    return INFINITY if since is None else since + SESSION_HOLD


def check_signal(line: Line, name: str) -> str:
    names = [signal.name for signal in line.signals]
    if name not in names:
        raise EtcsError(f"the line has no signal {shown(name)}{suggestion(name, names)}")
    return name
