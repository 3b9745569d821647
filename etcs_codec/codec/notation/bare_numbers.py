"""A bare number is the raw value. These are the cases in which a person meant something else."""

from collections.abc import Iterator, Mapping
from typing import Any

from etcs_codec.codec.message import Message
from etcs_codec.codec.notation.names import FORMER_NAMES, VARIABLES
from etcs_codec.errors import EncodeError
from etcs_codec.schema.meaning import SCALE, Choice, Distance, Number, Quantity, integer
from etcs_codec.schema.structure import child

_CLOCK_BITS = 32  # a time stamp is usually written in its ticks
_LONGEST = 10  # digits
_ASIDE = ("kind", "version", "format")

Doubt = tuple[str, str]  # a path, and the warning


def doubt_about(meaning: Number, written: str, scale: int = 1, is_exact: bool = True) -> str:
    """A warning if the number also makes sense as a quantity or a level, and means another.

    With `is_exact`, it only makes sense as a quantity if the variable can hold that quantity.
    """
    if not (written.isascii() and written.isdigit() and len(written) <= _LONGEST):
        return ""
    raw = int(written)
    if isinstance(meaning, Choice):
        meant = f"Level {raw}"
        is_other = meaning.named(meant) not in (None, raw)
    elif isinstance(meaning, Quantity):
        meant = f"{raw} {meaning.unit}" if meaning.unit else f"{raw}.0"
        if not is_exact and isinstance(meaning, Distance) and raw and raw not in meaning.names:
            return f'{raw} is the raw value, whatever {SCALE} is; did you mean "{meant}"?'
        is_other = _raw_of(meaning, meant, scale) not in (None, raw)
        is_other |= not is_exact and meaning.amount(raw) != raw and raw not in meaning.names
    else:
        return ""
    if not is_other:
        return ""
    means = "is spare" if meaning.is_spare(raw) else f"means {meaning.text(raw, scale)}"
    return f'{raw} is the raw value, which {means}; did you mean "{meant}"?'


def doubts_in(document: Mapping[str, Any], message: Message) -> Iterator[Doubt]:
    """None arise in a document that we wrote, which states every value, also the usual ones."""
    written, own = dict(_leaves(document)), dict(_leaves(message.to_dict()))
    if written == own:
        return
    is_complete = written.keys() == own.keys()
    fields = {field.path: field for field in message.fields()}
    raw_scales = any(
        SCALE in path and integer(value) is not None for path, value in written.items()
    )
    has_words = any(
        path in fields and fields[path]._meaning.named(value) is not None
        for path, value in written.items()
    )
    for path, value in written.items():
        field = fields.get(path)
        if field is None or field.width >= _CLOCK_BITS or (is_complete and field.spare):
            continue
        # Whoever writes the scale or all names as raw values knows about raw values.
        meaning = field._meaning
        knows = (
            raw_scales
            if isinstance(meaning, Distance)
            else isinstance(meaning, Choice) and not has_words
        )
        if not knows and (doubt := doubt_about(meaning, value, field._scale)):
            yield path, doubt


def doubts_among(values: object) -> Iterator[Doubt]:
    """For variables at any place in a file that is no message, such as a scenario."""
    for path, value in _leaves(values):
        variable = VARIABLES.get(path.rpartition(".")[2].partition("[")[0])
        is_measured = (
            variable and variable.width < _CLOCK_BITS and isinstance(variable.meaning, Quantity)
        )
        if variable and is_measured and (doubt := doubt_about(variable.meaning, value)):
            yield path, doubt


def _raw_of(meaning: Number, text: str, scale: int) -> int | None:
    try:
        return meaning.parse(text, scale)
    except EncodeError:
        return None


def _leaves(value: object, path: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(value, Mapping):
        for key, each in value.items():
            if key not in _ASIDE:
                yield from _leaves(each, child(path, FORMER_NAMES.get(key) or str(key)))
    elif isinstance(value, list):
        for index, each in enumerate(value):
            yield from _leaves(each, f"{path}[{index}]")
    else:
        yield path, str(value)
