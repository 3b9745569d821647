"""Rules about which packets a message holds."""

from collections.abc import Iterator

from etcs_codec.codec.kinds import span
from etcs_codec.codec.validation.finding import WARNING, Carried, Finding, Subject
from etcs_codec.language.handover import NON_LEADING
from etcs_codec.language.versions import X1, until
from etcs_codec.text import listed

_BOTH_DIRECTIONS = 2
_NOT_REVOCABLE = 255
_COVER_MARKERS = (0, 200)
_INFILL_MA = 37
_WAS_ALLOWED = "is allowed here by issue 3.6.0, but not by issue 4.0.0"


def check_packets(subject: Subject) -> Iterator[Finding]:
    known = []
    for carried in subject.packets:
        if carried.definition is subject.definition.packets.unknown:
            yield _unknown(carried)
        else:
            known.append(carried)
    if subject.message.kind in ("balise", "loop"):
        yield from _in_telegram(subject, known)
    else:
        yield from _in_message(subject, known)
    yield from (_handover_repeats if subject.message.kind == "handover" else check_repeats)(known)
    if subject.message.kind != "balise" or subject.message.N_TOTAL == 0:
        yield from check_companions(known)


def _unknown(carried: Carried) -> Finding:
    version = carried.subject.version
    if carried.number == 76 and version in X1:
        return carried.finding("6.6.3.1.1.1", f"is ignored in version {version}", WARNING)
    stated = carried.subject.fields.get("M_VERSION")
    if stated and stated.offset == 1 and stated.text != version and not stated.spare:
        text = f"may be new in version {stated.text}, and was skipped by L_PACKET"
        return carried.finding("3.17.3.11", text, WARNING)
    catalogue = carried.subject.definition.packets.catalogue
    for other in catalogue.numbered(carried.number):
        if version in other.versions:
            return carried.finding("7.3.3.10", "is not for radio, and was skipped by L_PACKET")
        text = f"belongs to {span(other.versions)}, not to {version}, and was skipped by L_PACKET"
        return carried.finding("7.3.3.4", text)
    return carried.finding("7.3.3.4", "is unknown, and was skipped by L_PACKET")


def _in_telegram(subject: Subject, packets: list[Carried]) -> Iterator[Finding]:
    medium = subject.message.kind
    for carried in packets:
        versions = carried.definition.media.get(medium)
        if versions is None and _was_allowed(carried):
            yield carried.finding(carried.definition.clause, _WAS_ALLOWED, WARNING)
        elif versions is None:
            yield carried.finding(carried.definition.clause, f"may not be sent by a {medium}")
        elif subject.version not in versions:
            yield carried.finding("6.5.1.7", f"needs version {span(versions)}")
        elif carried.number in _COVER_MARKERS and carried.path != "packets[0]":
            yield carried.finding("8.4.2.3", "must come first")


def _in_message(subject: Subject, packets: list[Carried]) -> Iterator[Finding]:
    definition, version = subject.definition, subject.version
    clause = definition.clause

    required = definition.content.required
    if subject.message.kind == "handover" and vars(subject.message).get("M_MODE") == NON_LEADING:
        required = ()
    optional = list(packets)
    for place in (definition.numbers(each, version) for each in required):
        found = next((carried for carried in optional if carried.number in place), None)
        if found is None:
            yield subject.finding("packets", clause, f"packet {listed(place)} is missing")
            continue
        if found is not optional[0]:
            yield found.finding("8.4.1.2", f"must come before packet {optional[0].number}")
        optional = [carried for carried in optional if carried.number != found.number]
    # The message is held to the list of the sender that it suits best.
    lists = (definition.numbers(each, version) for each in definition.content.optional)
    strays = min(([each for each in optional if each.number not in ok] for ok in lists), key=len)
    clause = clause if subject.message.kind == "handover" else "8.4.4.4"
    for carried in strays:
        text = f"is not allowed here in message {definition.number} of version {version}"
        if _was_allowed(carried):
            yield carried.finding(clause, _WAS_ALLOWED, WARNING)
        else:
            yield carried.finding(clause, text)


def _was_allowed(carried: Carried) -> bool:
    """Issue 3.6.0, which goes up to version 2.1, allows packet 66 in infill."""
    subject = carried.subject
    is_infill = subject.message.kind == "loop" or subject.definition.number == _INFILL_MA
    return carried.number == 66 and is_infill and subject.version in until("2.1")


def check_repeats(packets: list[Carried]) -> Iterator[Finding]:
    """One of a packet for each direction, with the exceptions of 8.4.1.4 and 8.4.1.5."""
    for position, later in enumerate(packets):
        distinct = later.definition.repeats
        values = vars(later.packet)
        if distinct == () and (later.number in (44, 255) or later.subject.message.kind == "balise"):
            continue
        if later.number == 65 and values["NID_TSR"] == _NOT_REVOCABLE:
            continue
        for earlier in packets[:position]:
            others = vars(earlier.packet)
            if earlier.number != later.number or not _same_direction(earlier, later):
                continue
            if later.number == 136 and earlier.subject is not later.subject:
                if any(values.get(name) != others.get(name) for name in ("NID_C", "NID_BG")):
                    yield later.finding("8.4.1.4.4", "differs from that of another telegram")
            elif all(values[name] == others[name] for name in distinct or ()):
                same = f" with the same {listed(distinct, 'and')}" if distinct else ""
                clause = "8.4.1.4" if "Q_DIR" in values else "8.4.1.5"
                yield later.finding(clause, f"is repeated{same}")
                break


def _handover_repeats(packets: list[Carried]) -> Iterator[Finding]:
    seen = set()
    for carried in packets:
        if carried.number in seen and carried.number not in (65, 66, 88):
            yield carried.finding("SUBSET-039 5.1.1.7", "is repeated")
        seen.add(carried.number)


def _same_direction(one: Carried, other: Carried) -> bool:
    directions = {vars(carried.packet).get("Q_DIR") for carried in (one, other)}
    return len(directions) == 1 or _BOTH_DIRECTIONS in directions


def check_companions(packets: list[Carried]) -> Iterator[Finding]:
    """Packets that need, or rule out, another in the same message or balise group."""
    numbers = {carried.number for carried in packets}
    for carried in packets:
        if carried.number == 203 and 3 not in numbers:
            yield carried.finding("6.5.1.7.5", "needs packet 3 beside it")
        elif carried.number == 245:
            network = carried.packet.Q_NETWORKTYPE
            if network in (1, 2) and 45 not in numbers:
                yield carried.finding("6.5.2.4.4", "names GSM-R, and so needs packet 45 beside it")
            elif network == 0 and 45 in numbers:
                yield carried.finding("6.5.2.4.5", "names FRMCS alone, and so rules out packet 45")
