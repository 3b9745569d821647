"""Running every check of a line, and saying each fault once."""

from collections.abc import Iterable, Iterator
from itertools import count

from etcs_codec.analysis.line_check import authorities, restrictions, rules, track
from etcs_codec.analysis.line_check.findings import Breach, LineFinding, in_a_line, named
from etcs_codec.analysis.line_check.identities import check_identities
from etcs_codec.analysis.line_check.levels import check_levels
from etcs_codec.analysis.line_check.linking import check_linking
from etcs_codec.analysis.line_check.missing import Gaps, check_unlinked
from etcs_codec.analysis.line_check.national_values import check_national_values
from etcs_codec.analysis.line_check.reading import Reading
from etcs_codec.analysis.line_check.runs import passages
from etcs_codec.capture.checking import as_if_read
from etcs_codec.capture.record import Record
from etcs_codec.codec.message import Message, normalised

_MISLEADING = (rules.LINK_ORIENTATION, rules.LINK_TO_WRONG_GROUP)


def check_line(items: Iterable[Record | Message]) -> list[LineFinding]:
    """The findings for the telegrams of a whole line, which may come in any order.

    Give records, as `read` gives them, or messages. Messages from an RBC add what they announce.
    """
    return judge(Reading(map(_record, items, count(1))))


def _record(item: Record | Message, number: int) -> Record:
    if isinstance(item, Record):
        return as_if_read(item)
    return Record("", f"message {number}", bytes(item), normalised(item))


def judge(reading: Reading) -> list[LineFinding]:
    """In the order of the records."""
    found = [
        (at, named(in_a_line(each), record, groups)) for at, record, each, groups in reading.found
    ]
    breaches: dict[object, Breach] = {}
    for breach in sorted(_breaches(reading), key=lambda breach: breach.is_doubtful):
        breaches.setdefault((breach.rule, breach.groups[0], breach.text), breach)
    found += (
        (each.sent.position, named(each.finding(), each.sent.record, each.groups))
        for each in breaches.values()
    )
    found.sort(key=lambda pair: (pair[0], pair[1].finding.offset))
    return [finding for _, finding in found]


def _breaches(reading: Reading) -> Iterator[Breach]:
    line = reading.line
    identities = list(check_identities(line))
    yield from identities
    # The data of two groups with one identity cannot be told apart, so it proves nothing.
    twins = {each.groups[0] for each in identities if each.rule is rules.IDENTITY_TWICE}
    yield from check_unlinked(line)
    yield from Gaps(line).breaches()
    yield from (each for each in _of_the_data(reading) if twins.isdisjoint(each.groups))


def _of_the_data(reading: Reading) -> Iterator[Breach]:
    line = reading.line
    linking = list(check_linking(line))
    yield from linking
    # Where linking turns a train round, nothing is known of what lies in rear of a group.
    turned = {line.pieces[each.groups[0]] for each in linking if each.rule in _MISLEADING}
    yield from check_levels(line)
    yield from check_national_values(line)
    yield from restrictions.check_revocations(line, reading.restrictions, turned)
    for aspect in line.aspects:
        yield from authorities.check_own_profiles(aspect)
        yield from authorities.check_end(line, aspect)
    for passage in passages(line):
        if line.groups[passage.aspect.heading.group].is_complete:  # else the profile may be lost
            yield from authorities.check_stored_profiles(line, passage)
        yield from authorities.check_infill(passage)
        yield from restrictions.check_replacements(passage)
        yield from track.check_density(line, passage)
        yield from track.check_conditions(line, passage)
        yield from track.check_crossings(passage)
        yield from track.check_memory(passage)
