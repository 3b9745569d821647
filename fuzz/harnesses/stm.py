"""STM packets in JRU message 14: a number, then bits. One that fits is written back the same."""

from collections.abc import Iterator

import etcs_codec as etcs
from etcs_codec.language.stm import PACKETS
from fuzz.harnesses.common import check_message

NUMBERS = sorted(PACKETS)


def seeds() -> Iterator[bytes]:
    for index in range(len(NUMBERS)):
        for length in 21, 25, 26, 29, 61:
            size = (length - 8 + 7) // 8
            yield bytes([index]) + (length << 8 * size - 13).to_bytes(size)


def record(number: int, **content: object) -> etcs.Message:
    return etcs.jru(14, "4.0.0", NID_STMEVENT=2, NID_STMPACKET=number, **content)


def check(data: bytes) -> None:
    number = NUMBERS[sum(data[:1]) % len(NUMBERS)]
    message = record(number, OTHER_DATA=data[1:256])
    check_message(etcs.decode(bytes(message), "jru", "4.0.0"), bytes(message))
    try:
        values = message.payload
    except etcs.EtcsError:
        return
    assert message.OTHER_DATA.startswith(record(number, payload=values).OTHER_DATA)
