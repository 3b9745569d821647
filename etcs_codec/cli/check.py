"""`etcs check`."""

from collections import Counter
from dataclasses import asdict

import click
import orjson

from etcs_codec.capture.checking import check_records
from etcs_codec.capture.options import Options
from etcs_codec.cli import options
from etcs_codec.cli.console import BAD_DATA, complain, output_to
from etcs_codec.cli.inputs import label, records
from etcs_codec.codec.validation.finding import ERROR, WARNING
from etcs_codec.text import counted, printable


@click.command("check")
@click.argument("inputs", nargs=-1, metavar="[HEX|FILE]...")
@click.option(
    "-f",
    "--format",
    "form",
    type=click.Choice(["text", "jsonl"]),
    default="text",
    show_default=True,
)
@options.output
@options.reading
def command(inputs: tuple[str, ...], form: str, output: str | None, settings: Options) -> None:
    """List what breaks the rules of the language, and exit with 1 on errors.

    The input is as for `etcs decode`. Telegrams of one balise group that follow each other are
    also checked as a group.
    """
    counts: Counter[str] = Counter()
    with output_to(output) as out:
        for record, findings in check_records(records(inputs, settings)):
            counts["record"] += 1
            for finding in findings:
                counts[finding.severity] += 1
                if form == "text":
                    out.lines([f"{label(record)}: {printable(str(finding))}"])
                else:
                    line = {"source": record.source, "place": record.place, **asdict(finding)}
                    del line["index"]
                    out.stream.write(orjson.dumps(line) + b"\n")
    complain(", ".join(counted(counts[noun], noun) for noun in ("record", ERROR, WARNING)))
    if counts[ERROR]:
        raise SystemExit(BAD_DATA)
