"""Between whom a record runs, and which train it belongs to."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from enum import IntEnum, auto

from etcs_codec.capture.contents import carried
from etcs_codec.capture.origin import origin
from etcs_codec.capture.record import Record
from etcs_codec.capture.trains import Trains
from etcs_codec.language.vocabulary import RBC_TO_RBC, TRACK_TO_TRAIN, TRAIN_TO_TRACK


class Role(IntEnum):
    BALISE = auto()  # or loop
    ON_BOARD = auto()
    RBC = auto()


Party = tuple[Role, str | None]  # with the name or address that the record gives

_ROLES = {
    RBC_TO_RBC: (Role.RBC, Role.RBC),
    TRAIN_TO_TRACK: (Role.ON_BOARD, Role.RBC),
    TRACK_TO_TRAIN: (Role.RBC, Role.ON_BOARD),
}


def parties_of(record: Record) -> tuple[Party, ...]:
    """The sender and the receiver. An event has one party, and a record may tell of none."""
    inner = record.message and carried(record.message)
    direction = inner.direction if inner else record.direction
    source = inner.kind if inner else record.sender or ""
    roles: tuple[Role, ...] = ()
    if direction == TRACK_TO_TRAIN and source.startswith(("balise", "loop")):
        roles = Role.BALISE, Role.ON_BOARD
    elif direction in _ROLES:
        roles = _ROLES[direction]
    elif record.message or source.partition(" ")[0] == "engine":
        roles = (Role.ON_BOARD,)
    elif source.partition(" ")[0] == "rbc":
        roles = (Role.RBC,)
    return tuple(zip(roles, (record.sender, record.receiver), strict=False))


def trains_of(records: Sequence[Record]) -> list[int | None]:
    """As `--train` tells them apart. Where there is just one train, all records are its."""
    addresses = Trains()
    first = list(map(addresses.of, records))
    known = set(first) - {None}
    if len(known) == 1:
        return [*known] * len(records)
    # By now an address is known even for what was sent to it before its train spoke.
    return [
        addresses.of(record) if train is None else train
        for record, train in zip(records, first, strict=True)
    ]


def rbc_names(records: Iterable[Record]) -> dict[str, str]:
    """By address. An RBC names itself to its neighbours, which holds if it is alone on its host."""
    addresses: set[str] = set()
    identities: dict[str, set[str | None]] = defaultdict(set)
    serving: dict[str, set[str]] = defaultdict(set)  # the addresses that trains talk to
    for record in records:
        parties = parties_of(record)
        rbcs = [name for role, name in parties if name and role is Role.RBC]
        addresses.update(rbcs)
        if record.message and record.message.kind == "handover":
            identities[_host(record.sender or "")].add(origin(record.message)[1])
        elif rbcs and Role.ON_BOARD in dict(parties):
            serving[_host(rbcs[0])].add(rbcs[0])
    return {
        address: name
        for address in addresses
        if (host := _host(address)) != address
        if len(identities[host]) == 1 and len(serving[host]) <= 1
        for name in filter(None, identities[host])
    }


def _host(address: str) -> str:
    return address.rpartition(":")[0] or address
