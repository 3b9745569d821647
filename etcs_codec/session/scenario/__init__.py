"""Scenarios: reading them, and playing them in simulated time or over TCP."""
