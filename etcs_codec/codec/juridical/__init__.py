"""JRU records: their issue, and the messages that they carry."""
