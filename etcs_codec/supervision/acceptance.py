"""Which information is accepted, kept for later or rejected (4.8), as one table.

A rule has a letter for each of the levels 0, NTC, 1 and 2: A accepts, R rejects, and 1, 2 or B keep
the information if a transition to level 1, level 2 or either is announced. Rules run in the order
of the table. Information without a rule is consistent, but has no effect.
"""

from enum import Flag, auto
from typing import NamedTuple


class Needs(Flag):
    NOTHING = 0
    PLACE = auto()  # a known reference group
    ACKNOWLEDGED_DATA = auto()  # 4.8.3 [3]
    NO_EMERGENCY_STOP = auto()  # 4.8.3 [5]
    TRAIN_DATA = auto()  # 4.8.4 [4]


class Rule(NamedTuple):
    from_balise: str
    from_rbc: str
    modes: str
    needs: Needs = Needs.NOTHING


_ALL = "SB SH FS LS SR OS UN TR PT SN SL NL"
_RUNNING = "SB FS LS SR OS UN PT SN"
_HANDING_OVER = "SB FS LS SR OS TR PT SL NL"
_TRACK = Needs.PLACE | Needs.ACKNOWLEDGED_DATA | Needs.TRAIN_DATA
_AUTHORITY = _TRACK | Needs.NO_EMERGENCY_STOP
_NEVER = "RRRR"
_SHUNTING_ANSWER = Rule(_NEVER, "RRRA", "SB FS LS SR OS PT", Needs.ACKNOWLEDGED_DATA)

RULES = {
    "P41": Rule("AAAA", "AAAA", _ALL),
    "P46": Rule("AAAA", _NEVER, _ALL),
    "P12": Rule("11A1", _NEVER, _RUNNING, _AUTHORITY),
    "P15": Rule(_NEVER, "222A", _RUNNING, _AUTHORITY),
    "P16": Rule("RRAR", _NEVER, "FS LS OS"),
    "P3": Rule("AAAA", "222A", _ALL),
    "P5": Rule("11A1", "222A", f"{_RUNNING} NL", _TRACK),
    "P21": Rule("11A1", "222A", _RUNNING, _TRACK),
    "P27": Rule("11A1", "222A", _RUNNING, _TRACK),
    "P51": Rule("11A1", "222A", _RUNNING, _TRACK),
    "P68": Rule("11A1", "222A", f"{_RUNNING} NL TR", _TRACK),
    "P71": Rule("11AR", "222A", _RUNNING, _TRACK ^ Needs.ACKNOWLEDGED_DATA),
    "P88": Rule("BBAA", "222A", f"{_RUNNING} TR", _TRACK),
    "P141": Rule("ABAA", _NEVER, f"{_RUNNING} TR", Needs.TRAIN_DATA),
    "P64": Rule(_NEVER, "222A", f"{_RUNNING} TR"),
    "P6": Rule("AAAA", _NEVER, _ALL),
    "P65": Rule("ABAA", "222A", f"{_RUNNING} TR", _TRACK),
    "P66": Rule("ABAA", "222A", f"{_RUNNING} TR", _TRACK ^ Needs.PLACE),
    "P131": Rule("RRRA", "RRRA", _HANDING_OVER, _TRACK),
    "P31": Rule("RRRA", "RRRA", _HANDING_OVER, _TRACK),
    "P42": Rule("AAAA", "AAAA", _ALL),
    "P32": Rule("AAAA", "AAAA", _ALL),
    "P45": Rule("AAAA", "AAAA", _ALL),
    "P57": Rule(_NEVER, "AAAA", _RUNNING),
    "P58": Rule(_NEVER, "AAAA", f"{_RUNNING} NL"),
    "P132": Rule("RRAA", _NEVER, "SH"),
    "P137": Rule("RRAA", _NEVER, "SR"),
    "P140": Rule(_NEVER, "RRRA", "SB FS LS SR OS TR PT NL"),
    "M2": Rule(_NEVER, "RRRA", "SB SR PT", _TRACK ^ Needs.PLACE),
    "M6": Rule(_NEVER, "RRRA", "PT"),
    "M15": Rule(_NEVER, "222A", "FS LS OS UN SN", Needs.PLACE),
    "M16": Rule(_NEVER, "222A", "SB FS LS SR OS UN SN"),
    "M18": Rule(_NEVER, "RRRA", "FS LS OS PT"),
    "M27": _SHUNTING_ANSWER,
    "M28": _SHUNTING_ANSWER,
    "M40": Rule(_NEVER, "RRRA", "SB"),
    "M41": Rule(_NEVER, "RRRA", "SB"),
    "M45": Rule(_NEVER, "AAAA", "SB SR UN PT SN NL"),
}
SHORTENING = Rule(_NEVER, "RRRA", "FS LS OS", _AUTHORITY)  # packet 15 in message 9
INFILL = {
    key: RULES[key]._replace(from_balise="RRA1", modes="FS LS", needs=Needs.PLACE)  # 4.8.4.1.1
    for key in ("P41", "P12", "P5", "P21", "P27", "P51", "P68", "P71", "P88", "P65")
}
