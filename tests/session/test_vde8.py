"""Chapter 9 of Sven Herzfeld's "ETCS für alle", and what the specification makes of changes."""

import pytest

import etcs_codec
from tests.peer import assert_peer_agrees, needs_peer
from tests.session.journeys import changed, errors, gaps, group, modes, noticed, sent, whole

TRAIN, HALLE, LINE = "engine 1187064", "rbc 75/1", "rbc 78/1"
PARAMETERS = {"T_MAR": ["45 s"], "T_TIMEOUTRQST": ["no request"], "T_CYCRQST": ["20 s"]} | {
    "T_CYCLOC": ["6 s"],
    "D_CYCLOC": ["no cyclic report"],
    "M_LOC": ["at every LRBG"],
}
TRAIN_DATA = {
    "NID_OPERATIONAL": ["1234"],
    "NC_TRAIN": ["cant deficiency 150 mm + passenger train"],
    "L_TRAIN": ["190 m"],
    "V_MAXTRAIN": ["230 km/h"],
    "M_LOADINGGAUGE": ["none"],
    "M_AXLELOAD": ["17 t"],
    "M_AIRTIGHT": ["not fitted"],
}


def at(lrbg, distance, over, under, speed, level):
    values = (lrbg, f"{distance} m", f"{over} m", f"{under} m", f"{speed} km/h", level)
    names = ("NID_LRBG", "D_LRBG", "L_DOUBTOVER", "L_DOUBTUNDER", "V_TRAIN", "M_LEVEL")
    nominal = dict.fromkeys(("Q_DIRLRBG", "Q_DLRBG", "Q_DIRTRAIN"), ["nominal"])  # noqa: RUF024
    return nominal | {name: [value] for name, value in zip(names, values, strict=True)}


def authority(lrbg, length, danger_point, groups):
    return {
        "NID_LRBG": [lrbg],
        "L_ENDSECTION": [f"{length} m"],
        "D_DP": [f"{danger_point} m"],
        "V_RELEASEDP": ["10 km/h"],
        "NID_BG": groups,
        "Q_LINKORIENTATION": ["nominal"] * len(groups),
        "Q_LINKREACTION": ["no reaction"] * len(groups),
    }


