"""A progress bar on standard error, for long runs on a terminal."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

_QUIET_SECONDS = 1.0  # a shorter run shows nothing, and does not import rich
_REDRAW_SECONDS = 0.1


@contextmanager
def progress(
    total: int | None, noun: str = "done", wanted: bool = True, note: Callable[[], str] = str
) -> Iterator[Callable[[int], None]]:
    """Gives a function that advances the bar. `note` gives more to say after the count."""
    if not wanted or not sys.stderr.isatty():
        yield lambda steps: None
        return
    done, due = 0, time.monotonic() + _QUIET_SECONDS
    bar: Any = None
    with ExitStack() as stack:

        def advance(steps: int) -> None:
            nonlocal done, due, bar
            done += steps
            if time.monotonic() >= due:
                due = time.monotonic() + _REDRAW_SECONDS
                bar = bar or stack.enter_context(_bar(total, noun))
                bar.update(bar.task_ids[0], completed=done, description=note(), refresh=True)

        yield advance


def _bar(total: int | None, noun: str) -> Any:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    count = "{task.completed:,.0f}" + (f" of {total:,}" if total else "")
    bar = Progress(
        BarColumn(),
        TextColumn(f"{count} {noun}{{task.description}}"),
        TimeElapsedColumn(),
        console=Console(stderr=True),
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
    )
    bar.add_task("", total=total)
    return bar
