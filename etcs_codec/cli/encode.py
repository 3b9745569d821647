"""`etcs encode`."""

import click

from etcs_codec.capture import documents
from etcs_codec.capture.options import Options
from etcs_codec.capture.record import Record
from etcs_codec.capture.tally import label
from etcs_codec.cli import guard, options
from etcs_codec.cli.console import BAD_DATA, complain, output_to
from etcs_codec.cli.inputs import open_input, or_standard_input, source_name
from etcs_codec.errors import EncodeError, EtcsError


def _bytes_of(record: Record, shaped: bool) -> bytes:
    """The hex of a record that never decoded passes through."""
    if record.error and not record.raw:
        raise record.error
    if not shaped:
        return record.raw
    if not record.message or record.message.kind != "balise":
        raise EtcsError("only a balise telegram can be shaped")
    from etcs_codec.airgap import shape

    return shape(record.raw)


def _complain_of(record: Record, error: EtcsError) -> None:
    """A line for each fault."""
    if not isinstance(error, EncodeError):
        complain(f"{label(record)}: {error}")
        return
    complain(f"{label(record)}: {error.own}")
    for fault in error.others:
        complain(f"{record.source}, line {fault.line}: {fault.own}")


@click.command("encode")
@click.argument("files", nargs=-1, metavar="[FILE]...", callback=guard.read)
@options.form(["hex", "binary"])
@click.option("--shaped", is_flag=True, help="Shape each telegram, for programming into a balise.")
@options.kind
@options.version
@options.encoding
@options.output
@options.payloads
def command(
    files: tuple[str, ...],
    form: str,
    shaped: bool,
    kind: str | None,
    version: str | None,
    encoding: str | None,
    output: str | None,
) -> None:
    """Turn YAML or JSON documents into bits.

    Start from `etcs template` or `etcs decode --format yaml`. --as and --system-version serve
    the documents that do not name their own. An output file is written only if every document
    is good.
    """
    settings = Options(kind, version, encoding=encoding)
    failed = written = 0
    with output_to(output) as out:
        if form == "binary" and out.is_terminal:
            raise click.UsageError("binary output is not for a terminal; use -o FILE")
        for path in or_standard_input(files):
            with open_input(path, out.stream.flush) as stream:
                for record in documents.read(stream, source_name(path), settings):
                    for warning in record.warnings:
                        complain(f"{label(record)}: warning: {warning}")
                    try:
                        data = _bytes_of(record, shaped)
                    except EtcsError as error:
                        failed += 1
                        _complain_of(record, error)
                    else:
                        written += 1
                        out.stream.write(
                            data if form == "binary" else data.hex().upper().encode() + b"\n"
                        )
        if not written and not failed:
            complain("found no document")
        if failed or not written:
            raise SystemExit(BAD_DATA)
