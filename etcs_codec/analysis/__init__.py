"""A run, rebuilt from its records and judged. Places are metres, and speeds km/h."""
