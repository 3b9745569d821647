"""The common header (SUBSET-027 4.2.3), and the catalogue of records that begin with it."""

from functools import cached_property

from etcs_codec.language import variables as v
from etcs_codec.language.juridical.issues import (
    ALL,
    BEFORE_400,
    FIELD_LIST,
    I200,
    I224,
    I400,
    MODERN,
    SECOND_HAND,
    FromOne,
    choice,
    clause,
    like,
    of_chapter_7,
    speed,
    variable,
)
from etcs_codec.language.vocabulary import MessageType
from etcs_codec.schema.catalogue import Catalogue
from etcs_codec.schema.free_bits import Embedded, Filler, RemainingBytes
from etcs_codec.schema.long_values import Letters
from etcs_codec.schema.meaning import Code, Number, Quantity
from etcs_codec.schema.structure import Only, Part, When
from etcs_codec.schema.variable import Length, Tag, Variable, Versions, name_variables

ON_BOARD = "on board"  # the direction of a record that carries no message


def _or_unknown(number: str, title: str, meaning: Number) -> Variable:
    (unknown,) = meaning.names
    return variable(number, title, meaning, usual=unknown)


class _Code(Code):
    """Bits whose coding the field list does not give."""

    def _format(self, raw: int, scale: int) -> str:
        return f"0x{raw:0{self.width // 4}X}"

    def ordinary(self) -> str:
        return "any bits"


NID_MESSAGE = variable("4.2.3.1", "Message number", Number(8))
L_MESSAGE = Length(clause("4.2.3.2"), "Length of the whole record in bytes", 11, unit=8)
YEAR = _or_unknown("4.2.3.3", "Year of the century", Number(7, 99, {127: "unknown"}))
MONTH = _or_unknown("4.2.3.3", "Month", FromOne(4, 12, {15: "unknown"}))
DAY = _or_unknown("4.2.3.3", "Day", Number(5, 31, {0: "unknown"}))
HOUR = _or_unknown("4.2.3.4", "Hour in UTC", Number(5, 23, {31: "unknown"}))
MINUTES = _or_unknown("4.2.3.4", "Minutes", Number(6, 59, {63: "unknown"}))
SECONDS = _or_unknown("4.2.3.4", "Seconds", Number(6, 59, {63: "unknown"}))
TTS = _or_unknown("4.2.3.4", "Part of the second", Quantity(5, "0.05", "s", 19, {31: "unknown"}))

Q_SCALE_SOLR = like(v.Q_SCALE, "4.2.3.5", "Resolution of distances from the SOLR")
NID_SOLR = like(v.NID_LRBG, "4.2.3.5", "Balise group that is the on-board's reference (SOLR)")
D_SOLR = like(v.D_LRBG, "4.2.3.5", "Distance from the SOLR to the estimated front end")
Q_DIRSOLR = like(v.Q_DIRLRBG, "4.2.3.5", "Orientation of the train against the SOLR")
Q_DSOLR = like(v.Q_DLRBG, "4.2.3.5", "Side of the SOLR that the front end is on")
L_DOUBTOVER_SOLR = like(v.L_DOUBTOVER, "4.2.3.5", "Over-reading amount from the SOLR")
L_DOUBTUNDER_SOLR = like(v.L_DOUBTUNDER, "4.2.3.5", "Under-reading amount from the SOLR")
Q_LRBG = choice("4.2.3.5", "The LRBG", 2, "none", "the SOLR", "another group")
Q_SCALE_LRBG = like(v.Q_SCALE, "4.2.3.5", "Resolution of distances from the LRBG")
L_DOUBTOVER_LRBG = like(v.L_DOUBTOVER, "4.2.3.5", "Over-reading amount from the LRBG")
L_DOUBTUNDER_LRBG = like(v.L_DOUBTUNDER, "4.2.3.5", "Under-reading amount from the LRBG")

V_TRAIN = speed("4.2.3.6", "Train speed", "standstill").differs(
    SECOND_HAND, FIELD_LIST, v.V_TRAIN.at("1.0").meaning
)
DRIVER_ID = (
    _or_unknown("4.2.3.7", "Driver's identity", Letters(16, unknown="?" * 16))
    .differs(I200, FIELD_LIST, _Code(32))
    .differs(I224, FIELD_LIST, _Code(64))
)
DATA = RemainingBytes("DATA")

name_variables(globals())

_OLD_LENGTH = Length(FIELD_LIST, L_MESSAGE.title, 10, unit=8)
name_variables({L_MESSAGE.name: _OLD_LENGTH})

_FROM_LRBG = (v.NID_LRBG, v.D_LRBG, v.Q_DIRLRBG, v.Q_DLRBG)
HEADER = (
    (YEAR, MONTH, DAY, HOUR, MINUTES, SECONDS, TTS),
    Only(BEFORE_400, v.Q_SCALE, _FROM_LRBG, v.L_DOUBTOVER, v.L_DOUBTUNDER),
    Only(
        I400,
        (Q_SCALE_SOLR, NID_SOLR, D_SOLR, Q_DIRSOLR, Q_DSOLR, L_DOUBTOVER_SOLR, L_DOUBTUNDER_SOLR),
        Q_LRBG,
        When(Q_LRBG, 2, Q_SCALE_LRBG, _FROM_LRBG, L_DOUBTOVER_LRBG, L_DOUBTUNDER_LRBG),
    ),
    V_TRAIN,
    DRIVER_ID,
    Only(I200, of_chapter_7(v.NID_OPERATIONAL)),
    Only(ALL - I200, v.NID_ENGINE),
    Only(MODERN, v.M_VERSION),
    of_chapter_7(v.M_LEVEL),
    of_chapter_7(v.M_MODE),
)


class RecordType(MessageType):
    """A JRU record."""

    direction = ON_BOARD

    @cached_property
    def embedded(self) -> Embedded | None:
        return next((part for part in self.subcons if isinstance(part, Embedded)), None)


JRU: Catalogue[RecordType] = Catalogue("JRU message", NID_MESSAGE.name)


def _record(
    number: int | None, title: str, source: str, issues: Versions, *body: Part
) -> RecordType:
    """Issue 2.0.0 needs a definition of its own, since its length is narrower."""
    key = NID_MESSAGE if number is None else Tag(NID_MESSAGE, number, title)
    length, source = (_OLD_LENGTH, f"{source} of 2.0.0") if issues == I200 else (L_MESSAGE, source)
    return RecordType(number, title, source, issues, key, length, HEADER, body, Filler())


def define(
    number: int, title: str, *body: Part, issues: Versions = MODERN, direction: str = ON_BOARD
) -> None:
    source = clause(f"4.2.4.{number}") if issues <= MODERN else FIELD_LIST
    for alike in filter(None, (issues - I200, issues & I200)):
        JRU.add(_record(number, title, source, alike, *body)).direction = direction


UNKNOWN = {
    issue: unknown
    for issues, source in ((ALL - I200, clause("4.2.1.1")), (I200, FIELD_LIST))
    for unknown in [_record(None, "Unknown JRU message", source, issues, DATA)]
    for issue in issues
}
