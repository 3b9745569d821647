"""An on-board unit and an RBC that talk, and scenarios that let them."""

from etcs_codec.session.events import Call, Event, HangUp, Notice, Send
from etcs_codec.session.obu.unit import Obu
from etcs_codec.session.rbc.centre import Rbc
from etcs_codec.session.scenario.loading import Scenario, load_scenario
from etcs_codec.session.scenario.replay import Run, replay
from etcs_codec.session.scenario.steps import Step
from etcs_codec.session.train import Train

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
