"""Many files at once, through any `concurrent.futures.Executor`.

A worker takes one file and leaves its pieces and remarks in a scratch file, since a result may be
larger than memory. The caller reads these back in the order of the inputs.
"""

import os
import pickle
import shutil
import tempfile
import time
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import closing
from itertools import chain, islice, starmap
from typing import Any

from etcs_codec.capture import exports
from etcs_codec.capture.atomic import refuse_overwrite, whole_file
from etcs_codec.capture.containers.folders import files_of
from etcs_codec.capture.options import Options
from etcs_codec.capture.pipeline import STANDARD_INPUT, Job, Run, run_payloads
from etcs_codec.capture.record import Record
from etcs_codec.capture.selection import Selection
from etcs_codec.capture.tally import Remark, Tally
from etcs_codec.errors import EtcsError
from etcs_codec.text import printable

Path = str | os.PathLike[str]
Render = Callable[[Record], Any]

_BATCH = 256  # pieces that are pickled together
_AHEAD = 256  # files given out at a time, to an executor of unknown size
_REMOVALS = 20


def convert(
    paths: Iterable[Path],
    output: Path,
    format: str | None = None,
    *,
    executor: Executor | None = None,
    options: Options | None = None,
    selection: Selection | None = None,
    mask: bool = False,
    sort: bool = False,
    per_field: bool = False,
    payloads: Iterable[Path] = (),
) -> Tally:
    """Decode files into one, as `etcs decode -o` does. An unreadable file gives a warning.

    The executor's workers need this package, and must see `paths`, `payloads` and the folder of
    `output` under the same absolute names. They write their results to a hidden folder there.
    """
    given = [paths] if isinstance(paths, str | os.PathLike) else paths
    names = [name for path in given for name in files_of(os.fspath(path))]
    programs = tuple(os.path.abspath(path) for path in payloads)
    for name in (*names, *programs):
        refuse_overwrite(output, name)
    form = format or exports.extension(output)
    render, write = exports.load(form, per_field)
    job = Job(options or Options(), selection, mask, sort, programs, locate=form in exports.TABLES)
    run_payloads(job.payloads)

    def here(path: str) -> Iterator[Any]:
        return run.pieces(run.read(path, printable(path)), render)

    run = Run(job, lambda remark: None)
    folder = os.path.dirname(os.path.abspath(output))
    sources = (
        spread(run, names, render, here, executor, folder, _AHEAD)
        if executor
        else (here(name) for name in names)
    )
    with whole_file(output) as stream, closing(sources):
        run.tally.left_out = write(run.ordered(chain.from_iterable(sources)), stream)
        if run.tally.is_all_unreadable:
            raise EtcsError(run.tally.unreadable[0])
    for reason in run.tally.unreadable:
        warnings.warn(reason, stacklevel=2)
    return run.tally


def spread(
    run: Run,
    paths: Sequence[str],
    render: Render,
    here: Callable[[str], Iterator[Any]],
    executor: Executor,
    shared_folder: str | None,
    ahead: int,
) -> Generator[Iterator[Any], None, None]:
    """The pieces of each path. What is no regular file, such as a pipe, is read `here`."""
    folder = tempfile.mkdtemp(".part", ".etcs-", shared_folder)

    def start(index: int, path: str) -> tuple[str, str, Future[Tally] | None]:
        scratch = os.path.join(folder, str(index))
        if path == STANDARD_INPUT or not os.path.isfile(path):
            return path, scratch, None
        task = (run.job, render, os.path.abspath(path), printable(path), scratch)
        return path, scratch, executor.submit(_work, *task)

    tasks = starmap(start, enumerate(paths))
    started: deque[tuple[str, str, Future[Tally] | None]] = deque()
    try:
        started += islice(tasks, ahead)
        while started:
            path, scratch, future = started.popleft()
            started += islice(tasks, 1)
            if future is None:
                yield here(path)
                continue
            run.tally.add(future.result())
            if run.on_read:
                run.on_read(os.path.getsize(path))
            yield _replayed(scratch, run)
    except BrokenExecutor:
        raise EtcsError("a worker process ended abruptly; try fewer --jobs") from None
    finally:
        for *_, future in started:
            if future:
                future.cancel()
        _remove(folder)


def _remove(folder: str) -> None:
    """This also stops the workers that are still running, though they may be writing just now."""
    for _ in range(_REMOVALS):
        shutil.rmtree(folder, ignore_errors=True)
        if not os.path.exists(folder):
            return
        time.sleep(0.05)


def _work(job: Job, render: Render, path: str, source: str, scratch: str) -> Tally:
    batch: list[Any] = []

    def store() -> None:
        try:
            with open(scratch, "ab") as file:
                pickle.dump(batch, file)
        except (FileNotFoundError, PermissionError) as error:
            raise EtcsError(
                f"a worker cannot write to {os.path.dirname(scratch)} ({error.strerror}); "
                "workers must share the inputs and the folder of the output"
            ) from None
        batch.clear()

    def keep(item: Any) -> None:
        batch.append(item)
        if len(batch) >= _BATCH:
            store()

    run_payloads(job.payloads)
    run = Run(job, keep, lambda size: store())
    for piece in run.pieces(run.read(path, source), render):
        keep(piece)
    store()
    return run.tally


def _replayed(scratch: str, run: Run) -> Iterator[Any]:
    with open(scratch, "rb") as file:
        while file.peek(1):
            for item in pickle.load(file):
                if type(item) is Remark:
                    run.report(item)
                else:
                    yield item
    os.remove(scratch)
