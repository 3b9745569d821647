"""The conditions on a candidate telegram (4.3.2.5), each tested at all positions at once.

`valid` is the telegram's mask from `alphabet.valid_words_wrapped`.
"""

from etcs_codec.airgap.balise.alphabet import WORD_MASK, valid_words_wrapped
from etcs_codec.airgap.balise.errors import CodingError
from etcs_codec.airgap.balise.formats import LONG, SHORT, WORD_BITS, Format

_ONE_BIT_OFF_RUN = 2
_UNDER_SAMPLED_RUN = 30
_UNDER_SAMPLING_FACTORS = (2, 4, 8, 16)

_STRETCH_BITS = 2 * WORD_BITS
_LEAST_DISTANCES = {0: 3, 1: 2, -1: 2, 2: 2, -2: 2, 3: 2, -3: 2}  # by k
# Every third stretch, so that a carry out of one lands in a gap and not in the next.
_STRETCH_ENDS = sum(1 << at for at in range(0, LONG.bits, 3 * WORD_BITS))
_STRETCH_CARRIES = _STRETCH_ENDS << _STRETCH_BITS
_STRETCHES = _STRETCH_CARRIES - _STRETCH_ENDS


def alphabet_fault(form: Format, telegram: int, valid: int) -> CodingError | None:
    invalid = form.word_ends & ~valid
    if not invalid:
        return None
    at = invalid.bit_length() - 1
    word = telegram >> at & WORD_MASK
    return CodingError("alphabet", f"{_span(form, at, WORD_BITS)} is {word:011b}, not a valid word")


def shaping_fault(form: Format, telegram: int, valid: int) -> CodingError | None:
    """The first to fail of the conditions that no receiver tests, cheapest first."""
    return (
        _off_synch_fault(form, valid)
        or (_aperiodicity_fault(telegram) if form is LONG else None)
        or _under_sampling_fault(form, telegram)
    )


def off_synch_excess(form: Format, valid: int) -> tuple[int, int] | None:
    """The positions at which too long a run of valid words ends, and the limit that it breaks."""
    repeated = valid << form.bits | valid
    one_bit_off = form.word_ends << 1 | form.word_ends << WORD_BITS - 1
    if ends := _longer_runs(repeated, _ONE_BIT_OFF_RUN) & one_bit_off:
        return ends, _ONE_BIT_OFF_RUN
    if ends := _longer_runs(repeated, form.off_synch_run) & (form.ones ^ form.word_ends):
        return ends, form.off_synch_run
    return None


def _off_synch_fault(form: Format, valid: int) -> CodingError | None:
    if excess := off_synch_excess(form, valid):
        ends, limit = excess
        run = _span(form, ends.bit_length() - 1, (limit + 1) * WORD_BITS)
        return CodingError(
            "off-synch parsing", f"{run} reads as {limit + 1} valid words; the limit is {limit}"
        )
    return None


def _aperiodicity_fault(telegram: int) -> CodingError | None:
    repeated = telegram << LONG.bits | telegram
    for k, least in _LEAST_DISTANCES.items():
        distance = SHORT.bits + k
        differences = repeated ^ repeated >> LONG.bits - distance
        for phase in 0, WORD_BITS, 2 * WORD_BITS:
            left = differences >> phase & _STRETCHES
            for _ in range(least - 1):
                left &= (left | _STRETCH_CARRIES) - _STRETCH_ENDS  # clears each one's lowest bit
            if emptied := (left + _STRETCHES) & _STRETCH_CARRIES ^ _STRETCH_CARRIES:
                at = emptied.bit_length() - 1 - _STRETCH_BITS + phase
                these, those = (_span(LONG, end, _STRETCH_BITS) for end in (at, at - distance))
                return CodingError(
                    "aperiodicity", f"{these} and {those} differ in fewer than {least} bits"
                )
    return None


def _under_sampling_fault(form: Format, telegram: int) -> CodingError | None:
    digits = form.digits(telegram)
    for factor in _UNDER_SAMPLING_FACTORS:
        digits = (digits + digits)[1::2]
        valid = valid_words_wrapped(digits)
        if _longer_runs(valid << form.bits | valid, _UNDER_SAMPLED_RUN):
            return CodingError(
                "under-sampling",
                f"one bit in {factor} reads as more than {_UNDER_SAMPLED_RUN} valid words in a row",
            )
    return None


def _longer_runs(valid: int, limit: int) -> int:
    """Bit i tells whether more than `limit` valid words in a row end at bit i."""
    length = 1
    while 2 * length <= limit:
        valid &= valid >> length * WORD_BITS
        length *= 2
    return valid & valid >> (limit + 1 - length) * WORD_BITS


def _span(form: Format, lowest: int, bits: int) -> str:
    return f"b{(lowest + bits - 1) % form.bits}..b{lowest % form.bits}"
