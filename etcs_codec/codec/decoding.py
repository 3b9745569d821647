"""`decode`: from whatever a user has to a message, working out kind and version if need be.

JRU records join the other kinds here. They are imported late, as most runs never need them.
"""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from etcs_codec.codec.dispatch import decode_as, detect_kind
from etcs_codec.codec.hexadecimal import to_bytes
from etcs_codec.codec.message import CLASS_LOADERS, DISPLAYS, Message
from etcs_codec.language.versions import JRU_ISSUES
from etcs_codec.stubs import AnyKind, Issue, Version

if TYPE_CHECKING:
    from bitstring import Bits


def decode(
    data: bytes | bytearray | memoryview | str | Bits,
    kind: AnyKind | None = None,
    version: Version | Issue | None = None,
) -> Message:
    """Decode one message, or raise an EtcsError.

    A telegram goes by its own M_VERSION. Without `version`, any other message is tried in every
    version, and its `assumed` says which was taken. A JRU record's version is an issue.
    """
    if type(data) is not bytes:
        data = to_bytes(data)
    if kind is None:
        kind = "jru" if version in JRU_ISSUES or is_jru_record(data) else detect_kind(data)
    if kind != "jru":
        return decode_as(data, kind, version)
    from etcs_codec.codec.juridical.decoding import decode_record

    return decode_record(data, version)


def is_jru_record(data: bytes) -> bool:
    """Whether an L_MESSAGE of 11 bits says the length, and the rest bears it out."""
    if len(data) < 3 or data[1] << 3 | data[2] >> 5 != len(data):
        return False
    from etcs_codec.codec.juridical.decoding import is_sound

    return is_sound(data)


def _jru_class() -> type[Message]:
    from etcs_codec.codec.juridical.message import JruMessage

    return JruMessage


def _displayed(form: str, message: Message) -> str:
    from etcs_codec.codec.notation import notebook

    return notebook.as_html(message) if form == "html" else notebook.as_text(message)


CLASS_LOADERS["jru"] = _jru_class
DISPLAYS.update({form: partial(_displayed, form) for form in ("html", "text")})
