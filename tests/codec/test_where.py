"""Filters by value."""

import operator
import pickle
from random import Random

import pytest

import etcs_codec as etcs
from etcs_codec import Packet
from etcs_codec.capture.selection import Selection
from etcs_codec.codec.picking import MEASURED, Picker
from etcs_codec.codec.where import Where
from tests.codec.drawn import TIMES, drawn
from tests.support import VECTORS

SIGNS = {"==": operator.eq, "<": operator.lt, "<=": operator.le, ">": operator.gt}
SIGNS |= {">=": operator.ge}


def amount(field):
    """From the text that a user sees, not from the code that the filter uses."""
    if field.text == "standstill":
        return 0
    number, _, unit = field.text.partition(" ")
    return float(number) if unit in ("m", "km/h", "s") else None


def comparison(chance, fields):
    """A text, and the same test of one field in Python."""
    field, sign = chance.choice(fields), chance.choice(list(SIGNS))
    name, value, text = field.name, amount(field), field.text
    if (
        value is not None
        and text != "standstill"
        and name not in ("V_MAIN", "Q_SCALE", "L_NVKRINT")
    ):
        bound, unit = round(value + chance.choice([0, 0, 0.1, -5, 5]), 2), text.split()[1]
        test = lambda it: amount(it) is not None and SIGNS[sign](amount(it), bound)  # noqa: E731
        if chance.random() < 0.2:
            return name, f"{name} != {bound:.2f} {unit}", lambda it: amount(it) != bound
        return name, f"{name} {sign} {bound:.2f} {unit}", test
    if name in ("M_MODE", "M_LEVEL", "Q_DIR", "Q_SCALE", "NID_LRBG") or "end of" in text:
        other = chance.choice([each.text for each in fields if each.name == name])
        if chance.random() < 0.5:
            return name, f"{name} in ('{text}', '{other}')", lambda it: it.text in (text, other)
        return name, f"{name} not in ['{text}']", lambda it: it.text != text
    if name in ("L_PACKET", "L_MESSAGE", "N_ITER", "NID_PACKET", "NID_C", "NID_ENGINE"):
        return name, f"{name} {sign} {field.raw}", lambda it: SIGNS[sign](it.raw, field.raw)
    return (name, name, lambda it: True) if chance.random() < 0.1 else comparison(chance, fields)


def condition(chance, fields, depth=0):
    word = chance.choice(["and", "or", "not", None, None]) if depth < 3 else None
    if word is None:
        name, text, test = comparison(chance, fields)
        return text, lambda own: any(test(each) for each in own if each.name == name)
    left, first = condition(chance, fields, depth + 1)
    if word == "not":
        return f"not ({left})", lambda own: not first(own)
    right, second = condition(chance, fields, depth + 1)
    join = all if word == "and" else any
    return f"({left}) {word} ({right})", lambda own: join([first(own), second(own)])


def test_a_filter_equals_the_same_test_in_python():
    chance, verdicts = Random(1), []
    for _ in range(TIMES):
        messages = [drawn(chance) for _ in range(12)]
        fields = [message.fields() for message in messages]
        for _ in range(25):
            text, test = condition(chance, [field for own in fields for field in own])
            found = [*map(Where(text).holds, messages)]
            assert found == [*map(test, fields)], text
            verdicts += found
    assert 0.1 < sum(verdicts) / len(verdicts) < 0.9


def report(version="3.0", **values):
    return etcs.radio(136, version) / Packet(0, **values)


PROFILE = etcs.radio(24, "2.0") / Packet(
    27, speeds=[{"V_STATIC": "80 km/h"}, {"D_STATIC": "40 km", "V_STATIC": "end of profile"}]
)
TEXT = etcs.radio(24, "2.0") / Packet(72, X_TEXT="Halt and wait")
TRAIN = etcs.radio(129, "2.0") / Packet(11, NC_TRAIN="passenger train + freight train in P")


