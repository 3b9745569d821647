"""What the two compilers share. Only names and numbers from the schemas reach the source."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from typing import Any, TypeVar

from etcs_codec.schema.catalogue import Definition
from etcs_codec.schema.structure import When
from etcs_codec.schema.variable import Variable

K = TypeVar("K")
V = TypeVar("V")

_DIGIT_BITS = 30


class Misfit(ValueError):
    """Compiled code met something that it cannot take. It leaves finding out what to others."""


class Lazy(dict[K, V]):
    """A table whose entries are made on first use."""

    def __init__(self, make: Callable[[K], V]) -> None:
        self._make = make

    def __missing__(self, key: K) -> V:
        value = self[key] = self._make(key)
        return value


def words(run: Sequence[Variable]) -> list[list[Variable]]:
    """A run of variables in pieces that fit one digit of a Python integer, where it is fastest."""
    pieces: list[list[Variable]] = []
    for variable in run:
        if not pieces or width_of(pieces[-1]) + variable.width > _DIGIT_BITS:
            pieces.append([])
        pieces[-1].append(variable)
    return pieces


def width_of(run: Sequence[Variable]) -> int:
    return sum(variable.width for variable in run)


class Source:
    """The text of one function for one definition and version."""

    def __init__(self, definition: Definition, version: str) -> None:
        self.definition = definition
        self.version = version
        # Each qualifier is kept in a local of its own name.
        self.qualifiers = {
            element.qualifier for element in definition.walk(version) if isinstance(element, When)
        }
        self._lines: list[str] = []
        self._depth = 1
        self._serial = count()
        self._globals: dict[str, Any] = {"Misfit": Misfit}

    def line(self, text: str) -> None:
        self._lines.append("    " * self._depth + text)

    @contextmanager
    def suite(self, header: str) -> Iterator[None]:
        self.line(f"{header}:")
        self._depth += 1
        length = len(self._lines)
        yield
        if len(self._lines) == length:
            self.line("pass")
        self._depth -= 1

    def refuse(self, condition: str) -> None:
        self.line(f"if {condition}: raise Misfit")

    def local(self, stem: str) -> str:
        return f"{stem}{next(self._serial)}"

    def constant(self, value: object) -> str:
        name = self.local("constant")
        self._globals[name] = value
        return name

    def condition(self, when: When) -> str:
        if isinstance(when.values, range):
            return f"if {when.values.start} <= {when.qualifier} < {when.values.stop}"
        return "if " + " or ".join(f"{when.qualifier} == {value}" for value in when.values)

    def function(self, parameters: str) -> Any:
        text = "\n".join([f"def compiled({parameters}):", *self._lines])
        label = f"<{self.definition.title}, version {self.version}>"
        exec(compile(text, label, "exec"), self._globals)
        return self._globals["compiled"]
