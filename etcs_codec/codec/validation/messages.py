"""The one check of a message, with the rules about it as a whole."""

from collections.abc import Callable, Iterator
from functools import partial

from etcs_codec.codec.message import Message, definition_of, lay_out
from etcs_codec.codec.per_type import PerType
from etcs_codec.codec.validation.compile_checks import ValueCheck, value_check
from etcs_codec.codec.validation.finding import ERROR
from etcs_codec.codec.validation.packets import (
    NEWER_PACKET,
    UNKNOWN_PACKET,
    Outline,
    check_packets,
    outliner,
    unknown_packet,
)
from etcs_codec.codec.validation.rule import Table, Violation
from etcs_codec.codec.validation.values import Scope, Values
from etcs_codec.language.telegrams import TELEGRAM_BYTES
from etcs_codec.language.vocabulary import MessageType
from etcs_codec.schema.source import Lazy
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


def check_message(message: Message, as_receiver: bool = False) -> list[Violation]:
    """What is wrong with a message of raw values, short of any message that it carries.

    A receiver tests single values only for being spare, and reads nothing of an unknown packet.
    """
    definition, check_header, of_packet = _CHECKS[as_receiver](message)
    kind, header = message.kind, message.__dict__
    found = [_surplus(message)] if message.surplus else []
    is_forced = check_header(header, None, found)
    total = mode = None
    if kind != "radio":
        total, mode = header.get("N_TOTAL"), header.get("M_MODE") if kind == "handover" else None
        size = header.get("size")
        if kind == "balise" and isinstance(size, int) and size not in TELEGRAM_BYTES:
            text = f"has {size} bytes, but the user data of a balise has {listed(TELEGRAM_BYTES)}"
            found.append(Violation(TELEGRAM_SIZE, "size", text))
    if kind != "jru":
        outlines: tuple[Outline, ...] = ()
        for packet in header["packets"]:
            values, position = packet.__dict__, len(outlines)
            is_known, check, outline = of_packet[values["NID_PACKET"]]
            if not is_known:
                found.append(unknown_packet(message, position))
            if (is_known or not as_receiver) and check(values, position, found):
                is_forced = True
            outlines += (outline(values),)
        found += check_packets(kind, definition, message.version, total, mode, outlines)
    if is_forced and not as_receiver:
        found += _forced(message)
    return found


# Whether it is known, the check of its values, and what the rules about all packets may see of it.
_OfPacket = tuple[bool, ValueCheck, Callable[[Values], Outline]]


def _checks(
    as_receiver: bool, message: Message
) -> tuple[MessageType, ValueCheck, Lazy[int, _OfPacket]]:
    kind, version, definition = message.kind, message.version, definition_of(message)

    def of_packet(number: int) -> _OfPacket:
        packet = definition.packets.definition(number, version)
        check = value_check(Scope(kind, definition, packet, version), as_receiver)
        return packet.number is not None, check, outliner(packet, version)

    header = value_check(Scope(kind, definition, definition, version), as_receiver)
    return definition, header, Lazy(of_packet)


_CHECKS = [PerType(partial(_checks, as_receiver)).of for as_receiver in (False, True)]


def _surplus(message: Message) -> Violation:
    end = len(bytes(message)) - len(message.surplus)
    text = f"{counted(len(message.surplus), 'surplus byte')} after the {end} of L_MESSAGE"
    clause = "SUBSET-027 4.2.3.2" if message.kind == "jru" else ""
    reason = "it is longer than L_MESSAGE says"
    return Violation(SURPLUS_BYTES, "surplus", text, clause, reason, offset=8 * end)


def _forced(message: Message) -> Iterator[Violation]:
    """Lengths and counts that were set by hand. With a wrong one, a message does not decode."""
    definition, version = definition_of(message), message.version
    for field, actual in lay_out(message).forced:
        if field.raw != actual:
            held = () if message.kind == "jru" else message.packets
            packets = (definition.packets.definition(each.NID_PACKET, version) for each in held)
            clause = next(
                each.clause
                for block in (definition, *packets)
                for each in block.walk(version)
                if isinstance(each, Variable) and each.official_name == field.name
            )
            text = f"is forced to {field.raw}, but the content makes it {actual}"
            yield Violation(_LENGTHS.get(field.name, ITEM_COUNT), field.path, text, clause)
