"""The values of a rebuilt run, without the report."""

import etcs_codec as etcs
from etcs_codec import Packet
from etcs_codec.analysis.journey import Clock, Happening, Journey, journeys_of
from etcs_codec.analysis.parties import Role, parties_of, trains_of
from etcs_codec.analysis.positions import Brake, interpolation
from etcs_codec.analysis.stretch import Lifted
from etcs_codec.supervision.terms import L2, Mode, identity
from tests.report.runs import at, from_rbc, position, restriction


def rebuilt(records):
    (journey,) = journeys_of(records, trains_of(records)).values()
    return journey


def test_a_position_has_its_place_as_soon_as_its_record_is_taken():
    journey, seen = Journey(Clock.DATE), []
    for index, record in enumerate([position(0, 1, 100), position(10, 2, 50, L_DOUBTOVER="7 m")]):
        journey.take(record, index)
        seen.append(journey.positions[-1].place)
    last = journey.positions[-1]
    assert seen == [100, 350]
    assert (last.level, last.mode, last.speed, last.over_reading) == (L2, Mode.FS, 90, 7)
    assert interpolation(journey.positions, lambda each: each.place)(last.time - 2) == 300


def test_each_authority_is_kept_with_its_supervised_location():
    packet = Packet(15, Q_DIR="nominal", L_ENDSECTION="900 m", Q_DANGERPOINT=1, D_DP="50 m")
    given = [from_rbc(1, 1, packet, number=3), from_rbc(2, 1, packet, number=9)]
    journey = rebuilt([position(0, 1, 0), *given])
    assert [
        (each.record, each.authority.end, each.authority.supervised_location, each.is_proposed)
        for each in journey.line.stretches[0].authorities
    ] == [(1, 900, 950, False), (2, 900, 950, True)]
    assert [(each.what, each.number) for each in journey.events[:2]] == [
        (Happening.GROUP_PASSED, identity(1, 1)),
        (Happening.AUTHORITY, 0),
    ]


def test_a_revoked_restriction_says_so():
    revoked = from_rbc(2, 1, Packet(66, Q_DIR="both", NID_TSR=4))
    journey = rebuilt([position(0, 1, 0), from_rbc(1, 1, restriction(500, 100, number=4)), revoked])
    (span,) = journey.line.stretches[0].restrictions
    assert (span.extent, span.number, span.lifted) == ((500, 600, 60), 4, Lifted.REVOKED)


def test_the_stronger_brake_counts():
    commands = [(4, 1), (3, 1), (3, 0), (4, 0)]
    records = [at(0, etcs.jru(kind, "3.3.0", M_BRAKE_COMMAND_STATE=on)) for kind, on in commands]
    brakes = [each.brake for each in rebuilt(records).positions]
    assert brakes == [Brake.SERVICE, Brake.EMERGENCY, Brake.SERVICE, None]


def test_the_content_of_a_record_tells_the_roles_of_its_parties():
    def parties(message):
        return list(parties_of(at(0, message, sender="a", receiver="b")))

    assert parties(etcs.radio(146, "2.0")) == [(Role.ON_BOARD, "a"), (Role.RBC, "b")]
    assert parties(etcs.radio(24, "2.0")) == [(Role.RBC, "a"), (Role.ON_BOARD, "b")]
    assert parties(etcs.balise("2.0")) == [(Role.BALISE, "a"), (Role.ON_BOARD, "b")]
    assert parties(etcs.jru(1, "3.3.0")) == [(Role.ON_BOARD, "a")]
