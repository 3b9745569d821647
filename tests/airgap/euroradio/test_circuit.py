"""HDLC, T.70 and X.224, and the decoder of a recorded call."""

import itertools
import os
import random
import shutil
import subprocess

import pytest

from etcs_codec.airgap.euroradio.circuit import deframing, events, hdlc, t70, transport, x224
from etcs_codec.airgap.euroradio.circuit.passive import CallDecoder
from tests.airgap.euroradio import calls
from tests.airgap.euroradio.calls import KEYS, frames_of, is_information
from tests.airgap.euroradio.example import M32, M155, bare_message
from tests.capture.pcap.wire import pcap

LONG = bare_message(300, 0x7E7D)
MESSAGES = [(True, M155), (False, M32), (True, LONG), (False, M32)]
SENT = [data for _, data in MESSAGES]
FRAMES = frames_of(MESSAGES)
LONG_AT = next(at for at, (_, frame) in enumerate(FRAMES) if LONG[:8] in frame)

needs_tshark = pytest.mark.skipif(not shutil.which("tshark"), reason="tshark is not installed")


def decoded(pieces, keys=KEYS):
    decoder = CallDecoder(keys)
    found = [x for mark, (side, data) in enumerate(pieces) for x in decoder.feed(side, data, mark)]
    return found + list(decoder.finish())


def on_the_line(frames):
    return [(up, hdlc.on_the_line(frame)) for up, frame in frames]


def messages(found):
    frames = (each.frame for each in found if isinstance(each, events.Delivered))
    return [each.message for each in frames if each.message]


def texts(found, kind=events.Fault | events.Repetition):
    return [each.text for each in found if isinstance(each, kind)]


def test_the_fcs_has_the_check_value_of_crc_16_x_25():
    assert hdlc.fcs(b"123456789") == (0x906E).to_bytes(2, "little")


def test_flags_and_escapes_in_a_frame_are_escaped():
    assert hdlc.on_the_line(b"\x01\x03\x7e\x7d\x11")[:8].hex() == "7e01037d5e7d5d11"


def test_a_transport_unit_is_cut_as_in_figure_9():
    assert [each[:2].hex() + str(len(each)) for each in t70.segments(bytes(70), 32)] == [
        *("018034", "018034", "01008")
    ]
    assert t70.segments(bytes(32), 32) == [b"\x01\x00" + bytes(32)]


def by_tshark(tmp_path, dissector, packets, *fields, options=()):
    (path := tmp_path / "units.pcap").write_bytes(pcap(packets, link_type=147))
    link = f'uat:user_dlts:"User 0 (DLT=147)","{dissector}","0","","0",""'
    command = ["tshark", "-n", "-r", path, "-o", link, *options, "-T", "fields"]
    command += [word for field in fields for word in ("-e", field)]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return [line.split("\t") for line in output.splitlines()]


def numbers(rows):
    words = {"True": 1, "False": 0, "": None}
    return [[words[x] if x in words else int(x.split(",")[0], 0) for x in row] for row in rows]


@needs_tshark
def test_tshark_reads_our_x224_units_as_we_do(tmp_path):
    units, begun = [x224.build("ER", 7, cause=2)], {True: b"", False: b""}
    for up, frame in frames_of(MESSAGES * 3):
        if is_information(frame):
            begun[up] += frame[5:]
            if not frame[4]:
                units.append(begun[up])
                begun[up] = b""
    names = "type destref srcref class cause tpdu-number eot next-tpdu-number reject_cause"
    fields = [f"cotp.{name}" for name in (*names.split(), "src-tsap-bytes", "dst-tsap-bytes")]
    options = ["-o", "cotp.reassemble:FALSE", "-o", "cotp.tsap_display:bytes"]
    options += ["--disable-protocol", "t125"]  # which would take the SaPDUs for its own
    theirs = by_tshark(tmp_path, "ositp", units, *fields, "_ws.malformed", options=options)
    ours, selectors = [], []
    for header in (x224.parse(unit).header for unit in units):
        get, options = header.fixed.get, header.fixed.get("options", {})
        row = [int(header.code.kind), header.destination, get("source")]
        row += [options.get("protocol_class"), *map(get, ("reason", "number", "is_last"))]
        ours.append([*row, get("next_number"), get("cause")])
        values = {each.code: each.value.hex() for each in header.parameters}
        selectors.append([values.get(x224.CALLING, ""), values.get(x224.CALLED, ""), ""])
    assert {row[0] for row in ours} == {14, 13, 8, 12, 15, 6, 7}
    assert numbers(row[:9] for row in theirs) == ours
    assert [row[9:] for row in theirs] == selectors
    assert selectors[1][:2] == ["10020004d2", "100112c001"]


