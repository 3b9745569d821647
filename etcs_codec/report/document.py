"""From records to the one file: the data, the template, the style and the scripts."""

import heapq
import os
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, groupby, islice, repeat
from math import inf
from operator import attrgetter, itemgetter
from typing import IO, Any

from etcs_codec.analysis.incidents.review import Review
from etcs_codec.analysis.journey import Journey, journeys_of, seconds
from etcs_codec.analysis.parties import trains_of
from etcs_codec.capture.atomic import refuse_overwrite, whole_file
from etcs_codec.capture.checking import as_if_read
from etcs_codec.capture.record import LOST, Record
from etcs_codec.codec.validation.finding import Finding
from etcs_codec.errors import EtcsError
from etcs_codec.report import summary
from etcs_codec.report.assembly import assemble
from etcs_codec.report.chart import chart
from etcs_codec.report.incidents import listed_incidents
from etcs_codec.report.lanes import lanes_of, routine_of
from etcs_codec.report.rows import Rows, Texts
from etcs_codec.report.shapes import Overlay
from etcs_codec.text import printable

MAX_RECORDS = 200_000

# They share one scope, in this order.
_SCRIPTS = (
    "dom",
    "data",
    "list",
    "detail",
    "search",
    "table",
    "sequence",
    "plot",
    "steering",
    "chart",
    "main",
)


def save_report(
    records: Iterable[Record],
    path: str | os.PathLike[str],
    *,
    title: str = "ETCS report",
    overlay: Overlay | None = None,
) -> None:
    """Write the report of any records, whole or not at all."""
    held = gathered(map(as_if_read, records))
    for source in {record.source for record in held}:
        refuse_overwrite(path, source)
    with whole_file(path) as stream:
        write_report(held, stream, title, overlay=overlay)


def gathered(records: Iterable[Record]) -> list[Record]:
    """The records, with those of several files merged by time. Each file keeps its own order."""
    held = list(islice(records, MAX_RECORDS + 1))
    if len(held) > MAX_RECORDS:
        raise EtcsError(
            f"a report holds at most {MAX_RECORDS:,} records; choose fewer with --from, --until, "
            "--train, --message, --packet or --balise-group"
        )
    sources = [list(each) for _, each in groupby(held, attrgetter("source"))]
    if len(sources) < 2:
        return held
    return [record for _, record in heapq.merge(*map(_timed, sources), key=itemgetter(0))]


def _timed(records: Iterable[Record]) -> Iterator[tuple[float, Record]]:
    time = -inf
    for record in records:
        time = time if record.time is None else seconds(record.time)
        yield time, record


def write_report(
    records: Sequence[Record],
    stream: IO[bytes],
    title: str,
    remarks: Iterable[str] = (),
    overlay: Overlay | None = None,
    dialogue: bool = True,
    on_board: Sequence[tuple[int, Record]] = (),
    are_read: bool = False,
) -> Counter[str]:
    """Gives the number of findings of each severity.

    `remarks` stand under the title. With `dialogue`, the records are checked as one recording.
    `on_board` is a JRU recording of the same run, each with the index of the record before it.
    Records that `are_read` come straight from a reader.
    """
    texts = Texts()
    rows, findings = Rows(records, texts, are_read), summary.findings_of(records, dialogue)
    trains, lanes = trains_of(records), lanes_of(records, rows)
    routine = routine_of(records, trains, rows)
    if on_board:
        review = Review(((record, None) for _, record in on_board), dialogue)
    else:
        own = map(findings.get, range(len(records)), repeat([]))
        review = Review(zip(records, own, strict=True), dialogue)
    incidents = listed_incidents(review, on_board or enumerate(records))
    for notable in (*findings, *(each.record for each in incidents)):
        routine[notable] = 0
    journeys = journeys_of(records, trains)
    if on_board and not any(each.positions for each in journeys.values()):  # as in level 1
        journeys = {trains[0]: Journey.of(on_board)}

    def charted(train: int | None, overlay: Overlay | None) -> dict[str, Any]:
        own = [(n, each) for n, each in enumerate(incidents, 1) if trains[each.record] == train]
        clock = journeys[train].clock
        marks = [(clock.read(records[each.record]), number, each) for number, each in own]
        return {
            "train": train,
            **chart(journeys[train], rows, overlay, marks, review.limits[train]),
        }

    data = rows.columns() | {
        "train": trains,
        "from": texts.numbers(map(itemgetter(0), lanes)),
        "to": texts.numbers(map(itemgetter(1), lanes)),
        "routine": routine,
        "lost": [index for index, each in enumerate(records) if LOST in each.notes],
        "findings": [
            (index, [(each.severity, _bit(each), texts.number(each.with_rule)) for each in found])
            for index, found in findings.items()
        ],
        "incidents": [(each.record, each.text) for each in incidents],
        "journeys": [charted(train, None if n else overlay) for n, train in enumerate(journeys)],
        "texts": texts.listed(),
    }
    counts = Counter(each.severity for found in findings.values() for each in found)
    page = assemble(
        "page",
        ("style",),
        _SCRIPTS,
        data,
        title=printable(title),
        remarks=list(map(printable, remarks)),
        count=len(records),
        facts=summary.facts(records, trains, chain.from_iterable(lanes)),
        faults=summary.faults(findings),
        severities=counts,
        incidents=incidents,
        is_conclusive=review.is_conclusive,
    )
    stream.write(page.encode())
    return counts


def _bit(finding: Finding) -> int | None:
    """Where the field starts, unless the finding is about the whole record."""
    return finding.offset if finding.path else None
