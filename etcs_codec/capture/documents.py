"""What `etcs encode` reads and `etcs decode` writes, as a capture: YAML, JSON and JSON Lines."""

import io
import re
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from typing import Any

from etcs_codec.capture.decoder import Decoder
from etcs_codec.capture.options import Options
from etcs_codec.capture.origin import origin
from etcs_codec.capture.record import Aside, Record
from etcs_codec.capture.textfile import UnreadableError, marked_encoding, text_lines
from etcs_codec.codec.building import from_dict
from etcs_codec.codec.hexadecimal import from_hex
from etcs_codec.codec.message import encode
from etcs_codec.codec.notation.bare_numbers import Doubt, doubts_in
from etcs_codec.errors import EtcsError
from etcs_codec.text import shown

_COMMENTS = r"(?:[ \t]*(?:#[^\n]*|---[^\n]*|%YAML[^\n]*)?\r?\n)*+"
_FIRST_KEY = "kind|version|format|hex|source|M_VERSION|Q_UPDOWN|NID_MESSAGE|NID_NRBCMESSAGE"
_USUAL_START = (
    rf"{_COMMENTS}(?:(?:- )?(?:{_FIRST_KEY}):.*(?:\n.*){{0,8}}\b(?:hex|NID_[A-Z]+|M_VERSION):|hex:)"
)
_ANY_START = rf"""{_COMMENTS}(?:[\s\[]*+\{{\s*+"?|(?:-\s++)?["']?)\w++["']?\s*+:(?:\s|["\d{{\[])"""
_JSON_START = rf'{_COMMENTS}[\s\[]*+\{{\s*+"'
_KEY = r"""(?m)(?:^[ -]*+|[{{,]\s*+)["']?(?:{})["']?\s*+:\s*+["']?{}"""
_OWN_KEY = _KEY.format("NID_MESSAGE|NID_NRBCMESSAGE|M_VERSION|NID_BG|NID_PACKET|NID_LOOP", "")
_KIND_KEY = _KEY.format("kind", r"(?:radio|balise|loop|handover|jru)\b")
_EXPORT_KEY = _KEY.format("place", r"(?:line|row|frame|bytes|argument) \d")
_REMARK_KEY = r'"aside"\s*+:|"notes"\s*+:\s*+\['  # of an export that has lost its places
# A log may list values beside the bytes that they come from.
_DATA_KEY = _KEY.format(
    r"(?i:\w*(?:payload|bytes|base64|telegram)|raw\w*|data|message|msg|hex\w+)",
    r"(?!0x)[\w+/]{2}[\w+/ :]{12}",
)
_HEX_KEY = _KEY.format("hex", "")


def are_documents(head: bytes) -> bool:
    """By their keys, in any order. Other JSON or YAML is a log with messages in its values."""
    text = head.decode(marked_encoding(head) or "utf-8", errors="replace")
    if ":" not in text:
        return False
    if re.match(_USUAL_START, text):
        return True
    if not re.match(_ANY_START, text):
        return False
    is_export = re.search(_EXPORT_KEY, text) or re.search(_REMARK_KEY, text)
    if is_export and re.search(_HEX_KEY, text):
        return True
    if re.search(_DATA_KEY, text):
        return False
    has_kind, has_values = re.search(_KIND_KEY, text), re.search(_OWN_KEY, text)
    if re.match(_JSON_START, text):
        return bool(has_values or (has_kind and not re.search(_HEX_KEY, text)))
    return bool(
        has_values and (has_kind or re.match(rf"{_COMMENTS}(?:- )?(?:[A-Z]+_|packets)", text))
    )


def read(stream: io.BufferedReader, source: str, options: Options) -> Iterator[Record]:
    """A record for each document. Its place is the line of its fault, if it has one."""
    from etcs_codec.codec.notation.documents import read_documents  # YAML is slow to import

    decoder = Decoder(options)
    advice = f"is not {options.encoding or 'UTF-8'}; name it, as in --encoding cp1252"
    for document in read_documents(legible(text_lines(stream, options.encoding), advice)):
        record = Record(source, f"line {document.line}", b"")
        try:
            if document.error:
                raise document.error
            for path, doubt in _fill(record, document.value, options, decoder):
                line = document.line_of(path)
                where = f" in line {line}" * (line != document.line)
                record.warnings += (f"{path}{where}: {doubt}",)
        except EtcsError as error:
            record.place = f"line {document.line_of(getattr(error, 'path', ''))}"
            record.error = error
            for fault in getattr(error, "others", ()):
                fault.line = document.line_of(fault.path)
        yield record


def legible(lines: Iterable[str], advice: str) -> Iterator[str]:
    for number, line in enumerate(lines, 1):
        if "\ufffd" in line and not line.lstrip().startswith("#"):
            raise UnreadableError(f"line {number} {advice}")
        yield line


def _fill(record: Record, value: Any, options: Options, decoder: Decoder) -> Iterable[Doubt]:
    """`value` is a message, a line of `decode --format jsonl`, or the hex of a bad record."""
    is_export = isinstance(value, dict) and isinstance(value.get("hex"), str)
    if is_export:
        _restore_context(record, value)
        if "message" not in value:
            record.raw = from_hex(value["hex"])
            if "aside" in value:
                record.error = Aside(str(value["aside"]))
            else:
                decoder.decode(record)
            return ()
        value = value["message"]
    if isinstance(value, dict):
        is_telegram = "M_VERSION" in value and "NID_MESSAGE" not in value
        is_jru = "YEAR" in value or value.get("kind", options.kind) == "jru"
        version = options.jru_issue if is_jru else None if is_telegram else options.version
        value = {"kind": options.kind, "version": version} | value
    record.message = from_dict(value)
    record.raw = encode(record.message)
    if record.message.kind == "jru":
        from etcs_codec.capture.jru.recorder import describe

        describe(record, record.message)
    else:
        record.direction, sender = origin(record.message)
        record.sender = record.sender or sender
    return () if is_export else doubts_in(value, record.message)


def _restore_context(record: Record, line: dict[str, Any]) -> None:
    for name in ("direction", "sender", "receiver"):
        if isinstance(line.get(name), str):
            setattr(record, name, line[name])
    if isinstance(line.get("notes"), list):
        record.notes = tuple(map(str, line["notes"]))
    if isinstance(line.get("assumed"), str):
        record.notes += (line["assumed"],)
    time = line.get("time", line.get("seconds"))
    try:
        if "time" in line:
            record.time = datetime.fromisoformat(time)  # type: ignore[arg-type]
        elif time is not None:
            record.time = timedelta(seconds=float(time))
    except (ValueError, TypeError, OverflowError):
        raise EtcsError(f"expected a time, found {shown(time)}") from None
