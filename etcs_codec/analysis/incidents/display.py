"""The reasons that the on-board showed the driver (JRU message 23, ERA_ERTMS_015560 table 68)."""

from collections.abc import Iterator
from typing import NamedTuple

from etcs_codec.analysis.incidents.incident import Cause
from etcs_codec.supervision.linking import SERVICE_BRAKE, TRIP


class Reason(NamedTuple):
    """A status message names each of `causes`. It is also shown for those that it `covers`."""

    bit: int  # from 1, as in SUBSET-027 4.2.4.23
    text: str
    reaction: int
    causes: tuple[Cause, ...]
    covers: tuple[Cause, ...] = ()


_REASONS = (
    Reason(1, "Balise read error", TRIP, (Cause.LINKING,), (Cause.WRONG_DIRECTION,)),
    Reason(1, "Balise read error", SERVICE_BRAKE, (Cause.LINKING, Cause.GROUP_MESSAGE)),
    Reason(3, "Communication error", TRIP, (Cause.RADIO_SILENCE,)),
    Reason(3, "Communication error", SERVICE_BRAKE, (Cause.RADIO_SILENCE,)),
    Reason(6, "Runaway movement", SERVICE_BRAKE, (Cause.RUNAWAY,), (Cause.SETBACK_DISTANCE,)),
    Reason(7, "SH refused", TRIP, (Cause.NATIONAL_TRIP,)),
    Reason(9, "Trackside not compatible", TRIP, (Cause.SYSTEM_VERSION,)),
    Reason(10, "Train data changed", SERVICE_BRAKE, (Cause.TRAIN_DATA,)),
    Reason(
        12,
        "Unauthorized passing of EOA / LOA",
        TRIP,
        (Cause.END_OF_AUTHORITY,),
        (Cause.TRIP_ORDER, Cause.FORMER_END_OF_AUTHORITY),
    ),
    Reason(
        13,
        "No MA received at level transition",
        TRIP,
        (Cause.NO_AUTHORITY_AT_TRANSITION,),
        (Cause.TRIP_ORDER,),
    ),
    Reason(14, "SR distance exceeded", TRIP, (Cause.SR_DISTANCE,)),
    Reason(15, "SH stop order", TRIP, (Cause.STOP_IF_IN_SHUNTING, Cause.GROUP_NOT_IN_SH_LIST)),
    Reason(16, "SR stop order", TRIP, (Cause.STOP_IF_IN_SR, Cause.GROUP_NOT_IN_SR_LIST)),
    Reason(17, "Emergency stop", TRIP, (Cause.EMERGENCY_STOP,)),
    Reason(18, "RV distance exceeded", SERVICE_BRAKE, (Cause.SETBACK_DISTANCE,)),
    Reason(19, "No track description", TRIP, (Cause.NO_TRACK_DESCRIPTION,)),
    Reason(25, "PT distance exceeded", SERVICE_BRAKE, (Cause.SETBACK_DISTANCE,)),
)


def reasons_in(status: int) -> Iterator[Reason]:
    """Of the bits of SYSTEM_STATUS_MESSAGE."""
    return (each for each in _REASONS if status >> each.bit - 1 & 1)
