"""A record as text for people: a tree, a summary, a list of fields or YAML."""

from collections.abc import Callable, Iterable
from datetime import timedelta

from etcs_codec.capture.exports.hex import time_text
from etcs_codec.capture.origin import origin
from etcs_codec.capture.record import Aside, Record
from etcs_codec.capture.tally import label
from etcs_codec.codec.notation import display
from etcs_codec.codec.notation.display import Paint
from etcs_codec.codec.notation.yaml_writer import to_yaml
from etcs_codec.codec.partial import UntrustedError
from etcs_codec.text import printable, quoted

View = Callable[[Record, Paint], Iterable[str]]


def render(view: View, paint: Paint, record: Record) -> bytes:
    return "".join([f"{line}\n" for line in view(record, paint)]).encode(errors="backslashreplace")


def _context(record: Record) -> list[str]:
    """The time and the parties. A lone sender is left out if the message itself names it."""
    parts = []
    if record.time is not None:
        parts.append(time_text(record.time) + " s" * isinstance(record.time, timedelta))
    if record.receiver or (record.sender and record.sender != _own_sender(record)):
        parts.append(printable(f"{record.sender or '?'} -> {record.receiver or '?'}"))
    return parts


def _own_sender(record: Record) -> str | None:
    message = record.message
    return origin(message)[1] if message and message.kind != "jru" else None


def _place(record: Record) -> str:
    return "  ".join([printable(label(record)), *_context(record)])


def _tree(record: Record, paint: Paint) -> Iterable[str]:
    comments = [_place(record)] * bool(record.source or record.time is not None or record.receiver)
    lines = [paint(f"# {printable(text)}", "raw") for text in (*comments, *record.notes)]
    if isinstance(record.error, Aside):
        return [*lines, printable(str(record.error)), ""]
    body = list(display.tree(record.message, paint)) if record.message else []
    if partial := record.partial:
        body += [paint(_mark(record), "spare"), *display.partial_tree(partial, paint)]
        body.append(paint(f"Error: {printable(str(record.error))}", "spare"))
    return [*lines, *body, ""] if body else []


def _mark(record: Record) -> str:
    """The line above what is shown of a record with an error."""
    what = "Untrusted" if isinstance(record.error, UntrustedError) else "Malformed"
    what += " message in this record" if record.message else " record"
    return f"{what}, as far as it goes"


def _summary(record: Record, paint: Paint) -> Iterable[str]:
    if record.message:
        text = display.summary(record.message, paint)
    elif isinstance(record.error, Aside):
        text = printable(str(record.error))
    else:
        text = paint("not decoded", "spare")
    if partial := record.partial:
        text += f"  {display.partial_summary(partial, paint)}"
    notes = (paint(f"({printable(note)})", "raw") for note in record.notes)
    return ["  ".join([_place(record), text, *notes])]


def _fields(record: Record, paint: Paint) -> Iterable[str]:
    message = record.message
    if message:
        title = f"{display.heading(message)} ({message.assumed or f'version {message.version}'})"
    else:
        title = printable(str(record.error)) if isinstance(record.error, Aside) else "not decoded"
    fields = message.fields() if message else record.partial.fields if record.partial else ()
    return [f"# {label(record)}: {title}", *display.field_table(fields)]


def _yaml(record: Record, paint: Paint) -> Iterable[str]:
    lines = [f"--- # {_place(record)}", *(f"# {printable(note)}" for note in record.notes)]
    if record.message:
        return [*lines, *to_yaml(record.message)]
    reason = printable(str(record.error))
    kept = [f'hex: "{record.raw.hex().upper()}"'] * bool(record.raw)
    if isinstance(record.error, Aside):
        return [*lines, f"# {reason}", *kept, *[f"aside: {quoted(str(record.error))}"] * len(kept)]
    shown = display.partial_tree(record.partial) if record.partial else ()
    return [*lines, f"# not decoded: {reason}", *(f"# {line}" for line in shown), *kept]


VIEWS: dict[str, View] = {"tree": _tree, "summary": _summary, "fields": _fields, "yaml": _yaml}
