"""Single judgements, on each side of what the specification demands."""

from contextlib import closing
from pathlib import Path
from random import Random
from types import SimpleNamespace

import pytest

from etcs_codec import Packet, decode, radio
from etcs_codec.fuzzing.campaign.faults import Fault
from etcs_codec.fuzzing.campaign.judges.rbc import WithRbc
from etcs_codec.fuzzing.campaign.targets.python import PythonTarget
from etcs_codec.fuzzing.campaign.terms import Terms
from etcs_codec.fuzzing.campaign.walks import orders
from etcs_codec.fuzzing.mutation.sequences import Step
from etcs_codec.session import load_scenario
from etcs_codec.supervision.terms import L1, L2, L3, Mode
from tests.fuzzing.test_campaigns import findings, in_a_folder_of_its_own  # noqa: F401

GROUP = 16385


def from_train(number, mode=None, level=L2, *more):
    message = radio(number, "2.1", NID_ENGINE=1001)
    if number == 159:
        message /= Packet(2, M_VERSION=["2.1"])
    elif mode is not None:
        report = Packet(0, NID_LRBG=GROUP, M_MODE=int(mode), M_LEVEL=level)
        message.packets = [*(radio(136, "2.1") / report).packets, *more]
    return Step(bytes(message), "", plain=True)


def verdict(steps, answers=()):
    """On an RBC that opens the session, and then has only these answers, by the request."""
    answers = {155: radio(32, "2.1", M_VERSION="2.1", NID_LRBG="unknown"), **dict(answers)}

    def receive(data):
        if answer := answers.get(data[0]):
            answer.T_TRAIN = decode(data, "radio", "2.1").T_TRAIN
            if data[0] == 129:
                answer.T_TRAIN_REF = answer.T_TRAIN
            return [bytes(answer)]
        return []

    with closing(PythonTarget("rbc", 30, lambda: SimpleNamespace(receive=receive))) as target:
        talk = WithRbc(target, Terms("2.1", 1001))
        try:
            target.run(talk.begin)
            target.run(lambda: [*map(talk.say, [from_train(155), from_train(159), *steps])])
        except Fault as fault:
            return fault.text
    assert (talk.is_live, set(talk.rules)) == (True, {""})
    return ""


@pytest.mark.parametrize(("level", "is_due"), [(L1, False), (L2, True), (L3, True)])
def test_the_exit_from_trip_is_recognised_in_a_radio_level(level, is_due):
    text = verdict([from_train(136, mode, level) for mode in (Mode.TR, Mode.PT)])
    assert text == "does not answer message 136 with message 6" * is_due


@pytest.mark.parametrize(
    ("mode", "level", "is_due"), [(Mode.SB, L2, True), (Mode.SB, L1, False), (Mode.TR, L2, False)]
)
def test_a_request_for_shunting_is_answered_where_a_driver_can_make_it(mode, level, is_due):
    text = verdict([from_train(130, mode, level)])
    assert text == "does not answer message 130 with message 28" * is_due


@pytest.mark.parametrize("mode", [Mode.SH, Mode.TR, Mode.SL, Mode.NL])
def test_an_rbc_may_send_an_authority_that_the_on_board_will_reject(mode):
    frame = orders.Frame(GROUP, 0, 1, Random(0))
    authority = radio(3, "2.1", NID_LRBG=GROUP, M_ACK=0)
    authority.packets = [
        orders.authority(frame, 450),
        orders.gradients(frame, 1000),
        orders.speeds(frame, 1000),
    ]
    answers = {129: radio(8, "2.1", NID_LRBG=GROUP, M_ACK=0), 132: authority}
    data = from_train(129, Mode.SB, L2, load_scenario("handover").train.packets()[0])
    assert verdict([data, *[from_train(136, mode)] * 4, from_train(132, mode)], answers) == ""


def test_a_stale_stamp_must_be_reported_as_a_sequence_error(etcs):
    Path("mine.py").write_text(
        "from correct import *\nfrom reading import decoded\n"
        "class Mine(CorrectObu):\n"
        "    def replies(self):\n"
        "        messages = [*map(decoded, super().replies())]\n"
        "        for p in (p for m in messages for p in m.packets):\n"
        "            if vars(p).get('M_ERROR') == 4: p.M_ERROR = 3\n"
        "        return [*map(bytes, messages)]\n"
    )
    target = "--python", "mine.py:Mine", "--timeout", 30
    etcs("fuzz", "obu", *target, "--state", "walks", "--stop-after", 1, "--cases", 3000)
    (finding,) = findings().values()
    assert (finding["kind"], finding["clause"]) == ("wrong-reaction", "3.16.4, 7.5.1.64")


def test_a_fault_that_a_wide_confidence_interval_hides_makes_the_campaign_weak(etcs):
    Path("mine.py").write_text(
        "from correct import *\nfrom reading import decoded\n"
        "class Mine(CorrectObu):\n"
        "    def receive(self, data):\n"
        "        return super().receive(data) if data[0] != 15 else []\n"
        "    def replies(self):\n"
        "        messages = [*map(decoded, super().replies())]\n"
        "        for p in (p for m in messages for p in m.packets):\n"
        "            if vars(p).get('L_DOUBTOVER', 999) < 999: p.L_DOUBTOVER += 300\n"
        "        return [*map(bytes, messages)]\n"
    )
    target = "--python", "mine.py:Mine", "--timeout", 30, "--ignore", "no-answer"
    result = etcs("fuzz", "obu", *target, "--state", "walks", "--cases", 200)
    assert "weak campaign: the target differed from our on-board" in result.stdout
