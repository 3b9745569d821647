"""Making messages, from Python or from a document."""

from collections.abc import Mapping
from typing import Any, Unpack

from construct import Construct

from etcs_codec.codec.message import Message, assemble
from etcs_codec.errors import EncodeError
from etcs_codec.language.packets.free_data import FROM_TRACK, FROM_TRAIN
from etcs_codec.schema.payload import Payload
from etcs_codec.stubs import Issue, Values, Version
from etcs_codec.text import shown

FORMAT = 1  # of documents; one that names no format is of this one
TELLING_KEYS = {
    "YEAR": "jru",
    "NID_MESSAGE": "radio",
    "NID_NRBCMESSAGE": "handover",
    "NID_LOOP": "loop",
    "NID_BG": "balise",
}


def radio(number: int, version: Version, /, **values: Unpack[Values]) -> Message:
    """A radio message. Add packets with `/`."""
    return Message("radio", version, NID_MESSAGE=number, **values)  # type: ignore[misc]


def handover(number: int, version: Version, /, **values: Unpack[Values]) -> Message:
    """A message between RBCs."""
    return Message("handover", version, NID_NRBCMESSAGE=number, **values)  # type: ignore[misc]


def balise(version: Version, /, **values: Unpack[Values]) -> Message:
    """A balise telegram: long, unless `size="short"`."""
    return Message("balise", version, **values)


def loop(version: Version, /, **values: Unpack[Values]) -> Message:
    """A Euroloop message."""
    return Message("loop", version, **values)


def jru(number: int, issue: Issue, /, **values: Unpack[Values]) -> Message:
    """A JRU record. `message` is what it carries, and `time` a datetime with a zone."""
    return Message("jru", issue, NID_MESSAGE=number, **values)  # type: ignore[misc]


def from_dict(document: Mapping[str, Any]) -> Message:
    """The message that a document describes, in raw values or in words and units."""
    if not isinstance(document, Mapping):
        raise EncodeError(f"expected names with values, found {shown(document)}")
    values = dict(document)
    written_in = values.pop("format", FORMAT)
    if written_in not in (FORMAT, str(FORMAT)):
        raise EncodeError(f"is {shown(written_in)}, but this release reads {FORMAT}", "format")
    told = (kind for key, kind in TELLING_KEYS.items() if key in values)
    kind = values.pop("kind", None) or next(told, None)
    return assemble(kind, values.pop("version", None), values)


def register_payload(
    nid_xuser: int,
    schema: Construct | None,
    *,
    nid_ntc: int | None = None,
    from_train: bool = False,
) -> None:
    """Read the data of packet 44 for one NID_XUSER with `schema`; None takes a schema away.

    From version 2.0, NID_XUSER 102 from the track also needs the `nid_ntc` that follows it.
    """
    payloads = (FROM_TRAIN if from_train else FROM_TRACK).payloads
    if schema is None:
        payloads.pop((nid_xuser, nid_ntc), None)
    else:
        payloads[nid_xuser, nid_ntc] = Payload(schema)
