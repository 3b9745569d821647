"""The engineering rules of SUBSET-040 that concern one message, or one balise group.

They bind whoever designs the trackside. No receiver rejects a message for them, so they stand
apart from `validate`.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence

from etcs_codec.codec.message import Message
from etcs_codec.codec.validation.engineering import data, limits, modes
from etcs_codec.codec.validation.engineering.content import Content, Placed
from etcs_codec.codec.validation.engineering.rules import RADIO_MESSAGE_SIZE
from etcs_codec.codec.validation.rule import Violation
from etcs_codec.language.dimensioning import MESSAGE_BYTES
from etcs_codec.schema.node import Packet

_TEXTS = (72, 73, 74, 76)

Check = Callable[[Placed, Content], Iterator[Violation]]
Concern = Callable[[Message, Packet], bool]

# Each check, with the packets that it looks at.
_CHECKS: list[tuple[Check, Iterable[int]]] = [
    (limits.items, limits.ITEMS),
    (limits.packets, limits.PACKETS),
    (limits.stm_data, [44]),
    (data.infill, [136]),
    (data.inhibition, [145]),
    (data.linking, [5]),
    (data.identity_range, [65, 66, 88]),
    (data.revocation, [66]),
    (data.manoeuvre, [15]),
    (data.named_rbc, [131, *_TEXTS]),
    (data.crossing, [88]),
    (data.exclusion, data.EXCLUDED),
    (data.national_values, [3]),
    (modes.mode_profile, [80]),
    (modes.shunting_list, [49]),
    (modes.text_conditions, _TEXTS),
]
# These checks run only where their condition holds, which spares most messages all of them.
_CONCERNS: dict[Check, Concern] = {
    limits.items: limits.may_have_too_many,
    data.linking: data.is_from_unlinked_group,
    data.manoeuvre: data.is_in_manoeuvre,
}
_BY_PACKET = {
    number: [(check, _CONCERNS.get(check)) for check, its in _CHECKS if number in its]
    for _, numbers in _CHECKS
    for number in numbers
}


def check_engineering(messages: Sequence[Message], size: int = 0) -> list[Violation]:
    """Of one decoded message, or of telegrams of one group that are read together.

    `size` is no less than the bytes of the message, which spares measuring a short one.
    """
    first, found = messages[0], []
    kind = first.kind
    if size > MESSAGE_BYTES and kind == "radio" and (size := first.L_MESSAGE) > MESSAGE_BYTES:
        text = f"the message has {size} bytes, but the most is {MESSAGE_BYTES}"
        found.append(Violation(RADIO_MESSAGE_SIZE, "L_MESSAGE", text))
    if "NID_ENGINE" in first.__dict__ or kind == "handover":
        return found
    if kind != "loop" and not _concerns_a_check(messages):
        return found
    content = Content(messages)
    for placed in content.packets:
        for check, concerns in _BY_PACKET.get(placed.number, ()):
            if concerns is None or concerns(placed.message, placed.packet):
                found += check(placed, content)
    if kind == "loop":
        found += data.loop(content)
    return found


def _concerns_a_check(messages: Sequence[Message]) -> bool:
    for message in messages:
        for packet in message.packets:
            for _, concerns in _BY_PACKET.get(packet.NID_PACKET, ()):
                if concerns is None or concerns(message, packet):
                    return True
    return False
