"""`etcs fuzz`."""

import os
from contextlib import ExitStack, closing
from dataclasses import dataclass
from datetime import timedelta
from functools import partial
from math import isnan
from typing import Any

import click

from etcs_codec.airgap.euroradio import Keys
from etcs_codec.capture.atomic import check_writable
from etcs_codec.cli import guard, network, options
from etcs_codec.cli.console import BAD_DATA, complain, output_to
from etcs_codec.cli.progress import progress
from etcs_codec.cli.replay import scenario_from
from etcs_codec.errors import EtcsError
from etcs_codec.fuzzing.campaign.faults import KINDS
from etcs_codec.fuzzing.campaign.findings import Finding, load_finding
from etcs_codec.fuzzing.campaign.junit import write_junit
from etcs_codec.fuzzing.campaign.runner import Bounds, Campaign
from etcs_codec.fuzzing.campaign.states import STATES
from etcs_codec.fuzzing.campaign.targets import Target
from etcs_codec.fuzzing.campaign.targets.command import CommandTarget
from etcs_codec.fuzzing.campaign.targets.python import PythonTarget, load_factory
from etcs_codec.fuzzing.campaign.targets.tcp import TcpTarget
from etcs_codec.fuzzing.campaign.tolerance import Tolerance
from etcs_codec.fuzzing.campaign.trials import Trials
from etcs_codec.fuzzing.campaign.walks import WALKS
from etcs_codec.language.versions import SYSTEM_VERSIONS
from etcs_codec.session.radio import engine_name, rbc_name
from etcs_codec.session.scenario.loading import Scenario, load_scenario, read_document
from etcs_codec.session.scenario.sections import mapping
from etcs_codec.supervision.terms import INFINITY
from etcs_codec.text import counted, listed, printable, shown, suggestion

INTERRUPTED = 130
_ENGINES, _MOST_ENGINES = 1 << 24, 64
_LONGEST_SHOWN = 1e8  # seconds
_TCP_OPTION = {"rbc": "--connect", "obu": "--listen"}


class _Positive(click.FloatRange):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        number = super().convert(value, param, ctx)
        return self.fail("expected a number") if isnan(number) else number


_SECONDS = _Positive(0.001, 1e6)


@dataclass
class _Access:
    """The options that say where the target is."""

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


def _seconds(name: str, help: str, default: float | None = None) -> options.Decorator:
    return click.option(
        name, type=_SECONDS, default=default, metavar="SECONDS", show_default=True, help=help
    )


_access = options.bundle(
    "access",
    _Access,
    click.option("--python", metavar="FILE.py:NAME", help="A class or factory; or MODULE:NAME."),
    click.option("--command", "program", metavar="TEXT", help="A program that takes lines."),
    click.option("--connect", type=network.ADDRESS, help="The address of an RBC."),
    click.option("--listen", type=network.ADDRESS, help="Where an on-board calls us."),
    *network.SAFETY_FLAGS,
    network.tolerant,
    _seconds("--timeout", "For an answer: 1 for Python, 2 for a command, 5 over TCP."),
    _seconds("--settle", "Over TCP, the silence that ends the replies to a message.", 0.05),
    _seconds("--wait", "Over TCP, for a connection.", 30),
    click.option("--restart", metavar="TEXT", help="Over TCP, a command that restarts the target."),
)
_scenario = click.option(
    "--scenario",
    default="handover",
    show_default=True,
    metavar="FILE",
    help="The line, RBC and train that the target knows.",
)


def _read_campaign(context: click.Context, option: click.Parameter, path: str | None) -> None:
    """Its names are those of the options."""
    if path is None:
        return
    guard.will_read(path)
    known = {each.opts[-1][2:]: each for each in context.command.params if each is not option}
    context.default_map = {}
    try:
        for name, value in mapping(read_document(path).value).items():
            if name not in known:
                raise EtcsError(f"there is no option {shown(name)}{suggestion(name, known)}")
            values = value if isinstance(value, list) else [value]
            if any(isinstance(each, list | dict) for each in values) or (
                len(values) != 1 and not known[name].multiple
            ):
                raise EtcsError(f"expected a plain value for {name}")
            texts = [*map(str, values)]
            context.default_map[known[name].name or ""] = (
                texts if known[name].multiple else texts[0]
            )
    except EtcsError as error:
        raise click.BadParameter(str(error)) from None


