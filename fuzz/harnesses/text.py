"""Text traces, and the recognition of a file's format. A hex export must give the same bytes."""

from base64 import b64encode
from collections.abc import Iterator

import etcs_codec as etcs
from etcs_codec.airgap import shape
from etcs_codec.capture.exports.hex import render
from etcs_codec.capture.options import Options
from fuzz.harnesses.common import DIALOGUE, check_capture, exported

DIALECTS = (
    "{hex}\n{spaced}\n0x{hex} # comment\n",
    "2025-01-01 08:00:00.5 OBU -> RBC: {hex}\n01.02.2025 08:00:01 rx len=10 [{spaced}]\n",
    "time;direction;data\n08:00:00;up;{hex}\n08:00:01;down;{spaced}\n",
    'a,b\n"1/2/2025 8:00 PM","{base64}"\n',
    '<?xml version="1.0"?><log><m time="1.5" data="{hex}"/><m>{base64}</m></log>',
    "{bits}\n",
    "0000  {spaced}  ..........\n",
)


def seeds() -> Iterator[bytes]:
    yield exported(DIALOGUE, "hex")
    yield exported(DIALOGUE, "hex").decode().encode("utf-16")
    yield exported(DIALOGUE, "csv")
    telegram = bytes(etcs.balise("2.0", size="short"))
    for raw in bytes(DIALOGUE[0]), telegram, shape(telegram):
        forms = {"hex": raw.hex(), "spaced": raw.hex(" "), "base64": b64encode(raw).decode()}
        for dialect in DIALECTS:
            yield dialect.format(**forms, bits=f"{int.from_bytes(raw):0{8 * len(raw)}b}").encode()


def check(data: bytes) -> None:
    decoded = [record for record in check_capture(data, Options()) or () if record.message]
    if decoded:
        again = check_capture(b"".join(map(render, decoded)), Options(input_format="text"))
        assert [record.raw for record in again] == [record.raw for record in decoded]