@pytest.mark.parametrize(
    ("message", "holds", "fails"),
    [
        (
            report(V_TRAIN="105 km/h"),
            "V_TRAIN > 100 km/h and M_MODE == 'Full Supervision'",
            "!v_train",
        ),
        (
            report(V_TRAIN="105 km/h"),
            "100km/h < V_TRAIN <= 105 kph && M_MODE == FS",
            "M_MODE != FS",
        ),
        (report(V_TRAIN="standstill"), "V_TRAIN < 5 km/h", "V_TRAIN > 100 km/h"),
        (report(V_TRAIN="standstill"), "V_TRAIN == standstill", "V_TRAIN > 0x10"),
        (
            report("2.0", V_TRAIN=127),
            "V_TRAIN == spare",
            "V_TRAIN == standstill or V_TRAIN >= 0 km/h",
        ),
        (report(D_LRBG="146.2 m"), "D_LRBG == 0.1462 km", "D_LRBG > 147 m"),
        (report(D_LRBG="unknown"), "D_LRBG != 0 m", "D_LRBG > 0 m or D_LRBG <= 0 m"),
        (report(Q_SCALE=3, D_LRBG=5), "D_LRBG", "D_LRBG >= 0 m"),
        (report(), "NID_LRBG == unknown", "NID_LRBG > 75/3"),
        (report(NID_LRBG="75/4"), "NID_LRBG in {75/3, 75/4}", "NID_LRBG not in (75/4)"),
        (report(), "Q_LENGTH == 'no information'", "V_STATIC != 5 km/h"),
        (PROFILE, "V_STATIC == end of profile and D_STATIC == 40 km", "V_STATIC > 100 km/h"),
        (PROFILE, "D_STATIC > 1 m and D_STATIC < 2 m", "1 m < D_STATIC < 2 m"),
        (TEXT, "'and' in X_TEXT and X_TEXT == 'Halt and wait'", "X_TEXT == Halt"),
        (TRAIN, "passenger train in NC_TRAIN", "NC_TRAIN == passenger train"),
        (etcs.radio(146, "2.0", T_TRAIN_REF="5 s"), "T_TRAIN == 5 s", "T_TRAIN_REF == 0 s"),
        (etcs.radio(33, "2.0", D_REF="-20 m"), "D_REF < -10 m", "D_REF > 0 m"),
        (etcs.balise("2.0") / Packet(12, V_MAIN=0), "V_MAIN == 0 km/h", "V_MAIN > 0 km/h"),
        (etcs.jru(1, "3.3.0", DRIVER_ID="AB12"), "B1 in DRIVER_ID", "DRIVER_ID == AB"),
        (report() / Packet(5, NID_OPERATIONAL="4711"), "NID_OPERATIONAL == 4711", "OTHER_DATA"),
    ],
)
def test_examples(message, holds, fails):
    assert Where(holds).holds(message) and not Where(fails).holds(message)


def test_a_message_that_was_edited_with_text():
    message = TEXT / Packet(65)
    message.packets[1].V_TSR = "60 km/h"
    assert Where("V_TSR == 60 km/h and wait in X_TEXT").holds(message)
    assert not Where("V_TSR > 60 km/h").holds(message)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("V_TRIAN > 100 km/h", "did you mean V_TRAIN?"),
        ("100 km/h < vtrain", "did you mean V_TRAIN?"),
        ("M_MODE == 'Ful Supervision'", 'did you mean "Full Supervision"?'),
        ("V_TRAIN > 100 m", 'like "100 km/h"'),
        ("M_LEVEL > Level 1", "names have no order"),
        ("V_TRAIN > V_STATIC", "with a value"),
        ("M_ACK == not required", "needs quotes"),
        ("M_MODE = FS", "write =="),
        ("M_MODE == 'FS", "close the quote"),
        ("M_MODE == (FS, OS)", 'after "in"'),
        ("M_MODE in ()", "expected comparisons"),
        ("FS in M_MODE", "no text and no set"),
        ("", "expected comparisons"),
        ("__import__('os').getcwd()", "expected comparisons"),
        ("V_TRAIN(1)", "expected comparisons"),
        ("not " * 17 + "V_TRAIN", "nested more than 16"),
        ("(" * 1900 + "V_TRAIN" + ")" * 1900, "expected comparisons"),
        ("V_TRAIN or " * 400 + "V_TRAIN", "at most 4,000"),
    ],
    ids=lambda value: value[:30],
)
def test_a_wrong_filter_is_refused(text, reason):
    with pytest.raises(etcs.EtcsError) as caught:
        Selection(where=text)
    assert reason in str(caught.value)


