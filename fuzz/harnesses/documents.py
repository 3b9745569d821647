"""YAML, JSON and JSON Lines. What encodes must survive being written as YAML and read again."""

from collections.abc import Iterator

import etcs_codec as etcs
from etcs_codec.capture.options import Options
from etcs_codec.codec.notation.yaml_writer import to_yaml
from fuzz.harnesses.common import DIALOGUE, EXAMPLES, check_capture, exported
from fuzz.harnesses.jru import records

OPTIONS = Options(input_format="documents")


def as_yaml(message: etcs.Message) -> bytes:
    return "\n".join(to_yaml(message)).encode()


def seeds() -> Iterator[bytes]:
    for path in EXAMPLES:
        yield as_yaml(next(etcs.read(path)).message)
    yield from map(as_yaml, records("4.0.0"))
    yield EXAMPLES[0].read_bytes()
    yield exported(DIALOGUE, "jsonl")


def check(data: bytes) -> None:
    for record in check_capture(data, OPTIONS) or ():
        if record.message:
            etcs.validate(record.message)
            (again,) = check_capture(as_yaml(record.message), OPTIONS)
            assert again.raw == record.raw, again.error
