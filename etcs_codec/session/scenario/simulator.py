"""The parties of a scenario with its script, apart from how their messages travel."""

import heapq
from collections.abc import Callable
from functools import partial
from itertools import count
from typing import Any, NamedTuple

from etcs_codec.codec.decoding import decode
from etcs_codec.codec.message import Message
from etcs_codec.errors import EtcsError
from etcs_codec.session.events import Call, Event, HangUp, Notice, Send
from etcs_codec.session.notices import BrakeChanged, SignalChanged
from etcs_codec.session.obu.unit import Status
from etcs_codec.session.radio import engine_name, rbc_name
from etcs_codec.session.rbc.centre import Rbc
from etcs_codec.session.scenario.lineside import Lineside
from etcs_codec.session.scenario.loading import Scenario
from etcs_codec.session.scenario.script import Cue
from etcs_codec.session.scenario.steps import Pattern, Step
from etcs_codec.session.scenario.vehicle import Vehicle
from etcs_codec.supervision.terms import INFINITY, label

MAX_STEPS = 1_000_000
GENERAL_CYCLE = 5.0  # seconds between two general messages of a JRU (SUBSET-027 4.3.1.1)
REST = 30.0  # seconds at rest, with nothing more to come, that end a scenario


class Entry(NamedTuple):
    """A step as the on-board saw it. An empty step marks the time for a general message."""

    time: float
    step: Step
    status: Status


