"""The `etcs` command. Each sub-command is a module, imported only when it is called."""

import atexit
import gc
import sys
from importlib import import_module

import click

from etcs_codec.cli.console import WRONG_CALL, complain, describe
from etcs_codec.cli.pipes import CUT_SHORT, is_closed_pipe, silence
from etcs_codec.cli.signals import ending_as_interrupt
from etcs_codec.errors import EtcsError
from etcs_codec.text import shown, suggestion

_COMMANDS = (
    "decode",
    "encode",
    "check",
    "incidents",
    "diff",
    "explain",
    "template",
    "schema",
    "shape",
    "deshape",
    "report",
    "curves",
    "replay",
    "rbc",
    "obu",
    "generate",
    "fuzz",
)
# Records hold no circles, so Python's search for those, every 700 new objects, is time lost.
_OBJECTS_BETWEEN_COLLECTIONS = 50_000
atexit.register(gc.freeze)  # nor need the schemas be searched when the process ends


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            ctx.fail(f"no such command {shown(cmd_name)}{suggestion(cmd_name, _COMMANDS)}")
        return import_module(f"{__name__}.{cmd_name}").command  # type: ignore[no-any-return]

    def invoke(self, ctx: click.Context) -> None:
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        try:
            with ending_as_interrupt():
                super().invoke(ctx)
        except (EtcsError, OSError) as error:
            if is_closed_pipe(error):
                silence(sys.stdout.fileno())
                ctx.exit(CUT_SHORT)
            complain(describe(error))
            ctx.exit(WRONG_CALL)


@click.group("etcs", cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="etcs-codec", message="etcs-codec %(version)s")
def main() -> None:
    """Decode, encode and check ETCS balise telegrams, loop messages and radio messages.

    Try: etcs decode 9B02800000FA00013480

    Exit status: 0 if all is well, 1 if the data has errors, 2 for a wrong call or an unreadable
    file. This is a test and analysis tool, not certified safety software.
    """
