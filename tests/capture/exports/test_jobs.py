import os
import random
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest

import etcs_codec
from etcs_codec import EtcsError, Packet, Record, radio
from etcs_codec.capture import sorting
from etcs_codec.capture.jobs import convert
from etcs_codec.capture.selection import Selection
from tests.capture.exports.journey import RECORDING, TRACE, hex_of, written
from tests.support import M136

PAYLOADS = """\
import construct, etcs_codec
etcs_codec.register_payload(301, construct.Struct("wagon" / construct.Int16ub))
"""


@pytest.fixture
def archive(tmp_path, monkeypatch):
    """Files of each kind, by relative names, and a schema for the payload in one of them."""
    monkeypatch.chdir(tmp_path)
    payload = radio(24, "2.0") / Packet(44, NID_XUSER=301, OTHER_DATA=b"\x12\x67")
    (tmp_path / "a.txt").write_text(TRACE * 120)
    (tmp_path / "b.txt").write_text(f"{M136[:40]}\n{hex_of(payload)}\n")
    (tmp_path / "payloads.py").write_text(PAYLOADS)
    written(tmp_path / "c.jru", RECORDING)
    yield ["a.txt", "b.txt", "c.jru"]
    etcs_codec.register_payload(301, None)


def test_processes_give_the_same_output_and_the_same_remarks(etcs, archive):
    arguments = ["decode", "--payloads", "payloads.py", "missing", *archive, "-", "a.txt"]
    alone, spread = (etcs(*arguments, "--jobs", jobs, input=TRACE) for jobs in (1, 2))
    assert (spread.stdout, spread.stderr, spread.exit_code) == (alone.stdout, alone.stderr, 2)
    assert "wagon=4711" in spread.stdout
    assert "1211 records read, 1210 decoded, 1 failed; 1 file unreadable" in spread.stderr


@pytest.mark.parametrize("name", ["t.jsonl", "t.csv", "t.parquet", "t.hex", "t.pcap", "t.jru"])
def test_any_executor_gives_the_same_file(archive, tmp_path, name):
    settings = {"selection": Selection(packets="P42,P44,T0"), "mask": True, "sort": True}
    alone = convert(archive, f"alone-{name}", **settings)
    with ThreadPoolExecutor(2) as executor:
        assert convert(archive, name, executor=executor, **settings) == alone
    assert (tmp_path / name).read_bytes() == (tmp_path / f"alone-{name}").read_bytes()
    assert (alone.read, alone.failed, alone.filtered) == (606, 1, 243)
    assert not list(tmp_path.glob(".*"))


def test_a_dask_cluster(archive, tmp_path):
    distributed = pytest.importorskip("distributed")
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            worker_dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            local_directory=str(tmp_path / "dask"),
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        convert(archive, "dask.csv", executor=client.get_executor(), payloads=["payloads.py"])
    convert(archive, "alone.csv")
    assert (tmp_path / "dask.csv").read_bytes() == (tmp_path / "alone.csv").read_bytes()
    assert b"wagon=4711" in (tmp_path / "dask.csv").read_bytes()


def test_workers_that_do_not_share_the_folder(archive, tmp_path):
    class Elsewhere(ThreadPoolExecutor):
        def submit(self, work, *task):
            return super().submit(work, *task[:-1], os.path.join("unshared", "0"))

    with Elsewhere(1) as executor, pytest.raises(EtcsError, match="workers must share"):
        convert(archive, "t.csv", executor=executor)
    assert not [*tmp_path.glob(".*"), *tmp_path.glob("t.csv")]


def test_unreadable_files_are_not_passed_over_in_silence(archive, tmp_path):
    with pytest.warns(UserWarning, match="missing: No such file"):
        assert convert(["missing", "c.jru"], "t.csv").read == 4
    with pytest.raises(EtcsError, match="missing: No such file"):
        convert(["missing"], "none.csv")
    assert not (tmp_path / "none.csv").exists()


def test_sorting_through_many_runs_is_stable(monkeypatch):
    monkeypatch.setattr(sorting, "RUN_BYTES", 40_000)
    chance = random.Random(1)
    times = [timedelta(seconds=chance.randrange(-50, 50)) for _ in range(3000)]
    records = [Record("", str(n), b"", time=time) for n, time in enumerate(times)]
    found = sorting.in_order(sorting.keyed(records, lambda record: record.place))
    assert list(found) == [each.place for each in sorted(records, key=lambda each: each.time)]


def test_a_record_without_a_time_stays_behind_the_one_before():
    times = [None, timedelta(seconds=9), None, timedelta(0), None]
    records = [Record("", str(n), b"", time=time) for n, time in enumerate(times)]
    assert "".join(sorting.in_order(sorting.keyed(records, lambda each: each.place))) == "03412"
