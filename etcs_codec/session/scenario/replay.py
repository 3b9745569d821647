"""A scenario in simulated time."""

import os
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from heapq import merge
from operator import attrgetter
from typing import Any

from etcs_codec.capture.exports import extension, save
from etcs_codec.capture.record import DIALS, LOST, Record
from etcs_codec.errors import EtcsError
from etcs_codec.session.events import Call, HangUp, Send
from etcs_codec.session.scenario.juridical import juridical_records, records_by_step
from etcs_codec.session.scenario.loading import Scenario, load_scenario
from etcs_codec.session.scenario.script import MAX_SECONDS
from etcs_codec.session.scenario.simulator import Simulator
from etcs_codec.session.scenario.steps import Step, verify


class Run:
    """The `steps`, how many `seconds` they took, and the `failures` of the `expectations`.

    `expected` holds the indexes of the steps that an expectation picked out. With a PZB,
    `pzb_limits` holds times and the speeds that it supervised.
    """

    def __init__(self, stage: Simulator) -> None:
        self.steps = stage.steps
        self.seconds = stage.now
        self.scenario = stage.scenario
        self.expectations = [
            each
            for each in self.scenario.script.expectations
            if stage.rbcs or not each.pattern.is_between_rbcs
        ]
        self.failures, self.expected = verify(self.expectations, stage.steps)
        cues = enumerate(self.scenario.script.cues)
        self.missed_events = [index for index, cue in cues if stage.waits_for(cue)]
        pzb = stage.vehicle and stage.vehicle.pzb
        self.pzb_limits = pzb.trace if pzb else None
        self._simulator = stage

    def records(self) -> Iterator[Record]:
        """Every telegram and message, as it was sent."""
        for number, step in enumerate(self.steps, 1):
            if step.data:
                yield Record(
                    "",
                    f"step {number}",
                    step.data,
                    step.message,
                    None if step.message else EtcsError("the bytes that were sent do not decode"),
                    time=self.scenario.script.moment(step.time),
                    direction=step.message.direction if step.message else None,
                    sender=step.sender,
                    receiver=step.receiver,
                    notes=(LOST,) * step.lost,
                )

    def juridical_records(self) -> Iterator[tuple[int, Record]]:
        """What the on-board would have recorded, each with the index of its step."""
        return records_by_step(self._simulator)

    def save(self, path: str | os.PathLike[str], format: str | None = None) -> None:
        """As `etcs_codec.save` does. A JRU file holds what the on-board would have recorded."""
        format = format or format_of(path)
        records: Iterable[Record] = self.records()
        if format == "jru":
            records = juridical_records(self._simulator)
        elif format == "hdlc" and isinstance(self._simulator, _Simulation):
            records = merge(self._simulator.dialled, records, key=attrgetter("time"))
        save(records, path, format)


def format_of(path: str | os.PathLike[str]) -> str:
    return {"txt": "hex", "log": "hex"}.get(extension(path), extension(path))


class _Simulation(Simulator):
    """A call takes the scenario's set-up time, and a message its delay."""

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self._calls: dict[str, object] = {}  # by RBC: the current call, whose messages arrive
        self._connected: set[str] = set()
        self.dialled: list[Record] = []

    def carry(self, sender: str, event: Send | Call | HangUp, step: Step | None) -> None:
        rbc = event.peer if sender == self.engine else sender
        if isinstance(event, Call):
            call = self._calls[rbc] = object()
            now = self.scenario.script.moment(self.now)
            dial = Record("", "", b"", time=now, sender=sender, receiver=rbc, notes=(DIALS,))
            self.dialled.append(dial)
            self.later(self.scenario.script.set_up, partial(self._answer, rbc, call))
        elif isinstance(event, HangUp):
            self._release(rbc)
        elif step:
            step.lost = True  # until it arrives
            if rbc in self._connected:
                self.later(
                    self.scenario.script.delay, partial(self._deliver, rbc, self._calls[rbc], step)
                )

    def cut_off(self, rbc: str) -> None:
        if rbc in self._connected:
            self._release(rbc)
            self.tell_train(rbc, False)

    def _release(self, rbc: str) -> None:
        self._calls.pop(rbc, None)
        if rbc in self._connected:
            self._connected.remove(rbc)
            self.rbc(rbc, lambda each: each.disconnected(self.engine))

    def _answer(self, rbc: str, call: object) -> None:
        if self._calls.get(rbc) is call:
            reached = rbc in self.rbcs and rbc not in self.cut
            if reached:
                self._connected.add(rbc)
                self.rbc(rbc, lambda each: each.connected(self.engine))
            self.tell_train(rbc, reached)

    def _deliver(self, rbc: str, call: object, step: Step) -> None:
        if self._calls.get(rbc) is call:
            step.lost = False
            if step.sender == rbc:
                self.to_train(step)
            else:
                self.rbc(rbc, lambda each: each.receive(self.engine, step.data))


def replay(scenario: Scenario | str | os.PathLike[str] | Mapping[str, Any]) -> Run:
    """Run a scenario, or whatever `load_scenario` takes, in simulated time."""
    simulator = _Simulation(scenario if isinstance(scenario, Scenario) else load_scenario(scenario))
    while not simulator.is_over and simulator.now < MAX_SECONDS:
        simulator.advance(MAX_SECONDS)
    return Run(simulator)
