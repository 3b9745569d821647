"""`etcs obu` against `etcs rbc`, as two processes on loopback."""

import os
import subprocess
import sys
from contextlib import contextmanager

import pytest

import etcs_codec

KEY = "DAD997AE38F2949BA2457316C1B570EF4037299E1FCE58AB"
OTHER_KEY = "01020407080B0D0E10131516191A1C1F20232526292A2C2F"
ETCS = [sys.executable, "-m", "etcs_codec"]
FAST = ["--faster", "20"]


@contextmanager
def rbc(*arguments):
    command = [*ETCS, "rbc", "--listen", "127.0.0.1:0", "--once", *FAST, *arguments]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env=os.environ | {"ETCS_KMAC": KEY}, **pipes) as process:
        try:
            yield process, process.stderr.readline().split()[-1]
        finally:
            process.kill()


def obu(address, *arguments, key=KEY):
    command = [*ETCS, "obu", "--connect", address, *FAST, *arguments]
    settings = os.environ | {"ETCS_KMAC": key}
    return subprocess.run(command, env=settings, capture_output=True, text=True, timeout=90)


@pytest.mark.parametrize("link", [[], ["--bare"]], ids=["safety layer", "bare"])
def test_session_authority_and_termination(link, tmp_path):
    with rbc(*link, "-o", tmp_path / "rbc.hex") as (server, address):
        train = obu(address, *link, "-o", tmp_path / "obu.jru")
        assert (train.returncode, train.stderr) == (0, "etcs: 8 expectations met\n")
        assert server.wait(30) == 0
        assert KEY not in train.stdout + server.stdout.read()
    numbers = [record.message.NID_MESSAGE for record in etcs_codec.read(tmp_path / "rbc.hex")]
    assert (numbers[:3], numbers[-2:]) == ([155, 32, 159], [156, 39])
    assert 3 in numbers
    assert all(record.message for record in etcs_codec.read(tmp_path / "obu.jru"))


def test_a_train_with_the_wrong_key_gets_no_session():
    with rbc() as (_, address):
        train = obu(address, key=OTHER_KEY)
    assert train.returncode == 1
    assert "cannot call rbc 1/1" in train.stdout and "M155" not in train.stdout


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        (["obu", "--bare"], "Missing option '--connect'"),
        (["obu", "--bare", "--connect", "7911"], "expected a host and a port"),
        (["rbc"], "or use --bare"),
        (["rbc", "--bare", "-o", "run.xyz"], "expected the format"),
    ],
)
def test_wrong_calls(etcs, monkeypatch, arguments, text):
    monkeypatch.delenv("ETCS_KMAC", raising=False)
    result = etcs(*arguments)
    assert result.exit_code == 2
    assert text in result.stderr
