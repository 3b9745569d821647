"""A 2.2 or 2.3 RBC with an older on-board (SUBSET-026 6.5.2.3), written field by field."""

import pytest

import etcs_codec as etcs
from tests.support import bits, from_track, from_train, position, texts, track_packet

ALWAYS = bits((15, 32767), (4, 15), (3, 5), (15, 32767), (10, 1023), (4, 15), (3, 5))
TEXT = bits((2, 1), (2, 0), (1, 0), ALWAYS, (2, 0), (8, 2), (8, ord("O")), (8, ord("K")))


@pytest.mark.parametrize(
    ("version", "width"),
    [("2.2/2.0", 4), ("2.2/2.1", 4), ("2.3/2.0", 4), ("2.3/2.1", 4), ("2.3/2.2", 5), ("2.3", 5)],
)
def test_width_of_the_mode(version, width):
    report = etcs.decode(from_train(136, position(width, mode=2)), "radio", version)
    assert texts(report)["M_MODE"] == "Staff Responsible"
    with pytest.raises(etcs.DecodeError, match="length mismatch"):
        etcs.decode(from_train(136, position(9 - width)), "radio", version)


@pytest.mark.parametrize(
    ("version", "right", "wrong"), [("2.2/2.1", 72, 73), ("2.3/2.0", 72, 73), ("2.3/2.2", 73, 72)]
)
def test_number_of_plain_text(version, right, wrong):
    good, bad = (
        etcs.decode(from_track(24, track_packet(number, TEXT)), "radio", version)
        for number in (right, wrong)
    )
    assert (good.packets[0].X_TEXT, etcs.validate(good)) == ("OK", [])
    assert "was skipped" in etcs.validate(bad)[0].text


def test_what_is_new_in_2_3_is_not_for_a_2_2_on_board():
    assert etcs.decode(from_train(150, (1, 1), position(5)), "radio", "2.3").Q_DESK == 1
    assert "Q_DESK" not in vars(etcs.decode(from_train(150, position(5)), "radio", "2.3/2.2"))
    with pytest.raises(etcs.DecodeError, match=r"known in 2\.3 and 3\.0, not in 2\.3/2\.2"):
        etcs.decode(from_track(5, (32, 1)), "radio", "2.3/2.2")
