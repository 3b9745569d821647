"""Telling the frames of circuit-switched Euroradio from other bytes, without loading its layers."""

import re

# A flag and an address; SABME alone; or an I frame that begins a CR or a DT.
_SURE_START = re.compile(
    rb"\x7e++[\x01\x03]|\x01[\x6f\x7f]\Z|[\x01\x03]..\x01[\x00\x80](?:\x04\xf0|.\xef\0\0)",
    re.DOTALL,
)
_FRAME = rb"[\x01\x03](?:[^\x7e]{3,4}|[^\x7e]{2,4}\x01[\x00\x80][^\x7e]{2,300}+)"
_BETWEEN_FLAGS = re.compile(rb"\x7e(%s)(?=\x7e)" % _FRAME)
_WITHOUT_FLAGS = re.compile(
    rb"[\x01\x03](?:...{1,2}\Z|..\x01[\x00\x80])|%s\x7e" % _FRAME, re.DOTALL
)
_IDLE = b"\xff\x00"

CALL_WORDS = r"(?:ATD[TP]? ?[\d+*#;]*|CONNECT(?: \d+\S*)?|NO (?:CARRIER|ANSWER|DIALTONE)|BUSY)"
"""What goes to and comes from the modem as a call begins or ends."""
_MODEM_TEXT = re.compile(rb"(?:[\r\n]*+(?:%s|AT[ -~]*+|OK)[\r\n]++)++" % CALL_WORDS.encode())


def is_modem_text(data: bytes) -> bool:
    return bool(_MODEM_TEXT.fullmatch(data))


def may_be_hdlc(data: bytes) -> bool:
    return data[:1] == b"\x7e" or (data[:1] in (b"\x01", b"\x03") and len(data) > 1)


def is_surely_hdlc(data: bytes) -> bool:
    """Of one frame, or of a piece of the line."""
    if _SURE_START.match(data) or holds_hdlc(data):
        return True
    if not _WITHOUT_FLAGS.match(data):
        return False
    from etcs_codec.airgap.euroradio.circuit.deframing import form_of  # few inputs get this far

    return form_of(data) is not None


def holds_hdlc(data: bytes, least_share: float = 0) -> bool:
    """Whether frames between flags, with a right FCS, make up more than a share of the bytes."""
    frames = _BETWEEN_FLAGS.findall(data)
    if not frames:
        return False
    from etcs_codec.airgap.euroradio.circuit import hdlc  # few inputs get this far

    size = sum(len(each) for each in frames if hdlc.checked(hdlc.unescaped(each)))
    return size > least_share * len(data.translate(None, _IDLE))
