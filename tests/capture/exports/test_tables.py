import csv
import io
import sys
from datetime import datetime

import pyarrow.parquet as pq
import pytest

import etcs_codec
from etcs_codec import Packet, Record, radio
from etcs_codec.capture import exports
from etcs_codec.capture.exports import parquet
from etcs_codec.capture.options import Options
from etcs_codec.capture.pipeline import Job, Run
from etcs_codec.capture.record import Aside
from etcs_codec.capture.selection import Selection
from tests.capture.exports.journey import (
    AUTHORITY,
    RECORDING,
    TRACE,
    TRAIN,
    hex_of,
    lines_of,
    recorded,
    report,
    rows_of,
    written,
)
from tests.support import M136, M155, VECTORS

COLUMNS = (
    "time,seconds,source,place,direction,sender,receiver,kind,version,number,title,packets,train,"
    "lrbg,distance_m,speed_kmh,mode,level,stamp_s,message,details,notes,error,hex,utc,run_m,stretch,stretch_m"
)
TEXT = ["version", "packets", "lrbg", "mode", "level", "message", "details", "hex"]


def test_a_row_has_the_usual_values_in_real_units(etcs, tmp_path):
    etcs("decode", "-o", path := tmp_path / "run.parquet", input=TRACE)
    table = pq.read_table(path)
    assert ",".join(table.column_names) == COLUMNS
    expected = {
        "time": datetime(2024, 5, 1, 8, 0, 2),
        "utc": True,
        "version": "v2.0",
        "number": 136,
        "packets": "T0",
        "train": TRAIN,
        "lrbg": "balise 75/3",
        "distance_m": 146.2,
        "speed_kmh": 80.0,
        "level": "Level 2",
        "stamp_s": 12.34,
        "hex": "0x" + bytes(report()).hex(" ", -4).upper(),
    }
    assert table.select(list(expected)).to_pylist()[2] == expected


def test_a_special_value_is_no_number(etcs):
    data = hex_of(radio(136, "3.0") / Packet(0, D_LRBG="unknown", V_TRAIN="standstill"))
    (row,) = rows_of(etcs("decode", "-f", "csv", "--system-version", "3.0", data))
    assert (row["distance_m"], row["speed_kmh"], row["lrbg"]) == ("", "0.0", "unknown")
    assert "D_LRBG=unknown" in row["details"]


def test_a_jru_run_is_one_table_in_order_of_time(etcs, tmp_path):
    files = written(tmp_path / "a", RECORDING[1::2]), written(tmp_path / "b", RECORDING[::2])
    rows = rows_of(etcs("decode", "--sort", "-f", "csv", *files))
    assert [(row["time"][17:19], row["title"], row["packets"]) for row in rows] == [
        ("01", "Telegram from balise: Balise telegram", "P42 P255"),
        ("02", "Message to RBC: Train position report", "T0"),
        ("03", "Message from RBC: Movement authority", "P15"),
        ("04", "Emergency brake command state", ""),
    ]
    assert {row["speed_kmh"] for row in rows} == {"83.0"}
    assert "V_TRAIN=80 km/h" in rows[1]["details"]  # the report's own, which differs
    assert "L_ENDSECTION=1200 m" in rows[2]["details"]
    assert rows[3]["details"].lower().startswith("m_brake_command_state=commanded | header: ")


@pytest.mark.parametrize(("q_lrbg", "lrbg"), [(0, ""), (1, "balise 75/7"), (2, "balise 75/8")])
def test_the_solr_is_the_lrbg_only_if_the_record_says_so(etcs, tmp_path, q_lrbg, lrbg):
    other = {"NID_LRBG": "75/8"} if q_lrbg == 2 else {}
    record = recorded(1, 0, "4.0.0", NID_SOLR="75/7", Q_LRBG=q_lrbg, **other)
    (row,) = rows_of(etcs("decode", "-f", "csv", written(tmp_path / "run", [record])))
    assert row["lrbg"] == lrbg


def test_a_row_for_each_field(etcs):
    text = hex_of(radio(24, "2.0") / Packet(72, X_TEXT="Halt"))
    arguments = ["-f", "csv", "--per-field", "--system-version", "2.1", M136, text, M136[:40]]
    rows = rows_of(etcs("decode", *arguments))
    by_name = {row["name"]: row for row in rows}
    assert [by_name["T_TRAIN"][each] for each in ("bit_offset", "bit_width", "unit")] == [
        *("18", "32", "s")
    ]
    assert by_name["NID_OPERATIONAL"]["meaning"] == '"4711"'
    assert (by_name["X_TEXT"]["meaning"], by_name["X_TEXT"]["bit_width"]) == ('"Halt"', "32")
    assert "length mismatch" in rows[-1]["error"]


@pytest.mark.parametrize("per_field", [False, True])
def test_every_vector_makes_the_same_table_in_both_formats(tmp_path, monkeypatch, per_field):
    monkeypatch.setattr(parquet, "_BATCH_ROWS", 50)
    monkeypatch.setattr(parquet, "_GROUP_BYTES", 20_000)
    messages = [etcs_codec.decode(v["hex"], v["kind"], v["version"]) for v in VECTORS[::3]]
    records = [Record("v", f"line {n}", bytes(each), each) for n, each in enumerate(messages)]
    for name in ("t.csv", "t.parquet"):
        etcs_codec.save(records, tmp_path / name, per_field=per_field)
    assert pq.ParquetFile(tmp_path / "t.parquet").num_row_groups > 1
    with open(tmp_path / "t.csv", encoding="utf-8-sig", newline="") as file:
        found = [{k: v.replace("'", "") for k, v in row.items()} for row in csv.DictReader(file)]
    assert found == [
        {k: "" if v is None else str(v).replace("'", "") for k, v in row.items()}
        for row in pq.read_table(tmp_path / "t.parquet").to_pylist()
    ]


