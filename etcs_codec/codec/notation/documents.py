"""Reading YAML, JSON and JSON Lines, safely, with every scalar kept as text."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, NamedTuple

import yaml

from etcs_codec.errors import EtcsError
from etcs_codec.schema.structure import child
from etcs_codec.text import printable, shown

# Each holds for one document, as if every alias were written out.
MAX_CHARACTERS = 1_000_000
MAX_VALUES = 100_000
MAX_DEPTH = 16

_Loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_MARKER = re.compile(r"---(\s|$)")
_MERGE = "<<"
_TOO_DEEP = f"nested more than {MAX_DEPTH} deep"
_HARD_SPACE = re.compile(r"^ *-?\xa0|:\xa0")
_TAB = re.compile(r"[ -]*\t")


@dataclass
class Document:
    """One document, or the reason why it cannot be read. `line` is where either begins."""

    line: int
    value: Any = None
    error: EtcsError | None = None
    lines: dict[str, int] = field(default_factory=dict)

    def line_of(self, path: str) -> int:
        """The line of the value at `path`, or of the nearest one around it."""
        while path and path not in self.lines:
            path = path[: max(path.rfind("."), path.rfind("["), 0)]
        return self.lines.get(path, self.line)


def read_documents(lines: Iterable[str]) -> Iterator[Document]:
    """Each document of a stream; a list stands for its items. A bad one does not stop the rest."""
    numbered = enumerate(lines, 1)
    for first in numbered:
        if not first[1].strip():
            continue
        stream = chain([first], numbered)
        is_json_lines = first[1].lstrip().startswith("{") and _is_json(first[1])
        for document in _json_lines(stream) if is_json_lines else _yaml_stream(stream):
            if isinstance(document.value, list):
                yield from _items(document)
            elif document.value is not None or document.error:
                yield document


def _items(document: Document) -> Iterator[Document]:
    items = [Document(document.line_of(f"[{n}]"), value) for n, value in enumerate(document.value)]
    for path, line in document.lines.items():
        index, _, inner = path[1:].partition("].")
        if inner and index.isdigit():
            items[int(index)].lines[inner] = line
    return iter(items)


def _is_json(line: str) -> bool:
    try:
        json.loads(line, parse_int=str)
    except (ValueError, RecursionError):
        return False
    return True


def _json_lines(lines: Iterable[tuple[int, str]]) -> Iterator[Document]:
    for number, line in lines:
        try:
            if line.strip():
                value = json.loads(line, parse_int=str, parse_float=str, object_pairs_hook=_unique)
                if line.count("[") + line.count("{") > MAX_DEPTH and _is_too_deep(value):
                    raise RecursionError
                yield Document(number, value)
        except RecursionError:
            yield Document(number, error=EtcsError(_TOO_DEEP))
        except ValueError as error:
            reason = (
                f"{error.msg} in column {error.colno}"
                if isinstance(error, json.JSONDecodeError)
                else error
            )
            yield Document(number, error=EtcsError(f"not valid JSON: {reason}"))


def _is_too_deep(value: Any) -> bool:
    level = [value]
    for _ in range(MAX_DEPTH + 1):
        holders = (each for each in level if isinstance(each, dict | list))
        level = [*chain(*(each.values() if isinstance(each, dict) else each for each in holders))]
    return bool(level)


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for key, value in pairs:
        if key in values:
            raise EtcsError(f"{shown(key)} is given twice")
        values[key] = value
    return values


def _yaml_stream(lines: Iterable[tuple[int, str]]) -> Iterator[Document]:
    start, size = 0, 0
    text: list[str] = []
    for number, line in lines:
        if _MARKER.match(line) and text:
            yield _yaml_document(start, text, size)
            text, size = [], 0
        if not text:
            start = number
        size += len(line)
        if size <= MAX_CHARACTERS or not text:
            text.append("\n" if line.startswith("%YAML") else line.rstrip("\n") + "\n")
    yield _yaml_document(start, text, size)


def _yaml_document(start: int, text: list[str], size: int) -> Document:
    if size > MAX_CHARACTERS:
        return Document(start, error=EtcsError(f"longer than {MAX_CHARACTERS:,} characters"))
    composer = _Composer(start, yaml.parse("".join(text), Loader=_Loader))
    try:
        return composer.document()
    except EtcsError as error:
        return Document(composer.line, error=error)
    except yaml.MarkedYAMLError as error:
        row, column = (mark.line, mark.column) if (mark := error.problem_mark) else (0, 0)
        reason = _cause(text[: row + 1], column) or printable(str(error.problem))
        return Document(start + row, error=EtcsError(f"not valid YAML: {reason}"))
    except yaml.YAMLError as error:
        reason = printable(str(error).splitlines()[0])
        return Document(start, error=EtcsError(f"not valid YAML: {reason}"))


def _cause(lines: list[str], column: int) -> str | None:
    """What an editor or a web page has put in unseen. The last line is the one that YAML blames."""
    if _TAB.match(lines[-1]) or lines[-1].startswith("\t", column):
        return "a tab stands here; use spaces"
    if any(_HARD_SPACE.search(line) for line in lines[-2:]):
        return "a no-break space stands in this line or the one before; use plain spaces"
    return "a Markdown fence stands here; delete it" if lines[-1].startswith("```") else None


class _Anchored(NamedTuple):
    """A value, with what each use of it costs."""

    value: Any
    values: int
    characters: int
    height: int


class _Composer:
    """Builds values from YAML's events, and so can stop at a limit before the cost is paid."""

    def __init__(self, start: int, events: Iterator[Any]) -> None:
        self.line = self._start = start
        self._events = events
        self._anchors: dict[str, _Anchored] = {}
        self._lines: dict[str, int] = {}
        self._values = self._characters = 0
        self._deepest = 0  # within the value that is being built

    def document(self) -> Document:
        document = Document(self._start, lines=self._lines)
        for event in self._events:
            if isinstance(event, yaml.NodeEvent) and event.start_mark:
                if document.value is not None:
                    raise EtcsError('expected "---" between documents')
                document.line = self._start + event.start_mark.line
                document.value = self._value(event, "", 0)
        return document

    def _value(self, event: Any, path: str, depth: int) -> Any:
        self.line = self._start + event.start_mark.line
        self._lines.setdefault(path, self.line)
        value: Any
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise EtcsError(f"the alias {shown(event.anchor)} has no finished anchor before it")
            value, values, characters, height = self._anchors[event.anchor]
            self._spend(values, characters, depth + height)
            return value
        values, characters, deepest = self._values, self._characters, self._deepest
        self._deepest = 0
        self._spend(1, len(getattr(event, "value", "")), depth)
        if event.tag:
            raise EtcsError(f"tags such as {shown(event.tag)} are not supported")
        if isinstance(event, yaml.ScalarEvent):
            value = None if not event.style and event.value in ("", "~", "null") else event.value
        elif isinstance(event, yaml.SequenceStartEvent):
            items = enumerate(self._until_end())
            value = [self._value(each, f"{path}[{n}]", depth + 1) for n, each in items]
        else:
            value = self._mapping(path, depth)
        if event.anchor:
            self._anchors[event.anchor] = _Anchored(
                value, self._values - values, self._characters - characters, self._deepest - depth
            )
        self._deepest = max(self._deepest, deepest)
        return value

    def _mapping(self, path: str, depth: int) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for key in self._until_end():
            self.line = self._start + key.start_mark.line
            if not isinstance(key, yaml.ScalarEvent):
                raise EtcsError("expected a name before the colon")
            if key.value in values:
                raise EtcsError(f"{shown(key.value)} is given twice")
            self._spend(0, len(key.value), depth)
            here = child(path, key.value[:64])
            self._lines[here] = self.line
            values[key.value] = self._value(next(self._events), here, depth + 1)
        merged = values.pop(_MERGE, {})
        if not isinstance(merged, dict):
            raise EtcsError(f'expected one mapping after "{_MERGE}"')
        return merged | values

    def _until_end(self) -> Iterator[Any]:
        while not isinstance(event := next(self._events), yaml.CollectionEndEvent):
            yield event

    def _spend(self, values: int, characters: int, depth: int) -> None:
        self._values += values
        self._characters += characters
        self._deepest = max(self._deepest, depth)
        if self._values > MAX_VALUES:
            raise EtcsError(f"more than {MAX_VALUES:,} values, counting aliases in full")
        if self._characters > MAX_CHARACTERS:
            raise EtcsError(f"longer than {MAX_CHARACTERS:,} characters, counting aliases in full")
        if depth > MAX_DEPTH:
            raise EtcsError(f"{_TOO_DEEP}, counting aliases in full")
