"""The lamps of a train with LZB: those of the PZB, as the LZB changes them (Run 4 to 6)."""

from math import inf

from etcs_codec.ntc.lzb.inputs import CAUTION, OTHER_TRACK, SUBSTITUTE
from etcs_codec.ntc.lzb.unit import LzbUnit, Stage
from etcs_codec.ntc.pzb import display
from etcs_codec.ntc.pzb.display import FLASHING, ON

_ORDER_LAMPS = {SUBSTITUTE: ("E40", ON), CAUTION: ("V40", ON), OTHER_TRACK: ("E40", FLASHING)}


def indications(lzb: LzbUnit) -> dict[str, str]:
    pzb, stage = lzb.pzb, lzb.stage
    if not pzb.is_on:
        return {}
    is_ready = not (lzb.switched_off or lzb.is_barred or pzb.in_reverse)
    shown = ({"B": ON} if is_ready else {}) | display.indications(pzb)
    if shown.get(blue := pzb.type.lamp) == ON:
        if stage is not Stage.OFF:
            del shown[blue]
        elif not (lzb.has_train_data or pzb.influences.by_magnets):  # Ril 3 (3), 4 (3)
            shown[blue] = FLASHING
    on_failure_run = stage is Stage.OFF and lzb.until < inf
    lamps = [
        (blue, FLASHING, lzb.may_hand_over),
        ("1000 Hz", ON, on_failure_run and (lzb.ceiling < inf or not pzb.in_fault_mode)),
        ("Ü", ON, stage is Stage.GUIDING),
        ("Ü", FLASHING, lzb.is_lost),
        ("Ende", ON, stage is Stage.GUIDING and lzb.until < inf),
        ("Ende", FLASHING, lzb.end_due < inf),
        ("Befehl 40", FLASHING, stage is Stage.STOPPING and not pzb.at.speed),
        ("Befehl 40", ON, stage is Stage.LEAVING),
        ("H", ON, lzb.tripped),
        ("G", FLASHING, pzb.at.speed > lzb.permitted_speed() + lzb.given.warning_margin),
        ("S", ON, lzb.tripped or lzb.overspeed or lzb.end_overdue),
    ]
    if lzb.offered and lzb.offered.order:
        lamps.append((_ORDER_LAMPS[lzb.offered.order][0], FLASHING, True))
    elif lzb.order:
        lamps.append((*_ORDER_LAMPS[lzb.order], True))
    return shown | {name: how for name, how, is_lit in lamps if is_lit}
