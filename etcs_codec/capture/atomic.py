"""Output files that appear whole or not at all."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO

from etcs_codec.errors import EtcsError

BUFFER_BYTES = 1 << 16

Place = str | os.PathLike[str] | int  # a path or a file descriptor


def refuse_overwrite(output: Place, source: Place) -> None:
    """Whatever names or links they go by. A terminal or a pipe may well be both.

    A source such as run.zip/a.txt stands for its archive.
    """
    try:
        while isinstance(source, str) and "/" in source and not os.path.exists(source):
            source = source.rpartition("/")[0]
        same = os.path.isfile(output) and os.path.samestat(os.stat(output), os.stat(source))
    except (OSError, ValueError):
        return
    if same:
        name = "standard input" if isinstance(source, int) else os.fspath(source)
        raise EtcsError(f"the output would overwrite the input {name}; choose another file")


@contextmanager
def whole_file(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    """Write beside `path`, and take its place only on success. Devices are written directly."""
    if os.path.exists(path) and not os.path.isfile(path):
        with open(path, "wb") as stream:
            yield stream
        return
    target = os.path.realpath(path)
    folder, name = os.path.split(target)
    draft = os.path.join(folder, f".{name[:64]}.{os.urandom(4).hex()}.part")
    try:
        with open(draft, "xb", BUFFER_BYTES) as stream:
            yield stream
        if os.path.exists(target):
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        if error.filename == draft:
            error.filename = os.fspath(path)
        raise
    finally:
        with suppress(OSError):
            os.remove(draft)
