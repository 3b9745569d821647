"""Which rule of the language some bytes break, so that a receiver must reject them."""

from functools import lru_cache

from etcs_codec.codec.reading import attempt
from etcs_codec.codec.validation import first_fault
from etcs_codec.codec.validation.packets import NEWER_PACKET, UNKNOWN_PACKET
from etcs_codec.codec.validation.values import SPARE_VALUE
from etcs_codec.language.messages import RADIO
from etcs_codec.supervision.terms import version_number

DOUBTFUL = "doubtful"  # the specification leaves the reaction open

# The grounds for a rejection as stored findings name them, each with its words and its clause.
RULES = {
    "length": ("a message whose content does not match its lengths", "3.16.1.1, 8.4.4.2.1"),
    "spare": ("a message with a spare value", SPARE_VALUE.clause),
    "unknown": ("an unknown message or packet", "3.16.1.1"),
    "packets": ("a message with a missing, repeated, misplaced or forbidden packet", "3.16.1.1"),
    "stale": ("a message with a stale time stamp", "3.16.3.3.3"),
    "no-session": ("a message outside its session", "3.5.3.7, 3.5.5"),
    "frame": ("a message in a faulty frame", "3.16.3.1.1 a)"),
}
_GROUNDS = {SPARE_VALUE: "spare", UNKNOWN_PACKET: "unknown", NEWER_PACKET: "unknown"}


@lru_cache(maxsize=1 << 16)
def broken_rule(data: bytes, version: str, direction: str | None) -> str:
    """A key of RULES, DOUBTFUL, or nothing. Without a `direction` it is a balise telegram."""
    if direction is None:
        if data[0] != 0x80 | version_number(version):  # other versions have rules of their own
            return DOUBTFUL
        message = attempt(data, "balise", None)
    else:
        definition = RADIO.get(data[0], version)
        if not definition or definition.direction != direction:
            return "unknown"
        message = attempt(data, "radio", version)
    if message is None:
        return "length"
    fault = first_fault(message)
    if direction and data[0] == 32 and fault and not message.packets:
        return DOUBTFUL  # a spare M_VERSION may be a later version (3.5.3.7 d)
    if direction and data[0] == 159 and fault and version > "2.1":  # 6.5.2.3: an older on-board's
        return broken_rule(data, "2.1", direction) or DOUBTFUL
    return _GROUNDS.get(fault.rule, "packets") if fault else ""
