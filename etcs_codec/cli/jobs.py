"""`--jobs`: several files at once, each in another process."""

import signal
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial
from typing import Any

import click

from etcs_codec.cli.inputs import Inputs

_MAX_PROCESSES = 61  # on Windows

jobs_option = click.option(
    "-j",
    "--jobs",
    metavar="N",
    type=click.IntRange(min=1),
    default=1,
    help="Read this many files at once.",
)


@contextmanager
def sources_of(inputs: Inputs, render: Any, jobs: int) -> Iterator[Iterator[Iterator[Any]]]:
    """The pieces of each input, made here or in other processes."""
    processes = min(jobs, len(inputs.paths), _MAX_PROCESSES)
    if processes < 2:
        yield (inputs.pieces(source, render) for source in inputs.sources())
        return
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    from etcs_codec.capture.jobs import spread

    def here(path: str) -> Iterator[Any]:
        return inputs.pieces(inputs.source(path), render)

    # Processes start as they do on Windows, and leave Ctrl-C to this one.
    ignore_interrupt = partial(signal.signal, signal.SIGINT, signal.SIG_IGN)
    with (
        ProcessPoolExecutor(processes, get_context("spawn"), ignore_interrupt) as pool,
        closing(spread(inputs, inputs.paths, render, here, pool, None, 2 * processes)) as spreading,
    ):
        yield spreading
