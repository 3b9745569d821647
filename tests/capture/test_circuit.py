"""Circuit-switched calls in each kind of file, and written by a replay."""

import json
import random
import subprocess
import sys

import pytest

import etcs_codec as etcs
from etcs_codec.airgap.euroradio import Keys
from etcs_codec.airgap.euroradio.circuit import hdlc
from etcs_codec.capture.exports.hdlc import KEY
from etcs_codec.capture.record import Aside
from etcs_codec.session import replay
from tests.airgap.euroradio import calls
from tests.airgap.euroradio.calls import KEYS, frames_of
from tests.capture.pcap.wire import TELEGRAM, Tcp, contents, dialogue, euroradio, pcap, records

MESSAGES = dialogue()
SENT, FRAMES = contents(MESSAGES), frames_of(MESSAGES)
LINE = [(up, hdlc.on_the_line(frame)) for up, frame in FRAMES]
WITH_FCS = [(up, frame + hdlc.fcs(frame)) for up, frame in FRAMES]


def pieces(size):
    return [(up, x[at : at + size]) for up, x in LINE for at in range(0, len(x), size)]


def read(data, **options):
    return list(records(data.encode() if isinstance(data, str) else data, keys=KEYS, **options))


def faults(found):
    return [str(x.error) for x in found if x.error and not isinstance(x.error, Aside)]


def notices(found):
    return [str(each.error) for each in found if isinstance(each.error, Aside)]


def assert_whole(found, sent=SENT):
    assert faults(found) == []
    assert [each.raw for each in found if each.message] == sent
    radio = [each for each in found if each.message and each.message.kind == "radio"]
    assert all("MAC good" in each.notes for each in radio)
    assert (radio[0].sender, radio[0].receiver) == ("engine 1234", "rbc 75/1")
    assert notices(found)[-1].startswith(f"the call had {len(FRAMES)} frames: 0 bad, 0 repeated")


def way(up):
    return "TX" if up else "RX"


LAYOUTS = {
    "bare": lambda n, up, x: x.hex(),
    "spaced": lambda n, up, x: x.hex(" ").upper(),
    "log": lambda n, up, x: f"2025-01-01 08:00:{n / 10:06.3f} COM1 {way(up)}: {x.hex(' ')}",
    "counted": lambda n, up, x: f"{way(up)} {len(x)} {x.hex(' ')}",
    "remarked": lambda n, up, x: f"{n / 10:.3f} {'<>'[up]} {x.hex().upper()} ({len(x)} bytes)",
    "parties": lambda n, up, x: (
        f"{' -> '.join(['rbc 75/1', 'engine 12'][:: 1 - 2 * up])} {x.hex(' ')}"
    ),
    "prefixed": lambda n, up, x: f"[{way(up)}] " + ", ".join(f"0x{each:02X}" for each in x),
    "table": lambda n, up, x: "time;direction;frame\n" * (not n) + f"{n / 10};{way(up)};{x.hex()}",
    "hex column": lambda n, up, x: "no,dir,hex\n" * (not n) + f"{n},{way(up)},{x.hex(' ')}",
    "json": lambda n, up, x: json.dumps({"time": n / 10, "dir": way(up), "hex": x.hex()}),
}
FORMS = {"line": LINE, "with FCS": WITH_FCS, "without FCS": FRAMES, "pieces": pieces(5)}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_text(layout, form):
    lines = [LAYOUTS[layout](n, *each) for n, each in enumerate(FORMS[form])]
    assert_whole(read("\n".join(lines) + "\n"))


@pytest.mark.parametrize("layout", ["bare", "log", "table"])
def test_flags_around_frames_without_an_fcs(layout):
    lines = [LAYOUTS[layout](n, up, b"\x7e%b\x7e" % x) for n, (up, x) in enumerate(FRAMES)]
    found = read("\n".join(lines))
    assert_whole(found)
    assert all("no FCS recorded" in each.notes for each in found if each.message)


