"""`etcs generate`: its sets are what they say that they are."""

import hashlib
import json
import re
from collections import defaultdict
from functools import cache

import pytest

import etcs_codec
from etcs_codec.airgap import deshape
from etcs_codec.fuzzing.generation import formats, sets
from etcs_codec.fuzzing.generation.cases import AIR_GAP, selected
from etcs_codec.language.handover import HANDOVER_VERSIONS
from etcs_codec.language.messages import RADIO
from etcs_codec.language.packets import TRACK, TRAIN
from etcs_codec.language.versions import SYSTEM_VERSIONS, VERSIONS
from etcs_codec.schema.structure import Block, Repeat, When, child
from etcs_codec.schema.variable import Length, Variable
from tests.peer import assert_peer_agrees, needs_peer

# Between them these have every layout but those of packets 72 and 76 in versions 2.0 and 2.1.
SOME_VERSIONS = ("1.1", "2.3", "3.0")


@cache
def cases(which, version, names=None, within_limits=True, size=150):
    names = names or (*AIR_GAP, *["handover"] * (version in HANDOVER_VERSIONS))
    return list(sets.cases(which, selected(names, version, {}, within_limits), 1, size))


def frames(found):
    return [frame for case in found for frame in case.frames]


def findings(case):
    """Of what a receiver makes of the bytes."""
    decoded = [etcs_codec.decode(bytes(each), case.kind, case.version) for each in case.frames]
    return etcs_codec.validate(decoded if case.kind == "balise" else decoded[0]), decoded


def assert_valid(found, most=500):
    for case in found:
        assert findings(case) == ([], list(case.frames))
        assert all(len(bytes(each)) <= most for each in case.frames)


def assert_flagged(found):
    for case in found:
        breach = case.breach
        try:
            flagged = findings(case)[0]
        except etcs_codec.DecodeError as error:
            sign = {"packet-length": "L_PACKET", "message-length": "L_MESSAGE"}.get(breach.rule)
            assert (sign or f"message {bytes(case.frames[0])[0]}") in str(error), breach
        else:
            assert {(f.severity, f.clause) for f in flagged} == {("error", breach.clause)}, breach


@pytest.mark.parametrize("version", VERSIONS)
def test_random_cases_are_valid(version):
    assert_valid(cases("random", version, size=30))


@pytest.mark.parametrize("version", SOME_VERSIONS)
def test_covering_cases_are_valid(version):
    assert_valid(cases("covering", version))


@pytest.mark.parametrize("version", ["1.1", "2.3"])
def test_each_invalid_case_is_flagged_for_its_rule_alone(version):
    found = cases("invalid", version)
    assert_flagged(found)
    assert len({case.breach.rule for case in found}) == 14


@pytest.mark.parametrize(
    ("name", "reaction"),
    [
        ("M24", "reject, and report the error [SUBSET-026 3.16.1.4, 3.16.3.1.1.2]"),
        ("M32", "reject [SUBSET-026 3.16.1.4]"),
        ("M39", "reject [SUBSET-026 3.16.1.4]"),
        ("M155", "reject [SUBSET-026 8.4.4.2.1]"),
        ("M205", "reject [SUBSET-039 5.1.1.10]"),
    ],
)
def test_every_receiver_must_reject_a_wrong_length(name, reaction):
    breaches = [case.breach for case in cases("invalid", "2.1", (name,))]
    labels = {(each.mandatory, each.reaction) for each in breaches if each.rule == "message-length"}
    assert labels == {(True, reaction)}


