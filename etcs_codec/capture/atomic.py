"""Output files that appear whole or not at all."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO

from etcs_codec.errors import EtcsError

BUFFER_BYTES = 1 << 16
_OPEN_STREAMS = ("/dev/stdout", "/dev/stderr", "/dev/fd/")

Place = str | os.PathLike[str] | int  # a path or a file descriptor


def is_same_file(one: Place, other: Place) -> bool:
    """Whatever names or links they go by. A terminal or a pipe is no file."""
    try:
        return os.path.isfile(one) and os.path.samestat(os.stat(one), os.stat(other))
    except (OSError, ValueError):
        return False


def refuse_overwrite(output: Place, source: Place) -> None:
    """A source such as run.zip/a.txt stands for its archive."""
    while isinstance(source, str) and "/" in source and not os.path.exists(source):
        source = source.rpartition("/")[0]
    if is_same_file(output, source):
        name = "standard input" if isinstance(source, int) else os.fspath(source)
        raise EtcsError(f"the output would overwrite the input {name}; choose another file")


def check_writable(path: str) -> None:
    """Raise now what `whole_file` would raise later."""
    if not _is_device(path):
        with _draft(path, os.path.realpath(path)):
            pass


@contextmanager
def whole_file(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    """Write beside `path`, and take its place only on success. Devices are written directly."""
    if _is_device(path):
        with open(path, "ab") as device:
            yield device
        return
    target = os.path.realpath(path)
    with _draft(os.fspath(path), target) as stream:
        yield stream
        stream.close()
        if os.path.exists(target):
            import shutil  # slow to import, and most runs replace no file

            shutil.copymode(target, stream.name)
        os.replace(stream.name, target)


def _is_device(path: str | os.PathLike[str]) -> bool:
    if os.fspath(path).startswith(_OPEN_STREAMS):  # the shell may have led one into a file
        return True
    return os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))


@contextmanager
def _draft(path: str, target: str) -> Iterator[IO[bytes]]:
    """A hidden file beside the target. Its errors bear the name that the user gave."""
    if os.path.isdir(path) or not os.path.basename(path):
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), path)
    with suppress(FileNotFoundError):
        os.stat(path)  # which refuses a name that is too long
        if not os.access(path, os.W_OK):  # renaming would get past the protection
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), path)
    folder, name = os.path.split(target)
    draft = os.path.join(folder, f".{name[:48]}.{os.urandom(4).hex()}.part")
    try:
        with open(draft, "xb", BUFFER_BYTES) as stream:
            yield stream
    except OSError as error:
        if error.filename == draft:
            error.filename = path
        raise
    finally:
        with suppress(OSError):
            os.remove(draft)
