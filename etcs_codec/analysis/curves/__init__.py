"""The braking curves of one train on one stretch of track, as `etcs curves` gives them."""
