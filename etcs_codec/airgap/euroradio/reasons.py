"""The reason and sub-reason codes of SUBSET-037-2 6.3.3.5, tables 23 to 32."""

Reason = tuple[int, int]

_TEXTS: dict[Reason, str] = {}


def _reason(code: int, sub_code: int, text: str) -> Reason:
    _TEXTS[code, sub_code] = text
    return code, sub_code


NORMAL = _reason(0, 0, "normal release")
NETWORK = _reason(1, 1, "network error")
NO_RESOURCE = _reason(1, 2, "network resource not available")
_reason(1, 3, "service not available for now")
_reason(1, 5, "no transport service, for an unknown reason")
_reason(1, 6, "called user not available")
_reason(1, 8, "no mobile termination registered")
NO_KEY = _reason(3, 2, "no key for this peer")
_reason(3, 3, "key management fault")
_reason(3, 4, "the key is not valid at this time")
SAFETY_FEATURE = _reason(3, 29, "unsupported safety feature")
DT_MAC = _reason(4, 1, "wrong MAC")
AU2_MAC = _reason(4, 2, "wrong MAC in AU2; the keys may differ")
AU3_MAC = _reason(4, 3, "wrong MAC in AU3")
AR_MAC = _reason(4, 4, "wrong MAC in AR")
REPLAY = _reason(5, 1, "authentication message after the set-up")
FLAG_IS_0 = _reason(6, 1, "direction flag 0 from the responder")
FLAG_IS_1 = _reason(6, 2, "direction flag 1 from the initiator")
SETUP_TIMEOUT = _reason(7, 3, "the set-up timed out")
INVALID_FIELD = _reason(8, 1, "invalid SaPDU field")
WRONG_RESPONDER = _reason(8, 4, "the responder is not the one called")
INVALID_AU1 = _reason(8, 5, "invalid AU1")
NOT_AU2 = _reason(9, 1, "AU1 was not answered by AU2")
NOT_AU3 = _reason(9, 2, "AU2 was not answered by AU3")
NOT_AR = _reason(9, 3, "AU3 was not answered by AR")
AU1_LENGTH = _reason(10, 1, "wrong length of AU1")
AU2_LENGTH = _reason(10, 2, "wrong length of AU2")
AU3_LENGTH = _reason(10, 3, "wrong length of AU3")
DT_LENGTH = _reason(10, 5, "wrong length of DT")
AR_LENGTH = _reason(10, 8, "wrong length of AR")
UNKNOWN = _reason(127, 127, "no reason given")


def describe(reason: Reason) -> str:
    # The sub-reason of a normal release is the user's own (5.4.1.5).
    return _TEXTS.get(NORMAL if reason[0] == 0 else reason, "undefined or national reason")
