"""Messages in JSON and in Markdown, and what tells them from message documents."""

import json
from datetime import UTC, datetime, timedelta

import pytest
import yaml

import etcs_codec as etcs
from etcs_codec.capture.textfile import UnreadableError
from tests.capture.text.samples import JRU, M24, SHAPED, USER, base64, found, read, spaced
from tests.support import M136, M155

ENTRIES = {
    "flat": lambda t, data: {"id": "5a" * 16, "hex": data, "ts": t},
    "nested": lambda t, data: {"body": {"content": base64(data)}, "meta": {"@timestamp": t}},
    "numbers": lambda t, data: {
        "time": t,
        "data": {"type": "Buffer", "data": [*bytes.fromhex(data)]},
    },
    "strings": lambda t, data: {"time": t, "bytes": spaced(data).split()},
    "logger": lambda t, data: {"level": "info", "msg": f"sent {data} to the modem", "time": t},
    "values": lambda t, data: {"NID_MESSAGE": int(data[:2], 16), "raw": data, "time": t},
    "array": lambda t, data: {"frames": [data], "time": t},
}
FILES = {
    "lines": lambda entries: "\n".join(map(json.dumps, entries)),
    "array": json.dumps,
    "indented": lambda entries: json.dumps({"version": "1.0", "log": entries}, indent=2),
    "in a row": lambda entries: "\n".join(json.dumps(each, indent=1) for each in entries),
}


@pytest.mark.parametrize("entry", ENTRIES)
@pytest.mark.parametrize("file", FILES)
def test_layouts(entry, file):
    entries = [ENTRIES[entry](t, data) for t, data in enumerate([M155, M136, M24])]
    records = read(FILES[file](entries))
    assert [(each.time, each.message and each.raw.hex().upper()) for each in records] == [
        (timedelta(seconds=t), data) for t, data in enumerate([M155, M136, M24])
    ]


def test_an_array_of_strings():
    assert (
        found(json.dumps([M155, M136])) == found(json.dumps([M155, M136], indent=2)) == [M155, M136]
    )
    assert found(json.dumps([[*bytes.fromhex(each)] for each in (M155, M136)], indent=2)) == [
        M155,
        M136,
    ]
    assert found(json.dumps([[*bytes.fromhex(each)] for each in (M155, M136)])) == [M155, M136]


def test_a_pair_and_a_named_value():
    text = json.dumps({"user": USER, "shaped": SHAPED})
    assert (found(text), found(text, column="user")) == ([SHAPED], [USER])


@pytest.mark.parametrize(
    ("at", "kept"), [(0, slice(-9)), (1, slice(-9)), (1, slice(3)), (1, slice(12, None))]
)
def test_a_damaged_line_costs_no_other(at, kept):
    lines = [json.dumps({"time": n, "payload": M136}) for n in range(3)]
    lines[at] = lines[at][kept]
    records = read("\n".join(lines))
    assert {each.place for each in records if each.error} == {f"line {at + 1}"}
    assert [each.time.seconds for each in records if each.message] == [1 - at, 2]


def test_a_few_fields_of_tshark():
    layers = {
        "frame": {"frame.time_epoch": "1715587201.25"},
        "data": {"data.data": spaced(M155, ":")},
    }
    (record,) = read(json.dumps([{"_source": {"layers": layers}}], indent=2))
    assert (record.raw.hex().upper(), record.time) == (
        M155,
        datetime(2024, 5, 13, 8, 0, 1, 250_000, UTC),
    )


def test_the_limit_on_nesting():
    with pytest.raises(UnreadableError, match="nested more than 100"):
        read('{"a":' * 200)


@pytest.mark.parametrize("row", ["| {} | `{}` | fine |", "{} | **{}** | fine", "|{}|{}|fine|"])
def test_markdown(row):
    lines = ["# Run 5", "", "Some words.", "", row.format("Time", "Message"), "|:--|--:|---|"]
    records = read(
        "\n".join([*lines, row.format("00:00:01", spaced(M155)), row.format("00:00:02", M136)])
    )
    assert [(each.time.seconds, each.raw.hex().upper()) for each in records] == [
        (1, M155),
        (2, M136),
    ]


@pytest.mark.parametrize("data", [M136, USER, JRU])
@pytest.mark.parametrize("dump", [json.dumps, lambda value: yaml.dump(value, sort_keys=False)])
def test_a_document_may_start_with_any_key(data, dump):
    items = list(json.loads(json.dumps(etcs.decode(data).to_dict())).items())
    for first in range(len(items)):
        assert found(dump(dict(items[first:] + items[:first]))) == [data], items[first]


def test_a_key_that_is_a_message_is_read_with_the_time_that_it_leads_to():
    log = {M155: {"time": 1}, M136: {"time": 2}, M24: "seen twice", "5a" * 32: {"size": 3}}
    assert [(each.time, each.raw.hex().upper()) for each in read(json.dumps(log))] == [
        (timedelta(seconds=1), M155),
        (timedelta(seconds=2), M136),
        (None, M24),
    ]


def test_bytes_that_were_written_as_floats():
    (record,) = read(json.dumps({"data": [*map(float, bytes.fromhex(M136))]}))
    assert record.raw.hex().upper() == M136
