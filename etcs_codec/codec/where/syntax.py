"""From the text of a filter to a tree of comparisons.

Names and values are cut out first, since `100 km/h` is no Python. Python's parser then arranges
the operators between their placeholders. Its tree is only read, and never run.
"""

import ast
import re
from typing import Literal, NamedTuple

from etcs_codec.errors import EtcsError
from etcs_codec.text import shown

MAX_CHARACTERS = 4000
MAX_DEPTH = 16

_KEYWORD = r"(?i:and|or|not|in)(?![^\s()\[\]{}'\"])"
_WORD = rf"""(?!{_KEYWORD})[^\s=!<>()\[\]{{}},&|'"]+"""
_TOKEN = re.compile(
    rf"""\s*+(?:(?P<quoted>'[^']*+'|"[^"]*+")
        | (?P<sign>[=!<>]=|&&|\|\||[<>!()\[\]{{}},]|{_KEYWORD})
        | (?P<words>{_WORD}(?:\s++{_WORD})*+)
        | (?P<stray>.))""",
    re.VERBOSE | re.DOTALL,
)
_AS_IN_WIRESHARK = {"&&": "and", "||": "or", "!": "not"}
_STRAY = {"=": "; write ==", "&": "; write and", "|": "; write or"}
_SIGNS = {ast.Eq: "==", ast.NotEq: "!=", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}
_SIGNS |= {ast.In: "in", ast.NotIn: "not in"}
_FORM = (
    "expected comparisons like V_TRAIN > 100 km/h, joined by and, or and not; a value needs "
    "quotes if it has brackets or one of these words"
)


class Operand(NamedTuple):
    text: str
    is_quoted: bool


class Chain(NamedTuple):
    """`a < b <= c`, with one sign fewer than operands. What follows `in` may be a list."""

    operands: list[Operand | list[Operand]]
    signs: list[str]


class Logic(NamedTuple):
    word: Literal["and", "or", "not"]
    parts: list["Logic | Chain"]


def parse(text: str) -> Logic | Chain:
    if len(text) > MAX_CHARACTERS:
        raise EtcsError(f"expected at most {MAX_CHARACTERS:,} characters, found {len(text):,}")
    operands: dict[str, Operand] = {}
    tokens = []
    for token in _TOKEN.finditer(text.strip()):
        if stray := token["stray"]:
            raise EtcsError(f"unexpected {shown(stray)}{_STRAY.get(stray, '; close the quote')}")
        if sign := token["sign"]:
            tokens.append(_AS_IN_WIRESHARK.get(sign, sign.lower()))
            continue
        tokens.append(f"x{len(operands)}")
        quoted = token["quoted"]
        written = quoted[1:-1] if quoted else " ".join(token["words"].split())
        operands[tokens[-1]] = Operand(written, bool(quoted))
    try:
        tree = ast.parse(" ".join(tokens), mode="eval")
    except (SyntaxError, RecursionError, MemoryError):
        raise EtcsError(_FORM) from None
    return _condition(tree.body, operands, 0)


def _condition(node: ast.expr, operands: dict[str, Operand], depth: int) -> Logic | Chain:
    if depth > MAX_DEPTH:
        raise EtcsError(f"nested more than {MAX_DEPTH} deep")
    match node:
        case ast.BoolOp(word, parts):
            inner = [_condition(each, operands, depth + 1) for each in parts]
            return Logic("and" if isinstance(word, ast.And) else "or", inner)
        case ast.UnaryOp(ast.Not(), part):
            return Logic("not", [_condition(part, operands, depth + 1)])
        case ast.Compare(first, signs, others):
            sides = [_side(each, operands) for each in (first, *others)]
            return Chain(sides, [_SIGNS[type(sign)] for sign in signs])
    return Chain([_operand(node, operands)], [])


def _side(node: ast.expr, operands: dict[str, Operand]) -> Operand | list[Operand]:
    if isinstance(node, ast.Tuple | ast.List | ast.Set) and node.elts:
        return [_operand(each, operands) for each in node.elts]
    return _operand(node, operands)


def _operand(node: ast.expr, operands: dict[str, Operand]) -> Operand:
    if not isinstance(node, ast.Name):
        raise EtcsError(_FORM)
    return operands[node.id]
