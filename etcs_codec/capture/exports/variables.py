"""Columns for variables that a user asks for."""

from collections.abc import Iterable
from functools import partial
from typing import Any

from etcs_codec.capture.exports.table import Row, Table
from etcs_codec.capture.record import Record
from etcs_codec.codec.notation.names import meanings, variable_name
from etcs_codec.codec.picking import Picker, names_at
from etcs_codec.schema.long_values import JSON_EXACT_BITS, Letters
from etcs_codec.schema.meaning import Character, Code, Number, Quantity
from etcs_codec.schema.view import Place, Show

_EVERY = "[]"  # after a name, for a list of all occurrences


def with_variables(table: Table, names: Iterable[str]) -> Table:
    """One more column for each name, under that name."""
    asked = [(variable_name(name.removesuffix(_EVERY)), name) for name in dict.fromkeys(names)]
    if not asked:
        return table
    picker = _Values({variable for variable, _ in asked})
    wanted = [(variable, name.endswith(_EVERY)) for variable, name in asked]
    columns: dict[str, Any] = {}
    for variable, name in asked:
        kind = _type_of(variable)
        columns[name] = list[kind] if name.endswith(_EVERY) else kind  # type: ignore[valid-type]

    def rows(record: Record) -> list[Row]:
        found: dict[str, list[Any]] = {}
        for cell in picker.cells_of(record.message) if record.message else ():
            for variable, value in cell:
                found.setdefault(variable, []).append(value)
        more = tuple(
            (values if is_list else values[0]) if (values := found.get(variable)) else None
            for variable, is_list in wanted
        )
        return [row + more for row in table.rows(record)]

    return Table(table.columns | columns, rows)


def _type_of(name: str) -> type:
    """One that suits the variable in every version."""
    own = meanings()[name]
    if all(isinstance(each, Quantity) for each in own):
        return float
    is_number = all(not isinstance(each, Code) and each.width <= JSON_EXACT_BITS for each in own)
    return int if is_number and not any(each.unit for each in own) else str


def _value(kind: type, meaning: Number, raw: Any, scale: int) -> object:
    if kind is not str:
        return meaning.amount(raw, scale)
    if isinstance(meaning, Character):
        return raw
    if isinstance(meaning, Letters) and raw not in meaning.names:
        return meaning.letters(raw)
    return meaning.text(raw, scale)


class _Values(Picker):
    def __init__(self, names: set[str]) -> None:
        super().__init__(names)
        self._types = {name: _type_of(name) for name in names}

    def cell(self, place: Place) -> Show | None:
        own = {
            name: partial(_value, self._types[name], place.meaning)
            for name in names_at(place)
            if name in self._types
        }
        if not own:
            return None
        return lambda raw, scale: [(name, value(raw, scale)) for name, value in own.items()]
