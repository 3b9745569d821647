from datetime import datetime

import pytest

from etcs_codec import read as read_path
from tests.capture.text.samples import SHAPED, USER, found, read, spaced


def block(keyword, text, end="\r\n"):
    return f".{keyword} " + "".join(
        spaced(text[at : at + 32]) + end for at in range(0, len(text), 32)
    )


TGM = ".FILETYPE Encoded_Telegrams\r\n.DATE 02/01/07\r\n.TGMID\r\n" + block("TGMS", SHAPED)
OTHER = USER.replace("D2", "D3")


@pytest.mark.parametrize("end", ["\r\n", "\r\r\n", "\n", " ", ""])
def test_line_breaks_may_be_lost(end):
    assert found((TGM * 2).replace("\r\n", end)) == [SHAPED] * 2


def test_user_data():
    assert found(".FILETYPE User_Data\n" + block("DATAS", USER) + block("DATAS", OTHER)) == [
        USER,
        OTHER,
    ]


def test_sections():
    text = (
        f"[HEADER]\n名称=测试\nMD4={'5A' * 16}\n"
        f"[1]\n.USERDATA={block('DATAS', USER)}CRC16=1A2B\n.TELEGRAM={block('TGMS', SHAPED)}"
        f"[2]\n.USERDATA={block('DATAS', OTHER)}CRC16=1A2B\n"
        f"[3]\n.TELEGRAM={block('TGMS', SHAPED)}"
    )
    assert found(text.encode("gbk")) == [SHAPED, OTHER, SHAPED]


def test_a_reader_log():
    def entry(second, user):
        return (
            f"Telegram reader log file\ntelegram read at 2009年06月23日11:00:{second}\n\n"
            f".FILETYPE Balise_Telegrams\n{block('TGMS', SHAPED)}\n"
            f".FILETYPE User_Data\n{block('DATAS', user)}\nNID_BG  300 (012C)\nFF: END TELEGRAM\n"
        )

    good, bad = read((entry(48, USER) + entry(59, OTHER)).encode("gbk"))
    assert (good.place, good.message.kind) == ("line 5", "balise")
    assert [good.time, bad.time] == [datetime(2009, 6, 23, 11, 0, second) for second in (48, 59)]
    assert "the pair disagrees" in str(bad.error)


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("92 5D", "92", "expected 43 bytes after .TGMS, found 42 bytes"),
        ("43 50", "43 50\n00", "found 44 bytes"),
        ("92 5D", "92 5G", 'found "G"'),
        ("92 5D", "92 5C", "check bits"),
        (".TGMS", ".TGMX", "expected .TGML, .TGMS"),
    ],
)
def test_damage(old, new, reason):
    bad, *_, good = found(TGM.replace(old, new) + TGM)
    assert reason in bad
    assert good == SHAPED


@pytest.mark.parametrize(
    ("name", "item"),
    [
        ("long-breaks-lost.tgm", "ctcs-06"),
        ("long-wrapped.tgm", "ctcs-08"),
        ("reader-long.gbk.txt", "ctcs-01"),
        ("reader-short-x3.gbk.txt", "ctcs-short-x3"),
    ],
)
def test_public_files(public, public_dir, name, item):
    (record,) = read_path(public_dir / "files" / name)
    assert record.raw == bytes.fromhex(public[item]["hex"])
    assert any(note.startswith("deshaped") for note in record.notes)
