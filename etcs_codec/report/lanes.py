"""Between which lanes of the sequence chart a record runs, and whether it is routine."""

from collections.abc import Sequence
from functools import cache

from etcs_codec.analysis.parties import Party, Role, parties_of, rbc_names
from etcs_codec.capture.record import LOST, Aside, Record
from etcs_codec.report.rows import Rows

LANES = {Role.BALISE: "Balises", Role.ON_BOARD: "On-board", Role.RBC: "RBC"}  # an RBC without name
_REPORT, _GENERAL, _ACKNOWLEDGEMENTS = "M136", "M24", ("M146", "M205")
_CYCLIC = ("J1", "J20")


class RoutineNote(Aside):
    """A note that the sequence chart folds away."""


def lanes_of(records: Sequence[Record]) -> list[list[str | None]]:
    """From and to. An event has no second lane, and a record that tells nothing has neither."""
    parties = list(map(parties_of, records))
    names = rbc_names(zip(records, parties, strict=True))

    def lane(role: Role, name: str | None) -> str:
        return names.get(name, name) if name and role is Role.RBC else LANES[role]

    @cache
    def lanes(parties: tuple[Party, ...]) -> list[str | None]:
        return [*(lane(*party) for party in parties), None, None][:2]

    return list(map(lanes, parties))


def routine_of(records: Sequence[Record], trains: list[int | None], rows: Rows) -> list[bool]:
    """Acknowledgements, what holds no packet, and reports of the same level and mode as before."""
    states: dict[int | None, tuple[str, str]] = {}
    routine = []
    for index, (record, train) in enumerate(zip(records, trains, strict=True)):
        layout, state = rows.layout(index), rows.state(index)
        unchanged = not state or states.get(train) == state
        if state:
            states[train] = state
        says_nothing = (
            (layout.label == _REPORT and layout.packets in ("T0", "T1"))
            or layout.label in (*_ACKNOWLEDGEMENTS, *_CYCLIC)
            or (layout.label, layout.packets) in ((_GENERAL, ""), ("balise", "P255"))
            or isinstance(record.error, RoutineNote)
        )
        routine.append(says_nothing and unchanged and LOST not in record.notes)
    return routine
