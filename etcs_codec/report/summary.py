"""The facts at the head of the page, and the findings of `etcs check`."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime, timedelta
from functools import partial
from operator import attrgetter
from typing import NamedTuple

from etcs_codec.analysis.dialogue import check_capture
from etcs_codec.capture.checking import check_records
from etcs_codec.capture.contents import layers, message_label
from etcs_codec.capture.record import Aside, Record
from etcs_codec.capture.sorting import as_utc
from etcs_codec.codec.message import Message
from etcs_codec.codec.validation.finding import ERROR, Finding
from etcs_codec.report.lanes import LANES
from etcs_codec.text import counted, printable

_MOST_NAMES = 6
_NOUNS = {
    "radio": "radio message",
    "balise": "telegram",
    "loop": "loop message",
    "handover": "RBC-to-RBC message",
    "jru": "JRU record",
}


class Fact(NamedTuple):
    name: str
    value: str
    remark: str = ""


class Fault(NamedTuple):
    """One finding, with all the records that have it."""

    severity: str
    text: str
    clause: str
    rule: str
    records: list[int]


def findings_of(records: Sequence[Record], dialogue: bool) -> dict[int, list[Finding]]:
    """By the index of the record, in order."""
    unmerged = sorted(records, key=attrgetter("source"))
    check = partial(check_capture, is_live=False) if dialogue else check_records
    checked = check(unmerged, engineering=True)
    found: dict[int, list[Finding]] = {}
    for record, findings in checked:
        if findings:
            found.setdefault(id(record), []).extend(findings)
    return {index: found[id(each)] for index, each in enumerate(records) if id(each) in found}


def faults(findings: dict[int, list[Finding]]) -> list[Fault]:
    """Errors first."""
    alike: dict[tuple[str, str, str, str], dict[int, None]] = {}
    for index, found in findings.items():
        for each in found:
            text = printable(f"{each.path}{each.path and ': '}{each.text}")
            alike.setdefault((each.severity, text, each.clause, each.rule), {})[index] = None
    listed = (Fault(*key, list(indices)) for key, indices in alike.items())
    return sorted(listed, key=lambda fault: fault.severity != ERROR)


def facts(
    records: Sequence[Record], trains: Iterable[int | None], lanes: Iterable[str | None]
) -> list[Fact]:
    messages = [each for record in records for each in layers(record.message)]
    kinds = Counter(map(attrgetter("kind"), messages))
    undecoded = Counter(isinstance(each.error, Aside) for each in records if not each.message)
    counts = [counted(kinds[kind], noun) for kind, noun in _NOUNS.items() if kinds[kind]]
    counts += [counted(undecoded[True], "note")] * bool(undecoded[True])
    counts += [f"{undecoded[False]} not decoded"] * bool(undecoded[False])
    rbcs = (each for each in dict.fromkeys(lanes) if each not in (None, *LANES.values()))
    return [
        Fact("Records", str(len(records)), ", ".join(counts)),
        _time_span([record.time for record in records if record.time is not None]),
        _names("Trains", (str(train) for train in dict.fromkeys(trains) if train is not None)),
        _names("RBCs", (str(rbc).removeprefix("rbc ") for rbc in rbcs)),
        _versions(messages),
    ]


def _versions(messages: list[Message]) -> Fact:
    """Of the air gap. A session's first message comes before any version is agreed."""
    distinct = {
        (each.kind, each.version, id(each.assumed), each.__dict__.get("NID_MESSAGE")): each
        for each in messages
    }.values()
    messages = [each for each in distinct if message_label(each) != "M155"] or list(distinct)

    def named(*kinds: str) -> str:
        chosen = [each for each in messages if each.kind in kinds]
        stated = {each.version for each in chosen if not each.assumed}
        guessed = {each.version for each in chosen if each.assumed and each.assumed.differing}
        assumed = (guessed if stated else {each.version for each in chosen}) - stated
        return ", ".join([*sorted(stated), *(f"{each} (assumed)" for each in sorted(assumed))])

    issues = named("jru")
    versions = named("radio", "balise", "loop") or "none"
    return Fact("System versions", versions, issues and f"JRU issue {issues}")


def _names(title: str, names: Iterable[str]) -> Fact:
    unique = list(dict.fromkeys(names))
    more = len(unique) - _MOST_NAMES
    shown = printable(", ".join(unique[:_MOST_NAMES])) or "none named"
    return Fact(title, shown, f"and {more} more" * (more > 0))


def _time_span(times: list[datetime | timedelta]) -> Fact:
    if dated := [time for time in times if isinstance(time, datetime)]:
        zones = {time.tzinfo for time in dated}
        in_utc = dated if zones in ({UTC}, {None}) else [*map(as_utc, dated)]
        first, last = as_utc(min(in_utc)), as_utc(max(in_utc))
        end = f"{last:%H:%M:%S}" if last.date() == first.date() else f"{last:%Y-%m-%d %H:%M:%S}"
        zone = " UTC" * all(zones)
        return Fact("Time span", _length(last - first), f"{first:%Y-%m-%d %H:%M:%S} to {end}{zone}")
    if spans := [time for time in times if isinstance(time, timedelta)]:
        start, stop = min(spans), max(spans)
        remark = f"{start.total_seconds():.1f} s to {stop.total_seconds():.1f} s, without a date"
        return Fact("Time span", _length(stop - start), remark)
    return Fact("Time span", "not recorded")


def _length(span: timedelta) -> str:
    minutes, rest = divmod(round(span.total_seconds()), 60)
    if minutes >= 60:
        return f"{minutes // 60} h {minutes % 60} min"
    return f"{minutes} min {rest} s" if minutes else f"{span.total_seconds():.1f} s"
