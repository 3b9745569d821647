"""Speed and distance monitoring (SUBSET-026 3.13), in issues 3.6.0 and 4.0.0.

A `BrakedTrain` on a track gives a `BrakingModel`: decelerations by speed and place. The model gives
each target its curves and limits. A `Supervision` holds all that is in force, and `monitor` takes
one step with it. Values never change; each keeps what it has once worked out.

Places are metres, speeds km/h, times seconds and decelerations m/s². Inside a formula, and where a
name says so, a speed is in m/s.
"""
