"""A record as text for people: a tree, a summary, a list of fields or YAML."""

from collections.abc import Iterable
from datetime import datetime
from functools import cache, lru_cache
from typing import Any

from etcs_codec.capture.exports.hex import time_text
from etcs_codec.capture.origin import origin
from etcs_codec.capture.record import Aside, Record
from etcs_codec.capture.tally import label
from etcs_codec.codec.notation import display
from etcs_codec.codec.notation.compiled_summary import Summary
from etcs_codec.codec.notation.compiled_tree import Tree
from etcs_codec.codec.notation.display import Paint
from etcs_codec.codec.partial import UntrustedError
from etcs_codec.text import printable, quoted

VIEWS = ("tree", "summary", "fields", "yaml")


class Views:
    """Each of VIEWS is a method, which can be sent to another process."""

    def __init__(self, paint: Paint) -> None:
        self._paint = paint
        self._tree, self._summary = Tree(paint).of, Summary(paint).of
        self._comment = f"{paint('# {}', 'raw')}\n".split("{}")

    def __reduce__(self) -> tuple[Any, ...]:
        return views_for, (self._paint,)

    def tree(self, record: Record) -> bytes:
        opening, closing = self._comment
        comments = ""
        if record.source or record.time is not None or record.receiver:
            comments = f"{opening}{_place(record)}{closing}"
        for note in record.notes:
            comments += f"{opening}{printable(note)}{closing}"
        body = self._tree(record.message) if record.message else b""
        if record.error is None:
            pass
        elif isinstance(record.error, Aside):
            body = _encoded([printable(str(record.error))])
        elif partial := record.partial:
            paint = self._paint
            error = paint(f"Error: {printable(str(record.error))}", "spare")
            mark = paint(_mark(record), "spare")
            body += _encoded([mark, *display.partial_tree(partial, paint), error])
        return body and comments.encode() + body + b"\n"

    def summary(self, record: Record) -> bytes:
        if record.message:
            text = self._summary(record.message)
        elif isinstance(record.error, Aside):
            text = printable(str(record.error))
        else:
            text = self._paint("not decoded", "spare")
        if record.error and (partial := record.partial):
            text += f"  {display.partial_summary(partial, self._paint)}"
        for note in record.notes:
            text += "  " + self._paint(f"({printable(note)})", "raw")
        return f"{_place(record)}  {text}\n".encode()

    def fields(self, record: Record) -> bytes:
        return _encoded(_field_lines(record))

    def yaml(self, record: Record) -> bytes:
        return _encoded(_yaml_lines(record))


@cache
def views_for(paint: Paint) -> Views:
    """They keep what they have compiled."""
    return Views(paint)


def _encoded(lines: Iterable[str]) -> bytes:
    """A file name may be no valid Unicode."""
    return "".join([f"{line}\n" for line in lines]).encode(errors="backslashreplace")


def _own_sender(record: Record) -> str | None:
    message = record.message
    return origin(message)[1] if message and message.kind != "jru" else None


def _place(record: Record) -> str:
    """With the time and the parties. A lone sender is left out if the message itself names it."""
    source, time, sender, receiver = record.source, record.time, record.sender, record.receiver
    when = who = ""
    if time is not None:
        when = f"  {time_text(time)}" if isinstance(time, datetime) else f"  {time_text(time)} s"
    if receiver or (sender and sender != _own_sender(record)):
        who = _parties(sender, receiver)
    return f"{_source(source)}{printable(record.place)}{when}{who}"


@lru_cache(maxsize=1)
def _source(source: str) -> str:
    """As `label` begins."""
    return source and f"{printable(source)}, "


@lru_cache(maxsize=256)
def _parties(sender: str | None, receiver: str | None) -> str:
    return printable(f"  {sender or '?'} -> {receiver or '?'}")


def _mark(record: Record) -> str:
    """The line above what is shown of a record with an error."""
    what = "Untrusted" if isinstance(record.error, UntrustedError) else "Malformed"
    what += " message in this record" if record.message else " record"
    return f"{what}, as far as it goes"


def _field_lines(record: Record) -> Iterable[str]:
    message = record.message
    if message:
        title = f"{display.heading(message)} ({message.assumed or f'version {message.version}'})"
    else:
        title = printable(str(record.error)) if isinstance(record.error, Aside) else "not decoded"
    fields = message.fields() if message else record.partial.fields if record.partial else ()
    return [f"# {label(record)}: {title}", *display.field_table(fields)]


def _yaml_lines(record: Record) -> Iterable[str]:
    from etcs_codec.codec.notation.yaml_writer import to_yaml  # few runs need it

    lines = [f"--- # {_place(record)}", *(f"# {printable(note)}" for note in record.notes)]
    if record.message:
        return [*lines, *to_yaml(record.message)]
    reason = printable(str(record.error))
    kept = [f'hex: "{record.raw.hex().upper()}"'] * bool(record.raw)
    if isinstance(record.error, Aside):
        return [*lines, f"# {reason}", *kept, *[f"aside: {quoted(str(record.error))}"] * len(kept)]
    shown = display.partial_tree(record.partial) if record.partial else ()
    return [*lines, f"# not decoded: {reason}", *(f"# {line}" for line in shown), *kept]
