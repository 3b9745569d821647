"""Telling a message, sound or damaged, from the other text of a trace."""

import re
from contextlib import suppress

from etcs_codec.capture.pcap.payloads import direction_of
from etcs_codec.capture.record import Aside
from etcs_codec.capture.text.framing import cutter_for, record_length, starts_telegram
from etcs_codec.capture.text.times import STAMP
from etcs_codec.codec.hexadecimal import from_text
from etcs_codec.codec.reading import attempt, stated_length
from etcs_codec.errors import EtcsError
from etcs_codec.language.telegrams import SHAPED_BYTES, TELEGRAM_BYTES
from etcs_codec.text import shown

FEWEST_DIGITS = 16  # of hex that is taken for a message wherever it stands

HEX = re.compile(r"(?:(?:0[Xx])?[0-9A-Fa-f]++[\s:,_-]*+)++")
MANGLED = re.compile(r"\d(?:[.,]\d+)?[Ee]\+\d+|\d[.,]\d+[Ee]\d\d+")
# The name of something that is written in hex and is no message.
OTHER_NAME = re.compile(
    r"(?:crc|md[45]|sha|hash|checksum|digest|mac|key|serial|(?:\b|_|uu|gu)id)[\d_-]*$", re.I
)
VARIABLE = re.compile(r"\b(?:NID|[ADGLMNQTVX])_[A-Z][A-Z_]+\b|_MESSAGE\b")

_UUID = re.compile(r"\w{8}(?:-\w{4}){3}-\w{12}")
_HEX_DIGIT = re.compile("[0-9A-Fa-f]")
_DECIMAL = re.compile(r"[-+]?[\d\s.,:/-]*+Z?|\d{4}-\d\d-\d\dT.*")
_BASE64 = re.compile(r"[A-Za-z0-9+/]")
_SYLLABLES = re.compile("[a-z]{3,}")
# Many small numbers with the same mark between them, or a long word in another alphabet.
_UNREAD = re.compile(
    r"(?<![\dA-Fa-f])[\dA-Fa-f]{1,4}+([^\dA-Fa-f-]{1,4}+|-)(?:-?[\dA-Fa-f]{1,4}+\1){7}-?[\dA-Fa-f]"
    r"|\b(?=[A-Z]*+[2-7])[A-Z2-7]{16,}+\b|<~[!-u]{12,2600}?~>|(?:\\x.{1,4}?){4}"
)
_FILLER_DIGITS = re.compile(r"(?i)(?:FF|00)$")


class UnreadData(Aside):
    """A line seems to hold data, but gives no bytes."""


def whole(text: str) -> bytes | None:
    """The bytes, if their number shows that nothing is missing and nothing was added."""
    if len(text) < FEWEST_DIGITS - 2:
        return None
    try:
        data = bytes.fromhex(text) if text.strip("01 b") else from_text(text)
    except ValueError:
        if not HEX.fullmatch(text) and (" " in text[:40] or _is_wordy(text)):
            return None
        try:
            data = from_text(text)
        except EtcsError:
            return None
    return data if is_whole(data) or cutter_for().is_sound(data) else None


def is_whole(data: bytes) -> bool:
    size = len(data)
    if size < FEWEST_DIGITS // 2:
        return False
    if stated_length(data) == size or size in SHAPED_BYTES:
        return True
    if size in TELEGRAM_BYTES and data[0] >> 7:
        return True
    return record_length(data) == size


def starts_like_message(data: bytes) -> bool:
    return direction_of(data) is not None or starts_telegram(data)


def has_header(data: bytes) -> bool:
    """Of a telegram, or of a message whose length is within reach of these bytes."""
    is_near = 0 < stated_length(data) < 4 * len(data) + 64
    return starts_telegram(data) or (is_near and starts_like_message(data))


def resembles_data(text: str) -> bool:
    """Whether text that is not `whole` is a damaged or unusual message rather than words."""
    if MANGLED.fullmatch(text):
        return int(re.split("[Ee]", text)[1][:4]) >= FEWEST_DIGITS - 1
    packed = "".join(text.replace("0x", "").split())
    if len(packed) < FEWEST_DIGITS - 2 or _UUID.fullmatch(text) or STAMP.fullmatch(text):
        return False
    if _DECIMAL.fullmatch(text):
        is_bits = len(packed) >= 40 and not packed.strip("01")
        return is_bits or bool(re.search(r"\d{20}|(?:\b\d\d ){9}|(?:\d{3}[.,]){6}", text))
    digits = len(_HEX_DIGIT.findall(packed))
    marks = sum(map(packed.count, ":,_-"))
    if digits >= FEWEST_DIGITS - 2 and digits >= (len(packed) - marks) * 0.8:
        return True
    if " " in text or len(_BASE64.findall(text)) < len(text.rstrip("=")) * 0.9 or _is_wordy(text):
        return False
    return text.endswith("=") or (len(text) >= 20 and text not in (text.upper(), text.lower()))


def is_hexlike(text: str) -> bool:
    """A lower bar, for the place where a message is expected."""
    digits = len(_HEX_DIGIT.findall(text))
    mostly = digits >= 4 and digits * 3 >= len(text.replace(" ", "")) * 2
    return bool(MANGLED.fullmatch(text)) or (mostly and not text.isalpha())


def to_data(text: str) -> bytes:
    if MANGLED.fullmatch(text):
        raise EtcsError(
            f"a spreadsheet has turned the hex into the number {shown(text)}, and its digits are "
            "lost; import the column as text"
        )
    return from_text(text)


def unread_data(text: str) -> UnreadData | None:
    found = _UNREAD.search(STAMP.sub("", text))
    if not found or OTHER_NAME.search(found.string[: found.start()][-40:].rstrip(" :=\t\"'")):
        return None
    data = shown(found.string[found.start() :])
    return UnreadData(f"this may be data in a notation that is not read: {data}")


def filled_telegram(text: str) -> bytes | None:
    """A telegram whose filler was typed or cut to an odd number of digits."""
    digits = "".join(text.split())
    if len(digits) % 2 and _FILLER_DIGITS.search(digits) and HEX.fullmatch(digits):
        with suppress(EtcsError):
            data = from_text(digits + digits[-1])
            if starts_telegram(data) and attempt(data, "balise", None):
                return data
    return None


def packet_bits(text: str) -> bytes | None:
    """A packet need not end with a byte, so zeros fill its last one."""
    digits = "".join(text.split())
    if bits := re.fullmatch("(?:0b)?([01]{21,})", digits):  # the header of a packet
        return (int(bits[1], 2) << -len(bits[1]) % 8).to_bytes((len(bits[1]) + 7) // 8)
    if found := re.fullmatch("(?:0[Xx])?([0-9A-Fa-f]+)", digits):
        return bytes.fromhex(found[1] + "0" * (len(found[1]) % 2))
    return None


def _is_wordy(text: str) -> bool:
    """Runs of small letters make up a name or a path, and a seventh of base64."""
    return sum(map(len, _SYLLABLES.findall(text))) * 2 > len(text)
