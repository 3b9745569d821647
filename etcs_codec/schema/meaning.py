"""What raw values mean: units, names, special and spare values, to text and back."""

import re
from collections.abc import Mapping
from functools import cache
from typing import TYPE_CHECKING

from etcs_codec.errors import EncodeError, ScaleError
from etcs_codec.text import listed, shown, suggestion

if TYPE_CHECKING:
    from fractions import Fraction

# The text of a value, or that text followed by other spellings accepted as input.
Name = str | tuple[str, ...]

SCALE = "Q_SCALE"  # the variable that gives a Distance its resolution

_INTEGER = re.compile(r"[+-]?(?:(0x)[0-9a-f]{1,64}|(0b)[01]{1,256}|[0-9]{1,64})", re.IGNORECASE)
_QUANTITY = re.compile(r"([+-]?[0-9]{1,24}(?:\.[0-9]{1,24})?) ?([^0-9.,].*|)")
_UNITS: dict[str, dict[str, str]] = {
    "m": {"km": "1000", "cm": "1/100", "mm": "1/1000"},
    "s": {"ms": "1/1000", "min": "60", "h": "3600"},
    "d": {"day": "1", "days": "1", "h": "1/24"},
    "km/h": {"kmh": "1", "kph": "1"},
    "m/s²": {"m/s2": "1", "m/s^2": "1"},
    "‰": {"permille": "1", "o/oo": "1"},
}


def integer(text: str) -> int | None:
    """The number that `text` spells in decimal, 0x or 0b notation, if it does."""
    match = _INTEGER.fullmatch(text)
    return match and int(text, 0 if match[1] or match[2] else 10)


class Number:
    """A plain number. Values above `maximum` are `special`, or else spare."""

    signed = False
    unit = ""

    def __init__(
        self, width: int, maximum: int | None = None, special: Mapping[int, Name] | None = None
    ) -> None:
        self.width = width
        spellings = {
            raw: (name,) if isinstance(name, str) else name for raw, name in (special or {}).items()
        }
        self.names = {raw: names[0] for raw, names in spellings.items()}
        self._raws = {name.lower(): raw for raw, names in spellings.items() for name in names}
        if maximum is None:
            maximum = self.raw_range[-1]
            while maximum in self.names:
                maximum -= 1
        self.maximum = maximum

    @property
    def raw_range(self) -> range:
        lowest = -(1 << self.width - 1) if self.signed else 0
        return range(lowest, lowest + (1 << self.width))

    def is_spare(self, raw: int) -> bool:
        return raw > self.maximum and raw not in self.names

    def text(self, raw: int, scale: int = 1) -> str:
        if raw in self.names:
            return self.names[raw]
        return "spare" if self.is_spare(raw) else self._format(raw, scale)

    def amount(self, raw: int, scale: int = 1) -> float | None:
        """The value as a number, unless it is special, spare, or no number by its nature."""
        return None if raw in self.names or self.is_spare(raw) else raw

    def named(self, text: str) -> int | None:
        """The raw value that has this name."""
        return self._raws.get(" ".join(text.split()).lower())

    def parse(self, text: str, scale: int = 1) -> int:
        """The raw value for a text. A bare integer is raw already."""
        text = " ".join(text.split())
        raw = self._raws.get(text.lower())
        if raw is None:
            raw = self._bare(text)
        return self._interpret(text, scale) if raw is None else self.fit(raw)

    def fit(self, raw: int) -> int:
        values = self.raw_range
        if not values.start <= raw < values.stop:
            raise EncodeError(
                f"{shown(raw)} does not fit in {self.width} bits: "
                f"raw values run from {values.start} to {values.stop - 1}"
            )
        return raw

    def written(self, raw: int, scale: int = 1) -> int | str:
        """The most readable form that `parse` turns back into `raw`."""
        text = self.text(raw, scale)
        try:
            return text if text != str(raw) and self.parse(text, scale) == raw else raw
        except EncodeError:
            return raw

    def ordinary(self) -> str:
        """The values that are neither special nor spare, in words."""
        return f"0 to {self.maximum}"

    def spare(self) -> str:
        """The spare values in words, if there are any."""
        runs, low = [], self.maximum + 1
        for name in sorted({*self.names, self.raw_range.stop}):
            if name > low:
                runs.append(f"{low} to {name - 1}" if name - 1 > low else str(low))
            low = max(low, name + 1)
        return ", ".join(runs)

    def _format(self, raw: int, scale: int) -> str:
        return str(raw)

    def _bare(self, text: str) -> int | None:
        return integer(text)

    def _interpret(self, text: str, scale: int) -> int:
        raise self._unexpected(text, "a whole number")

    def _unexpected(self, text: str, *forms: str) -> EncodeError:
        names = [f'"{name}"' for name in self.names.values()]
        hint = suggestion(text, names)
        return EncodeError(f"expected {listed([*forms, *names])}, found {shown(text)}{hint}")


class Label(Number):
    """A number that has a title, but goes by the number."""

    def amount(self, raw: int, scale: int = 1) -> float | None:
        return raw

    def written(self, raw: int, scale: int = 1) -> int | str:
        return raw


