"""The `kind` of a scenario's signal, and what the planning of its PZB magnets needs to know."""

from typing import Any, NoReturn

from etcs_codec.errors import EtcsError
from etcs_codec.ntc.pzb.trackside import (
    MAIN_SIGNALS,
    ROUTE_ENDS,
    Kind,
    Protection,
    PzbSignal,
    ShortEntry,
)
from etcs_codec.session.notation import KM_PER_HOUR, METRES
from etcs_codec.session.scenario.sections import Parser, Section, amount, one_of, section, truth

signal_kind = one_of({each.value: each for each in Kind})
_place = amount(METRES, -1e7, 1e7)
_length = amount(METRES, 0, 10000)


def with_planning(given: Section, signal: PzbSignal, in_row: bool) -> PzbSignal:
    """Each name is only for the kinds at which a rule reads it."""

    def refuse(value: object) -> NoReturn:
        raise EtcsError(f"has no meaning for the kind {signal.kind.value}")

    def take(key: str, parse: Parser[Any], *kinds: Kind) -> Any:
        return given.take(key, parse if signal.kind in kinds else refuse, getattr(signal, key))

    protected = (*MAIN_SIGNALS, Kind.SHUNT, Kind.NE_1_ENTRY)
    signal = signal._replace(
        danger_point=take("danger_point", _length, *ROUTE_ENDS, Kind.NE_1_ENTRY),
        protection=take("protection", section(_protection), *protected),
        distant_function=take("distant_function", truth, *MAIN_SIGNALS),
        sight=take("sight", _length, *MAIN_SIGNALS),
        short_entry=take("short_entry", section(_short_entry), Kind.MAIN),
        longest_train=take("longest_train", _length, Kind.BLOCK),
        moved=take("moved", _length, Kind.NE_1_ENTRY),
        obstacle_detection=take("obstacle_detection", truth, Kind.CROSSING),
    )
    if signal.short_entry and (in_row or signal.short_entry.target <= signal.at):
        raise EtcsError("a short_entry needs a single signal, and a target beyond it")
    return signal


def _protection(given: Section) -> Protection:
    length = given.take("length", _length)
    change = given.take("overlap_change", amount(METRES, -length, 10000), 0)
    if not given.take("kind_a", truth, False):
        return Protection(length, change)
    overlap = given.take("overlap", amount(METRES, 1, 10000))
    return Protection(
        length, change, overlap, True, given.take("speed", amount(KM_PER_HOUR, 0, 600))
    )


def _short_entry(given: Section) -> ShortEntry:
    stepped = given.take("by", one_of({"Zs 13": False, "steps": True}))
    target = given.take("target", _place)
    return ShortEntry(stepped, target, given.take("zs_3", _place, None) if stepped else None)