def observe(block, values, version, path, seen, last):
    """Note each value, list length and branch of a node. `last` holds the qualifiers."""
    for member in block.members(version):
        here = child(path, member.name)
        if isinstance(member, When):
            taken = last[member.qualifier] in member.values
            seen[path, member].add(taken)
            if taken:
                observe(member, values, version, path, seen, last)
        elif isinstance(member, Block):
            observe(member, vars(values[member.name]), version, here, seen, last)
        elif isinstance(member, Repeat):
            seen[here, member].add(len(values[member.name]))
            if isinstance(item := member.item(version), Block):
                for each in values[member.name]:
                    observe(item, vars(each), version, here, seen, last)
        elif isinstance(member, Variable) and not isinstance(member, Length):
            last[member.name] = values[member.name]
            seen[here, member].add(values[member.name])


def test_the_covering_set_covers():
    version, seen, met = "3.0", defaultdict(lambda: defaultdict(set)), set()
    for message in frames(cases("covering", version, within_limits=False)):
        if message.kind == "radio":
            definition = RADIO.get(message.NID_MESSAGE, version)
            observe(definition, vars(message), version, "", seen[definition], {})
        for packet in message.packets:
            catalogue = TRAIN if message.direction == "train to track" else TRACK
            definition = catalogue.get(packet.NID_PACKET, version)
            observe(definition, vars(packet), version, "", seen[definition], {})
            met.add((message.kind, definition))
    assert set(seen) == {d for each in (RADIO, TRACK, TRAIN) for d in each if version in d.versions}
    for medium in "balise", "loop":
        assert {(medium, d) for d in TRACK if version in d.media.get(medium, ())} <= met
    lacking = set()
    for points in seen.values():
        for (path, element), values in points.items():
            if isinstance(element, When):
                wanted = {False, True}
            elif isinstance(element, Repeat):
                wanted = {element.least, element.least + 1, element.most}
            elif element.name in ("NID_PACKET", "NID_MESSAGE", "M_VERSION"):
                continue
            else:
                meaning = element.meaning
                edges = {meaning.raw_range.start, max(meaning.maximum, 0), *meaning.names}
                wanted = {raw for raw in edges if not meaning.is_spare(raw)}
            lacking |= {(path.rpartition(".")[2], each) for each in wanted - values}
    # Each of these would break a rule: 7.5.1.85 outside linking, and 8.7.17.
    assert lacking == {("NID_BG", 16383), ("M_ACK", 1)}


@pytest.mark.parametrize(
    ("name", "items", "limit"),
    [("P15", "sections", 5), ("P5", "links", 30), ("P80", "areas", 3), ("P63", "groups", 15)],
)
def test_the_limits_of_subset_040_are_reached_and_kept(name, items, limit):
    def longest(which, within_limits):
        found = frames(cases(which, "2.1", (name,), within_limits, size=40))
        return max(
            len(vars(p).get(items, ()))
            for each in found
            for p in each.packets
            if int(name[1:]) == p.NID_PACKET
        )

    assert (
        longest("random", True) <= longest("covering", True) == limit < longest("covering", False)
    )


@pytest.mark.parametrize("version", ["1.0", "2.2", "2.3/2.1"])
@pytest.mark.parametrize("form", ["hex", "pcap", "jsonl"])
def test_a_set_decodes_unaided(etcs, tmp_path, version, form):
    call = ["generate", "--system-version", version, "-n", 30, "--seed", 3]
    lines = list(map(json.loads, etcs(*call, "-f", "jsonl").stdout.splitlines()))
    etcs(*call, "-o", path := tmp_path / f"set.{form}")
    for line, record in zip(lines, etcs_codec.read(path), strict=True):
        expected = [(n, width, int(str(raw), 0)) for n, width, raw in line["fields"]]
        assert [(f.name, f.width, f.raw) for f in record.message.fields()] == expected
        assert record.raw.hex().upper() == line["hex"]


def test_shaped_telegrams_hold_the_same_bits(etcs):
    call = ["generate", "balise", "--system-version", "2.0", "-n", 2]
    shaped, plain = (etcs(*call, "-f", form).stdout.split() for form in ("shaped", "hex"))
    assert [deshape(bytes.fromhex(each)).hex().upper() for each in shaped] == plain != []


