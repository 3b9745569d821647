"""Rules about the telegrams of a balise group together."""

from collections import Counter
from collections.abc import Iterator

from etcs_codec.codec.validation.finding import ERROR, WARNING, Finding, Subject
from etcs_codec.codec.validation.packets import check_companions, check_repeats
from etcs_codec.errors import EtcsError

_FITS_NONE = 254  # M_MCOUNT; 255 fits all
_NEIGHBOUR = {1: +1, 2: -1}  # where M_DUP points
_DEFAULT_INFORMATION = 254


def check_group(telegrams: list[Subject]) -> Iterator[Finding]:
    for subject in telegrams:
        if subject.message.kind != "balise":
            raise EtcsError(f"a group holds balise telegrams, not {subject.message.kind} messages")
    for name, clause in (
        ("NID_C", "8.4.2.1"),
        ("NID_BG", "8.4.2.1"),
        ("N_TOTAL", "7.5.1.82"),
        ("Q_LINK", "7.5.1.114"),
    ):
        yield from _agree(telegrams, name, clause)
    by_position: dict[int, Subject] = {}
    for subject in telegrams:
        if by_position.setdefault(subject.message.N_PIG, subject) is not subject:
            text = f"another telegram is the {subject.fields['N_PIG'].text} too"
            yield subject.finding("N_PIG", "7.5.1.81", text)
    yield from _complete(by_position, _usual(telegrams, "N_TOTAL"))
    yield from _duplicates(by_position)
    used = [each for each in by_position.values() if not _is_set_aside(each, by_position)]
    yield from _counters(used)
    packets = [
        carried
        for each in used
        for carried in each.packets
        if carried.definition.number is not None
    ]
    yield from check_repeats(packets)
    yield from check_companions(packets)


def _usual(telegrams: list[Subject], name: str) -> int:
    return Counter(each.fields[name].raw for each in telegrams).most_common(1)[0][0]


def _agree(telegrams: list[Subject], name: str, clause: str) -> Iterator[Finding]:
    usual = _usual(telegrams, name)
    for subject in telegrams:
        if (found := subject.fields[name].raw) != usual:
            yield subject.finding(name, clause, f"is {found}, but {usual} elsewhere in the group")


def _complete(by_position: dict[int, Subject], last: int) -> Iterator[Finding]:
    first = next(iter(by_position.values()))
    duplicated = {_twin(subject) for subject in by_position.values()}
    for position in range(last + 1):
        if position not in by_position:
            covered = position in duplicated
            text = (
                f"the telegram with N_PIG {position} is missing" + covered * ", but is duplicated"
            )
            yield first.finding("N_TOTAL", "3.16.2.4.1", text, WARNING if covered else ERROR)


def _twin(subject: Subject) -> int:
    """The position that M_DUP points at, or -1."""
    step = _NEIGHBOUR.get(subject.message.M_DUP)
    return subject.fields["N_PIG"].raw + step if step else -1


def _duplicates(by_position: dict[int, Subject]) -> Iterator[Finding]:
    for position, subject in by_position.items():
        twin = by_position.get(_twin(subject))
        if twin is None:
            continue
        if _twin(twin) != position:
            text = f'says "{subject.fields["M_DUP"].text}", but that balise does not say so back'
            yield subject.finding("M_DUP", "7.5.1.63", text)
        elif (
            position > twin.message.N_PIG
            and not (_is_default(subject) or _is_default(twin))
            and subject.message.packets != twin.message.packets
        ):
            text = "marks a duplicate, but the two telegrams hold different packets"
            yield subject.finding("M_DUP", "7.5.1.63", text, WARNING)


def _is_default(subject: Subject) -> bool:
    return any(carried.number == _DEFAULT_INFORMATION for carried in subject.packets)


def _is_set_aside(subject: Subject, by_position: dict[int, Subject]) -> bool:
    """Of two duplicates the on-board uses one: not the default, else the later (3.16.2.4.8)."""
    twin = by_position.get(_twin(subject))
    if twin is None or _twin(twin) != subject.message.N_PIG:
        return False
    return (_is_default(subject), twin.index) > (_is_default(twin), subject.index)


def _counters(telegrams: list[Subject]) -> Iterator[Finding]:
    for subject in telegrams:
        if subject.message.M_MCOUNT == _FITS_NONE:
            yield subject.finding("M_MCOUNT", "3.16.2.4.7", "fits no message of the group")
    counting = [each for each in telegrams if each.message.M_MCOUNT < _FITS_NONE]
    if counting:
        yield from _agree(counting, "M_MCOUNT", "3.16.2.4.7")
