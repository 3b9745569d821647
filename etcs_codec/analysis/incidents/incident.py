"""What happened to a train, and the names for it."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum
from typing import NamedTuple

from etcs_codec.capture.record import Record

STATED, INFERRED = "stated", "inferred"


class Kind(StrEnum):
    TRIP = "trip"
    BRAKE = "brake"
    MISSING_BRAKE = "missing-brake"
    BRAKE_FAILURE = "brake-failure"
    OVERSPEED = "overspeed"
    RADIO_LOSS = "radio-loss"
    RADIO_ERROR = "radio-error"
    BALISE_ERROR = "balise-error"
    HANDOVER_FAILURE = "handover-failure"
    DEGRADED_MODE = "degraded-mode"


class Cause(StrEnum):
    UNKNOWN = "unknown"
    # Of a trip, with the conditions of 4.6.3.
    END_OF_AUTHORITY = "end-of-authority"  # [12], [16]
    LINKING = "linking"  # [17]
    TRIP_ORDER = "trip-order"  # [18], [67]
    EMERGENCY_STOP = "emergency-stop"  # [20]
    NATIONAL_TRIP = "national-trip"  # [35], [38]
    GROUP_NOT_IN_SR_LIST = "group-not-in-sr-list"  # [36]
    NO_AUTHORITY_AT_TRANSITION = "no-authority-at-transition"  # [39]
    RADIO_SILENCE = "radio-silence"  # [41]
    SR_DISTANCE = "sr-distance"  # [42]
    FORMER_END_OF_AUTHORITY = "former-end-of-authority"  # [43]
    STOP_IF_IN_SHUNTING = "stop-if-in-shunting"  # [49]
    GROUP_NOT_IN_SH_LIST = "group-not-in-sh-list"  # [52]
    STOP_IF_IN_SR = "stop-if-in-sr"  # [54]
    SYSTEM_VERSION = "system-version"  # [65]
    WRONG_DIRECTION = "wrong-direction"  # [66]
    NO_TRACK_DESCRIPTION = "no-track-description"  # [69]
    # Of a brake, besides linking and radio silence.
    OVERSPEED = "overspeed"
    GROUP_MESSAGE = "group-message"
    RUNAWAY = "runaway"
    SETBACK_DISTANCE = "setback-distance"
    ACKNOWLEDGEMENT = "acknowledgement"
    TRAIN_DATA = "train-data"
    NATIONAL_SYSTEM = "national-system"
    NO_DECELERATION = "no-deceleration"  # of a brake that fails
    # Of an overspeed.
    STATIC_PROFILE = "static-profile"
    TEMPORARY_RESTRICTION = "temporary-restriction"
    SIGNALLED_SPEED = "signalled-speed"
    TRAIN_SPEED = "train-speed"
    MODE_SPEED = "mode-speed"
    BRAKING_CURVE = "braking-curve"
    # Of an error of a balise group or of the radio.
    GROUP_MISSED = "group-missed"
    GROUP_MISPLACED = "group-misplaced"
    BALISE_MISSED = "balise-missed"
    INCONSISTENT_MESSAGE = "inconsistent-message"
    DEFAULT_TELEGRAM = "default-telegram"
    MESSAGE_SEQUENCE = "message-sequence"
    CONNECTION_LOST = "connection-lost"
    REPORTS_MISSING = "reports-missing"
    # Of a handover that fails.
    NO_SESSION = "no-session"
    NO_ANSWER = "no-answer"
    CANCELLED = "cancelled"
    # Of a degraded mode.
    STAFF_RESPONSIBLE = "staff-responsible"
    ON_SIGHT = "on-sight"
    REVERSING = "reversing"
    SYSTEM_FAILURE = "system-failure"
    ISOLATION = "isolation"


class Explanation(NamedTuple):
    """`words` complete a sentence. `group` is the balise group that it concerns."""

    cause: Cause
    basis: str | None
    words: str
    evidence: tuple[Record, ...] = ()
    group: int | None = None
    candidates: tuple[Cause, ...] = ()


@dataclass(slots=True, kw_only=True)
class Incident:
    """One thing that happened to a train. What the recording does not tell is None."""

    kind: str
    cause: str = Cause.UNKNOWN.value
    basis: str | None = None
    """Whether the cause is "stated" by the recording or "inferred" from it."""
    candidates: tuple[str, ...] = ()
    """The causes that fit, if the cause is "unknown"."""
    text: str = ""
    time: datetime | timedelta | None = None
    train: int | None = None
    lrbg: str | None = None
    distance: float | None = None
    """Metres by which the front end is beyond the LRBG."""
    speed: float | None = None
    mode: str | None = None
    level: str | None = None
    authority: float | None = None
    """Metres from the front end to the end of authority; negative beyond it."""
    limit: float | None = None
    """The permitted speed, or without braking curves that of the speed profiles."""
    rbc: str | None = None
    last_contact: datetime | timedelta | None = None
    silence: float | None = None
    """Seconds from the time stamp of the last message from the RBC."""
    group: str | None = None
    """The balise group that it concerns, or else the LRBG."""
    record: Record
    """The record in which it shows."""
    evidence: tuple[Record, ...] = ()
