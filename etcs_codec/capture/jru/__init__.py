"""JRU files: records back to back, or each behind its length or a container's header."""

import io
from collections.abc import Iterator
from itertools import chain

from etcs_codec.capture.jru.scanning import Scanner
from etcs_codec.capture.jru.stretches import explained
from etcs_codec.capture.options import Options
from etcs_codec.capture.record import Record


def read(stream: io.BufferedReader, source: str, options: Options) -> Iterator[Record]:
    is_stated = bool(options.input_format or options.kind or options.jru_issue)
    return chain.from_iterable(explained(Scanner(stream, source, options), is_stated))