def _campaign_command(role: str, help: str) -> None:
    @command.command(role, help=help)
    @click.option(
        "--campaign",
        type=click.Path(exists=True, dir_okay=False),
        is_eager=True,
        expose_value=False,
        callback=_read_campaign,
        help="A YAML file with values for the other options.",
    )
    @_access
    @_scenario
    @click.option(
        "--system-version",
        "version",
        type=click.Choice(SYSTEM_VERSIONS),
        help="In place of the scenario's.",
    )
    @click.option(
        "--seed", type=click.IntRange(0, 1 << 64), default=0, metavar="N", help="By default 0."
    )
    @click.option("--cases", type=click.IntRange(1), default=Bounds.cases, show_default=True)
    @_seconds("--time", "Stop after so long.")
    @click.option("--rate", type=_Positive(0.01), metavar="N", help="At most N cases a second.")
    @click.option("--stop-after", type=click.IntRange(1), metavar="N", help="So many findings.")
    @click.option(
        "--state", type=click.Choice([*STATES[role], WALKS]), multiple=True, help="Only this one."
    )
    @click.option(
        "--ignore",
        type=click.Choice(KINDS),
        multiple=True,
        metavar="KIND",
        help=f"Tolerate: {listed(KINDS)}.",
    )
    @click.option(
        "-o", "--output", default="findings", show_default=True, metavar="FOLDER", help="For files."
    )
    @click.option("--junit", metavar="FILE", help="The summary; by default FOLDER/junit.xml.")
    @click.option("--resume", is_flag=True, help="Go on with the last campaign in FOLDER.")
    @click.option(
        "--engines",
        type=click.IntRange(1, _MOST_ENGINES),
        default=1,
        metavar="N",
        hidden=role != "rbc",
        help="Over TCP, so many trains at once.",
    )
    def run(access: _Access, version: str | None, output: str, **given: Any) -> None:
        scenario = scenario_from(given["scenario"], version)
        junit = given["junit"] or os.path.join(output, "junit.xml")
        bounds = Bounds(
            seed=given["seed"],
            cases=given["cases"],
            seconds=given["time"] or INFINITY,
            rate=given["rate"] or INFINITY,
            findings=given["stop_after"] or INFINITY,
            states=given["state"],
            ignored=frozenset(given["ignore"]),
        )
        guard.will_read(*access.files())
        _check_outputs(output, junit)
        with ExitStack() as stack:
            target = stack.enter_context(
                closing(access.open(role, scenario, scenario.train.engine))
            )
            others = access.others(target, scenario, given["engines"] - 1)
            campaign = Campaign(target, scenario, output, bounds, others)
            for each in others:
                stack.callback(each.close)
            if given["resume"]:
                campaign.resume()
            _conduct(campaign, junit)


def _check_outputs(folder: str, junit: str) -> None:
    """The summary may lie in the folder, which stays only once the campaign starts."""
    is_new = not os.path.exists(folder)
    os.makedirs(folder, exist_ok=True)
    try:
        check_writable(os.path.join(folder, "finding.json"))
        guard.will_write(junit)
    finally:
        if is_new:
            os.rmdir(folder)


