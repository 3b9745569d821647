"""What a train was told, and the limits that follow. Places are metres, and speeds km/h."""
