"""An on-board unit and an RBC that talk, and scenarios that let them."""

from importlib import import_module
from typing import TYPE_CHECKING

from etcs_codec.session.events import Call, Event, HangUp, Notice, Send

__all__ = [
    "Call",
    "Event",
    "HangUp",
    "Notice",
    "Obu",
    "Rbc",
    "Run",
    "Scenario",
    "Send",
    "Step",
    "Train",
    "load_scenario",
    "replay",
]

if TYPE_CHECKING:
    from etcs_codec.session.obu.unit import Obu
    from etcs_codec.session.rbc.centre import Rbc
    from etcs_codec.session.scenario.loading import Scenario, load_scenario
    from etcs_codec.session.scenario.replay import Run, replay
    from etcs_codec.session.scenario.steps import Step
    from etcs_codec.session.train import Train
else:
    _HOMES = {
        "Obu": "obu.unit",
        "Rbc": "rbc.centre",
        "Run": "scenario.replay",
        "Scenario": "scenario.loading",
        "Step": "scenario.steps",
        "Train": "train",
        "load_scenario": "scenario.loading",
        "replay": "scenario.replay",
    }

    def __getattr__(name):
        # Checking a capture should not pay for importing the simulator.
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
