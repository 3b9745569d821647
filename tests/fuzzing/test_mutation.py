from random import Random

import pytest

import etcs_codec as etcs
from etcs_codec import Packet
from etcs_codec.airgap import euroradio
from etcs_codec.codec.reading import attempt
from etcs_codec.fuzzing.mutation.bits import Seed
from etcs_codec.fuzzing.mutation.contents import varied
from etcs_codec.fuzzing.mutation.frames import FRAME_FAULTS
from etcs_codec.fuzzing.mutation.messages import extra_packets, mutants
from etcs_codec.fuzzing.mutation.rules import RULES, broken_rule
from etcs_codec.fuzzing.mutation.sequences import passages

TRACK = [Packet(21, gradients=[{"G_A": 1}]), Packet(27, speeds=[{"V_STATIC": 8}])]
MESSAGES = {
    "authority": etcs.radio(3, "2.1", packets=[Packet(15), *TRACK]),
    "train data": etcs.radio(129, "2.1") / Packet(0) / Packet(11, NID_NTC=[9]),
    "telegram": etcs.balise("2.1", packets=TRACK),
}
each_message = pytest.mark.parametrize("message", MESSAGES.values(), ids=MESSAGES)


def rule_of(data, message):
    return broken_rule(data, "2.1", message.direction if message.kind == "radio" else None)


@each_message
def test_a_seed_is_put_together_as_it_was(message):
    seed = Seed(message)
    assert seed.with_packets(seed.packets) == bytes(message)
    list(mutants(seed))
    assert bytes(message) == seed.data


@pytest.mark.parametrize("name", ["authority", "train data"])
def test_a_mutant_breaks_a_rule_exactly_if_validate_finds_an_error(name):
    message, verdicts = MESSAGES[name], set()
    seed = Seed(message)
    for mutant in (*mutants(seed), *extra_packets(seed, {})):
        try:
            findings = etcs.validate(etcs.decode(mutant.data, "radio", "2.1"))
            is_faulty = any(each.severity == "error" for each in findings)
        except etcs.EtcsError:
            is_faulty = True
        if mutant.data:
            verdicts.add(rule := rule_of(mutant.data, message))
            assert (rule in RULES) == is_faulty, str(mutant)
    assert verdicts == {"", "length", "spare", "unknown", "packets"}


@pytest.mark.parametrize(
    ("label", "rule"),
    [
        ("M3 P21: gradients of 32 items", ""),
        ("M3 P27: V_STATIC = 120", ""),
        ("M3 P27: V_STATIC = 121", "spare"),
        ("M3 P21: L_PACKET forced to 0", "length"),
        ("M3 P27: N_ITER forced to all ones", "length"),
        ("M3: L_MESSAGE forced to one more", "length"),
        ("M3 P15: left out", "packets"),
        ("M3 P21: twice", "packets"),
        ("M3 P27: put first", "packets"),
    ],
)
def test_mutants_are_what_their_labels_say(label, rule):
    message = MESSAGES["authority"]
    mutant = next(each for each in mutants(Seed(message)) if str(each) == label)
    assert rule_of(mutant.data, message) == rule


def decoded_mutants(message):
    found = (each for each in mutants(Seed(message)) if each.data)
    return {str(each): attempt(each.data, message.kind, "2.1") for each in found}


@pytest.mark.parametrize("count", [1, 2])
def test_the_last_item_of_a_full_list_is_changed_and_no_other(count):
    speeds = [{"V_STATIC": 8, "categories": [{"V_DIFF": 4}]}] * count
    found = decoded_mutants(etcs.radio(24, "2.1") / Packet(27, speeds=speeds))
    items = found["M24 P27: V_STATIC = 121 in the last of the most speeds"].packets[0].speeds
    assert [each.V_STATIC for each in items] == [8] * 31 + [121]
    items = found["M24 P27: speeds of 18 items with 31 categories each"].packets[0].speeds
    assert [len(each.categories) for each in items] == [31] * 18
    items = found["M24 P27: speeds full, at their highest"].packets[0].speeds
    assert [(each.D_STATIC, each.V_STATIC) for each in items] == [(32767, 120)] * 32


def test_messages_tables_and_texts_are_filled():
    packets = [Packet(65), Packet(72, X_TEXT="a"), Packet(44, OTHER_DATA="0x01")]
    found = decoded_mutants(etcs.radio(24, "2.1", packets=packets))
    assert found["M24 P44: OTHER_DATA up to 1023 bytes"].L_MESSAGE == 1023
    assert found["M24 P72: X_TEXT = '%s%n%d{0}'"].packets[1].X_TEXT == "%s%n%d{0}"
    many = found["M24 P65: NID_TSR counting up in many packets"]
    assert [each.NID_TSR for each in many.packets[:-2]] == list(range(40))


@each_message
def test_varied_values_keep_a_message_valid(message):
    seed, chance = Seed(message), Random(1)
    found = {varied(seed, chance).data for _ in range(50)}
    assert len(found) > 40 and {rule_of(data, message) for data in found} == {""}


def test_only_some_passages_have_each_telegram_of_one_group():
    sound = [
        steps[0].label.partition("in a group ")[2]
        for steps in passages(bytes(etcs.balise("2.1")))
        if not etcs.validate([etcs.decode(step.data, "balise") for step in steps])
    ]
    whole = ["nominal", "reverse", "nominal, of 8", "reverse, of 8", "out of order", "duplicated"]
    assert sound == whole * 2


@pytest.mark.parametrize("fault", [None, *FRAME_FAULTS])
def test_only_a_sound_frame_delivers_its_message(fault):
    keys = euroradio.Keys.parse("01020407080B0D0E 10131516191A1C1F 20232526292A2C2F")
    train = euroradio.Initiator(euroradio.Identity.engine(1), None, keys)
    rbc = euroradio.Responder(euroradio.Identity.rbc(1, 1), keys)
    train.start(0)
    rbc.start(0)
    for source, sink in [(train, rbc), (rbc, train)] * 2:
        sink.receive_data(source.data_to_send(), 0)
    train.send(bytes(MESSAGES["train data"]))
    rbc.receive_data(FRAME_FAULTS.get(fault, bytes)(train.data_to_send()), 0)
    assert any(isinstance(each, euroradio.Received) for each in rbc.events()) == (fault is None)
