import re
import traceback

import pytest

from etcs_codec.airgap.euroradio import Identity, Keys
from etcs_codec.airgap.euroradio.keys import MAX_FILE_SIZE, keys_for
from etcs_codec.errors import EtcsError
from tests.airgap.euroradio.example import KMAC, KMAC_HEX, OTHER_KMAC, RBC, TRAIN

FILE = f"# Prüfstand …\n\nengine 1234567 = {KMAC_HEX}\nrbc 253/1234 = {OTHER_KMAC.hex()} # Süd\n"


def assert_no_key_in(error):
    text = "".join(traceback.format_exception(error)) + repr(error)
    assert not re.search("DAD997|DA D9 97|58AB", text, re.IGNORECASE)


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_files_as_editors_save_them(tmp_path, encoding, line_end):
    path = tmp_path / "keys.txt"
    path.write_bytes(FILE.replace("\n", line_end).encode(encoding))
    keys = Keys.from_file(path)
    assert keys_for(keys, TRAIN) == [KMAC]
    assert keys_for(keys, RBC) == [OTHER_KMAC]
    assert keys_for(keys, Identity.engine(1)) == []


@pytest.mark.parametrize(
    "prefix", ["", "engine 1234567 ", " ENGINE\t1234567\t", '"Engine 1234567";', "engine1234567:"]
)
@pytest.mark.parametrize(
    "key",
    [
        KMAC_HEX.lower(),
        f"0x{KMAC_HEX}",
        f'"{KMAC_HEX}"\xa0\x1a',
        KMAC.hex(" "),
        KMAC.hex(":"),
        KMAC.hex("-", 8),
        ", ".join(f"0x{octet:02X}" for octet in KMAC),
    ],
)
def test_spellings(prefix, key):
    keys = Keys.parse(prefix + key)
    assert keys_for(keys, TRAIN) == [KMAC]
    assert keys_for(keys, RBC) == ([] if prefix else [KMAC])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# nothing", "no key found"),
        (KMAC_HEX[:-1], "line 1: a key is 48 hex digits on one line, not 47"),
        (KMAC.hex("\n", 8), "line 1: .* not 16"),
        (f"\n{KMAC_HEX[:-1]}O", "line 2: expected a key in hex"),
        (f"1234567 {KMAC_HEX}", "not 55"),
        (f"train 1 {KMAC_HEX}", "expected a key in hex"),
        (f"rbc 1234 {KMAC_HEX}", "an identity is written like"),
        (f"rbc 1024/1 {KMAC_HEX}", "NID_C is a whole number from 0 to 1023"),
        (f"rbc 1/16384 {KMAC_HEX}", "from 0 to 16383"),
        (f"engine 16777216 {KMAC_HEX}", "from 0 to 16777215"),
        (f"{KMAC_HEX}\n{OTHER_KMAC.hex()}", "line 2: a second, different key for all peers"),
        (f"engine 1 {KMAC_HEX}\nengine 01 {OTHER_KMAC.hex()}", "different key for engine 1"),
    ],
)
def test_faults_are_named_without_showing_the_key(tmp_path, text, message):
    path = tmp_path / "keys.txt"
    path.write_text(text)
    with pytest.raises(EtcsError, match=f"keys.txt: .*{message}") as caught:
        Keys.from_file(path)
    assert_no_key_in(caught.value)


@pytest.mark.parametrize("read", [Keys, Keys.from_file, Keys.from_environment])
@pytest.mark.parametrize("text", [KMAC_HEX, KMAC.hex(" ")])
def test_a_key_in_the_wrong_place_is_not_shown(read, text):
    with pytest.raises(EtcsError) as caught:
        read(text)
    assert_no_key_in(caught.value)


def test_a_huge_file_is_refused(tmp_path):
    path = tmp_path / "keys.txt"
    path.write_bytes(b" " * (MAX_FILE_SIZE + 1))
    with pytest.raises(EtcsError, match="at most 4 MiB"):
        Keys.from_file(path)


def test_environment(monkeypatch):
    monkeypatch.setenv("ETCS_KMAC", KMAC_HEX)
    assert keys_for(Keys.from_environment(), RBC) == [KMAC]
    monkeypatch.delenv("ETCS_KMAC")
    with pytest.raises(EtcsError, match="ETCS_KMAC is not set"):
        Keys.from_environment()


def test_repr_shows_only_whom_the_keys_are_for():
    assert repr(Keys(KMAC)) == "<Keys for any peer>"
    assert str(Keys(KMAC, {RBC: KMAC})) == "<Keys for rbc 253/1234, any other peer>"
    fleet = Keys(by_peer={Identity.engine(n): KMAC for n in range(9)})
    assert repr(fleet) == "<Keys for engine 0, engine 1, engine 2, 6 more>"


@pytest.mark.parametrize("text", ["engine 0", "rbc 0/5", "riu 1023/16383", "interlocking 7"])
def test_identities_read_back(text):
    assert str(Identity.parse(text)) == text
    assert repr(Identity.parse(text)) == f"<Identity {text}>"
