"""Taking a document apart, so that every fault names its path and no key is passed over."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar, overload

from etcs_codec.errors import EtcsError
from etcs_codec.schema.errors import EncodeError
from etcs_codec.schema.meaning import integer
from etcs_codec.session.notation import parse_quantity
from etcs_codec.text import listed, shown, suggestion

T = TypeVar("T")
D = TypeVar("D")
Parser = Callable[[Any], T]

_REQUIRED: Any = object()


@contextmanager
def under(path: str) -> Iterator[None]:
    """Put `path` in front of an error's own."""
    try:
        yield
    except EncodeError as error:
        raise error.under(path) from None
    except EtcsError as error:
        raise EncodeError(str(error), path) from None


class Section:
    """A mapping. Paths in its errors start from it."""

    def __init__(self, values: object) -> None:
        if not isinstance(values, Mapping):
            raise EncodeError(f"expected names with values, found {shown(values)}")
        self._values = dict(values)
        self._known: list[str] = []

    def __contains__(self, key: str) -> bool:
        return key in self._values

    @overload
    def take(self, key: str, parse: Parser[T]) -> T: ...

    @overload
    def take(self, key: str, parse: Parser[T], default: D) -> T | D: ...

    def take(self, key: str, parse: Parser[Any], default: Any = _REQUIRED) -> Any:
        self._known.append(key)
        if key not in self._values:
            if default is _REQUIRED:
                near = suggestion(key, map(str, self._values)).replace("did you mean", "is it")
                raise EncodeError(f"is missing{near}", key)
            return default
        with under(key):
            return parse(self._values[key])

    def each(self, key: str, parse: Parser[T]) -> list[T]:
        """A list; a single value stands for a list of one."""
        given = self.take(key, lambda value: value if isinstance(value, list) else [value], [])
        items = []
        for index, value in enumerate(given):
            with under(f"{key}[{index}]"):
                items.append(parse(value))
        return items

    def close(self) -> None:
        for key in self._values:
            if key not in self._known:
                hint = suggestion(str(key), self._known) or f"; expected {listed(self._known)}"
                raise EncodeError(f"unknown name{hint}", str(key)[:64])


def section(read: Callable[[Section], T]) -> Parser[T]:
    def parse(values: object) -> T:
        given = Section(values)
        result = read(given)
        given.close()
        return result

    return parse


def text(value: object) -> str:
    if not isinstance(value, str | int | float):
        raise EtcsError(f"expected text, found {shown(value)}")
    return str(value)


def mapping(value: object) -> dict[str, Any]:
    if not isinstance(value, Mapping):
        raise EtcsError(f"expected names with values, found {shown(value)}")
    return {str(key): each for key, each in value.items()}


def whole(lowest: int, highest: int) -> Parser[int]:
    def parse(value: object) -> int:
        number = integer(text(value))
        if number is None or not lowest <= number <= highest:
            raise EtcsError(
                f"expected a whole number from {lowest} to {highest}, found {shown(value)}"
            )
        return number

    return parse


def amount(
    units: Mapping[str, float], lowest: float, highest: float, step: float = 0
) -> Parser[float]:
    unit, factor = next(iter(units.items()))

    def parse(value: object) -> float:
        number = parse_quantity(value, units)
        if not lowest <= number <= highest or (step and number % step):
            steps = f" in steps of {step:g}" * bool(step)
            span = f"{lowest / factor:,.10g} to {highest / factor:,.10g} {unit}"
            raise EtcsError(f"expected {span}{steps}, found {shown(value)}")
        return number

    return parse


def one_of(choices: Mapping[str, T]) -> Parser[T]:
    """In any case of letters."""
    folded = {name.lower(): choice for name, choice in choices.items()}

    def parse(value: object) -> T:
        word = text(value).lower()
        if word not in folded:
            raise EtcsError(f"expected {listed(choices)}, found {shown(value)}")
        return folded[word]

    return parse


truth = one_of({"true": True, "false": False, "yes": True, "no": False})
