"""Saying what the bytes between JRU records are, and warning of records next to damage."""

from collections.abc import Iterator
from itertools import chain

from etcs_codec.capture.jru.framing import LEADS, announces
from etcs_codec.capture.jru.scanning import Scanner
from etcs_codec.capture.jru.sieve import SHORTEST, STAMP
from etcs_codec.capture.record import Aside, Record
from etcs_codec.capture.textfile import UnreadableError
from etcs_codec.codec.juridical.decoding import Recording
from etcs_codec.codec.juridical.reading import diagnose, stated_length
from etcs_codec.errors import EtcsError
from etcs_codec.text import counted

MAX_FILE_HEADER = 4096  # bytes
MAX_PREAMBLE = 1 << 18  # bytes without a record, before a file is taken for something else

_BEFORE = "may be damaged: the bytes after it were skipped"
_AFTER = "may be damaged: the bytes before it were skipped"
_TRACE = 4  # bytes of a record's header that give away another record


def explained(scanner: Scanner, is_stated: bool) -> Iterator[list[Record]]:
    """Each record waits for the next, which may cast doubt on it."""
    runs = iter(scanner)
    recording = scanner.recorder.recording
    start = _start(runs, is_stated)
    held: Record | None = None
    try:
        for run in chain(([each] for each in start), runs):
            record = run[0]
            if record.message is None:
                record.error = record.error or _reason(record.raw, recording)
                if held and held.message and _casts_doubt(record, held):
                    held.notes += (_BEFORE,)
            elif held and held.message is None and not isinstance(held.error, Aside):
                record.notes += (_AFTER,)
            yield [held, *run[:-1]] if held else run[:-1]
            held = run[-1]
    except (EtcsError, OSError):  # such as damaged gzip data
        yield [held] if held else []
        raise
    yield [held] if held else []


def _start(runs: Iterator[list[Record]], is_stated: bool) -> list[Record]:
    """The pieces up to the first record or container entry."""
    start: list[Record] = []
    for (record,) in runs:
        start.append(record)
        assert record.span
        if record.message or record.error:
            if len(start) == 2 and _is_file_header(start[0].raw, record):
                size = counted(len(start[0].raw), "byte")
                start[0].error = Aside(f"{size} before the first record, taken as a file header")
            return start
        if record.span.stop >= MAX_PREAMBLE:
            break
    if is_stated or not start:
        return start
    searched = sum(len(each.raw) for each in start)
    where = f"its first {searched:,} bytes" if searched >= MAX_PREAMBLE else "it"
    raise UnreadableError(
        f"this is neither text nor pcap, and no JRU record was found in {where}; "
        "name the format with --input-format, or the kind of message with --as"
    )


def _is_file_header(data: bytes, first: Record) -> bool:
    """Not if it has the length of a record, or part of the header of the first."""
    if len(data) > MAX_FILE_HEADER or _is_fill(data):
        return False
    if first.message is None:
        return True
    for lead in LEADS:
        record = data[lead:]
        is_whole = stated_length(record, first.message.version) == len(record) >= SHORTEST
        if is_whole or record[STAMP] == first.raw[STAMP]:
            return False
    traces = (first.raw[at : at + _TRACE] for at in range(STAMP.start, SHORTEST + 12 - _TRACE))
    return not any(len(set(trace)) > 2 and trace in data for trace in traces)


def _is_fill(data: bytes) -> bool:
    return data[0] in (0x00, 0xFF) and data.count(data[0]) == len(data)


def _casts_doubt(stretch: Record, before: Record) -> bool:
    """Fill does if it seems to begin within the record."""
    if isinstance(stretch.error, Aside):
        return _is_fill(before.raw[-3:] + stretch.raw[:1])
    return True


def _reason(data: bytes, recording: Recording) -> EtcsError:
    size = counted(len(data), "byte")
    if _is_fill(data):
        return Aside(f"{size} of fill (0x{data[0]:02X})")
    why = "no JRU record starts there"
    for lead in LEADS:
        record = data[lead:]
        length = stated_length(record, recording.issue)
        if length < SHORTEST or not announces(data[:lead], length):
            continue
        readings = recording.readings(record[:length].ljust(length, b"\0"))
        if not readings or len(readings[-1].oddities) > 1:
            continue
        if length > len(record):
            why = f"a record of {length} bytes is cut short"
        elif readings[-1].record is None:
            why = (
                f"message {record[0]} is malformed: {diagnose(record[:length], readings[-1].issue)}"
            )
    return EtcsError(f"skipped {size}: {why}")
