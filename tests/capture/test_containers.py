"""Folders, archives and compressed files."""

import bz2
import gzip
import io
import json
import lzma
import os
import random
import tarfile
import tracemalloc
import zipfile

import pytest

from etcs_codec import EtcsError, read, save
from etcs_codec.capture.containers import limits
from etcs_codec.capture.jobs import convert
from tests.capture.pcap.wire import pcap, udp
from tests.capture.text.samples import USER
from tests.support import M136, M155

TRACE = f"08:00:01 {M155}\n08:00:02 {M136}\n".encode()
PACKERS = {"gzip": gzip.compress, "bzip2": bz2.compress, "xz": lzma.compress}


def zipped(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(data := io.BytesIO(), "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def tarred(files, form=tarfile.GNU_FORMAT):
    with tarfile.open(fileobj=(data := io.BytesIO()), mode="w", format=form) as archive:
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            if content is None:
                member.type, member.linkname = tarfile.SYMTYPE, "../elsewhere"
            member.size = len(content or b"")
            archive.addfile(member, io.BytesIO(content or b""))
    return data.getvalue()


WRAPPERS = [
    *PACKERS.values(),
    lambda data: zipped({"a": data}),
    lambda data: zipped({"a": data}, zipfile.ZIP_STORED),
    lambda data: tarred({"a": data}),
    lambda data: tarred({"ä" * 200: data}, tarfile.PAX_FORMAT),
]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def stored(data, name="in"):
    os.makedirs(os.path.dirname(name) or ".", exist_ok=True)
    with open(name, "wb") as file:
        file.write(data)
    return name


def outcome(path):
    """The hex of each message, or the error, with a last one that ended the reading."""
    found = []
    try:
        for each in read(path):
            found.append(str(each.error) if each.error else each.raw.hex().upper())
    except EtcsError as error:
        found.append(f"raised: {error}")
    return found


@pytest.mark.parametrize("seed", range(int(os.environ.get("ETCS_SEEDS", 25))))
def test_any_nesting_reads_back_from_a_file_and_a_pipe(etcs, seed):
    chance = random.Random(seed)
    messages = chance.choices([M155, M136], k=chance.choice([1, 3, 40]))
    frames = pcap([udp(bytes.fromhex(each)) for each in messages])
    data = chance.choice([frames, "\n".join(messages).encode()])
    for wrap in chance.choices(WRAPPERS, k=chance.randint(1, limits.MAX_NESTING)):
        data = wrap(data)
    assert outcome(stored(data)) == messages
    lines = etcs("decode", "-f", "jsonl", input=data).stdout.splitlines()
    assert [json.loads(line)["hex"] for line in lines] == messages


@pytest.mark.parametrize("wrap", WRAPPERS)
def test_damage_is_never_silent(wrap):
    data, whole = wrap(TRACE), [M155, M136]
    for at in range(8, min(len(data), 700), 7):
        flipped = data[:at] + bytes([data[at] ^ 0x55]) + data[at + 1 :]
        for damaged in (data[:at], flipped) if b"ustar" not in data else (data[:at],):
            found = outcome(stored(damaged))
            assert found == whole or any(" " in each for each in found), (at, found)


@pytest.mark.parametrize("method", PACKERS)
def test_joined_streams_and_a_damaged_second_one(method):
    first, second = PACKERS[method](TRACE), PACKERS[method](f"{M155}\n".encode())
    assert outcome(stored(first + bytes(8) + second + bytes(2000))) == [M155, M136, M155]
    *messages, error = outcome(stored(first + b"?" + second[1:]))
    assert (messages, f"the {method} data is damaged" in error) == ([M155, M136], True)


def test_a_damaged_tar_header_is_not_taken_for_the_end():
    data = bytearray(tarred({"a": TRACE, "b": TRACE}))
    assert outcome(stored(data[:1024])) == [M155, M136, "raised: the tar archive is cut short"]
    data[1024] ^= 1
    assert "data follows its last sound member" in outcome(stored(data))[2]


@pytest.mark.parametrize("kind", ["zip", "tar", "folder"])
def test_an_unreadable_member_is_reported_and_the_next_is_read(etcs, folder, kind):
    files = {
        "1.pdf": b"%PDF-1.7",
        "day/2.txt": TRACE,
        "day/10.tlg.xz": lzma.compress(bytes.fromhex(USER)),
        "__MACOSX/day/._2.txt": b"\0\5\26\7",
        "day/README.md": b"The logs of week 19.\n",
        "day/.DS_Store": b"\0\0\0\1Bud1",
    }
    if kind == "folder":
        for name, content in files.items():
            stored(content, f"in/{name}")
    else:
        stored({"zip": zipped, "tar": tarred}[kind](files))
    reason, *messages = outcome("in")
    assert ("a PDF document" in reason, messages) == (True, [M155, M136, USER])
    sources = [each.source.replace(os.sep, "/") for each in read("in")]
    assert sources == ["in/1.pdf", "in/day/2.txt", "in/day/2.txt", "in/day/10.tlg.xz"]
    for command in ("decode", "check", "report"):
        result = etcs(command, "in", "-o", f"{command}.txt")
        assert (result.exit_code, (folder / f"{command}.txt").exists()) == (2, True)
        assert "3 records read, 3 decoded, 0 failed; 1 file unreadable" in result.stderr
    with pytest.warns(match="1.pdf"):
        assert convert(["in"], "all.csv").decoded == 3


def test_a_key_file_in_a_folder_is_not_shown_as_a_message(etcs):
    stored(TRACE, "in/a.txt")
    result = etcs("decode", "in", "-f", "hex", "--keys", stored(b"01" * 24, "in/keys.txt"))
    assert (result.exit_code, M155 in result.stdout, "0101" in result.output) == (0, True, False)


def test_an_archive_is_sorted_as_its_files_would_be(etcs):
    files = {"a": f"08:00:01 {M155}".encode(), "b": M136.encode()}
    lines = etcs("decode", "--sort", "-f", "hex", stored(zipped(files))).stdout.splitlines()
    assert [line.split()[-1] for line in lines] == [M136, M155]


def test_names_in_an_archive_are_only_shown(folder):
    stored(tarred({"../out\x1b.txt": TRACE, "link": None}), "sub/in")
    records = list(read("sub/in"))
    assert records[0].source == "sub/in/../out\\x1b.txt"
    assert "a link" in str(records[2].error)
    assert sorted(each.name for each in folder.rglob("*")) == ["in", "sub"]


def test_what_is_not_opened_is_named(folder):
    assert "another method" in outcome(stored(zipped({"a": TRACE}, zipfile.ZIP_BZIP2)))[0]
    assert "no xlsx" in outcome(stored(zipped({"META-INF/manifest.xml": b""})))[0]
    assert "holds no files" in outcome(stored(zipped({})))[0]
    (folder / "empty").mkdir()
    assert outcome("empty") == ["raised: the folder holds no files"]


@pytest.mark.skipif(os.name == "nt", reason="needs links and pipes")
def test_a_folder_with_a_circle_and_a_pipe_ends(folder):
    stored(TRACE, "in/a.txt")
    os.symlink(folder / "in", "in/again")
    os.mkfifo("in/pipe")
    assert outcome("in") == [M155, M136]


def test_an_archive_is_not_overwritten_with_its_own_records(folder):
    stored(data := zipped({"day/a.txt": TRACE}))
    with pytest.raises(EtcsError, match="would overwrite the input in;"):
        save(read("in"), "in", "hex")
    assert (folder / "in").read_bytes() == data


@pytest.mark.parametrize("wrap", [gzip.compress, lzma.compress, WRAPPERS[3]])
@pytest.mark.parametrize("outer", [bytes, WRAPPERS[3], lambda data: tarred({"a": data, "b": data})])
def test_a_bomb_is_refused_before_much_is_decoded(monkeypatch, wrap, outer):
    monkeypatch.setattr(limits, "SPARE_BYTES", 1 << 20)
    monkeypatch.setattr(limits, "MAX_RATIO", 20)
    stored(outer(wrap(f"{M155}\n".encode() * 200_000)))
    found = outcome("in")
    assert ("archive bomb" in found[-1], len(found) < 10_000) == (True, True)


def test_memory_does_not_grow_with_a_bomb(monkeypatch):
    monkeypatch.setattr(limits, "SPARE_BYTES", 1 << 20)
    stored(bz2.compress(bytes(8 << 20)) * 1000)
    tracemalloc.start()
    found, peak = outcome("in"), tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert ("archive bomb" in found[-1], peak < 8 << 20) == (True, True)


def test_a_repetitive_file_within_the_spare_is_read():
    assert len(outcome(stored(bz2.compress(f"{M155}\n".encode() * 10_000)))) == 10_000


def test_the_limits_on_nesting_and_members(monkeypatch):
    data = TRACE
    for _ in range(limits.MAX_NESTING + 1):
        data = gzip.compress(data)
    assert outcome(stored(data)) == ["raised: containers may be nested 5 deep at most"]
    monkeypatch.setattr(limits, "MAX_MEMBERS", 2)
    for pack in (zipped, tarred):
        assert "2 files at most" in outcome(stored(pack(dict.fromkeys("abc", TRACE))))[-1]
