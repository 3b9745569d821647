"""Where track magnets belong: Johannes Friedrich, Planung von Anlagen der Leit- und
Sicherungstechnik. The excerpt has headings and no section numbers."""

from etcs_codec.codec.validation.rule import Table

_PRINCIPLES, _EQUIPMENT = "Friedrich, Grundsätze der PZB", "Friedrich, Ausrüstung mit GM"
_500_HZ, _FURTHER = f"{_EQUIPMENT} 500 Hz", "Friedrich, Weitere Anwendungsfälle"

RULES = Table("PZB magnets")
MISSING = RULES.error(
    "magnet-missing", _EQUIPMENT, "A signal lacks the magnet that its kind always has."
)
FORBIDDEN = RULES.error(
    "magnet-forbidden",
    _EQUIPMENT,
    "A signal has a magnet that its kind does not get, or not without a reason.",
)
UNUSUAL = RULES.warning(
    "magnet-unusual",
    _EQUIPMENT,
    "A signal lacks a magnet that it has as a rule, or has one that no rule asks for.",
)
SWITCHED = RULES.error(
    "magnet-not-always-active",
    _EQUIPMENT,
    "A magnet of Ne 1, Ne 2 or a depot exit is not always active.",
)
OFF_SIGNAL = RULES.error(
    "magnet-off-signal",
    _EQUIPMENT,
    "A 1000 Hz or 2000 Hz magnet is further from its signal than the scenario's tolerance.",
)
TOO_CLOSE = RULES.error(
    "distant-magnet-spacing",
    f"{_EQUIPMENT} 2.000 Hz",
    "Two 1000 Hz magnets are closer than the scenario's spacing.",
)
UNPROTECTED = RULES.error(
    "protection-too-short",
    _PRINCIPLES,
    "The danger point is less than the protection length behind the signal, or behind its 500 Hz "
    "magnet if it has one.",
)
UNCHECKED = RULES.warning(
    "protection-not-given",
    _PRINCIPLES,
    "The protection length or the danger point of a signal is not given, and so is not checked.",
)
SHORT_OVERLAP = RULES.warning(
    "overlap-needs-approval",
    _500_HZ,
    "An overlap under 50 m needs a calculation of its own, and approval.",
)
DISTANCE = RULES.error(
    "near-magnet-distance",
    _500_HZ,
    "A 500 Hz magnet is not 260 m before the 2000 Hz magnet, nor within the tolerance that its "
    "reason allows.",
)
BLOCK_REAR = RULES.warning(
    "block-too-short",
    _500_HZ,
    "A block signal has no 500 Hz magnet, though a train 10 m beyond the next one has its rear "
    "under 200 m from it.",
)
NE_1_DISTANCE = RULES.error(
    "ne1-distance",
    _500_HZ,
    "The 500 Hz magnet is not 250 m before Ne 1, or up to 300 m for the protection length.",
)
NE_1_MOVED = RULES.error(
    "ne1-moved",
    _500_HZ,
    "Ne 1 is moved by more than 150 m, or though its 500 Hz magnet is less than 300 m before it.",
)
SHORT_ENTRY = RULES.error(
    "short-entry-magnet",
    _FURTHER,
    "An entry on Zs 13, or a stepped one, has no 500 Hz magnet 330 m before its target, or up to "
    "400 m with a reason. Zs 13 may have it 6 to 9 m behind the signal instead.",
)
ENTRY_DISTANT = RULES.error(
    "short-entry-distant",
    _FURTHER,
    "The last 1000 Hz magnet before such an entry is neither over 1260 m from that 500 Hz magnet, "
    "nor under 700 m from the signal's own 1000 Hz magnet.",
)
ENTRY_SPACING = RULES.error(
    "short-entry-spacing",
    _FURTHER,
    "That 500 Hz magnet is under 260 m from another without approval. The second is not read.",
)
ZS_3 = RULES.warning(
    "stepped-entry-zs3",
    _FURTHER,
    "The 500 Hz magnet 330 m before the target of a stepped entry is not 150 m from the lone Zs 3.",
)
SIGHT = RULES.error(
    "short-sight-magnet",
    _FURTHER,
    "A main signal that is visible for under 100 m has no 500 Hz magnet.",
)
CROSSING = RULES.error(
    "crossing-magnet",
    _FURTHER,
    "A level crossing with obstacle detection has no 500 Hz magnet behind its supervision signal.",
)
