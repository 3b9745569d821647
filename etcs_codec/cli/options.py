"""Options that several sub-commands share."""

import runpy

import click

from etcs_codec.codec.kinds import KINDS, check_version
from etcs_codec.errors import EtcsError


def _version(context: click.Context, option: click.Parameter, value: str | None) -> str | None:
    try:
        return check_version(value)
    except EtcsError as error:
        raise click.BadParameter(str(error)) from None


def _load_payloads(context: click.Context, option: click.Parameter, paths: tuple[str, ...]) -> None:
    for path in paths:
        try:
            runpy.run_path(path)
        except Exception as error:  # the user's own program can raise anything
            raise click.BadParameter(f"{path}: {type(error).__name__}: {error}") from None


encoding = click.option(
    "--encoding",
    metavar="NAME",
    help="Of text that is neither UTF-8 nor UTF-16, such as cp1252.",
)
kind = click.option(
    "--as",
    "kind",
    type=click.Choice(list(KINDS)),
    help="What the data is, where the bits do not tell.",
)
version = click.option(
    "--system-version",
    "version",
    metavar="X.Y",
    callback=_version,
    help="The system version, 1.0 to 3.0; or 2.3/2.1 for a 2.3 RBC with a 2.1 on-board.",
)
output = click.option("-o", "--output", metavar="FILE", help="Write here, not to standard output.")
payloads = click.option(
    "--payloads",
    metavar="FILE.py",
    multiple=True,
    type=click.Path(exists=True, dir_okay=False),
    callback=_load_payloads,
    expose_value=False,
    help="Run this Python file, which registers schemas for packet 44.",
)
