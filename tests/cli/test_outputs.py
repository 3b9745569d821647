"""No command destroys a file, leaves a draft behind, or hides a failure behind a closed pipe."""

import os
import signal
import subprocess
import sys
import time

import click
import pytest

import etcs_codec
from etcs_codec.cli import main
from etcs_codec.session.scenario.loading import path_of
from tests.capture.text.samples import SHAPED, USER
from tests.cli.test_live import ETCS, KEY, rbc
from tests.support import M136, M155

FILES = {
    "run.txt": f"{M155}\n",
    "day/1/run.txt": f"{M155}\n",
    "doc.yaml": f"hex: {M155}\n",
    "user.txt": USER,
    "shaped.txt": SHAPED,
    "keys.txt": KEY,
    "p44.py": "",
    "line.txt": path_of("mission").read_text(encoding="utf-8"),
    "campaign.yaml": "cases: 1\n",
    "target.py": "raise SystemExit('the work has started')\n",
}
READING = "run.txt day --keys keys.txt --payloads p44.py"
FUZZING = "--scenario line.txt --keys keys.txt --campaign campaign.yaml --python target.py:T"
CALLS = {  # each with every file that it can read
    "decode": READING,
    "check": READING,
    "incidents": READING,
    "report": READING,
    "diff": READING,
    "encode": "doc.yaml --payloads p44.py",
    "shape": "user.txt",
    "deshape": "shaped.txt",
    "curves": "doc.yaml",
    "explain": "P27",
    "template": "P27",
    "schema": "",
    "generate": "--system-version 2.1 -n 1",
    "replay": "line.txt",
    "rbc": "line.txt --keys keys.txt --listen 127.0.0.1:0 --once --faster 1000",
    "obu": "line.txt --keys keys.txt --connect 127.0.0.1:0 --faster 1000",
    "fuzz rbc": FUZZING,
    "fuzz obu": FUZZING,
}
posix = pytest.mark.skipif(os.name == "nt", reason="needs links and signals")


def writers(command=main, words=()):
    """Every command, with each of its options that names an output."""
    context = click.Context(command)
    if isinstance(command, click.Group):
        for name in command.list_commands(context):
            yield from writers(command.get_command(context, name), (*words, name))
    for option in command.params:
        if {"-o", "--output", "--junit"} & set(option.opts):
            yield " ".join(words), option.opts[0]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "day/1").mkdir(parents=True)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path


def contents(folder):
    files = (each for each in folder.rglob("*") if each.is_file() and not each.is_symlink())
    return {each.relative_to(folder).as_posix(): each.read_text("utf-8") for each in files}


@pytest.mark.parametrize(("name", "flag"), list(writers()))
def test_every_command_guards_its_output(etcs, folder, name, flag):
    """A new command needs a line in CALLS."""
    words = [*name.split(), *CALLS[name].split()]
    given = {word.removesuffix(":T") for word in words}
    inputs = [each for each in FILES if each.partition("/")[0] in given]
    is_folder = name.startswith("fuzz") and flag == "-o"
    for path in inputs:
        at = len(name.split())
        for call in ([*words, flag, path], [*words[:at], flag, folder / path, *words[at:]]):
            result = etcs(*call)
            reason = "File exists" if is_folder else "would overwrite the input"
            assert (result.exit_code, reason in result.stderr) == (2, True), path
    for path in ["run.txt/x.hex"] + ["nodir/x.hex", "day", "new/", "x" * 300] * (not is_folder):
        result = etcs(*words, flag, path)
        assert (result.exit_code, result.stdout) == (2, "")
        assert result.stderr.startswith(f"etcs: {path}: ")
    assert contents(folder) == FILES


@posix
@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_a_link_to_an_input_is_refused(etcs, folder, link):
    link(folder / "doc.yaml", "other")
    assert etcs("encode", "doc.yaml", "-o", "other").exit_code == 2
    assert etcs("encode", "other", "-o", "doc.yaml").exit_code == 2
    assert (folder / "other").read_text() == FILES["doc.yaml"]


@pytest.mark.parametrize(("command", "name"), [("encode", "doc.yaml"), ("shape", "user.txt")])
def test_redirected_streams_are_guarded(folder, command, name):
    with open(name, "rb") as source, open(name, "ab") as end:
        assert subprocess.run([*ETCS, command, "-o", name], stdin=source).returncode == 2
        assert subprocess.run([*ETCS, command, name], stdout=end).returncode == 2
    assert contents(folder) == FILES


