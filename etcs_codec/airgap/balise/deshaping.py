"""From a whole shaped telegram back to its user bits."""

import warnings

from etcs_codec.airgap.balise.alphabet import WORD_MASK, blocks_by_word, valid_words_wrapped
from etcs_codec.airgap.balise.check_bits import shift_of
from etcs_codec.airgap.balise.conditions import alphabet_fault, shaping_fault
from etcs_codec.airgap.balise.errors import CodingError
from etcs_codec.airgap.balise.formats import (
    BLOCK_BITS,
    CONTROL_AT,
    CONTROL_BITS,
    DATA_AT,
    ESB_AT,
    ESB_VALUES,
    INVERSION_AT,
    LONG,
    SB_AT,
    SB_VALUES,
    SHORT,
    WORD_BITS,
    Format,
    from_shaped_bytes,
    to_bytes,
)
from etcs_codec.airgap.balise.scrambler import descrambled
from etcs_codec.airgap.balise.telegram import ShapedTelegram


class UnknownFormatError(CodingError):
    """A sound telegram with the control bits of some other format."""

    inverted = False


def deshape(shaped: bytes) -> bytes:
    """The user bits of a telegram that meets every coding condition.

    An inverted telegram is reported by a warning. A shifted one is refused: see `recover`.
    """
    telegram = recover(shaped)
    if telegram.shift:
        raise CodingError("check bits", f"the telegram is shifted by {telegram.shift} bits")
    if telegram.fault:
        raise telegram.fault
    if telegram.inverted:
        warnings.warn("inversion bit set: all bits are inverted (SUBSET-036 4.3.4.2)", stacklevel=2)
    return telegram.user


def recover(buffer: bytes) -> ShapedTelegram:
    """What a receiver makes of 43 or 128 bytes that repeat for ever.

    Raises `CodingError` where a receiver delivers nothing. Any other condition that fails is
    the result's `fault`.
    """
    form, window = from_shaped_bytes(buffer)
    repeated = form is LONG and window == LONG.rotated_right(window, SHORT.bits)
    if repeated:
        form, window = SHORT, window & SHORT.ones
    return from_window(form, window, repeated)


def from_window(form: Format, window: int, repeated: bool = False) -> ShapedTelegram:
    """The receiver of 4.3.4.1 without steps 1 and 3, which are about the stream."""
    shift = shift_of(form, window)
    if shift is None:
        raise CodingError("check bits", "they do not match the other bits, at any shift")
    telegram = form.rotated_right(window, shift)
    # The alphabet is the same inverted (A1.1.2), so step 5 may come after step 7.
    inverted = bool(telegram >> INVERSION_AT & 1)
    upright = telegram ^ form.ones if inverted else telegram
    valid = valid_words_wrapped(form.digits(upright))
    if fault := alphabet_fault(form, telegram, valid):
        raise fault
    if (control := upright >> CONTROL_AT & 0b11) != CONTROL_BITS:
        error = UnknownFormatError(
            "control bits",
            f"unknown telegram format, b108 and b107 are {control:02b} and not 01"
            + (" once the inversion is undone" if inverted else ""),
        )
        error.inverted = inverted
        raise error
    sb = (upright >> SB_AT) % SB_VALUES
    return ShapedTelegram(
        user=to_bytes(descrambled(_data(form, upright), sb, form.user_bits), form.user_bits),
        shaped=to_bytes(upright, form.bits),
        sb=sb,
        esb=(upright >> ESB_AT) % ESB_VALUES,
        inverted=inverted,
        repeated=repeated,
        shift=shift,
        fault=shaping_fault(form, upright, valid),
    )


def _data(form: Format, telegram: int) -> int:
    """The scrambled bits: 4.3.2.3 undone."""
    blocks = blocks_by_word()
    data = 0
    for at in range(form.bits - WORD_BITS, DATA_AT - 1, -WORD_BITS):
        data = data << BLOCK_BITS | blocks[telegram >> at & WORD_MASK]
    return data