def test_a_seed_gives_the_same_set_everywhere(etcs):
    one, other = (etcs("generate", "--system-version", "2.1", "--seed", n).stdout for n in (1, 2))
    assert one != other
    assert hashlib.sha256(one.encode()).hexdigest()[:16] == "83f7a23b33b31230"


@pytest.mark.parametrize("names", ["balise", "balise M16"])
def test_groups_that_follow_each_other_are_not_read_as_one(etcs, tmp_path, names):
    pins = "--pin", "NID_C=1", "--pin", "size=short", "-n", 60, "-o", tmp_path / "groups.hex"
    etcs("generate", *names.split(), "--system-version", "2.0", *pins)
    assert etcs("check", "--no-dialogue", tmp_path / "groups.hex").exit_code == 0


def generated(etcs, *arguments):
    result = etcs("generate", "--system-version", "2.1", "--no-opening", "-f", "jsonl", *arguments)
    assert result.exit_code == 0, result.stderr
    return [json.loads(line) for line in result.stdout.splitlines()]


def taken(rows, name):
    messages = (etcs_codec.from_dict(row["message"]) for row in rows)
    return {each.text for message in messages for each in message.fields() if each.name == name}


@pytest.mark.parametrize(
    ("name", "pin", "values"),
    [
        ("M136", "V_TRAIN=40..50 km/h", {"40 km/h", "45 km/h", "50 km/h"}),
        ("M136", "V_TRAIN=8..9", {"40 km/h", "45 km/h"}),
        ("M136", "V_TRAIN=120..127", {"600 km/h"}),
        ("M136", "NID_LRBG=1/4..1/5", {"1/4", "1/5"}),
        ("M15", "D_EMERGENCYSTOP=4000 m..4002 m", {"4000 m", "4001 m", "4002 m"}),
        ("M15", "D_EMERGENCYSTOP=0.5..0.6 m", {"0.5 m", "0.6 m"}),
        ("balise", "N_TOTAL=1..2", {"2 balises", "3 balises"}),
    ],
)
def test_a_pin_takes_a_range(etcs, name, pin, values):
    assert taken(generated(etcs, name, "-n", "20", "--pin", pin), pin.partition("=")[0]) == values


def test_a_range_of_lengths_and_text_that_only_looks_like_a_range(etcs):
    rows = generated(etcs, "M9", "-n", "20", "--pin", "sections=1..3")
    assert {len(row["message"]["packets"][0]["sections"]) for row in rows} == {1, 2, 3}
    rows = generated(etcs, "M24", "--with", "P72", "-n", "2", "--pin", "X_TEXT=1..3")
    assert {row["message"]["packets"][0]["X_TEXT"] for row in rows} == {"1..3"}


@pytest.mark.parametrize("which", ["random", "covering", "invalid"])
def test_each_case_holds_the_packets_that_are_asked_for(which):
    orders = selected(["M24", "M3"], "2.1", {}, True, ["P65", "P57"])
    found = list(sets.cases(which, orders, 1, 20))
    (assert_flagged if which == "invalid" else assert_valid)(found)
    for message in (each for each in frames(found) if not isinstance(each, bytes)):
        assert {packet.NID_PACKET for packet in message.packets} >= {57, 65}


def test_a_packet_selects_the_messages_of_a_kind_that_may_hold_it(etcs):
    rows = generated(etcs, "--with", "T5", "-n", "20")
    assert {row["message"]["NID_MESSAGE"] for row in rows} == {136, 157}


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        ("M3 M16 --with P27", "M16 cannot hold P27"),
        ("M24 --with P143 --with P27", "cannot hold P143 and P27"),
        ("M3 --with V_TRAIN", "expected a packet"),
        ("M136 --pin V_TRAIN=9..8", "lower end first"),
        ("M136 --pin V_TRAIN=121..126", "are spare"),
        ("M9 --pin sections=3..1", "number of items"),
        ("T5 --pin NID_OPERATIONAL=1..5", "no range"),
    ],
)
def test_a_packet_or_range_that_cannot_be_had_is_explained(etcs, arguments, text):
    result = etcs("generate", "--system-version", "2.1", *arguments.split())
    assert result.exit_code == 2
    assert text in result.stderr