@posix
def test_a_file_behind_dev_stdout_is_not_replaced(folder):
    with open("run.txt", "ab") as end:
        subprocess.run([*ETCS, "encode", "doc.yaml", "-o", "/dev/stdout"], stdout=end, check=True)
    assert (folder / "run.txt").read_text() == f"{M155}\n" * 2


def test_a_write_protected_file_stays(etcs, folder, monkeypatch):
    monkeypatch.setattr(os, "access", lambda path, mode: False)  # as for any user but root
    assert "Permission denied" in etcs("template", "P5", "-o", "user.txt").stderr
    assert contents(folder) == FILES


def test_a_scenario_is_printed_to_the_output(etcs, folder):
    etcs("replay", "line.txt", "--print-scenario", "-o", "copy.yaml")
    assert contents(folder)["copy.yaml"] == FILES["line.txt"]


def unread(*arguments, command=ETCS):
    """The exit status, with both streams led into a pipe that nobody reads."""
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe:
        return subprocess.call([*command, *arguments], stdout=pipe, stderr=pipe, timeout=60)


@pytest.mark.parametrize("call", [["decode"], ["check", "--no-dialogue"]])
def test_a_closed_pipe_hides_no_later_error(folder, call):
    (folder / "long.txt").write_text(f"{M155}\n" * 4000 + M136[:40])
    assert unread(*call, "long.txt") == 1


def test_a_file_is_written_though_nobody_reads_the_diagnostics(folder):
    (folder / "bad.txt").write_text(f"{M136[:40]}\n{M155}\n")
    assert unread("decode", "bad.txt", "-o", "out.hex") == 1
    assert M155 in (folder / "out.hex").read_text()


def test_work_that_a_closed_pipe_cuts_short_is_no_success():
    script = "from etcs_codec.cli import main, pipes as p; p._SMALL_BYTES = p.PATIENCE = 0; main()"
    assert unread("decode", "run.txt", "run.txt", command=[sys.executable, "-c", script]) == 141
    assert unread("generate", "--system-version", "2.1", "-n", "1000000000") == 0


def test_a_live_run_is_saved_though_nobody_reads_its_dialogue():
    with rbc("--bare", "-o", "rbc.hex") as (server, address):
        server.stdout.close()
        assert unread("obu", "--bare", "--connect", address, "--faster", "20", "-o", "obu.hex") < 2
        assert server.wait(30) == 0
    for name in ("rbc.hex", "obu.hex"):
        assert next(etcs_codec.read(name)).message.NID_MESSAGE == 155


@posix
def test_sigterm_saves_a_live_run():
    with rbc("--bare", "--faster", "1", "-o", "rbc.hex") as (server, address):
        call = [*ETCS, "obu", "--bare", "--connect", address, "--faster", "20", "-o", "obu.hex"]
        with subprocess.Popen(call, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as train:
            assert any("155" in line for line in server.stdout)
            for process in (train, server, server):
                process.terminate()
            train.communicate(timeout=30)
        assert server.wait(30) == 0
    for name in ("rbc.hex", "obu.hex"):
        assert 155 in [getattr(each.message, "NID_MESSAGE", 0) for each in etcs_codec.read(name)]


@posix
def test_sigterm_leaves_no_worker_and_no_draft(folder):
    (folder / "long.txt").write_text(f"{M136}\n" * 200_000)
    call = [*ETCS, "decode", "long.txt", "long.txt", "-j", "2", "-o", "out.yaml"]
    settings = os.environ | {"TMPDIR": str(folder)}
    with subprocess.Popen(call, env=settings, stderr=subprocess.PIPE) as process:
        deadline = time.monotonic() + 60
        while not list(folder.glob(".etcs-*/1")) and time.monotonic() < deadline:
            time.sleep(0.05)
        process.send_signal(signal.SIGTERM)
        _, said = process.communicate(timeout=60)  # which ends when the workers have ended too
    assert (process.returncode, b"Traceback" in said) == (1, False)
    assert set(contents(folder)) == {*FILES, "long.txt"}
    assert not list(folder.glob(".*"))
