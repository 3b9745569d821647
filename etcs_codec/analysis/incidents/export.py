"""An incident as a row of plain values, and as lines of text."""

from collections.abc import Iterator
from dataclasses import fields
from datetime import datetime, timedelta
from typing import Any

from etcs_codec.analysis.incidents.incident import Incident
from etcs_codec.capture.contents import carried, message_label
from etcs_codec.capture.exports.hex import time_text
from etcs_codec.capture.record import Record
from etcs_codec.capture.tally import label

_PLAIN = tuple(each.name for each in fields(Incident) if each.name not in ("record", "evidence"))
COLUMNS = ("source", "place", *_PLAIN, "evidence")


def row_of(incident: Incident) -> dict[str, Any]:
    """By `COLUMNS`. Times are as in the other exports, and records go by their place."""
    values = {name: getattr(incident, name) for name in _PLAIN}
    for name in ("time", "last_contact"):
        if isinstance(time := values[name], timedelta):
            values[name] = time.total_seconds()
    evidence = list(dict.fromkeys(each.place for each in incident.evidence))
    record = incident.record
    return {"source": record.source, "place": record.place, **values, "evidence": evidence}


def headline(incident: Incident) -> str:
    """`trip, cause end-of-authority (inferred)`."""
    beside = incident.basis or " or ".join(incident.candidates)
    return f"{incident.kind}, cause {incident.cause}" + f" ({beside})" * bool(beside)


def circumstances(incident: Incident) -> list[str]:
    """Who, where and how fast; then the authority, the limit and the radio contact."""
    train, lrbg, authority = incident.train, incident.lrbg, incident.authority
    state = [
        None if train is None else f"train {train}",
        None if incident.time is None else _time(incident.time),
        lrbg and _apart(incident.distance or 0, f"group {lrbg}"),
        None if incident.speed is None else f"{incident.speed:g} km/h",
        incident.mode and f"{incident.mode}, level {incident.level}",
    ]
    rbc = f"RBC {incident.rbc}" if incident.rbc else "the RBC"
    told = [
        None if authority is None else _apart(-authority, "the end of authority"),
        None if incident.limit is None else f"limit {incident.limit:.0f} km/h",
        None if incident.silence is None else f"last heard {rbc} {incident.silence:.0f} s before",
    ]
    return [line for parts in (state, told) if (line := ", ".join(filter(None, parts)))]


def lines_of(incident: Incident) -> Iterator[str]:
    yield f"{label(incident.record)}: {headline(incident)}"
    yield from (f"  {line}" for line in (incident.text, *circumstances(incident)))
    yield f"  evidence: {', '.join(dict.fromkeys(map(_cited, incident.evidence)))}"


def _cited(record: Record) -> str:
    message = record.message and (carried(record.message) or record.message)
    return f"{record.place} ({message_label(message)})" if message else record.place


def _apart(metres: float, what: str) -> str:
    return f"{abs(metres):.0f} m {'before' if metres < 0 else 'beyond'} {what}"


def _time(time: datetime | timedelta) -> str:
    return time_text(time) + " s" * isinstance(time, timedelta)
