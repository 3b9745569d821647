"""Sets of issues of SUBSET-027, and the words in which its variables are written down."""

from collections.abc import Mapping
from copy import copy

from etcs_codec.language.versions import JRU_ISSUES
from etcs_codec.schema.meaning import Choice, Name, Number, Quantity
from etcs_codec.schema.variable import Variable

ALL = frozenset(JRU_ISSUES)
I200, I224, I310, I330, I400 = (frozenset([issue]) for issue in JRU_ISSUES)
SECOND_HAND = I200 | I224
MODERN = ALL - SECOND_HAND
BEFORE_400 = ALL - I400
SINCE_330 = I330 | I400

# The highest system version of each issue's day, whose chapter 7 it refers to.
SYSTEM_VERSION = dict(zip(JRU_ISSUES, ("1.0", "1.0", "2.0", "2.1", "3.0"), strict=True))

FIELD_LIST = "SUBSET-027, from a second-hand field list"


def clause(number: str) -> str:
    return f"SUBSET-027 {number}"


def variable(number: str, title: str, meaning: Number, usual: int = 0) -> Variable:
    return Variable(clause(number), title, meaning, usual=usual)


def choice(number: str, title: str, width: int, *names: Name) -> Variable:
    return variable(number, title, Choice(width, *names))


def speed(number: str, title: str, highest: str | None = None) -> Variable:
    special = {1023: highest} if highest else None
    return variable(number, title, Quantity(10, "1", "km/h", 600, special))


def of_chapter_7(original: Variable) -> Variable:
    """A variable of SUBSET-026, in each issue as the system version of that issue has it."""
    borrowed = copy(original)
    forms = {issue: original.at(version) for issue, version in SYSTEM_VERSION.items()}
    borrowed.variants = [(frozenset([issue]), it.clause, it.meaning) for issue, it in forms.items()]
    return borrowed


def like(original: Variable, number: str, title: str) -> Variable:
    """A variable that is defined by analogy to one of SUBSET-026."""
    return variable(number, title, original.meaning, original.usual)


class FromOne(Number):
    """A number whose 0 is spare."""

    def is_spare(self, raw: int) -> bool:
        return raw == 0 or super().is_spare(raw)

    def ordinary(self) -> str:
        return f"1 to {self.maximum}"

    def spare(self) -> str:
        return ", ".join(filter(None, ["0", super().spare()]))


def named(width: int, names: Mapping[int, Name]) -> Choice:
    return Choice(width, *map(names.get, range(max(names) + 1)))
