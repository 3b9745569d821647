"""Values in a filter that are valid, but select something else than a person would expect."""

from etcs_codec.codec.notation.bare_numbers import doubt_about
from etcs_codec.schema.meaning import Distance, Number, Pair, Quantity, integer


def doubt_in_filter(meaning: Number, value: str) -> str:
    """The warning, to follow the name of the variable, if there is one."""
    if isinstance(meaning, Quantity) and not meaning.signed and value.startswith("-"):
        is_gradient = meaning.unit == "‰"
        return "is never negative" + "; the qualifier beside it tells downhill" * is_gradient
    raw = integer(value)
    if raw is None or not value.removeprefix("-").isdigit():  # 0x says that it is raw
        return ""
    bare = f"{raw} is the raw value"
    if isinstance(meaning, Pair) and 0 < raw < 1 << meaning.low:
        return f"{bare}, which means {meaning.text(raw)}; write it as {meaning.form}"
    if isinstance(meaning, Distance) and raw < 0:
        return f'{bare}, whatever Q_SCALE is; did you mean "{raw} m"?'
    if (standstill := meaning.named("standstill")) is not None and raw in (0, standstill):
        role = "means" if raw else "leaves out"
        return f'{bare}, which {role} standstill; did you mean "{raw} km/h"?'
    return doubt_about(meaning, value, is_exact=False)