@pytest.fixture(params=["csv", "parquet"])
def tables(request, etcs, tmp_path):
    """Of a run, and of one message whose hex, version and packets could all pass for numbers."""
    run, digits = (tmp_path / f"{name}.{request.param}" for name in ("run", "digits"))
    etcs("decode", "-o", run, input=TRACE)
    etcs("decode", "-o", digits, hex_of(radio(24, "2.0", NID_LRBG="1/0") / Packet(57)))
    return run, digits


def test_pandas_needs_no_hints(tables):
    pandas = pytest.importorskip("pandas")
    run, digits = (getattr(pandas, f"read_{path.suffix[1:]}")(path) for path in tables)
    assert ",".join(run.columns) == COLUMNS
    assert run.distance_m.sum() == pytest.approx(292.4)
    assert pandas.to_datetime(run.time).diff().max().total_seconds() == 1.25
    assert all(isinstance(run[name][2], str) for name in TEXT)
    assert all(isinstance(digits[name][0], str) for name in ("version", "packets", "lrbg", "hex"))


def test_duckdb_needs_no_hints(tables):
    duckdb = pytest.importorskip("duckdb")
    for path in tables:
        types = {name: kind for name, kind, *_ in duckdb.sql(f"describe from '{path}'").fetchall()}
        assert {types[name] for name in TEXT} == {"VARCHAR"}
        assert (types["number"], types["stamp_s"]) == ("BIGINT", "DOUBLE")
    query = f"select second(time) from '{tables[0]}' where speed_kmh > 50 order by time"
    assert duckdb.sql(query).fetchall() == [(2,), (4,)]


@pytest.mark.parametrize(
    "text",
    [
        *("=1+1", " +A1", "-2+3", "@SUM(A1)", '"=1', "#N/A"),
        *("007", "1E05", "75/3", "1.2.2024", "50 %", "8:00", "1-Mar", "TRUE", "NA"),
    ],
)
def test_text_stays_text_in_a_spreadsheet(tmp_path, text):
    etcs_codec.save([Record(text, "line 1", b"", sender=text, notes=(text,))], tmp_path / "t.csv")
    (row,) = csv.DictReader(io.StringIO((tmp_path / "t.csv").read_text("utf-8-sig")))
    assert row["source"] == row["sender"] == row["notes"] == f"'{text}"


def test_no_formula_starts_after_a_semicolon_or_a_line_end(etcs):
    data = hex_of(radio(24, "2.0") / Packet(72, X_TEXT='a;=1+1;"@x\n=2\t=3'))
    lines = etcs("decode", "-f", "csv", data).stdout.splitlines()
    assert len(lines) == 2
    assert "\t" not in lines[1]
    assert not any(cell.lstrip('" ').startswith(("=", "@")) for cell in lines[1].split(";"))


@pytest.mark.parametrize("form", ["csv", "hex", "jsonl"])
@pytest.mark.parametrize(
    "trace",
    [
        TRACE,
        f"12.500 {M155}\n13.000001 ? -> engine 7 {hex_of(AUTHORITY)}\n",
        f"{M155}\n{M136[:40]}\n",
    ],
    ids=["dated", "seconds", "bare"],
)
def test_our_files_read_back(etcs, tmp_path, form, trace):
    def content(result):
        kept = ("time", "seconds", "sender", "receiver", "direction", "hex", "message", "error")
        return [[line.get(name) for name in kept] for line in lines_of(result)]

    etcs("decode", "-o", path := tmp_path / f"run.{form}", input=trace)
    original = content(etcs("decode", "-f", "jsonl", input=trace))
    assert len(original) == trace.count("\n")
    assert content(etcs("decode", "-f", "jsonl", path)) == original


@pytest.mark.parametrize("form", ["csv", "hex", "jsonl", "yaml", "jru"])
def test_jru_records_read_back(etcs, tmp_path, form):
    etcs("decode", written(tmp_path / "run", RECORDING), "-o", path := tmp_path / f"out.{form}")
    lines = lines_of(etcs("decode", "-f", "jsonl", path))
    assert [line["message"] for line in lines] == [each.to_dict() for each in RECORDING]


def test_a_trace_is_written_as_it_was_read(etcs):
    assert etcs("decode", "-f", "hex", input=TRACE).stdout == TRACE


def test_parquet_without_pyarrow(etcs, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    result = etcs("decode", M155, "-o", tmp_path / "t.parquet")
    assert (result.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert "pip install pyarrow" in result.stderr


def test_the_words_of_a_record_without_a_message_are_made_printable(tmp_path):
    etcs_codec.save([Record("", "line 1", b"", error=Aside("a=\x1b[2J\nb"))], tmp_path / "t.csv")
    (row,) = csv.DictReader(io.StringIO((tmp_path / "t.csv").read_text("utf-8-sig")))
    assert row["details"] == r"a=\x1b[2J\nb"


@pytest.mark.parametrize(("is_live", "selection"), [(True, None), (False, Selection(messages=24))])
def test_a_row_is_not_held_back_by_a_pipe_or_a_filter(monkeypatch, is_live, selection):
    monkeypatch.setattr(Run, "is_live", is_live)
    records = iter([Record("", "line 1", b"", radio(24, "2.0"))] * 3)
    run = Run(Job(Options(), selection), print)
    assert b"General message" in next(run.pieces(records, exports.load("csv").render))
    assert len(list(records)) == 2
