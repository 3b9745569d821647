"""`etcs fuzz`."""

import os
from contextlib import ExitStack, closing
from datetime import timedelta
from typing import Any

import click

from etcs_codec.capture.atomic import check_writable
from etcs_codec.cli import guard
from etcs_codec.cli.console import BAD_DATA, complain, output_to
from etcs_codec.cli.fuzz_access import Access, Positive, access_options, seconds
from etcs_codec.cli.progress import progress
from etcs_codec.cli.replay import scenario_from
from etcs_codec.errors import EtcsError
from etcs_codec.fuzzing.campaign.bounds import USUAL_CASES, Bounds
from etcs_codec.fuzzing.campaign.faults import KINDS
from etcs_codec.fuzzing.campaign.findings import Finding, load_finding
from etcs_codec.fuzzing.campaign.junit import write_junit
from etcs_codec.fuzzing.campaign.runner import Campaign
from etcs_codec.fuzzing.campaign.states import STATES
from etcs_codec.fuzzing.campaign.trials import Trials
from etcs_codec.fuzzing.campaign.walks import WALKS
from etcs_codec.language.versions import SYSTEM_VERSIONS
from etcs_codec.session.scenario.loading import load_scenario, read_document
from etcs_codec.session.scenario.sections import mapping
from etcs_codec.supervision.terms import INFINITY
from etcs_codec.text import counted, listed, printable, shown, suggestion

INTERRUPTED = 130
_MOST_ENGINES = 64
_LONGEST_SHOWN = 1e8  # seconds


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
    @access_options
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
    @click.option("--cases", type=click.IntRange(1), default=USUAL_CASES[role], show_default=True)
    @seconds("--time", "Stop after so long.")
    @click.option("--rate", type=Positive(0.01), metavar="N", help="At most N cases a second.")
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
    def run(access: Access, version: str | None, output: str, **given: Any) -> None:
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
    counts = campaign.coverage.counts().items()
    covered = (f"{tried} of {every} {noun}" for noun, (tried, every) in counts)
    lines.append(f"{counted(len(campaign.findings), 'finding')} in {campaign.cases} cases")
    lines += [f"covered {listed(covered, 'and')}"] * (campaign.bounds.states != (WALKS,))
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
@access_options
@_scenario
def replay(paths: tuple[str, ...], access: Access, scenario: str) -> None:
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
