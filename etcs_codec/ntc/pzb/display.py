"""What the driver sees and hears: the lamps of the modular cab display (MFA), and the horn."""

from etcs_codec.ntc.pzb.influences import may_release
from etcs_codec.ntc.pzb.unit import BUTTONS, ORDER, VIGILANCE, Unit

ON, FLASHING, ALTERNATING = "on", "flashing", "alternating"


def indications(unit: Unit) -> dict[str, str]:
    """Ril figure 9. What is dark or silent is left out."""
    if not unit.is_on:
        return {}
    shown = {"1000 Hz": FLASHING} if unit.in_fault_mode or unit.stopping else _supervision(unit)
    lit = {
        "Befehl 40": unit.passing_on_order or any(map(unit.is_stuck, BUTTONS)),
        "S": unit.stopping or unit.overspeed,
        "horn": VIGILANCE in unit.held or ORDER in unit.held or unit.free_took_effect,
    }
    if unit.has_ceiling and unit.at.speed > unit.max_speed:  # Run 3.2
        shown["G"] = FLASHING
    return shown | {name: ON for name, is_lit in lit.items() if is_lit}


def _supervision(unit: Unit) -> dict[str, str]:
    near = unit.influences.near
    distant = [each for each in unit.influences.effective if each.shown]
    if any(each.restrictive for each in ([near] if near else distant)):
        shown = {"70": ALTERNATING, "85": ALTERNATING}
    else:
        shown = {unit.type.lamp: FLASHING if distant and not near else ON}
    if near:  # it hides the 1000 Hz lamp: Ril 4 (15)
        shown["500 Hz"] = ON
    elif unit.at.is_after(unit.lamp_dark_until) and not all(
        may_release(each, unit.at) for each in distant
    ):
        shown["1000 Hz"] = ON
    return shown


def described(shown: dict[str, str]) -> str:
    return ", ".join(f"{name} {how}" for name, how in shown.items()) or "nothing"
