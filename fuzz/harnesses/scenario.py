"""Scenario files. One either loads, and then has a train that can be built, or is refused."""

import re
from collections.abc import Iterator

import etcs_codec as etcs
from etcs_codec.codec.notation.documents import read_documents
from etcs_codec.session.scenario.loading import BUNDLED, load_scenario


def seeds() -> Iterator[bytes]:
    for path in BUNDLED.values():
        yield re.sub(rb"(?m)(^| +)#.*", b"", path.read_bytes())


def check(data: bytes) -> None:
    for document in read_documents(data.decode(errors="replace").splitlines()):
        if isinstance(document.value, dict):
            try:
                scenario = load_scenario(document.value)
            except etcs.EtcsError as error:
                assert str(error).isprintable()
            else:
                scenario.new_obu()
