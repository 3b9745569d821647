"""The files in a folder."""

import os
import re
from collections.abc import Iterable

_HOUSEKEEPING = (  # compiled when it is first used
    r"(?i)(?:^|[/\\])(?:\.[^./\\]|~\$|__MACOSX|Thumbs\.db$|desktop\.ini$"
    r"|(?:README|LICEN[CS]E)(?:\.md|\.txt|\.rst)?$)"
)


def is_housekeeping(name: str) -> bool:
    """A hidden file, a README, or what a file manager or Excel leaves beside the recordings."""
    return bool(re.search(_HOUSEKEEPING, name))


def files_of(path: str) -> list[str]:
    """A folder's files at any depth, run2 before run10. Any other path stands for itself.

    So does a folder that is empty or cannot be listed, for its reader to report.
    """
    if not os.path.isdir(path):
        return [path]
    files, waiting, seen = [], [path], set()
    while waiting:
        each = waiting.pop()
        if not os.path.isdir(each):
            if os.path.isfile(each) or not os.path.exists(each):  # a pipe would wait for ever
                files.append(each)
        elif (real := os.path.realpath(each)) not in seen:  # links may lead in a circle
            seen.add(real)
            try:
                waiting += (os.path.join(each, name) for name in _last_first(os.listdir(each)))
            except OSError:
                files.append(each)
    return files or [path]


def _last_first(names: Iterable[str]) -> list[str]:
    def key(name: str) -> tuple[str, str]:
        return re.sub("[0-9]+", lambda digits: digits[0].zfill(20), name), name

    return sorted((name for name in names if not is_housekeeping(name)), key=key, reverse=True)
