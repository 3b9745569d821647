"""What the STM control function noticed, as JRU message 14 (SUBSET-027 4.2.4.14).

The message holds a packet of SUBSET-058 without its NID_PACKET.
"""

from typing import Any

from etcs_codec.ntc.stm import StmState
from etcs_codec.session import notices

STM_INFORMATION = 14
_OVERRIDE, _ORDER, _REPORT, _MAX_SPEED, _SYSTEM_SPEED, _TRIP = 6, 14, 15, 16, 17, 18
_BRAKE, _JURIDICAL_DATA = 128, 161
# NID_STMSTATE and NID_STMSTATEORDER; a conditional order to cold standby is 5
_STATES = {
    StmState.COLD_STANDBY: 4,
    StmState.HOT_STANDBY: 6,
    StmState.DATA_AVAILABLE: 7,
    StmState.FAILURE: 8,
}
_APPLY, _RELEASE, _UNCHANGED = 1, 2, 3  # M_BIEB_CMD and M_BISB_CMD
_HEADER_BITS = 21


def stm_information(notice: notices.StmNotice, time: float) -> dict[str, Any]:
    return {"NID_STMX": notice.ntc} | _event(notice, time)


def _event(notice: notices.StmNotice, time: float) -> dict[str, Any]:
    match notice:
        case notices.StmSilent() | notices.StmReported(state=StmState.NO_POWER):
            return {"NID_STMEVENT": 1, "STM_SYSTEM_STATUS_MESSAGE": "NTC failed"}
        case notices.StmNotAvailable():
            return {"NID_STMEVENT": 1, "STM_SYSTEM_STATUS_MESSAGE": "NTC not available"}
        case notices.StmReported():
            return _packet(_REPORT, (_STATES[notice.state], 4))
        case notices.StmOrdered():
            return _packet(_ORDER, (_STATES[notice.state] + notice.conditional, 4))
        case notices.StmMaxSpeed():
            return _packet(_MAX_SPEED, (int(notice.speed) // 5, 7))
        case notices.StmSystemSpeed():
            speed, distance = int(notice.speed) // 5, int(notice.distance) // 10
            return _packet(_SYSTEM_SPEED, (speed, 7), (distance, 15))
        case notices.StmOverride():
            return _packet(_OVERRIDE)
        case notices.StmTripped():
            return _packet(_TRIP)
        case notices.StmBrake():
            return _packet(_BRAKE, (_APPLY if notice.applied else _RELEASE, 2), (_UNCHANGED, 2))
    # The content of this packet is up to each supplier. Here it is the text of the dialogue.
    data = notice.text.encode("ascii", "replace")
    stamp = round(time * 1000)
    return _packet(_JURIDICAL_DATA, (stamp, 32), (len(data), 8), *((each, 8) for each in data))


def _packet(number: int, *variables: tuple[int, int]) -> dict[str, Any]:
    """From values with their widths."""
    bits = "".join(f"{value:0{width}b}" for value, width in variables)
    length = f"{_HEADER_BITS + len(bits):013b}"
    return {"NID_STMEVENT": 2, "NID_STMPACKET": number, "OTHER_DATA": f"0b{length}{bits}"}
