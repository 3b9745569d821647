"""What the STM control function noticed, as JRU message 14 (SUBSET-027 4.2.4.14)."""

from typing import Any

from etcs_codec.ntc.stm import StmState
from etcs_codec.session import notices

STM_INFORMATION = 14
_STATES = {
    StmState.COLD_STANDBY: "Cold Standby",
    StmState.HOT_STANDBY: "Hot Standby",
    StmState.DATA_AVAILABLE: "Data Available",
    StmState.FAILURE: "Failure",
}
_MOST_DATA = 228  # bytes (SUBSET-058 7.9.1)


def stm_information(notice: notices.StmNotice, time: float) -> dict[str, Any]:
    return {"NID_STMX": notice.ntc} | _event(notice, time)


def _event(notice: notices.StmNotice, time: float) -> dict[str, Any]:
    match notice:
        case notices.StmSilent() | notices.StmReported(state=StmState.NO_POWER):
            return {"NID_STMEVENT": 1, "STM_SYSTEM_STATUS_MESSAGE": "NTC failed"}
        case notices.StmNotAvailable():
            return {"NID_STMEVENT": 1, "STM_SYSTEM_STATUS_MESSAGE": "NTC not available"}
        case notices.StmReported():
            return _packet("state report", NID_STMSTATE=_STATES[notice.state])
        case notices.StmOrdered(state=StmState.COLD_STANDBY):
            how = "Conditional" if notice.conditional else "Unconditional"
            return _packet("state order", NID_STMSTATEORDER=f"{how} Cold Standby")
        case notices.StmOrdered():
            return _packet("state order", NID_STMSTATEORDER=_STATES[notice.state])
        case notices.StmMaxSpeed():
            return _packet("STM max speed", V_STMMAX=int(notice.speed) // 5)
        case notices.StmSystemSpeed():
            speed, distance = int(notice.speed) // 5, int(notice.distance) // 10
            return _packet("STM system speed and distance", V_STMSYS=speed, D_STMSYS=distance)
        case notices.StmOverride():
            return _packet("override activation")
        case notices.StmTripped():
            return _packet("national trip procedure")
        case notices.StmBrake():
            command = "apply" if notice.applied else "release"
            return _packet("brake command", M_BIEB_CMD=command, M_BISB_CMD="unchanged")
    # The content of this packet is up to each supplier. Here it is the text of the dialogue.
    data = notice.text.encode()[:_MOST_DATA]
    return _packet("NTC juridical data", T_JD=round(time * 1000), M_DATA=data)


def _packet(title: str, **values: int | str | bytes) -> dict[str, Any]:
    return {"NID_STMEVENT": 2, "NID_STMPACKET": title, "payload": values}
