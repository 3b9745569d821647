"""Rules about the telegrams of a balise group together."""

from collections import Counter
from collections.abc import Iterator
from operator import attrgetter

from etcs_codec.codec.message import definition_of
from etcs_codec.codec.validation.packets import carried_by, check_companions, check_repeats
from etcs_codec.codec.validation.rule import Rule, Table, Violation
from etcs_codec.codec.validation.subject import Subject
from etcs_codec.errors import EtcsError
from etcs_codec.language.vocabulary import END_OF_INFORMATION

RULES = Table("Balise groups")
GROUP_IDENTITY = RULES.error("group-identity", "8.4.2.1", "Telegrams differ in NID_C or NID_BG.")
GROUP_SIZE = RULES.error("group-size", "7.5.1.82", "Telegrams differ in N_TOTAL.")
GROUP_LINKING = RULES.error("group-linking", "7.5.1.114", "Telegrams differ in Q_LINK.")
REPEATED_BALISE = RULES.error("repeated-balise", "7.5.1.81", "Two telegrams have the same N_PIG.")
MISSING_BALISE = RULES.error(
    "missing-balise", "3.16.2.4.1", "A telegram is missing, and no other duplicates it."
)
MISSING_DUPLICATE = RULES.warning(
    "missing-duplicate", "3.16.2.4.1", "A telegram is missing, but its duplicate stands in for it."
)
ONE_SIDED_DUPLICATE = RULES.error(
    "one-sided-duplicate", "7.5.1.63", "M_DUP points at a balise that does not point back."
)
UNEQUAL_DUPLICATES = RULES.warning(
    "unequal-duplicates", "7.5.1.63", "Duplicates differ, and neither is a default telegram."
)
COUNTER_MISMATCH = RULES.error(
    "counter-mismatch", "3.16.2.4.7", "Telegrams differ in M_MCOUNT. The value 255 fits any other."
)
COUNTER_FITS_NONE = RULES.error(
    "counter-fits-none", "3.16.2.4.7", "M_MCOUNT is 254, which fits no message."
)

FITS_NONE, FITS_ALL = 254, 255  # M_MCOUNT
_SHARED = {
    "NID_C": GROUP_IDENTITY,
    "NID_BG": GROUP_IDENTITY,
    "N_TOTAL": GROUP_SIZE,
    "Q_LINK": GROUP_LINKING,
}
_SHARED_VALUES = attrgetter(*_SHARED)
_NEIGHBOUR = {1: +1, 2: -1}  # where M_DUP points
_DEFAULT_INFORMATION = 254


def check_group(telegrams: list[Subject]) -> Iterator[Violation]:
    for subject in telegrams:
        if subject.message.kind != "balise":
            raise EtcsError(f"a group holds balise telegrams, not {subject.message.kind} messages")
    if len({_SHARED_VALUES(each.message) for each in telegrams}) > 1:
        for name, rule in _SHARED.items():
            yield from _agree(telegrams, name, rule)
    by_position: dict[int, Subject] = {}
    for subject in telegrams:
        if by_position.setdefault(subject.message.N_PIG, subject) is not subject:
            text = f"another telegram is the {subject.fields['N_PIG'].text} too"
            yield Violation(REPEATED_BALISE, "N_PIG", text, telegram=subject.index)
    yield from _complete(by_position, _usual(telegrams, "N_TOTAL"))
    yield from _duplicates(by_position)
    used = [each for each in by_position.values() if not _is_set_aside(each, by_position)]
    yield from _counters(used)
    packets = []
    for subject in used:
        telegram = subject.message
        if len(telegram.packets) == 1 and telegram.packets[0].NID_PACKET == END_OF_INFORMATION:
            continue
        values = [vars(packet) for packet in telegram.packets]
        carried = carried_by(definition_of(telegram), telegram.version, values, subject.index)
        packets += [each for each in carried if each.definition.number is not None]
    yield from check_repeats("balise", packets)
    yield from check_companions(packets)


def _usual(telegrams: list[Subject], name: str) -> int:
    """The most frequent value, and the first among equals."""
    values: list[int] = [getattr(each.message, name) for each in telegrams]
    return values[0] if len(set(values)) == 1 else Counter(values).most_common(1)[0][0]


def _agree(telegrams: list[Subject], name: str, rule: Rule) -> Iterator[Violation]:
    usual = _usual(telegrams, name)
    for subject in telegrams:
        if (found := getattr(subject.message, name)) != usual:
            text = f"is {found}, but {usual} elsewhere in the group"
            yield Violation(rule, name, text, telegram=subject.index)


def _complete(by_position: dict[int, Subject], last: int) -> Iterator[Violation]:
    duplicated = {_twin(subject) for subject in by_position.values()}
    for position in range(last + 1):
        if position not in by_position:
            text = f"the telegram with N_PIG {position} is missing"
            if position in duplicated:
                yield Violation(MISSING_DUPLICATE, "N_TOTAL", f"{text}, but is duplicated")
            else:
                yield Violation(MISSING_BALISE, "N_TOTAL", text)


def _twin(subject: Subject) -> int:
    """The position that M_DUP points at, or -1."""
    step = _NEIGHBOUR.get(subject.message.M_DUP)
    return int(subject.message.N_PIG) + step if step else -1


def _duplicates(by_position: dict[int, Subject]) -> Iterator[Violation]:
    for position, subject in by_position.items():
        twin = by_position.get(_twin(subject))
        if twin is None:
            continue
        if _twin(twin) != position:
            text = f'says "{subject.fields["M_DUP"].text}", but that balise does not say so back'
            yield Violation(ONE_SIDED_DUPLICATE, "M_DUP", text, telegram=subject.index)
        elif (
            position > twin.message.N_PIG
            and not (_is_default(subject) or _is_default(twin))
            and subject.message.packets != twin.message.packets
        ):
            text = "marks a duplicate, but the two telegrams hold different packets"
            yield Violation(UNEQUAL_DUPLICATES, "M_DUP", text, telegram=subject.index)


def _is_default(subject: Subject) -> bool:
    return any(packet.NID_PACKET == _DEFAULT_INFORMATION for packet in subject.message.packets)


def _is_set_aside(subject: Subject, by_position: dict[int, Subject]) -> bool:
    """Of two duplicates the on-board uses one: not the default, else the later (3.16.2.4.8)."""
    twin = by_position.get(_twin(subject))
    if twin is None or _twin(twin) != subject.message.N_PIG:
        return False
    return (_is_default(subject), twin.index) > (_is_default(twin), subject.index)


def _counters(telegrams: list[Subject]) -> Iterator[Violation]:
    for subject in telegrams:
        if subject.message.M_MCOUNT == FITS_NONE:
            text = "fits no message of the group"
            yield Violation(COUNTER_FITS_NONE, "M_MCOUNT", text, telegram=subject.index)
    if counting := [each for each in telegrams if each.message.M_MCOUNT < FITS_NONE]:
        yield from _agree(counting, "M_MCOUNT", COUNTER_MISMATCH)
