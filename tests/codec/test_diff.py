"""`etcs diff`."""

from copy import deepcopy
from random import Random

import pytest

from etcs_codec import EtcsError, Packet, balise, from_dict, jru, radio
from etcs_codec.airgap import shape
from etcs_codec.codec.diff.pairing import Entry, changes
from tests.codec.drawn import TIMES, drawn

STRUCTURE = ("L_PACKET", "L_MESSAGE", "N_ITER", "L_TEXT", "NID_PACKET", "NID_MESSAGE")


def found(old, new):
    return [each for change in changes([Entry(old)], [Entry(new)]) for each in change.differences]


def holder(document, path):
    *steps, last = [int(s[:-1]) if s[-1] == "]" else s for s in path.replace("[", ".").split(".")]
    for step in steps:
        document = document[step]
    return document, last


def test_an_edit_of_one_value_names_that_value_and_no_other():
    chance, names = Random(2), set()
    for _ in range(40 * TIMES):
        old = drawn(chance)
        fields = [each for each in old.fields() if each.name not in STRUCTURE]
        for field in chance.sample(fields, min(5, len(fields))):
            document = old.to_dict()
            values, key = holder(document, field.path)
            if isinstance(values, str):
                values, key = holder(document, field.path.rpartition("[")[0])
            if isinstance(values[key], str):
                values[key] = values[key][:-1] + ("1" if values[key][-1] != "1" else "2")
            else:
                values[key] ^= 1 << chance.randrange(field.width)
            try:
                new = from_dict(document)
            except EtcsError:  # a qualifier, whose change needs more than one edit
                continue
            (difference,) = found(old, new)
            assert difference.name == field.path.rpartition(".")[2].partition("[")[0]
            names.add(difference.name)
    assert len(names) > 40


def lists_in(values):
    for key, value in values.items():
        if isinstance(value, list) and value:
            yield key, value
            for item in value:
                yield from lists_in(item) if isinstance(item, dict) else ()


def test_an_inserted_item_is_one_insertion():
    chance, keys = Random(3), set()
    for _ in range(60 * TIMES):
        old = drawn(chance, ("radio", "loop"))
        document = old.to_dict()
        key, items = chance.choice([*lists_in(document)] or [("", [0])])
        items.insert(
            chance.randrange(len(items) + (key != "packets")), deepcopy(chance.choice(items))
        )
        try:
            new = from_dict(document)
        except EtcsError:  # full
            continue
        if key:
            (inserted,), (removed,) = found(old, new), found(new, old)
            assert " inserted" in inserted.text and " removed" in removed.text
            keys.add(key)
    assert len(keys) > 4


def tsr(speed=80, group=9, **values):
    header = {"NID_C": 81, "NID_BG": group, "M_MCOUNT": 5} | values
    return balise("2.0", **header) / Packet(65, D_TSR="100 m", V_TSR=f"{speed} km/h")


def profile(*steps, scale="1 m"):
    speeds = [{"D_STATIC": f"{at} m", "V_STATIC": f"{speed} km/h"} for at, speed in steps]
    return radio(24, "2.0") / Packet(27, Q_SCALE=scale, speeds=speeds)


@pytest.fixture
def diff(etcs, tmp_path):
    def run(old, new, *options):
        for name, messages in (("old", old), ("new", new)):
            (tmp_path / name).write_text("".join(f"{bytes(each).hex()}\n" for each in messages))
        return etcs("diff", tmp_path / "old", tmp_path / "new", *options)

    return run


def test_a_changed_speed_under_the_same_counter(diff):
    result = diff([tsr(), tsr(group=8)], [tsr(group=8), tsr(60), tsr(60)])
    assert (result.exit_code, result.stdout) == (1, "81/9, packet 65: V_TSR 80 km/h -> 60 km/h\n")
    assert "81/9 has changed, but M_MCOUNT is still 5" in result.stderr
    assert "warning" not in diff([tsr()], [tsr(60, M_MCOUNT=6)]).stderr


def test_the_form_does_not_count(diff):
    for other in (shape(bytes(tsr())), jru(6, "3.3.0", message=tsr())):
        result = diff([tsr()], [other])
        assert (result.exit_code, result.stdout) == (0, "")