@needs_tshark
def test_tshark_reads_our_control_fields_as_we_do(tmp_path):
    """Its LAPB is modulo 8, so the control fields stand behind an address of LAPD."""
    frames = [frame for _, frame in FRAMES]
    frames += [hdlc.build(kind, False, poll=True, received=127) for kind in ("RNR", "SREJ")]
    frames += [hdlc.build(kind, False) for kind in ("DM", "FRMR", "UI")]
    fields = [f"lapd.control.{name}" for name in ("n_s", "n_r", "s_ftype", "u_modifier_cmd")]
    theirs = by_tshark(tmp_path, "lapd", [b"\x14\x01" + each[1:3] for each in frames], *fields)
    modifiers = {"SABME": 0x1B, "UA": 0x18, "DISC": 0x10, "DM": 3, "FRMR": 0x21, "UI": 0}
    supervisory = {"RR": 0, "RNR": 1, "SREJ": 3}
    controls = [hdlc.parse(frame).control for frame in frames]
    assert numbers(theirs) == [
        [x.get("sent"), x.get("received"), supervisory.get(x.kind), modifiers.get(x.kind)]
        for x in controls
    ]


@needs_tshark
def test_tshark_undoes_our_escapes_and_accepts_our_fcs(tmp_path):
    """PPP has the same framing, so a frame gets its address and control in front."""
    frames = [b"\xff\x03\x40\x01" + frame for _, frame in FRAMES]
    options, lines = ["-o", "ppp.fcs_type:16-Bit"], [*map(hdlc.on_the_line, frames)]
    fields = "ppp.fcs.status", "data.data"
    theirs = by_tshark(tmp_path, "ppp_raw_hdlc", lines, *fields, options=options)
    assert theirs == [["1", frame.hex()] for _, frame in FRAMES]


