"""Ordering by time in bounded memory: sorted runs in a temporary file, then merged."""

import heapq
import pickle
import tempfile
from collections.abc import Callable, Iterable, Iterator
from datetime import UTC, datetime, timedelta
from operator import itemgetter
from typing import IO, Any

from etcs_codec.capture.record import Record

RUN_BYTES = 24 << 20  # sorted in memory
_BLOCK_BYTES = 16 << 10  # of each run, held while merging
_ENTRY_BYTES = 150  # what Python needs for an entry besides its data
_MICROSECOND = timedelta(microseconds=1)
_BEFORE_ALL = timedelta.min // _MICROSECOND
_key = itemgetter(0)

Entry = tuple[int, bytes]


def keyed(records: Iterable[Record], render: Callable[[Record], Any]) -> Iterator[Entry]:
    """The pieces of one source. A record without a time stays behind the one before it."""
    key, source = _BEFORE_ALL, None
    for record in records:
        if record.source != source:  # the next file of an archive
            key, source = _BEFORE_ALL, record.source
        if isinstance(record.time, datetime):
            key = (as_utc(record.time) - datetime.min) // _MICROSECOND
        elif record.time is not None:
            key = record.time // _MICROSECOND
        yield key, pickle.dumps(render(record))


def as_utc(time: datetime) -> datetime:
    """Without its zone. A time that has none is taken as it is written."""
    return time if time.tzinfo is None else time.astimezone(UTC).replace(tzinfo=None)


def in_order(entries: Iterable[Entry]) -> Iterator[Any]:
    """The pieces by their keys. Equal ones keep their order."""
    with tempfile.TemporaryFile() as file:
        runs: list[Iterable[Entry]] = []
        held: list[Entry] = []
        size = 0
        for entry in entries:
            held.append(entry)
            size += len(entry[1]) + _ENTRY_BYTES
            if size >= RUN_BYTES:
                runs.append(_stored(sorted(held, key=_key), file))
                held, size = [], 0
        for _, piece in heapq.merge(*runs, sorted(held, key=_key), key=_key):
            yield pickle.loads(piece)


def _stored(run: list[Entry], file: IO[bytes]) -> Iterator[Entry]:
    start, size, block = file.tell(), 0, []
    for entry in run:
        block.append(entry)
        size += len(entry[1]) + _ENTRY_BYTES
        if size >= _BLOCK_BYTES or entry is run[-1]:
            pickle.dump(block, file)
            size, block = 0, []
    return _loaded(file, start, file.tell())


def _loaded(file: IO[bytes], position: int, end: int) -> Iterator[Entry]:
    while position < end:
        file.seek(position)
        block = pickle.load(file)
        position = file.tell()
        yield from block
