"""Describes what a program can use of the package, and finds where a later version breaks it.

With the released source on PYTHONPATH, `python tests/surface.py RELEASED_FOLDER` prints the
description that is kept in tests/stored/.
"""

import ast
import enum
import inspect
import json
import pkgutil
import re
import sys
from functools import cache
from pathlib import Path

import click
import griffe

import etcs_codec
from etcs_codec.cli import main

DOCUMENTED = (
    "",
    ".airgap",
    ".airgap.euroradio",
    ".fuzzing.strategies",
    ".ntc",
    ".report",
    ".session",
)
# Shown in the manual or used in fuzz/ without an import statement of their own.
REACHED = (
    "airgap.balise.errors.CodingError",
    "airgap.euroradio.ale.checksum",
    "codec.juridical.message.JruMessage",
    "codec.message.Assumption",
    "language.versions.VERSIONS",
)
_IMPORT = re.compile(r"from etcs_codec\S* import (?:\([^)]*\)|.*)")
_ENUM = "enum"  # whose signature is that of the Python version
_POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")
_PROTOCOLS = {"__bytes__", "__truediv__", "__iter__", "__aiter__", "__len__", "__call__"}
_PROTOCOLS |= {"__enter__", "__aenter__", "__getitem__", "__contains__"}


def released_paths(folder):
    paths = {f"etcs_codec.{path}" for path in REACHED}
    for package in (f"etcs_codec{name}" for name in DOCUMENTED):
        paths |= {f"{package}.{name}" for name in pkgutil.resolve_name(package).__all__}
    for file in (folder / "README.md", *folder.glob("docs/*.md"), *folder.glob("fuzz/**/*.py")):
        for statement in _IMPORT.findall(file.read_text("utf-8")):
            node = ast.parse(statement).body[0]
            paths |= {f"{node.module}.{alias.name}" for alias in node.names}
    return sorted(paths)


def describe(paths):
    """By name: the parameters of a callable or command, the choices of an option, or None."""
    surface = dict(_commands("etcs", main))
    for path in paths:
        try:
            found = pkgutil.resolve_name(path)
        except (ImportError, AttributeError):
            continue
        surface[path] = _parameters(found)
        package, _, name = path.rpartition(".")
        if name in getattr(sys.modules.get(package), "__all__", ()):
            surface[f"{path} in __all__"] = None
        if inspect.isclass(found):
            surface |= _members(path, found)
        elif inspect.isfunction(found):
            for returned in _returned_classes(found):
                surface |= _members(f"{path}()", returned)
    return surface


def breaks(released, current):
    """In words, each way in which a program for `released` fails with `current`."""
    for name, old in released.items():
        if name not in current:
            yield f"{name} is gone"
        elif isinstance(old, dict):
            yield from (f"{name}: {text}" for text in _option_breaks(old, current[name]))
        elif old is not None and current[name] != _ENUM:
            yield from (f"{name}: {text}" for text in _call_breaks(old, current[name]))


def _call_breaks(old, new):
    if new is None:
        yield "cannot be called"
        return
    for place, (name, kind, default) in enumerate(old):
        if name.startswith("_"):
            continue
        if kind.startswith("VAR_"):
            fitting = [default for _, its_kind, _ in new if its_kind == kind]
        else:
            fitting = [
                its_default
                for its_place, (its_name, its_kind, its_default) in enumerate(new)
                if its_kind in (kind, "POSITIONAL_OR_KEYWORD")
                and (its_name == name or kind == "POSITIONAL_ONLY")
                and (its_place == place or kind == "KEYWORD_ONLY")
            ]
        if not fitting:
            yield f"{name} is gone or has moved"
        elif default not in (None, fitting[0]):
            yield f"{name} has lost its default {default}"
    names, places = {name for name, *_ in old}, sum(kind in _POSITIONAL for _, kind, _ in old)
    for name, kind, default in new[places:]:
        if default is None and name not in names and not kind.startswith("VAR_"):
            yield f"{name} is new and required"


def _option_breaks(old, new):
    if old["values"] not in (new["values"], 1 if new["values"] == -1 else None):
        yield "takes another number of values"
    if new["required"] > old["required"] or new["repeats"] < old["repeats"]:
        yield "has become required, or cannot be repeated"
    if new["choices"] and not (old["choices"] and {*old["choices"]} <= {*new["choices"]}):
        yield "has fewer choices"


def _parameters(function):
    if not callable(function):
        return None
    if isinstance(function, enum.EnumType):
        return _ENUM
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # an exception that keeps the built-in constructor
        return None
    return [[each.name, each.kind.name, _default(each.default)] for each in parameters]


def _default(value):
    if value is inspect.Parameter.empty:
        return None
    return repr(value) if type(value) in (type(None), bool, int, float, str, bytes) else "..."


@cache
def _source():
    """griffe sees the attributes that `__init__` sets, which the class itself does not show."""
    return griffe.load("etcs_codec", search_paths=[Path(etcs_codec.__file__).parent.parent])


def _declared(thing):
    return _source()[f"{thing.__module__}.{thing.__qualname__}".removeprefix("etcs_codec.")]


def _is_ours(thing):
    return getattr(thing, "__module__", "").startswith("etcs_codec.")


def _members(path, cls):
    names = {name for base in cls.__mro__ if _is_ours(base) for name in _declared(base).members}
    members = {
        f"{path}.{name}": _parameters(method) if inspect.isroutine(method) else None
        for name in sorted(names)
        if name in _PROTOCOLS or not name.startswith("_")
        for method in [getattr(cls, name, None)]
    }
    if issubclass(cls, etcs_codec.EtcsError):
        members[f"{path} is an EtcsError"] = None
    return members


def _returned_classes(function):
    written = function.__annotations__.get("return", "")
    scope = vars(inspect.getmodule(function))
    named = (scope.get(word) for word in re.findall(r"\w+", str(written)))
    return [each for each in named if inspect.isclass(each) and _is_ours(each)]


def _commands(path, command):
    arguments = [each for each in command.params if isinstance(each, click.Argument)]
    required = (each for each in command.params if each.required and each not in arguments)
    yield path, [[each.opts[0], "KEYWORD_ONLY", None] for each in required]
    for each in command.params:
        option = {
            "values": 0 if getattr(each, "is_flag", False) else each.nargs,
            "required": each.required,
            "repeats": each.multiple,
            "choices": list(getattr(each.type, "choices", ())),
        }
        if each in arguments:
            yield f"{path} argument {arguments.index(each) + 1}", option
        else:
            yield from ((f"{path} {flag}", option) for flag in each.opts + each.secondary_opts)
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from _commands(f"{path} {name}", command.get_command(context, name))


if __name__ == "__main__":
    paths = released_paths(Path(sys.argv[1]))
    rows = (f"{json.dumps(name)}: {json.dumps(it)}" for name, it in describe(paths).items())
    print('{"paths": ' + json.dumps(paths, indent=0) + ',\n"surface": {')
    print(",\n".join(rows) + "\n}}")
