"""What the receiver of an inconsistent message is to do (SUBSET-026 4.0.0, 3.16)."""

from etcs_codec.codec.message import Message
from etcs_codec.codec.validation.finding import cited
from etcs_codec.codec.validation.groups import COUNTER_FITS_NONE, COUNTER_MISMATCH, MISSING_BALISE
from etcs_codec.codec.validation.messages import MESSAGE_LENGTH, SURPLUS_BYTES, UNKNOWN_MESSAGE
from etcs_codec.codec.validation.packets import UNKNOWN_PACKET
from etcs_codec.codec.validation.rule import Rule
from etcs_codec.codec.validation.values import SPARE_VALUE
from etcs_codec.fuzzing.generation.cases import Breach
from etcs_codec.language.vocabulary import TRAIN_TO_TRACK

# The checks that are demanded by name. 3.16.1.1.1 leaves all others to the supplier.
_SPARE = (SPARE_VALUE, UNKNOWN_PACKET, UNKNOWN_MESSAGE)  # 7.3.3.4, 3.17.3.11
_LENGTH = (MESSAGE_LENGTH, SURPLUS_BYTES)  # 8.4.4.2.1
_GROUP = (MISSING_BALISE, COUNTER_MISMATCH, COUNTER_FITS_NONE)  # 3.16.2.4.1
_OUTSIDE_A_SESSION = (32, 39)  # no error can be reported yet (3.16.4.1), or any more (3.5.5.3)


def breach(rule: Rule, detail: str, clause: str, message: Message) -> Breach:
    mandatory = rule in (*_SPARE, *_LENGTH, *_GROUP)
    if message.kind == "handover":
        reaction, source = "reject", f"SUBSET-039 {'5.1.1.10' if rule in _LENGTH else '5.1.1.5'}"
    elif message.direction == TRAIN_TO_TRACK:
        mandatory = rule in _LENGTH
        reaction, source = ("reject", "8.4.4.2.1") if mandatory else ("not specified", "3.16.1.1")
    elif message.kind == "radio" and message.NID_MESSAGE not in _OUTSIDE_A_SESSION:
        reaction, source = "reject, and report the error", "3.16.1.4, 3.16.3.1.1.2"
    elif message.kind != "balise":
        reaction, source = "reject", "3.16.1.4"
    elif message.Q_LINK:
        reaction = "reject; linking reaction, or service brake if linking is not checked"
        source = "3.16.2.4.1, 3.16.2.4.4"
    else:
        reaction, source = "reject; service brake", "3.16.2.5.1"
    reaction += f" [{cited(source)}]"
    return Breach(rule.identity, detail, cited(clause or rule.clause), reaction, mandatory)
