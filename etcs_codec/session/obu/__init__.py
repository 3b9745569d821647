"""The on-board unit. Clauses are those of SUBSET-026 4.0.0.

Each of the `parts` owns a piece of the state, and `state` puts them together. The other modules are
the procedures that concern several parts. An input only stores what it brings; `monitoring` then
draws the consequences, always in the same order.
"""
