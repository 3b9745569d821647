"""The Hypothesis strategies: valid, pinned, and shrinking to the plainest example."""

import subprocess
import sys

import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

import etcs_codec as etcs
from etcs_codec import Packet
from etcs_codec.fuzzing import strategies as es

few = settings(max_examples=25)


@few
@given(es.radio_messages() | es.handover_messages() | es.balise_telegrams() | es.loop_messages())
def test_messages_are_valid(message):
    assert etcs.validate(message) == []
    assert etcs.decode(bytes(message), message.kind, message.version) == message


@settings(max_examples=15)
@given(es.balise_groups(NID_C=75, packets=[12]) | es.balise_groups(NID_C=75))
def test_groups_are_consistent(group):
    assert etcs.validate(group) == []
    assert [(each.NID_C, each.N_PIG) for each in group] == [(75, n) for n in range(len(group))]


@few
@given(es.packets(27, "2.0"), es.packets(11, "2.0", from_train=True))
def test_packets_fit_into_a_message(speeds, train_data):
    assert etcs.validate(etcs.radio(24, "2.0") / speeds) == []
    assert etcs.validate(etcs.radio(129, "2.0") / Packet(0) / train_data) == []


@few
@given(
    es.radio_messages(
        3,
        T_TRAIN=st.integers(5, 9),
        Q_DIR="nominal",
        packets=[Packet(15, sections=2, D_DP="0.5 m"), Packet(65, V_TSR=st.just("40 km/h"))],
    )
)
def test_pins_hold_and_open_their_branches(message):
    authority, restriction = message.packets
    assert 5 <= message.T_TRAIN <= 9 and authority.Q_DIR == restriction.Q_DIR == 1
    assert (len(authority.sections), authority.Q_SCALE, authority.D_DP) == (2, 0, 5)
    assert restriction.V_TSR == 8 and etcs.validate(message) == []


@few
@given(es.radio_messages(from_train=True, Q_DESK=1), es.packets(72, X_TEXT="Halt"))
def test_pins_narrow_the_messages_and_versions(message, text):
    assert (message.NID_MESSAGE, message.version >= "2.3", text.X_TEXT) == (150, True, "Halt")


def test_variables_have_the_range_of_their_version():
    assert find(es.variables("V_TRAIN", "2.3"), lambda raw: raw > 120) == 127
    assert find(es.variables("D_REF"), lambda raw: raw < 0) == -1

    @given(es.variables("V_TRAIN", "2.0"), es.variables("NID_OPERATIONAL", "2.0"))
    def check(speed, number):
        assert 0 <= speed <= 120 and str(number).isdecimal()

    check()


def test_an_example_shrinks_to_what_matters():
    def is_fast(message):
        return any(each.name == "V_TSR" and each.raw > 20 for each in message.fields())

    shrinking = settings(max_examples=1000, phases=[Phase.generate, Phase.shrink], derandomize=True)
    message = find(es.radio_messages(24, "2.0"), is_fast, settings=shrinking)
    free = {f.name: f.raw for f in message.fields() if f.raw and not f.name.startswith("L_")}
    assert free == {"NID_MESSAGE": 24, "NID_PACKET": 65, "V_TSR": 21}


@pytest.mark.parametrize(
    ("make", "text"),
    [
        (lambda: es.variables("V_TRAINN"), "V_TRAIN"),
        (lambda: es.radio_messages(4, "2.0"), "not in 2.0"),
        (lambda: es.radio_messages(3, from_train=True), "comes from the train"),
        (lambda: es.radio_messages(136, V_TRAIN="81 km/h"), "does not fit"),
        (lambda: es.radio_messages(24, packets=[12]), "packet 12 may not stand"),
        (lambda: es.radio_messages(24, packets=[57, 57, 57]), "may not stand beside"),
        (lambda: es.radio_messages(24, packets=[Packet(57, V_TSR=1)]), "V_TSR"),
        (lambda: es.balise_telegrams("2.0", size="short", packets=[3]), "there are 210"),
        (lambda: es.packets(99), "no track to train packet 99"),
        (lambda: es.loop_messages("4.0"), "expected the system version"),
    ],
)
def test_what_cannot_be_made_is_refused_at_once(make, text):
    with pytest.raises(etcs.EtcsError, match=text):
        make()


def test_only_the_strategies_need_hypothesis():
    code = (
        "import sys; sys.modules['hypothesis'] = None\n"
        "import etcs_codec.cli.generate; print('fine'); import etcs_codec.fuzzing.strategies"
    )
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert result.stdout == "fine\n" and "pip install hypothesis" in result.stderr