def test_a_first_frame_that_is_cut_does_not_turn_the_fcs_off():
    found = read(b"\x7e\x01\x7f" + b"".join(contents(LINE)))
    assert faults(found) == ["bad HDLC frame: too short"]
    assert [(x.raw, x.notes) for x in found if x.message] == [(x, ("MAC good",)) for x in SENT]


@pytest.mark.parametrize("width", [8, 16])
@pytest.mark.parametrize("form", ["line", "with FCS", "without FCS"])
def test_a_frame_goes_on_in_the_next_lines(form, width):
    lines = []
    for n, (up, x) in enumerate(FORMS[form]):
        lines.append(LAYOUTS["log"](n, up, x[:width]))
        lines += [f"    {x[at : at + width].hex(' ')}" for at in range(width, len(x), width)]
    assert_whole(read("\n".join(lines)))


def test_two_modems_have_calls_of_their_own():
    lines = [f"{port} {way(up)} {x.hex()}" for up, x in LINE for port in ("COM1", "COM2")]
    found = read("\n".join(lines))
    assert faults(found) == []
    assert [x.raw for x in found if x.message] == [x for x in SENT for _ in "12"]


def test_a_tap_has_a_port_for_each_direction():
    assert_whole(read("\n".join(f"COM{up + 1} RX {x.hex()}" for up, x in LINE)))


@pytest.mark.parametrize("written", [str.strip, ascii, lambda text: text.encode().hex(" ")])
def test_the_words_of_the_modem_in_a_log(written):
    said = [(True, "ATD0049\r"), (False, "BUSY\r\n"), (True, "ATD0049\r")]
    said += [(False, "CONNECT 4800\r\n")]
    lines = [f"08:00:0{2 * n}.0 {way(up)} {written(x)}" for n, (up, x) in enumerate(said)]
    found = read("\n".join(lines + [f"08:00:09.0 {way(up)} {x.hex()}" for up, x in LINE]))
    assert faults(found) == ["the set-up was not completed: its last step was dialling; BUSY"]
    assert notices(found)[0].startswith("the set-up took 5.000 s from dialling: CONNECT +2.000")
    assert [each.raw for each in found if each.message] == SENT


def test_the_words_of_the_modem_open_no_call_between_other_parties():
    lines = [LAYOUTS["parties"](n, *each) for n, each in enumerate(LINE)]
    assert_whole(read("\n".join(["08:00:00 modem -> engine 12 CONNECT", *lines])))


def test_the_words_of_the_modem_open_no_call_among_bare_messages():
    lines = ["08:00:00 RX CONNECT 4800", *(f"08:00:01 TX {each.hex()}" for each in SENT)]
    assert [each.raw for each in read("\n".join(lines))] == SENT


def test_a_dump_of_the_line():
    data = b"".join(contents(LINE))
    rows = [f"{at:08x}  {data[at : at + 16].hex(' ')}\n" for at in range(0, len(data), 16)]
    assert_whole(read("".join(rows)))


def test_a_log_holds_other_lines_too():
    lines = [f"{way(up)} {data.hex()}" for up, data in pieces(9)]
    lines[12:12] = ["signal level 80", f"balise {TELEGRAM.hex()}", "cell 0A1F"]
    assert_whole(read("\n".join(lines)), [TELEGRAM, *SENT])


def test_the_pieces_of_both_directions_may_be_mixed():
    (_, first), (_, second), *rest = LINE
    mixed = [(True, first[:3]), (False, second[:3]), (True, first[3:]), (False, second[3:]), *rest]
    assert_whole(read("\n".join(f"{way(up)} {data.hex()}" for up, data in mixed)))


def test_a_line_that_only_starts_like_a_frame_costs_no_message():
    found = read("\n".join(["TX 7E0112345678", *(f"TX {each.hex()}" for each in SENT)]))
    assert ([x.raw for x in found if x.message], len(faults(found))) == (SENT, 1)


def test_a_bad_line_in_a_text():
    sent = calls.over_a_bad_line(random.Random(3), FRAMES, 0.3)
    found = read("\n".join(f"{n / 10} {way(up)} {x.hex()}" for n, (up, x) in enumerate(sent)))
    assert [each.raw for each in found if each.message] == SENT
    assert faults(found) and all(each.startswith("bad HDLC frame") for each in faults(found))
    repeated = sum(" is repeated" in x or "sent again" in x for x in notices(found))
    assert repeated and f"{len(faults(found))} bad, {repeated} repeated" in notices(found)[-1]


