"""The on-board unit as its user sees it."""

from collections.abc import Mapping
from math import isfinite
from typing import NamedTuple

from etcs_codec.errors import EtcsError
from etcs_codec.ntc.stm import Stm
from etcs_codec.schema.node import Packet
from etcs_codec.session.events import Event
from etcs_codec.session.national_values import stored_values
from etcs_codec.session.notation import parse_identity, parse_level
from etcs_codec.session.notices import DriverActed, topic_name
from etcs_codec.session.obu import balises, driver, monitoring, radio, speed
from etcs_codec.session.obu.parts.position import Reference
from etcs_codec.session.obu.parts.session import Contact, Session
from etcs_codec.session.obu.state import State
from etcs_codec.session.train import Train
from etcs_codec.supervision.braking.monitoring import Monitoring
from etcs_codec.supervision.terms import INFINITY, Mode, label
from etcs_codec.text import listed, shown, suggestion

_JUST_BEYOND = 1e-4  # metres


class Status(NamedTuple):
    """What a juridical record says of its moment. `version` is the operated one."""

    position_report: Packet
    speed: float
    version: str
    monitoring: Monitoring | None


class Obu:
    """An on-board unit without I/O. Give it its inputs, then take its `events`.

    It wakes in Stand By, with the `level`, the `rbc` and its `phone`, and the `lrbg` that it has
    stored. The front end is `distance` beyond that group, in its nominal direction unless
    `nominal` is False. `national_values` are those of packet 3 that differ from the defaults.
    A `tolerant` unit uses a radio message in spite of a forbidden packet or a wrong L_PACKET.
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
        national_values: Mapping[str, object] | None = None,
        tolerant: bool = False,
    ) -> None:
        state = self._state = State(train or Train(), parse_level(level), now, tolerant)
        if national_values:
            state.track.use_values(stored_values(national_values))
        if lrbg is not None:
            group, accuracy = parse_identity(lrbg), state.track.national.accuracy
            state.position.add(Reference(group, -distance, -distance, accuracy, nominal))
        if rbc is not None:
            state.sessions.remember(Contact(parse_identity(rbc), phone))

    def fit(self, ntc: int, stm: Stm) -> None:
        """Connect the STM for this NID_NTC. After an input to it, call `advance` again."""
        parse_level(f"NTC {ntc}")
        self._state.stms.fit(ntc, stm)

    def advance(
        self, now: float, odometer: float | None = None, speed: float | None = None
    ) -> None:
        """Time in seconds, metres run forwards since waking, and km/h. Other inputs happen then."""
        state = self._state
        position = state.position
        odometer = position.odometer if odometer is None else odometer
        speed = position.speed if speed is None else speed
        if not (isfinite(now + odometer + speed) and now >= state.log.now and speed >= 0):
            raise EtcsError(
                "expected finite values, no negative speed, and time that runs forwards"
            )
        if bool(speed) != bool(position.speed) and state.level.by_radio:  # 3.6.5.1.4 a), i)
            state.sessions.report_to_all()
        position.move(now - state.log.now, odometer, speed)
        state.log.advance(now)
        monitoring.supervise(state)

    def read_balise(self, telegram: bytes | None) -> None:
        """The user bits of the balise under the antenna; None if it gave no telegram."""
        balises.receive(self._state, telegram)
        monitoring.supervise(self._state)

    def receive(self, peer: str, data: bytes) -> None:
        """A message that the safety layer delivered."""
        if session := self._session(peer):
            radio.receive(self._state, session, data)
            monitoring.supervise(self._state)

    def connected(self, peer: str) -> None:
        if session := self._session(peer):
            self._state.sessions.connected(session)
            monitoring.supervise(self._state)

    def disconnected(self, peer: str) -> None:
        """A call failed, or a connection was lost."""
        if session := self._session(peer):
            self._state.sessions.disconnected(session)
            monitoring.supervise(self._state)

    def act(self, action: str) -> bool:
        """Whether the on-board let the driver do this; if not, a notice says why."""
        state = self._state
        level = parse_level(action) if check_action(action).startswith("level") else None
        mark, requests = len(state.log.events), state.modes.requests
        asked = requests[0].topic if requests and action == "acknowledge" else None
        state.log.add(DriverActed("level", level) if level else DriverActed(action, asked))
        if not state.modes.desk_open and action not in driver.WITHOUT_DESK:
            objection: str | None = "the desk is closed"
        else:
            objection = (
                driver.select_level(state, level) if level else driver.ACTIONS[action](state)
            )
        if objection:
            state.log.take(mark)
            state.notice(f"driver cannot choose {action}: {objection}")
        monitoring.supervise(state)
        return not objection

    def events(self) -> list[Event]:
        """What has happened since the last call."""
        return self._state.log.take()

    @property
    def deadline(self) -> float | None:
        """When `advance` is next needed, even if nothing moves."""
        state = self._state
        due = min(
            (time for time in monitoring.deadlines(state) if time > state.log.now), default=INFINITY
        )
        return due if due < INFINITY else None

    @property
    def next_border(self) -> float | None:
        """The odometer reading at which an announced level begins."""
        position, order = self._state.position, self._state.levels.order
        border = position.odometer + order.border - position.front()[1] if order else INFINITY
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
        return [session.name for session in self._state.sessions.open]

    @property
    def authority(self) -> float | None:
        """Metres from the estimated front end to the end of authority."""
        state = self._state
        return (
            state.track.authority.end - state.position.front()[1] if state.track.authority else None
        )

    @property
    def permitted_speed(self) -> float:
        """In km/h, as the driver sees it."""
        shown = self.monitoring
        return shown.display.permitted_speed if shown else speed.without_monitoring(self._state)

    @property
    def monitoring(self) -> Monitoring | None:
        """The `kind`, `status`, `commands` and `display` of the speed and distance monitoring."""
        return self._state.speed.monitoring

    @property
    def next_limit(self) -> float | None:
        """An odometer reading just beyond the next supervision limit, at the present speed."""
        reading = self._state.speed.next_limit() + _JUST_BEYOND
        return reading if isfinite(reading) else None

    def advice(self, acceleration: float = 0.5) -> float:
        """A speed for a simulated driver, which does not exceed the permitted one within 1 s."""
        state = self._state
        if supervision := state.speed.supervision:
            return state.speed.advice(supervision, acceleration)
        return speed.without_monitoring(state)

    @property
    def brake(self) -> str | None:
        """As in "emergency", "service" or None."""
        state = self._state
        if state.mode is Mode.TR or state.stms.brake or state.speed.brake == "emergency":
            return "emergency"
        overdue = any(state.log.now >= request.due for request in state.modes.requests)
        return (
            "service"
            if overdue or state.modes.braking_for or state.movement.braking_for
            else state.speed.brake
        )

    @property
    def request(self) -> str | None:
        """What the driver is asked to acknowledge: "level 2", "mode SR", "the trip".

        After a movement that was not allowed, it is "the brake".
        """
        requests = self._state.modes.requests
        return topic_name(requests[0].topic) if requests else None

    @property
    def override(self) -> bool:
        """Whether the override is active."""
        return self._state.modes.overriding

    @property
    def status(self) -> Status:
        """For the juridical record."""
        state = self._state
        version = max(each for each in state.train.versions if each[0] == str(state.data.operated))
        report = state.position.report("2.0", state.mode, state.level)
        return Status(report, state.position.speed, version, self.monitoring)

    def _session(self, peer: str) -> Session | None:
        return next(
            (each for each in self._state.sessions.by_rbc.values() if each.name == peer), None
        )


def check_action(action: str) -> str:
    if action.startswith("level"):
        parse_level(action)
    elif action not in driver.ACTIONS:
        known = [*driver.ACTIONS, "level 2"]
        raise EtcsError(
            f"expected the action {listed(known)}, found {shown(action)}{suggestion(action, known)}"
        )
    return action
