"""The on-board unit. Clauses are those of SUBSET-026 4.0.0.

`state` holds what is stored on board, and the other modules are procedures that act on it. An input
only stores what it brings; `supervision` then draws the consequences, always in the same order.
"""
