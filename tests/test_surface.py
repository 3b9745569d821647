"""A program written for the released version keeps working."""

import json
from pathlib import Path

import click
import pytest

import etcs_codec
from etcs_codec.capture import jobs
from etcs_codec.cli import decode
from tests.surface import breaks, describe

RELEASED = json.loads((Path(__file__).parent / "stored" / "surface.json").read_text("utf-8"))


def found():
    return list(breaks(RELEASED["surface"], describe(RELEASED["paths"])))


def test_the_released_surface_is_whole():
    assert found() == []


def test_a_lost_name_is_noticed(monkeypatch):
    monkeypatch.delattr(jobs, "convert")
    monkeypatch.setattr(etcs_codec, "__all__", [n for n in etcs_codec.__all__ if n != "save"])
    assert "etcs_codec.capture.jobs.convert is gone" in found()
    assert "etcs_codec.save in __all__ is gone" in found()


@pytest.mark.parametrize(
    ("function", "text"),
    [
        (lambda data, version=None, kind=None: 0, "kind is gone or has moved"),
        (lambda data, kind=None, *, version=None: 0, "version is gone or has moved"),
        (lambda raw, kind=None, version=None: 0, "data is gone or has moved"),
        (lambda data, kind, version=None: 0, "kind has lost its default None"),
        (lambda data, kind=None, version=None, *, strict: 0, "strict is new and required"),
    ],
)
def test_a_changed_call_is_noticed(monkeypatch, function, text):
    monkeypatch.setattr(etcs_codec, "decode", function)
    assert f"etcs_codec.decode: {text}" in found()


def test_a_changed_method_is_noticed(monkeypatch):
    monkeypatch.setattr(etcs_codec.Message, "fields", lambda self, depth: [])
    assert "etcs_codec.Message.fields: depth is new and required" in found()


def test_a_changed_option_is_noticed(monkeypatch):
    kept = [each for each in decode.command.params if not {"--as", "--keys"} & {*each.opts}]
    narrow = click.Option(["--as"], type=click.Choice(["radio"]))
    needed = click.Option(["--licence"], required=True)
    monkeypatch.setattr(decode.command, "params", [*kept, narrow, needed])
    assert {
        "etcs decode --keys is gone",
        "etcs decode --as: has fewer choices",
        "etcs decode: --licence is new and required",
    } <= set(found())
