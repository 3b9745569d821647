"""The RBC: a counterpart for on-board units, with one plain policy where it has a choice.

Inputs update what it knows of a train; `policy` then tells the train whatever it has not been told.
"""
