"""What the driver is shown, as JRU messages 20 and 23 (SUBSET-027 4.2.4.20, 4.2.4.23)."""

from math import floor

from etcs_codec.session import notices
from etcs_codec.session.events import Notice
from etcs_codec.supervision.braking.monitoring import Kind, Monitoring, Status
from etcs_codec.supervision.causes import Reason
from etcs_codec.supervision.linking import SERVICE_BRAKE
from etcs_codec.supervision.terms import INFINITY, Mode

_NO_SPEED, _NO_DISTANCE = 1023, 32767
_LINGERS = 30.0  # seconds

# ERA_ERTMS_015560 table 68
_BALISE, _RADIO, _RUNAWAY = "balise read error", "communication error", "runaway movement"
_SETBACK = "PT distance exceeded"
_STATUS_MESSAGES = {
    **dict.fromkeys(
        (
            *(Reason.NO_TELEGRAM, Reason.GROUP_NOT_FOUND, Reason.GROUP_OUTSIDE_WINDOW),
            *(Reason.GROUP_WRONG_WAY, Reason.GROUP_INCONSISTENT, Reason.GROUP_SIZE),
            *(Reason.GROUP_INCOMPLETE, Reason.GROUP_COUNTERS, Reason.GROUP_DIRECTION),
            *(Reason.TWO_GROUPS_MISSED, Reason.REPOSITIONING_TWICE),
        ),
        _BALISE,
    ),
    **dict.fromkeys((Reason.ROLL_AWAY, Reason.WRONG_DIRECTION, Reason.STANDSTILL), _RUNAWAY),
    **dict.fromkeys(
        (Reason.END_OF_AUTHORITY, Reason.FORMER_END_OF_AUTHORITY, Reason.TRIP_ORDER),
        "EOA or LOA passed",
    ),
    Reason.RADIO_SILENCE: _RADIO,
    Reason.POST_TRIP_DISTANCE: _SETBACK,
    Reason.BEHIND_PROFILES: "no track description",
    Reason.VERSION: "trackside not compatible",
    Reason.STAFF_RESPONSIBLE_DISTANCE: "SR distance exceeded",
    Reason.STOP_IF_IN_STAFF_RESPONSIBLE: "SR stop order",
    Reason.GROUP_NOT_LISTED: "SR stop order",
    Reason.DANGER_FOR_SHUNTING: "SH stop order",
    Reason.EMERGENCY_STOP: "emergency stop",
    Reason.NO_AUTHORITY_AT_TRANSITION: "no MA at level transition",
    Reason.NATIONAL_TRIP: "SH refused",
}


def monitoring_values(monitoring: Monitoring | None) -> dict[str, int]:
    """The intervention speed is on display from the status Overspeed on."""
    kind, status, _, display, _ = monitoring or Monitoring()
    permitted, intervention, target, distance, release = display
    shows_intervention = status >= Status.OVERSPEED and kind is not Kind.RELEASE
    return {
        "M_SDMTYPE": int(kind),
        "M_SDMSUPSTAT": int(status),
        "V_PERM": _speed(permitted),
        "V_SBI": _speed(intervention if shows_intervention else None),
        "V_TARGET": _speed(target),
        "D_TARGET": _NO_DISTANCE if distance is None else min(round(distance), _NO_DISTANCE - 1),
        "V_RELEASE": _speed(release),
        "M_TTI": 0,
    }


class StatusMessages:
    """Those that give the reason for a trip or a brake."""

    def __init__(self, issue: str) -> None:
        self._issue = issue
        self._mode = Mode.SB
        self._trip: str | None = None
        self._brakes: dict[str, tuple[float, float]] = {}  # since when, and until when

    def shown(self, notice: Notice | None, time: float) -> list[str]:
        """After this notice."""
        match notice:
            case notices.ModeChanged(mode=mode, cause=cause):
                if cause and (cause.reason, self._mode) == (Reason.GROUP_NOT_LISTED, Mode.SH):
                    self._trip = "SH stop order"
                elif mode is not Mode.PT:
                    self._trip = _STATUS_MESSAGES.get(cause.reason) if cause else None
                self._mode = mode
            case notices.Reacted(reaction=reaction, cause=cause) if reaction == SERVICE_BRAKE:
                message = _STATUS_MESSAGES[cause.reason]
                if message == _SETBACK and self._issue != "4.0.0":  # it has no bit there
                    message = _RUNAWAY
                self._brakes[message] = time, INFINITY
            case notices.BrakeChanged(brake=None):
                for message, (since, until) in self._brakes.items():
                    end = {_BALISE: time + _LINGERS, _RADIO: since + _LINGERS}.get(message, time)
                    self._brakes[message] = since, min(until, end)
        self._brakes = {name: span for name, span in self._brakes.items() if time < span[1]}
        return sorted({*self._brakes, *filter(None, [self._trip])})


def _speed(speed: float | None) -> int:
    return _NO_SPEED if speed is None or speed == INFINITY else min(floor(speed + 1e-6), 600)
