"""Telling the frames of circuit-switched Euroradio from other bytes, without loading its layers."""

import re

# After the address: SABME or UA, with or without the FCS; or an I frame with its T.70 header.
_START = re.compile(
    rb"\x7e++(?:[\x01\x03]|\Z)|[\x01\x03](?:[\x6f\x7f\x63\x73](?:..)?\Z|..\x01[\x00\x80].)",
    re.DOTALL,
)
_BETWEEN_FLAGS = re.compile(
    rb"\x7e([\x01\x03](?:[^\x7e]{3,4}|[^\x7e]{2,4}\x01[\x00\x80][^\x7e]{2,300}+))(?=\x7e)"
)
_IDLE = b"\xff\x00"


def starts_like_hdlc(data: bytes) -> bool:
    return _START.match(data) is not None


def holds_hdlc(data: bytes, least_share: float = 0) -> bool:
    """Whether frames between flags, with a right FCS, make up more than a share of the bytes."""
    frames = _BETWEEN_FLAGS.findall(data)
    if not frames:
        return False
    from etcs_codec.airgap.euroradio.circuit import hdlc  # few inputs get this far

    size = sum(len(each) for each in frames if hdlc.checked(hdlc.unescaped(each)))
    return size > least_share * len(data.translate(None, _IDLE))
