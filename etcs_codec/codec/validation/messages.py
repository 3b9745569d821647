"""The one lazy check of a message, with the rules about it as a whole."""

from collections.abc import Iterator

from etcs_codec.codec.message import Message, definition_of, lay_out
from etcs_codec.codec.validation.finding import ERROR
from etcs_codec.codec.validation.packets import (
    NEWER_PACKET,
    UNKNOWN_PACKET,
    check_packets,
    unknown_packet,
)
from etcs_codec.codec.validation.rule import Table, Violation
from etcs_codec.codec.validation.walk import check_values, watched
from etcs_codec.language.telegrams import TELEGRAM_BYTES
from etcs_codec.schema.variable import Variable
from etcs_codec.text import counted, listed

RULES = Table("Messages")
UNKNOWN_MESSAGE = RULES.error(
    "unknown-message", "3.16.1.1.1", "The version in use has no message of this number."
)
MESSAGE_LENGTH = RULES.error(
    "message-length", "8.4.4.2.1", "L_MESSAGE differs from the length of the message."
)
PACKET_LENGTH = RULES.error(
    "packet-length", "7.5.1.49", "L_PACKET differs from the length of the packet."
)
ITEM_COUNT = RULES.error(
    "item-count", "7.5.1.80", "A count, such as N_ITER, differs from the number of items."
)
SURPLUS_BYTES = RULES.error(
    "surplus-bytes", "8.4.4.2.1", "More bytes follow the end that L_MESSAGE gives."
)
TELEGRAM_SIZE = RULES.warning(
    "telegram-size", "SUBSET-036 4.3.1.2", "A telegram is neither a short nor a long one."
)
_LENGTHS = {"L_MESSAGE": MESSAGE_LENGTH, "L_PACKET": PACKET_LENGTH}


def first_fault(message: Message, newer: bool = False) -> Violation | None:
    """Why a receiver may not use a message that it has decoded (3.16.1.1).

    A sender of a `newer` version may use packets that the receiver does not know (3.17.3.11).
    """
    for violation in check_message(message, as_receiver=True):
        if violation.rule in (UNKNOWN_PACKET, NEWER_PACKET):
            if not newer:
                return violation
        elif violation.rule.severity == ERROR:
            return violation
    return None


def check_message(message: Message, as_receiver: bool = False) -> Iterator[Violation]:
    """What is wrong with a message of raw values, short of any message that it carries.

    A receiver tests single values only for being spare, and reads nothing of an unknown packet.
    """
    kind, version, definition = message.kind, message.version, definition_of(message)
    if message.surplus:
        end = len(bytes(message)) - len(message.surplus)
        text = f"{counted(len(message.surplus), 'surplus byte')} after the {end} of L_MESSAGE"
        clause = "SUBSET-027 4.2.3.2" if kind == "jru" else ""
        reason = "it is longer than L_MESSAGE says"
        yield Violation(SURPLUS_BYTES, "surplus", text, clause, reason, offset=8 * end)
    values = vars(message)
    yield from check_values(values, watched(kind, definition, definition, version, as_receiver))
    if kind == "jru":
        return
    size = values.get("size", "")
    if kind == "balise" and isinstance(size, int) and size not in TELEGRAM_BYTES:
        text = f"has {size} bytes, but the user data of a balise has {listed(TELEGRAM_BYTES)}"
        yield Violation(TELEGRAM_SIZE, "size", text)
    packets, violations = check_packets(message, definition)
    for carried, packet in zip(packets, message.packets, strict=True):
        if carried.definition.number is None:
            yield unknown_packet(message, carried)
            if as_receiver:
                continue
        watch = watched(kind, definition, carried.definition, version, as_receiver)
        yield from check_values(vars(packet), watch, carried.path + ".")
    yield from violations


def check_forced(message: Message) -> Iterator[Violation]:
    """Lengths and counts that were set by hand. With a wrong one, a message does not decode."""
    definition, version = definition_of(message), message.version
    for field, actual in lay_out(message).forced:
        if field.raw != actual:
            packets = () if message.kind == "jru" else check_packets(message, definition)[0]
            clause = next(
                each.clause
                for block in (definition, *(carried.definition for carried in packets))
                for each in block.walk(version)
                if isinstance(each, Variable) and each.official_name == field.name
            )
            text = f"is forced to {field.raw}, but the content makes it {actual}"
            yield Violation(_LENGTHS.get(field.name, ITEM_COUNT), field.path, text, clause)