def test_a_bare_number_is_raw_and_is_warned_of():
    with pytest.warns(UserWarning, match='means 100 km/h; did you mean "20 km/h"'):
        selection = pickle.loads(pickle.dumps(Selection(where="V_TRAIN > 20")))
    records = [etcs.Record("", "", b"", report(V_TRAIN=raw)) for raw in (20, 21)]
    assert list(selection.select([*records, etcs.Record("", "", b"")])) == records[1:]


def test_the_commands(etcs, tmp_path):
    run = tmp_path / "run.txt"
    reports = [
        report("2.0", V_TRAIN=raw, M_MODE=mode) for raw, mode in ((10, 0), (30, 1), (125, 0))
    ]
    run.write_text("".join(f"{bytes(each).hex()}\n" for each in reports))
    given = (run, "--system-version", "2.0", "--where")
    decoded = etcs("decode", *given, "V_TRAIN > 100 km/h", "-f", "summary")
    assert "line 2" in decoded.stdout and len(decoded.stdout.splitlines()) == 1
    assert "did you mean" in etcs("decode", *given, "V_TRAIN > 100").stderr
    assert etcs("decode", *given, "V_TRIAN").exit_code == 2
    assert etcs("check", *given, "M_MODE == FS").exit_code == 1
    checked = etcs("check", *given, "M_MODE == OS")
    assert (checked.exit_code, checked.stdout) == (0, "")
    assert "1 finding in records that do not match" in checked.stderr
    assert "1 selected" in etcs("report", *given, "M_MODE == OS", "-o", tmp_path / "r.html").stderr


class _Every(Picker):
    """Takes the short way for every variable that a node holds."""

    def cell(self, place):
        is_held = place.name not in MEASURED and not place.name.startswith("N_")
        return (lambda value, scale: (place.name, value)) if is_held else None


def test_the_picker_finds_each_value_once_in_every_layout():
    every = _Every(())
    for vector in VECTORS[:: max(4 // TIMES, 1)]:
        message = etcs.decode(vector["hex"], vector.get("kind"), vector.get("version"))
        assert every.cells_of(message) == list(every._of_fields(message.fields()))


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("V_TRAIN != 0", 'leaves out standstill; did you mean "0 km/h"'),
        ("V_TRAIN > 127", 'means standstill; did you mean "127 km/h"'),
        ("D_REF < -5", 'did you mean "-5 m"'),
        ("M_VERSION >= 2", "which means 0.2"),
        ("NID_LRBG == 9", "which means 0/9"),
        ("G_A < -5 permille", "is never negative"),
    ],
)
def test_a_value_that_selects_something_unexpected_gets_a_warning(text, warning):
    (doubt,) = Where(text).doubts
    assert warning in doubt


def test_values_that_say_what_they_mean_get_no_warning():
    text = "V_TRAIN != 0x0 or V_TRAIN > 0 km/h or D_REF < -5 m or M_VERSION > 2.0 or M_VERSION > 32"
    assert not Where(text + " or NID_LRBG == 1228803").doubts


def test_an_unknown_length_of_a_loop_is_no_number():
    """SUBSET-026 3.6.0, 7.5.1.12 and 7.5.1.46."""
    marker = etcs.balise("2.1") / Packet(134, D_LOOP="5 m", L_LOOP=32767)
    assert Where("L_LOOP == unknown and D_LOOP > 1 m and D_LOOP > 0x1").holds(marker)
    assert not Where("L_LOOP > 1 m or L_LOOP > 0x1 or D_LOOP == unknown").holds(marker)


def test_a_special_value_of_raw_0_is_not_the_quantity_0():
    record = etcs.jru(20, "3.3.0", M_TTI="none")
    assert Where("M_TTI == none and not M_TTI == 0 cells").holds(record)
