"""The members of zip and tar archives."""

import io
import shutil
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import IO

from etcs_codec.capture.containers.folders import is_housekeeping
from etcs_codec.capture.containers.limits import Budget
from etcs_codec.capture.containers.streams import BUFFER_BYTES
from etcs_codec.capture.textfile import UnreadableError
from etcs_codec.errors import EtcsError

Members = Iterator[tuple[str, Iterator[bytes]]]
"""The name and the pieces of each. A member must be read before the next is asked for."""

_ENCRYPTED = 1
_ZIP_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OSError, ValueError)


@contextmanager
def opened_zip(
    stream: io.BufferedReader, budget: Budget, is_input: bool
) -> Iterator[tuple[zipfile.ZipFile, IO[bytes]]]:
    """The archive and its file. The list of members is at the end, so a pipe is copied first."""
    with ExitStack() as stack:
        file: IO[bytes] = stream
        if not stream.seekable():
            file = stack.enter_context(tempfile.TemporaryFile())
            shutil.copyfileobj(stream, file)
        budget.packed += file.seek(0, io.SEEK_END) * is_input
        try:
            archive = stack.enter_context(zipfile.ZipFile(file))
        except _ZIP_DAMAGE as error:
            raise UnreadableError(
                f"the zip archive or workbook is damaged or cut short ({error}); "
                "if another program opens it, unpack it or save it as CSV"
            ) from None
        members = archive.infolist()  # zipfile gives no more of one than its stated size
        budget.spend(sum(each.file_size for each in members), len(members))
        yield archive, file


def zip_members(archive: zipfile.ZipFile) -> Members:
    for member in archive.infolist():
        if not member.filename.endswith(("/", "\\")) and not is_housekeeping(member.filename):
            yield member.filename, _zip_pieces(archive, member)


def check_method(member: zipfile.ZipInfo) -> None:
    """zipfile unpacks the other methods without a bound on memory."""
    if member.flag_bits & _ENCRYPTED:
        raise UnreadableError("it is encrypted; unpack it first")
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise UnreadableError("it is packed by another method than Deflate; unpack it first")


def _zip_pieces(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    check_method(member)
    try:
        with archive.open(member) as file:
            while piece := file.read(BUFFER_BYTES):
                yield piece
    except _ZIP_DAMAGE as error:
        raise UnreadableError(f"the zip data is damaged: {error}") from None


def tar_members(stream: io.BufferedReader, budget: Budget, is_input: bool) -> Members:
    with _tar_damage(), tarfile.open(fileobj=stream, mode="r|", bufsize=tarfile.BLOCKSIZE) as tar:
        for member in tar:
            budget.packed += tarfile.BLOCKSIZE * is_input
            if member.issparse():
                budget.spend(member.size)
            else:
                budget.packed += member.size * is_input
            budget.spend(members=1)
            if not member.isdir() and not is_housekeeping(member.name):
                yield member.name.removeprefix("./"), _tar_pieces(tar, member)
    # tarfile takes a damaged or missing header for the end, which is two blocks of zeros.
    rest = stream.read(BUFFER_BYTES)
    if not rest:
        raise UnreadableError("the tar archive is cut short")
    while rest:
        if rest.strip(b"\0"):
            raise UnreadableError("the tar archive is damaged: data follows its last sound member")
        rest = stream.read(BUFFER_BYTES)


def _tar_pieces(tar: tarfile.TarFile, member: tarfile.TarInfo) -> Iterator[bytes]:
    with _tar_damage():
        if not (member.isfile() and (file := tar.extractfile(member))):
            raise UnreadableError("it is a link or a device, not a file")
        while piece := file.read(BUFFER_BYTES):
            yield piece


@contextmanager
def _tar_damage() -> Iterator[None]:
    try:
        yield
    except EtcsError:
        raise
    except (tarfile.TarError, ValueError, IndexError, OverflowError, RecursionError) as error:
        raise UnreadableError(f"the tar archive is damaged: {error}") from None
