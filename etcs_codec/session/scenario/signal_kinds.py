"""The `kind` of a scenario's signal, and what the planning of its PZB magnets needs to know."""

from etcs_codec.errors import EtcsError
from etcs_codec.ntc.pzb.trackside import (
    LONGEST_TRAIN,
    MAIN_SIGNALS,
    ROUTE_ENDS,
    Kind,
    Protection,
    PzbSignal,
    ShortEntry,
)
from etcs_codec.schema.errors import EncodeError
from etcs_codec.session.notation import METRES
from etcs_codec.session.scenario.sections import (
    Section,
    amount,
    any_speed,
    form,
    key,
    one_of,
    place,
    truth,
)

_length = amount(METRES, 0, 10000)


_change, _overlap = amount(METRES, -10000, 10000), amount(METRES, 1, 10000)


@form(
    length=key(_length, "On the level", like="450 m"),
    overlap_change=key(_change, "What the gradient adds to the overlap", 0, "20 m"),
    kind_a=key(truth, "Whether the danger point is of kind a)", False),
    overlap=key(_overlap, "For kind a), the usual overlap", None, "100 m"),
    speed=key(any_speed, "For kind a), the speed", None, "100 km/h"),
)
def _protection(given: Section) -> Protection:
    length = given["length"]
    change = given.take("overlap_change", amount(METRES, -length, 10000), 0)
    if not given["kind_a"]:
        return Protection(length, change)
    overlap, speed = (given.read(name, required=True) for name in ("overlap", "speed"))
    return Protection(length, change, overlap, True, speed)


@form(
    by=key(one_of({"Zs 13": False, "steps": True}), "How it is signalled"),
    target=key(place, "The place of the first target signal or of the track's end", like="2 km"),
    zs_3=key(place, "For steps, the place of the lone Zs 3", None, "1.8 km"),
)
def _short_entry(given: Section) -> ShortEntry:
    return ShortEntry(stepped := given["by"], given["target"], given["zs_3"] if stepped else None)


KIND = key(one_of({kind.value: kind for kind in Kind}), "For the check of its PZB magnets", None)
PLANNING = {
    "danger_point": key(_length, "Its distance beyond the signal", None, "50 m"),
    "protection": key(_protection, "The PZB protection length", None),
    "distant_function": key(truth, "Whether a main signal also announces the next", False),
    "sight": key(_length, "For how far a main signal is visible", None, "90 m"),
    "short_entry": key(_short_entry, "An entry on Zs 13, or a stepped one", None),
    "longest_train": key(_length, "That may stand beyond a block signal", LONGEST_TRAIN, "740 m"),
    "moved": key(_length, "How far Ne 1 was moved from the danger point", 0, "100 m"),
    "obstacle_detection": key(truth, "Whether a crossing of type LzHH or LzV has it", False),
}
# Each name is only for the kinds at which a rule reads it.
_KINDS = {
    "danger_point": (*ROUTE_ENDS, Kind.NE_1_ENTRY),
    "protection": (*MAIN_SIGNALS, Kind.SHUNT, Kind.NE_1_ENTRY),
    "distant_function": MAIN_SIGNALS,
    "sight": MAIN_SIGNALS,
    "short_entry": (Kind.MAIN,),
    "longest_train": (Kind.BLOCK,),
    "moved": (Kind.NE_1_ENTRY,),
    "obstacle_detection": (Kind.CROSSING,),
}


def with_planning(given: Section, signal: PzbSignal, in_row: bool) -> PzbSignal:
    for name, kinds in _KINDS.items():
        if name in given and signal.kind not in kinds:
            raise EncodeError(f"has no meaning for the kind {signal.kind.value}", name)
        signal = signal._replace(**{name: given[name]})
    if signal.short_entry and (in_row or signal.short_entry.target <= signal.at):
        raise EtcsError("a short_entry needs a single signal, and a target beyond it")
    return signal
