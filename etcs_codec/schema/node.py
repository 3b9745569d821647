"""Decoded values: plain objects whose attributes are the variables, in wire order."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from functools import lru_cache
from typing import TYPE_CHECKING, Any, Protocol, TypeVar, Unpack

from etcs_codec.errors import EncodeError
from etcs_codec.schema.variable import Element
from etcs_codec.stubs import Attributes, Values
from etcs_codec.text import shown, suggestion

N = TypeVar("N", bound="Node")

set_unchecked = object.__setattr__
_NAMES = {
    *Attributes.__annotations__,
    "kind",
    "version",
    "surplus",
    "assumed",
    "_layout",
    "__dict__",
}


class UnknownNameError(EncodeError, AttributeError):
    """No layout has the name that was set."""


class Node(Attributes):
    """A list element or a named part of a packet."""

    __slots__ = ("__dict__",)

    def __init__(self, **values: Any) -> None:
        self.__dict__ = values

    if not TYPE_CHECKING:  # or a type checker would let any name be set

        def __setattr__(self, name: str, value: Any) -> None:
            is_known = name in _NAMES or hasattr(type(self), name)
            if not is_known and (fault := _fault_in(name)) and not _is_plain_word(name, self):
                raise UnknownNameError(fault)
            set_unchecked(self, name, value)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value!r}" for name, value in vars(self).items())
        return f"{type(self).__name__}({values})"


class Derived:
    """An attribute worked out when it is asked for, so never stale. Setting it overrides it."""

    def __init__(self, compute: Callable[[Any], Any]) -> None:
        self._compute = compute
        self.__doc__ = compute.__doc__

    def __get__(self, node: Node | None, owner: type) -> Any:
        return self if node is None else self._compute(node)


class PacketLayout(Hashable, Protocol):
    number: int | None

    def walk(self, version: str) -> Iterator[Element]: ...
    def derive(self, node: Node, version: str, name: str) -> Any: ...


class Packet(Node):
    """A packet. `Packet(57, T_MAR="15 s")` gets its layout from the message that it joins."""

    __slots__ = ("_layout",)
    _layout: tuple[PacketLayout, str]  # with the version

    def __init__(self, number: int, /, **values: Unpack[Values]) -> None:
        set_unchecked(self, "__dict__", {"NID_PACKET": number, **values})

    @Derived
    def L_PACKET(self) -> Any:
        """The length in bits. Set it to "force 99" to write a wrong one."""
        return self._derive("L_PACKET")

    @property
    def payload(self) -> Any:
        """OTHER_DATA as its registered schema reads it, or None. Assign it whole to change it."""
        return vars(self)["payload"] if "payload" in vars(self) else self._derive("payload")

    @payload.setter
    def payload(self, values: Any) -> None:
        vars(self).pop("OTHER_DATA", None)
        vars(self)["payload"] = values

    def _derive(self, name: str) -> Any:
        if not hasattr(self, "_layout"):
            raise AttributeError(f"this packet has no {name}, or is in no message yet")
        definition, version = self._layout
        return definition.derive(self, version, name)

    def __repr__(self) -> str:
        number, *values = (f"{name}={value!r}" for name, value in vars(self).items())
        return f"Packet({', '.join([number.removeprefix('NID_PACKET='), *values])})"


def make_node(kind: type[Node], values: dict[str, Any]) -> Node:
    node = object.__new__(kind)
    set_unchecked(node, "__dict__", values)
    return node


def draft_of(kind: type[N]) -> type[N]:
    """A class for nodes that are being filled. Setting `__class__` to `kind` finishes one.

    It checks no names. CPython also fills an object several times faster if its class has always
    had the same attributes, so each layout has a draft of its own.
    """
    plain = {name: vars(object)[name] for name in ("__new__", "__init__", "__setattr__")}
    return type(kind.__name__, (kind,), {"__slots__": (), **plain})


def _is_plain_word(name: str, node: Node) -> bool:
    """`speed` is a slip on a packet that has `speeds`, and a program's own note anywhere else."""
    ours = {name + "s", name.removesuffix("s")} & _NAMES
    return name.islower() and bool(ours) and ours.isdisjoint(vars(node))


@lru_cache(maxsize=256)
def _fault_in(name: str) -> str:
    """A program may keep notes of its own on a node, under names that are unlike ours."""
    known = sorted(each for each in _NAMES if not each.startswith("_"))
    prefix, underscore, _ = name.partition("_")
    has_our_prefix = underscore and any(each.startswith(prefix + "_") for each in known)
    if (name.isupper() and has_our_prefix) or suggestion(name, known, cutoff=0.8):
        return f"there is no variable {shown(name)}{suggestion(name, known)}"
    return ""
