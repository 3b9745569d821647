from datetime import timedelta

import pytest

from etcs_codec.capture.textfile import MAX_LINE, UnreadableError
from tests.capture.text.samples import JRU, SHAPED, USER, base64, found, read, spaced
from tests.support import M136, M155


@pytest.mark.parametrize(
    "entry",
    [
        '<m time="{t}">{hex}</m>',
        '<m hex="{hex}" time="{t}" md5="{digest}"/>',
        "<m><time>{t}</time><x:data>\n {spaced}\n</x:data></m>",
        "<m><body><data><![CDATA[{base64}]]></data></body><time>{t}</time></m>",
        "<time>{t}</time><hex>{hex}</hex>",
        "<hex>{hex}</hex><time>{t}</time>",
    ],
)
@pytest.mark.parametrize("frame", ['<?xml version="1.0"?>\n<log version="1.0">{}</log>', "{}"])
def test_layouts(entry, frame):
    entries = [
        entry.format(t=t, hex=data, spaced=spaced(data), base64=base64(data), digest="5a" * 16)
        for t, data in enumerate([M155, M136, M155])
    ]
    records = read(frame.format("\n".join(entries)))
    assert [(each.time, each.message and each.raw.hex().upper()) for each in records] == [
        (timedelta(seconds=t), data) for t, data in enumerate([M155, M136, M155])
    ]


@pytest.mark.parametrize(
    ("declared", "actual"), [("GBK", "gbk"), ("UTF-16", "utf-16"), ("UTF-16", "utf-8")]
)
def test_encodings(declared, actual):
    text = f'<?xml version="1.0" encoding="{declared}"?><m sender="列车">{M155}</m>'
    assert read(text.encode(actual))[0].sender == "列车"


def test_binary_elements_are_jru_records():
    elements = [f'<binary length="464">{spaced(data)}</binary>' for data in (JRU, M155)]
    record, radio = read(f"<log>{''.join(elements)}</log>")
    assert (record.message.kind, record.time.year) == ("jru", 2024)
    assert radio.message is None


def test_a_pair_and_a_named_element():
    text = f"<log><bg><user>{USER}</user><shaped>{SHAPED}</shaped></bg></log>"
    assert (found(text), found(text, column="user")) == ([SHAPED], [USER])


def test_damaged_hex_is_an_error():
    records = read(f"<log>\n<m>{M155[:-1]}G</m>\n<m>{M155}</m>\n<m>{M155[:6]}</m></log>")
    assert [each.place for each in records if each.error] == ["line 2", "line 4"]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (f'<!DOCTYPE a [<!ENTITY b "{M155}">]><a>&b;</a>', "line 1: XML with a DOCTYPE"),
        ('<?xml version="1.0"?>\n<!DOCTYPE a SYSTEM "a.dtd"><a/>', "line 2: XML with a DOCTYPE"),
        ("<a><b>&c;</b></a>", "entities"),
        ("<a>" * 200, "nested more than 100"),
        (f"<a><b>{'0' * (MAX_LINE + 1)}", "longer than 1,000,000"),
        (f'<a b="{"0" * 2 * MAX_LINE}', "longer than 1,000,000"),
        (f"<a><b>{M155}</b><b>{M155[:8]}", "ends within <b>"),
        ("<a><b></a>", "damaged: mismatched tag"),
        ("<a><D_LRBG>12</D_LRBG></a>", "without their bits"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(text, reason):
    with pytest.raises(UnreadableError, match=reason):
        read(text)
