"""Changes to messages, to sequences of them and to frames, made with knowledge of the structure."""
