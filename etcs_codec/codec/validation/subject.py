"""The message under examination, which gives each violation its place in the bits."""

from dataclasses import dataclass
from functools import cached_property

from etcs_codec.codec.message import Message, lay_out
from etcs_codec.codec.validation.finding import Finding
from etcs_codec.codec.validation.rule import Violation
from etcs_codec.schema.field import Field


@dataclass
class Subject:
    """`message` holds raw values. `record` is the JRU record that carries it."""

    message: Message
    index: int
    record: "Subject | None" = None

    @cached_property
    def fields(self) -> dict[str, Field]:
        return {field.path: field for field in lay_out(self.message).fields}

    def finding(self, violation: Violation) -> Finding:
        """A path that leads to no field is placed at the end of the content."""
        rule, path, text, clause, *_, offset = violation
        if offset is None and path in self.fields:
            offset = self.fields[path].offset
        elif offset is None:
            offset = max(field.offset + field.width for field in self.fields.values())
        if self.record:
            offset, path = self.record.fields["message"].offset + offset, f"message.{path}"
        return rule.finding(text, clause=clause, offset=offset, path=path, index=self.index)
