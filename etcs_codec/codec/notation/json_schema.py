"""The JSON Schema of documents, from which an editor completes names and values.

It joins all system versions, so it accepts some documents that `etcs encode` refuses.
"""

from collections.abc import Iterable
from typing import Any

from etcs_codec.codec.building import FORMAT, TELLING_KEYS
from etcs_codec.codec.kinds import KINDS, LonePacket, Numbered
from etcs_codec.codec.notation import names
from etcs_codec.language.versions import JRU_ISSUES, VERSIONS
from etcs_codec.language.vocabulary import PacketCatalogue
from etcs_codec.schema.catalogue import Definition, Packets
from etcs_codec.schema.free_bits import Embedded, Filler
from etcs_codec.schema.long_values import JSON_EXACT_BITS, Letters
from etcs_codec.schema.meaning import SCALE, Flags, Number, Quantity
from etcs_codec.schema.structure import Group, Repeat, Text
from etcs_codec.schema.variable import Element, Length, Tag, Variable

Schema = dict[str, Any]
Layouts = list[tuple[Group, str]]  # each with its version

DRAFT = "http://json-schema.org/draft-07/schema#"  # which every editor knows; it is never fetched
_BITS = {"type": ["string", "integer"], "description": 'Bits, as in "0xAB4, 0b01"'}
_HEAD = {
    "kind": {"enum": [*KINDS]},
    "version": {
        "description": "The system version; for a JRU record, the issue of SUBSET-027",
        "enum": [*VERSIONS, *JRU_ISSUES, *(float(each) for each in VERSIONS if "/" not in each)],
    },
    "format": {"enum": [FORMAT, str(FORMAT)]},
    "surplus": _BITS | {"description": "Bytes beyond L_MESSAGE"},
}


def reference(name: str) -> Schema:
    return {"$ref": f"#/definitions/{name}"}


def document_schema() -> Schema:
    """A file holds one message or a list. A line of an export has its message beside its hex."""
    export = {"properties": {"message": reference("message")}}
    one = {"if": {"required": ["hex"]}, "then": export, "else": reference("message")}
    return {
        "$schema": DRAFT,
        "title": "ETCS message",
        "if": {"type": "array"},
        "then": {"items": one},
        "else": one,
        "definitions": Definitions().of_messages(),
    }


