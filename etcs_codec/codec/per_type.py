"""What depends on the type of a message alone."""

from collections.abc import Callable
from typing import Generic, TypeVar

from etcs_codec.codec.message import TYPE_KEYS, Message

T = TypeVar("T")


class PerType(Generic[T]):
    """Works out once what all messages of one kind, version and number have in common."""

    def __init__(self, work_out: Callable[[Message], T]) -> None:
        self._work_out = work_out
        self._known: dict[object, T] = {}

    def of(self, message: Message) -> T:
        kind = message.kind
        key = kind, message.version, message.__dict__.get(TYPE_KEYS[kind])
        try:
            return self._known[key]
        except (KeyError, TypeError):
            found = self._work_out(message)
        if key[2] is None or type(key[2]) is int:  # which bounds the table
            self._known[key] = found
        return found
