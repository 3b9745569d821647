"""XML with messages in elements or attributes, streamed."""

import codecs
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, tee
from xml.parsers import expat

from etcs_codec.capture.decoder import Decoder
from etcs_codec.capture.options import Options
from etcs_codec.capture.record import Record
from etcs_codec.capture.text.entry import Entry
from etcs_codec.capture.text.names import Holders, role_of
from etcs_codec.capture.text.pairs import is_pair
from etcs_codec.capture.text.recognition import VARIABLE
from etcs_codec.capture.text.record_maker import RecordMaker
from etcs_codec.capture.textfile import MAX_LINE, UnreadableError, marked_encoding, visible

MAX_DEPTH = 100

_DECLARATION = re.compile(r"<\?xml\s[^>]{0,200}\?>")
_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding=["']([\w.-]+)""")
_REFUSED = re.compile("<!(?:DOCTYPE|ENTITY)")


@dataclass
class _Element:
    name: str
    line: int
    is_jru: bool = False
    is_leaf: bool = True
    text: str = ""
    fields: dict[str, str] = field(default_factory=dict)


@dataclass
class _Message:
    """It waits for the elements after it, which may hold its time."""

    line: int
    items: list[bytes | str]
    fields: dict[str, str]
    depth: int


def read(stream: io.BufferedReader, source: str, options: Options) -> Iterator[Record]:
    (pieces,) = tee(_pieces(stream, options.encoding), 1)
    piece = ""

    def ahead() -> Iterable[str]:
        return chain([piece], tee(pieces)[1])

    has_root = b"<?xml" in stream.peek()[:100].replace(b"\0", b"")
    document = _Document(RecordMaker(source, "line", options, Decoder(options), ahead), has_root)
    for piece in pieces:
        yield from document.feed(piece)
    yield from document.feed("</_>", is_last=True)
    yield from document.maker.finish()


def _pieces(stream: io.BufferedReader, given: str | None) -> Iterator[str]:
    """Decoded here, since expat lacks most code pages."""
    head = stream.peek()
    declared = _ENCODING.match(head)
    encoding = marked_encoding(head) or given or (declared[1].decode() if declared else "utf-8")
    try:
        is_true = marked_encoding(head) or given or b"<a".decode(encoding) == "<a"
    except (LookupError, UnicodeError):
        is_true = False  # as when a UTF-16 file was saved again as UTF-8
    decode = codecs.getincrementaldecoder(encoding if is_true else "utf-8")("replace").decode
    yield _DECLARATION.sub("", decode(stream.read1(len(head))), count=1)
    while data := stream.read1():
        yield decode(data)


class _Document:
    """The text is parsed within an element of our own. So no DTD, and hence no entity, can be
    declared, and a log of elements needs no root."""

    def __init__(self, maker: RecordMaker, has_root: bool) -> None:
        self._entry_depth = 1 + has_root
        self.maker = maker
        self._holders = Holders(maker.options)
        self._open: list[_Element] = []
        self._waiting: _Message | None = None
        self._done: list[_Message] = []
        self._progress, self._unparsed = 0, 0
        parser = self._parser = expat.ParserCreate(intern=None)
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._characters
        parser.Parse("<_>")

    def feed(self, text: str, is_last: bool = False) -> Iterator[Record]:
        parser, fault = self._parser, None
        if is_last and len(self._open) > 1:
            fault = f"the XML ends within <{self._open[-1].name[:48]}>"
        else:
            try:
                parser.Parse(text, is_last)
            except UnreadableError as error:
                fault = str(error)
            except expat.ExpatError as error:
                fault = f"the XML is damaged: {expat.ErrorString(error.code)}"
                if _REFUSED.search(text) or "entity" in fault:
                    fault = "XML with a DOCTYPE or entities is refused; remove them"
        progress = max(parser.CurrentByteIndex, self._progress)  # -1 while expat defers its work
        self._unparsed = (self._unparsed + len(text)) * (progress == self._progress)
        self._progress = progress
        if self._unparsed > MAX_LINE:
            fault = f"a tag or comment is longer than {MAX_LINE:,} characters"
        if fault or is_last:
            self._release()
        done, self._done = self._done, []
        yield from self.maker.records(Entry(each.line, each.items, each.fields) for each in done)
        if fault:
            raise UnreadableError(f"line {parser.CurrentLineNumber}: {fault}")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if len(self._open) > MAX_DEPTH:
            raise UnreadableError(f"elements are nested more than {MAX_DEPTH} deep")
        if self._open:
            self._open[-1].is_leaf = False
        name = name.rpartition(":")[2]
        is_jru = name == "binary" and "length" in attributes  # as Hasler recorders export it
        element = _Element(name, self._parser.CurrentLineNumber, is_jru)
        self._open.append(element)
        values = {key: visible(value) for key, value in attributes.items()}
        for key, value in values.items():
            if (role := role_of(key)) and role != "data":
                element.fields.setdefault(role if key != "version" else "own version", value)
        for key, value in values.items():
            self._value(key, value, element)

    def _characters(self, text: str) -> None:
        element = self._open[-1]
        if element.text or not text.isspace():
            element.text += text
            if len(element.text) > MAX_LINE:
                raise UnreadableError(f"an element is longer than {MAX_LINE:,} characters")

    def _end(self, _: str) -> None:
        element = self._open[-1]
        text = visible(element.text)
        is_message = self._value(element.name, text, element)
        self._open.pop()
        depth, role = len(self._open), role_of(element.name)
        if text and not is_message and role and role != "data" and element.name != "version":
            self._context(role, text, depth)
        elif (waiting := self._waiting) and waiting.depth > depth:
            waiting.depth = depth
            is_entry = not element.is_leaf or "time" in element.fields
            if is_entry and (depth <= self._entry_depth or "time" in waiting.fields):
                self._release()

    def _context(self, role: str, text: str, depth: int) -> None:
        """An element such as <time> speaks for the message before it if that has no such thing."""
        waiting = self._waiting
        if waiting and waiting.depth == depth and role not in waiting.fields:
            waiting.fields[role] = text
        elif self._open:
            self._release()
            self._open[-1].fields[role] = text

    def _value(self, name: str, text: str, element: _Element) -> bool:
        """Takes the text if it is a message."""
        if not self.maker.found and VARIABLE.search(f"{name} {text[:64]}"):
            self.maker.saw_variables = True
        if element.is_jru and name == "length":
            return False
        item = self._holders.item(name, text, element.is_jru and name == element.name)
        if item:
            self._add(item, element)
        return bool(item)

    def _add(self, item: bytes | str, element: _Element) -> None:
        waiting, depth = self._waiting, len(self._open)
        if waiting and waiting.depth >= depth - 1 >= 2:
            both = [each for each in (*waiting.items, item) if isinstance(each, bytes)]
            if len(waiting.items) == 1 and is_pair(both):
                waiting.items.append(item)
                return
        self._release()
        fields = {role: text for each in self._open for role, text in each.fields.items()}
        if version := element.fields.get("own version"):  # elsewhere it is that of the format
            fields["version"] = version
        if element.is_jru:
            fields["kind"] = "jru"
        self._waiting = _Message(element.line, [item], fields, depth)

    def _release(self) -> None:
        if self._waiting:
            self._done.append(self._waiting)
        self._waiting = None
