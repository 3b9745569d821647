"""What the STM control function noticed, as JRU message 14 (SUBSET-027 4.2.4.14).

The message holds a packet of SUBSET-058 without its NID_PACKET.
"""

import re
from collections.abc import Iterator
from typing import Any

from etcs_codec.session.scenario.steps import Step

STM_INFORMATION = 14
_OVERRIDE, _ORDER, _REPORT, _MAX_SPEED, _SYSTEM_SPEED, _TRIP = 6, 14, 15, 16, 17, 18
_BRAKE, _JURIDICAL_DATA = 128, 161
# NID_STMSTATE and NID_STMSTATEORDER
_STATES = {
    "cold standby": 4,
    "conditional cold standby": 5,
    "hot standby": 6,
    "data available": 7,
    "failure": 8,
}
_STATUS_MESSAGES = {
    "does not answer": "NTC failed",
    "reports no power": "NTC failed",
    "is not available": "NTC not available",
}
_APPLY, _RELEASE, _UNCHANGED = 1, 2, 3  # M_BIEB_CMD and M_BISB_CMD
_HEADER_BITS = 21


def stm_contents(step: Step, pzb: int) -> Iterator[tuple[int, dict[str, Any]]]:
    """`pzb` is the number of the PZB's STM."""
    if step.text.startswith("PZB "):
        # The content of this packet is up to each supplier. Here it is the text of the dialogue.
        data = step.text.encode("ascii")
        stamp = round(step.time * 1000)
        body = _packet(_JURIDICAL_DATA, (stamp, 32), (len(data), 8), *((each, 8) for each in data))
        yield STM_INFORMATION, {"NID_STMX": pzb} | body
    elif notice := re.fullmatch(r"STM (\d+) (.*)", step.text):
        yield STM_INFORMATION, {"NID_STMX": int(notice[1])} | _event(notice[2])


def _event(text: str) -> dict[str, Any]:
    if text in _STATUS_MESSAGES:
        return {"NID_STMEVENT": 1, "STM_SYSTEM_STATUS_MESSAGE": _STATUS_MESSAGES[text]}
    match text.split():
        case ["ordered", "to", *state]:
            return _packet(_ORDER, (_STATES[" ".join(state)], 4))
        case ["reports", "max", "speed", speed, _]:
            return _packet(_MAX_SPEED, (int(speed) // 5, 7))
        case ["reports", "system", "speed", speed, _, _, distance, _]:
            return _packet(_SYSTEM_SPEED, (int(speed) // 5, 7), (int(distance) // 10, 15))
        case ["reports", "override"]:
            return _packet(_OVERRIDE)
        case ["reports", *_, "trip"]:
            return _packet(_TRIP)
        case [verb, *_, "brake"]:
            return _packet(_BRAKE, (_APPLY if verb == "commands" else _RELEASE, 2), (_UNCHANGED, 2))
    return _packet(_REPORT, (_STATES[text.removeprefix("reports ")], 4))


def _packet(number: int, *variables: tuple[int, int]) -> dict[str, Any]:
    """From values with their widths."""
    bits = "".join(f"{value:0{width}b}" for value, width in variables)
    length = f"{_HEADER_BITS + len(bits):013b}"
    return {"NID_STMEVENT": 2, "NID_STMPACKET": number, "OTHER_DATA": f"0b{length}{bits}"}