def test_each_covering_case_holds_what_it_says_that_it_covers():
    told = []
    for case in cases("covering", "2.3"):
        subject, *news = case.covers
        told += news
        held = {
            (re.sub(r"^packets\[\d+\]\.|\[\d+\]", "", each.path), each._value)
            for frame in case.frames
            for each in frame.fields()
        }
        for each in news:
            _, *words, last = each.split()
            path, value = last.split("=")
            assert words or (path, int(value)) in held, (subject, each)
    assert {"P27 speeds.V_STATIC=127", "P21 items of gradients=32", "T0 V_TRAIN=120"} <= set(told)


def test_a_covering_set_in_hex_has_labels_only_on_request(etcs):
    call = ("generate", "M16", "--system-version", "2.1", "--set", "covering", "--no-opening")
    lines = [line.split(" # ") for line in etcs(*call, "--labels").stdout.splitlines()]
    assert [data for data, _ in lines] == etcs(*call).stdout.splitlines()
    assert lines[0][1].startswith("case 1 covers M16, M16 M_ACK=0, M16 NID_EM=0")


def test_a_pin_holds_wherever_its_name_occurs(etcs):
    pins = ["--pin", "NID_ENGINE=1234", "--pin", "V_TRAIN=80 km/h"]
    lines = etcs("generate", "radio", "--system-version", "2.3", *pins, "-f", "jsonl").stdout
    fields = [field for line in lines.splitlines() for field in json.loads(line)["fields"]]
    pinned = {(name, raw) for name, _, raw in fields if name in ("NID_ENGINE", "V_TRAIN")}
    assert pinned == {("NID_ENGINE", 1234), ("V_TRAIN", 16)}


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        ("M4", "radio message 4 is known in 2.3 and 3.0, not in 2.1"),
        ("P245", "nothing may carry P245"),
        ("V_TRAIN", "is a variable"),
        ("J3", "JRU records are not generated"),
        ("M3 -f shaped", "only a balise telegram"),
        ("--set covering -n 5", "leave out --count"),
        ("--pin NID_ENGINE", "expected NAME=VALUE"),
        ("--pin NID_ENGIN=1", "NID_ENGINE"),
        ("M136 --pin V_TRAIN=fast", "V_TRAIN: expected"),
        ("balise --pin N_TOTAL=9", "N_TOTAL: 9 does not fit"),
        ("P27 --pin speeds=40", "from 1 to 32"),
        ("balise --pin size=huge", "expected long or short"),
        ("balise --pin M_VERSION=1.0", "M_VERSION: is 1.0, but the version is given as 2.1"),
    ],
)
def test_a_wrong_call_is_explained(etcs, arguments, text):
    result = etcs("generate", "--system-version", "2.1", *arguments.split())
    assert (result.exit_code, result.stdout) == (2, "") and text in result.stderr


@needs_peer
@pytest.mark.parametrize("version", SYSTEM_VERSIONS)
def test_the_peer_reads_the_same_fields(tmp_path, version):
    found = [
        *cases("covering", version, AIR_GAP),
        *cases("covering", version, AIR_GAP, within_limits=False),
        *cases("random", version, AIR_GAP, size=1000),
    ]
    assert_valid(found, most=1023)
    assert_flagged(cases("invalid", version))
    found = list(sets.announced(found, 1234))
    with open(tmp_path / "set.pcap", "wb") as stream:
        formats.write(found, "pcap", stream)
    compared = assert_peer_agrees(tmp_path / "set.pcap", frames(found))
    print(
        f"{version}: {compared} of {len(frames(found))}; {len(cases('invalid', version))} invalid"
    )
    assert compared > 0.9 * len(frames(found))
