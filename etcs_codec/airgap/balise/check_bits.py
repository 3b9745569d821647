"""Check bits (4.3.2.4) and synchronisation (A1.2.1): both are a remainder modulo f(x)g(x)."""

from functools import cache

from etcs_codec.airgap.balise.formats import ESB_AT, Format

_DEGREE = ESB_AT
_MASK = (1 << _DEGREE) - 1


def remainder(form: Format, telegram: int) -> int:
    table = _byte_remainders(form)
    high = telegram >> _DEGREE
    rest = 0
    for byte in high.to_bytes((high.bit_length() + 7) // 8):
        rest = rest << 8 & _MASK ^ table[rest >> _DEGREE - 8 ^ byte]
    return rest ^ telegram & _MASK


def with_check_bits(form: Format, telegram: int) -> int:
    return telegram ^ remainder(form, telegram) ^ form.g


def shift_of(form: Format, window: int) -> int | None:
    """How many bits after the start of a telegram `window` begins; None if it holds none.

    A telegram leaves the remainder g, and x^s * g once rotated by s. Those are the remainders
    that pass both step 2 and step 4 of the receiver in 4.3.4.1. Inversion does not change them.
    """
    rest = remainder(form, window)
    return 0 if rest == form.g else _shifts(form).get(rest)


def linear_table(images: list[int]) -> list[int]:
    """All values of a function that is linear over GF(2), from its values at 1, 2, 4 and so on."""
    table = [0]
    for image in images:
        table += [value ^ image for value in table]
    return table


def _times_powers_of_x(form: Format, value: int, count: int) -> list[int]:
    """The remainders of value, x * value, x^2 * value and so on."""
    divisor = 0
    for exponent in range(form.f.bit_length()):
        if form.f >> exponent & 1:
            divisor ^= form.g << exponent
    remainders = []
    for _ in range(count):
        if value >> _DEGREE:
            value ^= divisor
        remainders.append(value)
        value <<= 1
    return remainders


@cache
def _byte_remainders(form: Format) -> list[int]:
    return linear_table(_times_powers_of_x(form, 1 << _DEGREE, 8))


@cache
def _shifts(form: Format) -> dict[int, int]:
    return {rest: shift for shift, rest in enumerate(_times_powers_of_x(form, form.g, form.bits))}
