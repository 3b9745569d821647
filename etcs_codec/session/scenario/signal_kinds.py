"""The `kind` of a scenario's signal, and what the planning of its PZB magnets needs to know."""

from etcs_codec.errors import EtcsError
from etcs_codec.ntc.pzb.trackside import (
    LONGEST_TRAIN,
    MAIN_SIGNALS,
    Kind,
    Protection,
    PzbSignal,
    ShortEntry,
)
from etcs_codec.session.notation import KM_PER_HOUR, METRES
from etcs_codec.session.scenario.sections import Section, amount, one_of, section, truth

signal_kind = one_of({each.value: each for each in Kind})
_place = amount(METRES, -1e7, 1e7)
_length = amount(METRES, 0, 10000)


def with_planning(given: Section, signal: PzbSignal) -> PzbSignal:
    """Each kind takes only the names that a rule reads for it."""
    kind = signal.kind
    if kind in (*MAIN_SIGNALS, Kind.SHUNT, Kind.NE_1_ENTRY):
        signal = signal._replace(
            danger_point=given.take("danger_point", _length, None),
            protection=given.take("protection", section(_protection), None),
        )
    if kind in MAIN_SIGNALS:
        signal = signal._replace(
            distant_function=given.take("distant_function", truth, False),
            sight=given.take("sight", _length, None),
        )
    match kind:
        case Kind.MAIN:
            entry = given.take("short_entry", section(_short_entry), None)
            if entry and (entry.target <= signal.at or "every" in given):
                raise EtcsError("a short_entry needs a single signal, and a target beyond it")
            return signal._replace(short_entry=entry)
        case Kind.BLOCK:
            return signal._replace(
                longest_train=given.take("longest_train", _length, LONGEST_TRAIN)
            )
        case Kind.NE_1_ENTRY:
            return signal._replace(moved=given.take("moved", _length, 0))
        case Kind.CROSSING:
            return signal._replace(
                obstacle_detection=given.take("obstacle_detection", truth, False)
            )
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
