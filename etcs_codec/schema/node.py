"""Decoded values: plain objects whose attributes are the variables, in wire order."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from typing import TYPE_CHECKING, Any, Protocol

from etcs_codec.schema.variable import Element


class Node:
    """A list element or a named part of a packet."""

    __slots__ = ("__dict__",)

    def __init__(self, **values: Any) -> None:
        self.__dict__ = values

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...

        def __setattr__(self, name: str, value: Any) -> None: ...

    def __eq__(self, other: object) -> bool:
        return _kind_of(other) is _kind_of(self) and vars(other) == vars(self)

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

    def __init__(self, number: int, /, **values: Any) -> None:
        self.__dict__ = {"NID_PACKET": number, **values}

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
    node.__dict__ = values
    return node


def variant_of(kind: type[Node]) -> type[Node]:
    """A subclass for the nodes of one layout, which passes for `kind`.

    CPython fills an object several times faster if its class has always had the same attributes.
    """
    members = {"__slots__": (), "__init__": object.__init__, "__reduce__": _reduced, "_kind": kind}
    return type(kind.__name__, (kind,), members)


def _kind_of(node: object) -> type:
    return getattr(type(node), "_kind", type(node))


def _reduced(node: Node) -> tuple[Any, ...]:
    """A copy is of the plain kind."""
    return make_node, (_kind_of(node), {}), node.__getstate__()
