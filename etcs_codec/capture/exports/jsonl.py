"""Records as JSON Lines."""

import re
from datetime import datetime
from typing import Any

import orjson

from etcs_codec.capture.record import Aside, Record
from etcs_codec.codec.message import plain, tail
from etcs_codec.codec.partial import Partial
from etcs_codec.schema.errors import DecodeError
from etcs_codec.schema.long_values import JSON_EXACT_BITS
from etcs_codec.schema.node import Node

_OPTIONS = orjson.OPT_APPEND_NEWLINE | orjson.OPT_UTC_Z | orjson.OPT_PASSTHROUGH_SUBCLASS
_CONTROLS = re.compile("[\x7f-\x9f]")  # JSON allows these raw, and terminals obey them


def _default(value: Any) -> Any:
    return value.__dict__ if isinstance(value, Node) else plain(value)


def render(record: Record) -> bytes:
    """The `message` of the line equals `Message.to_dict()`, and is made without its checks."""
    line: dict[str, Any] = {
        "source": record.source,
        "place": record.place,
        "hex": record.raw.hex().upper(),
    }
    if (time := record.time) is None:
        pass
    elif isinstance(time, datetime):
        line["time"] = time
    else:
        line["seconds"] = time.total_seconds()
    if record.direction:
        line["direction"] = record.direction
    if record.sender:
        line["sender"] = record.sender
    if record.receiver:
        line["receiver"] = record.receiver
    if record.notes:
        line["notes"] = record.notes
    if (message := record.message) is not None:
        line["message"] = {"kind": message.kind, "version": message.version, **message.__dict__}
        if message.kind == "jru" and (inner := message.message) is not None:
            head = {"kind": inner.kind, "version": inner.version}
            line["message"]["message"] = {**head, **inner.__dict__, **tail(inner)}
        if message.surplus:
            line["message"] |= tail(message)
        if message.assumed:
            line["assumed"] = str(message.assumed)
    if (error := record.error) is None:
        pass
    elif isinstance(error, Aside):
        line["aside"] = str(error)
    elif isinstance(error, DecodeError):
        line["error"] = {"reason": error.reason, "offset": error.offset, "path": error.path}
    else:
        line["error"] = {"reason": str(error)}
    if error and (partial := record.partial):
        line["partial"] = _partial(partial)
    return _dumped(line)


def _partial(partial: Partial) -> dict[str, Any]:
    if message := partial.message:
        assumed = {"assumed": str(message.assumed)} if message.assumed else {}
        return {"message": message.to_dict(), **assumed}
    rows = [
        {"path": each.path, "offset": each.offset, "width": each.width, "text": each.text}
        | {"raw": each.raw if each.width <= JSON_EXACT_BITS else f"0x{each.raw:X}"}
        for each in partial.fields
    ]
    return {"fields": rows}


def _dumped(line: dict[str, Any]) -> bytes:
    data = orjson.dumps(line, _default, _OPTIONS)
    if data.isascii() and 127 not in data:
        return data
    return _CONTROLS.sub(lambda match: f"\\u{ord(match[0]):04x}", data.decode()).encode()
