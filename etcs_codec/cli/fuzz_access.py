"""The options of `etcs fuzz` that say where the target is."""

import os
from dataclasses import dataclass
from functools import partial
from math import isnan
from typing import Any

import click

from etcs_codec.airgap.euroradio import Keys
from etcs_codec.cli import network, options
from etcs_codec.cli.console import complain
from etcs_codec.errors import EtcsError
from etcs_codec.fuzzing.campaign.targets import Target
from etcs_codec.fuzzing.campaign.targets.command import CommandTarget
from etcs_codec.fuzzing.campaign.targets.python import PythonTarget, load_factory
from etcs_codec.fuzzing.campaign.targets.tcp import TcpTarget
from etcs_codec.fuzzing.campaign.tolerance import Tolerance
from etcs_codec.session.radio import engine_name, rbc_name
from etcs_codec.session.scenario.loading import Scenario

_ENGINES = 1 << 24
_TCP_OPTION = {"rbc": "--connect", "obu": "--listen"}


class Positive(click.FloatRange):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        number = super().convert(value, param, ctx)
        return self.fail("expected a number") if isnan(number) else number


_SECONDS = Positive(0.001, 1e6)


@dataclass
class Access:
    python: str | None
    program: str | None
    connect: tuple[str, int] | None
    listen: tuple[str, int] | None
    keys: Keys | None
    bare: bool
    unchecked_macs: bool
    tolerant: bool
    timeout: float | None
    settle: float
    wait: float
    restart: str | None

    def files(self) -> list[str]:
        """Those that the target's own programs may be."""
        words = f"{self.program or ''} {self.restart or ''}".split()
        names = [(self.python or "").rpartition(":")[0], *(word.strip("\"'") for word in words)]
        return [*filter(os.path.isfile, names)]

    def open(self, role: str, scenario: Scenario, engine: int) -> Target:
        target = self._target(role, scenario, engine)
        if self.tolerant:
            target.tolerance = Tolerance(role, complain)
        return target

    def others(self, first: Target, scenario: Scenario, count: int) -> list[Target]:
        """Further trains, with the engine numbers after that of the first."""
        if count and (not self.connect or self.restart):
            raise click.UsageError("--engines goes with --connect, and not with --restart")
        usual, targets = scenario.train.engine, list[Target]()
        for engine in ((usual + 1 + index) % _ENGINES for index in range(count)):
            target = self._target(first.role, scenario, engine)
            assert isinstance(target, TcpTarget)
            target.alias, target.tolerance = (usual, engine), first.tolerance
            targets.append(target)
        return targets

    def _target(self, role: str, scenario: Scenario, engine: int) -> Target:
        address, wrong = (self.connect, self.listen)[:: 1 if role == "rbc" else -1]
        if wrong or sum(each is not None for each in (self.python, self.program, address)) != 1:
            raise click.UsageError(
                f"give the {role.upper()} as one of --python, --command or {_TCP_OPTION[role]}"
            )
        if self.unchecked_macs and not address:
            raise click.UsageError(f"--unchecked-macs goes with {_TCP_OPTION[role]}")
        if self.python is not None:
            return PythonTarget(role, self.timeout or 1, load_factory(self.python))
        if self.program is not None:
            return CommandTarget(role, self.timeout or 2, self.program)
        assert address
        safety = network.safety_of(self.keys, self.bare, self.unchecked_macs)
        if safety.keys and not scenario.line.centres:
            raise EtcsError("the scenario's line has no RBC")
        rbc = rbc_name(next(iter(scenario.line.centres), 0))
        caller = partial(safety.calling, engine_name(engine), rbc)
        new_link = caller if role == "rbc" else partial(safety.answering, rbc)
        timeout = self.timeout or 5
        target = TcpTarget(role, timeout, address, new_link, self.settle, self.wait, self.restart)
        if role == "obu":
            complain("waiting for the on-board on {} port {}".format(*target.address))
        return target


def seconds(name: str, help: str, default: float | None = None) -> options.Decorator:
    return click.option(
        name, type=_SECONDS, default=default, metavar="SECONDS", show_default=True, help=help
    )


access_options = options.bundle(
    "access",
    Access,
    click.option("--python", metavar="FILE.py:NAME", help="A class or factory; or MODULE:NAME."),
    click.option("--command", "program", metavar="TEXT", help="A program that takes lines."),
    click.option("--connect", type=network.ADDRESS, help="The address of an RBC."),
    click.option("--listen", type=network.ADDRESS, help="Where an on-board calls us."),
    *network.SAFETY_FLAGS,
    network.tolerant,
    seconds("--timeout", "For an answer: 1 for Python, 2 for a command, 5 over TCP."),
    seconds("--settle", "Over TCP, the silence that ends the replies to a message.", 0.05),
    seconds("--wait", "Over TCP, for a connection.", 30),
    click.option("--restart", metavar="TEXT", help="Over TCP, a command that restarts the target."),
)
