"""Reading a record of a known issue: first its own variables, then the message that it carries."""

from collections.abc import Callable
from functools import cache

from etcs_codec.codec import decoding, reading
from etcs_codec.codec.juridical.embedding import read_telegram
from etcs_codec.codec.juridical.message import EMBEDDED, UNREAD, JruMessage
from etcs_codec.codec.kinds import layout_for
from etcs_codec.codec.message import Assumption, Message
from etcs_codec.language.juridical import JRU, record_type
from etcs_codec.language.juridical.issues import SYSTEM_VERSION
from etcs_codec.schema.bits import make_bits
from etcs_codec.schema.compile_decoder import Decoder, decoder
from etcs_codec.schema.errors import DecodeError
from etcs_codec.schema.field import Field
from etcs_codec.schema.source import Lazy

RadioReader = Callable[[bytes, JruMessage], Message]

_new, _from_bytes = object.__new__, int.from_bytes  # looked up once, for speed


def _by_number(issue: str) -> Lazy[int, Decoder]:
    return Lazy(lambda number: decoder(record_type(number, issue), issue))


_DECODERS = Lazy(_by_number)
# A number stands for the same kind of message in every issue that gives it one.
_KINDS = {each.number: each.embedded.kind for each in JRU if each.embedded}


def length_shift(issue: str) -> int:
    """How far L_MESSAGE ends from the end of the third byte."""
    return 6 if issue == "2.0.0" else 5


def stated_length(data: bytes, issue: str) -> int:
    return _from_bytes(data[1:3]) >> length_shift(issue)


def attempt(data: bytes, issue: str) -> JruMessage | None:
    """The record, if the bytes are exactly one. What it carries is left for `unpack`."""
    try:
        values = _DECODERS[issue][data[0]](_from_bytes(data), 8 * len(data))
    except (ValueError, IndexError):
        return None
    record = _new(JruMessage)
    record.__dict__ = values
    record.kind = "jru"
    record.version = issue
    record.surplus = b""
    record.assumed = record.fault = None
    return record


def diagnose(data: bytes, issue: str) -> DecodeError:
    """Why `attempt` failed."""
    trace: list[Field] = []
    try:
        record_type(data[0], issue).bytewise.parse(data, version=issue, trace=trace)
    except DecodeError as error:
        return DecodeError(
            f"{error.reason} (read as issue {issue})", error.offset, error.path, trace
        )
    raise AssertionError(f"the compiled decoder refused {data.hex()}, but its schema takes it")


@cache
def _operated(m_version: int | None, issue: str) -> Assumption | None:
    version = SYSTEM_VERSION[issue] if m_version is None else layout_for(m_version)
    return Assumption(version, (), {}) if version else None


def as_operated(data: bytes, record: JruMessage) -> Message:
    """A radio message in the system version that the header gives, or else in any that fits."""
    assumed = _operated(record.__dict__.get("M_VERSION"), record.version)
    message = assumed and reading.attempt(data, "radio", assumed.version)
    if not message or data[0] == decoding.SYSTEM_VERSION_MESSAGE:
        return decoding.decode(data, "radio")
    message.assumed = assumed
    return message


def unpack(
    record: JruMessage, size: int, radio: RadioReader = as_operated, version: str | None = None
) -> None:
    """Decode what a record of `size` bytes carries. `version` is for telegrams of no known one."""
    values = record.__dict__
    value, width = values[EMBEDDED]
    kind = _KINDS[values["NID_MESSAGE"]]
    try:
        if kind == "radio":
            left = width & 7
            values[EMBEDDED] = radio((value >> left).to_bytes(width >> 3), record)
        else:
            values[EMBEDDED], left = read_telegram(value, width, kind, version)
    except DecodeError as error:
        del values[EMBEDDED]
        values[UNREAD] = make_bits(value, width)
        path = f"{EMBEDDED}.{error.path}".rstrip(".")
        record.fault = DecodeError(error.reason, 8 * size - width + error.offset, path)
    else:
        if padding := value & (1 << left) - 1:
            values["padding"] = make_bits(padding, padding.bit_length())