def _conduct(campaign: Campaign, junit: str) -> None:
    def standing() -> str:
        counts = (
            f"{tried}/{every} {noun}" for noun, (tried, every) in campaign.coverage.counts().items()
        )
        left = timedelta(seconds=round(min(campaign.seconds_left, _LONGEST_SHOWN)))
        return f", {counted(len(campaign.findings), 'finding')}, {left} left\n{', '.join(counts)}"

    stop: BaseException | None = None
    write_junit(campaign, junit, "it has not finished")  # in case it never does
    try:
        with progress(campaign.bounds.cases, "cases", note=standing) as campaign.on_case:
            campaign.on_finding = lambda each: complain(f"found {each.name} in case {each.case:,}")
            campaign.run()
    except (EtcsError, KeyboardInterrupt) as error:
        stop = error
    if campaign.cases or campaign.findings:
        with output_to(None, INFINITY) as out:
            out.lines(map(printable, _summary(campaign)))
        rate = (campaign.cases - campaign.resumed) / (campaign.seconds or 1)
        complain(f"{campaign.seconds:.1f} s, {rate:,.0f} cases/s")
    write_junit(campaign, junit, "" if stop is None else str(stop) or "interrupted")
    if isinstance(stop, KeyboardInterrupt):
        complain("interrupted; the findings so far are saved, and --resume goes on")
        raise SystemExit(INTERRUPTED)
    if stop and not campaign.findings:
        raise stop
    if stop:
        complain(f"stopped early: {stop}")
    if campaign.findings:
        raise SystemExit(BAD_DATA)


def _summary(campaign: Campaign) -> list[str]:
    lines = []
    for finding in campaign.findings.values():
        notes = [counted(finding.hits, "time")] + ["not confirmed"] * (not finding.confirmed)
        lines += [str(finding), *(f"  {line}" for line in finding.story())]
        lines.append(f"  {finding.path} ({', '.join(notes)})")
    lines += campaign.target.tolerance.faults if campaign.target.tolerance else []
    covered = (
        f"{tried} of {every} {noun}" for noun, (tried, every) in campaign.coverage.counts().items()
    )
    lines.append(f"{counted(len(campaign.findings), 'finding')} in {campaign.cases} cases")
    lines.append(f"covered {listed(covered, 'and')}")
    lines += [f"not reached: {state}, as {why}" for state, why in campaign.coverage.missed.items()]
    lines += [f"weak campaign: {why}" for why in campaign.weaknesses]
    if campaign.unconfirmed:
        lines.append(
            f"{counted(campaign.unconfirmed, 'fault')} did not stand a second run; see --settle"
        )
    return lines


@click.group("fuzz")
def command() -> None:
    """Test how robust an RBC or on-board unit is.

    This is for lab equipment that you are allowed to test. There is no default target. The exit
    status is 1 if there are findings.
    """


_campaign_command("rbc", "Play a faulty train to an RBC that you are allowed to test.")
_campaign_command("obu", "Play a faulty trackside to an on-board that you are allowed to test.")


@command.command("replay")
@click.argument("paths", metavar="FINDING...", nargs=-1, required=True)
@_access
@_scenario
def replay(paths: tuple[str, ...], access: _Access, scenario: str) -> None:
    """Play saved findings to a target. The exit status is 1 if a fault shows."""
    findings = [load_finding(path) for path in paths]
    role, engine = findings[0].role, findings[0].terms.engine
    if any(each.role != role for each in findings):
        raise click.UsageError("some findings are of an RBC and some of an on-board")
    has_faults = False
    known = load_scenario(scenario)
    with closing(access.open(role, known, engine)) as target:
        for finding in findings:
            version = finding.terms.version
            is_same = all(each.version == version for each in [*known.line.centres.values()][:1])
            is_usable = is_same or finding.scenario != known.title
            trials = Trials(target, known if is_usable else scenario_from(scenario, version))
            has_faults |= _replay(finding, trials)
    if has_faults:
        raise SystemExit(BAD_DATA)


def _replay(finding: Finding, trials: Trials) -> bool:
    fault, talks = trials.reproduce(finding)
    lines = [f"{finding.path}: {finding}"]
    for talk in talks:
        lines += [f"  and when {finding.terms.twin}:"] * (talk is not talks[0])
        for label, data, replies in talk.log:
            lines += [f"  > {data.hex().upper()}{'  ' * bool(data)}{label}"] * bool(data or label)
            lines += [f"  < {x.hex().upper()}  {f'M{x[0]}' if x else ''}" for x in replies]
    if fault:
        is_same = fault.signature == finding.fault.signature
        lines += [f"  {line}" for line in fault.detail.splitlines()]
        lines.append(f"{'reproduced' if is_same else 'another fault'}: the target {fault.text}")
    with output_to(None, INFINITY) as out:
        out.lines(map(printable, lines if fault else [*lines, "not reproduced"]))
    return fault is not None