FORMS = {
    "line": on_the_line(FRAMES),
    "shared flags": [(None, b"\x7e" + b"".join(x[1:] for _, x in on_the_line(FRAMES)))],
    "idle between frames": [(up, x + b"\xff" * 3) for up, x in on_the_line(FRAMES)],
    "byte by byte": [(up, bytes([x])) for up, line in on_the_line(FRAMES) for x in line],
    "flags without escapes": [(up, b"\x7e" + x + hdlc.fcs(x) + b"\x7e") for up, x in FRAMES],
    "escapes without flags": [(up, x[1:-1]) for up, x in on_the_line(FRAMES)],
    "with FCS": [(up, x + hdlc.fcs(x)) for up, x in FRAMES],
    "without FCS": FRAMES,
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_of_recording(form):
    found = decoded(FORMS[form])
    assert messages(found) == SENT
    assert texts(found) == []
    assert {x.frame.mac for x in found if isinstance(x, events.Delivered)} == {None, "good"}
    summary = f"the call had {len(FRAMES)} frames: 0 bad, 0 repeated; normal release"
    assert texts(found, events.Summary) == [summary]


def test_damaged_frames_do_not_pass_for_frames_without_an_fcs():
    frame = next(frame for _, frame in FRAMES if M155 in frame)
    assert messages(decoded([(True, frame)])) == [M155]
    found = decoded([(True, frame + b"no")])
    assert (messages(found), texts(found)) == ([], ["bad HDLC frame: wrong FCS"])


def test_selective_reject():
    pieces = on_the_line(FRAMES)
    first, number = pieces[LONG_AT], FRAMES[LONG_AT][1][1] >> 1
    pieces[LONG_AT] = True, first[1][:9] + b"\x00" + first[1][10:]
    reject = hdlc.build("SREJ", False, bytes([20, 25, 29]), received=number)
    pieces[LONG_AT + 3 : LONG_AT + 3] = (False, hdlc.on_the_line(reject)), first, first
    found = decoded(pieces)
    assert messages(found) == SENT
    assert texts(found) == [
        "bad HDLC frame: wrong FCS",
        f"HDLC frame {number} is sent again, and fills a hole",
        f"HDLC frame {number} is repeated",
    ]
    assert f"HDLC SREJ: asks for frame {number}, 10, 12 to 14" in texts(found, events.Routine)
    assert "1 bad, 2 repeated" in texts(found, events.Summary)[0]


@pytest.mark.parametrize("sides", [(True, False), (True,)], ids=["both ways", "one way"])
def test_a_frame_that_the_recording_lacks_costs_its_message(sides):
    frames = FRAMES[: LONG_AT + 1] + FRAMES[LONG_AT + 2 :]
    found = decoded([each for each in on_the_line(frames) if each[0] in sides])
    assert messages(found) == [M155, *[M32] * 2 * (False in sides)]
    assert "the recording lacks 1 HDLC frame, from number 5" in texts(found)


def test_last_frames_that_only_their_acknowledgement_shows():
    found = decoded(on_the_line([*FRAMES[:LONG_AT], FRAMES[LONG_AT + 4]]))
    assert texts(found) == ["the recording lacks 4 HDLC frames, from number 4"]


@pytest.mark.parametrize("start", range(1, len(FRAMES) - 8, 3))
def test_a_recording_may_start_anywhere(start):
    begins = [next(n for n, (_, x) in enumerate(FRAMES) if data[:8] in x) for data in SENT[:3]]
    expected = [data for data, at in zip(SENT, [*begins, 99], strict=True) if at >= start]
    assert messages(decoded(on_the_line(FRAMES[start:]))) == expected


@pytest.mark.parametrize("labelled", [True, False])
def test_an_i_frame_may_be_a_response_with_the_final_bit(labelled):
    """It then has the address of its sender (SUBSET-037-1 6.3.2.9)."""
    frames = list(FRAMES)
    for at, address in (LONG_AT, hdlc.CALLER), (LONG_AT + 1, hdlc.CALLED):
        frame = frames[at][1]
        frames[at] = True, bytes([address, frame[1], frame[2] | 1]) + frame[3:]
    found = decoded([(up if labelled else None, data) for up, data in on_the_line(frames)])
    assert (messages(found), texts(found)) == (SENT, [])


def test_high_priority_data_comes_in_ui_frames():
    frames = [*FRAMES[:LONG_AT], (False, hdlc.build("UI", False, b"stop")), *FRAMES[LONG_AT:]]
    found = decoded(on_the_line(frames))
    (stop,) = (x.frame for x in found if isinstance(x, events.Delivered) and x.frame.kind == "HP")
    assert (stop.message, stop.mac, stop.sender) == (b"stop", None, calls.RBC)


@pytest.mark.parametrize("lacking", [0, 2], ids=["with SABME", "without"])
@pytest.mark.parametrize("end", [None, LONG_AT], ids=["released", "dropped"])
def test_one_call_after_another(end, lacking):
    other = calls.Call(calls.TRAIN, calls.RBC, calls.KMAC, random.Random(2).randbytes)
    second = [*other.open(), *other.send(True, M155)][lacking:]
    found = decoded(on_the_line(FRAMES[:end] + second))
    assert (messages(found), texts(found)) == ([*SENT[: end and 2], M155], [])
    assert len(texts(found, events.Summary)) == 2


def test_the_words_of_the_modem_are_steps_of_the_set_up():
    before, after = (
        [(True, b"ATD0012345\r"), (False, b"\r\nCONNECT 4800\r\n")],
        b"\r\nNO CARRIER\r\n",
    )
    line = on_the_line(FRAMES[:LONG_AT])
    found = decoded([*before, line[0], *line, (False, after)])
    (set_up,) = (each for each in found if isinstance(each, events.SetUp))
    assert list(set_up.steps.items())[:4] == [
        ("dialling", 0),
        ("CONNECT", 1),
        ("SABME", 2),
        ("UA", 4),
    ]
    assert texts(found) == ["HDLC SABME is repeated"]
    assert texts(found, events.Summary)[0].endswith("1 repeated; NO CARRIER")


def information(up, number, unit):
    return up, hdlc.build("I", up, b"\x01\x00" + unit, sent=number, received=0)


REFUSAL = x224.build("DR", 1, b"\x11\x03\x02", source=0, reason=0)


@pytest.mark.parametrize(
    ("frames", "fault"),
    [
        ([FRAMES[0], (False, hdlc.build("DM", False))], "its last step was SABME"),
        ([*FRAMES[:4], information(False, 0, REFUSAL)], "was AU1; no key for this peer"),
        ([(False, hdlc.build("FRMR", False, bytes(5)))], "HDLC FRMR"),
        ([(True, b"\x07\x7f")], "bad HDLC frame: unknown address or control"),
        ([(True, hdlc.build("I", True, b"\x02\x00x", sent=0, received=0))], "no T.70 header"),
        ([*FRAMES[:2], information(True, 0, b"\x02\x10\x00")], "none of X.224 class 2"),
        ([*FRAMES[:2], information(True, 0, x224.build("ER", 1, cause=2))], "X.224 ER"),
        (
            [*FRAMES[:2], information(True, 0, bytes.fromhex("06EF0000000140"))],
            "other than class 2",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_faults_are_named(frames, fault):
    assert any(fault in text for text in texts(decoded(on_the_line(frames))))


def test_an_aborted_frame_and_one_that_is_cut_short():
    found = decoded([(True, b"\x7e\x01\x00\x00\x7d\x7e"), (True, b"\x01\x02\x00\x01\x00")])
    reasons = [text.removeprefix("bad HDLC frame: ") for text in texts(found)]
    assert reasons == ["aborted by its sender", "cut short by the recording"]


def test_transport_connections_are_kept_apart():
    """A second one, without a safety layer, sends between the units of the long message."""
    selectors = {x224.CALLED: x224.selector(0x20, calls.RBC)}
    other = [x224.build("CR", 0, b"", selectors, source=8, options={"protocol_class": 2})]
    other.append(x224.build("DT", 9, b"keys", is_last=True, number=0))
    ups = [frame[3:] for up, frame in FRAMES if up and is_information(frame)]
    ups[8:8] = [b"\x01\x00" + unit for unit in other]
    frames = [(True, hdlc.build("I", True, x, sent=n, received=0)) for n, x in enumerate(ups)]
    assert messages(decoded(on_the_line([FRAMES[0], *frames]))) == [M155, LONG]


@pytest.mark.parametrize("piece", [b"x" * 999, b"\x01\x80" + bytes(99), b"\x01\x00\x04\xf0\0\2"])
def test_what_is_held_is_bounded(piece):
    decoder = CallDecoder()
    for number in range(150):
        data = piece + bytes([number % 128]) + bytes(99)
        frame = hdlc.build("I", True, data, sent=number % 128, received=0)
        list(decoder.feed(None, b"\x7e" * (not number) + piece if b"x" in piece else frame))
        assert decoder.weight <= max(deframing.MAX_FRAME, transport.MAX_UNIT + 128 * len(data))
        assert decoder._call.transport.weight <= transport.MAX_UNIT


@pytest.mark.parametrize("seed", range(int(os.environ.get("ETCS_SEEDS", 25))))
def test_each_message_that_arrived_whole_is_read_once_and_in_order(seed):
    chance = random.Random(seed)
    sizes = {
        "segment_size": chance.choice([3, 17, 32, 123]),
        "data_size": chance.choice([8, 50, 123]),
    }
    made, spans = calls.call(**sizes), []
    frames = made.open()
    opening, largest = len(frames), chance.choice([20, 60, 300 if sizes["data_size"] > 8 else 40])
    for _ in range(chance.randrange(1, 12)):
        up, size = chance.random() < 0.5, chance.randrange(10, largest)
        data, start = bare_message(size, chance.getrandbits(8 * size - 24)), len(frames)
        frames += made.send(up, data)
        own = {n for n in range(start, len(frames)) if frames[n][0] == up}
        spans.append((up, data, {n for n in own if is_information(frames[n][1])}))
    candidates = [n for n in range(opening, len(frames)) if is_information(frames[n][1])]
    lost = set(chance.sample(candidates, min(len(candidates), chance.choice([0, 0, 1, 3]))))
    sent = calls.over_a_bad_line(chance, frames + made.close(), chance.choice([0, 0.1, 0.3]), lost)
    labelled, pieces = chance.random() < 0.5, []
    for up, line in sent:
        cuts = sorted({0, len(line), *chance.choices(range(len(line)), k=chance.randrange(3))})
        pieces += [(up if labelled else None, line[a:b]) for a, b in itertools.pairwise(cuts)]
    found = decoded(pieces, chance.choice([KEYS, None]))
    delivered = [x.frame for x in found if isinstance(x, events.Delivered) and x.frame.message]
    for side in True, False:
        whole = [data for up, data, own in spans if up == side and not own & lost]
        assert [x.message for x in delivered if x.side == side] == whole
    assert not any(each.problem for each in delivered)
    assert any("lacks" in text for text in texts(found)) == bool(lost)
