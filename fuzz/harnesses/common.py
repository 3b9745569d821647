"""The seeds and oracles that several harnesses share."""

import io
import json
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, timedelta
from functools import cache
from pathlib import Path

import etcs_codec as etcs
from etcs_codec.airgap import euroradio
from etcs_codec.capture.exports import load
from etcs_codec.capture.options import Options
from etcs_codec.capture.reader import BUFFER_BYTES, read_stream

EXAMPLES = sorted((Path(__file__).parents[2] / "packets").rglob("*.yaml"))
START = datetime(2025, 1, 1, tzinfo=UTC)
KMAC = bytes(range(0, 48, 2))
KEYS = euroradio.Keys(KMAC)
TRAIN, RBC = euroradio.Identity.engine(1234), euroradio.Identity.rbc(75, 1)
SETTINGS = euroradio.Settings(random=lambda size: bytes(range(size)))
DIALOGUE = [etcs.radio(number, "2.1") for number in (155, 32, 146, 24)]


@cache
def examples() -> list[etcs.Message]:
    """The messages in packets/."""
    return [record.message for path in EXAMPLES for record in etcs.read(path) if record.message]


def exported(messages: Iterable[etcs.Message], format: str) -> bytes:
    records = (
        etcs.Record("seed", "", bytes(each), each, time=START + timedelta(seconds=second))
        for second, each in enumerate(messages)
    )
    render, write = load(format)
    write(map(render, records), stream := io.BytesIO())
    return stream.getvalue()


def links() -> tuple[euroradio.Link, euroradio.Link]:
    """A train and an RBC, started, with fixed nonces."""
    pair = euroradio.Initiator(TRAIN, RBC, KEYS, SETTINGS), euroradio.Responder(RBC, KEYS, SETTINGS)
    for link in pair:
        link.start(0)
    return pair


@cache
def connection() -> list[tuple[int, bytes]]:
    """The ALE packets of a whole connection, each with its sender: 0 is the train."""
    pair, packets = links(), []

    def carry() -> None:
        for side, link in enumerate(pair):
            if data := link.data_to_send():
                pair[1 - side].receive_data(data, 0)
                packets.append((side, data))

    carry()
    carry()
    for message in DIALOGUE:
        pair[message.direction == "track to train"].send(bytes(message))
        carry()
    pair[0].close()
    carry()
    return packets


def pieces(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Each is a byte of flags, a byte of length, and that many bytes."""
    while len(data) >= 2:
        yield data[0], data[2 : 2 + data[1]]
        data = data[2 + data[1] :]


def check_message(message: etcs.Message, data: bytes) -> None:
    """It gives its bytes back, directly and by way of JSON, and can be validated and shown."""
    assert etcs.encode(message) == data
    assert etcs.encode(etcs.from_dict(json.loads(json.dumps(message.to_dict())))) == data
    end = 0
    for field in message.fields():
        assert field.offset >= end and field.text is not None
        end = field.offset + field.width
        assert int.from_bytes(data) >> 8 * len(data) - end & (1 << field.width) - 1 == field.raw
    for finding in etcs.validate(message):
        assert finding.clause and 0 <= finding.offset <= 8 * len(data)


def check_capture(data: bytes, options: Options) -> list[etcs.Record] | None:
    """The records, each with a sound message or an error; None if the file is refused."""
    try:
        stream = io.BufferedReader(io.BytesIO(data), BUFFER_BYTES)
        records = list(read_stream(stream, "input", options))
    except etcs.EtcsError:
        return None
    render = load("jsonl").render
    for record in records:
        assert record.message or record.error
        assert bytes.fromhex(json.loads(render(record))["hex"]) == record.raw
        if record.message and not any("deshaped" in note for note in record.notes):
            assert etcs.encode(record.message) == record.raw
    return records
