"""What the commands that talk over TCP share."""

import asyncio
import re
from collections.abc import Callable, Coroutine
from contextlib import AbstractContextManager, suppress
from math import inf
from typing import Any

import click

from etcs_codec.airgap.euroradio import Keys
from etcs_codec.cli import guard, options
from etcs_codec.cli.console import Output, complain, output_to
from etcs_codec.cli.pipes import PATIENCE
from etcs_codec.cli.replay import complete_option
from etcs_codec.session.radio import rbc_name
from etcs_codec.session.scenario.dialogue import Dialogue
from etcs_codec.session.scenario.live import Address
from etcs_codec.session.scenario.loading import Scenario
from etcs_codec.session.scenario.safety import Safety
from etcs_codec.session.scenario.steps import Step

_ADDRESS = re.compile(r"(?:\[(.+)\]|([^:\s]+)):([0-9]{1,5})")


class _Address(click.ParamType):  # type: ignore[type-arg]
    name = "HOST:PORT"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        match = _ADDRESS.fullmatch(value)
        if not match or int(match[3]) > 65535:
            self.fail("expected a host and a port, like 127.0.0.1:7911 or [::1]:7911")
        return match[1] or match[2], int(match[3])


ADDRESS = _Address()


def safety_of(keys: Keys | None, bare: bool, unchecked_macs: bool) -> Safety:
    if bare and unchecked_macs:
        raise click.UsageError("bare messages have no MACs; give --bare or --unchecked-macs")
    if unchecked_macs:
        complain("MACs are not checked: any peer is let in, and changed messages go unnoticed")
        return Safety(keys or Keys(), check_macs=False)
    if keys is None and not bare:
        raise click.UsageError("give --keys FILE or set ETCS_KMAC, or use --bare")
    return Safety(None if bare else keys)


SAFETY_FLAGS = (
    click.option(
        "--keys",
        metavar="FILE",
        callback=options.load_keys,
        help="Euroradio keys. By default, those in ETCS_KMAC.",
    ),
    click.option("--bare", is_flag=True, help="Bare messages, without the safety layer."),
    click.option(
        "--unchecked-macs",
        is_flag=True,
        help="Accept any MAC from the peer, and need no key. For a closed lab only.",
    ),
)
tolerant = click.option(
    "--tolerant",
    is_flag=True,
    help="Report a peer's forbidden packet, wrong L_PACKET or wrong identity once, and go on.",
)


def playing(command: options.Command) -> options.Command:
    for flag in (
        tolerant,
        options.bundle("safety", safety_of, *SAFETY_FLAGS),
        complete_option,
        click.option(
            "-o",
            "--output",
            metavar="FILE",
            callback=guard.written,
            help="Save the run here at its end.",
        ),
        click.option(
            "--faster",
            type=click.FloatRange(0.1, 1000),
            default=1,
            metavar="N",
            help="Let time run N times as fast. Both ends must agree.",
        ),
        click.argument("source", metavar="[SCENARIO]", default="mission"),
    ):
        command = flag(command)
    return command


def addresses_of(scenario: Scenario, given: tuple[Address, ...]) -> dict[str, Address]:
    """In the order of the RBCs. Those without one take the ports after the last."""
    names = [rbc_name(each) for each in scenario.line.centres]
    if len(given) > len(names):
        raise click.UsageError(f"found {len(given)} addresses for {len(names)} RBC(s)")
    host, port = given[-1]
    following = [(host, port and port + n + 1) for n in range(len(names) - len(given))]
    return dict(zip(names, [*given, *following], strict=True))


def commentary(saved_as: str | None) -> AbstractContextManager[Output]:
    """A run that is to be saved goes on to its end, though nobody reads its dialogue."""
    return output_to(None, patience=inf if saved_as else PATIENCE)


def printer(out: Output, complete: bool) -> Callable[[int, Step], None]:
    dialogue = Dialogue(complete, out.paint)

    def show(number: int, step: Step) -> None:
        out.lines(dialogue.lines(number, step))
        out.stream.flush()

    return show


def until_interrupted(work: Coroutine[Any, Any, None]) -> None:
    with suppress(KeyboardInterrupt):
        asyncio.run(work)
