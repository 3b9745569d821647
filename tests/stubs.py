"""Derives etcs_codec/stubs.py from the schemas. Run `python -m tests.stubs` to write it anew."""

from pathlib import Path

from etcs_codec.codec.kinds import EITHER_PACKET, KINDS
from etcs_codec.codec.notation.names import everything
from etcs_codec.language.juridical.header import UNKNOWN
from etcs_codec.language.packets import TRACK, TRAIN
from etcs_codec.language.versions import JRU_ISSUES, VERSIONS
from etcs_codec.schema.structure import Group, Repeat
from etcs_codec.schema.variable import Variable

PATH = Path(__file__).parent.parent / "etcs_codec" / "stubs.py"
OF_RECORDS = {"time": "Of a JRU record", "fault": "Why the message in a JRU record is unread"}
_HEAD = '''"""Every name that a message or a part of one can hold, for type checkers and editors.

Do not edit: `python -m tests.stubs` derives it from the schemas. All values are `Any`, since they
are read as raw values and may be set as text.
"""

# ruff: noqa: E501
# fmt: off

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal, TypedDict

# Any text passes, so that a variable does. The plugin for mypy holds a literal to these.'''
_KEYWORDS = '''

if TYPE_CHECKING:  # it would take milliseconds to make
    class Values(TypedDict, total=False):
        """The keywords of a builder."""
'''


def titles():
    """By name; empty where it has none."""
    found = {}

    def visit(group, version):
        for key, element in group.contents(version).items():
            inner = element.item(version) if isinstance(element, Repeat) else element
            is_variable = isinstance(inner, Variable)
            for name in (key, inner.name, *inner.formerly) if is_variable else (key,):
                found.setdefault(name, inner.title if is_variable else "")
            if isinstance(inner, Group):
                visit(inner, version)

    unknown = (TRACK.unknown, TRAIN.unknown, *UNKNOWN.values())
    for definition in (*(each.definition for each in everything()), *unknown):
        for version in sorted(definition.versions, reverse=True):
            visit(definition, version)
    return dict(sorted((found | OF_RECORDS).items()))


def stubs():
    names = titles()
    choices = {
        "Kind": KINDS,
        "AnyKind": [*KINDS, EITHER_PACKET],
        "Version": VERSIONS,
        "Issue": JRU_ISSUES,
    }
    lines = [_HEAD]
    for alias, words in choices.items():
        lines.append(f"{alias} = Literal[{', '.join(map(_quoted, words))}] | str")
    lines += ["", "", "class Attributes:", "    __slots__ = ()"]
    for name, title in names.items():
        lines += [f"    {name}: Any", *[f'    """{title}"""'] * bool(title)]
    lines.append(_KEYWORDS)
    lines += (f"        {name}: Any" for name in (*names, "surplus") if name != "fault")
    lines += ["else:", "    Values = dict"]
    return "\n".join(lines) + "\n"


def _quoted(word):
    return f'"{word}"'


if __name__ == "__main__":
    PATH.write_text(stubs(), encoding="utf-8", newline="\n")