def test_the_time_of_the_set_up():
    found = read("\n".join(LAYOUTS["log"](n, *each) for n, each in enumerate(LINE)))
    assert (found[0].place, str(found[0].error)) == (
        "line 11",
        "the set-up took 1.000 s from SABME: "
        "UA +0.100, AU1 +0.200, AU2 +0.300, AU3 +0.200, AR +0.200",
    )


def test_a_raw_serial_stream():
    data = b"AT+CBST=70,0,0\r\r\nOK\r\nATD1\r\r\nCONNECT 4800\r\n" + b"".join(contents(LINE))
    found = read(data + b"+++\r\nOK\r\nATH\r")
    assert_whole(found)
    start, end = map(int, found[1].place.removeprefix("bytes ").split("-"))
    assert SENT[0] in hdlc.unescaped(data[start : end + 1])


@pytest.mark.parametrize("side", [True, False])
def test_one_direction_of_a_serial_stream(side):
    found = read(b"".join(data for up, data in LINE if up == side))
    assert faults(found) == []
    assert [each.raw for each in found if each.message] == [x for up, x in MESSAGES if up == side]


def test_a_stream_without_frames_is_refused():
    with pytest.raises(etcs.EtcsError, match="found no HDLC frame"):
        read(b"\xff" * 99, input_format="serial")


@pytest.mark.parametrize("form", FORMS)
def test_pcap(form):
    assert_whole(read(pcap(contents(FORMS[form]), link_type=147)))
    assert_whole(read(pcap([bytes([up]) + x for up, x in FORMS[form]], link_type=207)))


@pytest.mark.parametrize("size", [1, 50])
def test_a_terminal_server_passes_the_line_over_tcp(size):
    assert_whole(read(pcap(Tcp().whole(pieces(size)))))


@pytest.mark.parametrize("name", ["mission", "handover"])
def test_a_replay_is_saved_as_a_trace_that_reads_back(name, tmp_path):
    run, path = replay(name), tmp_path / "run.hdlc"
    run.save(path)
    found = list(etcs.read(path, keys=Keys(KEY)))
    set_ups = [each for each in notices(found) if each.startswith("the set-up")]
    assert {each.split(":")[0] for each in set_ups} == {"the set-up took 10.000 s from dialling"}
    radio = [each for each in run.records() if each.message.kind == "radio" and not each.notes]
    assert faults(found) == []
    assert [(x.raw, x.time, x.sender, x.receiver, x.notes) for x in found if x.message] == [
        (x.raw, x.time, x.sender, x.receiver, ("MAC good",)) for x in radio
    ]


def test_ordinary_captures_load_none_of_these_layers(tmp_path):
    (tmp_path / "a.pcap").write_bytes(pcap(Tcp().whole(euroradio(MESSAGES))))
    (tmp_path / "b.txt").write_text(f"08:00:00 TX {SENT[0].hex()}\n03 surplus {SENT[1].hex()}00\n")
    program = (
        "import sys, etcs_codec; print(len([*etcs_codec.read(sys.argv[1])]), [name for name in "
        "sys.modules if name.endswith(('.circuit', '.tls', '.sai', '.channel'))])"
    )
    done = subprocess.run([sys.executable, "-c", program, tmp_path], capture_output=True, text=True)
    assert done.stdout.strip() == f"{len(SENT) + 2} []"


def test_masking_withholds_the_number_that_was_dialled(etcs, tmp_path):
    (path := tmp_path / "line.bin").write_bytes(b"ATD004971234\r" + b"".join(contents(LINE)))
    call = ("decode", str(path), "--link-events", "-f", "jsonl")
    assert "004971234" in etcs(*call).stdout
    masked = etcs(*call, "--mask")
    assert masked.exit_code == 0
    assert "004971234" not in masked.stdout + masked.stderr
