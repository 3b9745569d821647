"""TLS records. The data that comes out was in the stream, however that is split."""

from collections.abc import Iterator

from etcs_codec.airgap import tls
from fuzz.harnesses.common import connection


def record(kind: int, body: bytes) -> bytes:
    return bytes([kind, 3, 3]) + len(body).to_bytes(2) + body


def seeds() -> Iterator[bytes]:
    for suite, extensions, trailer in (
        (b"\xc0\x06", b"", bytes(20)),
        (
            b"\xc0\xb4",
            b"\0\x06\0\x2b\0\2\3\4",
            b"\x17" + bytes(32),
        ),
    ):
        hello = b"\3\3" + bytes(33) + suite + b"\0" + extensions
        data = b"".join(record(23, packet + trailer) for _, packet in connection())
        yield record(22, b"\2" + len(hello).to_bytes(3) + hello) + record(20, b"\1") + data
        yield data


def read(data: bytes, size: int) -> list[bytes]:
    reader, found = (
        tls.RecordReader(lambda plain: plain[:2] == (len(plain) - 2).to_bytes(2, signed=True)),
        [],
    )
    for at in range(0, len(data), size):
        found += (event for *_, event in reader.feed(0, data[at : at + size], at))
        assert reader.weight <= 3 * tls.MAX_HELD
    return [event.data for event in found if isinstance(event, tls.Plain)]


def check(data: bytes) -> None:
    plain = read(data, 1400)
    assert plain == read(data, 3)
    assert all(each in data for each in plain)
