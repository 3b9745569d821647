"""The quick ways to a profile's values, against plain ones."""

import random

from etcs_codec import Packet, radio
from etcs_codec.session.obu import acceptance
from etcs_codec.supervision.acceptance import RULES
from etcs_codec.supervision.mrsp import most_restrictive
from etcs_codec.supervision.profiles import profile_end, read_gradients, read_speeds
from etcs_codec.supervision.terms import INFINITY


def test_the_most_restrictive_profile_has_the_lowest_limit_at_each_place():
    rng, places = random.Random(1), [-INFINITY, *range(8), INFINITY]
    for _ in range(300):
        limits = [
            (*rng.choices(places, k=2), rng.choice((40, 60, 80, INFINITY)))
            for _ in range(rng.randrange(8))
        ]
        expected = []
        for place in places[:-1]:
            speed = min((v for start, end, v in limits if start <= place < end), default=INFINITY)
            if not expected or expected[-1][1] != speed:
                expected.append((place, speed))
        assert [step[:2] for step in most_restrictive(limits)] == expected


def test_the_end_of_a_profile_is_that_of_its_steps():
    for last, end in (0, INFINITY), (1, 50), (2, 90):
        speeds = [{"D_STATIC": 400, "V_STATIC": 127 if n == last else 8} for n in (1, 2)]
        gradients = [{"D_GRADIENT": 400, "G_A": 255 if n == last else 8} for n in (1, 2)]
        packets = Packet(27, Q_SCALE=0, speeds=speeds), Packet(21, Q_SCALE=0, gradients=gradients)
        speed, gradient = radio(24, "2.0", packets=list(packets)).packets
        assert profile_end(speed, 10) == read_speeds(speed, 10).end == end
        assert profile_end(gradient, 10) == read_gradients(gradient, 10).end == end


def test_the_on_board_has_a_handler_for_all_that_it_may_accept():
    assert acceptance._HANDLERS.keys() == RULES.keys()