class Simulator:
    """Plays the train, the RBCs or both. Subclasses carry what passes between them."""

    def __init__(
        self, scenario: Scenario, *, train: bool = True, rbcs: bool = True, tolerant: bool = False
    ) -> None:
        if scenario.script.unusable:
            raise EtcsError(scenario.script.unusable)
        self.scenario = scenario
        self.now = 0.0
        self.steps: list[Step] = []
        self.journal: list[Entry] = []
        self.ended = False
        self.engine = engine_name(scenario.train.engine)
        self.vehicle = Vehicle(scenario, tolerant) if train else None
        self._lineside = self.vehicle.lineside if self.vehicle else Lineside(scenario)
        centres = scenario.line.centres if rbcs else {}
        self.rbcs = {
            rbc_name(each): Rbc(scenario.line, label(each), tolerant=tolerant) for each in centres
        }
        self.cut: set[str] = set()
        self._agenda: list[tuple[float, int, Callable[[], None]]] = []
        self._serial = count()
        self._losses: list[Pattern] = []
        self._brake: str | None = None
        self._acknowledging = self._moving = False
        self._busy_until = 0.0
        self._general_due = GENERAL_CYCLE if train else None
        self._after = [cue for cue in scenario.script.cues if cue.after]
        self._places = sorted(
            (cue for cue in scenario.script.cues if cue.place is not None), key=_place
        )
        for cue in scenario.script.cues:
            if cue.time is not None:
                self._cue(cue, cue.time)

    def carry(self, sender: str, event: Send | Call | HangUp, step: Step | None) -> None:
        """Between the train and an RBC. `step` is that of a Send."""
        raise NotImplementedError

    def cut_off(self, rbc: str) -> None:
        """End the connections to an RBC, which has no coverage now."""
        raise NotImplementedError

    def later(self, delay: float, action: Callable[[], None]) -> None:
        heapq.heappush(self._agenda, (self.now + delay, next(self._serial), action))

    @property
    def is_over(self) -> bool:
        duration = self.scenario.script.duration
        if self.ended or duration is not None:
            return self.ended or self.now >= duration  # type: ignore[operator]
        return self.now >= self._busy_until + REST

    def advance(self, limit: float) -> None:
        """To the next moment at which something happens, but not beyond `limit`."""
        vehicle, duration = self.vehicle, self.scenario.script.duration
        end = self._busy_until + REST if duration is None else duration
        deadlines = [rbc.deadline for rbc in self.rbcs.values()]
        times = [
            limit,
            end if end > self.now else None,
            self._general_due,
            *deadlines,
            vehicle.obu.deadline if vehicle else None,
        ]
        until = min(
            [each for each in times if each is not None] + [each[0] for each in self._agenda[:1]]
        )
        until = max(until, self.now)
        if vehicle:
            seconds = until - self.now
            taken = vehicle.move(seconds, _place(self._places[0]) if self._places else INFINITY)
            until = until if taken == seconds else self.now + taken
        self.now = until
        if vehicle:
            self._advance_train(vehicle)
            if self._general_due is not None and until >= self._general_due:
                self._general_due += GENERAL_CYCLE
                self._enter(Step(until, vehicle.place, self.engine))
        for rbc, deadline in zip(self.rbcs.values(), deadlines, strict=True):
            if deadline is not None and deadline <= until:
                self.rbc(rbc.name, lambda rbc: None)
        self._reach_places()
        while self._agenda and self._agenda[0][0] <= until:
            heapq.heappop(self._agenda)[2]()

    def rbc(self, name: str, act: Callable[[Rbc], object]) -> None:
        """Give an RBC the time and an input, and pass on what comes out."""
        rbc = self.rbcs[name]
        rbc.advance(self.now)
        act(rbc)
        for event in rbc.events():
            self._emit(name, event)

    def drain_train(self) -> None:
        assert self.vehicle
        obu = self.vehicle.obu
        for event in obu.events():
            self._emit(self.engine, event)
        if (brake := obu.brake) != self._brake:
            self._brake = brake
            self._emit(self.engine, BrakeChanged(brake))
        if obu.request and not self._acknowledging and self.scenario.script.reaction < INFINITY:
            self._acknowledging = True
            self._busy_until = max(self._busy_until, self.now + self.scenario.script.reaction)
            self.later(self.scenario.script.reaction, self._acknowledge)
        if pzb := self.vehicle.pzb:
            pzb.record(self.now)
            if (delay := pzb.vigilance_delay()) is not None:
                self.later(delay, partial(self._act, "pzb", "press vigilance"))

    def tell_train(self, rbc: str, connected: bool) -> None:
        assert self.vehicle
        obu = self.vehicle.obu
        (obu.connected if connected else obu.disconnected)(rbc)
        self.drain_train()

    def to_train(self, step: Step) -> None:
        assert self.vehicle
        self._enter(step)
        self.vehicle.obu.receive(step.sender, step.data)
        self.drain_train()

    def step(self, sender: str, receiver: str | None = None, **details: Any) -> Step:
        """Note a step, and start the events that wait for it."""
        step = Step(
            self.now, self.vehicle.place if self.vehicle else None, sender, receiver, **details
        )
        step.lost = step.number is not None and any(each.matches(step) for each in self._losses)
        self.keep(step)
        for cue in [cue for cue in self._after if cue.after and cue.after.matches(step)]:
            self._after.remove(cue)
            self._cue(cue, 0)
        return step

    def notice(self, party: str, text: str) -> None:
        self.step(party, text=text, notice=Notice(text))

    def keep(self, step: Step) -> None:
        if len(self.steps) >= MAX_STEPS:
            raise EtcsError(f"the run has more than {MAX_STEPS:,} steps")
        self.steps.append(step)

    def _advance_train(self, vehicle: Vehicle) -> None:
        vehicle.obu.advance(self.now, vehicle.odometer, vehicle.speed)
        if vehicle.speed:
            self._busy_until = max(self._busy_until, self.now)
        elif self._moving:
            self.notice(self.engine, "at a standstill")
        self._moving = bool(vehicle.speed)
        if vehicle.brakes_fail and vehicle.place >= self.scenario.line.end and not self.ended:
            self.notice(self.engine, "runs off the end of the line")
            self.ended = True
        self.drain_train()
        if vehicle.pzb and vehicle.pzb.read_magnets(vehicle.place):
            vehicle.obu.advance(self.now)
            self.drain_train()
        for passed in vehicle.lineside.landmarks(vehicle.place):
            self._emit(self.engine, passed)
        for name, telegram in vehicle.balises():
            self._enter(
                self.step(name, self.engine, data=telegram, message=decoded(telegram, None))
            )
            vehicle.obu.read_balise(telegram)
            self.drain_train()

    def waits_for(self, cue: Cue) -> bool:
        """Whether its time, place or step has not come."""
        is_later = cue.time is not None and cue.time > self.now
        return is_later or any(cue is each for each in (*self._after, *self._places))

    def _reach_places(self) -> None:
        if self._places:
            reported = (at for rbc in self.rbcs.values() for at in rbc.trains.values())
            known = (at for at in reported if at is not None)
            fronts = [self.vehicle.place] if self.vehicle else list(known)
            while self._places and _place(self._places[0]) <= max(fronts, default=-INFINITY):
                self._cue(self._places.pop(0), 0)

    def _enter(self, step: Step) -> None:
        assert self.vehicle
        self.journal.append(Entry(self.now, step, self.vehicle.obu.status))

    def _emit(self, sender: str, event: Event) -> None:
        step = None
        if isinstance(event, Notice):
            step = self.step(sender, text=event.text, clause=event.clause, notice=event)
        elif isinstance(event, Send):
            message = decoded(event.data, event.version)
            step = self.step(sender, event.peer, data=event.data, message=message)
        elif isinstance(event, Call):
            self.notice(sender, f"calls {event.peer}{event.phone and ' on '}{event.phone}")
        if step and sender == self.engine:
            self._enter(step)
        if isinstance(event, Notice) or (step and step.lost):
            return
        if isinstance(event, Send) and sender in self.rbcs and event.peer in self.rbcs:
            data = event.data
            deliver = partial(self.rbc, event.peer, lambda rbc: rbc.receive(sender, data))
            self.later(self.scenario.script.delay / 5, deliver)
        else:
            self.carry(sender, event, step)

    def _acknowledge(self) -> None:
        assert self.vehicle
        self._acknowledging = False
        if self.vehicle.obu.request:
            self.vehicle.obu.act("acknowledge")
        self.drain_train()

    def _cue(self, cue: Cue, wait: float) -> None:
        self._busy_until = max(self._busy_until, self.now + wait + cue.delay)
        for name, value in cue.actions:
            self.later(wait + cue.delay, partial(self._act, name, value))

    def _act(self, action: str, value: Any) -> None:
        match action:
            case "end":
                self.ended = value
            case "lose":
                self._losses.append(value)
            case "deliver":
                self._losses.clear()
            case "cut":
                self.cut.add(value)
                self.cut_off(value)
            case "restore":
                self.cut.discard(value)
            case "driver" | "pzb" | "lzb" | "speed" | "ignore_limits" | "brakes":
                if self.vehicle:
                    self._act_on_train(self.vehicle, action, value)
            case _:
                if action in ("clear", "stop"):
                    self._set_signal(value, action == "clear")
                    if all(value != each.name for each in self.scenario.line.signals):
                        return  # such as a distant signal, which no RBC knows
                for name in self.rbcs:
                    self.rbc(name, partial(_act_on_rbc, action, value))

    def _set_signal(self, name: str, clear: bool) -> None:
        """It is told by the RBC of its area, or else as the driver sees it."""
        if self._lineside.set_signal(name, clear):
            line = self.scenario.line
            at = line.signal_named[name].at
            rbcs = (rbc_name(area.centre.identity) for area in line.areas if at < area.end)
            self._emit(next(rbcs, self.engine), SignalChanged(name, clear))

    def _act_on_train(self, vehicle: Vehicle, action: str, value: Any) -> None:
        if action == "driver":
            vehicle.obu.act(value)
            self.drain_train()
        elif action in ("pzb", "lzb") and vehicle.pzb:
            (vehicle.pzb.stm.act if action == "pzb" else vehicle.pzb.act_on_lzb)(value)
            vehicle.obu.advance(self.now)
            self.drain_train()
        elif action == "speed":
            vehicle.wish = value
        elif action == "brakes":
            vehicle.brakes_fail = value
        else:
            vehicle.ignores_limits = value


def _act_on_rbc(action: str, value: Any, rbc: Rbc) -> None:
    if action == "send":
        if value[0] == rbc.name:
            rbc.send(value[1])
    elif action != "emergency_stop":
        rbc.set_signal(value, action == "clear", ask=action == "request_stop")
    elif value == "revoke":
        rbc.revoke_emergency_stops()
    else:
        rbc.emergency_stop(None if value == "now" else value)


def _place(cue: Cue) -> float:
    assert cue.place is not None
    return cue.place


def decoded(data: bytes, version: str | None) -> Message | None:
    try:
        return decode(data, None, version)
    except EtcsError:
        return None
