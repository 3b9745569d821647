"""SUBSET-036 4.3 bit by bit, as slow and as plain as the text. `b[i]` is the bit b(i).

It shares only the table of words and the polynomials with the code under test.
"""

from etcs_codec.airgap.balise.alphabet import words
from etcs_codec.airgap.balise.formats import LONG, SHORT

WORDS = words()
VALID = set(WORDS)
FORMATS = {1023: LONG, 341: SHORT}


def number(bits):
    return int("".join(map(str, bits)), 2)


def bits_of(value, count):
    return [int(digit) for digit in f"{value:0{count}b}"]


def scramble(user, sb):
    """4.3.2.2, from and to bits in the order of transmission."""
    total = sum(number(user[at : at + 10]) for at in range(0, len(user), 10))
    register = 2801775573 * sb % 2**32
    scrambled = []
    for bit in bits_of(total % 1024, 10) + user[10:]:
        scrambled.append(bit ^ register >> 31)
        register = register << 1 & 0xFFFFFFFF
        if scrambled[-1]:
            register ^= sum(1 << tap for tap in (31, 30, 29, 27, 25, 0))
    return scrambled


def remainder(dividend, divisor):
    while dividend.bit_length() >= divisor.bit_length():
        dividend ^= divisor << dividend.bit_length() - divisor.bit_length()
    return dividend


def candidate(user, sb, esb):
    """4.3.2.2 to 4.3.2.4: the digits of the telegram, valid or not."""
    scrambled = scramble([int(digit) for digit in user], sb)
    blocks = [number(scrambled[at : at + 10]) for at in range(0, len(user), 10)]
    head = "".join(f"{WORDS[block]:011b}" for block in blocks) + f"001{sb:012b}{esb:010b}"
    form = FORMATS[len(head) + 85]
    product = 0
    for exponent in range(11):
        product ^= (form.f >> exponent & 1) * form.g << exponent
    return head + f"{remainder(int(head, 2) << 85, product) ^ form.g:085b}"


def _stretch(b, i, length):
    return [b[(i - step) % len(b)] for step in range(1, length + 1)]


def longest_run(b, i):
    """Twice round, for the runs that wrap."""
    longest = run = 0
    for is_valid in 2 * [number(_stretch(b, i - at, 11)) in VALID for at in range(0, len(b), 11)]:
        run = run + 1 if is_valid else 0
        longest = max(longest, run)
    return longest


def meets_alphabet(b):
    return all(number(_stretch(b, i, 11)) in VALID for i in range(0, len(b), 11))


def meets_off_synch(b):
    far = 10 if len(b) == 1023 else 6
    return all(longest_run(b, i) <= (2 if i in (1, 10) else far) for i in range(1, 11))


def meets_aperiodicity(b):
    return len(b) == 341 or all(
        sum(x != y for x, y in zip(_stretch(b, i, 22), _stretch(b, i - 341 - k, 22), strict=True))
        >= (2 if k else 3)
        for i in range(0, 1023, 11)
        for k in range(-3, 4)
    )


def meets_under_sampling(b):
    sampled = ([b[j * 2**k % len(b)] for j in range(len(b))] for k in (1, 2, 3, 4))
    return all(longest_run(v, i) <= 30 for v in sampled for i in range(11))


CONDITIONS = {
    "alphabet": meets_alphabet,
    "off-synch parsing": meets_off_synch,
    "aperiodicity": meets_aperiodicity,
    "under-sampling": meets_under_sampling,
}


def first_fault(digits):
    b = [int(digit) for digit in reversed(digits)]
    return next((name for name, meets in CONDITIONS.items() if not meets(b)), None)


def first_window(stream, n):
    """4.3.4.1, steps 1 to 6: the offset of the first safe window, and its telegram."""
    form = FORMATS[n]
    for at in range(len(stream)):
        r = n if at >= 7500 else {1023: 77, 341: 121}[n]
        window = stream[at : at + n + r]
        if len(window) < n + r or window[:r] != window[n:] or remainder(int(window[:n], 2), form.g):
            continue
        syndrome = remainder(int(window[:n], 2), form.f)
        for s in range(n):
            if remainder(remainder(form.g, form.f) << s, form.f) == syndrome:
                telegram = window[n - s : n] + window[: n - s]
                if meets_alphabet([int(digit) for digit in reversed(telegram)]):
                    return at, telegram
    return None
