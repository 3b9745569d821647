"""The on-board unit as its user sees it."""

from math import isfinite

from etcs_codec.errors import EtcsError
from etcs_codec.ntc.stm import Stm
from etcs_codec.schema.node import Packet
from etcs_codec.session.events import Event
from etcs_codec.session.notation import parse_identity, parse_level
from etcs_codec.session.obu import (
    balises,
    driver,
    radio,
    sending,
    sessions,
    speed,
    stm_control,
    supervision,
    transitions,
)
from etcs_codec.session.obu.position import Position, Reference
from etcs_codec.session.obu.state import Contact, FittedStm, NationalValues, Session, State
from etcs_codec.session.train import Train
from etcs_codec.supervision.terms import INFINITY, Mode, label
from etcs_codec.text import listed, shown, suggestion


class Obu:
    """An on-board unit without I/O. Give it its inputs, then take its `events`.

    It wakes in Stand By, with the `level`, the `rbc` and its `phone`, and the `lrbg` that it has
    stored. The front end is `distance` beyond that group, in its nominal direction unless
    `nominal` is False.
    """

    def __init__(
        self,
        train: Train | None = None,
        *,
        level: str = "2",
        rbc: str | None = None,
        phone: str = "",
        lrbg: str | None = None,
        distance: float = 0.0,
        nominal: bool = True,
        now: float = 0.0,
    ) -> None:
        train = train or Train()
        data, number, phones = train.packets()
        position = Position(train)
        if lrbg is not None:
            accuracy = NationalValues.accuracy
            position.add(Reference(parse_identity(lrbg), -distance, -distance, accuracy, nominal))
        operated = int(train.version[0])
        self._state = State(
            train, data, number.NID_OPERATIONAL, phones, position, parse_level(level), now, operated
        )
        if rbc is not None:
            self._state.contact = Contact(parse_identity(rbc), phone)

    def fit(self, ntc: int, stm: Stm) -> None:
        """Connect the STM for this NID_NTC. After an input to it, call `advance` again."""
        level = parse_level(f"NTC {ntc}")
        if ntc in self._state.stms or any(each.stm is stm for each in self._state.stms.values()):
            raise EtcsError(f"level {level} has an STM already, or this STM has a level")
        self._state.stms[ntc] = FittedStm(stm, level, stm.state, overrides=stm.overrides)

    def advance(
        self, now: float, odometer: float | None = None, speed: float | None = None
    ) -> None:
        """Time in seconds, metres run forwards since waking, and km/h. Other inputs happen then."""
        state = self._state
        position = state.position
        odometer = position.odometer if odometer is None else odometer
        speed = position.speed if speed is None else speed
        if not (isfinite(now + odometer + speed) and now >= state.now and speed >= 0):
            raise EtcsError(
                "expected finite values, no negative speed, and time that runs forwards"
            )
        if odometer != position.odometer:
            position.forwards = odometer > position.odometer
        if bool(speed) != bool(position.speed) and state.level.by_radio:  # 3.6.5.1.4 a), i)
            sending.report_to_all(state)
        state.now, position.odometer, position.speed = now, odometer, speed
        supervision.supervise(state)

    def read_balise(self, telegram: bytes | None) -> None:
        """The user bits of the balise under the antenna; None if it gave no telegram."""
        balises.receive(self._state, telegram)
        supervision.supervise(self._state)

    def receive(self, peer: str, data: bytes) -> None:
        """A message that the safety layer delivered."""
        if session := self._session(peer):
            radio.receive(self._state, session, data)
            supervision.supervise(self._state)

    def connected(self, peer: str) -> None:
        if session := self._session(peer):
            sessions.connected(self._state, session)
            supervision.supervise(self._state)

    def disconnected(self, peer: str) -> None:
        """A call failed, or a connection was lost."""
        if session := self._session(peer):
            sessions.disconnected(self._state, session)
            supervision.supervise(self._state)

    def act(self, action: str) -> bool:
        """Whether the on-board let the driver do this; if not, a notice says why."""
        state = self._state
        level = parse_level(action) if check_action(action).startswith("level") else None
        mark = len(state.events)
        what = f" {self.request}" if action == "acknowledge" else ""
        state.notice(f"driver: {f'level {level}' if level else action}{what}")
        if not state.desk_open and action not in driver.WITHOUT_DESK:
            objection: str | None = "the desk is closed"
        else:
            objection = (
                driver.select_level(state, level) if level else driver.ACTIONS[action](state)
            )
        if objection:
            del state.events[mark:]
            state.notice(f"driver cannot choose {action}: {objection}")
        supervision.supervise(state)
        return not objection

    def events(self) -> list[Event]:
        """What has happened since the last call."""
        events, self._state.events = self._state.events, []
        return events

    @property
    def deadline(self) -> float | None:
        """When `advance` is next needed, even if nothing moves."""
        state = self._state
        due = min(
            (time for time in supervision.deadlines(state) if time > state.now), default=INFINITY
        )
        return due if due < INFINITY else None

    @property
    def next_border(self) -> float | None:
        """The odometer reading at which an announced level begins."""
        border = transitions.next_border(self._state)
        return border if isfinite(border) else None

    @property
    def mode(self) -> str:
        """As in "FS", "SB" and so on."""
        return self._state.mode.name

    @property
    def level(self) -> str:
        """As in "0", "1", "2", "3" or "NTC 9"."""
        return str(self._state.level)

    @property
    def lrbg(self) -> str | None:
        lrbg = self._state.position.lrbg
        return label(lrbg.group) if lrbg else None

    @property
    def sessions(self) -> list[str]:
        """The RBCs with which a session is open."""
        return [session.name for session in self._state.open_sessions]

    @property
    def authority(self) -> float | None:
        """Metres from the estimated front end to the end of authority."""
        state = self._state
        return state.authority.end - state.front()[1] if state.authority else None

    @property
    def permitted_speed(self) -> float:
        """In km/h. It is advice to the driver: the unit does not brake for overspeed."""
        return speed.permitted(self._state)

    @property
    def brake(self) -> str | None:
        """As in "emergency", "service" or None."""
        state = self._state
        if state.mode is Mode.TR or stm_control.brakes(state):
            return "emergency"
        overdue = any(state.now >= request.due for request in state.requests)
        return "service" if overdue or state.braking_for else None

    @property
    def request(self) -> str | None:
        """What the driver is asked to acknowledge: "level 2", "mode SR", "the trip"."""
        return self._state.requests[0].topic if self._state.requests else None

    def _status(self) -> tuple[Packet, float, str]:
        """For the juridical record: a position report, the speed and the operated version."""
        state = self._state
        version = max(each for each in state.train.versions if each[0] == str(state.operated))
        return state.position.report("2.0", state.mode, state.level), state.position.speed, version

    def _session(self, peer: str) -> Session | None:
        return next((each for each in self._state.sessions.values() if each.name == peer), None)


def check_action(action: str) -> str:
    if action.startswith("level"):
        parse_level(action)
    elif action not in driver.ACTIONS:
        known = [*driver.ACTIONS, "level 2"]
        raise EtcsError(
            f"expected the action {listed(known)}, found {shown(action)}{suggestion(action, known)}"
        )
    return action
