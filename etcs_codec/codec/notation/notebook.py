"""A message in a Jupyter notebook: its tree, in which each packet and list item folds."""

from html import escape
from itertools import pairwise

from etcs_codec.codec.message import Message
from etcs_codec.codec.notation.display import tree

_STEP = len("  ")


def as_html(message: Message) -> str:
    html = ['<div style="font-family: monospace; white-space: pre; text-align: left">']
    for line, following in pairwise([*tree(message), ""]):
        steps = _depth(following) - _depth(line)
        if steps > 0:  # its indent comes before the marker, so that the marker moves in with it
            indent = f' style="margin-left: {_STEP * _depth(line)}ch"'
            html.append(f"<details open><summary{indent}>{escape(line.lstrip())}</summary>")
        else:
            html.append(f"<div>{escape(line)}</div>{'</details>' * -steps}")
    return "".join([*html, "</div>"])


def as_text(message: Message) -> str:
    return "\n".join(tree(message))


def _depth(line: str) -> int:
    return (len(line) - len(line.lstrip(" "))) // _STEP
