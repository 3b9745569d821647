"""Between a telegram or radio message and the bits that it takes up at the end of a record.

A radio message takes its whole bytes. A telegram ends with packet 255, unless it has a `size`:
then its filler is recorded too.
"""

from functools import cache

from etcs_codec.codec.kinds import KINDS
from etcs_codec.codec.message import Draft, Message, encode, lay_out
from etcs_codec.codec.normalise import MAX_BYTES
from etcs_codec.codec.reading import attempt, read
from etcs_codec.language.telegrams import USER_BITS
from etcs_codec.language.versions import SYSTEM_VERSIONS
from etcs_codec.schema.compile_decoder import ContentDecoder, content_decoder
from etcs_codec.schema.errors import DecodeError

_MOST_BITS = {"balise": USER_BITS["long"], "loop": 8 * MAX_BYTES}
# The size of a telegram with its filler, by the bits that it takes with the record's padding.
_SIZES: dict[str, dict[int, str]] = {
    "balise": {bits + padding: size for size, bits in USER_BITS.items() for padding in range(8)},
    "loop": {},
}


@cache
def _layout(kind: str, m_version: int, version: str | None) -> tuple[ContentDecoder, str]:
    definition, layout = KINDS[kind].resolve(m_version, version)
    return content_decoder(definition, layout), layout


def to_bits(message: Message) -> tuple[int, int]:
    """The value and the width."""
    data = encode(message)
    value, width = int.from_bytes(data), 8 * len(data)
    if message.kind == "radio":
        return value, width
    values = vars(message)
    if "size" in values:
        kept = USER_BITS.get(values["size"], width)
    else:
        last = lay_out(message).fields[-1]
        kept = last.offset + last.width
    if "padding" in values and ("size" not in values or value & (1 << width - kept) - 1):
        return value, width
    return value >> width - kept, kept


def is_message(value: int, width: int, kind: str) -> bool:
    """Whether the bits hold one in some version. Finding out why not takes far longer."""
    if kind == "radio":
        data = (value >> (width & 7)).to_bytes(width >> 3)
        return any(attempt(data, kind, version) for version in SYSTEM_VERSIONS)
    try:
        _layout(kind, value >> width - 8 & 127, None)[0](value, width)
    except ValueError:
        return False
    return True


def read_telegram(value: int, width: int, kind: str, version: str | None) -> tuple[Message, int]:
    """The telegram at the start of the bits, and how many are left, which is fewer than 8."""
    try:
        read_content, layout = _layout(kind, value >> width - 8 & 127, version)
        values, left = read_content(value, width)
    except ValueError:
        read((value << -width % 8).to_bytes((width + 7) // 8), kind, version)
        raise DecodeError("the record ends within packet 255", width) from None
    if width - left > _MOST_BITS[kind]:
        raise DecodeError(f"expected at most {_MOST_BITS[kind]} bits, found {width - left}")
    if size := _SIZES[kind].get(width):
        padding = width - USER_BITS[size]
        if left > padding and not (~value & (1 << left) - 1) >> padding:  # the filler is all ones
            values["size"], left = size, padding
    if left >= 8:
        return _with_odd_filler(value, width, kind, version)
    telegram = Draft()
    telegram.__dict__, telegram.kind, telegram.version = values, kind, layout
    telegram.surplus, telegram.assumed = b"", None
    telegram.__class__ = Message
    return telegram, left


def _with_odd_filler(value: int, width: int, kind: str, version: str | None) -> tuple[Message, int]:
    kept = USER_BITS.get(_SIZES[kind].get(width, ""), width // 8 * 8)
    data = (value >> width - kept << -kept % 8).to_bytes((kept + 7) // 8)
    telegram = read(data, kind, version)
    if kept % 8 == 0:
        telegram.size = len(data)
    return telegram, width - kept
