"""Incidents counted over many recordings, so that a failing balise or a radio hole stands out."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any

from etcs_codec.analysis.incidents.incident import Incident

KEYS = ("cause", "group", "rbc", "train")

Counted = tuple[str | int | None, str, str, int | None]  # the key's value, kind, cause and train


def counted_by(key: str, incident: Incident) -> Counted:
    return getattr(incident, key), incident.kind, incident.cause, incident.train


def columns_by(key: str) -> tuple[str, ...]:
    return ("count", *[key] * (key != "cause"), "kind", "cause", "trains")


def count(key: str, incidents: Iterable[Counted]) -> list[dict[str, Any]]:
    """A row for each value, kind and cause. The value with the most incidents comes first."""
    counts: Counter[tuple[Any, ...]] = Counter()
    totals: Counter[object] = Counter()
    trains: dict[tuple[Any, ...], set[int | None]] = defaultdict(set)
    for value, kind, cause, train in incidents:
        counts[value, kind, cause] += 1
        totals[value] += 1
        trains[value, kind, cause].add(train)
    rows = []
    for row in sorted(
        counts, key=lambda row: (-totals[row[0]], str(row[0]), -counts[row], row[1:])
    ):
        value, kind, cause = row
        values = {"count": counts[row], key: value, "kind": kind, "cause": cause}
        values["trains"] = len(trains[row])
        rows.append({name: values[name] for name in columns_by(key)})
    return rows
