"""Why a train is tripped, is braked, or loses a part of its authority."""

from enum import Enum
from typing import NamedTuple

from etcs_codec.codec.validation.rule import Violation
from etcs_codec.supervision.terms import label


class Reason(Enum):
    """The values are words for display."""

    NO_TELEGRAM = "a balise gave no telegram"
    GROUP_NOT_FOUND = "group {group} was not found"
    GROUP_OUTSIDE_WINDOW = "group {group} lies outside its window"
    GROUP_WRONG_WAY = "group {group} passed the wrong way"
    GROUP_INCONSISTENT = "group {group} is inconsistent: {violation}"
    GROUP_SIZE = "group {group} disagrees about its size"
    GROUP_INCOMPLETE = "group {group} lacks a balise"
    GROUP_COUNTERS = "group {group} has counters that do not match"
    GROUP_DIRECTION = "group {group} lacks a balise to tell its direction"
    GROUP_NOT_LISTED = "group {group} is not in the list"
    RADIO_SILENCE = "no message within T_NVCONTACT"
    TWO_GROUPS_MISSED = "two linked groups missed"
    REPOSITIONING_TWICE = "group {group} gives repositioning information again"
    ROLL_AWAY = "the train rolls away"
    WRONG_DIRECTION = "the train moves against the authorised direction"
    STANDSTILL = "the train moves in Stand By"
    POST_TRIP_DISTANCE = "the train sets back too far in Post Trip"
    BEHIND_PROFILES = "the train is in rear of its speed or gradient profile"
    VERSION = "trackside version not supported"
    END_OF_AUTHORITY = "end of authority passed"
    FORMER_END_OF_AUTHORITY = "former end of authority passed"
    STAFF_RESPONSIBLE_DISTANCE = "Staff Responsible distance passed"
    STOP_IF_IN_STAFF_RESPONSIBLE = "stop if in Staff Responsible"
    DANGER_FOR_SHUNTING = "danger for shunting"
    TRIP_ORDER = "trip order"
    EMERGENCY_STOP = "unconditional emergency stop"
    NO_AUTHORITY_AT_TRANSITION = "no authority at the level transition"
    NATIONAL_TRIP = "national trip"
    NATIONAL_TRIP_AT_TRANSITION = "national trip at the level transition"
    SECTION_TIMEOUT = "section time-out"
    END_SECTION_TIMEOUT = "end section time-out"
    OVERLAP_TIMEOUT = "overlap time-out"
    TARGET_SPEED_TIMEOUT = "target speed time-out"


class Cause(NamedTuple):
    """A reason, with the balise group and the broken rule that it concerns, if any."""

    reason: Reason
    group: int | None = None
    violation: Violation | None = None

    def __str__(self) -> str:
        return self.reason.value.format(group=label(self.group or 0), violation=self.violation)
