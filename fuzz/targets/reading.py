"""What the planted faults share: a look into messages, and a careless walk over their packets."""

from etcs_codec.codec.reading import attempt
from etcs_codec.fuzzing.mutation.bits import get

VERSION = "2.1"
STAMP_AT = 18
LENGTH_BITS = 13


def decoded(data):
    """The message, or None."""
    return attempt(data, "radio", VERSION)


def packets(data, number):
    message = decoded(data)
    return [each for each in message.packets if number == each.NID_PACKET] if message else []


def stamp_of(data):
    return get(data, STAMP_AT, 32) or 0


def hops(data, start, length_at):
    """The offset and L_PACKET of each packet, found by L_PACKET alone."""
    while (length := get(data, start + length_at, LENGTH_BITS)) is not None:
        yield start, length
        start += length
