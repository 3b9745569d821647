"""Which of the speeds for train categories and axle loads holds for a train (3.11.3.2, 3.11.4)."""

from bisect import bisect_left
from typing import Any, NamedTuple

from etcs_codec.supervision.terms import INFINITY

# 6.6.3.2.3 [3]: NC_DIFF of version 1.x, for each cant deficiency and from the first other category
X1_CANT_DEFICIENCIES = (1, 2, 3, 4, 5, 6, 13, 7, 12, 0, 8)
X1_OTHER_CATEGORIES = 9
# 6.6.3.2.3 [5]: up to so many tonnes, and M_AXLELOADCAT
_X1_TONNES, _X1_LOAD_CATEGORIES = (16, 17, 18, 20, 22.5), (0, 1, 2, 4, 7, 11)
_CANT_DEFICIENCY, _REPLACES = 0, 1  # Q_DIFF


class Categories(NamedTuple):
    """NC_CDTRAIN, NC_TRAIN and M_AXLELOADCAT, as from version 2.0."""

    cant_deficiency: int
    others: int
    axle_load: int

    def static_speed(self, element: Any) -> float:
        """For one element of packet 27."""
        cants, others, replaced = {-1: element.V_STATIC}, [], False
        for each in element.categories:
            kind, number = _category(vars(each))
            if kind == _CANT_DEFICIENCY:
                cants[number] = each.V_DIFF
            elif self.others >> number & 1:
                others.append(each.V_DIFF)
                replaced |= kind == _REPLACES
        if not replaced:
            others.append(cants[max(each for each in cants if each <= self.cant_deficiency)])
        return float(5 * min(others))

    def axle_load_speed(self, element: Any, version: str) -> float:
        """For one element of packet 51. Up to version 2.3 a speed holds for heavier trains too."""
        lightest = self.axle_load if version >= "3" else 0
        loads = (each for each in element.loads if lightest <= _load(vars(each)) <= self.axle_load)
        return min((5.0 * each.V_AXLELOAD for each in loads), default=INFINITY)


def read_categories(train_data: Any) -> Categories:
    """Packet 11 of any version, or the train data of a JRU record."""
    values = vars(train_data)
    if "NC_CDTRAIN" in values:
        return Categories(values["NC_CDTRAIN"], values["NC_TRAIN"], _load(values))
    bits = values["NC_TRAIN"]
    cants = (cant for cant, bit in enumerate(X1_CANT_DEFICIENCIES) if bits >> bit & 1)
    return Categories(max(cants, default=-1), bits >> X1_OTHER_CATEGORIES & 0b111, _load(values))


def _category(values: dict[str, int]) -> tuple[int, int]:
    if "Q_DIFF" in values:
        return values["Q_DIFF"], values.get("NC_CDDIFF", values.get("NC_DIFF", 0))
    if (number := values["NC_DIFF"]) in X1_CANT_DEFICIENCIES:
        return _CANT_DEFICIENCY, X1_CANT_DEFICIENCIES.index(number)
    return _REPLACES, number - X1_OTHER_CATEGORIES


def _load(values: dict[str, int]) -> int:
    if "M_AXLELOADCAT" in values:
        return values["M_AXLELOADCAT"]
    return _X1_LOAD_CATEGORIES[bisect_left(_X1_TONNES, values["M_AXLELOAD"] / 2)]