class Definitions:
    """Each variable, packet and message is defined once, under its name."""

    def __init__(self) -> None:
        self.all: dict[str, Schema] = {}
        self._variables: dict[str, list[Schema]] = {}

    def of_messages(self) -> dict[str, Schema]:
        by_kind = {kind: self._of_kind(kind) for kind in KINDS}
        # Where `kind` is left out, the first of these that is there tells it.
        told: Schema = {"properties": _HEAD | {key: {} for key in TELLING_KEYS}}
        for key, kind in reversed(TELLING_KEYS.items()):
            told = {"if": {"required": [key]}, "then": by_kind[kind], "else": told}
        self.all["message"] = {
            "type": "object",
            "properties": _HEAD,
            "if": {"required": ["kind"]},
            "then": {"allOf": [_case("kind", [kind], each) for kind, each in by_kind.items()]},
            "else": told,
        }
        return self.all

    def packet(self, catalogue: PacketCatalogue) -> Schema:
        name = f"{catalogue.prefix}-packet"
        if name not in self.all:
            unknown = self.node(_layouts([catalogue.unknown]))
            known = self._numbered(catalogue.key, catalogue.prefix, catalogue, {})
            # Any packet may be given as bits.
            self.all[name] = {
                "type": "object",
                "required": [catalogue.key],
                "properties": known["properties"],
                "anyOf": [{"allOf": known["allOf"]}, unknown | {"required": ["OTHER_DATA"]}],
            }
        return reference(name)

    def node(self, layouts: Layouts, more: Schema | None = None) -> Schema:
        """The keys of any version. Those that every version needs are required."""
        uses: dict[str, list[tuple[Element, str]]] = {}
        for group, version in layouts:
            for key, element in group.contents(version).items():
                uses.setdefault(key, []).append((element, version))
        properties = {key: self._value(key, its) for key, its in uses.items()}
        for key, its in uses.items():
            element, version = its[0]
            variable = element.item(version) if isinstance(element, Repeat) else element
            for other in (
                (variable.name, *variable.formerly) if isinstance(variable, Variable) else ()
            ):
                properties.setdefault(other, {"allOf": [properties[key]], "doNotSuggest": True})
        needs = [_needed(group, version) for group, version in layouts]
        return {
            "type": "object",
            "properties": properties | (more or {}),
            "required": [key for key in needs[0] if all(key in each for each in needs)],
            "additionalProperties": False,
        }

    def _of_kind(self, kind: str) -> Schema:
        family = KINDS[kind]
        if isinstance(family, Numbered):
            self.all[kind] = self._numbered(family.key.name, "M", family.catalogue, _HEAD)
        elif kind == "jru":
            unread = {"OTHER_DATA": _BITS}  # in place of a message that does not decode
            records = [each.definition for each in names.records()]
            self.all[kind] = self._numbered(family.key.name, "J", records, unread | _HEAD)
        else:
            self.all[kind] = self.node(_layouts([family.definition]), _HEAD)  # type: ignore[union-attr]
            if not isinstance(family, LonePacket):  # `version` can stand for it
                self.all[kind]["required"].remove(family.key.name)
        return reference(kind)

    def _numbered(
        self, key: str, prefix: str, definitions: Iterable[Definition], more: Schema
    ) -> Schema:
        by_number: dict[int | None, list[Definition]] = {}
        for definition in definitions:
            by_number.setdefault(definition.number, []).append(definition)
        cases, titles = [], []
        for number, alike in by_number.items():
            name, title = f"{prefix}{number}", " / ".join({each.title: 0 for each in alike})
            self.all[name] = {"title": title} | self.node(_layouts(alike), more)
            cases.append(_case(key, [number, str(number)], reference(name)))
            titles.append({"const": number, "description": title})
        numbers = {"anyOf": [*titles, {"type": ["integer", "string"]}]}
        return {"required": [key], "properties": {key: numbers}, "allOf": cases}

    def _value(self, key: str, uses: list[tuple[Element, str]]) -> Schema:
        element = uses[0][0]
        if all(isinstance(each, Variable) for each, _ in uses):
            return self._variable([each for each, _ in uses])  # type: ignore[misc]
        if len({type(each) for each, _ in uses}) > 1:
            return {
                "anyOf": [*{repr(it := self._value(key, [each])): it for each in uses}.values()]
            }
        match element:
            case Text():
                return {"type": ["string", "number"], "maxLength": element.most}
            case Repeat():
                return self._list(uses)  # type: ignore[arg-type]
            case Group():
                return self.node(uses)  # type: ignore[arg-type]
            case Packets():
                return {"type": "array", "items": self.packet(element.catalogue)}  # type: ignore[arg-type]
            case Embedded():
                return reference("message")
            case Filler() if key == "size":
                return {"type": ["integer", "string"], "examples": [*element.sizes]}
        return {"description": "Values for a registered schema"} if key == "payload" else _BITS

    def _list(self, uses: list[tuple[Repeat, str]]) -> Schema:
        items = [(repeat.item(version), version) for repeat, version in uses]
        item = self._value("", items)  # type: ignore[arg-type]
        least, most = min(each.least for each, _ in uses), max(each.most for each, _ in uses)
        listed = {"type": "array", "items": item, "minItems": least, "maxItems": most}
        return listed if isinstance(items[0][0], Group) else {"anyOf": [listed, item]}

    def _variable(self, variables: list[Variable]) -> Schema:
        """Names are offered, but any text passes, since case and spelling of units may vary."""
        first, meanings = variables[0], [*{each.meaning: 0 for each in variables}]
        if isinstance(first, Tag):
            return {"type": ["integer", "string"]}
        words = [*{name: 0 for each in meanings for name in _words(each)}]
        lowest = min(each.raw_range.start for each in meanings)
        highest = max(each.raw_range.stop for each in meanings) - 1
        forms: list[Schema] = [{"enum": words}] * bool(words) + [{"type": "string"}]
        is_short = first.width <= JSON_EXACT_BITS and not isinstance(first.meaning, Letters)
        forms.append(
            {"type": "number"} | ({"minimum": lowest, "maximum": highest} if is_short else {})
        )
        forms += [{"type": "boolean"}] * (first.width == 1)
        forms += [{"type": "array"}] * any(isinstance(each, Flags) for each in meanings)
        about = [first.title, first.meaning.ordinary()]
        schema: Schema = {"description": ": ".join(filter(None, about)), "anyOf": forms}
        if isinstance(first.meaning, Quantity):
            schema["description"] += ". A bare number is the raw value."
        alike = self._variables.setdefault(first.official_name, [])
        if schema not in alike:
            alike.append(schema)
        name = first.official_name + f"-{alike.index(schema) + 1}" * bool(alike.index(schema))
        self.all[name] = schema
        return reference(name)


def _words(meaning: Number) -> list[str]:
    flags = meaning.flags.values() if isinstance(meaning, Flags) else ()
    return [] if isinstance(meaning, Letters) else [*meaning.names.values(), *flags]


def _layouts(definitions: Iterable[Definition]) -> Layouts:
    """The newest first, as its titles are shown."""
    layouts: Layouts = [(each, version) for each in definitions for version in each.versions]
    return sorted(layouts, key=lambda layout: layout[1], reverse=True)


def _case(key: str, values: list[Any], then: Schema) -> Schema:
    return {"if": {"required": [key], "properties": {key: {"enum": values}}}, "then": then}


def _needed(group: Group, version: str) -> list[str]:
    """What cannot be left out, and has no second name under which it could be given."""
    return [
        member.name
        for member in group.members(version)
        if (isinstance(member, Repeat) and member.least and isinstance(member.item(version), Group))
        or (
            isinstance(member, Variable)
            and member.default is None
            and member.name == member.official_name
            and not (isinstance(member, Length) or member.implied or member.formerly)
            and not member.name.startswith(SCALE)
        )
    ]