def test_telegrams_are_paired_by_identity_then_by_likeness(diff):
    second = {"N_PIG": 1, "N_TOTAL": 1}
    old = [tsr(40, M_MCOUNT=1), tsr(80), tsr(**second), tsr(20, 1), tsr(30, 2)]
    new = [tsr(60, **second), tsr(85), tsr(45, M_MCOUNT=1), tsr(20, 3), tsr(35, 4)]
    assert [
        line.split(":", 1)[1] if " at " in line else line
        for line in diff(old, new).stdout.splitlines()
    ] == [
        " V_TSR 40 km/h -> 45 km/h",
        " V_TSR 80 km/h -> 85 km/h",
        "81/9 (2nd balise), packet 65: V_TSR 80 km/h -> 60 km/h",
        "81/1: NID_BG 1 -> 3",
        "81/2: removed",
        "81/4: added",
    ]


def texts(old, new):
    return [": ".join((*each.place[-1:], each.text)) for each in found(old, new)]


def test_an_insertion_that_shortens_the_next_increment():
    assert texts(profile((0, 80), (900, 120)), profile((0, 80), (300, 60), (600, 120))) == [
        "packet 27: speeds[1] inserted: D_STATIC 300 m, V_STATIC 60 km/h, Q_FRONT rear end",
        "speeds[2]: D_STATIC 900 m -> 600 m",
    ]


def test_distances_compare_in_metres():
    old, scale = profile((100, 80), (50, 60)), "packet 27: Q_SCALE 1 m -> 10 m"
    assert texts(old, profile((100, 80), (50, 60), scale="10 m")) == [scale]
    forgotten = profile((100, 80), (500, 60), scale="10 m")
    assert texts(old, forgotten) == [scale, "speeds[1]: D_STATIC 50 m -> 500 m"]
    stretched = profile((1000, 80), (500, 60), scale="10 m")
    assert texts(old, stretched) == [f"{scale}, which changes the distances"]


def test_moved_packets_and_options():
    empty, authority = radio(24, "2.0"), radio(3, "2.0")
    old, new = empty / Packet(57) / Packet(27), empty / Packet(27) / Packet(57, T_MAR="5 s")
    assert texts(old, new) == ["packet 57 moved after packet 27", "packet 57: T_MAR 0 s -> 5 s"]
    added = texts(authority / Packet(15), authority / Packet(15, D_DP="50 m"))
    assert "packet 15: D_DP added: 50 m" in added


def test_recordings_are_compared_whole_or_by_their_telegrams(diff):
    old, new = ([jru(6, "3.3.0", message=tsr(), V_TRAIN=speed)] for speed in (10, 20))
    assert diff(old, new).stdout == "JRU message 6: V_TRAIN 10 km/h -> 20 km/h\n"
    assert diff(old, new, "--telegrams").exit_code == 0


def test_what_cannot_be_read_is_no_agreement(diff, etcs, tmp_path):
    assert diff([tsr(), b"\x88\x07\xc0\x00\x00\x00"], [tsr()]).exit_code == 1
    assert diff([], []).exit_code == 2
    assert etcs("diff", tmp_path / "missing.txt", bytes(tsr()).hex()).exit_code == 2


def restrictions(*numbers, counter=5):
    packets = [Packet(65, NID_TSR=number, V_TSR=number) for number in numbers]
    return balise("2.0", NID_C=81, NID_BG=9, M_MCOUNT=counter, packets=packets)


def test_an_unchanged_packet_is_not_paired_with_its_neighbour():
    gone, come = (each.text for each in found(restrictions(1, 2), restrictions(2, 3)))
    assert gone.startswith("packet 65 (1 of 2) removed") and "NID_TSR 1" in gone
    assert come.startswith("packet 65 (2 of 2) inserted") and "NID_TSR 3" in come
    (swap,) = found(restrictions(1, 2), restrictions(2, 1))
    assert " moved " in swap.text


def test_a_special_counter_is_shown_with_its_number(diff):
    result = diff([restrictions(1, counter=255)], [restrictions(2, counter=255)])
    assert "M_MCOUNT is still 255 (fits all)" in result.stderr


def test_a_telegram_that_may_have_failed_to_decode_is_not_plainly_removed(etcs):
    damaged = restrictions(1)
    damaged.packets[0].L_PACKET = "force 72"
    result = etcs("diff", bytes(restrictions(1)).hex(), bytes(damaged).hex())
    assert result.stdout == "81/9: removed, unless it failed to decode in NEW\n"
