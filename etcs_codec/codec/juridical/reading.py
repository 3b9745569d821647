"""Reading a record of a known issue: first its own variables, then the message that it carries."""

from collections.abc import Callable

from etcs_codec.codec import reading
from etcs_codec.codec.dispatch import SYSTEM_VERSION_MESSAGE, decode_as
from etcs_codec.codec.juridical.embedding import read_telegram
from etcs_codec.codec.juridical.message import EMBEDDED, UNREAD, JruMessage
from etcs_codec.codec.kinds import layout_for
from etcs_codec.codec.message import Assumption, Message, lay_out
from etcs_codec.language.juridical import JRU, record_type
from etcs_codec.schema.bits import make_bits
from etcs_codec.schema.compile_decoder import Decoder, decoder
from etcs_codec.schema.errors import DecodeError
from etcs_codec.schema.node import draft_of, set_unchecked
from etcs_codec.schema.source import Lazy

RadioReader = Callable[[bytes, JruMessage], Message]

_from_bytes = int.from_bytes  # looked up once, for speed
_Draft: Callable[[], JruMessage] = draft_of(JruMessage)
_DECODERS: Lazy[tuple[int, str], Decoder] = Lazy(lambda key: decoder(record_type(*key), key[1]))
# A number stands for the same kind of message in every issue that gives it one.
CARRIED_KINDS = {each.number: each.embedded.kind for each in JRU if each.embedded}


def length_shift(issue: str) -> int:
    """How far L_MESSAGE ends from the end of the third byte."""
    return 6 if issue == "2.0.0" else 5


def stated_length(data: bytes, issue: str) -> int:
    return _from_bytes(data[1:3]) >> length_shift(issue)


def attempt(data: bytes, issue: str) -> JruMessage | None:
    """The record, if the bytes are exactly one. What it carries is left for `unpack`."""
    try:
        values = _DECODERS[data[0], issue](_from_bytes(data), 8 * len(data))
    except (ValueError, IndexError):
        return None
    record = _Draft()
    record.__dict__ = values
    record.kind = "jru"
    record.version = issue
    record.surplus = b""
    record.assumed = record.fault = None
    record.__class__ = JruMessage
    return record


def diagnose(data: bytes, issue: str) -> DecodeError:
    """Why `attempt` failed."""
    return reading.diagnose(data, "jru", issue).hinting(f"read as issue {issue}")


# By the header's M_VERSION. The old issues have none, and are from the days of version 1.0.
_OPERATED = {raw: Assumption(it, (), {}) for raw in range(128) if (it := layout_for(raw))}
_OLD_VERSION = 16


def as_operated(data: bytes, record: JruMessage) -> Message:
    """A radio message in the system version that the header gives, or else in any that fits."""
    assumed = _OPERATED.get(record.__dict__.get("M_VERSION", _OLD_VERSION))
    message = None if assumed is None else reading.attempt(data, "radio", assumed.version)
    if message is None or data[0] == SYSTEM_VERSION_MESSAGE:
        return decode_as(data, "radio", None)
    set_unchecked(message, "assumed", assumed)
    return message


def unpack(
    record: JruMessage, radio: RadioReader = as_operated, version: str | None = None
) -> None:
    """Decode what the record carries. `version` is for telegrams of no known one."""
    values = record.__dict__
    value, width = values[EMBEDDED]
    kind = CARRIED_KINDS[values["NID_MESSAGE"]]
    try:
        if kind == "radio":
            left = width & 7
            values[EMBEDDED] = radio((value >> left).to_bytes(width >> 3), record)
        else:
            values[EMBEDDED], left = read_telegram(value, width, kind, version)
    except DecodeError as error:
        del values[EMBEDDED]
        values[UNREAD] = make_bits(value, width)
        start = lay_out(record).width - width
        error.path = f"{EMBEDDED}.{error.path}".rstrip(".")
        # A telegram is read with zeros up to a whole byte.
        error.offset, error.fields = start + min(error.offset, width), ()
        record.fault = error.with_traceback(None)
    else:
        if padding := value & (1 << left) - 1:
            values["padding"] = make_bits(padding, padding.bit_length())
