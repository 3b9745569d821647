"""Rules about single values, lengths and filler."""

from collections.abc import Iterator
from dataclasses import replace

from etcs_codec.codec.kinds import called, span
from etcs_codec.codec.validation.finding import WARNING, Finding, Subject
from etcs_codec.language.telegrams import TELEGRAM_BYTES
from etcs_codec.language.versions import SYSTEM_VERSIONS, X1
from etcs_codec.schema.field import Field
from etcs_codec.schema.free_bits import FreeBits
from etcs_codec.text import counted, listed


def check_values(subject: Subject) -> Iterator[Finding]:
    fixed = subject.definition.content.fixed
    for field in subject.layout.fields:
        if field.spare:
            yield _spare(subject, field)
        elif field.raw not in fixed.get(field.name, (field.raw,)):
            text = f"expected {listed(fixed[field.name])} in this message, found {field.raw}"
            yield subject.finding(field, subject.definition.clause, text)
        elif field.name in _RULES and subject.message.kind != "jru":
            yield from _RULES[field.name](subject, field)
    yield from _lengths(subject)


def _spare(subject: Subject, field: Field) -> Finding:
    variable = subject.variable(field.name)
    value = variable.typed(field.raw)
    text = f"{value!r} is a spare value in {called(subject.version)}"
    return subject.finding(field, variable.clause, text)


def _direction(subject: Subject, field: Field) -> Iterator[Finding]:
    if field.raw == 0:
        text = "marks a down-link telegram, which no on-board reads"
        yield subject.finding(field, subject.definition.clause, text)


def _version(subject: Subject, field: Field) -> Iterator[Finding]:
    if field.path == "M_VERSION" and field.text not in SYSTEM_VERSIONS:
        text = f"version {field.text} is not known here, and was read as {subject.version}"
        yield subject.finding(field, "7.5.1.79", text, WARNING)


def _not_now(subject: Subject, field: Field) -> Iterator[Finding]:
    if field.text == "now" and subject.message.kind == "handover":
        yield subject.finding(field, "SUBSET-039 5.3.1.12", 'may not be "now" between RBCs')


def _group(subject: Subject, field: Field) -> Iterator[Finding]:
    if field.text == "unknown" and ".links[" not in field.path:
        yield subject.finding(field, "7.5.1.85", "may be unknown only in linking")


def _suitability(subject: Subject, field: Field) -> Iterator[Finding]:
    packet = subject.fields[field.path.partition(".")[0] + ".NID_PACKET"]
    if field.raw == 0 and packet.raw == 70 and subject.version in X1:
        yield subject.finding(field, "6.5.1.7.6", f"may not be 0 in packet 70 of {span(X1)}")


def _position(subject: Subject, field: Field) -> Iterator[Finding]:
    telegram = subject.message
    if telegram.N_PIG > telegram.N_TOTAL:
        text = f"says {field.text}, but N_TOTAL says {subject.fields['N_TOTAL'].text}"
        yield subject.finding(field, "7.5.1.81", text)


def _duplicate(subject: Subject, field: Field) -> Iterator[Finding]:
    telegram = subject.message
    if {1: telegram.N_TOTAL, 2: 0}.get(field.raw) == telegram.N_PIG:
        yield subject.finding(
            field, "7.5.1.63", f'says "{field.text}", but there is no such balise'
        )


def _payload(subject: Subject, field: Field) -> Iterator[Finding]:
    payload = field._meaning.payload if isinstance(field._meaning, FreeBits) else None
    if payload and (misfit := payload.misfit(field.raw, field.width)):
        yield subject.finding(field, "7.4.2.11", misfit, WARNING)


_RULES = {
    "Q_UPDOWN": _direction,
    "M_VERSION": _version,
    "D_LEVELTR": _not_now,
    "D_VALIDNV": _not_now,
    "NID_BG": _group,
    "Q_SUITABILITY": _suitability,
    "N_PIG": _position,
    "M_DUP": _duplicate,
    "OTHER_DATA": _payload,
}


def _lengths(subject: Subject) -> Iterator[Finding]:
    for field, actual in subject.layout.forced:
        if field.raw != actual:
            text = f"is forced to {field.raw}, but the content makes it {actual}"
            yield subject.finding(field, subject.variable(field.name).clause, text)
    if subject.surplus:
        end = subject.layout.width
        text = f"{counted(len(subject.surplus), 'surplus byte')} after the {end // 8} of L_MESSAGE"
        clause = "SUBSET-027 4.2.3.2" if subject.message.kind == "jru" else "8.4.4.2.1"
        yield replace(subject.finding("surplus", clause, text), offset=end)
    size = vars(subject.message).get("size")
    if subject.message.kind == "balise" and isinstance(size, int) and size not in TELEGRAM_BYTES:
        text = f"has {size} bytes, but the user data of a balise has {listed(TELEGRAM_BYTES)}"
        yield subject.finding("size", "SUBSET-036 4.3.1.2", text, WARNING)
