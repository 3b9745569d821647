"""The bundled scenarios as values to change, and ways to look at a run."""

import copy
from functools import cache

from etcs_codec.session import replay
from etcs_codec.session.scenario.loading import read_document

_VALUES = {name: read_document(name).value for name in ("vde8", "mission")}


@cache
def whole(name):
    return replay(name)


def changed(name, *events, change=None, duration=None, **train):
    """A run of the scenario without its expectations, with more events."""
    values = copy.deepcopy(_VALUES[name]) | {"expect": []}
    values["events"] += events
    values["train"] |= train
    if duration:
        values["duration"] = duration
    if change:
        change(values)
    return replay(values)


def group(values, name):
    return next(each for each in values["line"]["groups"] if each["id"] == name)


def sent(run, number, party=None):
    steps = (step for step in run.steps if step.number == number)
    return [step for step in steps if party in (None, step.sender, step.receiver)]


def noticed(run, text):
    return [step for step in run.steps if text in step.text]


def modes(run):
    return [step.text[5:7] for step in run.steps if step.text.startswith("mode ")]


def errors(run):
    packets = (packet for step in sent(run, 136) for packet in step.message.packets)
    return [packet.M_ERROR for packet in packets if packet.NID_PACKET == 4]


def gaps(steps):
    return [round(b.time - a.time, 2) for a, b in zip(steps, steps[1:], strict=False)]  # noqa: RUF007
