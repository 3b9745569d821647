"""Taking a document apart, so that every fault names its path and no key is passed over.

A `form` declares the keys of a section once, for its reader and for the JSON Schema of editors.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, NamedTuple, TypeVar, overload

from etcs_codec.codec.notation.json_schema import Schema
from etcs_codec.errors import EtcsError
from etcs_codec.schema.errors import EncodeError
from etcs_codec.schema.meaning import integer
from etcs_codec.session.notation import ACCELERATION, KM_PER_HOUR, METRES, parse_quantity
from etcs_codec.text import listed, shown, suggestion

T = TypeVar("T")
D = TypeVar("D")
Parser = Callable[[Any], T]

REQUIRED: Any = object()
_TEXT: Schema = {"anyOf": [{"type": ["string", "number"]}]}


@dataclass(frozen=True)
class Value(Generic[T]):
    """A parser with the JSON Schema of what it takes. One without a schema takes text."""

    parse: Callable[..., T]
    schema: Schema

    def __call__(self, value: object, *context: Any) -> T:
        return self.parse(value, *context)


class Key(NamedTuple):
    parse: Callable[..., Any]
    schema: Schema
    default: Any
    is_list: bool = False


def key(parse: Callable[..., Any], about: str, default: Any = REQUIRED, like: str = "") -> Key:
    """An editor shows what it is `about`, and offers the example that it is `like`."""
    hints = ({"description": about} if about else {}) | ({"examples": [like]} if like else {})
    return Key(parse, (parse.schema if isinstance(parse, Value) else _TEXT) | hints, default)


def each(parse: Callable[..., Any], about: str, default: Any = (), like: str = "") -> Key:
    """A list; a single value stands for a list of one."""
    item = key(parse, about, like=like).schema
    schema = {"if": {"type": "array"}, "then": {"items": item}, "else": item}
    return Key(parse, ({"description": about} if about else {}) | schema, default, is_list=True)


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

    def __init__(self, values: object, keys: Mapping[str, Key]) -> None:
        if not isinstance(values, Mapping):
            raise EncodeError(f"expected names with values, found {shown(values)}")
        self._values, self._keys = dict(values), keys
        self._known: list[str] = []

    def __contains__(self, key: str) -> bool:
        return key in self._values

    def __getitem__(self, name: str) -> Any:
        return self.read(name)

    def read(self, name: str, *context: Any, required: bool = False) -> Any:
        """A key of the form. Its parser also gets the `context`, such as the line."""
        parse, _, default, is_list = self._keys[name]
        if is_list:
            return self.each(name, lambda value: parse(value, *context))
        default = dict(default) if isinstance(default, dict) else default  # a scenario's own
        return self.take(name, lambda it: parse(it, *context), REQUIRED if required else default)

    def all(self, names: Iterable[str]) -> dict[str, Any]:
        return {name: self.read(name) for name in names}

    @overload
    def take(self, key: str, parse: Parser[T]) -> T: ...

    @overload
    def take(self, key: str, parse: Parser[T], default: D) -> T | D: ...

    def take(self, key: str, parse: Parser[Any], default: Any = REQUIRED) -> Any:
        self._known.append(key)
        if key not in self._values:
            if default is REQUIRED:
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


def form(**keys: Key) -> Callable[[Callable[..., T]], Value[T]]:
    """For the reader of a section. A key that is a word of Python ends in an underscore."""
    keys = {name.rstrip("_"): its for name, its in keys.items()}
    schema = {
        "type": "object",
        "properties": {name: its.schema for name, its in keys.items()},
        "additionalProperties": False,
        "required": [name for name, its in keys.items() if its.default is REQUIRED],
    }

    def parse(read: Callable[..., T], values: object, *context: Any) -> T:
        given = Section(values, keys)
        result = read(given, *context)
        given.close()
        return result

    return lambda read: Value(partial(parse, read), schema)


def section(read: Callable[[Section], T]) -> Parser[T]:
    """One that has no schema. Its reader says how to `take` each key."""
    return form()(read)


def record(make: Callable[..., T], **keys: Key) -> Value[T]:
    """A section whose keys are the arguments of `make`."""
    return form(**keys)(lambda given: make(**given.all(keys)))


def offering(parse: Callable[..., T], *words: str) -> Value[T]:
    """An editor offers the words. Others pass too, since the case of letters does not matter."""
    return Value(parse, {"anyOf": [{"enum": words}, *_TEXT["anyOf"]]})


def text(value: object) -> str:
    if not isinstance(value, str | int | float):
        raise EtcsError(f"expected text, found {shown(value)}")
    return str(value)


def mapping(value: object) -> dict[str, Any]:
    if not isinstance(value, Mapping):
        raise EtcsError(f"expected names with values, found {shown(value)}")
    return {str(key): each for key, each in value.items()}


def whole(lowest: int, highest: int) -> Value[int]:
    def parse(value: object) -> int:
        number = integer(text(value))
        if number is None or not lowest <= number <= highest:
            raise EtcsError(
                f"expected a whole number from {lowest} to {highest}, found {shown(value)}"
            )
        return number

    return Value(parse, {"type": ["integer", "string"]})


def amount(
    units: Mapping[str, float], lowest: float, highest: float, step: float = 0
) -> Value[float]:
    unit, factor = next(iter(units.items()))

    def parse(value: object) -> float:
        number = parse_quantity(value, units)
        if not lowest <= number <= highest or (step and number % step):
            steps = f" in steps of {step:g}" * bool(step)
            span = f"{lowest / factor:,.10g} to {highest / factor:,.10g} {unit}"
            raise EtcsError(f"expected {span}{steps}, found {shown(value)}")
        return number

    return Value(parse, {"type": "string", "pattern": r"\d ?[^\d. ]"})


def one_of(choices: Mapping[str, T]) -> Value[T]:
    """In any case of letters."""
    folded = {name.lower(): choice for name, choice in choices.items()}

    def parse(value: object) -> T:
        word = text(value).lower()
        if word not in folded:
            raise EtcsError(f"expected {listed(choices)}, found {shown(value)}")
        return folded[word]

    return offering(parse, *choices)


def word_of(words: Iterable[str]) -> Value[str]:
    return one_of({word: word for word in words})


_TRUTHS = {"true": True, "false": False, "yes": True, "no": False}
truth = Value(one_of(_TRUTHS), {"type": ["boolean", "string"]})
place = amount(METRES, -1e7, 1e7)
any_speed = amount(KM_PER_HOUR, 0, 600)
rate = amount(ACCELERATION, 0.01, 5)