ENTRY = {
    "D_STATIC": ["0 m", "52 m", "2774 m"],
    "V_STATIC": ["40 km/h", "130 km/h", "end of profile"],
    "D_LEVELTR": ["822 m"],
    "L_ACKLEVELTR": ["822 m"] * 4,
    "M_LEVELTR": ["Level 2", "Level NTC", "Level NTC", "Level 0"],
    "NID_NTC": ["9", "6"],
}
BORDER = at("78/1", 8, 5, 5, 160, "Level 2")
CHAPTER = [
    ("balise 75/1", TRAIN, None, [3, 45, 255], {"NID_C": ["75", "75"], "NID_MN": ["000001"]}),
    ("balise 75/2", TRAIN, None, [42, 255], {"NID_RBC": ["1"], "NID_RADIO": ["0049183500000001"]}),
    (TRAIN, HALLE, 155, [], {"NID_ENGINE": ["1187064"]}),
    (HALLE, TRAIN, 32, [], {"M_VERSION": ["1.1"]}),
    (TRAIN, HALLE, 159, [3], {}),
    (TRAIN, HALLE, 129, [0, 11], at("75/2", 400, 20, 22, 40, "Level NTC") | TRAIN_DATA),
    (HALLE, TRAIN, 8, [], {}),
    (HALLE, TRAIN, 24, [57, 58], PARAMETERS),
    (HALLE, TRAIN, 3, [15, 5, 21, 27, 41], authority("75/2", 2826, 0, ["3", "4", "5"]) | ENTRY),
    (TRAIN, HALLE, 136, [0], at("75/3", 211, 7, 7, 130, "Level 2")),
    (HALLE, TRAIN, 3, [15, 5, 21, 27], authority("75/3", 5054, 66, ["4", "5", "6", "1"])),
    (HALLE, LINE, 201, [11], TRAIN_DATA | {"NID_C": ["75", "78"], "NID_BG": ["1"]}),
    (HALLE, LINE, 202, [], {}),
    (LINE, HALLE, 221, [15, 21, 27, 5], {}),
    (HALLE, TRAIN, 3, [15, 5, 21, 27], {"NID_LRBG": ["75/3"]}),
    (HALLE, TRAIN, 24, [131], {"NID_LRBG": ["75/3"], "NID_RADIO": ["0049183500000002"]}),
    (TRAIN, LINE, 155, [], {}),
    (LINE, TRAIN, 32, [], {"M_VERSION": ["1.1"]}),
    (TRAIN, LINE, 159, [3], {}),
    (TRAIN, LINE, 129, [0, 11], TRAIN_DATA),
    (LINE, TRAIN, 8, [], {}),
    (LINE, TRAIN, 24, [57, 58], PARAMETERS),
    (TRAIN, HALLE, 136, [0], BORDER),
    (TRAIN, LINE, 136, [0], BORDER),
    (HALLE, LINE, 203, [], {}),
    (LINE, HALLE, 222, [], {}),
    (HALLE, TRAIN, 24, [42], {"Q_RBC": ["terminate"]}),
    (TRAIN, HALLE, 156, [], {}),
    (HALLE, TRAIN, 39, [], {}),
    ("rbc 78/2", LINE, 222, [], {}),
    (LINE, "rbc 78/2", 222, [], {}),
    ("rbc 101/1", LINE, 222, [], {}),
    ("rbc 101/1", TRAIN, 24, [41], {"M_LEVELTR": ["Level NTC"] * 2, "NID_NTC": ["9", "6"]}),
    (TRAIN, "rbc 101/1", 136, [0], {"M_LEVEL": ["Level NTC"], "M_MODE": ["National System"]}),
    ("rbc 101/1", TRAIN, 39, [], {}),
]


def test_the_chapter_is_in_the_bits():
    steps = (step for step in whole("vde8").steps if step.data)

    def fits(step, sender, receiver, number, packets, values):
        if (step.sender, step.receiver, step.number) != (sender, receiver, number):
            return False
        message = etcs_codec.decode(step.data, version="1.1")
        found = {name: [f.text for f in message.fields() if f.name == name] for name in values}
        return ([each.NID_PACKET for each in message.packets], found) == (packets, values)

    for row in CHAPTER:
        assert any(fits(step, *row) for step in steps), row
    (data, *_) = sent(whole("vde8"), 129)
    assert len(data.message.packets[1].M_TRACTION) == 12
    assert (modes(whole("vde8")), errors(whole("vde8"))) == (["SN", "FS", "SN"], [])


def test_the_command_meets_the_bundled_expectations(etcs):
    result = etcs("replay", "vde8")
    assert result.exit_code == 0
    assert "211 m -7/+7 m from 75/3, 130 km/h, FS, level 2" in result.stdout


@pytest.mark.parametrize("extension", ["hex", "jsonl", "jru", "pcap", "csv"])
def test_the_saved_journey_reads_back_and_passes_the_checks(etcs, tmp_path, extension):
    path, run = tmp_path / f"vde8.{extension}", whole("vde8")
    run.save(path)
    messages = [record.message for record in etcs_codec.read(path)]
    expected = [step.data for step in run.steps if step.data]
    if extension == "jru":  # in the order of reception, and without the RBCs' own talk
        found = sorted(bytes(each.message) for each in messages if each.message)
        assert found == sorted(each for each in expected if each[0] not in range(201, 225))
    else:
        assert list(map(bytes, messages)) == expected
    result = etcs("check", path)
    assert (result.exit_code, result.stdout) == (0, "")


@needs_peer
def test_the_wireshark_plugin_reads_the_same_values(tmp_path):
    whole("vde8").save(tmp_path / "vde8.pcap")
    messages = [record.message for record in whole("vde8").records()]
    air_gap = [each for each in messages if each.kind != "handover"]
    assert assert_peer_agrees(tmp_path / "vde8.pcap", messages) == len(air_gap)


