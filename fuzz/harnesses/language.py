"""The decoder. Two bytes choose the kind and the version, and the rest is the message."""

from collections.abc import Iterator

import etcs_codec as etcs
from etcs_codec.codec.notation.display import tree
from etcs_codec.language import versions
from fuzz.harnesses.common import check_message, examples
from fuzz.harnesses.jru import records

KINDS = (None, "radio", "balise", "loop", "handover", "jru")
VERSIONS = (None, *versions.VERSIONS, *versions.JRU_ISSUES)


def seeds() -> Iterator[bytes]:
    for message in [*examples(), *records("3.3.0"), *records("4.0.0")]:
        yield bytes([KINDS.index(message.kind), VERSIONS.index(message.version)]) + bytes(message)
    yield bytes(2) + bytes(examples()[0])


def check(data: bytes) -> None:
    if len(data) < 2:
        return
    kind, version, data = KINDS[data[0] % len(KINDS)], VERSIONS[data[1] % len(VERSIONS)], data[2:]
    try:
        message = etcs.decode(data, kind, version)
    except etcs.EtcsError as error:
        assert str(error)
        return
    check_message(message, data)
    assert all(line.isprintable() for line in tree(message))
