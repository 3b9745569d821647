"""The records of a juridical recording unit (JRU), after SUBSET-027."""

from etcs_codec.language.juridical import baseline2, messages, train_data  # noqa: F401
from etcs_codec.language.juridical.header import JRU, UNKNOWN, RecordType

__all__ = ["JRU", "UNKNOWN", "RecordType", "record_type"]


def record_type(number: int, issue: str) -> RecordType:
    return JRU.get(number, issue) or UNKNOWN[issue]
