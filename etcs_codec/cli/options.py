"""Options that several sub-commands share."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Sequence
from functools import wraps
from typing import TYPE_CHECKING, Any

import click

from etcs_codec.capture.options import DATE_ORDERS, INPUT_FORMATS, JRU_ISSUES, Options
from etcs_codec.capture.pipeline import run_payloads
from etcs_codec.cli import guard
from etcs_codec.cli.console import complain
from etcs_codec.codec.kinds import EITHER_PACKET, KINDS, check_version
from etcs_codec.errors import EtcsError

if TYPE_CHECKING:
    from etcs_codec.airgap.euroradio import Keys
    from etcs_codec.capture.selection import Selection

Command = Callable[..., None]
Decorator = Callable[[Command], Command]

_KEYS_VARIABLE = "ETCS_KMAC"
_PAYLOADS = f"{__name__}.payloads"


def _version(context: click.Context, option: click.Parameter, value: str | None) -> str | None:
    try:
        return check_version(value)
    except EtcsError as error:
        raise click.BadParameter(str(error)) from None


def load_keys(context: click.Context, option: click.Parameter, path: str | None) -> Keys | None:
    if path is None and not os.environ.get(_KEYS_VARIABLE):
        return None
    from etcs_codec.airgap.euroradio import Keys  # slow to import

    if path is None:
        return Keys.from_environment(_KEYS_VARIABLE)
    guard.will_read(path)
    return Keys.from_file(path)


def _load_payloads(context: click.Context, option: click.Parameter, paths: tuple[str, ...]) -> None:
    guard.will_read(*paths)
    context.meta[_PAYLOADS] = tuple(map(os.path.abspath, paths))
    try:
        run_payloads(paths)
    except EtcsError as error:
        raise click.BadParameter(str(error)) from None


def payload_files() -> tuple[str, ...]:
    """Those that --payloads has run."""
    return click.get_current_context().meta.get(_PAYLOADS, ())  # type: ignore[no-any-return]


def _selection(where: tuple[str, ...], **filters: Any) -> Selection | None:
    if len(where) > 1:
        raise click.UsageError('give --where once, and join its conditions by "and" or "or"')
    if not (where or any(filters.values())):
        return None
    from etcs_codec.capture.selection import Selection

    with warnings.catch_warnings(record=True, action="always") as doubts:
        selection = Selection(**filters, where=where[0] if where else None)
    for doubt in doubts:
        complain(f"warning: {doubt.message}")
    return selection


encoding = click.option(
    "--encoding",
    metavar="NAME",
    help="Of text that is neither UTF-8 nor UTF-16, such as cp1252.",
)
kind = click.option(
    "--as",
    "kind",
    type=click.Choice([*KINDS, EITHER_PACKET]),
    help="What the data is, where the bits do not tell.",
)
version = click.option(
    "--system-version",
    "version",
    metavar="X.Y",
    callback=_version,
    help="The system version, 1.0 to 3.0; or 2.3/2.1 for a 2.3 RBC with a 2.1 on-board.",
)
jru_issue = click.option(
    "--jru-issue",
    type=click.Choice(JRU_ISSUES),
    help="The issue of SUBSET-027 that JRU records follow.",
)
output = click.option(
    "-o",
    "--output",
    metavar="FILE",
    callback=guard.written,
    help="Write here, not to standard output.",
)
payloads = click.option(
    "--payloads",
    metavar="FILE.py",
    multiple=True,
    type=click.Path(exists=True, dir_okay=False),
    callback=_load_payloads,
    expose_value=False,
    help="Run this Python file, which registers schemas for packet 44.",
)


def form(choices: Sequence[str], help: str | None = None) -> Decorator:
    """Unless a `help` says how it is found, the default is the first."""
    usual: Any = {"help": help} if help else {"default": choices[0], "show_default": True}
    return click.option("-f", "--format", "form", type=click.Choice(choices), **usual)


def bundle(name: str, make: Callable[..., object], *flags: Decorator) -> Decorator:
    """Flags that reach a command as one argument, which `make` makes of them."""

    def decorate(command: Command) -> Command:
        @wraps(command)
        def bundled(**arguments: Any) -> None:
            values = {each.name: arguments.pop(each.name) for each in added if each.expose_value}
            command(**arguments, **{name: make(**values)})

        decorated: Any = bundled
        earlier = len(getattr(command, "__click_params__", ()))
        for flag in reversed(flags):
            decorated = flag(decorated)
        added = decorated.__click_params__[earlier:]
        return bundled

    return decorate


def _filter(flag: str, name: str, example: str, which: str) -> Decorator:
    return click.option(flag, name, metavar=example, multiple=True, help=f"Only {which}.")


reading = bundle(
    "settings",
    Options,
    kind,
    version,
    click.option(
        "--input-format",
        type=click.Choice(INPUT_FORMATS),
        help="The format of the files, where their start does not tell.",
    ),
    jru_issue,
    encoding,
    click.option("--column", metavar="NAME", help="The column of a table that holds the data."),
    click.option(
        "--date-order", type=click.Choice(DATE_ORDERS), help="How to read a date like 01/02/03."
    ),
    click.option(
        "--keys",
        metavar="FILE",
        callback=load_keys,
        help=f"Euroradio keys, to check the MACs in a pcap. By default, those in {_KEYS_VARIABLE}.",
    ),
    click.option(
        "--link-events", is_flag=True, help="Also list how a pcap's connections start and end."
    ),
    payloads,
)
_where = _filter(
    "--where", "where", "CONDITION", 'what has these values: "V_TRAIN > 100 km/h and M_MODE == FS"'
)
where = bundle("selection", _selection, _where)
filters = bundle(
    "selection",
    _selection,
    _filter("--message", "messages", "M3,...", "these messages: M136, J3 (JRU), 136, balise"),
    _filter("--packet", "packets", "P27,...", "what holds one of these packets: P27, T0, 27"),
    _filter("--train", "trains", "NID_ENGINE,...", "what is from, to or about these trains"),
    _filter(
        "--balise-group",
        "balise_groups",
        "75/3,...",
        "the telegrams of these groups, and what has one of them as its LRBG",
    ),
    click.option(
        "--from",
        "since",
        metavar="TIME",
        help="Only from 2024-05-01T08:00, 2024-05-01, 08:00:30 or 12.5 (seconds) on.",
    ),
    click.option("--until", metavar="TIME", help="Only up to this time, which is included."),
    _where,
)
