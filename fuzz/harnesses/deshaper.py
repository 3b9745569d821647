"""The deshaper and the receiver.

No mutation would ever meet the 85 check bits, so an odd first byte has them put right.
"""

from collections.abc import Iterator

import etcs_codec as etcs
from etcs_codec.airgap import Receiver, recover, shape
from etcs_codec.airgap.balise.check_bits import with_check_bits
from etcs_codec.airgap.balise.formats import from_shaped_bytes, to_bytes


def seeds() -> Iterator[bytes]:
    for size in "short", "long":
        for group in range(3):
            shaped = shape(bytes(etcs.balise("2.0", NID_BG=group, size=size)))
            yield from (b"\0" + shaped, b"\1" + shaped, b"\0" + shaped * 2)


def check(data: bytes) -> None:
    mends, buffer = data[:1] and data[0] % 2, data[1:]
    whole, pieces = Receiver(), Receiver()
    cut = len(buffer) // 3
    assert whole.feed(buffer) == pieces.feed(buffer[:cut]) + pieces.feed(buffer[cut:])
    try:
        form, bits = from_shaped_bytes(buffer)
        if mends:
            buffer = to_bytes(with_check_bits(form, bits), form.bits)
        telegram = recover(buffer)
    except etcs.EtcsError:
        return
    try:
        again = shape(telegram.user, sb=telegram.sb, esb=telegram.esb)
    except etcs.EtcsError:
        again = None
    assert again == (None if telegram.fault else telegram.shaped)
