"""Between which lanes of the sequence chart a record runs, and whether it is routine."""

from collections.abc import Sequence
from operator import attrgetter

from etcs_codec.analysis.parties import Role, parties_of, rbc_names
from etcs_codec.capture.record import LOST, Aside, Record
from etcs_codec.report.rows import Layout, Rows

LANES = {Role.BALISE: "Balises", Role.ON_BOARD: "On-board", Role.RBC: "RBC"}  # an RBC without name
_REPORT, _GENERAL, _ACKNOWLEDGEMENTS = "M136", "M24", ("M146", "M205")
_CYCLIC = ("J1", "J20")
_ENDS = attrgetter("direction", "sender", "receiver")


class RoutineNote(Aside):
    """A note that the sequence chart folds away."""


def lanes_of(records: Sequence[Record], rows: Rows) -> list[list[str | None]]:
    """From and to. An event has no second lane, and a record that tells nothing has neither."""
    routes = list(zip(rows.numbers, map(_ENDS, records), strict=True))
    examples = dict(zip(routes, records, strict=True))  # the others have the same parties
    handovers = [each for each in records if each.message and each.message.kind == "handover"]
    names = rbc_names([*examples.values(), *handovers])

    def lane(role: Role, name: str | None) -> str:
        return names.get(name, name) if name and role is Role.RBC else LANES[role]

    lanes = {
        route: [*(lane(*party) for party in parties_of(record)), None, None][:2]
        for route, record in examples.items()
    }
    return list(map(lanes.__getitem__, routes))


def routine_of(records: Sequence[Record], trains: list[int | None], rows: Rows) -> list[int]:
    """1 for what says nothing, unless it reports another level or mode than before."""
    says_nothing = list(map(_says_nothing, rows.layouts))
    states: dict[int | None, tuple[str, str]] = {}
    routine = []
    for record, train, number, state in zip(
        records, trains, rows.numbers, rows.states, strict=True
    ):
        is_routine = says_nothing[number] or isinstance(record.error, RoutineNote)
        if state and states.get(train) != state:
            states[train], is_routine = state, False
        routine.append(1 if is_routine and LOST not in record.notes else 0)
    return routine


def _says_nothing(layout: Layout) -> bool:
    """Acknowledgements, bare reports, and what holds no packet."""
    return (
        (layout.label == _REPORT and layout.packets in ("T0", "T1"))
        or layout.label in (*_ACKNOWLEDGEMENTS, *_CYCLIC)
        or (layout.label, layout.packets) in ((_GENERAL, ""), ("balise", "P255"))
    )