class Code(Number):
    """Bits that stand for something else than a number."""

    def amount(self, raw: int, scale: int = 1) -> float | None:
        return None


class Choice(Code):
    """Named values from 0 up; None leaves a gap. The rest are spare, or mean `otherwise`."""

    def __init__(self, width: int, *names: Name | None, otherwise: str = "") -> None:
        special = {raw: name for raw, name in enumerate(names) if name}
        super().__init__(width, (1 << width) - 1 if otherwise else -1, special)
        self.otherwise = otherwise

    def ordinary(self) -> str:
        return self.otherwise and f"any value not listed: {self.otherwise}"

    def _format(self, raw: int, scale: int) -> str:
        return self.otherwise

    def _interpret(self, text: str, scale: int) -> int:
        raise self._unexpected(text, "a raw value")


class _Step:
    """A step such as "0.05", with its unit."""

    __slots__ = ("divisor", "endings", "factor")

    def __init__(self, step: str, unit: str) -> None:
        whole, _, decimals = step.partition(".")
        self.factor, self.divisor = int(whole + decimals), int("1" + "0" * len(decimals))
        fractions = [f".{rest:0{len(decimals)}}" for rest in range(self.divisor)]
        # What follows the whole part. A factor keeps its point, which tells it from a raw value.
        self.endings = [f"{it.rstrip('0').rstrip('.')} {unit}" if unit else it for it in fractions]


_step_of = cache(_Step)


class Quantity(Number):
    """A multiple of `step` in `unit`."""

    misfit = EncodeError

    def __init__(
        self,
        width: int,
        step: str,
        unit: str = "",
        maximum: int | None = None,
        special: Mapping[int, Name] | None = None,
    ) -> None:
        super().__init__(width, maximum, special)
        self.step = step
        self.unit = unit
        self._steps = [_step_of(step, unit)] * 4  # by the scale

    def ordinary(self) -> str:
        return self._span(1)

    def _span(self, scale: int) -> str:
        lowest, highest, step = (
            self._format(raw, scale) for raw in (self.raw_range.start, self.maximum, 1)
        )
        return f"{lowest} to {highest} in steps of {step}"

    def _format(self, raw: int, scale: int) -> str:
        if raw < 0:
            return f"-{self._format(-raw, scale)}"
        step = self._steps[scale]
        steps = raw * step.factor
        return f"{steps // step.divisor}{step.endings[steps % step.divisor]}"

    def amount(self, raw: int, scale: int = 1) -> float | None:
        """The value in `unit`, unless it is special or spare."""
        if raw in self.names:
            return 0.0 if self.names[raw] == "standstill" else None
        if raw > self.maximum:
            return None
        step = self._steps[scale]
        return raw * step.factor / step.divisor

    def measure(self, text: str) -> "Fraction | None":
        """How much a text such as "2.4 km" is in `unit`, whether the variable holds that or not."""
        from fractions import Fraction  # slow to import, and decoding never needs it

        factors = {self.unit.lower(): "1", **_UNITS.get(self.unit, {})}
        match = _QUANTITY.fullmatch(text)
        if not match or match[2].lower() not in factors:
            return None
        return Fraction(match[1]) * Fraction(factors[match[2].lower()])

    def _interpret(self, text: str, scale: int) -> int:
        if (amount := self.measure(text)) is None:
            raise self._unexpected(text, f'a value like "{self._format(20, scale)}"', "a raw value")
        raw = amount * self._steps[scale].divisor / self._steps[scale].factor
        if raw.denominator != 1 or not self.raw_range.start <= raw <= self.maximum:
            raise self.misfit(f"{text} does not fit: the variable holds {self._span(scale)}")
        return int(raw)


class TimeStamp(Quantity):
    """32 bits of 10 ms. Each message has a new one, so no cache helps, and these take no detour."""

    def __init__(self, special: Mapping[int, Name] | None = None) -> None:
        super().__init__(32, "0.01", "s", special=special)
        self._endings = self._steps[1].endings

    def text(self, raw: int, scale: int = 1) -> str:
        if 0 <= raw <= self.maximum:
            return f"{raw // 100}{self._endings[raw % 100]}"
        return super().text(raw, scale)

    def amount(self, raw: int, scale: int = 1) -> float | None:
        return raw / 100 if raw <= self.maximum else None


class Distance(Quantity):
    """Metres, in the resolution that the preceding Q_SCALE gives (SUBSET-026 7.5.1.129)."""

    STEPS = ("0.1", "1", "10")
    misfit = ScaleError

    def __init__(
        self, width: int, special: Mapping[int, Name] | None = None, signed: bool = False
    ) -> None:
        self.signed = signed
        super().__init__(width, "1", "m", special=special)
        self._steps = [_step_of(step, self.unit) for step in self.STEPS]

    def ordinary(self) -> str:
        return f"{self.raw_range.start} to {self.maximum} steps of 10 cm, 1 m or 10 m, by {SCALE}"

    def _format(self, raw: int, scale: int) -> str:
        return super()._format(raw, scale) if scale < len(self.STEPS) else "no valid scale"

    def amount(self, raw: int, scale: int = 1) -> float | None:
        return super().amount(raw, scale) if scale < len(self.STEPS) else None

    def _interpret(self, text: str, scale: int) -> int:
        if scale >= len(self.STEPS):
            raise EncodeError(f"expected a raw value, as {SCALE} is spare; found {shown(text)}")
        return super()._interpret(text, scale)


