import etcs_codec as etcs
from etcs_codec.session import Step
from etcs_codec.session.scenario.dialogue import Dialogue


def test_a_position_report_is_shown_wherever_a_faulty_train_puts_it():
    message = etcs.radio(136, "2.1") / etcs.Packet(4) / etcs.Packet(0, NID_LRBG="1/2", M_MODE=6)
    step = Step(0, None, "engine 1", "rbc 1/1", data=bytes(message), message=message)
    (line,) = Dialogue(complete=True).lines(1, step)
    assert "(T4 T0)" in line
    assert "from 1/2, 0 km/h, SB" in line
