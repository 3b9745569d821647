"""From the bytes of a telegram or message to its kind, and to the version that reads it."""

from functools import partial

from etcs_codec.codec.guessing import guess
from etcs_codec.codec.kinds import (
    EITHER_PACKET,
    KINDS,
    PACKET_KINDS,
    LonePacket,
    Numbered,
    check_kind,
    check_version,
    layout_for,
)
from etcs_codec.codec.message import Message
from etcs_codec.codec.normalise import MAX_BYTES
from etcs_codec.codec.partial import MalformedError, Partial
from etcs_codec.codec.reading import attempt, read, stated_length
from etcs_codec.codec.salvage import header
from etcs_codec.language.packets import TRACK, TRAIN
from etcs_codec.language.telegrams import SHAPED_BYTES, TELEGRAM_BYTES
from etcs_codec.schema.errors import DecodeError
from etcs_codec.text import listed

SYSTEM_VERSION_MESSAGE = 32

_KIND_OF_NUMBER = {
    definition.number: name
    for name, kind in KINDS.items()
    if isinstance(kind, Numbered)
    for definition in kind.catalogue
}


def decode_as(data: bytes, kind: str, version: str | None) -> Message:
    if kind == EITHER_PACKET:
        return _either_packet(data, version)
    if kind == "balise" and len(data) in SHAPED_BYTES:
        raise DecodeError(f"{len(data)} bytes are a shaped telegram: give them to `deshape` first")
    if len(data) <= MAX_BYTES and (message := attempt(data, kind, version)):
        return message
    family = KINDS[check_kind(kind)]
    if check_version(version) is not None or not isinstance(family, Numbered | LonePacket):
        return read(data, kind, version)
    message = guess(data, kind, family.versions)
    if kind == "radio" and data[0] == SYSTEM_VERSION_MESSAGE:
        announced = layout_for(message.M_VERSION)
        return read(data, kind, announced) if announced else message
    return message


def _either_packet(data: bytes, version: str | None) -> Message:
    """The number and L_PACKET tell the direction: only the track sends a Q_DIR between them."""
    catalogues = dict(zip(PACKET_KINDS, (TRACK, TRAIN), strict=True))
    knowing = [kind for kind in PACKET_KINDS if data and catalogues[kind].numbered(data[0])]
    readings, errors = [], []
    for kind in knowing or PACKET_KINDS:
        try:
            readings.append(decode_as(data, kind, version))
        except DecodeError as error:
            errors.append(error.hinting(f"as a {kind}") if error.fields else error)
    if readings[1:]:
        raise DecodeError(f"the bits fit both directions; name one: --as {listed(PACKET_KINDS)}")
    if not readings:
        raise max(errors, key=lambda error: error.offset)
    return readings[0]


def detect_kind(data: bytes) -> str:
    """The first byte tells: no message number is also the start of an up-link telegram."""
    if len(data) < 2:
        raise DecodeError(f"expected a message, found {'one byte' if data else 'no data'}")
    numbered = _KIND_OF_NUMBER.get(data[0])
    telegram_sized = len(data) in TELEGRAM_BYTES
    if numbered and (not telegram_sized or stated_length(data) == len(data)):
        return numbered
    if not numbered and data[0] >> 7 and (layout := layout_for(data[0] & 127)):
        key = KINDS["balise"].key
        if telegram_sized or key.meaning.text(data[0] & 127) == layout:  # a version that was issued
            return _telegram_kind(data)
    found = (
        f"{len(data)} bytes as in a balise telegram, but the number of a {numbered} message"
        if numbered
        else f"{data[0]} as the first byte, which is no message number and starts no telegram"
    )
    may_be_telegram = telegram_sized and data[0] >> 7
    if may_be_telegram and not layout_for(data[0] & 127):
        found += f" (a telegram would be of the unknown version {data[0] >> 4 & 7}.{data[0] & 15})"
    if len(data) in SHAPED_BYTES:
        found += " (a shaped telegram goes through `deshape` first)"
    advice = "name the kind with --as (or kind=)"
    error = MalformedError(f"cannot tell the kind: found {found}; {advice}")
    error.salvage = partial(Partial, header(data, _telegram_kind(data)) if may_be_telegram else ())
    raise error


def _telegram_kind(data: bytes) -> str:
    return "loop" if data[1] >> 7 else "balise"  # by Q_MEDIA
