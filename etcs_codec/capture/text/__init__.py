"""Text traces, read in stages, so that every notation works with every layout and framing.

1. The layout gives an `entry` for each place that holds data: `logs`, `tables`, `programming`,
   `markup`, `json_logs`. Data over several lines is joined by `dumps` and `wrapping`.
2. The notation gives its bytes: `literals` and `recognition`.
3. The `framing` cuts them into units, and `transport` takes the messages out of packets.
4. The `record_maker` decodes each message, and adds its time and parties.

One message in bare hex needs none of the first three, and is read here.
"""

from __future__ import annotations

import io
import re
from collections.abc import Iterable, Iterator
from itertools import tee
from typing import TYPE_CHECKING

from etcs_codec.capture.decoder import Decoder
from etcs_codec.capture.options import Options
from etcs_codec.capture.record import Record
from etcs_codec.capture.textfile import EmptyError, TextLines, marked_encoding
from etcs_codec.language.handover import HANDOVER
from etcs_codec.language.messages import RADIO
from etcs_codec.language.telegrams import TELEGRAM_BYTES

if TYPE_CHECKING:
    from etcs_codec.capture.text.mixed import MixedLines

_XML = (
    r"(?s)\s*+<(?:\?xml|!--|!DOCTYPE|([A-Za-z_][\w:.-]*+)(?:\s++[\w:.-]++\s*=|\s*/?>\s*<|>.*</\1>))"
)
_JSON = r'\ufeff?(?:\s*+(?:#|//)[^\n]*+)*+[\s\[]*+\{\s*+"[^"\n]*+"\s*+:'
_NUMBERS = frozenset(each.number for each in (*RADIO, *HANDOVER))


def read(stream: io.BufferedReader, source: str, options: Options) -> Iterator[Record]:
    head = stream.peek()
    text = head.decode(marked_encoding(head) or options.encoding or "utf-8", errors="replace")
    if "<" in text and re.match(_XML, text):
        from etcs_codec.capture.text import markup

        return markup.read(stream, source, options)
    lines = TextLines(stream, options.encoding)
    if "{" in text and re.match(_JSON, text):
        from etcs_codec.capture.text import json_logs

        return json_logs.read(lines, source, options)
    return read_lines(lines, source, "line", options)


def read_lines(lines: Iterable[str], source: str, unit: str, options: Options) -> Iterator[Record]:
    """`unit` is what a place is counted in: "line", "row" or "argument"."""
    (numbered,) = tee(enumerate(lines, 1), 1)  # which can be forked, to look ahead
    decoder = Decoder(options)
    decode, from_hex = decoder.decode, bytes.fromhex
    mixed: MixedLines | None = None
    found = False
    # How many spaces part the bytes of the lines that need no closer look. They follow the line
    # before, since "10 9B 02" may begin with a counter.
    gap: int | None = None if options.column else 0
    for number, line in numbered:
        bare = None
        if gap is not None:
            text = line.rstrip()
            try:
                raw = from_hex(text)
            except ValueError:
                pass
            else:
                size = len(raw)
                if len(text) + gap == size * (2 + gap) and text.lstrip("01 b"):
                    if (
                        size > 2 and raw[1] << 2 | raw[2] >> 6 == size  # L_MESSAGE
                        if raw[0] in _NUMBERS
                        else size in TELEGRAM_BYTES and raw[0] >> 7
                    ) or (mixed and mixed.maker.cutter.is_single(raw)):
                        found = True
                        yield decode(Record(source, f"{unit} {number}", raw))
                        continue
                    bare = raw
        if mixed is None:
            from etcs_codec.capture.text.mixed import MixedLines

            mixed = MixedLines(source, unit, options, decoder, numbered, gap)
        mixed.maker.found |= found
        at_hand = lines.arrived - number if isinstance(lines, TextLines) else 0
        yield from mixed.feed(number, line, bare, at_hand)
        gap = mixed.gap
    if mixed:
        mixed.maker.found |= found
        yield from mixed.finish()
    elif not found:
        raise EmptyError
