"""A test set as a file. Line or frame n holds the same telegram or message in every format."""

from collections.abc import Iterable
from dataclasses import asdict
from datetime import timedelta
from typing import IO, Any

import orjson

from etcs_codec.capture.record import Record
from etcs_codec.codec.message import Message
from etcs_codec.fuzzing.generation.cases import Case
from etcs_codec.language.vocabulary import RBC_TO_RBC, TRACK_TO_TRAIN, TRAIN_TO_TRACK
from etcs_codec.schema.errors import DecodeError
from etcs_codec.schema.long_values import JSON_EXACT_BITS

_FIRST_FROM_TRAIN = 128  # NID_MESSAGE


def write(cases: Iterable[Case], form: str, stream: IO[bytes], labels: bool = False) -> None:
    """With `labels`, a line of hex says what its case covers."""
    rows = ((n, case, frame) for n, case in enumerate(cases, 1) for frame in case.frames)
    if form == "pcap":
        from etcs_codec.capture.exports import pcap  # slow to import

        pcap.write((_record(*row) for row in rows), stream)
    elif form == "jsonl":
        stream.writelines(_json(*row) for row in rows)
    else:
        stream.writelines(_line(*row, shaped=form == "shaped", labels=labels) for row in rows)


def _line(number: int, case: Case, frame: Message | bytes, shaped: bool, labels: bool) -> bytes:
    data = bytes(frame)
    if shaped:
        from etcs_codec.airgap import shape

        data = shape(data)
    label = ""
    if breach := case.breach:
        label = f" # case {number}, {breach.rule}: {breach.detail} [{breach.clause}]; "
        label += f"{'must' if breach.mandatory else 'if checked'}: {breach.reaction}"
    elif (expected := case.expected) and frame is case.frames[-1]:
        label = f" # case {number}, expected: {expected.reaction} [{expected.clause}]"
    elif case.expected:
        label = f" # case {number}, first"
    elif labels and case.covers and frame is case.frames[0]:
        label = f" # case {number} covers {', '.join(case.covers)}"
    return f"{data.hex().upper()}{label}\n".encode()


def _json(number: int, case: Case, frame: Message | bytes) -> bytes:
    line: dict[str, Any] = {"case": number, "kind": case.kind, "version": case.version}
    line["hex"] = bytes(frame).hex().upper()
    if case.breach:
        line |= asdict(case.breach)
    if case.expected and frame is case.frames[-1]:
        line |= asdict(case.expected)
    if case.covers:
        line["covers"] = case.covers
    if isinstance(frame, Message):
        line["fields"] = [
            (
                each.name,
                each.width,
                each.raw if each.width <= JSON_EXACT_BITS else f"0x{each.raw:X}",
            )
            for each in frame.fields()
        ]
        line["message"] = frame.to_dict()
    return orjson.dumps(line, option=orjson.OPT_APPEND_NEWLINE)


def _record(number: int, case: Case, frame: Message | bytes) -> Record:
    """A frame's time, in seconds, is the number of its case."""
    record = Record("", "", bytes(frame), time=timedelta(seconds=number))
    if isinstance(frame, Message):
        record.message = frame
    else:
        record.error = DecodeError("no such message")
        by_radio = TRACK_TO_TRAIN if frame[0] < _FIRST_FROM_TRAIN else TRAIN_TO_TRACK
        record.direction = by_radio if case.kind == "radio" else RBC_TO_RBC
    return record