def test_without_message_8_the_authority_is_rejected_and_the_train_tripped():
    run = changed("vde8", {"at": "0 s", "lose": {"message": 8}}, duration="4 min")
    assert noticed(run, "packet 15 before the train data is acknowledged")
    (trip,) = noticed(run, "mode TR")
    assert trip.text == "mode TR: no authority at the level transition"
    assert trip.place == pytest.approx(2122)


def test_an_incompatible_version():
    run = changed("vde8", change=lambda it: it["rbcs"][0].update(version="2.0"), duration="4 min")
    numbers = [step.number for step in run.steps if step.number]
    assert (numbers, modes(run)) == ([155, 32, 154, 156, 39], ["SN"])


def test_a_short_loss_of_the_old_link_during_the_handover_keeps_the_session():
    cut, back = {"at": "6500 m", "cut": "75/1"}, {"at": "7400 m", "restore": "75/1"}
    run = changed("vde8", cut, back, duration="7 min")
    (takeover,) = noticed(run, "rbc 78/1 supervises")
    assert takeover.place == pytest.approx(6965, abs=30)
    assert (len(sent(run, 155, HALLE)), len(sent(run, 39, HALLE))) == (1, 1)
    assert modes(run) == ["SN", "FS"] and not noticed(run, "brake")


def test_without_the_new_link_the_train_is_braked_after_t_nvcontact():
    run = changed("vde8", {"at": "5 km", "cut": "78/1"}, duration="9 min")
    last = sent(run, 39, HALLE)[-1]
    (brake,) = noticed(run, "service brake: no message within T_NVCONTACT")
    assert not noticed(run, "rbc 78/1 supervises")
    assert 39 < brake.time - last.time <= 41
    assert noticed(run, "authority shortened: no message within T_NVCONTACT")


@pytest.mark.parametrize(
    ("reaction", "expected"),
    [("none", "no reaction:"), ("service brake", "service brake:"), ("trip", "mode TR:")],
)
def test_a_missing_linked_group(reaction, expected):
    def remove(values):
        group(values, "75/4").update(missing="all", reaction=reaction)

    run = changed("vde8", change=remove, duration="5 min")
    (step,) = noticed(run, "group 75/4 was not found")[:1]
    assert step.text.startswith(expected) and 3000 < step.place < 3060
    assert errors(run)[0] == 0


def test_a_missing_session_order_keeps_the_train_in_level_ntc():
    run = changed(
        "vde8", change=lambda it: group(it, "75/2").update(missing="all"), duration="4 min"
    )
    assert not sent(run, 155) and modes(run) == ["SN"]


def test_with_one_radio_the_second_call_waits_for_the_first_session_to_end():
    def quicker(values):
        values["radio"]["set_up"] = "20 s"

    run = changed("vde8", change=quicker, radios=1, duration="7 min")
    (ended,), (call,) = sent(run, 39, HALLE), noticed(run, f"calls {LINE}")
    assert ended.time < call.time and call.place > 6965 + 190
    assert noticed(run, f"{LINE} supervises") and sent(run, 222)
    assert modes(run) == ["SN", "FS"] and not noticed(run, "brake")


def test_an_unacknowledged_transition_brakes_after_5_seconds():
    def asleep(values):
        values["driver"]["acknowledges_after"] = "never"

    run = changed("vde8", {"at": "1 s", "driver": "acknowledge"}, change=asleep, duration="200 s")
    assert gaps([noticed(run, "mode FS")[0], noticed(run, "service brake applied")[0]]) == [5]


def test_the_first_available_level_is_taken():
    def prefer(values):
        values["line"]["transitions"][1].update(at="5 km", levels=["NTC 20", "NTC 9", "0"])

    assert noticed(changed("vde8", change=prefer, duration="5 min"), "level NTC 9 announced")
