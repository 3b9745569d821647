"""What a message itself tells of its direction and sender."""

from functools import lru_cache

from etcs_codec.codec.kinds import PACKET_KINDS
from etcs_codec.codec.message import Message
from etcs_codec.language.vocabulary import RBC_TO_RBC, TRACK_TO_TRAIN, TRAIN_TO_TRACK


def origin(message: Message) -> tuple[str, str | None]:
    """The direction of an air-gap or handover message, and its sender if it names one."""
    kind = message.kind
    if kind == "radio":
        engine = message.__dict__.get("NID_ENGINE")
        return (TRACK_TO_TRAIN, None) if engine is None else _from_train(engine)
    if kind == "handover":
        return RBC_TO_RBC, f"rbc {message.NID_C}/{message.NID_RBC}"
    if kind in PACKET_KINDS:
        return message.direction, None
    number = message.NID_BG if kind == "balise" else message.NID_LOOP
    return TRACK_TO_TRAIN, f"{kind} {message.NID_C}/{number}"


@lru_cache(maxsize=1024)
def _from_train(engine: int) -> tuple[str, str]:
    return TRAIN_TO_TRACK, f"engine {engine}"
