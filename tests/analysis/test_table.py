"""`etcs.table`, and the distance along the run."""

import csv
import io
import tracemalloc
from collections import deque
from dataclasses import replace

import pyarrow.parquet as pq
import pytest

from etcs_codec import EtcsError, Packet, jru, radio, read, save, table
from etcs_codec.capture.places import located
from tests.report.runs import at, from_rbc, position


def places(records):
    return table(records)["run_m"].to_pylist()


def test_run_m_is_empty_where_it_cannot_be_known():
    unknown = position(0, 1, 0, NID_LRBG="unknown")
    run = [
        unknown,
        position(1, 1, 100),
        from_rbc(2, 1),
        position(900, 9, 30),
        position(906, 9, 180),
    ]
    assert table(run).select(["run_m", "stretch", "stretch_m"]).to_pydict() == {
        "run_m": [None, 100, None, None, None],
        "stretch": [None, 1, None, 2, 2],
        "stretch_m": [None, 100, None, 30, 180],
    }


LINKING = Packet(5, links=[{"D_LINK": "5 km", "NID_BG": 2, "Q_LINKORIENTATION": "nominal"}])
LINKED = [from_rbc(0, 1, LINKING), position(1, 1, 100, speed=50), position(900, 2, 30)]


def test_each_train_and_each_file_has_its_own_run():
    other = position(901, 7, 5, engine=8)
    assert places([*LINKED, other, position(902, 2, 60)]) == [None, 100, 5030, 5, 5060]
    assert places([*LINKED, replace(position(902, 2, 60), source="next")])[-1] == 60


def test_a_filter_leaves_run_m_whole_in_every_export(etcs, tmp_path):
    save(LINKED, path := tmp_path / "run.hex")
    where, version = "V_TRAIN > 60 km/h", ("--system-version", "2.0")
    assert table(read(path, version="2.0"), where=where)["run_m"].to_pylist() == [5030]
    for more in ((), ("--mask", "--sort"), ("--per-field",)):
        text = etcs("decode", path, *version, "--where", where, "-f", "csv", *more).stdout
        assert {row["run_m"] for row in csv.DictReader(io.StringIO(text))} == {"5030.0"}
    save(read(path), tmp_path / "run.parquet")
    assert pq.read_table(tmp_path / "run.parquet") == table(path) == table([path])


def test_a_message_that_was_edited_with_text():
    record = position(1, 1, 100)
    record.message.packets[0].D_LRBG = "250 m"
    assert places([record]) == [250]


def test_memory_stays_flat():
    report, linking = position(0, 1, 100), from_rbc(0, 1, LINKING)

    def run(count):
        for number in range(count):
            report.message.packets[0].NID_LRBG = number
            linking.message.NID_LRBG = number + 100_000 * (number % 2)
            yield from (report, linking)

    peaks = []
    for count in (10, 600, 2400):
        tracemalloc.start()
        deque(located(run(count), are_raw=True), 0)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.3 * peaks[1]


def test_variables_become_typed_columns():
    speeds = [{"V_STATIC": "80 km/h", "D_STATIC": "0.5 m"}, {"V_STATIC": "end of profile"}]
    message = radio(24, "2.0", NID_LRBG="1/2") / Packet(27, speeds=speeds) / Packet(72, X_TEXT="Hi")
    records = [at(0, jru(9, "3.3.0", message=message, DRIVER_ID="007")), at(1, radio(155, "2.0"))]
    names = ["D_STATIC", "V_STATIC[]", "q_dir", "NID_PACKET[]", "X_TEXT", "DRIVER_ID", "NID_ENGINE"]
    first, second = table(records, names).select(names).to_pylist()
    assert [*first.values()] == [0.5, [80, None], "nominal", [27, 72], "Hi", "007", 0]
    assert [*second.values()] == [None] * 6 + [0]
    assert table([], "V_TSR").schema.field("V_TSR").type == "double"
    with pytest.raises(EtcsError, match="did you mean V_TRAIN"):
        table(records, "V_TRIAN")


def test_a_field_has_a_value_and_a_unit():
    report = Packet(0, D_LRBG="146.2 m", V_TRAIN="80 km/h", L_DOUBTOVER="unknown")
    fields = (radio(136, "2.0", NID_ENGINE=7) / report).fields()
    found = {each.name: (each.value, each.unit) for each in fields}
    names = ("D_LRBG", "V_TRAIN", "L_DOUBTOVER", "NID_ENGINE", "M_MODE", "NID_LRBG")
    expected = [(146.2, "m"), (80, "km/h"), (None, "m"), (7, None), (None, None), (None, None)]
    assert [found[name] for name in names] == expected


def test_one_record_gives_one_row(tmp_path):
    (tmp_path / "one.txt").write_text(bytes(radio(24, "2.0")).hex())
    (record,) = read(tmp_path / "one.txt")
    assert table(record)["number"].to_pylist() == [24]
