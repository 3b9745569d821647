"""docs/reference.md lists every public name, with its real signature."""

import ast
import importlib
import inspect
import re
from functools import cache

import pytest

from etcs_codec.session import Notice, notices
from tests.support import TESTS
from tests.surface import DOCUMENTED

DOCS = TESTS.parent / "docs"
ROW = re.compile(r"^\| `(\w+)(\(.*?\))?` \| (.+) \|$", re.MULTILINE)


def rows(text):
    """By import path: the signature as it is written, and the description."""
    sections = re.split(r"^## `(\S+)`$", text, flags=re.MULTILINE)[1:]
    return {
        f"{module}.{name}": (written, description)
        for module, section in zip(sections[::2], sections[1::2], strict=True)
        for name, written, description in ROW.findall(section)
    }


LISTED = rows((DOCS / "reference.md").read_text("utf-8"))


def resolve(path):
    module, _, name = path.rpartition(".")
    try:
        return getattr(importlib.import_module(module), name)
    except AttributeError:
        return importlib.import_module(path)


def public_paths():
    paths, modules = set(), {f"etcs_codec{name}" for name in DOCUMENTED}
    for page in (DOCS.parent / "README.md", *DOCS.glob("*.md")):
        for line in re.findall(r"from etcs_codec\S* import .*", page.read_text("utf-8")):
            node = ast.parse(line).body[0]
            for path in (f"{node.module}.{alias.name}" for alias in node.names):
                is_module = inspect.ismodule(resolve(path))
                modules.add(path if is_module else node.module)
                paths |= set() if is_module else {path}
    for module in modules:
        names = getattr(importlib.import_module(module), "__all__", ())
        paths |= {f"{module}.{name}" for name in names}
    return paths | {
        f"{notices.__name__}.{name}"
        for name, each in inspect.getmembers(notices, inspect.isclass)
        if issubclass(each, Notice) and each not in (Notice, notices.TypedNotice)
    }


class Elided:
    def __repr__(self):
        return "..."


def signature(thing):
    """Without types and private parameters. A default that is no literal is shown as `...`."""

    def plain(parameter):
        default = parameter.default
        is_literal = type(default) in (type(None), bool, int, float, str, bytes, tuple)
        shown = default if is_literal or default is parameter.empty else Elided()
        return parameter.replace(annotation=parameter.empty, default=shown)

    parameters = inspect.signature(thing).parameters.values()
    return str(inspect.Signature([plain(each) for each in parameters if each.name[0] != "_"]))


def test_every_public_name_is_listed():
    assert sorted(public_paths() - LISTED.keys()) == []


@pytest.mark.parametrize("module", sorted({path.rpartition(".")[0] for path in LISTED}))
def test_signatures_are_the_real_ones(module):
    for path, (written, _) in LISTED.items():
        if path.rpartition(".")[0] == module:
            thing = resolve(path)
            if written or inspect.isfunction(thing):
                assert written == signature(thing), path


@cache
def members(cls):
    """With the attributes that are only annotated, or that are set on an instance."""
    names = set(dir(cls))
    for base in cls.__mro__:
        names |= inspect.get_annotations(base).keys()
        if base.__module__.startswith("etcs_codec."):
            names |= set(re.findall(r"self\.(\w+)", inspect.getsource(base)))
    return names


def test_the_members_that_are_named_exist():
    named = [
        (path, member)
        for path, (_, description) in LISTED.items()
        for member in re.findall(r"`\.(\w+)", description)
    ]
    assert len(named) > 100
    assert [(path, name) for path, name in named if name not in members(resolve(path))] == []
