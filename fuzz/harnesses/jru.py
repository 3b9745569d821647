"""JRU files. The records must tile the file. The first byte chooses the issue, or none."""

from collections.abc import Iterator
from datetime import timedelta

import etcs_codec as etcs
from etcs_codec.capture.options import Options
from etcs_codec.language.versions import JRU_ISSUES
from fuzz.harnesses.common import DIALOGUE, START, check_capture

ISSUES = (None, *JRU_ISSUES)
CARRIED = [(1, None), (6, etcs.balise("1.0")), (10, DIALOGUE[0]), (9, DIALOGUE[3]), (3, None)]


def records(issue: str) -> list[etcs.Message]:
    return [
        etcs.jru(number, issue, time=START + timedelta(seconds=second), **values)
        for second, (number, message) in enumerate(CARRIED)
        for values in [{"message": message} if message else {}]
    ]


def seeds() -> Iterator[bytes]:
    for issue in JRU_ISSUES:
        raws = list(map(bytes, records(issue)))
        yield bytes([ISSUES.index(issue)]) + b"".join(raws)
        yield b"\0" + b"".join(len(raw).to_bytes(2) + raw for raw in raws)
        yield b"\0" + b"".join(b"\2\0\1JRU    %08d%05d\0\0\3" % (1, len(raw)) + raw for raw in raws)


def check(data: bytes) -> None:
    if not data:
        return
    options, data = Options(input_format="jru", jru_issue=ISSUES[data[0] % len(ISSUES)]), data[1:]
    found = check_capture(data, options)
    if found is None:
        return
    end = 0
    for record in found:
        assert record.span.start == end and data[end : record.span.stop].endswith(record.raw)
        end = record.span.stop
    assert end == len(data)
