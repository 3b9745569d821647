"""What the tests of text traces share."""

import io
from base64 import b64encode

from etcs_codec.capture.options import Options
from etcs_codec.capture.reader import read_stream
from tests.support import M136, M155, from_track, position
from tests.support import from_train as _from_train

USER = "A0027F89A4D23FFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFC0"
SHAPED = "E02488C994ED4AE6621154B394E39F59925D89D3B1FB4D738C22E69B3240420A70F75AC6CCD5CB034E4350"
M24 = from_track(24).hex().upper()
DECIMAL = "18028000001234567800"  # message 24, without a letter in its hex
REPORT_2 = _from_train(136, position()).hex()
JRU = "0304E6142800103FFFFFE00014000000014D69551D19551521491548DCDC000000004873E10000"
ALL = [M155, M136, M24, DECIMAL, USER, SHAPED, JRU]


def version_message(major, minor):
    return from_track(32, (3, major), (4, minor)).hex()


def read(content, name="trace", **options):
    data = content.encode() if isinstance(content, str) else content
    return list(read_stream(io.BufferedReader(io.BytesIO(data), 1 << 16), name, Options(**options)))


def found(content, **options):
    """The hex of each message, or why there is none."""
    records = read(content, **options)
    return [each.raw.hex().upper() if each.message else str(each.error) for each in records]


def spaced(text, mark=" "):
    return bytes.fromhex(text).hex(mark).upper()


def base64(text):
    return b64encode(bytes.fromhex(text)).decode()


def bit_string(text):
    return f"{int(text, 16):0{len(text) * 4}b}"