class Flags(Code):
    """One named bit each, from the least significant up. None and further bits are spare."""

    def __init__(self, width: int, *flags: str | None, empty: str | None = "none") -> None:
        super().__init__(width, (1 << len(flags)) - 1, {0: empty} if empty else None)
        self.flags = {1 << bit: flag for bit, flag in enumerate(flags) if flag}
        self._gaps = [1 << bit for bit, flag in enumerate(flags) if not flag]

    def is_spare(self, raw: int) -> bool:
        ordinary = 0 < raw <= self.maximum and not raw & sum(self._gaps)
        return not ordinary and raw not in self.names

    def spare(self) -> str:
        gaps = (f"any with {gap}" for gap in self._gaps)
        return ", ".join(filter(None, ["0" * self.is_spare(0), *gaps, super().spare()]))

    def ordinary(self) -> str:
        form = "#x" if self.width > 16 else "d"
        bits = ", ".join(f"{bit:{form}} = {flag}" for bit, flag in self.flags.items())
        return f'any of these, joined by "+": {bits}'

    def _format(self, raw: int, scale: int) -> str:
        return " + ".join(flag for bit, flag in self.flags.items() if raw & bit)

    def _interpret(self, text: str, scale: int) -> int:
        bits = {flag.lower(): bit for bit, flag in self.flags.items()}
        raw = 0
        for word in map(str.strip, re.split("[+,]", text)):
            if word.lower() not in bits:
                raise self._unexpected(word, *(f'"{flag}"' for flag in self.flags.values()))
            raw |= bits[word.lower()]
        return raw


class Digits(Code):
    """Decimal digits, four bits each, filled with F on the right (anywhere if `loose`)."""

    def __init__(
        self, count: int, special: Mapping[int, Name] | None = None, loose: bool = False
    ) -> None:
        super().__init__(4 * count, special=special)
        self.count = count
        self.loose = loose

    def is_spare(self, raw: int) -> bool:
        return raw not in self.names and not self._format(raw, 1).isdigit()

    def written(self, raw: int, scale: int = 1) -> int | str:
        return self.names.get(raw) or str(Bcd(raw, self.count))

    def ordinary(self) -> str:
        return f"up to {self.count} decimal digits"

    def spare(self) -> str:
        misplaced = "" if self.loose else ", a digit after an F"
        return f"digits A to E{misplaced}" + ", all F" * self.is_spare(self.raw_range[-1])

    def _format(self, raw: int, scale: int) -> str:
        digits = f"{raw:0{self.count}X}"
        return digits.replace("F", "") if self.loose else digits.rstrip("F")

    def _bare(self, text: str) -> int | None:
        return integer(text) if text[:2].lower() == "0x" else None

    def _interpret(self, text: str, scale: int) -> int:
        digits = text.replace(" ", "")
        if not re.fullmatch(f"[0-9]{{1,{self.count}}}", digits):
            raise self._unexpected(text, self.ordinary(), "a raw value after 0x")
        return int(digits.ljust(self.count, "F"), 16)


class Bcd(int):
    """The raw value of a Digits variable. The type tells it from digits typed as a number."""

    count: int

    def __new__(cls, raw: int, count: int = 0) -> "Bcd":
        self = super().__new__(cls, raw)
        self.count = count
        return self

    def __repr__(self) -> str:
        return f"0x{self:0{self.count}X}"

    def __str__(self) -> str:
        digits = repr(self)[2:].rstrip("F")
        return digits if digits.isdigit() else repr(self)


class Pair(Code):
    """Two numbers side by side, the second of `low` bits: `75/3` or `2.1`."""

    def __init__(
        self, width: int, low: int, form: str, special: Mapping[int, Name] | None = None
    ) -> None:
        super().__init__(width, special=special)
        self.low = low
        self.form = form
        self.separator = "/" if "/" in form else "."

    def ordinary(self) -> str:
        highest = self._format((1 << self.width) - 1, 1)
        return f"{self.form}, each part up to that of {highest}"

    def _format(self, raw: int, scale: int) -> str:
        return self.separator.join(map(str, divmod(raw, 1 << self.low)))

    def _interpret(self, text: str, scale: int) -> int:
        match = re.fullmatch(rf"([0-9]{{1,9}}) ?[{self.separator}] ?([0-9]{{1,9}})", text)
        if not match:
            raise self._unexpected(text, self.form, "a raw value")
        high, low = int(match[1]), int(match[2])
        if high >> self.width - self.low or low >> self.low:
            raise EncodeError(f"{text} does not fit: the variable holds {self.ordinary()}")
        return high << self.low | low


class Character(Code):
    """One character of ISO 8859-1."""

    def ordinary(self) -> str:
        return "a character of ISO 8859-1"

    def _format(self, raw: int, scale: int) -> str:
        return shown(chr(raw))
