"""Text traces.

Bare hex, one message a line, is read here. The first line of any other shape calls in `mixed`,
which tells log lines from tables and programming files.
"""

from __future__ import annotations

import io
import re
from collections.abc import Iterable, Iterator
from itertools import tee
from typing import TYPE_CHECKING

from etcs_codec.capture.decoder import Decoder
from etcs_codec.capture.options import Options
from etcs_codec.capture.record import Aside, Record
from etcs_codec.capture.textfile import UnreadableError, marked_encoding, text_lines

if TYPE_CHECKING:
    from etcs_codec.capture.text.mixed import MixedLines

_XML = (
    r"(?s)\s*+<(?:\?xml|!--|!DOCTYPE|([A-Za-z_][\w:.-]*+)(?:\s++[\w:.-]++\s*=|\s*/?>\s*<|>.*</\1>))"
)


def read(stream: io.BufferedReader, source: str, options: Options) -> Iterator[Record]:
    head = stream.peek()
    text = head.decode(marked_encoding(head) or options.encoding or "utf-8", errors="replace")
    if "<" in text and re.match(_XML, text):
        from etcs_codec.capture.text import markup

        return markup.read(stream, source, options)
    return read_lines(text_lines(stream, options.encoding), source, "line", options)


def read_lines(lines: Iterable[str], source: str, unit: str, options: Options) -> Iterator[Record]:
    """`unit` is what a place is counted in: "line" or "argument"."""
    (lines,) = tee(lines, 1)  # which can be forked, to look ahead
    decoder = Decoder(options)
    decode, from_hex = decoder.decode, bytes.fromhex
    mixed: MixedLines | None = None
    found = False
    # How many spaces part the bytes of the lines that need no closer look. They follow the line
    # before, since "10 9B 02" may begin with a counter.
    gap: int | None = None if options.column else 0
    for number, line in enumerate(lines, 1):
        if gap is not None:
            text = line.rstrip()
            try:
                raw = from_hex(text)
            except ValueError:
                pass
            else:
                if len(text) + gap == len(raw) * (2 + gap) and text.lstrip("01 "):
                    found = True
                    place = f"{unit} {number}"
                    if not (options.bypass and decoder.bypassed(source, place, raw)):
                        yield decode(Record(source, place, raw))
                    continue
        if mixed is None:
            from etcs_codec.capture.text.mixed import MixedLines

            mixed = MixedLines(source, unit, options, decoder, lines, gap)
        for record in mixed.feed(number, line, found):
            found = found or not isinstance(record.error, Aside)
            yield record
        gap = mixed.gap
    if mixed:
        for record in mixed.finish():
            found = True
            yield record
    if not found:
        raise mixed.recorder.nothing_found() if mixed else UnreadableError("the input is empty")
