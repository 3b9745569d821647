"""A balise telegram that is given twice: as user bits and shaped."""

from collections.abc import Sequence

from etcs_codec.capture.decoder import Decoder
from etcs_codec.capture.record import Record
from etcs_codec.capture.text.recognition import is_whole
from etcs_codec.codec.partial import UntrustedError
from etcs_codec.errors import EtcsError
from etcs_codec.language.telegrams import SHAPED_BYTES, TELEGRAM_BYTES

Half = bytes | EtcsError
"""The bytes of one block, or why they cannot be read."""


def is_pair(halves: Sequence[Half]) -> bool:
    """In either order. One of the two may be unreadable."""
    sizes = [len(half) for half in halves if isinstance(half, bytes)]
    counts = [sum(size in its for size in sizes) for its in (SHAPED_BYTES, TELEGRAM_BYTES)]
    return len(halves) == 2 and max(counts) == 1 and sum(counts) == len(sizes)


def broken_pair(found: list[Half]) -> EtcsError | None:
    """A telegram beside something that is not whole."""
    sizes = [len(each) for each in found if isinstance(each, bytes)]
    is_near = len(sizes) == len(found) == 2 and {*sizes} & {*TELEGRAM_BYTES, *SHAPED_BYTES}
    if is_near and not all(is_whole(each) for each in found if isinstance(each, bytes)):
        return EtcsError(f"expected a user;shaped pair, found {sizes[0]} and {sizes[1]} bytes")
    return None


def decode_pair(record: Record, halves: Sequence[Half], decoder: Decoder) -> Record:
    """If a half is bad or the two differ, that is the error, and the user bits are shown."""
    blocks = sorted((half for half in halves if isinstance(half, bytes)), key=_is_shaped)
    record.raw = blocks[-1]
    fault = next((half for half in halves if isinstance(half, EtcsError)), None) or _fault(*blocks)
    if fault is None:
        return decoder.decode(record, "balise")
    record.error = UntrustedError(str(fault))
    for block in blocks:
        shown = decoder.preview(block, "balise")
        # Beside an unreadable half, the other need not be a telegram at all.
        if shown and (shown.message or blocks[1:]):
            record.error.partial = shown
            record.notes += (f"the {'shaped' if _is_shaped(block) else 'user'} bits are shown",)
            break
    if len(blocks) == 1 or isinstance(fault, DisagreementError):
        # A sound half on its own would pass for a sound record when an export is read again.
        record.raw = b""
    return record


def _is_shaped(block: bytes) -> bool:
    return len(block) in SHAPED_BYTES


def _fault(user: bytes, shaped: bytes) -> EtcsError | None:
    from etcs_codec.airgap import recover  # slow to import

    try:
        check_pair(user, recover(shaped).user)
    except EtcsError as error:
        return error
    return None


class DisagreementError(EtcsError):
    """Both halves are well formed, but they are not the same telegram."""


def check_pair(given: bytes, held: bytes) -> None:
    """`held` are the user bits of the shaped telegram. Spare bits may differ."""
    given_bits, held_bits = (len(data) * 8 // 10 * 10 for data in (given, held))
    if given_bits != held_bits:
        reason = f"{given_bits} user bits, but the telegram holds {held_bits}"
    elif difference := (int.from_bytes(given) ^ int.from_bytes(held)) >> -held_bits % 8:
        first = held_bits - difference.bit_length()
        reason = f"the telegram holds other user bits, from bit {first}"
    else:
        return
    raise DisagreementError(f"the pair disagrees: {reason}")
