"""Putting users' text into messages and onto terminals."""

from collections.abc import Iterable


def printable(text: str) -> str:
    """`text` with each control character written as an escape."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def quoted(text: str) -> str:
    """`text` in double quotes, escaped so that YAML reads it back."""
    return '"' + printable(text.replace("\\", "\\\\").replace('"', '\\"')) + '"'


def shown(value: object) -> str:
    """A value of any size or type, short enough for an error message."""
    if isinstance(value, str):
        return quoted(value if len(value) <= 48 else value[:45] + "...")
    if isinstance(value, int) and value.bit_length() > 128:
        return f"a number of {value.bit_length()} bits"
    if isinstance(value, int | float):
        return str(value)
    return "nothing" if value is None else f"a value of type {type(value).__name__}"


def listed(items: Iterable[object], last: str = "or") -> str:
    """`a, b or c`."""
    *others, final = map(str, items)
    return f"{', '.join(others)} {last} {final}" if others else final


def counted(count: int, noun: str) -> str:
    """`1 byte`, `2 bytes`."""
    return f"{count} {noun}" + ("" if count == 1 else "s")


def suggestion(word: str, known: Iterable[str], cutoff: float = 0.7) -> str:
    """A "did you mean" clause to append to an error, or nothing if no name is close."""
    from difflib import get_close_matches

    names = {name.lower(): name for name in known}
    close = get_close_matches(word[:64].lower(), names, n=1, cutoff=cutoff)
    return f"; did you mean {names[close[0]]}?" if close else ""
