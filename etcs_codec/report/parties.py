"""Whose a record is, between which lanes of the sequence chart it runs, and what is routine."""

from collections import defaultdict
from collections.abc import Sequence

from etcs_codec.capture.contents import carried
from etcs_codec.capture.origin import origin
from etcs_codec.capture.record import Aside, Record
from etcs_codec.capture.selection import Trains
from etcs_codec.language.vocabulary import RBC_TO_RBC, TRACK_TO_TRAIN, TRAIN_TO_TRACK
from etcs_codec.report.journey import LOST
from etcs_codec.report.rows import Rows

BALISES, ON_BOARD, SOME_RBC = "Balises", "On-board", "RBC"
_REPORT, _GENERAL, _ACKNOWLEDGEMENTS = "M136", "M24", ("M146", "M205")
_CYCLIC = ("J1", "J20")

Lanes = tuple[str | None, str | None]


def trains_of(records: Sequence[Record]) -> list[int | None]:
    """As `--train` tells them apart. Where there is just one train, all records are its."""
    addresses = Trains()
    first = [addresses.of(record) for record in records]
    known = set(first) - {None}
    if len(known) == 1:
        return [*known] * len(records)
    # By now an address is known even for what was sent to it before its train spoke.
    return [
        addresses.of(record) if train is None else train
        for record, train in zip(records, first, strict=True)
    ]


def lanes_of(records: Sequence[Record]) -> list[Lanes]:
    """From and to. An event has no second lane, and a record that tells nothing has neither."""
    lanes = list(map(_lanes, records))
    names = _rbc_names(records, lanes)
    return [(names.get(start, start), names.get(end, end)) for start, end in lanes]


def _rbc_names(records: Sequence[Record], lanes: list[Lanes]) -> dict[str | None, str]:
    """An RBC names itself to its neighbours. That holds for its host, if no other is there."""
    identities: dict[str, set[str | None]] = defaultdict(set)
    serving: dict[str, set[str]] = defaultdict(set)  # the addresses that trains talk to
    for record, pair in zip(records, lanes, strict=True):
        if record.message and record.message.kind == "handover":
            identities[_host(pair[0] or "")].add(origin(record.message)[1])
        elif ON_BOARD in pair:
            for address in filter(None, pair):
                serving[_host(address)].add(address)
    return {
        address: name
        for address in {lane for pair in lanes for lane in pair}
        if address and (host := _host(address)) != address
        if len(identities[host]) == 1 and len(serving[host]) <= 1
        for name in filter(None, identities[host])
    }


def _host(address: str) -> str:
    return address.rpartition(":")[0] or address


def _lanes(record: Record) -> Lanes:
    inner = record.message and carried(record.message)
    direction = inner.direction if inner else record.direction
    if inner and inner.kind in ("balise", "loop"):
        return BALISES, ON_BOARD
    if direction == RBC_TO_RBC:
        return record.sender or SOME_RBC, record.receiver or SOME_RBC
    if direction == TRAIN_TO_TRACK:
        return ON_BOARD, record.receiver or SOME_RBC
    if direction == TRACK_TO_TRAIN:
        is_balise = (record.sender or "").startswith(("balise", "loop"))
        return BALISES if is_balise else record.sender or SOME_RBC, ON_BOARD
    role = (record.sender or "").partition(" ")[0]
    if record.message or role == "engine":
        return ON_BOARD, None
    return record.sender if role == "rbc" else None, None


def routine_of(records: Sequence[Record], trains: list[int | None], rows: Rows) -> list[bool]:
    """Acknowledgements, what holds no packet, and reports of the same level and mode as before."""
    states: dict[int | None, list[str]] = {}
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
            or (isinstance(record.error, Aside) and str(record.error).startswith("authority to "))
        )
        routine.append(says_nothing and unchanged and LOST not in record.notes)
    return routine
