"""`etcs encode`."""

from collections.abc import Iterable, Iterator
from typing import Any

import click

from etcs_codec.capture.textfile import UnreadableError, text_lines
from etcs_codec.cli import options
from etcs_codec.cli.console import BAD_DATA, complain, output_to
from etcs_codec.cli.inputs import open_input, or_standard_input, source_name
from etcs_codec.codec.building import from_dict
from etcs_codec.codec.hexadecimal import from_hex
from etcs_codec.codec.message import encode
from etcs_codec.codec.notation.documents import read_documents
from etcs_codec.errors import EtcsError


def _bytes_of(value: Any, kind: str | None, version: str | None) -> bytes:
    """A document may also be a line of `decode --format jsonl`, or the hex of a bad record."""
    if isinstance(value, dict):
        if "message" in value:
            value = value["message"]
        elif isinstance(value.get("hex"), str) and (len(value) == 1 or "error" in value):
            return from_hex(value["hex"])
    if isinstance(value, dict):
        is_telegram = "M_VERSION" in value and "NID_MESSAGE" not in value
        defaults = {"kind": kind, "version": None if is_telegram else version}
        value = defaults | value
    return encode(from_dict(value))


def _legible(lines: Iterable[str], encoding: str | None) -> Iterator[str]:
    for number, line in enumerate(lines, 1):
        if "\ufffd" in line and not line.lstrip().startswith("#"):
            raise UnreadableError(
                f"line {number} is not {encoding or 'UTF-8'}; name it, as in --encoding cp1252"
            )
        yield line


@click.command("encode")
@click.argument("files", nargs=-1, metavar="[FILE]...")
@click.option(
    "-f", "--format", "form", type=click.Choice(["hex", "binary"]), default="hex", show_default=True
)
@options.kind
@options.version
@options.encoding
@options.output
@options.payloads
def command(
    files: tuple[str, ...],
    form: str,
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
    failed = written = 0
    with output_to(output) as out:
        if form == "binary" and out.is_terminal:
            raise click.UsageError("binary output is not for a terminal; use -o FILE")
        for path in or_standard_input(files):
            with open_input(path) as stream:
                for document in read_documents(_legible(text_lines(stream, encoding), encoding)):
                    try:
                        if document.error:
                            raise document.error
                        data = _bytes_of(document.value, kind, version)
                    except EtcsError as error:
                        failed += 1
                        line = document.line_of(getattr(error, "path", ""))
                        complain(f"{source_name(path)}, line {line}: {error}")
                    else:
                        written += 1
                        out.stream.write(
                            data if form == "binary" else data.hex().upper().encode() + b"\n"
                        )
        if not written and not failed:
            complain("found no document")
        if failed or not written:
            raise SystemExit(BAD_DATA)
