"""`etcs check`."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import asdict
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING

import click
import orjson

from etcs_codec.analysis.dialogue import check_capture
from etcs_codec.analysis.incidents.finder import Finder
from etcs_codec.capture.checking import Pending, check_records
from etcs_codec.capture.options import Options
from etcs_codec.capture.pipeline import Job
from etcs_codec.capture.record import Record
from etcs_codec.capture.tally import label
from etcs_codec.capture.textfile import text_lines
from etcs_codec.cli import options
from etcs_codec.cli.console import Floods
from etcs_codec.cli.inputs import Inputs
from etcs_codec.codec.validation.finding import ERROR, WARNING, Finding
from etcs_codec.errors import EtcsError
from etcs_codec.text import counted, printable

if TYPE_CHECKING:
    from etcs_codec.capture.selection import Selection

Found = tuple[Record, Finding, tuple[str, ...]]  # with the groups that a line finding concerns
_LINE_SECTION = re.compile(r"""(^|[{,])\s*["']?line["']?\s*:\s*([{#&]|$)""")
_SCENARIO_LINES = 20_000  # within which that section begins
_UNWANTED = "in records that do not match"


@click.command("check")
@click.argument("arguments", nargs=-1, metavar="[HEX|FILE|SCENARIO]...")
@options.form(["text", "jsonl"])
@click.option(
    "--no-dialogue", is_flag=True, help="Take the records as samples, not as one recording."
)
@click.option("--line", is_flag=True, help="Take the telegrams as the whole of a line.")
@click.option(
    "--ignore",
    multiple=True,
    metavar="RULE",
    help='Leave out the findings of this rule. Can be repeated; see "etcs explain rules".',
)
@options.where
@options.output
@options.reading
def command(
    arguments: tuple[str, ...],
    form: str,
    no_dialogue: bool,
    line: bool,
    ignore: tuple[str, ...],
    selection: Selection | None,
    output: str | None,
    settings: Options,
) -> None:
    """List what breaks the rules of the language or of the dialogue, and exit with 1 on errors.

    The input is as for `etcs decode`. Telegrams of one balise group that follow each other are
    also checked as a group. With --line, all telegrams are checked against each other.
    With --where, all records are checked, and the findings of those that match are listed.

    Of a scenario, which is a file or a bundled name, the places of the PZB magnets are checked.
    """
    ignored = set(map(_identity, ignore))
    if scenarios := sum(map(_is_scenario, arguments)):
        if scenarios < len(arguments) or line or no_dialogue or selection:
            raise click.UsageError(
                "a scenario is checked without captures, --line, --no-dialogue or --where; "
                '"etcs replay -o FILE" gives its telegrams and messages'
            )
        from etcs_codec.cli.check_scenario import check_scenarios  # slow to import

        check_scenarios(arguments, form, ignored, output)
        return
    inputs, floods = Inputs(arguments, Job(settings), quiet=True), Floods()
    counts: Counter[str] = Counter()
    incidents = _Incidents()
    with inputs.output_to(output) as out:
        found = _of_line(inputs) if line else _of_each(inputs, None if no_dialogue else incidents)
        for record, finding, groups in found:
            if selection and record.message and not any(selection.select([record])):
                counts[_UNWANTED] += finding.rule not in ignored
            elif finding.rule not in ignored:
                counts[finding.severity] += 1
                if form == "jsonl":
                    row = {"source": record.source, "place": record.place, **asdict(finding)}
                    del row["index"]
                    out.stream.write(
                        orjson.dumps(row | ({"groups": groups} if line else {})) + b"\n"
                    )
                elif finding.severity == ERROR or floods.admits(finding.with_rule):
                    out.lines([f"{label(record)}: {printable(finding.with_rule)}"])
        out.lines(map(printable, floods.summaries()))
    findings_count = ", ".join(counted(counts[noun], noun) for noun in (ERROR, WARNING))
    if counts[_UNWANTED]:
        findings_count += f"; {counted(counts[_UNWANTED], 'finding')} {_UNWANTED}"
    inputs.finish(findings_count + incidents.summary(), failed=bool(counts[ERROR]))


class _Incidents:
    """Counts them as the records go by."""

    def __init__(self) -> None:
        self._finder, self._count = Finder(), 0

    def take(self, pending: list[Pending]) -> None:
        self._count += len([*self._finder.take(pending)])

    def summary(self) -> str:
        """At the end. Nothing for samples, which show no run."""
        self._count += len(self._finder.finish())
        if not self._finder.has_seen_a_run:
            return ""
        advice = ', which "etcs incidents" explains' * bool(self._count)
        return f"; {counted(self._count, 'incident')}{advice}"


def _of_each(inputs: Inputs, incidents: _Incidents | None) -> Iterator[Found]:
    """Without `incidents` the records are samples."""
    check = check_records
    if incidents:
        check = partial(check_capture, is_live=inputs.is_live, follow=incidents.take)
    for record, findings in check(inputs, engineering=True):
        for finding in findings:
            yield record, finding, ()


def _of_line(records: Iterable[Record]) -> Iterator[Found]:
    from etcs_codec.analysis.line_check import check_line  # slow to import

    return ((each.record, each.finding, each.groups) for each in check_line(records))


def _is_scenario(argument: str) -> bool:
    """A bundled name, or a YAML or JSON file with a section `line`."""
    if not os.path.isfile(argument):
        if os.path.exists(argument) or not re.fullmatch("[a-z]*[g-z][a-z0-9]*", argument):
            return False
        from etcs_codec.session.scenario.loading import BUNDLED  # slow to import

        return argument in BUNDLED
    if not argument.lower().endswith((".yaml", ".yml", ".json")):
        return False
    from etcs_codec.codec.notation.documents import read_documents  # YAML is slow to import

    with suppress(OSError, EtcsError), open(argument, "rb") as stream:
        lines = list(islice(text_lines(stream), _SCENARIO_LINES))
        if any(map(_LINE_SECTION.search, lines)):
            first = next(read_documents(lines), None)
            if first and isinstance(first.value, dict):
                return isinstance(first.value.get("line"), dict)
            return bool(first and first.error)  # the loader names the fault
    return False


def _identity(name: str) -> str:
    from etcs_codec.cli.rules import rule_named  # loads every floor

    return rule_named(name).identity
