"""From user bits to shaped telegrams: the search of A1.1.1."""

from collections.abc import Callable, Iterator
from functools import cache
from operator import itemgetter
from struct import Struct
from typing import Any

from etcs_codec.airgap.balise.alphabet import (
    blocks_by_word,
    valid_words,
    valid_words_wrapped,
    words,
)
from etcs_codec.airgap.balise.check_bits import with_check_bits
from etcs_codec.airgap.balise.conditions import alphabet_fault, off_synch_excess, shaping_fault
from etcs_codec.airgap.balise.errors import CodingError
from etcs_codec.airgap.balise.extra_shaping import with_valid_words
from etcs_codec.airgap.balise.formats import (
    BLOCK_BITS,
    CONTROL_AT,
    CONTROL_BITS,
    DATA_AT,
    ESB_AT,
    ESB_VALUES,
    SB_AT,
    SB_VALUES,
    WORD_BITS,
    Format,
    from_user_bytes,
    to_bytes,
)
from etcs_codec.airgap.balise.one_bit_off import flags_by_block, has_run_of_three
from etcs_codec.airgap.balise.scrambler import key_stream, scrambled, split_blocks
from etcs_codec.airgap.balise.telegram import ShapedTelegram
from etcs_codec.errors import EtcsError
from etcs_codec.text import shown

_Picker = Callable[[list[Any]], tuple[Any, ...]]


def shape(user: bytes, *, sb: int | None = None, esb: int | None = None) -> bytes:
    """210 or 830 user bits as a telegram of 341 or 1023, both left-aligned in whole bytes.

    Scrambling bits `sb` and extra shaping bits `esb` that are not given are the lowest valid.
    """
    return lowest_shaping(user, sb, esb).shaped


def lowest_shaping(user: bytes, sb: int | None, esb: int | None) -> ShapedTelegram:
    for telegram in shapings(user, sb=sb, esb=esb):
        return telegram
    if sb is not None and esb is not None:
        raise _fault_of(*from_user_bytes(user), sb, esb)
    given = f" with sb {sb}" if sb is not None else f" with esb {esb}" if esb is not None else ""
    raise CodingError("candidates", f"no telegram{given} meets all conditions for these user bits")


def shapings(
    user: bytes, *, sb: int | None = None, esb: int | None = None
) -> Iterator[ShapedTelegram]:
    """Every valid telegram for the user bits, lazily, by rising `sb` and then `esb`."""
    form, bits = from_user_bytes(user)
    for name, value, count in ("sb", sb, SB_VALUES), ("esb", esb, ESB_VALUES):
        if value is not None and not (isinstance(value, int) and 0 <= value < count):
            raise EtcsError(f"expected {name} from 0 to {count - 1}, found {shown(value)}")
    return _search(form, bits, sb, esb)


def _search(
    form: Format, user: int, only_sb: int | None, only_esb: int | None
) -> Iterator[ShapedTelegram]:
    data = _unpacked(form, scrambled(user, form.user_bits))
    flags = flags_by_block()
    for sb in _usable_sb() if only_sb is None else {only_sb}.intersection(_usable_sb()):
        # No esb can mend a fault in the data words, so those are tested first.
        pick = _block_picker(form, data, sb)
        if has_run_of_three(bytes(pick(flags))):
            continue
        head = _head(pick, sb)
        if off_synch_excess(form, valid_words(head) << SB_AT):
            continue
        with_esb_0 = with_check_bits(form, int(head, 2) << SB_AT)
        for telegram in with_valid_words(form, with_esb_0, only_esb):
            if not shaping_fault(form, telegram, valid_words_wrapped(form.digits(telegram))):
                esb = (telegram >> ESB_AT) % ESB_VALUES
                yield ShapedTelegram(
                    to_bytes(user, form.user_bits), to_bytes(telegram, form.bits), sb, esb
                )


def _fault_of(form: Format, user: int, sb: int, esb: int) -> CodingError:
    """Why the search passed over this pair."""
    head = _head(_block_picker(form, _unpacked(form, scrambled(user, form.user_bits)), sb), sb)
    telegram = with_check_bits(form, int(head, 2) << SB_AT | esb << ESB_AT)
    valid = valid_words_wrapped(form.digits(telegram))
    fault = alphabet_fault(form, telegram, valid) or shaping_fault(form, telegram, valid)
    assert fault
    return fault


def _block_picker(form: Format, data: int, sb: int) -> _Picker:
    """A function that looks up each block, as scrambled with `sb`, in a table."""
    layout = _block_layout(form)
    return itemgetter(*layout.unpack((data ^ _key(form, sb)).to_bytes(layout.size)))


def _head(pick: _Picker, sb: int) -> bytes:
    """The digits of the shaped data, the control bits and the scrambling bits."""
    return b"".join(pick(_word_digits())) + f"{CONTROL_BITS:03b}{sb:012b}".encode()


def _unpacked(form: Format, value: int) -> int:
    """With each block in 16 bits of its own, where `struct` can fetch them all in one call."""
    return int.from_bytes(_block_layout(form).pack(*split_blocks(value, form.user_bits)))


@cache
def _block_layout(form: Format) -> Struct:
    return Struct(f">{form.user_bits // BLOCK_BITS}H")


@cache
def _key(form: Format, sb: int) -> int:
    return _unpacked(form, key_stream(sb, form.user_bits))


@cache
def _word_digits() -> list[bytes]:
    return [f"{word:011b}".encode() for word in words()]


@cache
def _usable_sb() -> list[int]:
    """Those that make b109..b99 a valid word."""
    control, valid = CONTROL_BITS << CONTROL_AT, blocks_by_word()
    return [
        sb for sb in range(SB_VALUES) if (control | sb << SB_AT) >> DATA_AT - WORD_BITS in valid
    ]
