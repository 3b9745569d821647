"""The JSON Schema of scenarios, from the forms of their readers."""

from etcs_codec.codec.notation.json_schema import DRAFT, Definitions, Schema
from etcs_codec.language.packets import TRACK, TRAIN
from etcs_codec.session.scenario.loading import scenario_section
from etcs_codec.session.scenario.sections import key

SCENARIO = key(scenario_section, "A line, its RBCs, a train, events and expectations").schema


def scenario_schema() -> Schema:
    definitions = Definitions()
    for catalogue in (TRACK, TRAIN):
        definitions.packet(catalogue)
    optional: Schema = {"required": []}  # whatever is left out takes its usual value
    partly = {"national-values": "P3", "train-data": "T11"}
    own = {name: definitions.all[packet] | optional for name, packet in partly.items()}
    head = {"$schema": DRAFT, "title": "ETCS scenario"}
    return head | SCENARIO | {"definitions": definitions.all | own}
