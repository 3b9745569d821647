"""JRU records back to back, as a recorder stores them."""

from etcs_codec.capture.record import Record


def render(record: Record) -> bytes:
    return record.raw if record.message and record.message.kind == "jru" else b""
